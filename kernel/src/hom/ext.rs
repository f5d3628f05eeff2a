//! Explicit cocycles of Ext^i(M, N), for holonomic modules (Tsai–Walther, §5 and §6).
//!
//! For a resolution F of M, the complex Hom(F, N) is K = F*(x) ⊠ N(y) modulo the right ideal of the
//! x - y and the dx + dy. K has the one homology module dual(M) ⊠ N. So an adapted resolution E of
//! that maps to K, the homology of E modulo the right ideal is a restriction to the origin, and the
//! map carries its cycles to cocycles.

use crate::Result;
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::functors::{Subspace, spread};
use crate::homological::{Complex, Map};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

/// The Weyl algebra of x and y. The algebra of M is its first half.
struct Doubled<K: Field> {
    algebra: Algebra<K>,
    /// x, dx, y, dy for each coordinate.
    variables: Vec<[usize; 4]>,
}

impl<K: Field> Doubled<K> {
    fn new(half: &Algebra<K>) -> Self {
        let mut algebra = half.clone();
        let variables = half
            .weyl_pairs()
            .into_iter()
            .map(|(x, dx)| (x, dx, algebra.push_pair()));
        let variables = variables.map(|(x, dx, (y, dy))| [x, dx, y, dy]).collect();
        Doubled { algebra, variables }
    }

    /// A linear substitution: for each coordinate, the images of x, dx, y, dy as combinations of
    /// those four.
    fn substitution(&self, matrix: [[i64; 4]; 4]) -> Vec<Operator<K>> {
        let (algebra, mut images) = (&self.algebra, self.algebra.variables());
        for four in &self.variables {
            for (&variable, row) in four.iter().zip(matrix) {
                let terms = four
                    .iter()
                    .zip(row)
                    .map(|(&v, c)| algebra.scale(&algebra.field.integer(c), &algebra.variable(v)));
                images[variable] = algebra.sum(&terms.collect::<Vec<_>>());
            }
        }
        images
    }

    /// The automorphism that takes x - y to x and dx + dy to y.
    fn straighten(&self, module: &Submodule<K>) -> Submodule<K> {
        module.substituted(
            &self.algebra,
            &self.substitution([[1, 0, 0, -1], [0, 1, 0, 0], [0, 0, 0, -1], [0, -1, 1, 0]]),
        )
    }

    /// Its inverse.
    fn unstraighten(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let images = self.substitution([[1, 0, -1, 0], [0, 1, 0, 0], [0, 1, 0, 1], [0, 0, -1, 0]]);
        rows.iter()
            .map(|row| self.algebra.evaluate(row.terms(), &images))
            .collect()
    }

    /// first(x) ⊠ second(y).
    fn product(&self, first: &Submodule<K>, second: &Submodule<K>) -> Submodule<K> {
        let in_y = self.substitution([[0, 0, 1, 0], [0, 0, 0, 1], [0; 4], [0; 4]]);
        first
            .adopted_by(&self.algebra)
            .external_product(&second.substituted(&self.algebra, &in_y))
    }

    /// The matrix in x, acting on the first factor of products with a module of this rank.
    fn spread(&self, rows: &[Operator<K>], rank: usize) -> Vec<Operator<K>> {
        spread(
            &self.algebra.field,
            &rows
                .iter()
                .map(|row| self.algebra.adopt(row))
                .collect::<Vec<_>>(),
            rank,
        )
    }

    /// P(x) ⊠ Q(y) ↦ adjoint(P) * Q, whose kernel is the right ideal.
    fn contract(&self, half: &Algebra<K>, row: &Operator<K>) -> Operator<K> {
        let factors = row.terms().iter().map(|(monomial, coefficient)| {
            let mut second = Monomial::one(half.variable_count).in_component(monomial.component);
            for &[x, dx, y, dy] in &self.variables {
                (second.exponents[x], second.exponents[dx]) =
                    (monomial.exponents[y], monomial.exponents[dy]);
            }
            let first = half.adopt(
                &self
                    .algebra
                    .term(monomial.clone().in_component(0), coefficient.clone()),
            );
            (half.formal_adjoint(&first), half.monomial(second))
        });
        half.sum_of_products(
            factors
                .collect::<Vec<_>>()
                .iter()
                .map(|(first, second)| (first, second)),
        )
    }
}

/// A basis of Ext^degree(M, N). Each cocycle is the list of the images, in normal form, of the
/// generators in that degree of `source.resolution(usize::MAX)`. Both modules are holonomic, over
/// one Weyl algebra without central variables.
pub fn ext_basis(
    degree: usize,
    source: &Submodule<Exact>,
    target: &Submodule<Exact>,
) -> Result<Vec<Vec<Operator<Exact>>>> {
    let _stage = stage("Ext");
    let n = source.algebra.weyl_pairs().len();
    let Some(tor_degree) = n.checked_sub(degree) else {
        return Ok(Vec::new());
    };
    let dual: Submodule<Exact> = solve!(|field| source
        .over(field)
        .resolution(usize::MAX)
        .dual(n + 1)
        .homology(1)
        .module);
    explain!("the dual of the source has the relations {}", &dual);
    let doubled = Doubled::new(&source.algebra);
    let (product, origin) = (
        doubled.straighten(&doubled.product(&dual, target)),
        Subspace::origin(&doubled.algebra),
    );
    explain!(
        "its external product with the target, with the diagonal moved to the origin, has the relations {}",
        &product
    );
    let Some((_, top)) = origin.window(&product)? else {
        return Ok(Vec::new());
    };
    Ok(solve!(|field| {
        let resolution = product
            .over(field)
            .adapted_resolution(&origin.weight, tor_degree + 1);
        let cycles = origin
            .truncate(&resolution, (i64::MIN, top))
            .cycles(tor_degree);
        explain!(
            "its homology in degree {} has the dimension {}; each class is carried back to a cocycle",
            tor_degree,
            cycles.len()
        );
        to_cocycles(
            &source.over(field),
            &target.over(field),
            &resolution,
            tor_degree,
            &cycles,
        )
    }))
}

fn to_cocycles<K: Field>(
    source: &Submodule<K>,
    target: &Submodule<K>,
    adapted: &Complex<K>,
    tor_degree: usize,
    cycles: &[Operator<K>],
) -> Vec<Vec<Operator<K>>> {
    if cycles.is_empty() {
        return Vec::new();
    }
    let (half, doubled, rank) = (&source.algebra, Doubled::new(&source.algebra), target.rank);
    // The dual module is the homology in degree 1.
    let dual = source
        .resolution(usize::MAX)
        .dual(doubled.variables.len() + 1);
    let products = Complex {
        terms: dual
            .terms
            .iter()
            .map(|term| doubled.product(term, target))
            .collect(),
        differentials: dual
            .differentials
            .iter()
            .map(|rows| doubled.spread(rows, rank))
            .collect(),
        shifts: None,
    };
    let differentials = adapted
        .differentials
        .iter()
        .take(tor_degree)
        .map(|rows| doubled.unstraighten(rows));
    let adapted = Complex::free(
        &doubled.algebra,
        adapted.terms[0].rank,
        differentials.collect(),
    );
    let comparison = adapted.lift_map(
        &products,
        1,
        doubled.spread(&dual.homology(1).representatives, rank),
        tor_degree,
    );
    let comparison =
        comparison.expect("the dual of a holonomic module's resolution has one homology module");

    let mut basis = target.default_groebner();
    let images = doubled
        .algebra
        .multiply_matrices(&doubled.unstraighten(cycles), &comparison[tor_degree]);
    let cocycle = |image: &Operator<K>| {
        let contracted = doubled.contract(half, image);
        basis.reduce_all(
            &(0..dual.terms[tor_degree + 1].rank)
                .map(|k| contracted.slice(k * rank..(k + 1) * rank))
                .collect::<Vec<_>>(),
        )
    };
    images.iter().map(cocycle).collect()
}

/// The exact complex M ← F_0 ← ⋯ ← F_(degree - 2) ← Q ← N of a cocycle on a resolution F of M,
/// where Q is the pushout of F_(degree - 1) and N along F_degree. The degree is at least 1.
pub fn yoneda_extension(
    module: &Submodule<Exact>,
    resolution: &Complex<Exact>,
    degree: usize,
    cocycle: &Map<Exact>,
) -> Complex<Exact> {
    let (algebra, last) = (&module.algebra, resolution.term(degree - 1));
    let glued = resolution
        .rows(degree)
        .into_iter()
        .zip(&cocycle.rows)
        .map(|(row, image)| algebra.subtract(&row, &image.shifted(last.rank)));
    let mut terms: Vec<_> = [module.clone()]
        .into_iter()
        .chain((0..degree - 1).map(|k| resolution.term(k)))
        .collect();
    terms.extend([
        last.direct_sum(&cocycle.target).plus(glued),
        cocycle.target.clone(),
    ]);
    let mut differentials = vec![algebra.identity_matrix(module.rank)];
    differentials.extend((1..degree).map(|k| resolution.rows(k)));
    differentials[degree - 1].extend(vec![Operator::zero(); cocycle.target.rank]);
    differentials.push(
        (0..cocycle.target.rank)
            .map(|k| algebra.basis_vector(last.rank + k))
            .collect(),
    );
    Complex {
        terms,
        differentials,
        shifts: None,
    }
}
