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
        let summands = summands.into_iter();
        Expression::from_terms(summands.flat_map(|summand| summand.terms().to_vec()))
    }

    pub fn scale(&self, factor: &Scalar) -> Expression {
        let scaled =
            |(product, c): &(Product, Scalar)| (product.clone(), Exact.multiply(c, factor));
        Expression::from_terms(self.terms().iter().map(scaled))
    }

    /// This times each factor in turn.
    pub(super) fn times_all(self, factors: impl IntoIterator<Item = Expression>) -> Expression {
        let factors = factors.into_iter();
        factors.fold(self, |product, factor| &product * &factor)
    }

    /// Stops at a power that would be too large.
    fn check_power(&self, exponent: u32) {
        let has_many_terms = |c: &Scalar| match c {
            Scalar::Function(f) => f.numerator().term_count() + f.denominator().term_count() > 2,
            Scalar::Number(_) => false,
        };
        let spreads =
            |(product, c): &(Product, Scalar)| product.wave.is_some() || has_many_terms(c);
        let terms = self.terms();
        if exponent > MOST_POWER_OF_SUM && (terms.len() > 1 || terms.iter().any(spreads)) {
            exceed_limit(format!(
                "a power with many terms passes the limit of {MOST_POWER_OF_SUM} on its exponent"
            ));
        }

        let is_too_long = |c: &Scalar| (bits(c) - 1).saturating_mul(exponent.into()) > MOST_BITS;
        if terms.iter().any(|(_, c)| is_too_long(c)) {
            exceed_limit(format!(
                "a coefficient of an expression passes the limit of {MOST_BITS} bits"
            ));
        }
    }

    pub fn pow(&self, exponent: u32) -> Expression {
        let mut square = self.clone();
        let mut power = Expression::integer(1);
        let mut left = exponent;
        while left > 0 {
            square.check_power(left);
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
        if self.factors().any(|(atom, _)| atom.is_step()) {
            return Err(Error::new(
                "one cannot divide by a step function or its derivatives",
            ));
        }
        if let Some(inverse) = self.simple_inverse() {
            return Ok(inverse);
        }

        let last = self.terms().last();
        let Some((product, lead)) = last.filter(|_| self.is_zero() != Some(true)) else {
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
        let reciprocal = Product::of_factors([(Atom::Base(&scale * self), (-1).into())]);
        Ok(&scale * &Expression::term(reciprocal, Exact.one()))
    }

    /// The inverse of a single term without a wave, or of a unit among the algebraic expressions.
    pub(super) fn simple_inverse(&self) -> Option<Expression> {
        match self.terms() {
            [] => None,
            [(product @ Product { wave: None, .. }, coefficient)] => {
                let is_root = |(atom, _): &(Atom, Rational)| matches!(atom, Atom::Root(..));
                let factors = product.factors.iter().cloned();
                let (roots, others): (Vec<_>, Vec<_>) = factors.partition(is_root);

                let inverted = others.into_iter().map(|(atom, power)| (atom, -&power));
                let reciprocal = Product {
                    exponent: -&product.exponent,
                    wave: None,
                    factors: inverted.collect(),
                };
                let inverse = settle(reciprocal, Exact.inverse(coefficient));
                if roots.is_empty() {
                    return Some(inverse);
                }

                let roots = Expression::term(Product::of_factors(roots), Exact.one());
                Some(&inverse * &roots.algebraic_inverse()?)
            }
            _ => self.is_algebraic().then(|| self.algebraic_inverse())?,
        }
    }

    /// From the minimal polynomial, unless that has no constant term.
    fn algebraic_inverse(&self) -> Option<Expression> {
        let mut columns = BTreeMap::new();
        let mut dependence = Dependence::new(&Exact);
        let mut powers = vec![Expression::integer(1)];
        let relation = loop {
            let power = &powers[powers.len() - 1];
            let entries = power.terms().iter().map(|(product, coefficient)| {
                let next = columns.len() as u32;
                let column = *columns.entry(product.clone()).or_insert(next);
                (column, coefficient.clone())
            });
            if let Some(relation) = dependence.push(entries.collect()) {
                break relation;
            }
            powers.push(power * self);
        };
        if Exact.is_zero(&relation[0]) {
            return None;
        }

        let terms = powers.iter().zip(&relation[1..]).map(|(p, c)| p.scale(c));
        let scale = Exact.negate(&Exact.inverse(&relation[0]));
        Some(Expression::sum(terms).scale(&scale))
    }
}

fn bits(scalar: &Scalar) -> u64 {
    match scalar {
        Scalar::Number(number) => number.bits().max(1),
        Scalar::Function(f) => {
            let numerator = f.numerator().coefficient_bits();
            numerator.max(f.denominator().coefficient_bits())
        }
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
                let base = if whole.is_negative() {
                    base.simple_inverse()
                } else {
                    Some(base.clone())
                };
                if let Some(base) = base {
                    carried.push(base.pow(small_power(&whole)));
                    *power = &*power - &whole;
                }
            }
            Atom::Root(polynomial, _) if small_power(power) as usize >= polynomial.len() - 1 => {
                let degree = polynomial.len() - 1;
                let root = Expression::atom(atom.clone());
                let Atom::Root(polynomial, _) = atom else {
                    continue;
                };

                let mut lower = Expression::default();
                for c in polynomial[..degree].iter().rev() {
                    lower = &(&lower * &root) - c;
                }
                carried.extend([lower, root.pow(small_power(power) - degree as u32)]);
                *power = Rational::ZERO;
            }
            Atom::Special(Special::Heaviside, 0, _) => *power = Rational::ONE,
            _ => _ = small_power(&whole),
        }
    }

    product.factors.retain(|(_, power)| !power.is_zero());
    Expression::term(product, coefficient).times_all(carried)
}

/// A product of two waves as a sum.
fn multiply_waves((p, u): &(Wave, Expression), (q, v): &(Wave, Expression)) -> Expression {
    use Wave::{Cosine, Sine};

    let (sum, difference) = (u + v, u - v);
    let twice = match (p, q) {
        (Cosine, Cosine) => &difference.wave(Cosine) + &sum.wave(Cosine),
        (Sine, Sine) => &difference.wave(Cosine) - &sum.wave(Cosine),
        (Sine, Cosine) => &sum.wave(Sine) + &difference.wave(Sine),
        (Cosine, Sine) => &sum.wave(Sine) - &difference.wave(Sine),
    };
    twice.scale(&Rational::new(1, 2).into())
}

fn multiply_terms((a, first): &(Product, Scalar), (b, second): &(Product, Scalar)) -> Expression {
    checkpoint();
    let mut powers: BTreeMap<Atom, Rational> = a.factors.iter().cloned().collect();
    for (atom, power) in &b.factors {
        let sum = powers.entry(atom.clone()).or_insert(Rational::ZERO);
        *sum = &*sum + power;
    }

    let mut product = Product::of_factors(powers);
    let mut carried = Vec::new();
    match (&a.exponent, &b.exponent) {
        (none, only) | (only, none) if none.is_empty() => product.exponent = only.clone(),
        (u, v) => carried.push((u + v).exp()),
    }
    match (&a.wave, &b.wave) {
        (None, only) | (only, None) => product.wave = only.clone(),
        (Some(u), Some(v)) => carried.push(multiply_waves(u, v)),
    }
    settle(product, Exact.multiply(first, second)).times_all(carried)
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
            _ => {
                let multiples = |a| other.terms().iter().map(move |b| multiply_terms(a, b));
                Expression::sum(self.terms().iter().flat_map(multiples))
            }
        }
    }
}
