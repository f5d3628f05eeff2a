//! Holonomic functions with their rings, and the operators on them and on expressions.

use std::rc::Rc;

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::holonomic::closure::System;
use dmod_kernel::holonomic::expression::Expression;
use dmod_kernel::holonomic::function::{HolonomicFunction, InitialData};

use crate::value::{ClosedForm, Element, Error, Result, Ring, Value, text};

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
        Holonomic {
            ring: self.ring.clone(),
            function,
        }
        .into()
    }

    /// The same function in a ring that holds its own, and has no more coordinates.
    fn in_ring(&self, ring: &Ring) -> Result<Holonomic> {
        let (ring, own) = (ring.fractions(), self.ring.coordinates());
        let places: Option<Vec<usize>> = ring
            .coordinates()
            .iter()
            .map(|x| own.iter().position(|y| x == y))
            .collect();
        let places = places.ok_or_else(|| {
            Error::new(format!(
                "this holonomic function has initial values only in [{}]",
                own.join(", ")
            ))
            .with_help("give both sides the same coordinates")
        })?;
        let numbers: Vec<usize> = self
            .ring
            .variables()
            .iter()
            .filter_map(|(name, _)| ring.variable_number(name))
            .collect();
        let scalar = |scalar: &Scalar| match scalar {
            Scalar::Function(function) => function.rename(ring.variables().len(), &numbers).into(),
            number => number.clone(),
        };
        let row = |row: &Vec<Scalar>| row.iter().map(scalar).collect();
        let HolonomicFunction {
            system,
            point,
            data,
        } = &self.function;
        let rename = |value: &Expression| value.rename(ring.variables().len(), &numbers);
        let matrices = places
            .iter()
            .map(|&k| system.matrices[k].iter().map(row).collect())
            .collect();
        let function = HolonomicFunction {
            system: System {
                algebra: ring.algebra().clone(),
                matrices,
                vector: row(&system.vector),
            },
            point: places.iter().map(|&k| scalar(&point[k])).collect(),
            data: match data {
                InitialData::Values(values) => InitialData::Values(
                    values
                        .iter()
                        .map(rename)
                        .collect::<dmod_kernel::Result<_>>()?,
                ),
                InitialData::Jet(jet) => InitialData::Jet(rename(jet)?),
            },
        };
        Ok(Holonomic { ring, function })
    }

    /// Both in one ring and at one point.
    fn meet(&self, other: &Value) -> Result<(Holonomic, HolonomicFunction)> {
        let first = self.in_ring(
            &other
                .ring()
                .map_or(Ok(self.ring.clone()), |ring| self.ring.meet(ring))?,
        )?;
        let second = match (other, ClosedForm::of(other)) {
            (Value::Holonomic(other), _) => other.in_ring(&first.ring)?.function,
            (_, Some(form)) => {
                let expression = form.in_ring(&first.ring)?.expression;
                match expression.as_scalar() {
                    Some(scalar) => first.function.like(Expression::integer(1), scalar)?,
                    None if !expression.involves_any(&first.ring.coordinate_numbers()) => {
                        first.function.like(expression, Rational::ONE.into())?
                    }
                    None => {
                        return Err(Error::new(
                            "a holonomic function does not combine with an expression in its coordinates",
                        )
                        .with_help(
                            "holonomic(rational_annihilator(g), at: …, values: …) makes a holonomic function of g",
                        ));
                    }
                }
            }
            _ => return Err(no_function(other)),
        };
        if first.function.point != second.point {
            return Err(Error::new(
                "these holonomic functions have their initial values at different points",
            ));
        }
        Ok((first, second))
    }

    pub fn acted_on_by(&self, operator: &Element) -> Result<Value> {
        let moved = self.in_ring(&self.ring.meet(operator.ring())?)?;
        Ok(moved.with(
            moved
                .function
                .acted_on_by(&operator.in_ring(&moved.ring)?)?,
        ))
    }
}

fn no_function(value: &Value) -> Error {
    Error::new(format!(
        "{} does not combine with an expression or a holonomic function",
        value.kind()
    ))
    .with_help("apply(P, g) lets an operator act on a function")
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
        (Value::Holonomic(h), other) | (other, Value::Holonomic(h)) => h
            .meet(other)
            .and_then(|(a, b)| Ok(a.with(a.function.add(&b)?))),
        _ => Ok(form(left)?.combine(&form(right)?, |a, b| Ok(a + b))?.into()),
    }
}

pub fn multiply(left: &Value, right: &Value) -> Result<Value> {
    match (left, right) {
        (Value::Holonomic(h), other) | (other, Value::Holonomic(h)) => h
            .meet(other)
            .and_then(|(a, b)| Ok(a.with(a.function.multiply(&b)?))),
        _ => Ok(form(left)?.combine(&form(right)?, |a, b| Ok(a * b))?.into()),
    }
}

pub fn negate(value: &Value) -> Result<Value> {
    multiply(value, &Value::from(-1_i64))
}

pub fn divide(left: &Value, right: &Value) -> Result<Value> {
    match left {
        Value::Holonomic(_) => multiply(left, &divide(&1_i64.into(), right)?),
        _ => Ok(form(left)?
            .combine(&form(right)?, Expression::divide)?
            .into()),
    }
}

/// Whether [`power`] is the one for these: the base is an expression, or the exponent is no
/// integer.
pub fn takes_power(base: &Value, exponent: &Value) -> bool {
    let is_integer = exponent
        .as_number()
        .is_some_and(|number| number.is_integer());
    applies(base, exponent) || (!is_integer && ClosedForm::of(base).is_some())
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    match (
        base,
        exponent.as_number().and_then(|number| number.to_i64()),
    ) {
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
            Ok(form(base)?
                .combine(
                    &ClosedForm::of(exponent).ok_or_else(misfit)?,
                    Expression::power,
                )?
                .into())
        }
    }
}

pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    if [left, right]
        .iter()
        .any(|side| matches!(side, Value::Element(element) if element.has_derivations()))
    {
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
