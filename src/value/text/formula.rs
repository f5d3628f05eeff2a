//! The shape in which an element is shown, whatever the notation: signs, fractions, powers and
//! brackets.

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::poly::Polynomial;
use dmod_kernel::weyl::{Monomial, Operator};

use crate::value::{Element, Name, Ring};

/// A sum; zero if it has no terms.
pub type Sum = Vec<Term>;

/// number * above / below * after, where each of the three lists is a product.
pub struct Term {
    pub number: Rational,
    pub above: Vec<Power>,
    pub below: Vec<Power>,
    pub after: Vec<Power>,
}

pub struct Power {
    pub base: Base,
    pub exponent: u32,
}

pub enum Base {
    Variable(Name),
    /// Of several terms, so it needs brackets.
    Sum(Sum),
}

impl Term {
    fn new(number: Rational, after: Vec<Power>) -> Term {
        Term {
            number,
            above: Vec::new(),
            below: Vec::new(),
            after,
        }
    }
}

/// The terms come one by one, so that a message need not lay out all of a huge element.
pub fn element(element: &Element) -> Box<dyn Iterator<Item = Term> + '_> {
    match element.prints_factored.then(|| factored(element)).flatten() {
        Some(terms) => Box::new(terms.into_iter()),
        None => Box::new(expanded(element.ring(), element.operator())),
    }
}

pub fn expanded<'a>(ring: &'a Ring, operator: &'a Operator) -> impl Iterator<Item = Term> + 'a {
    operator.terms().iter().flat_map(|(monomial, coefficient)| {
        let after = powers(ring.generator_names(), &monomial.exponents);
        match coefficient {
            Scalar::Number(number) => vec![Term::new(number.clone(), after)],
            Scalar::Function(function)
                if after.is_empty() && function.denominator().is_constant() =>
            {
                let scale = Rational::new(1, function.denominator().leading_coefficient().clone());
                polynomial(
                    ring.field_names(),
                    &Operator::from_polynomial(function.numerator()),
                    &scale,
                )
            }
            Scalar::Function(function) => {
                let [(top, above), (bottom, below)] =
                    [function.numerator(), function.denominator()]
                        .map(|part| split(ring.field_names(), part));
                vec![Term {
                    number: &top / &bottom,
                    above,
                    below,
                    after,
                }]
            }
        }
    })
}

fn powers(names: &[Name], exponents: &[u32]) -> Vec<Power> {
    let present = names
        .iter()
        .zip(exponents)
        .filter(|(_, exponent)| **exponent > 0);
    present
        .map(|(name, &exponent)| Power {
            base: Base::Variable(name.clone()),
            exponent,
        })
        .collect()
}

/// `scale` times a polynomial whose coefficients are numbers.
fn polynomial(names: &[Name], terms: &Operator, scale: &Rational) -> Sum {
    let numbers = terms
        .terms()
        .iter()
        .filter_map(|(monomial, coefficient)| Some((monomial, coefficient.as_number()?)));
    numbers
        .map(|(monomial, number)| Term::new(number * scale, powers(names, &monomial.exponents)))
        .collect()
}

/// A number and a product whose product is the polynomial, with no sign or content left inside
/// brackets.
fn split(names: &[Name], whole: &Polynomial) -> (Rational, Vec<Power>) {
    let terms = Operator::from_polynomial(whole);
    let is_negative = terms
        .terms()
        .first()
        .and_then(|(_, lead)| lead.as_number())
        .is_some_and(Rational::is_negative);
    let content = Rational::from(if is_negative {
        -whole.content()
    } else {
        whole.content()
    });
    let factors = raised(polynomial(names, &terms, &content.inverse()), 1);
    (content, factors)
}

/// A power of a sum that begins with the coefficient 1 if it has one term.
fn raised(mut sum: Sum, exponent: u32) -> Vec<Power> {
    match &mut sum[..] {
        [only] => only
            .after
            .drain(..)
            .map(|power| Power {
                exponent: power.exponent * exponent,
                ..power
            })
            .collect(),
        _ => vec![Power {
            base: Base::Sum(sum),
            exponent,
        }],
    }
}

/// A product of monic factors: the linear ones first, by descending root.
fn factored(element: &Element) -> Option<Sum> {
    let (ring, operator) = (element.ring(), element.operator());
    let algebra = ring.algebra();
    let number = operator.terms().first()?.1.as_number()?.clone();
    let mut factors = (!element.has_derivations()).then(|| algebra.factor(operator))?;
    let origin = Monomial::one(algebra.variable_count);
    factors.sort_by_cached_key(|(f, _)| {
        (
            f.monomials().next().map(|lead| lead.degree()),
            f.coefficient(&origin).as_number().cloned(),
        )
    });
    let sum_of = |factor| expanded(ring, factor).collect();
    Some(match &factors[..] {
        [(only, 1)] if number.is_one() => sum_of(only),
        _ => vec![Term::new(
            number,
            factors
                .iter()
                .flat_map(|(factor, count)| raised(sum_of(factor), *count as u32))
                .collect(),
        )],
    })
}
