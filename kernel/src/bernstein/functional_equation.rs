//! The operator in the functional equation.

use super::annihilator::annihilator_of_powers;
use super::global::bernstein_sato_roots;
use super::split::with_roots;
use crate::control::stage;
use crate::explain::explain;
use crate::field::Exact;
use crate::modular::solve;
use crate::weyl::{Algebra, Operator};
use crate::{Error, Result};

/// P with P f^(s+1) = b(s) f^s, in `algebra`: a Weyl algebra with a central variable s that f
/// lacks.
pub fn bernstein_operator(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
    s: usize,
) -> Result<Operator<Exact>> {
    let roots = bernstein_sato_roots(algebra, f)?;
    let b = algebra.import(&with_roots(&roots), &[Some(s)]);

    let _stage = stage("Bernstein operator");
    explain!("write b(s) as P*f plus a member of the annihilator of f^s");
    let cofactors = solve!(|field| {
        let f = [f.over(field)];
        let annihilator = annihilator_of_powers(&algebra.over(field), &f, &[s]);
        annihilator.express(&f, &[b.over(field)])
    });
    cofactors
        .and_then(|mut rows| rows.pop())
        .ok_or_else(|| Error::new("the b-function is not in Ann f^s + (f)"))
}
