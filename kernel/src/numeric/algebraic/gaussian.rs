//! The ring `Z[i]` and the field Q(i).

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::arith::Rational;
use crate::arith::integer::lcm;
use crate::numeric::{Ball, Magnitude, Real};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GaussianInteger {
    pub re: BigInt,
    pub im: BigInt,
}

impl GaussianInteger {
    /// The midpoint of a ball in units of 2^unit, and a bound in those units on the distance to its
    /// numbers.
    pub fn near(ball: &Ball, unit: i64) -> (Self, Magnitude) {
        let is_rounded = |part: &Real| part.last_bit().is_some_and(|last| last < unit);
        let roundings = usize::from(is_rounded(&ball.re)) + usize::from(is_rounded(&ball.im));
        let error = ball.radius().shifted(-unit) + Magnitude::count(roundings);

        // Towards zero, so that what is negligible vanishes.
        let truncate = |part: &Real| {
            if part.is_negative() {
                -(-part).in_units(unit)
            } else {
                part.in_units(unit)
            }
        };
        let (re, im) = (truncate(&ball.re), truncate(&ball.im));
        (GaussianInteger { re, im }, error)
    }

    pub fn ball(&self) -> Ball {
        Ball {
            re: Real::integer(self.re.clone()),
            im: Real::integer(self.im.clone()),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn upper(&self) -> Magnitude {
        Magnitude::above(&self.re) + Magnitude::above(&self.im)
    }

    pub fn scale(&self, factor: &BigInt) -> Self {
        GaussianInteger {
            re: &self.re * factor,
            im: &self.im * factor,
        }
    }

    /// Adds a*b.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        let product = |x: &BigInt, y: &BigInt| (!x.is_zero() && !y.is_zero()).then(|| x * y);
        if let Some(term) = product(&a.re, &b.re) {
            self.re += term;
        }
        if let Some(term) = product(&a.im, &b.im) {
            self.re -= term;
        }
        if let Some(term) = product(&a.re, &b.im) {
            self.im += term;
        }
        if let Some(term) = product(&a.im, &b.re) {
            self.im += term;
        }
    }

    /// The quotient, with an error below 1 in each part. The divisor must not be zero.
    pub fn rough_quotient(&self, divisor: &Self) -> Self {
        if divisor.im.is_zero() {
            return GaussianInteger {
                re: &self.re / &divisor.re,
                im: &self.im / &divisor.re,
            };
        }

        let norm = &divisor.re * &divisor.re + &divisor.im * &divisor.im;
        let conjugate = GaussianInteger {
            re: divisor.re.clone(),
            im: -&divisor.im,
        };
        (self * &conjugate).rough_quotient(&norm.into())
    }
}

impl From<BigInt> for GaussianInteger {
    fn from(re: BigInt) -> Self {
        GaussianInteger {
            re,
            im: BigInt::ZERO,
        }
    }
}

impl AddAssign<&GaussianInteger> for GaussianInteger {
    fn add_assign(&mut self, other: &Self) {
        self.re += &other.re;
        if !other.im.is_zero() {
            self.im += &other.im;
        }
    }
}

impl Mul for &GaussianInteger {
    type Output = GaussianInteger;
    fn mul(self, other: Self) -> GaussianInteger {
        let mut product = GaussianInteger::default();
        product.add_product(self, other);
        product
    }
}

impl Neg for GaussianInteger {
    type Output = GaussianInteger;
    fn neg(self) -> GaussianInteger {
        GaussianInteger {
            re: -self.re,
            im: -self.im,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GaussianRational {
    pub re: Rational,
    pub im: Rational,
}

impl GaussianRational {
    pub fn midpoint(ball: &Ball) -> Self {
        GaussianRational {
            re: ball.re.midpoint(),
            im: ball.im.midpoint(),
        }
    }

    /// The nearest multiple of 2^unit to the midpoint of a ball.
    pub fn rounded(ball: &Ball, unit: i64) -> Self {
        let round = |part: &Real| Real::dyadic((part.in_units(unit - 1) + 1) >> 1, unit).midpoint();
        GaussianRational {
            re: round(&ball.re),
            im: round(&ball.im),
        }
    }

    pub fn ball(&self, precision: u64) -> Ball {
        Ball {
            re: Real::rational(&self.re, precision),
            im: Real::rational(&self.im, precision),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn norm(&self) -> Rational {
        &(&self.re * &self.re) + &(&self.im * &self.im)
    }

    pub fn conjugate(&self) -> Self {
        GaussianRational {
            re: self.re.clone(),
            im: -&self.im,
        }
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        GaussianRational {
            re: &self.re * factor,
            im: &self.im * factor,
        }
    }

    /// The numerators of some numbers over their least common denominator, and that denominator.
    pub fn clear_denominators(numbers: &[Self]) -> (Vec<GaussianInteger>, BigInt) {
        let mut common = BigInt::one();
        for part in numbers.iter().flat_map(|number| [&number.re, &number.im]) {
            common = lcm(&common, &part.denominator());
        }

        let clear = |part: &Rational| {
            part.with_parts(|numerator, denominator| &common / denominator * numerator)
        };
        let numerator = |z: &Self| GaussianInteger {
            re: clear(&z.re),
            im: clear(&z.im),
        };
        (numbers.iter().map(numerator).collect(), common)
    }

    pub fn fraction(&self) -> (GaussianInteger, BigInt) {
        let (mut numerators, denominator) = Self::clear_denominators(std::slice::from_ref(self));
        (numerators.remove(0), denominator)
    }
}

impl From<Rational> for GaussianRational {
    fn from(re: Rational) -> Self {
        GaussianRational {
            re,
            im: Rational::ZERO,
        }
    }
}

impl Add for &GaussianRational {
    type Output = GaussianRational;
    fn add(self, other: Self) -> GaussianRational {
        GaussianRational {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }
}

impl Sub for &GaussianRational {
    type Output = GaussianRational;
    fn sub(self, other: Self) -> GaussianRational {
        GaussianRational {
            re: &self.re - &other.re,
            im: &self.im - &other.im,
        }
    }
}

impl Mul for &GaussianRational {
    type Output = GaussianRational;
    fn mul(self, other: Self) -> GaussianRational {
        GaussianRational {
            re: &(&self.re * &other.re) - &(&self.im * &other.im),
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}

/// The divisor must not be zero.
impl Div for &GaussianRational {
    type Output = GaussianRational;
    fn div(self, other: Self) -> GaussianRational {
        self.mul(&other.conjugate()).scale(&other.norm().inverse())
    }
}

/// As it is typed.
impl fmt::Display for GaussianRational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.im.is_zero() {
            write!(out, "{}", self.re)
        } else {
            write!(out, "complex({}, {})", self.re, self.im)
        }
    }
}
