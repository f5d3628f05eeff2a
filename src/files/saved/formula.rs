//! Formulas in a saved file. They are data: numbers, the ring's variables, arithmetic and a few
//! mathematical functions. No name of the session counts.

use super::Functions;
use crate::value::{ClosedForm, Element, Error, Result, Ring, Value, arithmetic, text, try_map};
use dmod_kernel::holonomic::expression;
use dmod_lang::Source;
use dmod_lang::syntax::{Expression, ExpressionKind as Kind, Multiplication, StatementKind};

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
    if let Some([only]) = block.as_deref()
        && let StatementKind::Expression(expression) = &only.kind
    {
        return evaluate(expression, ring, functions);
    }
    let start = text::brief(&text.into());
    Err(Error::new(format!("{start} is no formula")))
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
            let (Kind::Name(name), Some(apply)) = (&callee.kind, functions) else {
                return Err(more_than_arithmetic());
            };
            let has_options = arguments.iter().any(|argument| argument.option.is_some());
            if has_options || !FUNCTIONS.contains(&&**name) {
                return Err(more_than_arithmetic());
            }
            apply(name, try_map(arguments, |argument| value(&argument.value))?)
        }
        Kind::Name(name) => {
            let message = format!("{name} is no variable of {}", text::ring(ring));
            Err(Error::new(message))
        }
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
            arithmetic::sum(&try_map(terms, signed)?)
        }
        Kind::Product(first, rest) => {
            let mut product = value(first)?;
            for (sign, factor) in rest {
                product = match sign {
                    Multiplication::Times => arithmetic::multiply(&product, &value(factor)?)?,
                    Multiplication::Divide => arithmetic::divide(&product, &value(factor)?)?,
                    Multiplication::Remainder => return Err(more_than_arithmetic()),
                };
            }
            Ok(product)
        }
        _ => Err(more_than_arithmetic()),
    }
}

fn more_than_arithmetic() -> Error {
    Error::new("a formula holds more than arithmetic, and a saved file is never run as code")
}
