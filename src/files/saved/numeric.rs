//! Balls and pictures in a saved file.

use std::rc::Rc;

use super::values::{each, exactly, expected, part, string};
use crate::value::ball::Enclosure;
use crate::value::{Axis, Dot, Error, Picture, Result, Spot, Value, limits};
use dmod_kernel::numeric::algebraic::{complex_roots, real_roots, sparse};
use dmod_kernel::numeric::{Ball, Magnitude, Point, Real};
use num_bigint::BigInt;
use serde_json::Value as Json;

/// Room for the guard digits of a ball that has as many digits as a number may.
const MOST_DIGITS: usize = 4 * limits::MAX_DIGITS;
const MOST_BITS: u64 = 4 * MOST_DIGITS as u64;
/// The bound of the arithmetic on binary exponents.
const LARGEST_EXPONENT: u64 = 1 << 40;

fn boolean(json: &Json, name: &str) -> Result<bool> {
    match part(json, name)? {
        Json::Bool(truth) => Ok(*truth),
        other => Err(expected("true or false", other)),
    }
}

fn integer(json: &Json) -> Result<BigInt> {
    let text = string(json)?;
    if text.len() <= MOST_DIGITS
        && let Ok(integer) = text.parse()
    {
        return Ok(integer);
    }
    Err(expected("an integer", json))
}

fn dyadic(json: &Json) -> Result<(BigInt, i64)> {
    let mantissa = integer(&json[0])?;
    match json[1].as_i64() {
        Some(exponent) if exponent.unsigned_abs() < LARGEST_EXPONENT => Ok((mantissa, exponent)),
        _ => Err(expected("an exponent", &json[1])),
    }
}

fn real(json: &Json, bits: u64) -> Result<Real> {
    let (mantissa, exponent) = dyadic(part(json, "midpoint")?)?;
    let (radius, scale) = dyadic(part(json, "radius")?)?;
    let radius = match u64::try_from(radius) {
        Ok(radius) if radius < 1 << f64::MANTISSA_DIGITS => Magnitude::new(radius as f64, scale),
        _ => return Err(Error::new("a radius is negative, or has more than 53 bits")),
    };

    let midpoint = Real::dyadic(mantissa, exponent).with_precision(bits);
    Ok(midpoint.widened(radius))
}

pub fn ball(json: &Json) -> Result<Value> {
    let bits = part(json, "bits")?;
    let bits = match bits.as_u64() {
        Some(count @ ..=MOST_BITS) => count.max(64),
        _ => return Err(expected("a number of bits", bits)),
    };

    let ball = Ball {
        re: real(part(json, "re")?, bits)?,
        im: real(part(json, "im")?, bits)?,
    };

    let identity = match json.get("identity") {
        Some(given) => {
            u128::from_str_radix(string(given)?, 16).map_err(|_| expected("an identity", given))?
        }
        None => fastrand::u128(..),
    };
    let exact = match &json["root"] {
        Json::Null => None,
        given => Some(root(given)?),
    };
    if let Some(point) = &exact
        && !(&point.ball(64) - &ball).may_be_zero()
    {
        return Err(Error::new("a ball does not hold the root that it names"));
    }
    Ok(Value::Ball(Rc::new(Enclosure {
        ball,
        is_proven: boolean(json, "proven")?,
        exact,
        identity,
    })))
}

fn root(json: &Json) -> Result<Point> {
    let polynomial = sparse(each(part(json, "coefficients")?, integer)?);
    let number = part(json, "number")?;
    let index = number.as_u64().and_then(|number| number.checked_sub(1));
    let place = index.and_then(|index| usize::try_from(index).ok());

    let among = |roots: Vec<Point>| roots.into_iter().nth(place?);
    among(real_roots(&polynomial))
        .or_else(|| among(complex_roots(&polynomial)))
        .ok_or_else(|| expected("the number of a root", number))
}

fn spot(json: &Json) -> Result<Spot> {
    let coordinate = |json: &Json| json.as_f64().ok_or_else(|| expected("a coordinate", json));
    let pair = exactly(2, json, coordinate)?;
    Ok([pair[0], pair[1]])
}

pub fn picture(json: &Json) -> Result<Value> {
    let text = |json: &Json, name| match part(json, name)? {
        Json::String(text) if !text.contains(char::is_control) => Ok(text.clone()),
        other => Err(expected("one line of text", other)),
    };
    let axes = exactly(2, part(json, "axes")?, |axis| {
        let range = part(axis, "range")?;
        let ends = match spot(range)? {
            [low, high] if low < high => [low, high],
            _ => return Err(expected("a range", range)),
        };
        Ok(Axis {
            is_discrete: boolean(axis, "discrete")?,
            ..Axis::new(text(axis, "name")?, ends)
        })
    })?;

    let chains = |name| each(part(json, name)?, |chain| each(chain, spot));
    let dot = |dot: &Json| {
        Ok(Dot {
            spot: spot(part(dot, "at")?)?,
            is_filled: boolean(dot, "filled")?,
            label: text(dot, "label")?,
        })
    };
    Ok(Value::Picture(Rc::new(Picture {
        title: text(json, "title")?,
        axes: [axes[0].clone(), axes[1].clone()],
        is_isometric: boolean(json, "isometric")?,
        areas: chains("areas")?,
        curves: chains("curves")?,
        dots: each(part(json, "dots")?, dot)?,
    })))
}
