//! Moves operators between algebras that number their variables differently, or keep others in
//! their coefficients.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Algebra, Monomial, Operator};
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::field::{Exact, Scalar};
use crate::poly::{Polynomial, RationalFunction};

/// Where a variable lives in an algebra.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// In the coefficients.
    Field(usize),
    /// In the monomials.
    Generator(usize),
}

/// The new place of each variable, if it has one. Commutation rules must agree.
pub struct Transfer<'a> {
    pub target: &'a Algebra<Exact>,
    pub field: Vec<Option<Place>>,
    pub generators: Vec<Option<Place>>,
}

impl Transfer<'_> {
    /// `None` if the operator involves a variable that has no place, or divides by one that leaves
    /// the field.
    pub fn apply(&self, operator: &Operator<Exact>) -> Option<Operator<Exact>> {
        let field_count = self.target.field_variable_count;
        let same_field = self.field.len() == field_count
            && self
                .field
                .iter()
                .enumerate()
                .all(|(index, place)| *place == Some(Place::Field(index)));
        let mut terms = Vec::with_capacity(operator.terms().len());
        // Terms that meet in one coefficient are added as polynomials, and divided once.
        let mut fractions: FxHashMap<(Monomial, Polynomial), Vec<(Monomial, Scalar)>> =
            FxHashMap::default();
        for (monomial, coefficient) in operator.terms() {
            checkpoint();
            let mut moved = self.one(monomial.component);
            scatter(&monomial.exponents, &self.generators, &mut moved)?;
            match coefficient {
                _ if moved.1.is_constant() && (same_field || coefficient.as_number().is_some()) => {
                    terms.push((moved.0, coefficient.clone()));
                }
                Scalar::Number(_) => {
                    let key = (moved.0, Polynomial::one(field_count));
                    fractions
                        .entry(key)
                        .or_default()
                        .push((moved.1, coefficient.clone()));
                }
                Scalar::Function(function) => {
                    let denominator = self.denominator(function.denominator())?;
                    for (exponents, integer) in function.numerator().terms() {
                        checkpoint();
                        let mut moved = moved.clone();
                        scatter(exponents, &self.field, &mut moved)?;
                        let term = (moved.1, Rational::from(integer.clone()).into());
                        fractions
                            .entry((moved.0, denominator.clone()))
                            .or_default()
                            .push(term);
                    }
                }
            }
        }
        let field_ring = Algebra::commutative(&Exact, field_count);
        for ((monomial, denominator), numerator) in fractions {
            let (numerator, scale) =
                Operator::from_terms(&Exact, numerator).to_polynomial(&field_ring)?;
            terms.push((monomial, quotient(numerator, denominator.scale(&scale))));
        }
        Some(Operator::from_terms(&Exact, terms))
    }

    /// As [`Transfer::apply`], for a coefficient.
    pub fn apply_to_scalar(&self, scalar: Scalar) -> Option<Operator<Exact>> {
        self.apply(&Operator::sum_of_terms([(
            Monomial::one(self.generators.len()),
            scalar,
        )]))
    }

    /// The monomial 1 in the target's generators and in its field variables.
    fn one(&self, component: usize) -> (Monomial, Monomial) {
        (
            Monomial::one(self.target.variable_count).in_component(component),
            Monomial::one(self.target.field_variable_count),
        )
    }

    fn denominator(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let terms = polynomial.terms().map(|(exponents, integer)| {
            let mut moved = self.one(0);
            scatter(exponents, &self.field, &mut moved)?;
            moved
                .0
                .is_constant()
                .then(|| (moved.1.exponents.to_vec(), integer.clone()))
        });
        Some(Polynomial::from_terms(
            self.target.field_variable_count,
            terms.collect::<Option<Vec<(_, BigInt)>>>()?,
        ))
    }
}

fn quotient(numerator: Polynomial, denominator: Polynomial) -> Scalar {
    if numerator.is_constant() && denominator.is_constant() {
        return Rational::new(
            numerator.leading_coefficient().clone(),
            denominator.leading_coefficient().clone(),
        )
        .into();
    }
    RationalFunction::new(numerator, denominator).into()
}

fn scatter(
    exponents: &[u32],
    places: &[Option<Place>],
    (generators, field): &mut (Monomial, Monomial),
) -> Option<()> {
    for (&exponent, place) in exponents
        .iter()
        .zip(places)
        .filter(|(exponent, _)| **exponent > 0)
    {
        match (*place)? {
            Place::Field(index) => field.exponents[index] = exponent,
            Place::Generator(index) => generators.exponents[index] = exponent,
        }
    }
    Some(())
}
