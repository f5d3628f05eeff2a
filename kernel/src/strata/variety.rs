//! Irreducible varieties in the space of the parameters, and rows whose coefficients are functions
//! on one.

use super::family::Family;
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::explain::Object;
use crate::field::{Exact, Scalar};
use crate::groebner;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Operator, Submodule};
use crate::{Error, Result};

/// Irreducible over Q, so that conjugate points go together.
#[derive(Clone)]
pub(super) struct Variety {
    /// The field variables that are parameters. The others stay generic.
    pub parameters: Vec<usize>,
    field_variable_count: usize,
    /// The reduced basis of its ideal, in the polynomial ring of the parameters.
    pub prime: Submodule,
}

/// Closed subsets of a variety, none of which is all of it. The ideals need not hold its prime.
pub(super) type Exceptions = Vec<Submodule>;

impl Variety {
    /// The whole space of some field variables of an algebra.
    pub fn whole(algebra: &Algebra, parameters: &[usize]) -> Variety {
        Variety {
            parameters: parameters.to_vec(),
            field_variable_count: algebra.field_variable_count,
            prime: Submodule::ideal(&Algebra::new(0, parameters.len()), []),
        }
    }

    pub fn with_prime(&self, prime: Submodule) -> Variety {
        Variety {
            prime,
            ..self.clone()
        }
    }

    pub fn ring(&self) -> &Algebra {
        &self.prime.algebra
    }

    /// The algebra whose elements are the coefficients alone.
    pub fn scalars(&self) -> Algebra {
        Algebra::new(self.field_variable_count, 0)
    }

    pub fn dimension(&self) -> i64 {
        match self.prime.generators.is_empty() {
            true => self.parameters.len() as i64,
            false => groebner::dimension(&self.prime),
        }
    }

    /// Then restricted rows have only parameters that are free on the variety.
    pub fn is_linear(&self) -> bool {
        let is_linear = |equation: &Operator| equation.monomials().all(|m| m.degree() <= 1);
        self.prime.generators.iter().all(is_linear)
    }

    /// The same rows on the variety, with no coefficient that vanishes on all of it.
    pub fn restrict(&self, rows: &Submodule) -> Submodule {
        if self.prime.generators.is_empty() {
            return rows.clone();
        }
        let family = Family::new(self, rows);
        let restricted = family.restricted_rows();
        rows.with_generators(restricted.iter().map(|row| family.gather(row)))
    }

    pub fn restrict_element(&self, algebra: &Algebra, element: &Operator) -> Operator {
        let ideal = Submodule::ideal(algebra, [element.clone()]);
        self.restrict(&ideal).generators.remove(0)
    }

    /// Where these polynomial coefficients all vanish, whatever the other field variables are.
    pub fn zeros_of<'a>(&self, scalars: impl IntoIterator<Item = &'a Scalar>) -> Submodule {
        let algebra = self.scalars();
        let constants = scalars.into_iter().map(|c| algebra.constant(c.clone()));
        let family = Family::new(self, &Submodule::ideal(&algebra, constants));
        let rows = family.rows.generators.iter();
        Submodule::ideal(self.ring(), rows.flat_map(|row| family.coefficients(row)))
    }

    /// Where an element with polynomial coefficients is zero.
    pub fn zeros_of_element(&self, element: &Operator) -> Submodule {
        self.zeros_of(element.terms().iter().map(|(_, coefficient)| coefficient))
    }

    /// A polynomial in the parameters, as a coefficient.
    pub fn scalar(&self, polynomial: &Operator) -> Scalar {
        let family = Family::new(self, &Submodule::ideal(&self.scalars(), []));
        let constant = family.gather(&family.import(polynomial)).as_constant();
        constant.expect("the algebra has no variables")
    }

    /// The multiple of a row by the monic common denominator of its coefficients, and that.
    pub fn clear_denominators(&self, row: &Operator) -> (Operator, Scalar) {
        let mut common = Polynomial::one(self.field_variable_count);
        for (_, coefficient) in row.terms() {
            checkpoint();
            if let Scalar::Function(function) = coefficient {
                common = common.lcm(function.denominator());
            }
        }
        let lead = Rational::from(common.leading_coefficient().clone());
        let common = RationalFunction::from(common).scale(&lead.inverse()).into();
        (self.scalars().scale(&common, row), common)
    }

    /// The rows with polynomial coefficients. A denominator must be a unit in every member.
    pub fn polynomial_rows(&self, rows: &Submodule) -> Result<Submodule> {
        let mut cleared = Vec::new();
        for row in &rows.generators {
            let (row, denominator) = self.clear_denominators(row);
            let is_unit = denominator.as_number().is_some()
                || groebner::is_everything(&self.zeros_of([&denominator]));
            if !is_unit {
                let message = "a denominator is zero for some values of the parameters";
                return Err(Error::new(message).with_help(
                    "multiply by the denominator, so that each value of the parameters gives a \
                     member of the family",
                ));
            }
            cleared.push(row);
        }
        Ok(rows.with_generators(cleared))
    }

    /// The places among the parameters of a transcendence basis. The initial ideal of a prime has
    /// components of one dimension, so a set that cannot grow is a largest one.
    pub fn free_parameters(&self) -> Vec<usize> {
        let mut dependent: Vec<usize> = (0..self.parameters.len()).collect();
        let mut free = Vec::new();
        for parameter in (0..self.parameters.len()).rev() {
            let mut others = dependent.clone();
            others.retain(|&other| other != parameter);
            let mut leads = self.prime.generators.iter().map(|g| &g.terms()[0].0);
            if leads.all(|lead| lead.involves_any(&others)) {
                dependent = others;
                free.push(parameter);
            }
        }
        free
    }

    /// The equations, for a listener.
    pub fn shown(&self) -> Object {
        let algebra = self.scalars();
        let equations = self.prime.generators.iter();
        let constants = equations.map(|equation| algebra.constant(self.scalar(equation)));
        Object::Generators(Submodule::<Exact>::ideal(&algebra, constants))
    }
}
