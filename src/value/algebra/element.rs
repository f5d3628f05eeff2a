//! Polynomials, rational functions and operators, each with its ring.

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::control::exceed_limit;
use dmod_kernel::poly::RationalFunction;
use dmod_kernel::weyl::{Monomial, Operator, Place};

use super::summands::Summands;
use crate::value::{Error, Name, Result, Ring, Role, limits, text};

/// Its ring inverts no more variables than its denominators need.
#[derive(Clone)]
pub struct Element {
    ring: Ring,
    operator: Summands,
    /// Whether it prints as a product, as b-functions do.
    pub prints_factored: bool,
}

impl Element {
    pub fn new(ring: &Ring, operator: Operator) -> Element {
        let mut ring = ring.clone();
        let mut operator = operator;
        if ring.has_inverted() {
            let smaller = ring.inverting(&names_in_denominators(&ring, &operator));
            if smaller.field_names() != ring.field_names()
                && let Some(moved) = { smaller.importer(&ring)(&operator) }
            {
                (ring, operator) = (smaller, moved);
            }
        }

        Element {
            ring,
            operator: Summands::Whole(operator),
            prints_factored: false,
        }
    }

    pub fn number(ring: &Ring, number: Rational) -> Element {
        Element::new(ring, ring.algebra().constant(number.into()))
    }

    /// The name must be one of the ring's.
    pub fn variable(ring: &Ring, name: &str) -> Element {
        let algebra = ring.algebra();
        let operator = match ring.place(name).expect("the ring has this variable") {
            Place::Generator(index) => algebra.variable(index),
            Place::Field(index) => {
                let function = RationalFunction::variable(algebra.field_variable_count, index);
                algebra.constant(function.into())
            }
        };
        Element::new(ring, operator)
    }

    pub fn factored(self) -> Element {
        Element {
            prints_factored: true,
            ..self
        }
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// Its form in another ring. That never fails for a ring in which its own has met others.
    pub fn in_ring(&self, ring: &Ring) -> Result<Operator> {
        ring.importer(&self.ring)(&self.operator).ok_or_else(|| {
            let element = text::brief(&self.clone().into());
            Error::new(format!("{element} does not lie in {}", text::ring(ring)))
        })
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.operator.as_constant()?.as_number().cloned()
    }

    /// The name, if the element is a variable or a derivation.
    pub fn as_variable(&self) -> Option<Name> {
        let [name] = <[Name; 1]>::try_from(self.names()).ok()?;
        (*Element::variable(&self.ring, &name).operator == *self.operator).then_some(name)
    }

    /// The variables and derivations on which it depends.
    pub fn names(&self) -> Vec<Name> {
        self.ring.names_in([self.operator()])
    }

    pub fn names_in_denominators(&self) -> Vec<Name> {
        names_in_denominators(&self.ring, &self.operator)
    }

    pub fn has_derivations(&self) -> bool {
        self.operator
            .involves_any(&self.ring.algebra().derivation_variables())
    }

    /// Whether it divides by more than parameters.
    pub fn is_fraction(&self) -> bool {
        let is_parameter = |name: &Name| {
            self.ring.role(name) == Some(Role::Field) && !self.ring.is_coordinate(name)
        };
        !self.names_in_denominators().iter().all(is_parameter)
    }

    pub fn noun(&self) -> &'static str {
        match self {
            _ if self.as_number().is_some() => "number",
            _ if self.has_derivations() => "operator",
            _ if self.is_fraction() => "rational function",
            _ => "polynomial",
        }
    }

    pub fn negate(&self) -> Element {
        Element::new(&self.ring, self.ring.algebra().negate(&self.operator))
    }

    pub fn add(&self, other: &Element) -> Result<Element> {
        for (long, short) in [(self, other), (other, self)] {
            if long.operator.outweighs(&short.operator)
                && !long.ring.has_inverted()
                && self.ring.meet(&other.ring)?.is_identical(&long.ring)
            {
                let operator = long.operator.plus(short.in_ring(&long.ring)?);
                return Ok(Element {
                    ring: long.ring.clone(),
                    operator,
                    prints_factored: false,
                });
            }
        }
        Element::sum([self, other].into_iter())
    }

    /// Sorts all terms at once, so a long sum costs no more than its size.
    pub fn sum<'a>(elements: impl Iterator<Item = &'a Element> + Clone) -> Result<Element> {
        let mut ring = Ring::rationals();
        for element in elements.clone() {
            ring = ring.meet(&element.ring)?;
        }

        let mut terms = Vec::new();
        for element in elements {
            terms.extend_from_slice(element.in_ring(&ring)?.terms());
        }
        Ok(Element::new(&ring, Operator::sum_of_terms(terms)))
    }

    pub fn multiply(&self, other: &Element) -> Result<Element> {
        let ring = self.ring.meet(&other.ring)?;
        let (left, right) = (self.in_ring(&ring)?, other.in_ring(&ring)?);
        let product = ring.algebra().multiply(&left, &right);
        limits::check_bits(coefficient_bits(&product));
        Ok(Element::new(&ring, product))
    }

    pub fn inverse(&self) -> Result<Element> {
        if self.operator.is_zero() {
            return Err(Error::new("division by zero").with_label("this is zero"));
        }
        let ring = self.ring.inverting(&self.names());
        let Some(scalar) = self.in_ring(&ring)?.as_constant() else {
            return Err(Error::new("an operator has no inverse")
                .with_label("this involves a derivation")
                .with_help("one can divide by numbers, polynomials and rational functions"));
        };
        let inverse = ring.algebra().constant(scalar.inverse());
        Ok(Element::new(&ring, inverse))
    }

    pub fn power(&self, exponent: u64) -> Element {
        let exponent = Monomial::exponent(exponent);
        self.check_power(exponent);
        let algebra = self.ring.algebra();
        let power = match self.operator.as_constant() {
            Some(scalar) => algebra.constant(scalar.power(exponent)),
            None => algebra.power(&self.operator, exponent),
        };
        Element::new(&self.ring, power)
    }

    /// Refuses at once a power that could never be finished.
    pub fn check_power(&self, exponent: u32) {
        let bits = coefficient_bits(&self.operator).saturating_sub(1);
        limits::check_bits(bits * u64::from(exponent));

        if u64::from(exponent) > limits::MAX_POWER_OF_SUM && self.has_long_powers() {
            exceed_limit(format!(
                "a power with many terms passes the limit of {} on its exponent",
                limits::MAX_POWER_OF_SUM
            ));
        }
    }

    /// Whether its powers have ever more terms.
    fn has_long_powers(&self) -> bool {
        let is_sum = match self.operator.terms() {
            [] | [(_, Scalar::Number(_))] => false,
            [(_, Scalar::Function(f))] => {
                f.numerator().term_count() + f.denominator().term_count() != 2
            }
            _ => true,
        };

        let names = self.names();
        let has_both = |(d, x): &(Name, Name)| names.contains(d) && names.contains(x);
        is_sum || self.ring.derivations().iter().any(has_both)
    }
}

fn coefficient_bits(operator: &Operator) -> u64 {
    let bits = |(_, scalar): &(Monomial, Scalar)| match scalar {
        Scalar::Number(number) => number.bits(),
        Scalar::Function(function) => {
            let above = function.numerator().coefficient_bits();
            above.max(function.denominator().coefficient_bits())
        }
    };
    operator.terms().iter().map(bits).max().unwrap_or(0)
}

fn names_in_denominators(ring: &Ring, operator: &Operator) -> Vec<Name> {
    let mut names = Vec::new();
    for (index, name) in ring.field_names().iter().enumerate() {
        let divides = |(_, scalar): &(Monomial, Scalar)| match scalar {
            Scalar::Number(_) => false,
            Scalar::Function(function) => function.denominator().degree(index) > 0,
        };
        if operator.terms().iter().any(divides) {
            names.push(name.clone());
        }
    }
    names
}
