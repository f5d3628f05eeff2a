//! De Rham cohomology of a module, as its integral over all coordinates (Oaku–Takayama 1999).
//! The algebra has no central variables.

use super::koszul::Chain;
use super::localization::pole_order_bound;
use super::{Subspace, Twist};
use crate::Result;
use crate::arith::combinatorics::subsets;
use crate::control::stage;
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::{Algebra, Operator, Submodule};

impl Subspace {
    /// The dimensions of Tor_0, …, Tor_n, when the subspace is the origin.
    pub fn tor_dimensions(&self, module: &Submodule<Exact>) -> Result<Vec<usize>> {
        let n = self.pairs.len();
        let Some(window) = self.window(module)? else {
            return Ok(vec![0; n + 1]);
        };
        Ok(solve!(|field| self
            .truncated_resolution(&module.over(field), n + 1, window)
            .betti_numbers(n)))
    }
}

/// The dimensions of H^0, …, H^n.
pub fn de_rham_dimensions(module: &Submodule<Exact>) -> Result<Vec<usize>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    Ok(origin
        .tor_dimensions(&module.fourier_transform(&origin.pairs))?
        .into_iter()
        .rev()
        .collect())
}

/// Closed k-forms whose classes are a basis of H^k. A form is the list of its coefficients, which
/// are rows in normal form, in the lexicographic order of the index sets.
pub fn de_rham_classes(module: &Submodule<Exact>, k: usize) -> Result<Vec<Vec<Operator<Exact>>>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    let (transform, n) = (module.fourier_transform(&origin.pairs), origin.pairs.len());
    let Some((_, top)) = origin.window(&transform)?.filter(|_| k <= n) else {
        return Ok(Vec::new());
    };
    Ok(solve!(|field| {
        let resolution = transform
            .over(field)
            .adapted_resolution(&origin.weight, n - k + 1);
        let mut basis = module.over(field).default_groebner();
        let cycles = origin.truncate(&resolution, (i64::MIN, top)).cycles(n - k);
        let forms = cycles.into_iter().map(|cycle| {
            to_form(
                resolution.algebra(),
                &origin.to_koszul_cycle(&resolution, n - k, cycle),
                k,
            )
        });
        forms
            .map(|form| basis.reduce_all(&form))
            .collect::<Vec<_>>()
    }))
}

/// The functions with poles on a hypersurface, as the module that 1/f^pole_order generates.
pub struct Complement {
    pub module: Submodule<Exact>,
    f: Operator<Exact>,
    pole_order: u32,
}

/// The numerators of the coefficients of a form, and their common denominator.
pub type RationalForm = (Vec<Operator<Exact>>, Operator<Exact>);

impl Complement {
    /// The polynomial is not zero.
    pub fn new(algebra: &Algebra<Exact>, f: &Operator<Exact>) -> Self {
        let f = algebra.squarefree_part(f);
        let pole_order = pole_order_bound(algebra, &f);
        let module = Twist {
            module: &algebra.polynomial_module(),
            f: &f,
        }
        .at(&Exact.integer(-i64::from(pole_order)));
        Complement {
            module,
            f,
            pole_order,
        }
    }

    /// Closed k-forms whose classes are a basis of H^k.
    pub fn forms(&self, k: usize) -> Result<Vec<RationalForm>> {
        let algebra = &self.module.algebra;
        let form = |operators: Vec<Operator<Exact>>| {
            let order = operators
                .iter()
                .filter_map(|p| p.weight(&algebra.order_weight()))
                .max()
                .unwrap_or(0) as u32;
            let numerators = operators
                .iter()
                .map(|operator| self.numerator(operator, order))
                .collect::<Vec<_>>();
            let row = algebra.monic(&Operator::from_entries(&numerators));
            (
                (0..numerators.len()).map(|k| row.entry(k)).collect(),
                algebra.power(&self.f, self.pole_order + order),
            )
        };
        Ok(de_rham_classes(&self.module, k)?
            .into_iter()
            .map(form)
            .collect())
    }

    /// f^(pole_order + order) times the operator applied to the generator, for an operator of at
    /// most that order.
    fn numerator(&self, operator: &Operator<Exact>, order: u32) -> Operator<Exact> {
        let (algebra, f) = (&self.module.algebra, &self.f);
        let parts = algebra
            .by_derivatives(operator)
            .into_iter()
            .map(|(orders, coefficient)| {
                let steps = algebra
                    .weyl_pairs()
                    .into_iter()
                    .zip(orders)
                    .flat_map(|((x, _), count)| (0..count).map(move |_| x));
                let (numerator, pole) =
                    steps.fold((algebra.one(), self.pole_order), |(p, pole), x| {
                        let tail = algebra.scale(
                            &Exact.integer(pole.into()),
                            &algebra.multiply(&p, &algebra.differentiate(f, x)),
                        );
                        (
                            algebra.subtract(
                                &algebra.multiply(&algebra.differentiate(&p, x), f),
                                &tail,
                            ),
                            pole + 1,
                        )
                    });
                algebra.multiply(
                    &algebra.multiply(&coefficient, &numerator),
                    &algebra.power(f, self.pole_order + order - pole),
                )
            });
        algebra.sum(&parts.collect::<Vec<_>>())
    }
}

/// Undoes the Fourier transform, and takes e_S to the form dx_T on the complement T, with the sign
/// of (S, T).
fn to_form<K: Field>(algebra: &Algebra<K>, chain: &Chain<K>, k: usize) -> Vec<Operator<K>> {
    let pairs = algebra.weyl_pairs();
    let coefficient = |indices: Vec<usize>| {
        let set: Vec<usize> = (0..pairs.len()).filter(|i| !indices.contains(i)).collect();
        let row = chain.get(&set).map_or_else(Operator::zero, |row| {
            algebra.inverse_fourier_transform(row, &pairs)
        });
        let inversions: usize = set.iter().enumerate().map(|(place, i)| i - place).sum();
        if inversions % 2 == 1 {
            algebra.negate(&row)
        } else {
            row
        }
    };
    subsets(pairs.len(), k).map(coefficient).collect()
}
