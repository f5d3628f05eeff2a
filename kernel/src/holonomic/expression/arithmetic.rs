//! Sums, products and quotients of expressions.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Atom, Expression, Product, Special, Wave};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::field::linear::Dependence;
use crate::field::{Exact, Field, Scalar};
use crate::{Error, Result};

const MOST_POWER_OF_SUM: u32 = 10_000;
const MOST_BITS: u64 = 1 << 24;

impl Expression {
    pub fn sum(summands: impl IntoIterator<Item = Expression>) -> Expression {
        Expression::from_terms(
            summands
                .into_iter()
                .flat_map(|summand| summand.terms().to_vec()),
        )
    }

    pub fn scale(&self, factor: &Scalar) -> Expression {
        Expression::from_terms(
            self.terms()
                .iter()
                .map(|(product, c)| (product.clone(), Exact.multiply(c, factor))),
        )
    }

    pub fn pow(&self, exponent: u32) -> Expression {
        let has_many_terms = |c: &Scalar| matches!(c, Scalar::Function(f) if f.numerator().term_count() + f.denominator().term_count() > 2);
        let spreads =
            |(product, c): &(Product, Scalar)| product.wave.is_some() || has_many_terms(c);
        let mut square = self.clone();
        let (mut power, mut left) = (Expression::integer(1), exponent);
        while left > 0 {
            if left > MOST_POWER_OF_SUM
                && (square.terms().len() > 1 || square.terms().iter().any(spreads))
            {
                exceed_limit(format!(
                    "a power with many terms passes the limit of {MOST_POWER_OF_SUM} on its exponent"
                ));
            }
            if square
                .terms()
                .iter()
                .any(|(_, c)| (bits(c) - 1).saturating_mul(left.into()) > MOST_BITS)
            {
                exceed_limit(format!(
                    "a coefficient of an expression passes the limit of {MOST_BITS} bits"
                ));
            }
            if left & 1 == 1 {
                power = &power * &square;
            }
            left >>= 1;
            if left > 0 {
                square = &square * &square;
            }
        }
        power
    }

    pub fn inverse(&self) -> Result<Expression> {
        let atoms = self
            .terms()
            .iter()
            .flat_map(|(product, _)| &product.factors);
        if atoms
            .into_iter()
            .any(|(atom, _)| matches!(atom, Atom::Special(Special::Heaviside, ..)))
        {
            return Err(Error::new(
                "one cannot divide by a step function or its derivatives",
            ));
        }
        if let Some(inverse) = self.simple_inverse() {
            return Ok(inverse);
        }
        let Some((product, lead)) = self.terms().last().filter(|_| self.is_zero() != Some(true))
        else {
            return Err(Error::new("division by zero"));
        };
        let rest = if self.terms().len() == 1 {
            Product {
                wave: None,
                ..product.clone()
            }
        } else {
            Product::default()
        };
        let scale = Expression::term(rest, lead.clone()).inverse()?;
        Ok(&scale
            * &Expression::term(
                Product::of_factors([(Atom::Base(&scale * self), (-1).into())]),
                Exact.one(),
            ))
    }

    /// The inverse of a single term without a wave, or of a unit among the algebraic expressions.
    pub(super) fn simple_inverse(&self) -> Option<Expression> {
        match self.terms() {
            [] => None,
            [(product @ Product { wave: None, .. }, coefficient)] => {
                let (roots, others): (Vec<_>, Vec<_>) = product
                    .factors
                    .iter()
                    .cloned()
                    .partition(|(atom, _)| matches!(atom, Atom::Root(..)));
                let factors = others
                    .into_iter()
                    .map(|(atom, power)| (atom, -&power))
                    .collect();
                let inverse = settle(
                    Product {
                        exponent: -&product.exponent,
                        wave: None,
                        factors,
                    },
                    Exact.inverse(coefficient),
                );
                if roots.is_empty() {
                    return Some(inverse);
                }
                Some(
                    &inverse
                        * &Expression::term(Product::of_factors(roots), Exact.one())
                            .algebraic_inverse()?,
                )
            }
            _ => self.is_algebraic().then(|| self.algebraic_inverse())?,
        }
    }

    /// From the minimal polynomial, unless that has no constant term.
    fn algebraic_inverse(&self) -> Option<Expression> {
        let (mut columns, mut dependence) = (BTreeMap::new(), Dependence::new(&Exact));
        let mut powers = vec![Expression::integer(1)];
        loop {
            let power = &powers[powers.len() - 1];
            let entries = power.terms().iter().map(|(product, coefficient)| {
                let next = columns.len() as u32;
                (
                    *columns.entry(product.clone()).or_insert(next),
                    coefficient.clone(),
                )
            });
            if let Some(relation) = dependence.push(entries.collect()) {
                let scale = Exact
                    .negate(&(!Exact.is_zero(&relation[0])).then(|| Exact.inverse(&relation[0]))?);
                return Some(
                    Expression::sum(powers.iter().zip(&relation[1..]).map(|(p, c)| p.scale(c)))
                        .scale(&scale),
                );
            }
            powers.push(power * self);
        }
    }
}

fn bits(scalar: &Scalar) -> u64 {
    match scalar {
        Scalar::Number(number) => number.bits().max(1),
        Scalar::Function(f) => f
            .numerator()
            .coefficient_bits()
            .max(f.denominator().coefficient_bits()),
    }
}

/// The size of an integer that is used as an exponent.
pub(super) fn small_power(integer: &Rational) -> u32 {
    let size = integer.abs().to_i64().filter(|size| *size < 1 << 31);
    size.unwrap_or_else(|| exceed_limit("an exponent passes the limit of 2^31 - 1")) as u32
}

/// The term in which the powers of bases and roots are brought into their ranges.
pub(super) fn settle(mut product: Product, coefficient: Scalar) -> Expression {
    let mut carried = Vec::new();
    for (atom, power) in &mut product.factors {
        let whole = power.floor();
        match atom {
            Atom::Base(base) if !whole.is_zero() => {
                if let Some(base) = if whole.is_negative() {
                    base.simple_inverse()
                } else {
                    Some(base.clone())
                } {
                    carried.push(base.pow(small_power(&whole)));
                    *power = &*power - &whole;
                }
            }
            Atom::Root(polynomial, _) if small_power(power) as usize >= polynomial.len() - 1 => {
                let (degree, root) = (polynomial.len() - 1, Expression::atom(atom.clone()));
                let Atom::Root(polynomial, _) = atom else {
                    continue;
                };
                let lower = polynomial[..degree]
                    .iter()
                    .rev()
                    .fold(Expression::default(), |sum, c| &(&sum * &root) - c);
                carried.extend([lower, root.pow(small_power(power) - degree as u32)]);
                *power = Rational::ZERO;
            }
            Atom::Special(Special::Heaviside, 0, _) => *power = Rational::ONE,
            _ => _ = small_power(&whole),
        }
    }
    product.factors.retain(|(_, power)| !power.is_zero());
    carried
        .iter()
        .fold(Expression::term(product, coefficient), |term, factor| {
            &term * factor
        })
}

fn multiply_terms((a, first): &(Product, Scalar), (b, second): &(Product, Scalar)) -> Expression {
    checkpoint();
    let mut powers: BTreeMap<Atom, Rational> = a.factors.iter().cloned().collect();
    for (atom, power) in &b.factors {
        let sum = powers.entry(atom.clone()).or_insert(Rational::ZERO);
        *sum = &*sum + power;
    }
    let (mut product, mut carried) = (Product::of_factors(powers), Vec::new());
    match (&a.exponent, &b.exponent) {
        (none, only) | (only, none) if none.is_empty() => product.exponent = only.clone(),
        (u, v) => carried.push((u + v).exp()),
    }
    match (&a.wave, &b.wave) {
        (None, only) | (only, None) => product.wave = only.clone(),
        (Some((p, u)), Some((q, v))) => {
            let (sum, difference) = (u + v, u - v);
            let twice = match (p, q) {
                (Wave::Cosine, Wave::Cosine) => {
                    &difference.wave(Wave::Cosine) + &sum.wave(Wave::Cosine)
                }
                (Wave::Sine, Wave::Sine) => {
                    &difference.wave(Wave::Cosine) - &sum.wave(Wave::Cosine)
                }
                (Wave::Sine, Wave::Cosine) => &sum.wave(Wave::Sine) + &difference.wave(Wave::Sine),
                (Wave::Cosine, Wave::Sine) => &sum.wave(Wave::Sine) - &difference.wave(Wave::Sine),
            };
            carried.push(twice.scale(&Rational::new(1, 2).into()));
        }
    }
    carried.iter().fold(
        settle(product, Exact.multiply(first, second)),
        |term, factor| &term * factor,
    )
}

impl Add for &Expression {
    type Output = Expression;
    fn add(self, other: &Expression) -> Expression {
        Expression::from_terms(self.terms().iter().chain(other.terms()).cloned())
    }
}

impl Neg for &Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        self.scale(&Exact.integer(-1))
    }
}

impl Sub for &Expression {
    type Output = Expression;
    fn sub(self, other: &Expression) -> Expression {
        self + &-other
    }
}

impl Mul for &Expression {
    type Output = Expression;
    fn mul(self, other: &Expression) -> Expression {
        match (self.as_scalar(), other.as_scalar()) {
            (Some(factor), _) => other.scale(&factor),
            (_, Some(factor)) => self.scale(&factor),
            _ => Expression::sum(
                self.terms()
                    .iter()
                    .flat_map(|a| other.terms().iter().map(move |b| multiply_terms(a, b))),
            ),
        }
    }
}
