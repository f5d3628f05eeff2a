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

/// A monomial of the target, with the powers that belong in its coefficient.
#[derive(Clone)]
struct Image {
    generators: Monomial,
    field: Monomial,
}

impl Image {
    /// Puts each exponent in its place. `None` if one that is not zero has none.
    fn scatter(&mut self, exponents: &[u32], places: &[Option<Place>]) -> Option<()> {
        for (&exponent, place) in exponents.iter().zip(places) {
            if exponent == 0 {
                continue;
            }
            match (*place)? {
                Place::Field(index) => self.field.exponents[index] = exponent,
                Place::Generator(index) => self.generators.exponents[index] = exponent,
            }
        }
        Some(())
    }
}

impl Transfer<'_> {
    /// `None` if the operator involves a variable that has no place, or divides by one that leaves
    /// the field.
    pub fn apply(&self, operator: &Operator<Exact>) -> Option<Operator<Exact>> {
        let field_count = self.target.field_variable_count;
        let unmoved = (0..field_count).map(|index| Some(Place::Field(index)));
        let same_field = self.field.iter().copied().eq(unmoved);

        let mut terms = Vec::with_capacity(operator.terms().len());
        // Terms that meet in one coefficient are added as polynomials, and divided once.
        let mut fractions: FxHashMap<(Monomial, Polynomial), Vec<(Monomial, Scalar)>> =
            FxHashMap::default();
        for (monomial, coefficient) in operator.terms() {
            checkpoint();
            let mut moved = self.one(monomial.component);
            moved.scatter(&monomial.exponents, &self.generators)?;

            let stays_whole = || match coefficient {
                Scalar::Function(function) if !same_field => self.within_field(function),
                _ => Some(coefficient.clone()),
            };
            if moved.field.is_constant()
                && let Some(coefficient) = stays_whole()
            {
                terms.push((moved.generators, coefficient));
                continue;
            }

            match coefficient {
                Scalar::Number(_) => {
                    let key = (moved.generators, Polynomial::one(field_count));
                    let term = (moved.field, coefficient.clone());
                    fractions.entry(key).or_default().push(term);
                }
                Scalar::Function(function) => {
                    let denominator = self.denominator(function.denominator())?;
                    let mut numerators = FxHashMap::<Monomial, Vec<_>>::default();
                    for (exponents, integer) in function.numerator().terms() {
                        checkpoint();
                        let mut moved = moved.clone();
                        moved.scatter(exponents, &self.field)?;
                        let term = (moved.field, Rational::from(integer.clone()).into());
                        numerators.entry(moved.generators).or_default().push(term);
                    }
                    for (monomial, terms) in numerators {
                        let key = (monomial, denominator.clone());
                        fractions.entry(key).or_default().extend(terms);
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
        let one = Monomial::one(self.generators.len());
        self.apply(&Operator::sum_of_terms([(one, scalar)]))
    }

    /// The monomial 1 in the target's generators and in its field variables.
    fn one(&self, component: usize) -> Image {
        Image {
            generators: Monomial::one(self.target.variable_count).in_component(component),
            field: Monomial::one(self.target.field_variable_count),
        }
    }

    /// The function with its variables renumbered, if they all stay in the field. It needs no gcd.
    fn within_field(&self, function: &RationalFunction) -> Option<Scalar> {
        let [top, bottom] = [function.numerator(), function.denominator()];
        let degrees = top.degrees().into_iter().zip(bottom.degrees());
        let number = |(place, degrees): (&Option<Place>, (u32, u32))| match place {
            Some(Place::Field(index)) => Some(*index),
            _ => (degrees == (0, 0)).then_some(0),
        };
        let numbers: Vec<usize> = self
            .field
            .iter()
            .zip(degrees)
            .map(number)
            .collect::<Option<_>>()?;

        let [top, bottom] =
            [top, bottom].map(|p| p.rename(self.target.field_variable_count, &numbers));
        Some(RationalFunction::from_coprime(top, bottom).into())
    }

    fn denominator(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let terms = polynomial.terms().map(|(exponents, integer)| {
            let mut moved = self.one(0);
            moved.scatter(exponents, &self.field)?;
            let stays_in_field = moved.generators.is_constant();
            stays_in_field.then(|| (moved.field.exponents.to_vec(), integer.clone()))
        });
        let terms: Vec<(_, BigInt)> = terms.collect::<Option<_>>()?;
        let field_count = self.target.field_variable_count;
        Some(Polynomial::from_terms(field_count, terms))
    }
}

fn quotient(numerator: Polynomial, denominator: Polynomial) -> Scalar {
    if numerator.is_constant() && denominator.is_constant() {
        let [n, d] = [&numerator, &denominator].map(|p| p.leading_coefficient().clone());
        return Rational::new(n, d).into();
    }
    RationalFunction::new(numerator, denominator).into()
}
