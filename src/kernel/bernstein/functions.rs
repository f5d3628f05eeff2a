//! The whole annihilators of rational functions and of powers f^a.

use super::bernstein_sato_roots;
use crate::kernel::Result;
use crate::kernel::arith::{Exact, Scalar, solve};
use crate::kernel::control::stage;
use crate::kernel::explain::explain;
use crate::kernel::functors::{Localization, Twist};
use crate::kernel::weyl::{Algebra, Monomial, Operator, Submodule};

/// The annihilator of f^exponent in a Weyl algebra, for a polynomial that is not zero.
///
/// Ann f^s specializes to the whole annihilator unless a root of the b-function lies below the exponent by an
/// integer (Oaku, 7.3). Then f^exponent is a multiple of the power for the least such root.
pub fn annihilator_of_power(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
    exponent: &Scalar,
) -> Result<Submodule<Exact>> {
    let module = algebra.polynomial_module();
    let twist = Twist { module: &module, f };
    if let Some(exponent) = exponent.as_number() {
        for root in bernstein_sato_roots(algebra, f)? {
            let gap = exponent - &root;
            if gap.is_integer() && !gap.is_negative() {
                explain!(
                    "the root {} lies below the exponent by {}: put it for s, and divide by that power of f",
                    &root,
                    &gap
                );
                let gap = Monomial::exponent(gap.to_i64().map_or(u64::MAX, i64::unsigned_abs));
                return Ok(annihilator_of_multiple(&twist.at(&root.into()), &algebra.power(f, gap)));
            }
        }
    }
    Ok(annihilator_of_multiple(&twist.at(exponent), &algebra.one()))
}

/// The annihilator of numerator/denominator in a Weyl algebra.
pub fn annihilator_of_fraction(
    algebra: &Algebra<Exact>,
    numerator: &Operator<Exact>,
    denominator: &Operator<Exact>,
) -> Result<Submodule<Exact>> {
    let (polynomials, factors) = (algebra.polynomial_module(), algebra.factor(denominator));
    let Some(order) = factors.iter().map(|(_, power)| *power as u32).max() else {
        return Ok(annihilator_of_multiple(&polynomials, numerator));
    };
    let localization = Localization::new(&polynomials, &algebra.squarefree_part(denominator), order)?;
    let multiplier = factors.iter().fold(numerator.clone(), |product, (factor, power)| {
        algebra.multiply(&product, &algebra.power(factor, localization.pole_order - *power as u32))
    });
    Ok(annihilator_of_multiple(&localization.map.target, &multiplier))
}

/// The annihilator of multiplier * u, where the ideal is that of u.
pub fn annihilator_of_multiple(ideal: &Submodule<Exact>, multiplier: &Operator<Exact>) -> Submodule<Exact> {
    let _stage = stage("annihilator");
    solve!(|field| match multiplier.as_constant() {
        Some(_) if !multiplier.is_zero() => ideal.over(field).trimmed(),
        _ => ideal.over(field).preimage(&[multiplier.over(field)]).trimmed(),
    })
}
