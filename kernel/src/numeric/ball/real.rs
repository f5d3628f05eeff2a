//! Real balls: a binary floating-point midpoint and a radius.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, One, Signed, Zero};

use super::Magnitude;
use super::magnitude::checked_exponent;
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};

/// The numbers within `radius` of mantissa*2^exponent. The default is exactly zero.
#[derive(Clone, Debug, Default)]
pub struct Real {
    mantissa: BigInt,
    exponent: i64,
    radius: Magnitude,
    /// A result keeps as many bits as its more precise operand. With 0 on both sides, sums and
    /// products are exact.
    precision: u64,
}

/// The floor of the root, by one step of Newton from the root of the upper half. num-bigint takes
/// all its steps at full length, and cannot be interrupted.
pub(super) fn integer_sqrt(square: &BigInt) -> BigInt {
    let quarter = square.bits() / 4;
    if quarter < 500 {
        return square.sqrt();
    }

    let above = (integer_sqrt(&(square >> (2 * quarter))) + 1) << quarter;
    checkpoint();
    let mut root: BigInt = (square / &above + above) >> 1;
    checkpoint();
    while &root * &root > *square {
        root -= 1;
    }
    root
}

/// The floor of integer*2^shift.
fn shift_integer(integer: &BigInt, shift: i64) -> BigInt {
    if shift > 1 << 28 && !integer.is_zero() {
        exceed_limit("the exact value of a ball passes the limit of 2^28 bits");
    }
    if shift >= 0 {
        integer << shift as u64
    } else {
        integer >> shift.unsigned_abs()
    }
}

impl Real {
    /// Exactly mantissa*2^exponent.
    pub fn dyadic(mantissa: impl Into<BigInt>, exponent: i64) -> Self {
        Real {
            mantissa: mantissa.into(),
            exponent,
            radius: Magnitude::ZERO,
            precision: 0,
        }
    }

    pub fn integer(integer: impl Into<BigInt>) -> Self {
        Self::dyadic(integer, 0)
    }

    pub fn rational(number: &Rational, precision: u64) -> Self {
        let numerator = Self::integer(number.numerator());
        let denominator = Self::integer(number.denominator());
        if number.is_integer() {
            return numerator.with_precision(precision);
        }
        numerator.quotient(&denominator, denominator.lower(), precision)
    }

    /// Exactly a finite number.
    pub fn float(value: f64) -> Self {
        let (mantissa, exponent, sign) = value.integer_decode();
        Self::dyadic(mantissa as i64 * i64::from(sign), exponent.into())
    }

    pub fn with_precision(self, precision: u64) -> Self {
        Real { precision, ..self }.rounded()
    }

    pub fn widened(self, error: Magnitude) -> Self {
        Real {
            radius: self.radius + error,
            ..self
        }
    }

    fn rounded(mut self) -> Self {
        let Some(zeros) = self.mantissa.trailing_zeros() else {
            return Real {
                exponent: 0,
                ..self
            };
        };

        let too_long = if self.precision == 0 {
            0
        } else {
            self.mantissa.bits() as i64 - self.precision as i64
        };
        let excess = too_long.max(self.radius.exponent() - 32 - checked_exponent(self.exponent));
        if excess > 0 {
            self.mantissa >>= excess as u64;
            self.exponent += excess;
            if (zeros as i64) < excess {
                self.radius += Magnitude::power_of_two(self.exponent);
            }
        }
        self
    }

    pub fn precision(&self) -> u64 {
        self.precision
    }

    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    /// The midpoint as an exact ball, with which sums and products are exact.
    pub fn center(&self) -> Real {
        Self::dyadic(self.mantissa.clone(), self.exponent)
    }

    pub fn midpoint(&self) -> Rational {
        let Some(last) = self.last_bit() else {
            return Rational::ZERO;
        };
        let scale = last.min(0);
        Rational::from_lowest_terms(self.in_units(scale), shift_integer(&BigInt::one(), -scale))
    }

    /// The least and the greatest number in the ball.
    pub fn ends(&self) -> [Rational; 2] {
        let midpoint = self.midpoint();
        let radius = Real::from(self.radius).midpoint();
        [&midpoint - &radius, &midpoint + &radius]
    }

    /// The greatest e for which the midpoint is a multiple of 2^e.
    pub fn last_bit(&self) -> Option<i64> {
        Some(self.exponent + self.mantissa.trailing_zeros()? as i64)
    }

    /// The floor of midpoint/2^unit.
    pub fn in_units(&self, unit: i64) -> BigInt {
        shift_integer(&self.mantissa, self.exponent - unit)
    }

    /// The midpoint to a relative error of 2^-49, unless that underflows or overflows.
    pub fn to_f64(&self) -> f64 {
        let size = self.center_upper().to_f64();
        if self.mantissa.is_negative() {
            -size
        } else {
            size
        }
    }

    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// Whether it is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero() && self.is_exact()
    }

    fn center_upper(&self) -> Magnitude {
        Magnitude::above(&self.mantissa).shifted(self.exponent)
    }

    /// No number in the ball has a greater absolute value.
    pub fn upper(&self) -> Magnitude {
        self.center_upper() + self.radius
    }

    /// No number in the ball has a smaller absolute value.
    pub fn lower(&self) -> Magnitude {
        let center = Magnitude::below(&self.mantissa).shifted(self.exponent);
        center.minus(self.radius)
    }

    /// How all its numbers compare with zero, if they agree.
    pub fn sign(&self) -> Option<Ordering> {
        (self.is_exact() || !self.lower().is_zero()).then(|| self.mantissa.cmp(&BigInt::ZERO))
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// This times 2^shift.
    pub fn shifted(self, shift: i64) -> Self {
        Real {
            exponent: self.exponent + shift,
            radius: self.radius.shifted(shift),
            ..self
        }
    }

    /// The numbers from 0 to `upper`.
    pub fn up_to(upper: Magnitude, precision: u64) -> Self {
        // A short midpoint is never rounded, so the lower end stays at 0.
        let (mantissa, exponent) = upper.parts();
        let half = Magnitude::new((mantissa as f64 / f64::from(1 << 30)).ceil(), exponent + 29);
        Real {
            radius: half,
            precision,
            ..half.into()
        }
    }

    pub fn abs(&self) -> Self {
        match self.sign() {
            Some(_) => Real {
                mantissa: self.mantissa.abs(),
                ..*self
            },
            None => Self::up_to(self.upper(), self.precision),
        }
    }

    /// `None` if the divisor may be zero.
    pub fn divide(&self, divisor: &Real) -> Option<Real> {
        let least = divisor.lower();
        let precision = self.precision.max(divisor.precision).max(64);
        (!least.is_zero()).then(|| self.quotient(divisor, least, precision))
    }

    /// The divisor must not be zero.
    pub fn over(&self, divisor: impl Into<BigInt>) -> Real {
        let divisor = Self::integer(divisor);
        self.quotient(&divisor, divisor.lower(), self.precision.max(64))
    }

    fn quotient(&self, divisor: &Real, least: Magnitude, precision: u64) -> Real {
        let shift = (precision + 2 + divisor.mantissa.bits()).saturating_sub(self.mantissa.bits());
        let (mantissa, rest) = (&self.mantissa << shift).div_rem(&divisor.mantissa);
        let exponent = self.exponent - divisor.exponent - shift as i64;

        let radius = if rest.is_zero() {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(exponent)
        };
        let of_centers = Real {
            mantissa,
            exponent,
            radius,
            precision,
        };
        let spread = (self.radius + of_centers.upper() * divisor.radius) / least;
        of_centers.widened(spread).rounded()
    }

    /// The roots of the numbers in the ball that are not negative.
    pub fn sqrt(&self) -> Real {
        let precision = self.precision.max(64);
        if !self.is_positive() {
            return Self::up_to(self.upper().sqrt(), precision);
        }

        let mut shift = (2 * precision + 4).saturating_sub(self.mantissa.bits()) as i64;
        shift += (self.exponent - shift).rem_euclid(2);
        let square = shift_integer(&self.mantissa, shift);
        let mantissa = integer_sqrt(&square);
        let exponent = (self.exponent - shift) / 2;

        let radius = if &mantissa * &mantissa == square {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(exponent)
        };
        Real {
            mantissa,
            exponent,
            radius: radius + self.radius / self.lower().sqrt_below(),
            precision,
        }
        .rounded()
    }
}

impl From<Magnitude> for Real {
    fn from(magnitude: Magnitude) -> Real {
        let (mantissa, exponent) = magnitude.parts();
        Real::dyadic(mantissa, exponent)
    }
}

impl Add for &Real {
    type Output = Real;
    fn add(self, other: &Real) -> Real {
        let precision = self.precision.max(other.precision);
        let top = |x: &Real| {
            if x.mantissa.is_zero() {
                i64::MIN / 2
            } else {
                x.exponent + x.mantissa.bits() as i64
            }
        };
        let (large, small) = if top(self) < top(other) {
            (other, self)
        } else {
            (self, other)
        };

        let is_negligible = precision > 0 && top(small) < top(large) - precision as i64 - 8;
        if small.mantissa.is_zero() || is_negligible {
            let sum = large.clone().widened(small.upper());
            return sum.with_precision(precision);
        }

        let (coarse, fine) = if self.exponent < other.exponent {
            (other, self)
        } else {
            (self, other)
        };
        let mantissa = coarse.in_units(fine.exponent) + &fine.mantissa;
        Real {
            mantissa,
            exponent: fine.exponent,
            radius: self.radius + other.radius,
            precision,
        }
        .rounded()
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        Real {
            mantissa: -&self.mantissa,
            ..*self
        }
    }
}

impl Sub for &Real {
    type Output = Real;
    fn sub(self, other: &Real) -> Real {
        self + &-other
    }
}

impl Mul for &Real {
    type Output = Real;
    fn mul(self, other: &Real) -> Real {
        Real {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
            radius: self.upper() * other.radius + self.radius * other.center_upper(),
            precision: self.precision.max(other.precision),
        }
        .rounded()
    }
}
