//! Formulas in a saved file. They are data: numbers, the ring's variables and arithmetic, and no name of the session.

use dmod_lang::Source;
use dmod_lang::syntax::{Expression, ExpressionKind as Kind, Multiplication, Statement, StatementKind};

use crate::interp::{Element, Error, Result, Ring, Value, arithmetic};
use crate::render;

pub fn read(text: &str, ring: &Ring) -> Result<Value> {
    let block = dmod_lang::parse(&Source::new("<saved>", text)).ok();
    match block.as_deref() {
        Some([Statement { kind: StatementKind::Expression(expression), .. }]) => evaluate(expression, ring),
        _ => Err(Error::new(format!("{} is no formula", render::brief(&text.into())))),
    }
}

fn evaluate(expression: &Expression, ring: &Ring) -> Result<Value> {
    let value = |part: &Expression| evaluate(part, ring);
    match &expression.kind {
        Kind::Number(number) => Ok(Value::Number((**number).clone().into())),
        Kind::Name(name) if ring.place(name).is_some() => Ok(Element::variable(ring, name).into()),
        Kind::Name(name) => Err(Error::new(format!("{name} is no variable of {}", render::ring(ring)))),
        Kind::Negate(operand) => arithmetic::negate(&value(operand)?),
        Kind::Power(base, exponent) => arithmetic::power(&value(base)?, &value(exponent)?),
        Kind::Sum(terms) => {
            let signed = |(is_subtracted, term): &(bool, Expression)| {
                if *is_subtracted { arithmetic::negate(&value(term)?) } else { value(term) }
            };
            arithmetic::sum(&terms.iter().map(signed).collect::<Result<Vec<_>>>()?)
        }
        Kind::Product(first, rest) => rest.iter().try_fold(value(first)?, |product, (sign, factor)| match sign {
            Multiplication::Times => arithmetic::multiply(&product, &value(factor)?),
            Multiplication::Divide => arithmetic::divide(&product, &value(factor)?),
            Multiplication::Remainder => Err(more_than_arithmetic()),
        }),
        _ => Err(more_than_arithmetic()),
    }
}

fn more_than_arithmetic() -> Error {
    Error::new("a formula holds more than arithmetic, and a saved file is never run as code")
}
