//! The integer exponents of an ordinary differential operator, which bound the poles and degrees of
//! what it can kill.

use std::collections::BTreeMap;

use super::univariate::{Univariate, coefficients_in};
use crate::arith::Rational;
use crate::control::exceed_limit;
use crate::field::{Exact, Scalar};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Operator};

const MOST_EXPONENT: i64 = 100_000;

/// Σ coefficients[k] * d^k, where d differentiates by one variable. It is not zero.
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

/// The numerators over the least common denominator, and that.
pub fn over_common_denominator<'a>(
    scalars: impl IntoIterator<Item = &'a Scalar>,
    count: usize,
) -> (Vec<Polynomial>, Polynomial) {
    let functions: Vec<RationalFunction> = scalars
        .into_iter()
        .map(|scalar| scalar.to_function(count))
        .collect();
    let common = functions.iter().fold(Polynomial::one(count), |common, f| {
        common.lcm(f.denominator())
    });
    (
        functions
            .iter()
            .map(|f| &common.divide_exactly(f.denominator()) * f.numerator())
            .collect(),
        common,
    )
}

/// How often a factor divides a polynomial that is not zero, and the cofactor.
pub fn valuation(polynomial: &Polynomial, factor: &Polynomial) -> (i64, Polynomial) {
    let (mut count, mut rest) = (0, polynomial.clone());
    while let Some(quotient) = rest.divide(factor) {
        (count, rest) = (count + 1, quotient);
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
        let split: Vec<_> = self
            .terms()
            .map(|(k, coefficient)| (k, valuation(coefficient, factor)))
            .collect();
        let shift = split
            .iter()
            .map(|(k, (power, _))| power - *k as i64)
            .min()
            .unwrap_or(0);
        let (slope, modulus) = (
            factor.derivative(self.variable),
            coefficients_in(factor, self.variable),
        );
        let leading = split
            .iter()
            .filter(|(k, (power, _))| power - *k as i64 == shift)
            .map(|(k, (_, unit))| {
                (
                    *k,
                    Univariate(&Exact).remainder(
                        &coefficients_in(&(unit * &slope.pow(*k as u32)), self.variable),
                        &modulus,
                    ),
                )
            });
        Exponents {
            shift,
            range: integer_roots(leading, factor.variable_count()),
        }
    }

    pub fn exponents_at_infinity(&self) -> Exponents {
        let rise = |(k, coefficient): (usize, &Polynomial)| {
            i64::from(coefficient.degree(self.variable)) - k as i64
        };
        let shift = self.terms().map(rise).max().unwrap_or(0);
        let lead = |(k, c): (usize, &Polynomial)| {
            (
                k,
                vec![RationalFunction::from(c.leading_coefficient_in(self.variable)).into()],
            )
        };
        let leading = self.terms().filter(|&term| rise(term) == shift).map(lead);
        Exponents {
            shift,
            range: integer_roots(leading, self.coefficients[0].variable_count()),
        }
    }
}

/// The range of the integers s at which Σ s(s - 1)…(s - k + 1) * vector_k is the zero vector.
fn integer_roots(
    terms: impl Iterator<Item = (usize, Vec<Scalar>)>,
    count: usize,
) -> Option<(i64, i64)> {
    let ring = Algebra {
        field_variable_count: count,
        ..Algebra::commutative(&Exact, 2)
    };
    let falling = |k| {
        (0..k as i64).fold(ring.one(), |p, j| {
            ring.multiply(&p, &ring.subtract(&ring.variable(0), &ring.integer(j)))
        })
    };
    let products: Vec<Operator<Exact>> = terms
        .map(|(k, vector)| {
            ring.multiply(&falling(k), &ring.polynomial_in(&ring.variable(1), &vector))
        })
        .collect();
    let (whole, mut entries) = (
        ring.clear_denominators(&ring.sum(&products)).0,
        BTreeMap::<_, Vec<_>>::new(),
    );
    whole.terms().for_each(|(powers, c)| {
        entries
            .entry(&powers[1..])
            .or_default()
            .push((vec![powers[0]], c.clone()))
    });
    let common = Polynomial::gcd_of_all(
        1,
        entries
            .into_values()
            .map(|terms| Polynomial::from_terms(1, terms)),
    );
    let roots = common
        .factor()
        .into_iter()
        .filter(|(factor, _)| factor.degree(0) == 1)
        .map(|(factor, _)| {
            Rational::new(
                -factor.coefficients().get(1).cloned().unwrap_or_default(),
                factor.leading_coefficient().clone(),
            )
        });
    let small = |root: Rational| {
        let root = root.to_i64().filter(|root| root.abs() <= MOST_EXPONENT);
        root.unwrap_or_else(|| {
            exceed_limit(format!(
                "an integer exponent passes the limit of {MOST_EXPONENT}"
            ))
        })
    };
    let roots: Vec<i64> = roots.filter(Rational::is_integer).map(small).collect();
    Some((*roots.iter().min()?, *roots.iter().max()?))
}
