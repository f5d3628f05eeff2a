//! Cyclic vectors over a rational Weyl algebra.
//!
//! The row u + p*v fails to generate Du + Dv only if p is the quotient -φ(u)/φ(v) for a solution φ.
//! Those quotients are a family of a dimension below the rank, so a generic polynomial p of that
//! degree is none of them.

use super::System;
use super::system::infinite_rank;
use crate::Result;
use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::univariate::Univariate;
use crate::field::{Exact, Field, Scalar};
use crate::groebner;
use crate::poly::RationalFunction;
use crate::weyl::{Operator, Submodule};

/// One row that generates a module of finite rank, and its annihilator as a reduced basis.
pub fn cyclic_vector(module: &Submodule) -> Result<(Operator, Submodule)> {
    let _stage = stage("cyclic generator");
    let algebra = &module.algebra;
    let connection = module.connection().ok_or_else(infinite_rank)?;
    if connection.basis.is_empty() {
        return Ok((Operator::zero(), Submodule::ideal(algebra, [algebra.one()])));
    }

    let mut generator = Operator::zero();
    for next in algebra.identity_matrix(module.rank) {
        generator = merge(module, &generator, &next);
    }
    explain!(
        "the row {} generates the module",
        module.shown(std::slice::from_ref(&generator))
    );

    let vector = module
        .coordinates(&connection.basis, std::slice::from_ref(&generator))
        .remove(0);
    let system = System {
        algebra: algebra.clone(),
        matrices: connection.matrices,
        vector,
    };
    Ok((generator, system.annihilator()))
}

/// A row u + p*v that generates Du + Dv. Powers of a coordinate go first, as they read better.
fn merge(module: &Submodule, u: &Operator, v: &Operator) -> Operator {
    let algebra = &module.algebra;
    let variable = |x| Scalar::from(RationalFunction::variable(algebra.field_variable_count, x));
    let coordinates: Vec<Scalar> = algebra
        .rational_coordinates()
        .into_iter()
        .map(variable)
        .collect();
    let merged = |factor: Scalar| {
        checkpoint();
        let row = algebra.add(u, &algebra.scale(&factor, v));
        groebner::contains(&module.plus([row.clone()]), v).then_some(row)
    };
    if let Some(row) = [Exact.zero(), Exact.one()].into_iter().find_map(merged) {
        return row;
    }

    let random = &mut fastrand::Rng::with_seed(0);
    let mut degree = 1;
    loop {
        let coefficients: Vec<_> = (0..=degree)
            .map(|_| Exact.integer(random.i64(1..=degree.into())))
            .collect();
        let generic = Univariate(&Exact).evaluate(&coefficients, &coordinates[0]);
        let powers = coordinates.iter().map(|x| x.power(degree));
        if let Some(row) = powers.chain([generic]).find_map(merged) {
            return row;
        }
        degree += 1;
    }
}
