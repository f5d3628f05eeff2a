//! The Bernstein–Sato polynomial of a polynomial.

use super::annihilator::annihilator_of_powers;
use super::minimal_polynomial::minimal_polynomial;
use super::split::Split;
use super::structure::roots_by_structure;
use crate::arith::Rational;
use crate::control::{settings, stage};
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::{Algebra, Operator};
use crate::{Error, Result};

/// The roots of the b-function of f, ascending and repeated by multiplicity. `algebra` is a Weyl
/// algebra with a derivation for every variable of f.
pub fn bernstein_sato_roots(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Result<Vec<Rational>> {
    if f.is_zero() {
        return Err(Error::new("the zero polynomial has no b-function")
            .with_help("give a polynomial that is not zero"));
    }
    if f.as_constant().is_some() {
        return Ok(Vec::new());
    }

    let _stage = stage("b-function");
    if settings().shortcuts
        && let Some(roots) = roots_by_structure(algebra, f)
    {
        return Ok(roots);
    }

    // The coordinates that f lacks would only slow the computation.
    let mut idle = algebra.central_variables();
    for (x, d) in algebra.weyl_pairs() {
        if !f.involves_any(&[x]) {
            idle.extend([x, d]);
        }
    }
    let (smaller, images) = algebra.without(&idle);
    let f = smaller.import(f, &images);

    let b = solve!(|field| {
        let coefficients = reduced_bfunction(&smaller.over(field), &f.over(field));
        Split::new(field, coefficients)
    });

    // All roots are rational (Kashiwara 1976), over any field of coefficients.
    let mut roots = b.rational_roots(algebra);
    roots.push((-1).into());
    roots.sort();
    Ok(roots)
}

/// b(s)/(s + 1), which is the minimal polynomial of s modulo Ann f^s, f and its derivatives.
fn reduced_bfunction<K: Field>(algebra: &Algebra<K>, f: &Operator<K>) -> Vec<K::Element> {
    let (large, s) = algebra.with_central_variable();
    let f = large.adopt(f);
    let annihilator = annihilator_of_powers(&large, std::slice::from_ref(&f), &[s]);
    let pairs = algebra.weyl_pairs();
    let gradient = pairs.iter().map(|&(x, _)| large.differentiate(&f, x));
    let ideal = annihilator.plus(gradient).plus([f.clone()]);
    explain!(
        "add f and its partial derivatives, \
         and seek the first linear relation among the normal forms of 1, s, s^2, …"
    );

    let mut basis = ideal.quick_groebner();
    let reduced = minimal_polynomial(&large, &mut basis, &large.variable(s), &large.one());
    explain!(
        "the relation is b(s)/(s + 1) = {}",
        large.shown_in_s(&reduced)
    );
    reduced
}
