//! The quotient by a submodule of finite colength, as a vector space over the coefficients.

use crate::field::{Exact, dense, over_common_denominator};
use crate::groebner::{self, Basis, macaulay, standard_monomials};
use crate::modular::solve;
use crate::poly::RationalFunction;
use crate::weyl::{Action, Algebra, Derivation, Monomial, Operator, Submodule, rows_over};

impl Submodule<Exact> {
    /// `None` if they are infinitely many.
    pub fn standard_monomials(&self) -> Option<Vec<Monomial>> {
        let leads = if self.algebra.is_rational() {
            macaulay::leads(self, || self.finite_groebner().leads())
        } else {
            groebner::leads(self)
        };
        standard_monomials(&leads, self.rank, self.algebra.variable_count)
    }

    /// The normal forms of some rows, as vectors in the standard monomials.
    pub fn coordinates(&self, basis: &[Monomial], rows: &[Operator]) -> dense::Matrix<Exact> {
        let normal_forms = if self.algebra.is_rational() {
            macaulay::normal_forms(self, rows, || self.finite_groebner().reduce_all(rows))
        } else {
            solve!(|field| self
                .over(field)
                .default_groebner()
                .reduce_all(&rows_over(rows, field)))
        };
        vectors(basis, &normal_forms)
    }

    /// The basis for the default order, in a rational Weyl algebra. Its last reductions, which only
    /// show that nothing is missing, cost most; they are spared where the rank is known.
    pub(super) fn finite_groebner(&self) -> Basis<Exact> {
        let system = self.without_denominators();
        self.groebner_of_colength(solve!(|field| system.over(field).rank_from_jets()))
    }

    /// Multiples of the rows over the Weyl algebra whose variables are the derivations and then the
    /// field variables.
    fn without_denominators(&self) -> Submodule {
        let offset = self.algebra.variable_count;
        let count = self.algebra.field_variable_count;
        let mut algebra = Algebra::commutative(&Exact, offset + count);
        let derivations = self.algebra.derivation_variables().into_iter();
        for (variable, x) in derivations.zip(self.algebra.rational_coordinates()) {
            let action = Action::Differentiate(offset + x);
            algebra.derivations.push(Derivation { variable, action });
        }

        let cleared = |row: &Operator| {
            let (_, common) = over_common_denominator(row.terms().iter().map(|(_, c)| c), count);
            let whole = self
                .algebra
                .scale(&RationalFunction::from(common).into(), row);
            let entry =
                |k| Operator::from_polynomial(&self.algebra.clear_denominators(&whole.entry(k)).0);
            Operator::from_entries(&(0..self.rank).map(entry).collect::<Vec<_>>())
        };
        Submodule::new(&algebra, self.rank, self.generators.iter().map(cleared))
    }
}

/// The coefficients of some monomials in each row.
pub(super) fn vectors(basis: &[Monomial], rows: &[Operator]) -> dense::Matrix<Exact> {
    let vector = |row: &Operator| {
        basis
            .iter()
            .map(|monomial| row.coefficient(monomial))
            .collect()
    };
    rows.iter().map(vector).collect()
}

impl Algebra<Exact> {
    /// The field variable of each coordinate of a rational Weyl algebra.
    pub fn rational_coordinates(&self) -> Vec<usize> {
        let coordinate = |action| {
            if let Action::DifferentiateCoefficients(x) = action {
                Some(x)
            } else {
                None
            }
        };
        self.derivations
            .iter()
            .filter_map(|derivation| coordinate(derivation.action))
            .collect()
    }
}
