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
        Ok(solve!(|field| {
            let truncation = self.truncated_resolution(&module.over(field), n + 1, window);
            truncation.betti_numbers(n)
        }))
    }
}

/// The dimensions of H^0, …, H^n.
pub fn de_rham_dimensions(module: &Submodule<Exact>) -> Result<Vec<usize>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    let mut dimensions = origin.tor_dimensions(&module.fourier_transform(&origin.pairs))?;
    dimensions.reverse();
    Ok(dimensions)
}

/// Closed k-forms whose classes are a basis of H^k. A form is the list of its coefficients, which
/// are rows in normal form, in the lexicographic order of the index sets.
pub fn de_rham_classes(module: &Submodule<Exact>, k: usize) -> Result<Vec<Vec<Operator<Exact>>>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    let n = origin.pairs.len();
    let transform = module.fourier_transform(&origin.pairs);
    let Some((_, top)) = origin.window(&transform)?.filter(|_| k <= n) else {
        return Ok(Vec::new());
    };

    Ok(solve!(|field| {
        let transform = transform.over(field);
        let resolution = transform.adapted_resolution(&origin.weight, n - k + 1);
        let mut basis = module.over(field).default_groebner();
        let cycles = origin.truncate(&resolution, (i64::MIN, top)).cycles(n - k);

        let form = |cycle| {
            let chain = origin.to_koszul_cycle(&resolution, n - k, cycle);
            basis.reduce_all(&to_form(resolution.algebra(), &chain, k))
        };
        cycles.into_iter().map(form).collect::<Vec<_>>()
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
        let twist = Twist {
            module: &algebra.polynomial_module(),
            f: &f,
        };
        let module = twist.at(&Exact.integer(-i64::from(pole_order)));
        Complement {
            module,
            f,
            pole_order,
        }
    }

    /// Closed k-forms whose classes are a basis of H^k.
    pub fn forms(&self, k: usize) -> Result<Vec<RationalForm>> {
        let classes = de_rham_classes(&self.module, k)?;
        Ok(classes.iter().map(|form| self.applied(form)).collect())
    }

    /// The form whose coefficients are these operators applied to the generator, up to a constant.
    fn applied(&self, operators: &[Operator<Exact>]) -> RationalForm {
        let algebra = &self.module.algebra;
        let weight = algebra.order_weight();
        let orders = operators.iter().filter_map(|p| p.weight(&weight));
        let order = orders.max().unwrap_or(0) as u32;

        let numerators: Vec<_> = operators.iter().map(|p| self.numerator(p, order)).collect();
        let row = algebra.monic(&Operator::from_entries(&numerators));
        let numerators = (0..operators.len()).map(|k| row.entry(k)).collect();
        (numerators, algebra.power(&self.f, self.pole_order + order))
    }

    /// f^(pole_order + order) times the operator applied to the generator, for an operator of at
    /// most that order.
    fn numerator(&self, operator: &Operator<Exact>, order: u32) -> Operator<Exact> {
        let algebra = &self.module.algebra;
        let mut parts = Vec::new();
        for (orders, coefficient) in algebra.by_derivatives(operator) {
            let (numerator, pole) = self.derivative(&orders);
            let padding = algebra.power(&self.f, self.pole_order + order - pole);
            parts.push(algebra.multiply(&algebra.multiply(&coefficient, &numerator), &padding));
        }
        algebra.sum(&parts)
    }

    /// The p and the k for which this derivative of the generator is p/f^k.
    fn derivative(&self, orders: &[u32]) -> (Operator<Exact>, u32) {
        let algebra = &self.module.algebra;
        let mut p = algebra.one();
        let mut pole = self.pole_order;
        for ((x, _), &count) in algebra.weyl_pairs().into_iter().zip(orders) {
            for _ in 0..count {
                // (p/f^k)' = (p'*f - k*p*f')/f^(k + 1).
                let first = algebra.multiply(&algebra.differentiate(&p, x), &self.f);
                let second = algebra.multiply(&p, &algebra.differentiate(&self.f, x));
                p = algebra.subtract(&first, &algebra.scale(&Exact.integer(pole.into()), &second));
                pole += 1;
            }
        }
        (p, pole)
    }
}

/// Undoes the Fourier transform, and takes e_S to the form dx_T on the complement T, with the sign
/// of (S, T).
fn to_form<K: Field>(algebra: &Algebra<K>, chain: &Chain<K>, k: usize) -> Vec<Operator<K>> {
    let pairs = algebra.weyl_pairs();
    let coefficient = |indices: Vec<usize>| {
        let set: Vec<usize> = (0..pairs.len()).filter(|i| !indices.contains(i)).collect();
        let Some(row) = chain.get(&set) else {
            return Operator::zero();
        };
        let row = algebra.inverse_fourier_transform(row, &pairs);

        let inversions: usize = set.iter().enumerate().map(|(place, i)| i - place).sum();
        if inversions % 2 == 1 {
            algebra.negate(&row)
        } else {
            row
        }
    };
    subsets(pairs.len(), k).map(coefficient).collect()
}
