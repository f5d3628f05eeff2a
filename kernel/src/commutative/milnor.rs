//! The Milnor number of a projective hypersurface.

use num_bigint::BigInt;

use crate::field::Field;
use crate::groebner::count_standard_monomials;
use crate::weyl::{Algebra, Operator, Submodule};

/// The sum over the singular points of a squarefree homogeneous polynomial; `None` if those are not
/// isolated.
///
/// In a chart that holds them all, it is the length of the Jacobian algebra on g = 0. At each such
/// point the n-th power of g lies in the Jacobian ideal (Briançon–Skoda 1974).
pub fn total_milnor_number<K: Field>(ring: &Algebra<K>, f: &Operator<K>) -> Option<BigInt> {
    let last = ring.variable_count - 1;
    let all: Vec<usize> = (0..ring.variable_count).collect();
    let gradient =
        |g: &Operator<K>| Submodule::ideal(ring, all.iter().map(|&x| ring.differentiate(g, x)));
    let singular = gradient(f);
    match singular.dimension() {
        ..=0 => return Some(BigInt::ZERO),
        1 => {}
        _ => return None,
    }

    // Each point lies on finitely many of the hyperplanes x_last + k*x_0 + k^2*x_1 + … = 0.
    let slant = |k: i64| {
        let coefficient = |x: usize| ring.field.power(&ring.field.integer(k), x as u32 + 1);
        let terms = (0..last).map(|x| ring.scale(&coefficient(x), &ring.variable(x)));
        ring.sum(&terms.collect::<Vec<_>>())
    };
    let misses_all = |slant: &Operator<K>| {
        let hyperplane = ring.add(&ring.variable(last), slant);
        singular.plus([hyperplane]).dimension() <= 0
    };
    let slant = (0..).map(slant).find(misses_all)?;

    let mut images = ring.variables();
    images[last] = ring.subtract(&ring.one(), &slant);
    let g = ring.evaluate(f.terms(), &images);
    let local = gradient(&g).plus([ring.power(&g, last as u32), ring.variable(last)]);
    count_standard_monomials(&local.default_groebner().leads(), 1, &all)
}
