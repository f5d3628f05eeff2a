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
                let numerator = Operator::from_polynomial(function.numerator());
                polynomial(ring.field_names(), &numerator, &scale)
            }
            Scalar::Function(function) => {
                let (top, above) = split(ring.field_names(), function.numerator());
                let (bottom, below) = split(ring.field_names(), function.denominator());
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
    let mut powers = Vec::new();
    for (name, &exponent) in names.iter().zip(exponents) {
        if exponent > 0 {
            let base = Base::Variable(name.clone());
            powers.push(Power { base, exponent });
        }
    }
    powers
}

/// `scale` times a polynomial whose coefficients are numbers.
fn polynomial(names: &[Name], terms: &Operator, scale: &Rational) -> Sum {
    let mut sum = Vec::new();
    for (monomial, coefficient) in terms.terms() {
        if let Some(number) = coefficient.as_number() {
            let variables = powers(names, &monomial.exponents);
            sum.push(Term::new(number * scale, variables));
        }
    }
    sum
}

/// A number and a product whose product is the polynomial, with no sign or content left inside
/// brackets.
fn split(names: &[Name], whole: &Polynomial) -> (Rational, Vec<Power>) {
    let terms = Operator::from_polynomial(whole);
    let lead = terms.terms().first().and_then(|(_, lead)| lead.as_number());
    let mut content = Rational::from(whole.content());
    if lead.is_some_and(Rational::is_negative) {
        content = -&content;
    }

    let factors = raised(polynomial(names, &terms, &content.inverse()), 1);
    (content, factors)
}

/// A power of a sum that begins with the coefficient 1 if it has one term.
fn raised(mut sum: Sum, exponent: u32) -> Vec<Power> {
    let [only] = &mut sum[..] else {
        let base = Base::Sum(sum);
        return vec![Power { base, exponent }];
    };
    for power in &mut only.after {
        power.exponent *= exponent;
    }
    std::mem::take(&mut only.after)
}

/// A product of monic factors: the linear ones first, by descending root.
fn factored(element: &Element) -> Option<Sum> {
    let (ring, operator) = (element.ring(), element.operator());
    let algebra = ring.algebra();
    let number = operator.terms().first()?.1.as_number()?.clone();
    let mut factors = (!element.has_derivations()).then(|| algebra.factor(operator))?;

    let origin = Monomial::one(algebra.variable_count);
    factors.sort_by_cached_key(|(f, _)| {
        let degree = f.monomials().next().map(|lead| lead.degree());
        (degree, f.coefficient(&origin).as_number().cloned())
    });

    let sum_of = |factor| expanded(ring, factor).collect();
    if let [(only, 1)] = &factors[..]
        && number.is_one()
    {
        return Some(sum_of(only));
    }

    let mut product = Vec::new();
    for (factor, count) in &factors {
        product.extend(raised(sum_of(factor), *count as u32));
    }
    Some(vec![Term::new(number, product)])
}
