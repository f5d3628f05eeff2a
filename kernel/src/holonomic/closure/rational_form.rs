//! The ways between a Weyl algebra and its rational Weyl algebra.

use crate::field::{Exact, over_common_denominator};
use crate::groebner;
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
            let coordinate = algebra.field_variable_count;
            algebra.push_derivation(Action::DifferentiateCoefficients(coordinate));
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
        for _ in &algebra.derivations {
            polynomial.push_pair();
        }
        RationalForm {
            polynomial,
            algebra: algebra.clone(),
        }
    }

    pub fn extend(&self, ideal: &Submodule<Exact>) -> Submodule<Exact> {
        let parameters = self.polynomial.field_variable_count;
        let coordinates = self.algebra.rational_coordinates();
        let mut generators = vec![None; self.polynomial.variable_count];
        for (k, (x, d)) in self.polynomial.weyl_pairs().into_iter().enumerate() {
            generators[x] = Some(Place::Field(coordinates[k]));
            generators[d] = Some(Place::Generator(k));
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
        let derivations = pairs.iter().map(|&(_, d)| Some(Place::Generator(d)));

        let transfer = Transfer {
            target: &self.polynomial,
            field,
            generators: derivations.collect(),
        };
        transfer
            .apply(&self.algebra.primitive(operator))
            .expect("a primitive operator has no denominators")
    }

    /// The reduced Gröbner basis over the rational functions, without denominators.
    pub fn cleared_basis(&self, ideal: &Submodule<Exact>) -> Vec<Operator<Exact>> {
        let basis = groebner::reduced(&self.extend(ideal)).generators;
        basis.iter().map(|element| self.cleared(element)).collect()
    }
}
