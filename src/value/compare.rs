//! Equality, order and membership.

use std::cmp::Ordering;
use std::rc::Rc;

use dmod_kernel::control::checkpoint;
use dmod_lang::syntax::Comparison;

use super::analysis::{analytic, ball};
use super::{Error, Function, Result, Value};

pub fn holds(comparison: Comparison, left: &Value, right: &Value) -> Result<bool> {
    if let Some(verdict) = ball::inequality(comparison, left, right) {
        return verdict;
    }
    Ok(match comparison {
        Comparison::Equal | Comparison::NotEqual => {
            refuse_confusion(left, right)?;
            refuse_confusion(right, left)?;
            equal(left, right)? == (comparison == Comparison::Equal)
        }
        Comparison::Less => order(left, right)?.is_lt(),
        Comparison::LessOrEqual => order(left, right)?.is_le(),
        Comparison::Greater => order(left, right)?.is_gt(),
        Comparison::GreaterOrEqual => order(left, right)?.is_ge(),
        Comparison::In => contains(right, left)?,
        Comparison::NotIn => !contains(right, left)?,
    })
}

/// On paper `I = 0` and `I = D` mean something, so `false` would mislead.
fn refuse_confusion(left: &Value, right: &Value) -> Result<()> {
    let help = match (left, right) {
        (Value::Ideal(_), Value::Number(_) | Value::Element(_) | Value::Ring(_)) => {
            "compare with an ideal, such as ideal(0) or ideal(1)"
        }
        (Value::Module(_), Value::Ideal(_) | Value::Ring(_)) => {
            "compare with a module, such as D / I or D^1"
        }
        (Value::Module(_), Value::Number(_) | Value::Element(_)) => {
            "is_zero(M) tells whether a module is zero"
        }
        (Value::Matrix(_) | Value::Map(_), Value::Number(_) | Value::Element(_)) => {
            "is_zero(A) tells whether it is zero, and identity(…) makes the identity"
        }
        _ => return Ok(()),
    };
    let message = format!("cannot compare {} with {}", left.kind(), right.kind());
    Err(Error::new(message).with_help(help))
}

/// Mathematical equality. Values of different types differ, but a number equals its constant in any
/// ring.
pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    checkpoint();
    Ok(match (left, right) {
        (Value::None, Value::None) | (Value::Infinity, Value::Infinity) => true,
        (Value::Boolean(a), Value::Boolean(b)) => a == b,
        _ if ball::applies(left, right) => ball::equal(left, right)?,
        (Value::Picture(a), Value::Picture(b)) => a == b,
        _ if analytic::applies(left, right) => analytic::equal(left, right)?,
        (Value::Number(a), other) | (other, Value::Number(a)) => {
            other.as_number().as_ref() == Some(a)
        }
        (Value::String(a), Value::String(b)) => a == b,
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && all_equal(a.iter().zip(b.iter().map(Some)))?
        }
        (Value::Record(a), Value::Record(b)) => {
            a.fields().len() == b.fields().len()
                && all_equal(a.fields().iter().map(|(name, value)| (value, b.get(name))))?
        }
        (Value::Function(Function::Builtin(a)), Value::Function(Function::Builtin(b))) => {
            a.place == b.place
        }
        (Value::Function(Function::Closure(a)), Value::Function(Function::Closure(b))) => {
            Rc::ptr_eq(a, b)
        }
        (Value::Ring(a), Value::Ring(b)) => a.same_as(b),
        (Value::Element(a), Value::Element(b)) => {
            let ring = a.ring().meet(b.ring())?;
            a.in_ring(&ring)? == b.in_ring(&ring)?
        }
        (Value::Ideal(a), Value::Ideal(b)) | (Value::Module(a), Value::Module(b)) => {
            a.same_as(b)?
        }
        (Value::Matrix(a), Value::Matrix(b)) => {
            a.column_count == b.column_count && equal(&a.to_lists(), &b.to_lists())?
        }
        (Value::Matrix(a), rows @ Value::List(_)) | (rows @ Value::List(_), Value::Matrix(a)) => {
            equal(&a.to_lists(), rows)?
        }
        (Value::Map(a), Value::Map(b)) => a.same_as(b)?,
        (Value::Complex(a), Value::Complex(b)) => a.same_as(b)?,
        _ => false,
    })
}

fn all_equal<'a>(pairs: impl Iterator<Item = (&'a Value, Option<&'a Value>)>) -> Result<bool> {
    for (left, right) in pairs {
        if !right.map_or(Ok(false), |right| equal(left, right))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Numbers and `infinity` by size; strings and lists as in a dictionary.
pub fn order(left: &Value, right: &Value) -> Result<Ordering> {
    checkpoint();
    match (left, right, left.as_number(), right.as_number()) {
        (_, _, Some(a), Some(b)) => Ok(a.cmp(&b)),
        (Value::Infinity, Value::Infinity, ..) => Ok(Ordering::Equal),
        (Value::Infinity, _, _, Some(_)) => Ok(Ordering::Greater),
        (_, Value::Infinity, Some(_), _) => Ok(Ordering::Less),
        (Value::Infinity, other, ..) if other.is_numeric() => {
            ball::order(other, other).map(|_| Ordering::Greater)
        }
        (other, Value::Infinity, ..) if other.is_numeric() => {
            order(right, left).map(Ordering::reverse)
        }
        _ if left.is_numeric() && right.is_numeric() => ball::order(left, right),
        (Value::String(a), Value::String(b), ..) => Ok(a.cmp(b)),
        (Value::List(a), Value::List(b), ..) => {
            for (a, b) in a.iter().zip(b.iter()) {
                let verdict = order(a, b)?;
                if verdict.is_ne() {
                    return Ok(verdict);
                }
            }
            Ok(a.len().cmp(&b.len()))
        }
        _ => {
            let (left, right) = (left.kind(), right.kind());
            let message = format!("there is no order between {left} and {right}");
            Err(Error::new(message).with_help("numbers, strings and lists of them are ordered"))
        }
    }
}

pub fn is_among(item: &Value, items: &[Value]) -> Result<bool> {
    for other in items {
        if equal(item, other)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn contains(container: &Value, item: &Value) -> Result<bool> {
    match (container, item, item.as_element()) {
        (Value::List(items), ..) => is_among(item, items),
        (Value::String(text), Value::String(piece), _) => Ok(text.contains(&**piece)),
        (Value::Record(record), Value::String(name), _) => Ok(record.get(name).is_some()),
        (Value::Ball(enclosure), ..) if item.is_numeric() => ball::contains(&enclosure.ball, item),
        (Value::Ideal(ideal), _, Some(element)) => ideal.contains(&element),
        _ => {
            let message = format!("cannot look for {} in {}", item.kind(), container.kind());
            let help =
                "`in` finds an item in a list, a piece in a string, or an element in an ideal";
            Err(Error::new(message).with_help(help))
        }
    }
}
