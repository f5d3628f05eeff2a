//! The operator in the functional equation, and Bernstein–Sato ideals.

use super::annihilator::annihilator_of_powers;
use super::fractions::{Fraction, PowerProduct};
use super::global::bernstein_sato_roots;
use super::split::with_roots;
use crate::kernel::arith::{Exact, solve};
use crate::kernel::control::stage;
use crate::kernel::explain::explain;
use crate::kernel::weyl::{Algebra, Operator, Submodule};
use crate::kernel::{Error, Result};

/// P with P f^(s+1) = b(s) f^s, in `algebra`: a Weyl algebra with a central variable s that f lacks.
pub fn bernstein_operator(algebra: &Algebra<Exact>, f: &Operator<Exact>, s: usize) -> Result<Operator<Exact>> {
    let b = algebra.import(&with_roots(&bernstein_sato_roots(algebra, f)?), &[Some(s)]);
    let _stage = stage("Bernstein operator");
    explain!("write b(s) as P*f plus a member of the annihilator of f^s");
    let cofactors = solve!(|field| {
        let f = [f.over(field)];
        annihilator_of_powers(&algebra.over(field), &f, &[s]).express(&f, &[b.over(field)])
    });
    cofactors.and_then(|mut rows| rows.pop()).ok_or_else(|| Error::new("the b-function is not in Ann f^s + (f)"))
}

/// The b(s1, …, sk) with b f^s in D[s] f^(s+1), in the polynomial ring of s1, …, sk. No function is zero.
pub fn bernstein_sato_ideal(algebra: &Algebra<Exact>, functions: &[Fraction]) -> Submodule<Exact> {
    let _stage = stage("Bernstein–Sato ideal");
    let mut large = algebra.clone();
    let s: Vec<usize> = functions.iter().map(|_| large.push_variable()).collect();
    let functions: Vec<Fraction> = functions.iter().map(|f| f.each_ref().map(|part| large.adopt(part))).collect();
    let others: Vec<usize> = (0..algebra.variable_count).collect();
    let ideal: Submodule<Exact> = if functions.iter().all(|[_, q]| q.as_constant().is_some()) {
        let product = functions.iter().fold(large.one(), |product, [f, _]| large.multiply(&product, f));
        solve!(|field| {
            let factors: Vec<_> = functions.iter().map(|[f, _]| f.over(field)).collect();
            annihilator_of_powers(&large.over(field), &factors, &s).plus([product.over(field)]).eliminate(&others)
        })
    } else {
        // With p/q for the product of the functions, f^s and f^(s+1) are q and p times one section.
        let (section, [p, q]) = PowerProduct::new(&large, &functions, &s).over_denominator_of_product();
        let relations = section.annihilator().plus([p]);
        solve!(|field| relations.over(field).annihilator_in(&s, &q.over(field)))
    };
    explain!("adding the product of the factors and eliminating the coordinates and derivations leaves {}", &ideal);
    let (ring, images) = large.without(&others);
    Submodule::ideal(&ring, ideal.generators.iter().map(|b| ring.import(b, &images)))
}
