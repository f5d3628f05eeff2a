//! The arithmetic operators, on every type that has them.

use dmod_kernel::arith::Rational;
use dmod_kernel::control::{checkpoint, exceed_limit};
use dmod_kernel::weyl::Operator;

use super::algebra::matrix;
use super::analysis::{analytic, ball};
use super::{Error, Matrix, Presentation, Result, Ring, Value, limits, text, try_map};

fn mismatch(verb: &str, left: &Value, right: &Value) -> Error {
    let (first, second) = (left.kind(), right.kind());
    let error = Error::new(format!("cannot {verb} {first} and {second}"));
    match (left, right) {
        (Value::List(_), _) | (_, Value::List(_)) => error.with_help(
            "concat(xs, ys) joins lists, and [2*a for a in xs] computes with their items",
        ),
        (Value::String(_), _) | (_, Value::String(_)) => {
            error.with_help("\"text {value}\" puts a value into a string")
        }
        (Value::Function(_), _) | (_, Value::Function(_)) => {
            error.with_help("call the function, or declare a variable of its name with ring")
        }
        (Value::Ideal(_), _) | (_, Value::Ideal(_)) => {
            error.with_help("ideal(P) makes an ideal, and gens(I) lists generators")
        }
        (Value::Map(_), Value::Map(_)) => error.with_help("compose(φ, ψ) applies φ, and then ψ"),
        _ => error,
    }
}

fn checked(number: Rational) -> Value {
    limits::check_bits(number.bits());
    Value::Number(number)
}

pub fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Number(number) => Ok((-number).into()),
        Value::Element(element) => Ok(element.negate().into()),
        Value::Matrix(matrix) => Ok(matrix.map(negate)?.into()),
        Value::Map(morphism) => Ok(morphism.negate().into()),
        Value::Expression(_) | Value::Holonomic(_) => analytic::negate(value),
        Value::Ball(enclosure) => Ok(Value::ball(-&enclosure.ball, enclosure.is_proven)),
        _ => Err(Error::new(format!("{} has no negative", value.kind()))),
    }
}

pub fn add(left: &Value, right: &Value) -> Result<Value> {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Ok(checked(a + b)),
        _ if ball::applies(left, right) => ball::combine(left, right, |a, b| Ok(a + b)),
        _ if analytic::applies(left, right) => analytic::add(left, right),
        (Value::String(a), Value::String(b)) => {
            limits::check_string_length(a.len() + b.len());
            Ok(format!("{a}{b}").into())
        }
        (Value::Ideal(a), Value::Ideal(b)) => Ok(a.plus(b)?.into_ideal()),
        (Value::Matrix(a), Value::Matrix(b)) => Ok(a.add(b)?.into()),
        (Value::Matrix(a), Value::List(b)) | (Value::List(b), Value::Matrix(a)) => {
            Ok(a.add(&Matrix::from_lists(b)?)?.into())
        }
        (Value::Map(a), Value::Map(b)) => Ok(a.add(b)?.into()),
        _ => match (left.as_element(), right.as_element()) {
            (Some(a), Some(b)) => Ok(a.add(&b)?.into()),
            _ => Err(mismatch("add", left, right)),
        },
    }
}

/// The sum of any number of values, in time close to their total size.
pub fn sum(values: &[Value]) -> Result<Value> {
    checkpoint();
    match values {
        [] => Ok(Rational::ZERO.into()),
        [only] => Ok(only.clone()),
        _ => {
            let (left, right) = values.split_at(values.len() / 2);
            add(&sum(left)?, &sum(right)?)
        }
    }
}

pub fn multiply(left: &Value, right: &Value) -> Result<Value> {
    let misfit = || mismatch("multiply", left, right);
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Ok(checked(a * b)),
        _ if ball::applies(left, right) => ball::combine(left, right, |a, b| Ok(a * b)),
        _ if analytic::applies(left, right) => analytic::multiply(left, right),
        (Value::Ideal(a), Value::Ideal(b)) => product_of_ideals(a, b),
        (Value::Matrix(_), _) | (_, Value::Matrix(_)) => {
            matrix::product(left, right)?.ok_or_else(misfit)
        }
        (Value::Map(morphism), factor) | (factor, Value::Map(morphism)) => {
            let factor = factor.as_element().ok_or_else(misfit)?;
            Ok(morphism.scale(&factor)?.into())
        }
        _ => match (left.as_element(), right.as_element()) {
            (Some(a), Some(b)) => Ok(a.multiply(&b)?.into()),
            _ => Err(misfit()),
        },
    }
}

fn product_of_ideals(a: &Presentation, b: &Presentation) -> Result<Value> {
    let (a, b) = a.meet(b)?;
    if !a.ring.is_commutative() {
        let help = "ideal([P*Q for P in gens(I) for Q in gens(J)]) multiplies their generators";
        return Err(Error::new("ideals are multiplied only in a commutative ring").with_help(help));
    }

    let mut products = Vec::new();
    for p in &a.rows.generators {
        for q in &b.rows.generators {
            products.push(a.ring.algebra().multiply(p, q));
        }
    }
    Ok(a.with_rows(products).into_ideal())
}

fn inverse(number: &Rational) -> Result<Rational> {
    if number.is_zero() {
        Err(Error::new("division by zero").with_label("this is zero"))
    } else {
        Ok(number.inverse())
    }
}

pub fn divide(left: &Value, right: &Value) -> Result<Value> {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Ok(checked(a * &inverse(b)?)),
        _ if ball::applies(left, right) => ball::divide(left, right),
        _ if analytic::applies(left, right) => analytic::divide(left, right),
        (Value::Matrix(_) | Value::Map(_), _) if right.is_scalar() => {
            multiply(left, &divide(&1_usize.into(), right)?)
        }
        (Value::Ring(_) | Value::Module(_), Value::Matrix(matrix)) => {
            divide(left, &matrix.to_lists())
        }
        (Value::Ring(ring), Value::Ideal(_) | Value::List(_)) => {
            quotient(&Presentation::new(ring, 1, []), right)
        }
        (Value::Module(module), Value::Ideal(_) | Value::List(_)) => quotient(module, right),
        _ => match (left.as_element(), right.as_element()) {
            (Some(a), Some(b)) => Ok(a.multiply(&b.inverse()?)?.into()),
            _ => Err(mismatch("divide", left, right)),
        },
    }
}

/// A module with more relations: those of an ideal, or a list of rows.
fn quotient(module: &Presentation, relations: &Value) -> Result<Value> {
    let rank = module.rows.rank;
    let ring = module.ring.meet(&Value::common_ring([relations])?)?;
    let misfit = || {
        let count = text::count(rank, "element");
        Error::new(format!("each relation of this module is a list of {count}"))
            .with_help("rows are relations, as in D^2 / [[dx, x], [0, dy]]")
    };

    let row = |row: &Value| {
        let entries = match row {
            Value::List(entries) => entries,
            _ => std::slice::from_ref(row),
        };
        let entries = try_map(entries, |entry| match entry.as_element() {
            Some(element) if entries.len() == rank => element.in_ring(&ring),
            _ => Err(misfit()),
        })?;
        Ok(Operator::from_entries(&entries))
    };

    let more = match relations {
        Value::Ideal(ideal) if rank == 1 => ideal.in_ring(&ring)?,
        Value::List(rows) => Presentation::new(&ring, rank, try_map(rows.iter(), row)?),
        _ => return Err(misfit()),
    };
    Ok(module.plus(&more)?.into_module())
}

/// Has the sign of the divisor.
pub fn remainder(left: &Value, right: &Value) -> Result<Value> {
    let (Some(a), Some(b)) = (left.as_number(), right.as_number()) else {
        let (left, right) = (left.kind(), right.kind());
        let message = format!("% needs two numbers, and these are {left} and {right}");
        return Err(Error::new(message).with_help("reduce(P, I) is the remainder modulo an ideal"));
    };
    let quotient = (&a * &inverse(&b)?).floor();
    Ok(checked(&a - &(&quotient * &b)))
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    if ball::applies(base, exponent) {
        return ball::power(base, exponent);
    }
    if analytic::takes_power(base, exponent) {
        return analytic::power(base, exponent);
    }
    let Some(exponent) = exponent.as_number().filter(Rational::is_integer) else {
        let message = format!("the exponent of {} must be an integer", base.kind());
        let label = format!("the exponent is {}", text::describe(exponent));
        return Err(Error::new(message).with_label(label));
    };

    let size = exponent.abs().to_i64().map_or(u64::MAX, i64::unsigned_abs);
    let zero_base = |error: Error| error.with_label("a negative power divides by its base");
    match base {
        Value::Number(number) if exponent.is_negative() => {
            let inverse = inverse(number).map_err(zero_base)?;
            Ok(number_power(&inverse, &exponent, size))
        }
        Value::Number(number) => Ok(number_power(number, &exponent, size)),
        Value::Element(element) if exponent.is_negative() => {
            Ok(element.inverse().map_err(zero_base)?.power(size).into())
        }
        Value::Element(element) => Ok(element.power(size).into()),
        Value::Matrix(_) if size == u64::MAX => {
            exceed_limit("the exponent of a matrix passes the limit of 2^63")
        }
        Value::Matrix(matrix) if exponent.is_negative() => {
            Ok(matrix.inverse()?.power(size)?.into())
        }
        Value::Matrix(matrix) => Ok(matrix.power(size)?.into()),
        Value::Ring(ring) if !exponent.is_negative() => Ok(free_module(ring, size)),
        Value::Ring(_) => Err(Error::new("the rank of a free module cannot be negative")),
        _ => Err(Error::new(format!("{} has no powers", base.kind()))),
    }
}

/// base^|exponent|, where `size` is |exponent| or as near as a word gets.
fn number_power(base: &Rational, exponent: &Rational, size: u64) -> Value {
    if base.bits() == 1 && size > 0 {
        let is_even = (exponent / &Rational::from(2)).is_integer();
        return if is_even { base.abs() } else { base.clone() }.into();
    }
    limits::check_bits((base.bits() - 1).saturating_mul(size));
    checked(base.pow(size as u32))
}

fn free_module(ring: &Ring, rank: u64) -> Value {
    if rank > limits::MAX_MODULE_RANK as u64 {
        exceed_limit(format!(
            "a free module passes the limit of {} generators",
            limits::MAX_MODULE_RANK
        ));
    }
    Presentation::new(ring, rank as usize, []).into_module()
}

pub fn range(first: &Value, last: &Value) -> Result<Value> {
    let integer = |end: &Value| match end.as_number() {
        Some(number) if number.is_integer() => Ok(number),
        _ => Err(Error::new("a range runs between integers")
            .with_label(format!("one end is {}", text::describe(end)))),
    };
    let (first, last) = (integer(first)?, integer(last)?);

    let length = match (&last - &first).to_i64() {
        _ if last < first => 0,
        Some(gap) => gap.saturating_add(1),
        None => i64::MAX,
    };
    limits::check_list_length(usize::try_from(length).unwrap_or(usize::MAX));
    Ok((0..length).map(|offset| &first + &offset.into()).collect())
}
