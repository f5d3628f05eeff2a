//! Formulas in a saved file. They are data: numbers, the ring's variables, arithmetic and a few
//! mathematical functions. No name of the session counts.

use super::Functions;
use crate::value::{ClosedForm, Element, Error, Result, Ring, Value, arithmetic, text};
use dmod_kernel::holonomic::expression;
use dmod_lang::Source;
use dmod_lang::syntax::{
    Expression, ExpressionKind as Kind, Multiplication, Statement, StatementKind,
};

/// All that an expression can print.
const FUNCTIONS: &[&str] = &[
    "airy_ai",
    "airy_ai_prime",
    "bessel_j",
    "cos",
    "dirac_delta",
    "erf",
    "exp",
    "heaviside",
    "hypergeometric",
    "log",
    "root_of",
    "sin",
    "sqrt",
];

/// With `functions`, the formula may be an expression.
pub fn read(text: &str, ring: &Ring, functions: Option<Functions>) -> Result<Value> {
    let block = dmod_lang::parse(&Source::new("<saved>", text)).ok();
    match block.as_deref() {
        Some(
            [
                Statement {
                    kind: StatementKind::Expression(expression),
                    ..
                },
            ],
        ) => evaluate(expression, ring, functions),
        _ => Err(Error::new(format!(
            "{} is no formula",
            text::brief(&text.into())
        ))),
    }
}

fn evaluate(expression: &Expression, ring: &Ring, functions: Option<Functions>) -> Result<Value> {
    let value = |part: &Expression| evaluate(part, ring, functions);
    match &expression.kind {
        Kind::Number(number) => Ok(Value::Number((**number).clone().into())),
        Kind::Name(name) if ring.place(name).is_some() => Ok(Element::variable(ring, name).into()),
        Kind::Name(name) if **name == *"pi" && functions.is_some() => {
            Ok(ClosedForm::new(ring, expression::Expression::pi()).into())
        }
        Kind::List(items) if functions.is_some() => items.iter().map(value).collect(),
        Kind::Call(callee, arguments) => {
            let name = if let Kind::Name(name) = &callee.kind {
                &**name
            } else {
                ""
            };
            let is_allowed = FUNCTIONS.contains(&name)
                && arguments.iter().all(|argument| argument.option.is_none());
            let apply = functions
                .filter(|_| is_allowed)
                .ok_or_else(more_than_arithmetic)?;
            let values = arguments
                .iter()
                .map(|argument| value(&argument.value))
                .collect::<Result<_>>()?;
            apply(name, values)
        }
        Kind::Name(name) => Err(Error::new(format!(
            "{name} is no variable of {}",
            text::ring(ring)
        ))),
        Kind::Negate(operand) => arithmetic::negate(&value(operand)?),
        Kind::Power(base, exponent) => arithmetic::power(&value(base)?, &value(exponent)?),
        Kind::Sum(terms) => {
            let signed = |(is_subtracted, term): &(bool, Expression)| {
                if *is_subtracted {
                    arithmetic::negate(&value(term)?)
                } else {
                    value(term)
                }
            };
            arithmetic::sum(&terms.iter().map(signed).collect::<Result<Vec<_>>>()?)
        }
        Kind::Product(first, rest) => {
            rest.iter()
                .try_fold(value(first)?, |product, (sign, factor)| match sign {
                    Multiplication::Times => arithmetic::multiply(&product, &value(factor)?),
                    Multiplication::Divide => arithmetic::divide(&product, &value(factor)?),
                    Multiplication::Remainder => Err(more_than_arithmetic()),
                })
        }
        _ => Err(more_than_arithmetic()),
    }
}

fn more_than_arithmetic() -> Error {
    Error::new("a formula holds more than arithmetic, and a saved file is never run as code")
}
