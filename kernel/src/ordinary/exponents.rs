//! The integer exponents of an ordinary differential operator, which bound the poles and degrees of
//! what it can kill.

use std::collections::BTreeMap;

use super::univariate::coefficients_in;
use crate::arith::Rational;
use crate::control::exceed_limit;
use crate::field::univariate::Univariate;
use crate::field::{Exact, Scalar};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Operator};

const MOST_EXPONENT: i64 = 100_000;

/// `Σ coefficients[k] * d^k`, where d differentiates by one variable. It is not zero.
pub struct Ordinary {
    pub coefficients: Vec<Polynomial>,
    pub variable: usize,
}

/// The operator takes p^s to b(s)*p^(s + shift) and less important terms, for a local coordinate p
/// or the variable.
pub struct Exponents {
    pub shift: i64,
    /// The least and the greatest integer root of b.
    pub range: Option<(i64, i64)>,
}

/// How often a factor divides a polynomial that is not zero, and the cofactor.
pub fn valuation(polynomial: &Polynomial, factor: &Polynomial) -> (i64, Polynomial) {
    let mut count = 0;
    let mut rest = polynomial.clone();
    while let Some(quotient) = rest.divide(factor) {
        count += 1;
        rest = quotient;
    }
    (count, rest)
}

impl Ordinary {
    fn terms(&self) -> impl Iterator<Item = (usize, &Polynomial)> {
        self.coefficients
            .iter()
            .enumerate()
            .filter(|(_, coefficient)| !coefficient.is_zero())
    }

    /// At the roots of an irreducible polynomial.
    pub fn exponents_at(&self, factor: &Polynomial) -> Exponents {
        Exponents::new(self.indicial_at(factor))
    }

    pub fn exponents_at_infinity(&self) -> Exponents {
        Exponents::new(self.indicial_at_infinity())
    }

    /// The shift, and the greatest factor of b that is defined over Q.
    pub fn indicial_at(&self, factor: &Polynomial) -> (i64, Polynomial) {
        let mut split = Vec::new();
        for (k, coefficient) in self.terms() {
            let (power, unit) = valuation(coefficient, factor);
            split.push((k, power - k as i64, unit));
        }
        let shift = split.iter().map(|&(_, rise, _)| rise).min().unwrap_or(0);

        let slope = factor.derivative(self.variable);
        let modulus = coefficients_in(factor, self.variable);
        let lowest = split.iter().filter(|&&(_, rise, _)| rise == shift);
        let leading = lowest.map(|(k, _, unit)| {
            let lead = unit * &slope.pow(*k as u32);
            let dense = coefficients_in(&lead, self.variable);
            (*k, Univariate(&Exact).remainder(&dense, &modulus))
        });
        (shift, gcd_of_entries(leading, factor.variable_count()))
    }

    pub fn indicial_at_infinity(&self) -> (i64, Polynomial) {
        let rise = |(k, coefficient): (usize, &Polynomial)| {
            i64::from(coefficient.degree(self.variable)) - k as i64
        };
        let shift = self.terms().map(rise).max().unwrap_or(0);

        let lead = |(k, coefficient): (usize, &Polynomial)| {
            let lead = coefficient.leading_coefficient_in(self.variable);
            (k, vec![RationalFunction::from(lead).into()])
        };
        let leading = self.terms().filter(|&term| rise(term) == shift).map(lead);
        let count = self.coefficients[0].variable_count();
        (shift, gcd_of_entries(leading, count))
    }
}

impl Exponents {
    fn new((shift, indicial): (i64, Polynomial)) -> Self {
        let roots = rational_roots(&indicial);
        let integers = roots.iter().filter(|root| root.is_integer());
        let integers: Vec<i64> = integers.map(small_exponent).collect();
        Exponents {
            shift,
            range: integers.first().copied().zip(integers.last().copied()),
        }
    }
}

/// Ascending, and each as often as it is a root of this polynomial in one variable.
pub fn rational_roots(polynomial: &Polynomial) -> Vec<Rational> {
    let mut roots = Vec::new();
    for (factor, multiplicity) in polynomial.factor() {
        if factor.degree(0) == 1 {
            let constant = factor.coefficients().get(1).cloned().unwrap_or_default();
            let root = Rational::new(-constant, factor.leading_coefficient().clone());
            roots.extend(std::iter::repeat_n(root, multiplicity));
        }
    }
    roots.sort();
    roots
}

/// The greatest polynomial in s alone that divides each entry of Σ s(s - 1)…(s - k + 1) * vector_k.
fn gcd_of_entries(terms: impl Iterator<Item = (usize, Vec<Scalar>)>, count: usize) -> Polynomial {
    let ring = Algebra {
        field_variable_count: count,
        ..Algebra::commutative(&Exact, 2)
    };
    let falling_factorial = |k: usize| {
        let mut product = ring.one();
        for j in 0..k as i64 {
            let factor = ring.subtract(&ring.variable(0), &ring.integer(j));
            product = ring.multiply(&product, &factor);
        }
        product
    };

    let mut products: Vec<Operator<Exact>> = Vec::new();
    for (k, vector) in terms {
        let falling = falling_factorial(k);
        let entries = ring.polynomial_in(&ring.variable(1), &vector);
        products.push(ring.multiply(&falling, &entries));
    }
    let whole = ring.clear_denominators(&ring.sum(&products)).0;

    let mut entries = BTreeMap::<_, Vec<_>>::new();
    for (powers, coefficient) in whole.terms() {
        let entry = entries.entry(&powers[1..]).or_default();
        entry.push((vec![powers[0]], coefficient.clone()));
    }
    let polynomials = entries
        .into_values()
        .map(|terms| Polynomial::from_terms(1, terms));
    Polynomial::gcd_of_all(1, polynomials)
}

fn small_exponent(root: &Rational) -> i64 {
    match root.to_i64() {
        Some(root) if root.abs() <= MOST_EXPONENT => root,
        _ => exceed_limit(format!(
            "an integer exponent passes the limit of {MOST_EXPONENT}"
        )),
    }
}
