//! Rational numbers that allocate only when they outgrow a machine word.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::integer::gcd;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Form);

/// In lowest terms with a positive denominator, and `Small` whenever it fits, so equal numbers have
/// equal forms. A small numerator is never `i64::MIN`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Small(i64, i64),
    Big(Arc<Big>),
}

/// `BigRational` compares and hashes by continued fractions; lowest terms make that unnecessary.
#[derive(PartialEq, Eq, Hash)]
struct Big(BigInt, BigInt);

impl Rational {
    pub const ZERO: Rational = Rational(Form::Small(0, 1));
    pub const ONE: Rational = Rational(Form::Small(1, 1));

    /// The denominator must not be zero.
    pub fn new(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        let common = gcd(&numerator, &denominator) * denominator.signum();
        Self::from_lowest_terms(numerator / &common, denominator / common)
    }

    /// For coprime numbers and a positive denominator.
    pub fn from_lowest_terms(numerator: BigInt, denominator: BigInt) -> Self {
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Rational(Form::Small(n, d)),
            _ => Rational(Form::Big(Arc::new(Big(numerator, denominator)))),
        }
    }

    fn from_wide(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Rational(Form::Small(n, d)),
            _ => Self::from_lowest_terms(numerator.into(), denominator.into()),
        }
    }

    /// Lends the numerator and the denominator.
    pub fn with_parts<T>(&self, function: impl FnOnce(&BigInt, &BigInt) -> T) -> T {
        match &self.0 {
            Form::Small(n, d) => function(&(*n).into(), &(*d).into()),
            Form::Big(big) => function(&big.0, &big.1),
        }
    }

    pub fn small_parts(&self) -> Option<(i64, i64)> {
        match self.0 {
            Form::Small(n, d) => Some((n, d)),
            Form::Big(_) => None,
        }
    }

    pub fn numerator(&self) -> BigInt {
        self.with_parts(|n, _| n.clone())
    }

    pub fn denominator(&self) -> BigInt {
        self.with_parts(|_, d| d.clone())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Form::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Form::Small(1, 1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Small(_, d) => *d == 1,
            Form::Big(big) => big.1.is_one(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small(n, _) => *n < 0,
            Form::Big(big) => big.0.is_negative(),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.small_parts().and_then(|(n, d)| (d == 1).then_some(n))
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Form::Small(n, d) => u64::from(64 - (n.abs() | d).leading_zeros()),
            Form::Big(big) => big.0.bits().max(big.1.bits()),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Form::Small(n, d) => n.div_euclid(*d).into(),
            Form::Big(big) => big.0.div_floor(&big.1).into(),
        }
    }

    /// The number must not be zero.
    pub fn inverse(&self) -> Self {
        assert!(!self.is_zero(), "the inverse of zero");
        match &self.0 {
            Form::Small(n, d) => Rational(Form::Small(d * n.signum(), n.abs())),
            Form::Big(big) => Self::from_lowest_terms(&big.1 * big.0.signum(), big.0.abs()),
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        self.with_parts(|n, d| Self::from_lowest_terms(n.pow(exponent), d.pow(exponent)))
    }

    fn with_both<T>(&self, other: &Self, function: impl FnOnce([&BigInt; 4]) -> T) -> T {
        self.with_parts(|a, b| other.with_parts(|c, d| function([a, b, c, d])))
    }
}

/// Henrici's forms (Knuth, 4.5.1), which take gcds of the operands and not of the longer result.
impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: &Rational) -> Rational {
        if let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) {
            if b == 1 && d == 1 {
                return Rational::from_wide(i128::from(a) + i128::from(c), 1);
            }
            let common = b.gcd(&d);
            let sum =
                i128::from(a) * i128::from(d / common) + i128::from(c) * i128::from(b / common);
            let rest = ((sum % i128::from(common)) as i64).gcd(&common);
            let numerator = sum / i128::from(rest);
            let denominator = i128::from(b / common) * i128::from(d / rest);
            return Rational::from_wide(numerator, denominator);
        }

        self.with_both(other, |[a, b, c, d]| {
            let common = gcd(b, d);
            if common.is_one() {
                return Rational::from_lowest_terms(a * d + c * b, b * d);
            }
            let cofactor = b / &common;
            let sum = a * (d / &common) + c * &cofactor;
            let rest = gcd(&sum, &common);
            Rational::from_lowest_terms(sum / &rest, cofactor * (d / rest))
        })
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: &Rational) -> Rational {
        if let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) {
            let g = if d == 1 { 1 } else { a.gcd(&d) };
            let h = if b == 1 { 1 } else { c.gcd(&b) };
            let numerator = i128::from(a / g) * i128::from(c / h);
            let denominator = i128::from(b / h) * i128::from(d / g);
            return Rational::from_wide(numerator, denominator);
        }

        self.with_both(other, |[a, b, c, d]| {
            if b.is_one() && d.is_one() {
                return (a * c).into();
            }
            let (g, h) = (gcd(a, d), gcd(c, b));
            Rational::from_lowest_terms((a / &g) * (c / &h), (b / h) * (d / g))
        })
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match &self.0 {
            Form::Small(n, d) => Rational(Form::Small(-n, *d)),
            Form::Big(big) => Rational::from_lowest_terms(-&big.0, big.1.clone()),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.inverse())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        self.with_both(other, |[a, b, c, d]| (a * d).cmp(&(c * b)))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Self {
        Self::from_wide(integer.into(), 1)
    }
}

impl From<BigInt> for Rational {
    fn from(integer: BigInt) -> Self {
        Self::from_lowest_terms(integer, BigInt::one())
    }
}

impl From<BigRational> for Rational {
    fn from(fraction: BigRational) -> Self {
        let (numerator, denominator) = fraction.into_raw();
        Self::from_lowest_terms(numerator, denominator)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.with_parts(|n, d| {
            if d.is_one() {
                write!(out, "{n}")
            } else {
                write!(out, "{n}/{d}")
            }
        })
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::control::testing::seeded;

    fn near_a_power_of_two() -> impl Strategy<Value = BigInt> {
        let shift = select(vec![0u32, 1, 31, 62, 63, 130]);
        (-3..=3i8, shift, -1..=1i8)
            .prop_map(|(factor, shift, offset)| (BigInt::from(factor) << shift) + offset)
    }

    fn fraction() -> impl Strategy<Value = BigRational> {
        (near_a_power_of_two(), near_a_power_of_two())
            .prop_map(|(n, d)| BigRational::new(n, d.abs() + 1))
    }

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn arithmetic_agrees_with_big_rationals_around_the_word_size(
            a in fraction(),
            b in fraction(),
        ) {
            let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
            prop_assert_eq!(&x + &y, Rational::from(&a + &b));
            prop_assert_eq!(&x - &y, Rational::from(&a - &b));
            prop_assert_eq!(&x * &y, Rational::from(&a * &b));
            prop_assert_eq!(x.floor(), Rational::from(a.floor()));
            prop_assert_eq!(x.cmp(&y), a.cmp(&b));
            if !y.is_zero() {
                prop_assert_eq!(&x / &y, Rational::from(a / b));
            }
        }
    }
}
