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
        let mut variables = Vec::new();
        for (x, dx) in half.weyl_pairs() {
            let (y, dy) = algebra.push_pair();
            variables.push([x, dx, y, dy]);
        }
        Doubled { algebra, variables }
    }

    /// A linear substitution: for each coordinate, the images of x, dx, y, dy as combinations of
    /// those four.
    fn substitution(&self, matrix: [[i64; 4]; 4]) -> Vec<Operator<K>> {
        let algebra = &self.algebra;
        let term = |(&v, c)| algebra.scale(&algebra.field.integer(c), &algebra.variable(v));

        let mut images = algebra.variables();
        for four in &self.variables {
            for (&variable, row) in four.iter().zip(matrix) {
                let terms: Vec<_> = four.iter().zip(row).map(term).collect();
                images[variable] = algebra.sum(&terms);
            }
        }
        images
    }

    /// The automorphism that takes x - y to x and dx + dy to y.
    fn straighten(&self, module: &Submodule<K>) -> Submodule<K> {
        let images = self.substitution([[1, 0, 0, -1], [0, 1, 0, 0], [0, 0, 0, -1], [0, -1, 1, 0]]);
        module.substituted(&self.algebra, &images)
    }

    /// Its inverse.
    fn unstraighten(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let images = self.substitution([[1, 0, -1, 0], [0, 1, 0, 0], [0, 1, 0, 1], [0, 0, -1, 0]]);
        let image = |row: &Operator<K>| self.algebra.evaluate(row.terms(), &images);
        rows.iter().map(image).collect()
    }

    /// first(x) ⊠ second(y).
    fn product(&self, first: &Submodule<K>, second: &Submodule<K>) -> Submodule<K> {
        let in_y = self.substitution([[0, 0, 1, 0], [0, 0, 0, 1], [0; 4], [0; 4]]);
        let second = second.substituted(&self.algebra, &in_y);
        first.adopted_by(&self.algebra).external_product(&second)
    }

    /// The matrix in x, acting on the first factor of products with a module of this rank.
    fn spread(&self, rows: &[Operator<K>], rank: usize) -> Vec<Operator<K>> {
        let adopted: Vec<_> = rows.iter().map(|row| self.algebra.adopt(row)).collect();
        spread(&self.algebra.field, &adopted, rank)
    }

    /// P(x) ⊠ Q(y) ↦ adjoint(P) * Q, whose kernel is the right ideal.
    fn contract(&self, half: &Algebra<K>, row: &Operator<K>) -> Operator<K> {
        let mut factors = Vec::with_capacity(row.terms().len());
        for (monomial, coefficient) in row.terms() {
            let mut second = Monomial::one(half.variable_count).in_component(monomial.component);
            for &[x, dx, y, dy] in &self.variables {
                second.exponents[x] = monomial.exponents[y];
                second.exponents[dx] = monomial.exponents[dy];
            }

            let both = monomial.clone().in_component(0);
            let first = half.adopt(&self.algebra.term(both, coefficient.clone()));
            factors.push((half.formal_adjoint(&first), half.monomial(second)));
        }
        half.sum_of_products(factors.iter().map(|(first, second)| (first, second)))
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

    let dual: Submodule<Exact> = solve!(|field| {
        let resolution = source.over(field).resolution(usize::MAX);
        resolution.dual(n + 1).homology(1).module
    });
    explain!("the dual of the source has the relations {}", &dual);

    let doubled = Doubled::new(&source.algebra);
    let product = doubled.straighten(&doubled.product(&dual, target));
    let origin = Subspace::origin(&doubled.algebra);
    explain!(
        "its external product with the target, with the diagonal moved to the origin, \
         has the relations {}",
        &product
    );
    let Some((_, top)) = origin.window(&product)? else {
        return Ok(Vec::new());
    };

    Ok(solve!(|field| {
        let product = product.over(field);
        let resolution = product.adapted_resolution(&origin.weight, tor_degree + 1);
        let truncation = origin.truncate(&resolution, (i64::MIN, top));
        let cycles = truncation.cycles(tor_degree);
        explain!(
            "its homology in degree {} has the dimension {}; \
             each class is carried back to a cocycle",
            tor_degree,
            cycles.len()
        );

        let (source, target) = (source.over(field), target.over(field));
        to_cocycles(&source, &target, &resolution, tor_degree, &cycles)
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
    let half = &source.algebra;
    let doubled = Doubled::new(half);
    let rank = target.rank;

    // The dual module is the homology in degree 1.
    let n = doubled.variables.len();
    let dual = source.resolution(usize::MAX).dual(n + 1);
    let term = |term| doubled.product(term, target);
    let differential = |rows: &Vec<_>| doubled.spread(rows, rank);
    let products = Complex {
        terms: dual.terms.iter().map(term).collect(),
        differentials: dual.differentials.iter().map(differential).collect(),
        shifts: None,
    };

    let needed = adapted.differentials.iter().take(tor_degree);
    let differentials = needed.map(|rows| doubled.unstraighten(rows)).collect();
    let adapted = Complex::free(&doubled.algebra, adapted.terms[0].rank, differentials);

    let start = doubled.spread(&dual.homology(1).representatives, rank);
    let comparison = adapted.lift_map(&products, 1, start, tor_degree);
    let comparison =
        comparison.expect("the dual of a holonomic module's resolution has one homology module");

    let mut basis = target.default_groebner();
    let cycles = doubled.unstraighten(cycles);
    let images = doubled
        .algebra
        .multiply_matrices(&cycles, &comparison[tor_degree]);
    let cocycle = |image: &Operator<K>| {
        let contracted = doubled.contract(half, image);
        let part = |k: usize| contracted.slice(k * rank..(k + 1) * rank);
        let parts: Vec<_> = (0..dual.terms[tor_degree + 1].rank).map(part).collect();
        basis.reduce_all(&parts)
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
    let algebra = &module.algebra;
    let last = resolution.term(degree - 1);
    let target = &cocycle.target;

    let glue = |(row, image): (_, &Operator)| algebra.subtract(&row, &image.shifted(last.rank));
    let boundaries = resolution.rows(degree);
    let glued = boundaries.into_iter().zip(&cocycle.rows).map(glue);
    let pushout = last.direct_sum(target).plus(glued);

    let mut terms = vec![module.clone()];
    terms.extend((0..degree - 1).map(|k| resolution.term(k)));
    terms.extend([pushout, target.clone()]);

    let mut differentials = vec![algebra.identity_matrix(module.rank)];
    differentials.extend((1..degree).map(|k| resolution.rows(k)));
    differentials[degree - 1].extend(vec![Operator::zero(); target.rank]);
    let inclusion = (0..target.rank).map(|k| algebra.basis_vector(last.rank + k));
    differentials.push(inclusion.collect());

    Complex {
        terms,
        differentials,
        shifts: None,
    }
}
