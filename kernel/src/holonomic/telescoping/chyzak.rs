//! Creative telescoping (Chyzak 2000), through a cyclic vector.
//!
//! If γ is cyclic for the derivation d of y, with the equation L, then Σ a_k d^k γ is a derivative
//! just when L*(u) + Σ (-d)^k a_k = 0 has a rational solution u, for the adjoint L*. The integer
//! exponents of L* bound the poles and the degree of u (Abramov 1989), so that is linear algebra,
//! and no telescoper is missed.

use std::collections::BTreeMap;

use crate::control::checkpoint;
use crate::explain::explain;
use crate::field::linear::{Dependence, SparseRow};
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field, Scalar, dense, over_common_denominator};
use crate::holonomic::closure::system::System;
use crate::modular::solve;
use crate::ordinary::exponents::{Exponents, Ordinary, valuation};
use crate::ordinary::univariate::{coefficients_in, from_coefficients};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Monomial, Operator};

/// The reduced basis of all P free of the k-th coordinate and its derivation d such that P - d*Q
/// kills the system's function for some Q, and those Q. The system's basis is these monomials,
/// applied to its function.
pub fn telescope(
    system: &System,
    basis: &[Monomial],
    k: usize,
) -> (Vec<Operator<Exact>>, Vec<Operator<Exact>>) {
    if basis.is_empty() {
        return (vec![system.algebra.one()], vec![Operator::zero()]);
    }

    let mut cyclic = Cyclic::new(system, k);
    explain!(
        "in the variable of integration, one function and its derivatives span a space of \
         dimension {}",
        cyclic.derivatives.len()
    );

    let mut certificates = Vec::new();
    let (_, telescopers) = system.walk(&other_coordinates(system, k), |standard, vector| {
        let solution = cyclic.push(vector);
        let verdict = if solution.is_some() {
            "depends on those before it: a telescoper"
        } else {
            "is independent"
        };
        explain!(
            "modulo exact derivatives, derivative number {} by the other variables {}",
            standard.len(),
            verdict
        );

        let (relation, certificate) = solution?;
        let terms = basis.iter().cloned().zip(certificate);
        certificates.push(Operator::from_terms(&Exact, terms));
        Some(relation)
    });
    (telescopers, certificates)
}

/// The system of the integral H by the k-th coordinate, from where `at_start` evaluates a scalar.
/// Its column has the system's F, then F at the start, and then some derivatives of H by the other
/// coordinates.
///
/// If P*h is the derivative of q*F, then P*H is q*F less its value at the start.
pub fn integral(
    system: &System,
    k: usize,
    at_start: impl Fn(&Scalar) -> Option<Scalar>,
) -> Option<System> {
    let mut cyclic = Cyclic::new(system, k);
    let (standard, _) = system.walk(&other_coordinates(system, k), |_, vector| {
        let (relation, _) = cyclic.push(vector)?;
        Some(relation)
    });

    let size = system.dimension();
    let width = 2 * size + standard.len();
    let zeros = |count| vec![Exact.zero(); count];
    let padded = |row: &[Scalar]| [row, &zeros(width - size)].concat();
    let restricted = |row: &[Scalar]| row.iter().map(&at_start).collect::<Option<Vec<_>>>();
    let mut integral_of = |vector: &[Scalar]| {
        let (relation, mut row) = cyclic.push(vector)?;
        let start_value = restricted(&row)?;
        let subtracted = start_value.iter().chain(&relation[..standard.len()]);
        row.extend(subtracted.map(|c| Exact.negate(c)));
        Some(row)
    };

    let mut matrices = Vec::new();
    for (j, matrix) in system.matrices.iter().enumerate() {
        let mut rows: Vec<_> = matrix.iter().map(|row| padded(row)).collect();
        for row in matrix {
            rows.push(if j == k {
                zeros(width)
            } else {
                [zeros(size), restricted(row)?, zeros(standard.len())].concat()
            });
        }
        for (_, vector) in &standard {
            rows.push(if j == k {
                padded(vector)
            } else {
                integral_of(&system.differentiate(vector, j))?
            });
        }
        matrices.push(rows);
    }

    Some(System {
        algebra: system.algebra.clone(),
        matrices,
        vector: integral_of(&system.vector)?,
    })
}

pub(super) fn other_coordinates(system: &System, k: usize) -> Vec<usize> {
    (0..system.matrices.len()).filter(|&j| j != k).collect()
}

/// Decides which combinations of vectors are derivatives by the k-th coordinate.
pub(super) struct Cyclic<'a> {
    system: &'a System,
    k: usize,
    /// γ, d γ, …: a basis.
    derivatives: Vec<Vec<Scalar>>,
    span: Dependence<Exact>,
    /// Monic.
    equation: Vec<Scalar>,
    /// L* times `scale`.
    adjoint: Ordinary,
    scale: Scalar,
    exponents: BTreeMap<Polynomial, Exponents>,
    /// The coordinates a of some vectors that are independent modulo derivatives.
    kept: Vec<Vec<Scalar>>,
    /// Σ (-d)^k a_k for each of them.
    remainders: Vec<Scalar>,
}

impl<'a> Cyclic<'a> {
    /// A generic vector of polynomials of degree below the dimension is cyclic (Churchill–Kovacic
    /// 2002).
    pub fn new(system: &'a System, k: usize) -> Self {
        let size = system.dimension();
        let y = system.algebra.rational_coordinates()[k];
        let count = system.algebra.field_variable_count;
        let random = &mut fastrand::Rng::with_seed(0);

        let mut vector = system.vector.clone();
        let mut attempt = 0;
        loop {
            if let Some(cyclic) = Cyclic::generated_by(system, k, vector) {
                return cyclic;
            }

            attempt += 1;
            let random_polynomial = |_| {
                let coefficients: Vec<_> = (0..size.min(attempt))
                    .map(|_| Exact.integer(random.i64(0..=attempt as i64)))
                    .collect();
                from_coefficients(&coefficients, count, y)
            };
            vector = (0..size).map(random_polynomial).collect();
        }
    }

    /// `None` if the vector is not cyclic.
    fn generated_by(system: &'a System, k: usize, mut vector: Vec<Scalar>) -> Option<Self> {
        let algebra = &system.algebra;
        let size = system.dimension();

        let mut span = Dependence::new(&Exact);
        let mut derivatives = Vec::new();
        let equation = loop {
            if let Some(relation) = span.push(SparseRow::from_dense(&Exact, &vector)) {
                break relation;
            }
            let next = system.differentiate(&vector, k);
            derivatives.push(std::mem::replace(&mut vector, next));
        };
        if derivatives.len() != size {
            return None;
        }

        let adjoint = algebra.formal_adjoint(&system.operator_in(k, equation.clone()));
        let adjoint = system.coefficients_in(k, &adjoint);
        let (coefficients, scale) = over_common_denominator(&adjoint, algebra.field_variable_count);
        let lead = coefficients[size].clone();
        let adjoint = Ordinary {
            coefficients,
            variable: algebra.rational_coordinates()[k],
        };

        let mut cyclic = Cyclic {
            system,
            k,
            derivatives,
            span,
            equation,
            adjoint,
            scale: RationalFunction::from(scale).into(),
            exponents: BTreeMap::new(),
            kept: Vec::new(),
            remainders: Vec::new(),
        };
        cyclic.admit_poles(&lead);
        Some(cyclic)
    }

    /// If a combination of the kept vectors and this one is a derivative: its coefficients, which
    /// are free of y and end in 1, and the antiderivative. Otherwise the vector is kept.
    pub fn push(&mut self, vector: &[Scalar]) -> Option<(Vec<Scalar>, Vec<Scalar>)> {
        let a = self.coordinates(vector);
        let remainder = self.antiderivative(&a, &Exact.zero()).1;
        self.kept.push(a);
        self.remainders.push(remainder);

        let (relation, u) = self.solve(&self.remainders.clone())?;
        let combination = dense::combine(&Exact, &relation, &self.kept);
        let (q, _) = self.antiderivative(&combination, &u);
        self.kept.pop();
        self.remainders.pop();

        let antiderivative = dense::combine(&Exact, &q, &self.derivatives);
        Some((relation, antiderivative))
    }

    fn coordinates(&mut self, vector: &[Scalar]) -> Vec<Scalar> {
        let row = SparseRow::from_dense(&Exact, vector);
        let relation = self.span.push(row).expect("the derivatives are a basis");
        relation[..vector.len()]
            .iter()
            .map(|c| Exact.negate(c))
            .collect()
    }

    /// The q with last coordinate u such that a - d*q is a multiple of γ, and that multiple.
    fn antiderivative(&self, a: &[Scalar], u: &Scalar) -> (Vec<Scalar>, Scalar) {
        let mut q = vec![Exact.zero(); a.len()];
        let mut next = u.clone();
        for j in (0..a.len()).rev() {
            let lower = Exact.add(&a[j], &Exact.multiply(&self.equation[j], u));
            let lower = Exact.subtract(&lower, &Exact.derivative(&next, self.adjoint.variable));
            q[j] = std::mem::replace(&mut next, lower);
        }
        (q, next)
    }

    fn admit_poles(&mut self, polynomial: &Polynomial) {
        let mut rest = polynomial.clone();
        for known in self.exponents.keys() {
            rest = valuation(&rest, known).1;
        }

        for (factor, _) in rest.factor() {
            if factor.degree(self.adjoint.variable) > 0 {
                let exponents = self.adjoint.exponents_at(&factor);
                self.exponents.insert(factor, exponents);
            }
        }
    }

    /// Coefficients c free of y, the last of them 1, and a u with L*(u) + Σ c_j * remainders_j = 0.
    /// There must be no such relation among the earlier remainders.
    fn solve(&mut self, remainders: &[Scalar]) -> Option<(Vec<Scalar>, Scalar)> {
        let y = self.adjoint.variable;
        let count = self.system.algebra.field_variable_count;
        let sides: Vec<Scalar> = remainders
            .iter()
            .map(|f| Exact.multiply(f, &self.scale))
            .collect();
        let (numerators, common) = over_common_denominator(&sides, count);

        self.admit_poles(&common);
        let denominator = self.denominator_bound(&common);

        let degree = |polynomial: &Polynomial| i64::from(polynomial.degree(y));
        let at_infinity = self.adjoint.exponents_at_infinity();
        let growth = numerators.iter().map(degree).max()? - degree(&common);
        let greatest_exponent = at_infinity.range.map_or(i64::MIN, |(_, greatest)| greatest);
        let degree_bound = greatest_exponent.max(growth - at_infinity.shift) + degree(&denominator);

        let inverse = Scalar::from(RationalFunction::from(denominator).inverse());
        let twisted = self.adjoint_times(&inverse);
        let cleared = over_common_denominator(twisted.iter().chain(&sides), count).0;
        let mut operator: Vec<_> = cleared.iter().map(|p| coefficients_in(p, y)).collect();
        let sides = operator.split_off(twisted.len());

        let (coefficients, numerator) = solve!(|field| {
            let [operator, sides] = [&operator, &sides]
                .map(|list| Vec::from_iter(list.iter().map(|p| Univariate(field).embed(p))));
            polynomial_solution(field, &operator, sides, degree_bound)
        })?;
        let u = Exact.multiply(&from_coefficients(&numerator, count, y), &inverse);
        Some((coefficients, u))
    }

    /// A multiple of the denominator of u, where the right side has the denominator `common`.
    fn denominator_bound(&self, common: &Polynomial) -> Polynomial {
        let mut bound = Polynomial::one(self.system.algebra.field_variable_count);
        for (factor, exponents) in &self.exponents {
            let forced_order = valuation(common, factor).0 + exponents.shift;
            let free_order = exponents.range.map_or(0, |(least, _)| -least);
            let order = forced_order.max(free_order).max(0);
            bound = &bound * &factor.pow(Monomial::exponent(order as u64));
        }
        bound
    }

    /// The ascending coefficients of the product of `adjoint` and a function.
    fn adjoint_times(&self, function: &Scalar) -> Vec<Scalar> {
        let algebra = &self.system.algebra;
        let polynomials = self.adjoint.coefficients.iter();
        let coefficients = polynomials.map(|c| RationalFunction::from(c.clone()).into());
        let adjoint = self.system.operator_in(self.k, coefficients.collect());

        let product = algebra.multiply(&adjoint, &algebra.constant(function.clone()));
        self.system.coefficients_in(self.k, &product)
    }
}

/// Constants c, the last of them 1, and a polynomial p of bounded degree with operator(p) +
/// Σ c_j * sides_j = 0.
fn polynomial_solution<K: Field>(
    field: &K,
    operator: &[Dense<K>],
    sides: Vec<Dense<K>>,
    degree_bound: i64,
) -> Option<(Dense<K>, Dense<K>)> {
    let longest = operator.iter().chain(&sides).map(Vec::len).max()?;
    let width = longest + degree_bound.max(0) as usize;
    let row = |dense: Dense<K>| {
        let entries = (0..width as u32).rev().zip(dense);
        entries.filter(|(_, c)| !field.is_zero(c)).collect()
    };

    // From the highest power down, the images of the powers of y are nearly in echelon form as
    // they come.
    let mut dependence = Dependence::new(field);
    let mut powers = Vec::new();
    for power in (0..=degree_bound).rev() {
        checkpoint();
        let image = image_of_power(field, operator, power);
        if dependence.push(row(image)).is_none() {
            powers.push(power as usize);
        }
    }

    let mut relation = sides
        .into_iter()
        .find_map(|side| dependence.push(row(side)))?;
    let constants = relation.split_off(powers.len());

    let mut polynomial = vec![field.zero(); (degree_bound + 1).max(0) as usize];
    for (power, coefficient) in powers.into_iter().zip(relation) {
        polynomial[power] = coefficient;
    }
    Some((constants, polynomial))
}

/// What Σ operator_k * d^k makes of y^power.
fn image_of_power<K: Field>(field: &K, operator: &[Dense<K>], power: i64) -> Dense<K> {
    let ring = Univariate(field);
    let mut image = Vec::new();
    let mut falling = field.one();
    for (order, coefficient) in (0..=power).zip(operator) {
        let mut term = vec![field.zero(); (power - order) as usize];
        term.extend(ring.scale(&falling, coefficient));
        image = ring.add(&image, &term);
        falling = field.multiply(&falling, &field.integer(power - order));
    }
    image
}
