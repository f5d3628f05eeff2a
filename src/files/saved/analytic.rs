//! Expressions and holonomic functions in a saved file.

use super::values::{each, exactly, expected, part, string};
use super::{Functions, formula};
use crate::value::{ClosedForm, Error, Holonomic, Result, Ring};
use dmod_kernel::connection::curvature;
use dmod_kernel::holonomic::closure::System;
use dmod_kernel::holonomic::function::HolonomicFunction;
use serde_json::Value as Json;

pub fn expression(json: &Json, ring: &Ring, functions: Functions) -> Result<ClosedForm> {
    let value = formula::read(string(json)?, ring, Some(functions))?;
    let form = ClosedForm::of(&value).ok_or_else(|| expected("an expression", json))?;
    form.in_ring(ring)
}

pub fn holonomic(json: &Json, ring: Ring, functions: Functions) -> Result<Holonomic> {
    let algebra = ring.algebra();
    if algebra.variable_count != algebra.derivations.len() {
        return Err(Error::new(
            "the ring of a holonomic function must divide by all its variables",
        ));
    }

    let coordinates = algebra.rational_coordinates();
    let constant = |json: &Json| {
        let value = expression(json, &ring, functions)?.expression;
        if value.involves_any(&coordinates) {
            Err(expected("a constant", json))
        } else {
            Ok(value)
        }
    };
    let scalar = |json: &Json| {
        let scalar = expression(json, &ring, functions)?.expression.as_scalar();
        scalar.ok_or_else(|| expected("a rational function", json))
    };

    let vector = each(part(json, "vector")?, scalar)?;
    let size = vector.len();
    let row = |json: &Json| exactly(size, json, scalar);
    let matrices = exactly(coordinates.len(), part(json, "matrices")?, |matrix| {
        exactly(size, matrix, row)
    })?;
    if curvature(&matrices, &coordinates).is_some() {
        return Err(Error::new(
            "the system of a holonomic function is not integrable",
        ));
    }
    let point = exactly(coordinates.len(), part(json, "point")?, |entry| {
        constant(entry).and_then(|_| scalar(entry))
    })?;

    let system = System {
        algebra: algebra.clone(),
        matrices,
        vector,
    };
    let function = match json.get("taylor") {
        None => {
            let values = exactly(size, part(json, "values")?, constant)?;
            HolonomicFunction::new(system, point, values)?
        }
        Some(formula) => {
            let jet = expression(formula, &ring, functions)?.expression;
            let mut products = jet.terms().iter().map(|(product, _)| product);
            if products.any(|product| product.involves_any(&coordinates)) {
                return Err(expected("a Taylor polynomial", formula));
            }
            HolonomicFunction::from_taylor(system, &point, |_| Ok(jet.clone()))?
        }
    };
    Ok(Holonomic { function, ring })
}
