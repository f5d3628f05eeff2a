//! Minimal polynomials by linear algebra on normal forms, which avoids elimination (Noro 2002).

use rustc_hash::FxHashMap;

use crate::control::stage;
use crate::field::Field;
use crate::field::linear::Dependence;
use crate::groebner::Basis;
use crate::weyl::{Algebra, Monomial, Operator};

/// The monic b of least degree for which b(s)*start reduces to zero, by ascending coefficients. One
/// must exist.
pub fn minimal_polynomial<K: Field>(
    algebra: &Algebra<K>,
    basis: &mut Basis<K>,
    s: &Operator<K>,
    start: &Operator<K>,
) -> Vec<K::Element> {
    let _stage = stage("minimal polynomial");
    let field = &algebra.field;
    let mut columns: FxHashMap<Monomial, u32> = FxHashMap::default();
    let mut dependence = Dependence::new(field);
    let mut relation = None;

    basis.reduce_in_turn(start.clone(), |power| {
        let entries = power.terms().iter().map(|(monomial, coefficient)| {
            let next = columns.len() as u32;
            let column = *columns.entry(monomial.clone()).or_insert(next);
            (column, coefficient.clone())
        });
        relation = dependence.push(entries.collect());
        relation.is_none().then(|| algebra.multiply(s, power))
    });
    relation.expect("only a relation ends the powers")
}
