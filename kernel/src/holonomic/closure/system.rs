//! Closure properties, by linear algebra over the rational functions (Sattelberger–Sturmfels, 2.3
//! to 2.10).

use std::time::Duration;

use super::relations::{operator, walk};
use crate::connection::Choice;
use crate::control::{checkpoint, exceed_limit, race, stage};
use crate::explain::explain;
use crate::field::dense::{self, Matrix};
use crate::field::linear::{Dependence, SparseRow};
use crate::field::univariate::Univariate;
use crate::field::{Exact, Field, Scalar};
use crate::ordinary::least_operator::{Variable, differentiate, least_operator};
use crate::ordinary::univariate::dense_form;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::{Error, Result};

const MOST_DIMENSION: usize = 2000;
/// The time for which the exact route runs alone.
const HEAD_START: Duration = Duration::from_millis(4);

/// The function vector * F, for a column F of functions with `d_i F = matrices[i] * F`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    /// A rational Weyl algebra.
    pub algebra: Algebra<Exact>,
    pub matrices: Vec<Matrix<Exact>>,
    pub vector: Vec<Scalar>,
}

pub fn infinite_rank() -> Error {
    Error::new("the ideal has infinite rank").with_help(
        "each coordinate needs an equation; characteristic_ideal(I) shows where they are missing",
    )
}

fn check_dimension(dimension: usize) {
    if dimension > MOST_DIMENSION {
        exceed_limit(format!(
            "a system of equations passes the limit of {MOST_DIMENSION} on its rank"
        ));
    }
}

pub(crate) fn unit(dimension: usize, place: usize) -> Vec<Scalar> {
    (0..dimension)
        .map(|k| Exact.integer((k == place).into()))
        .collect()
}

/// The entries a_i * b_j, with j running fastest.
fn tensor(a: &[Scalar], b: &[Scalar]) -> Vec<Scalar> {
    a.iter()
        .flat_map(|a| b.iter().map(move |b| Exact.multiply(a, b)))
        .collect()
}

fn add(mut a: Vec<Scalar>, b: &[Scalar]) -> Vec<Scalar> {
    dense::add_multiple(&Exact, &mut a, &Exact.one(), b);
    a
}

/// The matrix of a product, from those of its factors.
fn kronecker_sum(a: &Matrix<Exact>, b: &Matrix<Exact>, m: usize, n: usize) -> Matrix<Exact> {
    let row = |place: usize| {
        let (i, j) = (place / n, place % n);
        let first_differentiated = tensor(&a[i], &unit(n, j));
        let second_differentiated = tensor(&unit(m, i), &b[j]);
        add(first_differentiated, &second_differentiated)
    };
    (0..m * n).map(row).collect()
}

/// The standard monomials of an ideal, each with its vector.
pub(crate) type Staircase = Vec<(Monomial, Vec<Scalar>)>;

impl System {
    /// F is the standard monomials of an ideal of a rational Weyl algebra, applied to a solution.
    pub fn of_ideal(ideal: &Submodule<Exact>) -> Result<(System, Vec<Monomial>)> {
        let rank = ideal.standard_monomials().ok_or_else(infinite_rank)?.len();
        check_dimension(rank);

        let connection = ideal.connection().ok_or_else(infinite_rank)?;
        let system = System {
            algebra: ideal.algebra.clone(),
            matrices: connection.matrices,
            vector: unit(connection.basis.len(), 0),
        };
        Ok((system, connection.basis))
    }

    /// The monic operator of least order in the kth derivation alone that lies in an ideal. It
    /// needs one matrix of the system.
    pub fn ordinary_operator_of(ideal: &Submodule<Exact>, k: usize) -> Result<Operator<Exact>> {
        check_dimension(ideal.standard_monomials().ok_or_else(infinite_rank)?.len());
        let choice = Choice {
            derivations: vec![k],
            ..Choice::default()
        };
        let mut connection = ideal.pfaffian(&choice).map_err(|_| infinite_rank())?;

        let mut matrices = vec![Vec::new(); ideal.algebra.derivations.len()];
        matrices[k] = connection.matrices.remove(0);
        let vector = unit(connection.basis.len(), 0);
        Ok(System {
            algebra: ideal.algebra.clone(),
            matrices,
            vector,
        }
        .ordinary_operator(k))
    }

    /// F is the constant 1.
    pub fn of_scalar(algebra: &Algebra<Exact>, scalar: Scalar) -> System {
        let matrices = vec![vec![vec![Exact.zero()]]; algebra.derivations.len()];
        System {
            algebra: algebra.clone(),
            matrices,
            vector: vec![scalar],
        }
    }

    pub fn dimension(&self) -> usize {
        self.vector.len()
    }

    pub fn with_vector(&self, vector: Vec<Scalar>) -> System {
        System {
            vector,
            ..self.clone()
        }
    }

    /// The derivative by the k-th coordinate.
    pub fn differentiate(&self, vector: &[Scalar], k: usize) -> Vec<Scalar> {
        let rows = self.matrices[k].iter().map(Vec::as_slice);
        differentiate(vector, rows, self.algebra.rational_coordinates()[k])
    }

    /// The vector of a monomial in the derivations, applied to the function.
    pub(crate) fn derivative(&self, monomial: &Monomial) -> Vec<Scalar> {
        let mut vector = self.vector.clone();
        for (k, derivation) in self.algebra.derivations.iter().enumerate() {
            for _ in 0..monomial.exponents[derivation.variable] {
                checkpoint();
                vector = self.differentiate(&vector, k);
            }
        }
        vector
    }

    pub fn acted_on_by(&self, operator: &Operator<Exact>) -> System {
        let mut sum = vec![Exact.zero(); self.dimension()];
        for (monomial, coefficient) in operator.terms() {
            dense::add_multiple(&Exact, &mut sum, coefficient, &self.derivative(monomial));
        }
        self.with_vector(sum)
    }

    pub fn sum(&self, other: &System) -> System {
        check_dimension(self.dimension() + other.dimension());
        explain!(
            "for the sum, put systems of the ranks {} and {} side by side",
            self.dimension(),
            other.dimension()
        );

        let [left, right] = [self, other].map(|system| vec![Exact.zero(); system.dimension()]);
        let block_diagonal = |(a, b): (&Matrix<Exact>, &Matrix<Exact>)| {
            let upper = a.iter().map(|row| [&row[..], &right].concat());
            let lower = b.iter().map(|row| [&left[..], row].concat());
            upper.chain(lower).collect()
        };
        let pairs = self.matrices.iter().zip(&other.matrices);
        System {
            algebra: self.algebra.clone(),
            matrices: pairs.map(block_diagonal).collect(),
            vector: [&self.vector[..], &other.vector].concat(),
        }
    }

    pub fn product(&self, other: &System) -> System {
        let (m, n) = (self.dimension(), other.dimension());
        check_dimension(m * n);
        explain!(
            "by the product rule, the {} times {} products of derivatives of the factors are \
             closed under derivation",
            m,
            n
        );

        let pairs = self.matrices.iter().zip(&other.matrices);
        System {
            algebra: self.algebra.clone(),
            matrices: pairs.map(|(a, b)| kronecker_sum(a, b, m, n)).collect(),
            vector: tensor(&self.vector, &other.vector),
        }
    }

    /// The function f(y(x)), where Σ operator_k(y) f^(k) = 0 and the squarefree Σ equation_k
    /// y^k = 0. All three are polynomials in y over the rational functions. `None` if the
    /// operator's leading coefficient vanishes at a root.
    pub fn composition(
        algebra: &Algebra<Exact>,
        equation: &[Scalar],
        operator: &[Vec<Scalar>],
    ) -> Option<System> {
        let ring = Univariate(&Exact);
        let degree = equation.len() - 1;
        let (lead, lower) = operator.split_last()?;
        let order = lower.len();
        check_dimension(degree * order);

        let times = |a: &[Scalar], b: &[Scalar]| ring.remainder(&ring.multiply(a, b), equation);
        let minus_inverse = |a: &[Scalar]| {
            let inverse = ring.inverse_modulo(&ring.remainder(a, equation), equation)?;
            Some(ring.subtract(&[], &inverse))
        };
        let padded = |mut a: Vec<Scalar>| {
            a.resize(degree, Exact.zero());
            a
        };

        let scale = minus_inverse(lead)?;
        let top_derivative: Vec<Vec<Scalar>> = lower.iter().map(|c| times(c, &scale)).collect();
        let implicit = minus_inverse(&ring.derivative(equation))?;

        // The basis is f^(k)(y) * y^j, with j running fastest.
        let row = |place: usize, slope: &[Scalar]| {
            let (k, j) = (place / degree, place % degree);
            let power = unit(j + 1, j);
            let own = padded(times(&ring.derivative(&power), slope));
            let chain = times(&power, slope);
            let raised = if k + 1 < order {
                tensor(&unit(order, k + 1), &padded(chain))
            } else {
                let blocks = top_derivative.iter().map(|c| padded(times(c, &chain)));
                blocks.flatten().collect()
            };
            add(raised, &tensor(&unit(order, k), &own))
        };

        let mut matrices = Vec::new();
        for x in algebra.rational_coordinates() {
            let partial = equation.iter().map(|c| Exact.derivative(c, x)).collect();
            let slope = times(&ring.trimmed(partial), &implicit);
            let rows = (0..order * degree).map(|place| row(place, &slope));
            matrices.push(rows.collect());
        }
        Some(System {
            algebra: algebra.clone(),
            matrices,
            vector: unit(order * degree, 0),
        })
    }

    /// The roots of a squarefree polynomial over the rational functions; `None` for another
    /// polynomial.
    pub fn of_roots(algebra: &Algebra<Exact>, equation: &[Scalar]) -> Option<System> {
        let powers = System::composition(algebra, equation, &[Vec::new(), vec![Exact.one()]])?;
        let mut root = Univariate(&Exact).remainder(&unit(2, 1), equation);
        root.resize(powers.dimension(), Exact.zero());
        Some(powers.with_vector(root))
    }

    /// The ascending coefficients of the monic operator of least order in the k-th derivation.
    pub fn ordinary_equation(&self, k: usize) -> Vec<Scalar> {
        self.coefficients_in(k, &self.ordinary_operator(k))
    }

    /// The same, as an operator.
    pub fn ordinary_operator(&self, k: usize) -> Operator<Exact> {
        let matrix = self.matrices[k].iter().flatten();
        let entries: Vec<Scalar> = self.vector.iter().chain(matrix).cloned().collect();
        let variable = Variable {
            index: self.algebra.rational_coordinates()[k],
            count: self.algebra.field_variable_count,
        };
        let direct = || self.operator_in(k, least_operator(&entries, self.dimension(), variable));

        // With one variable alone, that route samples by itself.
        if entries.iter().all(|entry| variable.is_alone_in(entry)) {
            return direct();
        }
        race(HEAD_START, direct, |rival| {
            self.relations_at_points(&[k], rival)?.pop()
        })
    }

    /// The operator in the k-th derivation with these ascending coefficients.
    pub(crate) fn operator_in(&self, k: usize, coefficients: Vec<Scalar>) -> Operator<Exact> {
        let d = self.algebra.derivations[k].variable;
        let power = |order| Monomial::one(self.algebra.variable_count).with_exponent(d, order);
        Operator::from_terms(&Exact, (0..).map(power).zip(coefficients))
    }

    /// The inverse of [`System::operator_in`].
    pub(crate) fn coefficients_in(&self, k: usize, operator: &Operator<Exact>) -> Vec<Scalar> {
        let mut images = vec![None; self.algebra.variable_count];
        images[self.algebra.derivations[k].variable] = Some(0);
        dense_form(&self.algebra.polynomial_ring(1).import(operator, &images))
    }

    /// All operators that kill the vector, as a reduced Gröbner basis.
    pub fn annihilator(&self) -> Submodule<Exact> {
        let _stage = stage("annihilator");
        explain!(
            "all derivatives of the function lie in a space of dimension {} over the rational \
             functions",
            self.dimension()
        );
        explain!("so the first linear relations among them are its equations");

        let basis = if self.matrices.len() == 1 {
            vec![self.ordinary_operator(0)]
        } else {
            let all: Vec<usize> = (0..self.matrices.len()).collect();
            let exact = || self.staircase().1;
            race(HEAD_START, exact, |rival| {
                self.relations_at_points(&all, rival)
            })
        };
        Submodule::ideal(&self.algebra, basis)
    }

    /// The standard monomials of the annihilator, and its reduced basis.
    pub(crate) fn staircase(&self) -> (Staircase, Vec<Operator<Exact>>) {
        let all: Vec<usize> = (0..self.matrices.len()).collect();
        let mut dependence = Dependence::new(&Exact);
        self.walk(&all, |_, vector| {
            dependence.push(SparseRow::from_dense(&Exact, vector))
        })
    }

    /// [`walk`] over the exact field, with the relations as operators.
    pub(crate) fn walk(
        &self,
        coordinates: &[usize],
        relation: impl FnMut(&Staircase, &[Scalar]) -> Option<Vec<Scalar>>,
    ) -> (Staircase, Vec<Operator<Exact>>) {
        let differentiate =
            |vector: &[Scalar], k: usize| self.differentiate(vector, coordinates[k]);
        let found = walk(
            &self.algebra,
            coordinates,
            self.vector.clone(),
            differentiate,
            relation,
        );

        let relations = found.relations.into_iter();
        let basis = relations
            .map(|relation| operator(&found.standard, relation))
            .collect();
        (found.standard, basis)
    }
}
