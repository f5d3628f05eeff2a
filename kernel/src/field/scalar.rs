//! Exact coefficients: Q, and rational functions over Q in a ring's field variables.

use std::ops::Neg;
use std::sync::Arc;

use super::Field;
use super::linear::SparseView;
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::poly::{Polynomial, RationalFunction};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Number(Rational),
    /// Never a constant: make it with `into`.
    Function(Arc<RationalFunction>),
}

impl Scalar {
    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Scalar::Number(number) => Some(number),
            Scalar::Function(_) => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        Exact.is_zero(self)
    }

    /// It must not be zero.
    pub fn inverse(&self) -> Scalar {
        Exact.inverse(self)
    }

    pub fn power(&self, exponent: u32) -> Scalar {
        Exact.power(self, exponent)
    }

    /// With values in the place of some field variables; `None` if the denominator becomes zero.
    pub fn substitute(&self, values: &[(usize, Scalar)]) -> Option<Scalar> {
        let (Scalar::Function(function), [_, ..]) = (self, values) else {
            return Some(self.clone());
        };
        let denominator = substitute(function.denominator(), values);
        let inverse = (!denominator.is_zero()).then(|| denominator.inverse())?;
        Some(Exact.multiply(&substitute(function.numerator(), values), &inverse))
    }

    pub fn to_function(&self, variable_count: usize) -> RationalFunction {
        match self {
            Scalar::Number(number) => RationalFunction::constant(variable_count, number),
            Scalar::Function(function) => RationalFunction::clone(function),
        }
    }
}

fn substitute(polynomial: &Polynomial, values: &[(usize, Scalar)]) -> Scalar {
    let Some(((variable, value), others)) = values.split_first() else {
        return RationalFunction::from(polynomial.clone()).into();
    };
    let mut sum = Scalar::default();
    for (power, coefficient) in polynomial.coefficients_in(*variable) {
        let term = Exact.multiply(&substitute(&coefficient, others), &value.power(power));
        sum = Exact.add(&sum, &term);
    }
    sum
}

impl Neg for &Scalar {
    type Output = Scalar;
    fn neg(self) -> Scalar {
        Exact.negate(self)
    }
}

impl Default for Scalar {
    fn default() -> Self {
        Scalar::Number(Rational::ZERO)
    }
}

impl From<Rational> for Scalar {
    fn from(number: Rational) -> Self {
        Scalar::Number(number)
    }
}

impl From<RationalFunction> for Scalar {
    fn from(function: RationalFunction) -> Self {
        match function.to_rational() {
            Some(number) => Scalar::Number(number),
            None => Scalar::Function(Arc::new(function)),
        }
    }
}

/// The numerators over the least common denominator, and that.
pub fn over_common_denominator<'a>(
    scalars: impl IntoIterator<Item = &'a Scalar>,
    count: usize,
) -> (Vec<Polynomial>, Polynomial) {
    let functions: Vec<RationalFunction> = scalars
        .into_iter()
        .map(|scalar| scalar.to_function(count))
        .collect();

    let mut common = Polynomial::one(count);
    for function in &functions {
        common = common.lcm(function.denominator());
    }

    let numerators = functions
        .iter()
        .map(|f| &common.divide_exactly(f.denominator()) * f.numerator())
        .collect();
    (numerators, common)
}

/// The field of [`Scalar`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exact;

impl Field for Exact {
    type Element = Scalar;
    type Accumulator = Scalar;

    fn integer(&self, value: i64) -> Scalar {
        Scalar::Number(value.into())
    }

    fn embed(&self, scalar: &Scalar) -> Scalar {
        scalar.clone()
    }

    fn is_zero(&self, a: &Scalar) -> bool {
        a.as_number().is_some_and(Rational::is_zero)
    }

    fn is_number(&self, a: &Scalar) -> bool {
        a.as_number().is_some()
    }

    fn add(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match (a, b) {
            (Scalar::Number(zero), other) | (other, Scalar::Number(zero)) if zero.is_zero() => {
                other.clone()
            }
            (Scalar::Number(a), Scalar::Number(b)) => (a + b).into(),
            (Scalar::Function(a), Scalar::Function(b)) => (&**a + &**b).into(),
            (Scalar::Function(f), number) | (number, Scalar::Function(f)) => {
                (&**f + &number.to_function(f.variable_count())).into()
            }
        }
    }

    fn negate(&self, a: &Scalar) -> Scalar {
        match a {
            Scalar::Number(a) => (-a).into(),
            Scalar::Function(a) => (-&**a).into(),
        }
    }

    fn multiply(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match (a, b) {
            (Scalar::Number(one), other) | (other, Scalar::Number(one)) if one.is_one() => {
                other.clone()
            }
            (Scalar::Number(a), Scalar::Number(b)) => (a * b).into(),
            (Scalar::Function(a), Scalar::Function(b)) => (&**a * &**b).into(),
            (Scalar::Function(f), Scalar::Number(c)) | (Scalar::Number(c), Scalar::Function(f)) => {
                f.scale(c).into()
            }
        }
    }

    fn inverse(&self, a: &Scalar) -> Scalar {
        match a {
            Scalar::Number(a) => a.inverse().into(),
            Scalar::Function(a) => a.inverse().into(),
        }
    }

    fn derivative(&self, a: &Scalar, field_variable: usize) -> Scalar {
        match a {
            Scalar::Number(_) => self.zero(),
            Scalar::Function(a) => a.derivative(field_variable).into(),
        }
    }

    fn random(&self, _: &mut fastrand::Rng) -> Option<Scalar> {
        None
    }

    fn accumulate(&self, dense: &mut [Scalar], multiplier: &Scalar, row: SparseView<Self>) {
        for (column, coefficient) in row.entries() {
            checkpoint();
            dense[column] = self.add(&dense[column], &self.multiply(multiplier, coefficient));
        }
    }

    fn take(&self, accumulator: &mut Scalar) -> Option<Scalar> {
        (!self.is_zero(accumulator)).then(|| std::mem::take(accumulator))
    }
}
