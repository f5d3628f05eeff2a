//! Exact polynomials in one variable, to and from their dense form.

use num_bigint::BigInt;

use crate::arith::{Rational, integer};
use crate::control::{checkpoint, exceed_limit};
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Scalar};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Operator;

const MOST_COEFFICIENTS: u32 = 1_000_000;

/// The coefficients of the powers of one variable.
pub fn coefficients_in(polynomial: &Polynomial, variable: usize) -> Dense<Exact> {
    check_degree(polynomial.degree(variable));
    let mut dense = Vec::new();
    for (power, coefficient) in polynomial.coefficients_in(variable) {
        dense.resize(power as usize, Scalar::default());
        dense.push(RationalFunction::from(coefficient).into());
    }
    dense
}

/// The inverse of [`coefficients_in`], in a ring of `count` variables.
pub fn from_coefficients(dense: &[Scalar], count: usize, variable: usize) -> Scalar {
    let numbers: Option<Vec<&Rational>> = dense.iter().map(Scalar::as_number).collect();
    let Some(numbers) = numbers else {
        let x = RationalFunction::variable(count, variable).into();
        return Univariate(&Exact).evaluate(dense, &x);
    };

    let mut common = BigInt::from(1);
    for number in &numbers {
        common = number.with_parts(|_, denominator| integer::lcm(&common, denominator));
    }

    let terms = numbers.iter().zip(0..).map(|(c, power)| {
        checkpoint();
        let exponents = (0..count)
            .map(|v| if v == variable { power } else { 0 })
            .collect();
        (exponents, c.with_parts(|n, d| n * (&common / d)))
    });
    let numerator = Polynomial::from_terms(count, terms);
    RationalFunction::new(numerator, Polynomial::constant(count, common)).into()
}

/// The coefficients of an element of a ring with one variable.
pub fn dense_form(polynomial: &Operator<Exact>) -> Dense<Exact> {
    let mut dense = Vec::new();
    for (monomial, coefficient) in polynomial.terms().iter().rev() {
        check_degree(monomial.exponents[0]);
        dense.resize(monomial.exponents[0] as usize, Scalar::default());
        dense.push(coefficient.clone());
    }
    dense
}

pub fn check_degree(degree: u32) {
    if degree >= MOST_COEFFICIENTS {
        exceed_limit(format!(
            "a degree passes this algorithm's limit of {MOST_COEFFICIENTS}"
        ));
    }
}
