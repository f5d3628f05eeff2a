//! Long division of expressions, so that sin(2*x)/sin(x) does not hide behind the inverse of
//! sin(x), and their content.

use std::cmp::Ordering;

use super::{Expression, Product, Wave, is_algebraic};
use crate::Result;
use crate::arith::Rational;
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};

/// A longer quotient stays a product with the inverse.
const MOST_STEPS: usize = 100;

/// The transcendental part of a term, with exp(i*angle) for its wave. These form an ordered group.
#[derive(Clone)]
struct Scale {
    angle: Expression,
    rest: Product,
}

impl Scale {
    fn of(product: &Product) -> Scale {
        let factors = product
            .factors
            .iter()
            .filter(|factor| !is_algebraic(factor))
            .cloned()
            .collect();
        let angle = product
            .wave
            .as_ref()
            .map_or_else(Expression::default, |(_, angle)| angle.clone());
        Scale {
            angle,
            rest: Product {
                exponent: product.exponent.clone(),
                wave: None,
                factors,
            },
        }
    }

    fn compare(&self, other: &Scale) -> Ordering {
        let sign = |a: &Expression, b: &Expression| match a - b {
            difference if difference.is_empty() => Ordering::Equal,
            difference if difference.looks_negative() => Ordering::Less,
            _ => Ordering::Greater,
        };
        let powers = || {
            let power = |scale: &Scale, atom| {
                scale
                    .rest
                    .factors
                    .iter()
                    .find(|(own, _)| own == atom)
                    .map_or(Rational::ZERO, |(_, power)| power.clone())
            };
            let atoms = self
                .rest
                .factors
                .iter()
                .chain(&other.rest.factors)
                .map(|(atom, _)| atom);
            let differing = atoms
                .filter(|atom| power(self, *atom) != power(other, *atom))
                .max();
            differing.map_or(Ordering::Equal, |atom| {
                power(self, atom).cmp(&power(other, atom))
            })
        };
        sign(&self.angle, &other.angle)
            .then_with(|| sign(&self.rest.exponent, &other.rest.exponent))
            .then_with(powers)
    }

    fn without_wave(&self) -> Expression {
        Expression::term(self.rest.clone(), Exact.one())
    }
}

impl Expression {
    /// The greatest polynomial in the coordinates alone that divides the numerators of all
    /// coefficients.
    pub fn content(&self, coordinates: &[usize]) -> Scalar {
        let count = self.variable_count();
        let numerators = self
            .terms()
            .iter()
            .map(|(_, c)| c.to_function(count).numerator().clone());
        let parameters = (0..count).filter(|variable| !coordinates.contains(variable));
        let common = parameters.fold(Polynomial::gcd_of_all(count, numerators), |common, a| {
            common.content_in(a)
        });
        let common = Scalar::from(RationalFunction::from(common));
        if common.as_number().is_some() {
            Exact.one()
        } else {
            common
        }
    }

    pub fn divide(&self, divisor: &Expression) -> Result<Expression> {
        let inverse = divisor.inverse()?;
        let is_plain =
            divisor.is_algebraic() || matches!(divisor.terms(), [(Product { wave: None, .. }, _)]);
        Ok((!is_plain)
            .then(|| self.exact_quotient(divisor))
            .flatten()
            .unwrap_or_else(|| self * &inverse))
    }

    fn scales(&self) -> impl Iterator<Item = Scale> {
        self.terms().iter().map(|(product, _)| Scale::of(product))
    }

    /// The greatest scale, with the algebraic coefficients that its cosine and its sine have.
    fn leading_part(&self) -> Option<(Scale, [Expression; 2])> {
        let top = self.scales().max_by(Scale::compare)?;
        let coefficient = |wanted: Wave| {
            let terms = self.terms().iter().filter(|(product, _)| {
                product
                    .wave
                    .as_ref()
                    .map_or(Wave::Cosine, |(wave, _)| *wave)
                    == wanted
                    && Scale::of(product).compare(&top).is_eq()
            });
            Expression::from_terms(terms.map(|(product, c)| {
                (
                    Product::of_factors(
                        product
                            .factors
                            .iter()
                            .filter(|factor| is_algebraic(factor))
                            .cloned(),
                    ),
                    c.clone(),
                )
            }))
        };
        let coefficients = [Wave::Cosine, Wave::Sine].map(coefficient);
        Some((top, coefficients))
    }

    fn exact_quotient(&self, divisor: &Expression) -> Option<Expression> {
        let (bottom, [a, b]) = divisor.leading_part()?;
        let inverse = (&(&a * &a) + &(&b * &b)).simple_inverse()?;
        let inverse = &inverse * &bottom.without_wave().simple_inverse()?;
        let least = |sum: &Expression| sum.scales().min_by(Scale::compare);
        let (mut rest, mut quotient, floor) = (self.clone(), Vec::new(), least(self)?);
        while let Some((top, [p, q])) = rest.leading_part() {
            let angle = &top.angle - &bottom.angle;
            if angle.looks_negative() || quotient.len() == MOST_STEPS {
                return None;
            }
            // (p - i*q)/(a - i*b), where a wave is half of its exponential and of the conjugate.
            let (cosine, sine) = (&(&p * &a) + &(&q * &b), &(&q * &a) - &(&p * &b));
            let waves = &(&cosine * &angle.wave(Wave::Cosine)) + &(&sine * &angle.wave(Wave::Sine));
            let halves = Exact.integer(if angle.is_empty() || bottom.angle.is_empty() {
                1
            } else {
                2
            });
            let term = (&(&top.without_wave() * &inverse) * &waves).scale(&halves);
            let multiple = &term * divisor;
            let is_too_low = floor.angle.is_empty()
                && bottom.angle.is_empty()
                && least(&multiple)?.compare(&floor).is_lt();
            if is_too_low || term.is_empty() {
                return None;
            }
            rest = &rest - &multiple;
            quotient.push(term);
        }
        Some(Expression::sum(quotient))
    }
}
