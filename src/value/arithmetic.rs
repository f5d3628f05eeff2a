//! The arithmetic operators, on every type that has them.

use dmod_kernel::arith::Rational;
use dmod_kernel::control::{checkpoint, exceed_limit};
use dmod_kernel::weyl::Operator;

use super::algebra::matrix;
use super::analysis::{analytic, ball};
use super::{Error, Matrix, Presentation, Result, Ring, Value, limits, text};

fn mismatch(verb: &str, left: &Value, right: &Value) -> Error {
    let error = Error::new(format!(
        "cannot {verb} {} and {}",
        left.kind(),
        right.kind()
    ));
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
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Ok(checked(a * b)),
        _ if ball::applies(left, right) => ball::combine(left, right, |a, b| Ok(a * b)),
        _ if analytic::applies(left, right) => analytic::multiply(left, right),
        (Value::Ideal(a), Value::Ideal(b)) => {
            let (a, b) = a.meet(b)?;
            if !a.ring.is_commutative() {
                return Err(Error::new("ideals are multiplied only in a commutative ring")
                    .with_help("ideal([P*Q for P in gens(I) for Q in gens(J)]) multiplies their generators"));
            }
            let pairs = a
                .rows
                .generators
                .iter()
                .flat_map(|p| b.rows.generators.iter().map(move |q| (p, q)));
            Ok(
                a.with_rows(pairs.map(|(p, q)| a.ring.algebra().multiply(p, q)))
                    .into_ideal(),
            )
        }
        (Value::Matrix(_), _) | (_, Value::Matrix(_)) => {
            matrix::product(left, right).unwrap_or_else(|| Err(mismatch("multiply", left, right)))
        }
        (Value::Map(morphism), factor) | (factor, Value::Map(morphism)) => Ok(morphism
            .scale(
                &*factor
                    .as_element()
                    .ok_or_else(|| mismatch("multiply", left, right))?,
            )?
            .into()),
        _ => match (left.as_element(), right.as_element()) {
            (Some(a), Some(b)) => Ok(a.multiply(&b)?.into()),
            _ => Err(mismatch("multiply", left, right)),
        },
    }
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
        Error::new(format!(
            "each relation of this module is a list of {}",
            text::count(rank, "element")
        ))
        .with_help("rows are relations, as in D^2 / [[dx, x], [0, dy]]")
    };
    let row = |row: &Value| {
        let entries = if let Value::List(entries) = row {
            entries
        } else {
            std::slice::from_ref(row)
        };
        let entry = |entry: &Value| {
            entry
                .as_element()
                .filter(|_| entries.len() == rank)
                .ok_or_else(misfit)?
                .in_ring(&ring)
        };
        Ok(Operator::from_entries(
            &entries.iter().map(entry).collect::<Result<Vec<_>>>()?,
        ))
    };
    let more = match relations {
        Value::Ideal(ideal) if rank == 1 => ideal.in_ring(&ring)?,
        Value::List(rows) => Presentation::new(
            &ring,
            rank,
            rows.iter().map(row).collect::<Result<Vec<_>>>()?,
        ),
        _ => return Err(misfit()),
    };
    Ok(module.plus(&more)?.into_module())
}

/// Has the sign of the divisor.
pub fn remainder(left: &Value, right: &Value) -> Result<Value> {
    match (left.as_number(), right.as_number()) {
        (Some(a), Some(b)) => Ok(checked(&a - &(&(&a * &inverse(&b)?).floor() * &b))),
        _ => Err(Error::new(format!(
            "% needs two numbers, and these are {} and {}",
            left.kind(),
            right.kind()
        ))
        .with_help("reduce(P, I) is the remainder modulo an ideal")),
    }
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    if ball::applies(base, exponent) {
        return ball::power(base, exponent);
    }
    if analytic::takes_power(base, exponent) {
        return analytic::power(base, exponent);
    }
    let Some(exponent) = exponent.as_number().filter(Rational::is_integer) else {
        return Err(Error::new(format!(
            "the exponent of {} must be an integer",
            base.kind()
        ))
        .with_label(format!("the exponent is {}", text::describe(exponent))));
    };
    let size = exponent.abs().to_i64().map_or(u64::MAX, i64::unsigned_abs);
    let zero_base = |error: Error| error.with_label("a negative power divides by its base");
    match base {
        Value::Number(number) if exponent.is_negative() => Ok(number_power(
            &inverse(number).map_err(zero_base)?,
            &exponent,
            size,
        )),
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
    let integer = |end: &Value| {
        let error = || {
            Error::new("a range runs between integers")
                .with_label(format!("one end is {}", text::describe(end)))
        };
        end.as_number()
            .filter(Rational::is_integer)
            .ok_or_else(error)
    };
    let (first, last) = (integer(first)?, integer(last)?);
    let length = if last < first {
        0
    } else {
        (&last - &first)
            .to_i64()
            .map_or(i64::MAX, |gap| gap.saturating_add(1))
    };
    limits::check_list_length(usize::try_from(length).unwrap_or(usize::MAX));
    Ok((0..length).map(|offset| &first + &offset.into()).collect())
}
