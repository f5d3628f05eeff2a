//! The ways between a Weyl algebra and its rational Weyl algebra.

use crate::field::Exact;
use crate::ordinary::exponents::over_common_denominator;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Action, Algebra, Operator, Place, Submodule, Transfer};

/// The Weyl algebra has no central variables. Its field variables are the first of the rational
/// one.
pub struct RationalForm {
    pub polynomial: Algebra<Exact>,
    pub algebra: Algebra<Exact>,
}

impl Algebra<Exact> {
    /// The multiple whose coefficients are coprime polynomials in the field variables.
    pub fn primitive(&self, operator: &Operator<Exact>) -> Operator<Exact> {
        let count = self.field_variable_count;
        let numerators = over_common_denominator(operator.terms().iter().map(|(_, c)| c), count).0;
        let content = Polynomial::gcd_of_all(count, &numerators);
        let coefficients = numerators
            .iter()
            .map(|c| RationalFunction::from(c.divide_exactly(&content)).into());
        Operator::from_terms(&Exact, operator.monomials().cloned().zip(coefficients))
    }
}

impl RationalForm {
    pub fn new(polynomial: &Algebra<Exact>) -> Self {
        let mut algebra = polynomial.polynomial_ring(0);
        for _ in &polynomial.derivations {
            algebra.push_derivation(Action::DifferentiateCoefficients(
                algebra.field_variable_count,
            ));
            algebra.field_variable_count += 1;
        }
        RationalForm {
            polynomial: polynomial.clone(),
            algebra,
        }
    }

    /// The Weyl algebra keeps all field variables, though it has no use for the coordinates among
    /// them.
    pub fn of_rational(algebra: &Algebra<Exact>) -> Self {
        let mut polynomial = algebra.polynomial_ring(0);
        algebra
            .derivations
            .iter()
            .for_each(|_| _ = polynomial.push_pair());
        RationalForm {
            polynomial,
            algebra: algebra.clone(),
        }
    }

    pub fn extend(&self, ideal: &Submodule<Exact>) -> Submodule<Exact> {
        let (parameters, mut generators) = (
            self.polynomial.field_variable_count,
            vec![None; self.polynomial.variable_count],
        );
        let coordinates = self.algebra.rational_coordinates();
        for (k, (x, d)) in self.polynomial.weyl_pairs().into_iter().enumerate() {
            (generators[x], generators[d]) = (
                Some(Place::Field(coordinates[k])),
                Some(Place::Generator(k)),
            );
        }
        let transfer = Transfer {
            target: &self.algebra,
            field: (0..parameters).map(|v| Some(Place::Field(v))).collect(),
            generators,
        };
        let import = |operator| {
            transfer
                .apply(operator)
                .expect("every variable has a place")
        };
        Submodule::ideal(&self.algebra, ideal.generators.iter().map(import))
    }

    /// The primitive multiple, in the Weyl algebra.
    pub fn cleared(&self, operator: &Operator<Exact>) -> Operator<Exact> {
        let pairs = self.polynomial.weyl_pairs();
        let mut field: Vec<_> = (0..self.algebra.field_variable_count)
            .map(|v| Some(Place::Field(v)))
            .collect();
        for (coordinate, &(x, _)) in self.algebra.rational_coordinates().into_iter().zip(&pairs) {
            field[coordinate] = Some(Place::Generator(x));
        }
        let transfer = Transfer {
            target: &self.polynomial,
            field,
            generators: pairs
                .iter()
                .map(|&(_, d)| Some(Place::Generator(d)))
                .collect(),
        };
        transfer
            .apply(&self.algebra.primitive(operator))
            .expect("a primitive operator has no denominators")
    }

    /// The reduced Gröbner basis over the rational functions, without denominators.
    pub fn cleared_basis(&self, ideal: &Submodule<Exact>) -> Vec<Operator<Exact>> {
        self.extend(ideal)
            .reduced()
            .generators
            .iter()
            .map(|operator| self.cleared(operator))
            .collect()
    }
}
