//! Balls in decimal notation, with only the digits that are certain.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Ball, Magnitude, Real};

/// value*10^exponent.
fn scaled(value: &Real, exponent: i64, precision: u64) -> Real {
    let ten = Ball::integer(10).with_precision(precision + 64);
    let power = ten.pow(exponent.unsigned_abs()).re;
    if exponent >= 0 {
        value * &power
    } else {
        value.divide(&power).expect("a power of ten is not zero")
    }
}

impl Magnitude {
    /// A digit d and an exponent e for which d*10^e is an upper bound. The magnitude must not be
    /// zero.
    pub fn decimal_above(self) -> (u32, i64) {
        let mut exponent = (self.log2() * LOG10_2).floor() as i64 - 1;
        loop {
            let digit = scaled(&self.into(), -exponent, 64).upper().to_f64().ceil();
            if digit < 10.0 {
                return (digit as u32, exponent);
            }
            exponent += 1;
        }
    }
}

/// digits*10^place, with an exponent only where it would otherwise begin or end with many zeros.
fn notation(digits: &BigInt, place: i64) -> String {
    let sign = if digits.is_negative() { "-" } else { "" };
    let text = digits.magnitude().to_string();
    let whole = text.len() as i64 + place;
    match text.split_at(1) {
        _ if place == 0 => format!("{sign}{text}"),
        _ if place < 0 && whole > 0 => {
            let (before, after) = text.split_at(whole as usize);
            format!("{sign}{before}.{after}")
        }
        _ if place < 0 && whole > -5 => format!("{sign}0.{}{text}", "0".repeat(-whole as usize)),
        (first, "") => format!("{sign}{first}e{}", whole - 1),
        (first, rest) => format!("{sign}{first}.{rest}e{}", whole - 1),
    }
}

impl Real {
    /// The digits that all numbers in the ball share, and a bound on the distance to those numbers.
    /// Near a short decimal, as in 0.999… and 1.000…, the digits are those to which they all
    /// round.
    pub fn certain_digits(&self) -> (String, Magnitude) {
        let size = self.upper().exponent();
        let longest = self.precision().max(64) as i64 + 8;
        match self.last_bit() {
            None => return ("0".into(), self.radius()),
            Some(last) if self.is_exact() && size.max(0) - last.min(0) <= longest => {
                let places = -last.min(0);
                let digits = self.in_units(-places) * BigInt::from(5).pow(places as u32);
                return (notation(&digits, -places), Magnitude::ZERO);
            }
            Some(_) => {}
        }

        let blur = self.radius().max(Magnitude::power_of_two(size - longest));
        let precision = (size - blur.exponent()).max(0) as u64 + 64;
        let finest = (blur.shifted(1).log2() * LOG10_2).ceil() as i64;
        let shared = |place: i64, offset: f64| {
            let value = scaled(&self.abs(), -place, precision);
            let center = &value.center() + &Real::float(offset);
            let radius = Real::from(value.radius().max(Magnitude::new(1.0, -80)));
            let low = (&center - &radius).in_units(0);
            let high = (&center + &radius).in_units(0);
            let distance = (&value - &Real::integer(low.clone())).upper();
            (low == high).then(|| (low, place, scaled(&distance.into(), place, 64).upper()))
        };

        let keeps_most = |(digits, place, _): &(BigInt, i64, _)| {
            digits.bits() + 12 >= 12 * (place - finest) as u64
        };
        let truncated = (finest..finest + 8)
            .find_map(|place| shared(place, 0.0))
            .filter(keeps_most);
        let rounded = || (finest..).find_map(|place| shared(place, 0.5));
        match truncated.or_else(rounded) {
            Some((digits, place, distance)) if !digits.is_zero() && self.sign().is_some() => {
                let signed = if self.is_negative() { -digits } else { digits };
                (notation(&signed, place), distance)
            }
            _ => ("0".into(), self.upper()),
        }
    }
}

impl Ball {
    /// The certain digits as `a`, `b*i` or `a + b*i`, and a bound on the distance to the numbers in
    /// the ball.
    pub fn certain_digits(&self) -> (String, Magnitude) {
        let (re, re_error) = self.re.certain_digits();
        let (im, im_error) = self.im.certain_digits();
        let text = match im.strip_prefix('-') {
            _ if self.is_real() => re,
            _ if self.re.is_zero() => format!("{im}*i"),
            Some(size) => format!("{re} - {size}*i"),
            None => format!("{re} + {im}*i"),
        };
        (text, re_error.hypot(im_error))
    }
}

impl fmt::Display for Ball {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (digits, error) = self.certain_digits();
        if error.is_zero() {
            return out.write_str(&digits);
        }
        let (digit, exponent) = error.decimal_above();
        write!(out, "{digits} ± {digit}e{exponent}")
    }
}
