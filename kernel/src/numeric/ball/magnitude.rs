//! Bounds on absolute values: short floating-point numbers with a wide exponent, rounded in a safe
//! direction.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

use num_bigint::BigInt;

use crate::control::exceed_limit;

/// These factors outweigh the rounding of one operation, and their own.
const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;

/// fraction*2^exponent, with a fraction in [1, 2) or zero. The operators round up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Magnitude {
    fraction: f64,
    exponent: i64,
}

/// 2^exponent, which is zero or infinite out of range.
fn float_power(exponent: i64) -> f64 {
    if exponent < -1022 {
        0.0
    } else {
        f64::from_bits(((exponent.min(1024) + 1023) as u64) << 52)
    }
}

pub(super) fn checked_exponent(exponent: i64) -> i64 {
    if exponent.abs() >= 1 << 40 {
        exceed_limit("a ball passes the limit of 2^40 on its binary exponent");
    }
    exponent
}

impl Magnitude {
    pub const ZERO: Magnitude = Magnitude {
        fraction: 0.0,
        exponent: 0,
    };
    pub const ONE: Magnitude = Magnitude {
        fraction: 1.0,
        exponent: 0,
    };

    /// Exactly |value|*2^exponent, for a finite value.
    pub fn new(value: f64, exponent: i64) -> Self {
        debug_assert!(value.is_finite());
        if value == 0.0 {
            return Self::ZERO;
        }
        if value.is_subnormal() {
            return Self::new(value * float_power(100), exponent - 100);
        }
        let bits = value.abs().to_bits();
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
        Magnitude {
            fraction,
            exponent: checked_exponent(exponent + (bits >> 52) as i64 - 1023),
        }
    }

    pub fn count(count: usize) -> Self {
        Self::new(count as f64, 0)
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    fn of_integer(integer: &BigInt, direction: f64) -> Self {
        let mut words = integer.iter_u64_digits();
        let (high, low) = (words.next_back().unwrap_or(0), words.next_back());
        match low {
            None if high < 1 << 53 => Self::new(high as f64, 0),
            None => Self::new(high as f64 * direction, 0),
            Some(low) => {
                let top = u128::from(high) << 64 | u128::from(low);
                Self::new(top as f64 * direction, 64 * words.len() as i64)
            }
        }
    }

    pub fn above(integer: &BigInt) -> Self {
        Self::of_integer(integer, UP)
    }

    pub fn below(integer: &BigInt) -> Self {
        Self::of_integer(integer, DOWN)
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    /// The floor of the binary logarithm; for zero, less than that of any other.
    pub fn exponent(self) -> i64 {
        if self.is_zero() {
            -(1 << 41)
        } else {
            self.exponent
        }
    }

    /// The integer m and the exponent e for which this is m*2^e.
    pub fn parts(self) -> (i64, i64) {
        ((self.fraction * float_power(52)) as i64, self.exponent - 52)
    }

    pub fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent as f64
    }

    /// Exact, unless it underflows to zero or overflows to infinity.
    pub fn to_f64(self) -> f64 {
        self.fraction * float_power(self.exponent)
    }

    /// Exactly this times 2^shift.
    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.fraction, self.exponent + shift)
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    pub fn pow(self, exponent: usize) -> Self {
        (0..exponent).fold(Self::ONE, |product, _| product * self)
    }

    fn root(self, direction: f64) -> Self {
        let odd = self.exponent.rem_euclid(2);
        let root = (self.fraction * float_power(odd)).sqrt();
        Self::new(root * direction, (self.exponent - odd) / 2)
    }

    pub fn sqrt(self) -> Self {
        self.root(UP)
    }

    pub fn sqrt_below(self) -> Self {
        self.root(DOWN)
    }

    pub fn hypot(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            self.max(other)
        } else {
            (self * self + other * other).sqrt()
        }
    }

    pub fn hypot_below(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        if small.is_zero() {
            return large;
        }
        let small = small.fraction * float_power(small.exponent - large.exponent);
        let square = large.fraction * large.fraction + small * small;
        Self::new(square.sqrt() * DOWN, large.exponent)
    }

    /// The difference rounded down, or zero if it is negative.
    pub fn minus(self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        if self <= other {
            return Self::ZERO;
        }
        let aligned = other.fraction * float_power(other.exponent - self.exponent);
        Self::new((self.fraction - aligned) * DOWN, self.exponent)
    }
}

impl Add for Magnitude {
    type Output = Magnitude;
    fn add(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        if small.is_zero() {
            return large;
        }
        let aligned = small.fraction * float_power(small.exponent - large.exponent);
        Self::new((large.fraction + aligned) * UP, large.exponent)
    }
}

impl AddAssign for Magnitude {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Magnitude {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Mul for Magnitude {
    type Output = Magnitude;
    fn mul(self, other: Self) -> Self {
        let fraction = self.fraction * other.fraction * UP;
        Self::new(fraction, self.exponent + other.exponent)
    }
}

/// The divisor must be a lower bound, and not zero.
impl Div for Magnitude {
    type Output = Magnitude;
    fn div(self, other: Self) -> Self {
        let fraction = self.fraction / other.fraction * UP;
        Self::new(fraction, self.exponent - other.exponent)
    }
}

impl PartialOrd for Magnitude {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent(), self.fraction).partial_cmp(&(other.exponent(), other.fraction))
    }
}
