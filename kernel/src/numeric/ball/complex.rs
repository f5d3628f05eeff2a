//! Complex balls. They are rectangles, so that a real number stays exactly real.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_complex::Complex64;

use super::{Magnitude, Real};
use crate::arith::Rational;
use crate::control::checkpoint;

/// The default is exactly zero.
#[derive(Clone, Debug, Default)]
pub struct Ball {
    pub re: Real,
    pub im: Real,
}

impl Ball {
    pub fn integer(integer: impl Into<BigInt>) -> Self {
        Real::integer(integer).into()
    }

    pub fn one() -> Self {
        Self::integer(1)
    }

    pub fn rational(number: &Rational, precision: u64) -> Self {
        Real::rational(number, precision).into()
    }

    /// Exactly a finite number.
    pub fn float(value: Complex64) -> Self {
        Ball {
            re: Real::float(value.re),
            im: Real::float(value.im),
        }
    }

    fn map(&self, function: impl Fn(&Real) -> Real) -> Self {
        Ball {
            re: function(&self.re),
            im: function(&self.im),
        }
    }

    pub fn with_precision(self, precision: u64) -> Self {
        Ball {
            re: self.re.with_precision(precision),
            im: self.im.with_precision(precision),
        }
    }

    /// Allows for one more error, of at most this size, which is known to be real or not.
    pub fn widened(self, error: Magnitude, is_real: bool) -> Self {
        Ball {
            re: self.re.widened(error),
            im: if is_real {
                self.im
            } else {
                self.im.widened(error)
            },
        }
    }

    pub fn precision(&self) -> u64 {
        self.re.precision().max(self.im.precision())
    }

    /// The radius of a disc about the midpoint that holds the rectangle.
    pub fn radius(&self) -> Magnitude {
        self.re.radius().hypot(self.im.radius())
    }

    /// The midpoint as an exact ball, with which sums and products are exact.
    pub fn center(&self) -> Self {
        self.map(Real::center)
    }

    pub fn to_float(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn is_exact(&self) -> bool {
        self.re.is_exact() && self.im.is_exact()
    }

    /// Whether it is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn may_be_zero(&self) -> bool {
        self.lower().is_zero()
    }

    /// No number in the ball has a greater absolute value.
    pub fn upper(&self) -> Magnitude {
        self.re.upper().hypot(self.im.upper())
    }

    /// No number in the ball has a smaller absolute value.
    pub fn lower(&self) -> Magnitude {
        self.re.lower().hypot_below(self.im.lower())
    }

    /// Whether it is exact, or known to a relative error of 2^-bits.
    pub fn has_bits(&self, bits: u64) -> bool {
        self.radius().shifted(bits as i64) <= self.lower()
    }

    pub fn conjugate(&self) -> Self {
        Ball {
            re: self.re.clone(),
            im: -&self.im,
        }
    }

    pub fn times_i(&self) -> Self {
        Ball {
            re: -&self.im,
            im: self.re.clone(),
        }
    }

    /// This times 2^shift.
    pub fn shifted(self, shift: i64) -> Self {
        Ball {
            re: self.re.shifted(shift),
            im: self.im.shifted(shift),
        }
    }

    fn norm(&self) -> Real {
        &(&self.re * &self.re) + &(&self.im * &self.im)
    }

    pub fn abs(&self) -> Real {
        if self.is_real() {
            return self.re.abs();
        }
        if self.may_be_zero() {
            return Real::up_to(self.upper(), self.precision());
        }
        let center = self.center().with_precision(self.precision());
        center.norm().sqrt().widened(self.radius())
    }

    /// `None` if the divisor may be zero.
    pub fn divide(&self, divisor: &Ball) -> Option<Ball> {
        let (top, bottom) = match divisor.is_real() {
            true => (self, &divisor.re),
            false => (&(self * &divisor.conjugate()), &divisor.norm()),
        };
        Some(Ball {
            re: top.re.divide(bottom)?,
            im: top.im.divide(bottom)?,
        })
    }

    /// The divisor must not be zero.
    pub fn over(&self, divisor: impl Into<BigInt> + Clone) -> Ball {
        self.map(|part| part.over(divisor.clone()))
    }

    pub fn pow(&self, exponent: u64) -> Ball {
        let mut power = Ball::one();
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            checkpoint();
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * self;
            }
        }
        power
    }

    /// The value of a polynomial with ascending coefficients.
    pub fn plug_into(&self, coefficients: &[Ball]) -> Ball {
        let mut value = Ball::default();
        for coefficient in coefficients.iter().rev() {
            checkpoint();
            value = &(&value * self) + coefficient;
        }
        value
    }

    /// The coefficients of a polynomial about this point.
    pub fn expand(&self, mut coefficients: Vec<Ball>) -> Vec<Ball> {
        for done in 0..coefficients.len() {
            checkpoint();
            for index in (done + 1..coefficients.len()).rev() {
                coefficients[index - 1] = &coefficients[index - 1] + &(&coefficients[index] * self);
            }
        }
        coefficients
    }
}

impl From<Real> for Ball {
    fn from(re: Real) -> Ball {
        Ball {
            re,
            im: Real::default(),
        }
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: &Ball) -> Ball {
        match self.is_real() && other.is_real() {
            true => (&self.re + &other.re).into(),
            false => Ball {
                re: &self.re + &other.re,
                im: &self.im + &other.im,
            },
        }
    }
}

impl Sum for Ball {
    fn sum<I: Iterator<Item = Ball>>(terms: I) -> Ball {
        terms.reduce(|sum, term| &sum + &term).unwrap_or_default()
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        self.map(|part| -part)
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: &Ball) -> Ball {
        self + &-other
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: &Ball) -> Ball {
        match (self.is_real(), other.is_real()) {
            (true, true) => (&self.re * &other.re).into(),
            (true, false) => other.map(|part| part * &self.re),
            (false, true) => self.map(|part| part * &other.re),
            (false, false) => Ball {
                re: &(&self.re * &other.re) - &(&self.im * &other.im),
                im: &(&self.re * &other.im) + &(&self.im * &other.re),
            },
        }
    }
}
