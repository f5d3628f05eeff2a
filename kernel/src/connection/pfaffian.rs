//! Systems of finite rank as connections: standard monomials and Pfaffian matrices
//! (Sattelberger–Sturmfels, §3).
//!
//! The algebra is a rational Weyl algebra: its only variables are the derivations.

use crate::control::{parallel_map, stage};
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar, dense};
use crate::groebner::{Basis, standard_monomials};
use crate::modular::solve;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Action, Algebra, Derivation, Monomial, Operator, Submodule};

/// The vector F of the standard monomials, applied to a solution, has d_i F = matrices[i] * F.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// Ascending in the default order.
    pub basis: Vec<Monomial>,
    /// In the order of the coordinates.
    pub matrices: Vec<dense::Matrix<Exact>>,
}

impl Submodule<Exact> {
    /// The basis for the default order. Its last reductions, which only show that nothing is
    /// missing, cost most; they are spared where the rank is known.
    fn finite_groebner(&self) -> Basis<Exact> {
        let polynomial = self
            .algebra
            .is_rational()
            .then(|| self.without_denominators());
        self.groebner_of_colength(
            polynomial.and_then(|system| solve!(|field| system.over(field).rank_from_jets())),
        )
    }

    /// Multiples of the rows over the Weyl algebra whose variables are the derivations and then the
    /// field variables.
    fn without_denominators(&self) -> Submodule<Exact> {
        let offset = self.algebra.variable_count;
        let mut algebra = Algebra::commutative(&Exact, offset + self.algebra.field_variable_count);
        let pairs = self
            .algebra
            .derivation_variables()
            .into_iter()
            .zip(self.algebra.rational_coordinates());
        algebra
            .derivations
            .extend(pairs.map(|(variable, x)| Derivation {
                variable,
                action: Action::Differentiate(offset + x),
            }));
        let count = self.algebra.field_variable_count;
        let cleared = |row: &Operator<Exact>| {
            let common = row
                .terms()
                .iter()
                .fold(Polynomial::one(count), |common, (_, c)| {
                    common.lcm(c.to_function(count).denominator())
                });
            let whole = self
                .algebra
                .scale(&RationalFunction::from(common).into(), row);
            let entries = (0..self.rank).map(|k| {
                Operator::from_polynomial(&self.algebra.clear_denominators(&whole.entry(k)).0)
            });
            Operator::from_entries(&entries.collect::<Vec<_>>())
        };
        Submodule::new(&algebra, self.rank, self.generators.iter().map(cleared))
    }

    /// `None` if the rank is infinite.
    pub fn standard_monomials(&self) -> Option<Vec<Monomial>> {
        standard_monomials(
            &self.finite_groebner().leads(),
            self.rank,
            self.algebra.variable_count,
        )
    }

    /// The normal forms of some rows, as vectors in the standard monomials.
    pub fn coordinates(
        &self,
        basis: &[Monomial],
        rows: &[Operator<Exact>],
    ) -> dense::Matrix<Exact> {
        let vector = |row: &Operator<Exact>| {
            basis
                .iter()
                .map(|monomial| row.coefficient(monomial))
                .collect()
        };
        self.finite_groebner()
            .reduce_all(rows)
            .iter()
            .map(vector)
            .collect()
    }

    /// `None` if the rank is infinite.
    pub fn connection(&self) -> Option<Connection> {
        let _stage = stage("Pfaffian system");
        let basis = self.standard_monomials()?;
        explain!(
            "over the rational functions, the standard monomials are {}",
            self.shown_monomials(&basis)
        );
        explain!("each matrix holds the normal forms of one derivation times these");
        let rows: Vec<_> = basis
            .iter()
            .map(|monomial| self.algebra.monomial(monomial.clone()))
            .collect();
        Some(Connection {
            matrices: self.derivatives(&basis, &rows),
            basis,
        })
    }

    /// The Pfaffian matrices for other rows than the standard monomials; `None` if they are no
    /// basis.
    pub fn pfaffian_for(
        &self,
        standard: &[Monomial],
        rows: &[Operator<Exact>],
    ) -> Option<Vec<dense::Matrix<Exact>>> {
        let _stage = stage("Pfaffian system");
        let inverse = dense::inverse(
            &Exact,
            &(rows.len() == standard.len()).then(|| self.coordinates(standard, rows))?,
        )?;
        Some(parallel_map(self.derivatives(standard, rows), |matrix| {
            dense::multiply(&Exact, &matrix, &inverse)
        }))
    }

    fn derivatives(
        &self,
        basis: &[Monomial],
        rows: &[Operator<Exact>],
    ) -> Vec<dense::Matrix<Exact>> {
        let (algebra, derivations) = (&self.algebra, self.algebra.derivation_variables());
        let products = derivations.iter().flat_map(|&d| {
            rows.iter()
                .map(move |row| algebra.multiply(&algebra.variable(d), row))
        });
        let mut vectors = self
            .coordinates(basis, &products.collect::<Vec<_>>())
            .into_iter();
        derivations
            .iter()
            .map(|_| vectors.by_ref().take(rows.len()).collect())
            .collect()
    }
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

/// Whether d_i P_j + P_j P_i is symmetric in i and j, for square matrices of one size and their
/// field variables.
pub fn is_integrable(matrices: &[dense::Matrix<Exact>], coordinates: &[usize]) -> bool {
    let second_derivative = |i: usize, j: usize| {
        let mut sum = dense::multiply(&Exact, &matrices[j], &matrices[i]);
        let entries = sum.iter_mut().flatten().zip(matrices[j].iter().flatten());
        entries.for_each(|(sum, entry): (&mut Scalar, _)| {
            *sum = Exact.add(sum, &Exact.derivative(entry, coordinates[i]))
        });
        sum
    };
    (0..matrices.len()).all(|i| (0..i).all(|j| second_derivative(i, j) == second_derivative(j, i)))
}
