//! Dense polynomials in one variable over any field: ascending coefficients, the last of them not
//! zero.

use num_bigint::BigInt;

use crate::arith::{Rational, integer};
use crate::control::{checkpoint, exceed_limit};
use crate::field::linear::SparseView;
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Operator;

pub type Dense<K> = Vec<<K as Field>::Element>;

const MOST_COEFFICIENTS: u32 = 1_000_000;

/// The polynomial ring over a field.
pub struct Univariate<'a, K: Field>(pub &'a K);

impl<K: Field> Univariate<'_, K> {
    pub fn trimmed(&self, mut a: Dense<K>) -> Dense<K> {
        while a.pop_if(|last| self.0.is_zero(last)).is_some() {}
        a
    }

    pub fn add(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut sum = long.to_vec();
        sum.iter_mut()
            .zip(short)
            .for_each(|(sum, c)| *sum = self.0.add(sum, c));
        self.trimmed(sum)
    }

    pub fn subtract(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        self.add(a, &b.iter().map(|c| self.0.negate(c)).collect::<Vec<_>>())
    }

    pub fn scale(&self, factor: &K::Element, a: &[K::Element]) -> Dense<K> {
        self.trimmed(a.iter().map(|c| self.0.multiply(factor, c)).collect())
    }

    pub fn multiply(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        self.sum_of_products([(a, b)])
    }

    pub fn sum_of_products<'b>(
        &self,
        pairs: impl IntoIterator<Item = (&'b [K::Element], &'b [K::Element])>,
    ) -> Dense<K> {
        let (mut sums, mut columns) = (Vec::new(), Vec::new());
        for (a, b) in pairs {
            checkpoint();
            let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
            sums.resize(sums.len().max(a.len() + b.len()), K::Accumulator::default());
            columns.extend(columns.len() as u32..long.len() as u32);
            let row = SparseView {
                columns: &columns[..long.len()],
                coefficients: long,
            };
            for (shift, factor) in short
                .iter()
                .enumerate()
                .filter(|(_, factor)| !self.0.is_zero(factor))
            {
                self.0.accumulate(&mut sums[shift..], factor, row);
            }
        }
        self.trimmed(
            sums.iter_mut()
                .map(|sum| self.0.take(sum).unwrap_or_default())
                .collect(),
        )
    }

    pub fn derivative(&self, a: &[K::Element]) -> Dense<K> {
        self.trimmed(
            a.iter()
                .zip(0..)
                .skip(1)
                .map(|(c, power)| self.0.multiply(c, &self.0.integer(power)))
                .collect(),
        )
    }

    pub fn evaluate(&self, a: &[K::Element], point: &K::Element) -> K::Element {
        a.iter().rev().fold(self.0.zero(), |value, c| {
            self.0.add(&self.0.multiply(&value, point), c)
        })
    }

    /// The quotient and the remainder. The divisor must not be zero.
    pub fn divide(&self, a: &[K::Element], divisor: &[K::Element]) -> (Dense<K>, Dense<K>) {
        let (field, mut rest, mut quotient) = (self.0, a.to_vec(), Vec::new());
        let (lead, tail) = divisor.split_last().expect("the divisor is not zero");
        let inverse = field.inverse(lead);
        while let Some(shift) = rest.len().checked_sub(divisor.len()) {
            checkpoint();
            let factor = field.multiply(&rest.pop().unwrap_or_default(), &inverse);
            if !field.is_zero(&factor) {
                rest[shift..]
                    .iter_mut()
                    .zip(tail)
                    .for_each(|(c, d)| *c = field.subtract(c, &field.multiply(&factor, d)));
            }
            quotient.push(factor);
        }
        quotient.reverse();
        (self.trimmed(quotient), self.trimmed(rest))
    }

    pub fn remainder(&self, a: &[K::Element], divisor: &[K::Element]) -> Dense<K> {
        if a.len() < divisor.len() {
            a.to_vec()
        } else {
            self.divide(a, divisor).1
        }
    }

    /// Euclid's algorithm on the modulus and `a`, up to the first remainder r that passes the test
    /// on the lengths of the one before it and of itself. Gives r and the c with r = c*a modulo the
    /// modulus.
    pub fn euclid_until(
        &self,
        modulus: &[K::Element],
        a: &[K::Element],
        is_wanted: impl Fn(usize, usize) -> bool,
    ) -> Option<(Dense<K>, Dense<K>)> {
        let (mut remainders, mut cofactors) = (
            (modulus.to_vec(), a.to_vec()),
            (Vec::new(), vec![self.0.one()]),
        );
        while !is_wanted(remainders.0.len(), remainders.1.len()) {
            if remainders.1.is_empty() {
                return None;
            }
            let (quotient, rest) = self.divide(&remainders.0, &remainders.1);
            let next = self.subtract(&cofactors.0, &self.multiply(&quotient, &cofactors.1));
            (remainders, cofactors) = ((remainders.1, rest), (cofactors.1, next));
        }
        Some((remainders.1, cofactors.1))
    }

    /// The inverse of a remainder, if it is prime to the modulus.
    pub fn inverse_modulo(&self, a: &[K::Element], modulus: &[K::Element]) -> Option<Dense<K>> {
        let (unit, cofactor) = self.euclid_until(modulus, a, |_, length| length == 1)?;
        Some(self.scale(&self.0.inverse(&unit[0]), &cofactor))
    }

    pub fn embed(&self, a: &[Scalar]) -> Dense<K> {
        a.iter().map(|c| self.0.embed(c)).collect()
    }
}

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
    let Some(numbers) = dense
        .iter()
        .map(Scalar::as_number)
        .collect::<Option<Vec<&Rational>>>()
    else {
        return Univariate(&Exact)
            .evaluate(dense, &RationalFunction::variable(count, variable).into());
    };
    let common = numbers.iter().fold(BigInt::from(1), |common, c| {
        c.with_parts(|_, d| integer::lcm(&common, d))
    });
    let terms = numbers.iter().zip(0..).map(|(c, power)| {
        checkpoint();
        let exponents = (0..count)
            .map(|v| if v == variable { power } else { 0 })
            .collect();
        (exponents, c.with_parts(|n, d| n * (&common / d)))
    });
    RationalFunction::new(
        Polynomial::from_terms(count, terms),
        Polynomial::constant(count, common.clone()),
    )
    .into()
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
