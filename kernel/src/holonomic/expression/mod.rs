//! Closed forms: sums of rational functions times powers, logarithms, exponentials, waves and
//! special functions.
//!
//! Arithmetic uses only rules that hold for the principal branches at all real points, so sqrt(x^2)
//! stays as it is. Rules that depend on a branch serve only to decide equality, in `branches.rs`.

mod annihilator;
mod arithmetic;
mod branches;
mod calculus;
mod division;
mod elementary;
mod independence;
mod rewriting;
mod special;

use std::cmp::Ordering;
use std::sync::Arc;

pub use annihilator::Equations;
pub use calculus::Obstruction;
pub use independence::{have_one_branch, span_dimension};
pub use special::Special;

use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::field::{Exact, Field, Scalar};

const MOST_NESTING: usize = 100;

/// Its variables are the field variables of its coefficients. `==` compares the forms; see
/// [`Expression::is_zero`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expression {
    /// Strictly ascending, with no zero coefficient.
    terms: Arc<[(Product, Scalar)]>,
    depth: usize,
}

/// The factors, times exp(exponent), times the wave. A power b^a whose exponent is no number stands
/// as exp(a*log(b)).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Product {
    /// Zero if there is no exponential.
    pub exponent: Expression,
    pub wave: Option<(Wave, Expression)>,
    /// Ascending, each with its power. Only a `Base` has a power that is no integer.
    pub factors: Vec<(Atom, Rational)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wave {
    Cosine,
    Sine,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Pi,
    /// A root of the monic irreducible polynomial with these ascending rational coefficients, of
    /// degree 3 or more. From 0, the real roots ascend, and the others follow by real and then
    /// imaginary part.
    Root(Vec<Expression>, usize),
    /// The principal power of this. It lies between 0 and 1, or is negative if the base has no
    /// simpler inverse.
    Base(Expression),
    Log(Expression),
    /// A function, how often it is differentiated, and the argument.
    Special(Special, u32, Expression),
}

impl Expression {
    /// Adds up like terms.
    fn from_terms(terms: impl IntoIterator<Item = (Product, Scalar)>) -> Self {
        checkpoint();
        let mut terms: Vec<_> = terms.into_iter().collect();
        loop {
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            terms.dedup_by(|next, kept| {
                let alike = next.0 == kept.0;
                if alike {
                    kept.1 = Exact.add(&kept.1, &next.1);
                }
                alike
            });
            terms.retain(|(_, coefficient)| !Exact.is_zero(coefficient));
            if !special::reduce_deltas(&mut terms) {
                break;
            }
        }

        let parts = terms.iter().flat_map(|(product, _)| product.parts());
        let depth = parts.map(|part| part.depth).max().unwrap_or(0) + 1;
        if depth > MOST_NESTING {
            exceed_limit(format!(
                "an expression passes the limit of {MOST_NESTING} functions inside each other"
            ));
        }
        if terms.is_empty() {
            Expression::default()
        } else {
            Expression {
                terms: terms.into(),
                depth,
            }
        }
    }

    /// The product must be one that occurs in an expression.
    pub fn term(product: Product, coefficient: Scalar) -> Self {
        Expression::from_terms([(product, coefficient)])
    }

    fn atom(atom: Atom) -> Self {
        Expression::term(Product::of_factors([(atom, Rational::ONE)]), Exact.one())
    }

    pub fn integer(value: i64) -> Self {
        Exact.integer(value).into()
    }

    pub fn pi() -> Self {
        Expression::atom(Atom::Pi)
    }

    pub fn terms(&self) -> &[(Product, Scalar)] {
        &self.terms
    }

    /// Those of all its products, but not of the expressions inside them.
    fn factors(&self) -> impl Iterator<Item = &(Atom, Rational)> {
        self.terms.iter().flat_map(|(product, _)| &product.factors)
    }

    /// Whether it has no terms. An expression with terms may still be zero.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// The rational function that it is, if it has no other terms.
    pub fn as_scalar(&self) -> Option<Scalar> {
        match self.terms() {
            [] => Some(Exact.zero()),
            [(product, coefficient)] if product.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.as_scalar()?.as_number().cloned()
    }

    pub fn involves_any(&self, variables: &[usize]) -> bool {
        checkpoint();
        let mut terms = self.terms.iter();
        terms.any(|(product, c)| involves_any(c, variables) || product.involves_any(variables))
    }

    /// Visits it and every expression inside it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Expression)) {
        checkpoint();
        visitor(self);
        for (product, _) in self.terms() {
            product.parts().for_each(|part| part.visit(visitor));
        }
    }

    /// The number of variables of its ring; 0 if none occurs.
    pub fn variable_count(&self) -> usize {
        let mut count = 0;
        self.visit(&mut |part| {
            for (_, coefficient) in part.terms() {
                if let Scalar::Function(function) = coefficient {
                    count = function.variable_count();
                }
            }
        });
        count
    }

    /// Whether it is made of radicals and roots alone. Then its products span an algebra of finite
    /// dimension.
    pub fn is_algebraic(&self) -> bool {
        self.terms.iter().all(|(product, _)| {
            product.exponent.is_empty()
                && product.wave.is_none()
                && product.factors.iter().all(is_algebraic)
        })
    }

    /// A sign that negation changes.
    pub(super) fn looks_negative(&self) -> bool {
        match self.terms.last() {
            None => false,
            Some((_, Scalar::Number(number))) => number.is_negative(),
            Some((_, Scalar::Function(f))) => f.numerator().leading_coefficient() < &0.into(),
        }
    }
}

fn is_algebraic((atom, power): &(Atom, Rational)) -> bool {
    matches!(atom, Atom::Root(..))
        || matches!(atom, Atom::Base(base) if !power.is_negative() && base.is_algebraic())
}

pub fn involves_any(scalar: &Scalar, variables: &[usize]) -> bool {
    let Scalar::Function(function) = scalar else {
        return false;
    };
    let occurs = |v| function.numerator().degree(v) > 0 || function.denominator().degree(v) > 0;
    variables.iter().copied().any(occurs)
}

impl Product {
    pub fn is_one(&self) -> bool {
        self.factors.is_empty() && self.exponent.is_empty() && self.wave.is_none()
    }

    fn of_factors(factors: impl IntoIterator<Item = (Atom, Rational)>) -> Self {
        Product {
            factors: factors.into_iter().collect(),
            ..Product::default()
        }
    }

    fn angle(&self) -> Option<&Expression> {
        self.wave.as_ref().map(|(_, angle)| angle)
    }

    /// Zero if the atom is no factor.
    fn power_of(&self, atom: &Atom) -> Rational {
        let factor = self.factors.iter().find(|(own, _)| own == atom);
        factor.map_or(Rational::ZERO, |(_, power)| power.clone())
    }

    fn parts(&self) -> impl Iterator<Item = &Expression> {
        let inner = self.factors.iter().flat_map(|(atom, _)| atom.parts());
        inner.chain([&self.exponent]).chain(self.angle())
    }

    pub fn involves_any(&self, variables: &[usize]) -> bool {
        self.parts().any(|part| part.involves_any(variables))
    }

    /// The argument, if this is a logarithm and nothing else.
    pub fn as_log(&self) -> Option<&Expression> {
        let [(Atom::Log(argument), power)] = &self.factors[..] else {
            return None;
        };
        (power.is_one() && self.exponent.is_empty() && self.wave.is_none()).then_some(argument)
    }
}

impl Atom {
    fn parts(&self) -> Vec<&Expression> {
        match self {
            Atom::Pi => Vec::new(),
            Atom::Root(coefficients, _) => coefficients.iter().collect(),
            Atom::Base(argument) | Atom::Log(argument) => vec![argument],
            Atom::Special(function, _, argument) => {
                function.indices().into_iter().chain([argument]).collect()
            }
        }
    }

    /// Whether it is the step function or one of its derivatives.
    fn is_step(&self) -> bool {
        matches!(self, Atom::Special(Special::Heaviside, ..))
    }

    fn is_delta(&self) -> bool {
        matches!(self, Atom::Special(Special::Heaviside, 1.., _))
    }

    fn involves_any(&self, variables: &[usize]) -> bool {
        self.parts().iter().any(|part| part.involves_any(variables))
    }
}

impl From<Scalar> for Expression {
    fn from(scalar: Scalar) -> Self {
        Expression::term(Product::default(), scalar)
    }
}

impl From<Rational> for Expression {
    fn from(number: Rational) -> Self {
        Scalar::from(number).into()
    }
}

/// The order in which products are kept, which says nothing of size.
impl Ord for Expression {
    fn cmp(&self, other: &Self) -> Ordering {
        let scalars = |a: &Scalar, b: &Scalar| match (a, b) {
            (Scalar::Number(a), Scalar::Number(b)) => a.cmp(b),
            (Scalar::Number(_), _) => Ordering::Less,
            (_, Scalar::Number(_)) => Ordering::Greater,
            (Scalar::Function(a), Scalar::Function(b)) => {
                (a.denominator(), a.numerator()).cmp(&(b.denominator(), b.numerator()))
            }
        };
        if Arc::ptr_eq(&self.terms, &other.terms) {
            return Ordering::Equal;
        }

        let pairs = self.terms.iter().zip(other.terms());
        let mut verdicts = pairs.map(|(a, b)| a.0.cmp(&b.0).then_with(|| scalars(&a.1, &b.1)));
        let by_terms = verdicts.find(|verdict| verdict.is_ne());
        by_terms.unwrap_or(self.terms.len().cmp(&other.terms.len()))
    }
}

impl PartialOrd for Expression {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
