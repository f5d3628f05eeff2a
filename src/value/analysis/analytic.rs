//! Holonomic functions with their rings, and the operators on them and on expressions.

use std::rc::Rc;

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::holonomic::closure::System;
use dmod_kernel::holonomic::expression::Expression;
use dmod_kernel::holonomic::function::{HolonomicFunction, InitialData};

use crate::value::{ClosedForm, Element, Error, Name, Result, Ring, Value, text, try_map};

#[derive(Clone)]
pub struct Holonomic {
    /// A Weyl algebra that inverts every variable.
    pub ring: Ring,
    pub function: HolonomicFunction,
}

impl From<Holonomic> for Value {
    fn from(holonomic: Holonomic) -> Value {
        Value::Holonomic(Rc::new(holonomic))
    }
}

impl Holonomic {
    pub fn with(&self, function: HolonomicFunction) -> Value {
        let ring = self.ring.clone();
        Holonomic { ring, function }.into()
    }

    /// The same function in a ring that holds its own, and has no more coordinates.
    fn in_ring(&self, ring: &Ring) -> Result<Holonomic> {
        let ring = ring.fractions();
        let own = self.ring.coordinates();
        let places = try_map(ring.coordinates(), |x| {
            own.iter().position(|y| x == *y).ok_or_else(|| {
                let own = own.join(", ");
                let message = format!("this holonomic function has initial values only in [{own}]");
                Error::new(message).with_help("give both sides the same coordinates")
            })
        })?;

        let number = |name: &Name| ring.variable_number(name);
        let numbers: Vec<usize> = self.ring.variable_names().filter_map(number).collect();

        let scalar = |scalar: &Scalar| match scalar {
            Scalar::Function(function) => function.rename(ring.variables().len(), &numbers).into(),
            number => number.clone(),
        };
        let row = |row: &Vec<Scalar>| row.iter().map(scalar).collect();
        let rename = |value: &Expression| Ok(value.rename(ring.variables().len(), &numbers)?);

        let HolonomicFunction {
            system,
            point,
            data,
        } = &self.function;
        let matrix = |&k: &usize| system.matrices[k].iter().map(row).collect();
        let matrices = places.iter().map(matrix).collect();

        let function = HolonomicFunction {
            system: System {
                algebra: ring.algebra().clone(),
                matrices,
                vector: row(&system.vector),
            },
            point: places.iter().map(|&k| scalar(&point[k])).collect(),
            data: match data {
                InitialData::Values(values) => InitialData::Values(try_map(values, rename)?),
                InitialData::Jet(jet) => InitialData::Jet(rename(jet)?),
            },
        };
        Ok(Holonomic { ring, function })
    }

    /// Both in one ring and at one point.
    fn meet(&self, other: &Value) -> Result<(Holonomic, HolonomicFunction)> {
        let first = match other.ring() {
            Some(ring) => self.in_ring(&self.ring.meet(ring)?)?,
            None => self.in_ring(&self.ring)?,
        };
        let second = match (other, ClosedForm::of(other)) {
            (Value::Holonomic(other), _) => other.in_ring(&first.ring)?.function,
            (_, Some(form)) => first.beside(form.in_ring(&first.ring)?.expression)?,
            _ => return Err(no_function(other)),
        };

        if first.function.point != second.point {
            return Err(Error::new(
                "these holonomic functions have their initial values at different points",
            ));
        }
        Ok((first, second))
    }

    /// A rational function or a constant, as a holonomic function at the same point.
    fn beside(&self, expression: Expression) -> Result<HolonomicFunction> {
        if let Some(scalar) = expression.as_scalar() {
            return Ok(self.function.like(Expression::integer(1), scalar)?);
        }
        if !expression.involves_any(&self.ring.coordinate_numbers()) {
            return Ok(self.function.like(expression, Rational::ONE.into())?);
        }

        let message = "a holonomic function does not combine with an expression in its coordinates";
        let help =
            "holonomic(rational_annihilator(g), at: …, values: …) makes a holonomic function of g";
        Err(Error::new(message).with_help(help))
    }

    pub fn acted_on_by(&self, operator: &Element) -> Result<Value> {
        let moved = self.in_ring(&self.ring.meet(operator.ring())?)?;
        let operator = operator.in_ring(&moved.ring)?;
        Ok(moved.with(moved.function.acted_on_by(&operator)?))
    }
}

fn no_function(value: &Value) -> Error {
    let kind = value.kind();
    let message = format!("{kind} does not combine with an expression or a holonomic function");
    Error::new(message).with_help("apply(P, g) lets an operator act on a function")
}

/// Whether one is an expression or a holonomic function, and the other is one too or lies in a
/// ring.
pub fn applies(left: &Value, right: &Value) -> bool {
    let is_own = |value: &Value| matches!(value, Value::Expression(_) | Value::Holonomic(_));
    let fits =
        |value: &Value| is_own(value) || matches!(value, Value::Number(_) | Value::Element(_));
    (is_own(left) && fits(right)) || (fits(left) && is_own(right))
}

fn form(value: &Value) -> Result<ClosedForm> {
    match value {
        Value::Holonomic(_) => Err(Error::new(
            "quotients and powers of holonomic functions are seldom holonomic",
        )
        .with_help("they can be added and multiplied, and raised to a positive integer")),
        _ => ClosedForm::of(value).ok_or_else(|| no_function(value)),
    }
}

pub fn add(left: &Value, right: &Value) -> Result<Value> {
    match (left, right) {
        (Value::Holonomic(h), other) | (other, Value::Holonomic(h)) => {
            let (a, b) = h.meet(other)?;
            Ok(a.with(a.function.add(&b)?))
        }
        _ => Ok(form(left)?.combine(&form(right)?, |a, b| Ok(a + b))?.into()),
    }
}

pub fn multiply(left: &Value, right: &Value) -> Result<Value> {
    match (left, right) {
        (Value::Holonomic(h), other) | (other, Value::Holonomic(h)) => {
            let (a, b) = h.meet(other)?;
            Ok(a.with(a.function.multiply(&b)?))
        }
        _ => Ok(form(left)?.combine(&form(right)?, |a, b| Ok(a * b))?.into()),
    }
}

pub fn negate(value: &Value) -> Result<Value> {
    multiply(value, &Value::from(-1_i64))
}

pub fn divide(left: &Value, right: &Value) -> Result<Value> {
    match left {
        Value::Holonomic(_) => multiply(left, &divide(&1_i64.into(), right)?),
        _ => {
            let quotient = form(left)?.combine(&form(right)?, Expression::divide)?;
            Ok(quotient.into())
        }
    }
}

/// Whether [`power`] is the one for these: the base is an expression, or the exponent is no
/// integer.
pub fn takes_power(base: &Value, exponent: &Value) -> bool {
    let is_integer = exponent.as_number().is_some_and(|n| n.is_integer());
    applies(base, exponent) || (!is_integer && ClosedForm::of(base).is_some())
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    let count = exponent.as_number().and_then(|number| number.to_i64());
    match (base, count) {
        (Value::Holonomic(_), Some(1)) => Ok(base.clone()),
        (Value::Holonomic(_), Some(count @ 2..)) => {
            let half = power(base, &(count / 2).into())?;
            let square = multiply(&half, &half)?;
            if count % 2 == 0 {
                Ok(square)
            } else {
                multiply(&square, base)
            }
        }
        _ => {
            let misfit = || {
                Error::new("an exponent must be a number, a rational function or an expression")
                    .with_label(format!("the exponent is {}", text::describe(exponent)))
            };
            let base = form(base)?;
            let exponent = ClosedForm::of(exponent).ok_or_else(misfit)?;
            Ok(base.combine(&exponent, Expression::power)?.into())
        }
    }
}

pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    let is_operator = |side: &Value| matches!(side, Value::Element(p) if p.has_derivations());
    if is_operator(left) || is_operator(right) {
        return Ok(false);
    }

    if let (Some(a), Some(b)) = (ClosedForm::of(left), ClosedForm::of(right)) {
        return a.equals(&b);
    }

    let verdict = match add(left, &negate(right)?)? {
        Value::Holonomic(difference) => difference.function.is_zero(),
        _ => None,
    };
    let (left, right) = (text::describe(left), text::describe(right));
    verdict.ok_or_else(|| {
        Error::new(format!(
            "cannot decide whether {left} and {right} have equal initial values"
        ))
    })
}
