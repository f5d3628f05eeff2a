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
    let truth = part(json, name)?;
    truth
        .as_bool()
        .ok_or_else(|| expected("true or false", truth))
}

fn integer(json: &Json) -> Result<BigInt> {
    let text = Some(string(json)?).filter(|text| text.len() <= MOST_DIGITS);
    text.and_then(|text| text.parse().ok())
        .ok_or_else(|| expected("an integer", json))
}

fn dyadic(json: &Json) -> Result<(BigInt, i64)> {
    let exponent = json[1]
        .as_i64()
        .filter(|exponent| exponent.unsigned_abs() < LARGEST_EXPONENT);
    Ok((
        integer(&json[0])?,
        exponent.ok_or_else(|| expected("an exponent", &json[1]))?,
    ))
}

fn real(json: &Json, bits: u64) -> Result<Real> {
    let ((mantissa, exponent), (radius, scale)) = (
        dyadic(part(json, "midpoint")?)?,
        dyadic(part(json, "radius")?)?,
    );
    let radius = u64::try_from(radius)
        .ok()
        .filter(|radius| *radius < 1 << f64::MANTISSA_DIGITS);
    let radius =
        radius.ok_or_else(|| Error::new("a radius is negative, or has more than 53 bits"))?;
    Ok(Real::dyadic(mantissa, exponent)
        .with_precision(bits)
        .widened(Magnitude::new(radius as f64, scale)))
}

pub fn ball(json: &Json) -> Result<Value> {
    let bits = part(json, "bits")?;
    let bits = bits
        .as_u64()
        .filter(|bits| *bits <= MOST_BITS)
        .ok_or_else(|| expected("a number of bits", bits))?
        .max(64);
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
    let exact = Some(&json["root"])
        .filter(|root| !root.is_null())
        .map(root)
        .transpose()?;
    if exact
        .as_ref()
        .is_some_and(|point| !(&point.ball(64) - &ball).may_be_zero())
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
    let (polynomial, number) = (
        sparse(each(part(json, "coefficients")?, integer)?),
        part(json, "number")?,
    );
    let place = number
        .as_u64()
        .and_then(|number| usize::try_from(number.checked_sub(1)?).ok());
    let among = |roots: Vec<Point>| roots.into_iter().nth(place?);
    among(real_roots(&polynomial))
        .or_else(|| among(complex_roots(&polynomial)))
        .ok_or_else(|| expected("the number of a root", number))
}

fn spot(json: &Json) -> Result<Spot> {
    let pair = exactly(2, json, |number| {
        number
            .as_f64()
            .ok_or_else(|| expected("a coordinate", number))
    })?;
    Ok([pair[0], pair[1]])
}

pub fn picture(json: &Json) -> Result<Value> {
    let text = |json: &Json, name| {
        let text = part(json, name)?;
        text.as_str()
            .filter(|text| !text.contains(char::is_control))
            .map(str::to_owned)
            .ok_or_else(|| expected("one line of text", text))
    };
    let axes = exactly(2, part(json, "axes")?, |axis| {
        let range = part(axis, "range")?;
        let ends = Some(spot(range)?)
            .filter(|[low, high]| low < high)
            .ok_or_else(|| expected("a range", range))?;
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
