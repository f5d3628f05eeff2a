//! Bernstein–Sato ideals, by elimination from the annihilator of a product of powers.

use super::fractions::{Fraction, PowerProduct};
use crate::bernstein::annihilator_of_powers;
use crate::control::stage;
use crate::explain::explain;
use crate::field::Exact;
use crate::modular::solve;
use crate::weyl::{Algebra, Submodule};

/// The b(s1, …, sk) with b f^s in `D[s]` f^(s+1), in the polynomial ring of s1, …, sk. No function
/// is zero.
pub fn bernstein_sato_ideal(algebra: &Algebra<Exact>, functions: &[Fraction]) -> Submodule<Exact> {
    let _stage = stage("Bernstein–Sato ideal");
    let mut large = algebra.clone();
    let s: Vec<usize> = functions.iter().map(|_| large.push_variable()).collect();
    let adopt = |f: &Fraction| f.each_ref().map(|part| large.adopt(part));
    let functions: Vec<Fraction> = functions.iter().map(adopt).collect();
    let others: Vec<usize> = (0..algebra.variable_count).collect();

    let ideal: Submodule<Exact> = if functions.iter().all(|[_, q]| q.as_constant().is_some()) {
        let product = large.product(functions.iter().map(|[f, _]| f));
        solve!(|field| {
            let factors: Vec<_> = functions.iter().map(|[f, _]| f.over(field)).collect();
            let annihilator = annihilator_of_powers(&large.over(field), &factors, &s);
            annihilator.plus([product.over(field)]).eliminate(&others)
        })
    } else {
        // With p/q for the product of the functions, f^s and f^(s+1) are q and p times one section.
        let (section, [p, q]) =
            PowerProduct::new(&large, &functions, &s).over_denominator_of_product();
        let relations = section.annihilator().plus([p]);
        solve!(|field| relations.over(field).annihilator_in(&s, &q.over(field)))
    };
    explain!(
        "adding the product of the factors \
         and eliminating the coordinates and derivations leaves {}",
        &ideal
    );

    let (ring, images) = large.without(&others);
    let generators = ideal.generators.iter().map(|b| ring.import(b, &images));
    Submodule::ideal(&ring, generators)
}
