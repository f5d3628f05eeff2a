//! Quotients of polynomials, in lowest terms.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_traits::Signed;

use super::Polynomial;
use crate::arith::Rational;

/// Numerator and denominator are coprime over Z, and the denominator's leading coefficient is
/// positive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RationalFunction(Arc<(Polynomial, Polynomial)>);

impl RationalFunction {
    /// The denominator must not be zero.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        assert!(!denominator.is_zero(), "a zero denominator");
        if denominator.is_one() {
            return Self::from_coprime(numerator, denominator);
        }
        let (_, numerator, denominator) = numerator.gcd_and_cofactors(&denominator);
        Self::from_coprime(numerator, denominator)
    }

    pub(crate) fn from_coprime(numerator: Polynomial, denominator: Polynomial) -> Self {
        if denominator.leading_coefficient().is_negative() {
            RationalFunction(Arc::new((-numerator, -denominator)))
        } else {
            RationalFunction(Arc::new((numerator, denominator)))
        }
    }

    pub fn constant(variable_count: usize, value: &Rational) -> Self {
        let constant = |integer| Polynomial::constant(variable_count, integer);
        Self::from_coprime(constant(value.numerator()), constant(value.denominator()))
    }

    pub fn variable(variable_count: usize, index: usize) -> Self {
        Polynomial::variable(variable_count, index).into()
    }

    pub fn numerator(&self) -> &Polynomial {
        &self.0.0
    }

    pub fn denominator(&self) -> &Polynomial {
        &self.0.1
    }

    pub fn variable_count(&self) -> usize {
        self.numerator().variable_count()
    }

    /// The value, if the function is a constant.
    pub fn to_rational(&self) -> Option<Rational> {
        let (numerator, denominator) = &*self.0;
        (numerator.is_constant() && denominator.is_constant()).then(|| {
            let [n, d] = [numerator, denominator].map(|part| part.leading_coefficient().clone());
            Rational::from_lowest_terms(n, d)
        })
    }

    pub fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.numerator().is_one() && self.denominator().is_one()
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        if factor.is_one() {
            self.clone()
        } else {
            self * &Self::constant(self.variable_count(), factor)
        }
    }

    /// The function must not be zero.
    pub fn inverse(&self) -> Self {
        assert!(!self.is_zero(), "the inverse of zero");
        Self::from_coprime(self.denominator().clone(), self.numerator().clone())
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self::from_coprime(
            self.numerator().pow(exponent),
            self.denominator().pow(exponent),
        )
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let (numerator, denominator) = &*self.0;
        let slope = denominator.derivative(variable);
        if slope.is_zero() {
            return Self::new(numerator.derivative(variable), denominator.clone());
        }

        let (repeated, radical, slope) = denominator.gcd_and_cofactors(&slope);
        let top = &(&numerator.derivative(variable) * &radical) - &(numerator * &slope);
        // A pole that moves with the variable gains exactly one order, so only factors free of it
        // can cancel.
        let (_, top, repeated) = top.gcd_and_cofactors(&repeated);
        Self::from_coprime(top, &(&repeated * &radical) * &radical)
    }

    /// Sends variable i to variable `new_index_of[i]`. If variables merge, the denominator must not
    /// vanish.
    pub fn rename(&self, new_variable_count: usize, new_index_of: &[usize]) -> Self {
        let [numerator, denominator] = [self.numerator(), self.denominator()]
            .map(|part| part.rename(new_variable_count, new_index_of));
        let mut targets = new_index_of.iter().enumerate();
        let merges = targets.any(|(i, target)| new_index_of[..i].contains(target));
        if merges {
            Self::new(numerator, denominator)
        } else {
            Self::from_coprime(numerator, denominator)
        }
    }

    /// Henrici's form (Knuth, 4.5.1): only the gcd of the denominators can share a factor with the
    /// new numerator.
    fn combine(
        &self,
        other: &Self,
        operation: impl Fn(&Polynomial, &Polynomial) -> Polynomial,
    ) -> Self {
        let ((a, b), (c, d)) = (&*self.0, &*other.0);
        if b == d {
            return Self::new(operation(a, c), b.clone());
        }

        let (common, b_rest, d_rest) = b.gcd_and_cofactors(d);
        let sum = operation(&(a * &d_rest), &(c * &b_rest));
        if common.is_one() {
            return Self::from_coprime(sum, b * d);
        }

        let (cancelled, sum, common) = sum.gcd_and_cofactors(&common);
        let denominator = if cancelled.is_one() {
            b * &d_rest
        } else {
            &(&b_rest * &d_rest) * &common
        };
        Self::from_coprime(sum, denominator)
    }

    /// The product with c / d, which is in lowest terms.
    fn times(&self, c: &Polynomial, d: &Polynomial) -> Self {
        let (a, b) = &*self.0;
        if c.is_one() && d.is_one() || a.is_zero() {
            return self.clone();
        }
        if b.is_one() && d.is_one() {
            return (a * c).into();
        }

        let (_, a, d) = a.gcd_and_cofactors(d);
        let (_, c, b) = c.gcd_and_cofactors(b);
        Self::from_coprime(&a * &c, &b * &d)
    }
}

impl From<Polynomial> for RationalFunction {
    fn from(polynomial: Polynomial) -> Self {
        let one = Polynomial::one(polynomial.variable_count());
        Self::from_coprime(polynomial, one)
    }
}

impl Add for &RationalFunction {
    type Output = RationalFunction;
    fn add(self, other: &RationalFunction) -> RationalFunction {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.combine(other, |a, b| a + b),
        }
    }
}

impl Sub for &RationalFunction {
    type Output = RationalFunction;
    fn sub(self, other: &RationalFunction) -> RationalFunction {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => -other,
            (_, true) => self.clone(),
            _ => self.combine(other, |a, b| a - b),
        }
    }
}

impl Mul for &RationalFunction {
    type Output = RationalFunction;
    fn mul(self, other: &RationalFunction) -> RationalFunction {
        if self.is_one() {
            other.clone()
        } else {
            self.times(other.numerator(), other.denominator())
        }
    }
}

impl Div for &RationalFunction {
    type Output = RationalFunction;
    fn div(self, other: &RationalFunction) -> RationalFunction {
        assert!(!other.is_zero(), "division by zero");
        self.times(other.denominator(), other.numerator())
    }
}

impl Neg for &RationalFunction {
    type Output = RationalFunction;
    fn neg(self) -> RationalFunction {
        RationalFunction::from_coprime(-self.numerator(), self.denominator().clone())
    }
}

impl fmt::Debug for RationalFunction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "({:?})/({:?})", self.numerator(), self.denominator())
    }
}
