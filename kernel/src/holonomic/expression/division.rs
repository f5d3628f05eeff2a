//! Long division of expressions, so that sin(2*x)/sin(x) does not hide behind the inverse of
//! sin(x), and their content.

use std::cmp::Ordering;

use super::{Expression, Product, Wave, is_algebraic};
use crate::Result;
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
        let transcendental = product.factors.iter().filter(|f| !is_algebraic(f));
        let rest = Product {
            exponent: product.exponent.clone(),
            wave: None,
            factors: transcendental.cloned().collect(),
        };
        let angle = product.angle().cloned().unwrap_or_default();
        Scale { angle, rest }
    }

    fn compare(&self, other: &Scale) -> Ordering {
        let sign = |a: &Expression, b: &Expression| match a - b {
            difference if difference.is_empty() => Ordering::Equal,
            difference if difference.looks_negative() => Ordering::Less,
            _ => Ordering::Greater,
        };
        let powers = || {
            let order = |atom| self.rest.power_of(atom).cmp(&other.rest.power_of(atom));
            let factors = self.rest.factors.iter().chain(&other.rest.factors);
            let atoms = factors.map(|(atom, _)| atom);
            let differing = atoms.filter(|&atom| order(atom).is_ne()).max();
            differing.map_or(Ordering::Equal, order)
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
        let numerator = |(_, c): &(Product, Scalar)| c.to_function(count).numerator().clone();
        let mut common = Polynomial::gcd_of_all(count, self.terms().iter().map(numerator));
        for parameter in (0..count).filter(|variable| !coordinates.contains(variable)) {
            common = common.content_in(parameter);
        }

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
        if !is_plain && let Some(quotient) = self.exact_quotient(divisor) {
            return Ok(quotient);
        }
        Ok(self * &inverse)
    }

    fn scales(&self) -> impl Iterator<Item = Scale> {
        self.terms().iter().map(|(product, _)| Scale::of(product))
    }

    /// The greatest scale, with the algebraic coefficients that its cosine and its sine have.
    fn leading_part(&self) -> Option<(Scale, [Expression; 2])> {
        let top = self.scales().max_by(Scale::compare)?;
        let coefficient = |wanted: Wave| {
            let mut terms = Vec::new();
            for (product, c) in self.terms() {
                let wave = product.wave.as_ref().map_or(Wave::Cosine, |wave| wave.0);
                if wave == wanted && Scale::of(product).compare(&top).is_eq() {
                    let algebraic = product.factors.iter().filter(|f| is_algebraic(f));
                    terms.push((Product::of_factors(algebraic.cloned()), c.clone()));
                }
            }
            Expression::from_terms(terms)
        };
        let coefficients = [Wave::Cosine, Wave::Sine].map(coefficient);
        Some((top, coefficients))
    }

    fn exact_quotient(&self, divisor: &Expression) -> Option<Expression> {
        let (bottom, [a, b]) = divisor.leading_part()?;
        let inverse = (&(&a * &a) + &(&b * &b)).simple_inverse()?;
        let inverse = &inverse * &bottom.without_wave().simple_inverse()?;
        let least = |sum: &Expression| sum.scales().min_by(Scale::compare);
        let floor = least(self)?;

        let mut rest = self.clone();
        let mut quotient = Vec::new();
        while let Some((top, [p, q])) = rest.leading_part() {
            let angle = &top.angle - &bottom.angle;
            if angle.looks_negative() || quotient.len() == MOST_STEPS {
                return None;
            }

            // (p - i*q)/(a - i*b), where a wave is half of its exponential and of the conjugate.
            let cosine = &(&p * &a) + &(&q * &b);
            let sine = &(&q * &a) - &(&p * &b);
            let waves = &(&cosine * &angle.wave(Wave::Cosine)) + &(&sine * &angle.wave(Wave::Sine));
            let has_one_wave = angle.is_empty() || bottom.angle.is_empty();
            let halves = Exact.integer(if has_one_wave { 1 } else { 2 });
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
