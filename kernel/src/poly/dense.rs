//! Dense polynomials in one variable with integer coefficients in ascending order, and their
//! arithmetic modulo a number.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Polynomial;
use super::wide_sum::{Operand, WideSum, operands};
use crate::control::{checkpoint, exceed_limit};

/// The number of coefficients of a dense polynomial of this degree.
pub(super) fn dense_length(degree: u32) -> usize {
    if degree >= 1 << 24 {
        exceed_limit("a degree must be below 2^24 in gcds, factoring and resultants");
    }
    degree as usize + 1
}

impl Polynomial {
    pub(super) fn from_dense(
        variable_count: usize,
        variable: usize,
        coefficients: &[BigInt],
    ) -> Self {
        let mut polynomial = Self::with_capacity(variable_count, coefficients.len());
        for (power, coefficient) in coefficients.iter().enumerate().rev() {
            let monomial =
                (0..variable_count).map(|i| if i == variable { power as u32 } else { 0 });
            polynomial.push(monomial, coefficient.clone());
        }
        polynomial
    }

    /// The coefficients of a polynomial in its first variable alone.
    pub(super) fn to_dense(&self) -> Vec<BigInt> {
        self.specialize(&[])
    }

    /// The coefficients in the first variable, when each later variable i has the value `point[i]`.
    /// There is one for each power up to the degree, even if the last vanishes.
    pub(super) fn specialize(&self, point: &[BigInt]) -> Vec<BigInt> {
        let mut coefficients = vec![BigInt::ZERO; dense_length(self.degree(0))];
        for (monomial, coefficient) in self.terms() {
            checkpoint();
            let mut product = coefficient.clone();
            for (value, &exponent) in point.iter().zip(monomial).skip(1) {
                if exponent > 0 {
                    product *= value.pow(exponent);
                }
            }
            coefficients[monomial[0] as usize] += product;
        }
        coefficients
    }
}

pub(super) fn derivative(polynomial: &[BigInt]) -> Vec<BigInt> {
    let terms = polynomial.iter().enumerate().skip(1);
    terms.map(|(power, c)| c * power).collect()
}

/// The residue of least absolute value.
pub(super) fn balanced(number: &BigInt, modulus: &BigInt) -> BigInt {
    let residue = number.mod_floor(modulus);
    if &residue << 1 > *modulus {
        residue - modulus
    } else {
        residue
    }
}

pub(super) fn reduce(polynomial: &[BigInt], modulus: &BigInt) -> Vec<BigInt> {
    checkpoint();
    polynomial
        .iter()
        .map(|coefficient| coefficient.mod_floor(modulus))
        .collect()
}

/// The product over Z, with one coefficient for each power up to the sum of the nominal degrees.
pub(super) fn product(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let sparse = |dense| Polynomial::from_dense(1, 0, dense);
    let mut product = (&sparse(a) * &sparse(b)).to_dense();
    product.resize((a.len() + b.len()).saturating_sub(1), BigInt::ZERO);
    product
}

/// Quotient and remainder by a monic polynomial, modulo a number.
pub(super) fn divide(
    dividend: &[BigInt],
    divisor: &[BigInt],
    modulus: &BigInt,
) -> (Vec<BigInt>, Vec<BigInt>) {
    let divisor = operands(divisor);
    let mut rest: Vec<WideSum> = dividend.iter().map(WideSum::new).collect();
    let mut quotient = Vec::new();
    while let Some(shift) = rest.len().checked_sub(divisor.len()) {
        checkpoint();
        let leading = rest.pop().unwrap_or_default().value();
        let factor = Operand::from(leading.mod_floor(modulus));
        for (sum, coefficient) in rest[shift..].iter_mut().zip(&divisor) {
            sum.subtract_product(&factor, coefficient);
        }
        quotient.push(factor.value);
    }
    quotient.reverse();

    let remainder = rest.iter().map(|sum| sum.value().mod_floor(modulus));
    (quotient, remainder.collect())
}
