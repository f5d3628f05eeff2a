//! The whole annihilators of rational functions and of their symbolic powers.

use super::fractions::{Fraction, PowerProduct};
use crate::Result;
use crate::bernstein::{annihilator_of_powers, annihilator_of_section};
use crate::control::stage;
use crate::field::Exact;
use crate::functors::Localization;
use crate::modular::solve;
use crate::weyl::{Algebra, Operator, Submodule, rows_over};

/// The annihilator of Π f_i^s_i in a Weyl algebra with the central variables s, for rational
/// functions that are not zero.
pub fn annihilator_of_fractions(
    algebra: &Algebra<Exact>,
    functions: &[Fraction],
    s: &[usize],
) -> Submodule<Exact> {
    if functions.iter().any(|[_, q]| q.as_constant().is_none()) {
        return PowerProduct::new(algebra, functions, s).annihilator();
    }
    let factors: Vec<_> = functions.iter().map(|[p, _]| p.clone()).collect();
    solve!(|field| annihilator_of_powers(&algebra.over(field), &rows_over(&factors, field), s))
}

/// The relations of the Π f_i^s_i ⊗ u, for polynomials f_i and the generators u of a module.
pub fn annihilator_of_sections(
    module: &Submodule<Exact>,
    factors: &[Operator<Exact>],
    s: &[usize],
) -> Submodule<Exact> {
    solve!(|field| annihilator_of_section(&module.over(field), &rows_over(factors, field), s))
}

/// The annihilator of numerator/denominator in a Weyl algebra.
pub fn annihilator_of_fraction(
    algebra: &Algebra<Exact>,
    numerator: &Operator<Exact>,
    denominator: &Operator<Exact>,
) -> Result<Submodule<Exact>> {
    let polynomials = algebra.polynomial_module();
    let factors = algebra.factor(denominator);
    let Some(order) = factors.iter().map(|(_, power)| *power as u32).max() else {
        return Ok(annihilator_of_multiple(&polynomials, numerator));
    };

    let poles = algebra.squarefree_part(denominator);
    let Localization { map, pole_order } = Localization::new(&polynomials, &poles, order)?;

    let mut multiplier = numerator.clone();
    for (factor, power) in &factors {
        let padding = algebra.power(factor, pole_order - *power as u32);
        multiplier = algebra.multiply(&multiplier, &padding);
    }
    Ok(annihilator_of_multiple(&map.target, &multiplier))
}

/// The annihilator of multiplier * u, where the ideal is that of u.
pub fn annihilator_of_multiple(
    ideal: &Submodule<Exact>,
    multiplier: &Operator<Exact>,
) -> Submodule<Exact> {
    let _stage = stage("annihilator");
    let is_unit = multiplier.as_constant().is_some() && !multiplier.is_zero();
    solve!(|field| {
        let ideal = ideal.over(field);
        if is_unit {
            ideal.trimmed()
        } else {
            ideal.preimage(&[multiplier.over(field)]).trimmed()
        }
    })
}
