//! The holonomic rank for all values of the parameters.

use num_bigint::BigInt;

use super::cover::{Cover, Stratum};
use super::family::{Family, Generic};
use super::jets::rank_from_jets;
use super::variety::Variety;
use crate::Result;
use crate::connection::holonomic_rank;
use crate::control::{settings, stage};
use crate::explain::explain;
use crate::groebner::count_standard_monomials;
use crate::weyl::{Criterion, Order, Submodule, Weight};

/// The rank is `None` where it is infinite. The field variables `parameters` take all values.
pub fn rank_strata(
    module: &Submodule,
    parameters: &[usize],
) -> Result<Vec<Stratum<Option<BigInt>>>> {
    let _stage = stage("strata of the rank");
    let whole = Variety::whole(&module.algebra, parameters);
    let module = whole.polynomial_rows(module)?;

    let cover = Cover::new(&whole, |variety| {
        let rank = generic_rank(variety, &variety.restrict(&module));
        let shown = |rank: &Option<BigInt>| rank.as_ref().map(BigInt::to_string);
        explain!(
            "there the rank is {}",
            shown(&rank.value).unwrap_or("infinite".into())
        );
        rank
    });
    Ok(cover.level_sets())
}

fn generic_rank(variety: &Variety, module: &Submodule) -> Generic<Option<BigInt>> {
    let family = Family::new(variety, module).rational();
    if settings().shortcuts {
        let mut rows = family.rows.generators.iter();
        if !rows.any(|row| row.involves_any(&family.parameters)) {
            return Generic::new(holonomic_rank(&family.rows), []);
        }
        if let Some(rank) = rank_from_jets(&family, module) {
            return rank.map(|rank| Some(rank.into()));
        }
    }

    // A leading coefficient is a polynomial in the coordinates, and is lost only if all of it is.
    let derivations = module.algebra.derivation_variables();
    let mut order = Order::degrevlex(module.algebra.variable_count);
    order.criteria[0] = Criterion::Weight(Weight::counting(&derivations));
    let leads = family.leads(&order);
    explain!(
        "over the rational functions, a Gröbner basis has the leads {}",
        module.shown_monomials(&leads.value)
    );
    leads.map(|leads| count_standard_monomials(&leads, module.rank, &derivations))
}
