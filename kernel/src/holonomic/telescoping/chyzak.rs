//! Creative telescoping (Chyzak 2000), through a cyclic vector.
//!
//! If γ is cyclic for the derivation d of y, with the equation L, then Σ a_k d^k γ is a derivative
//! just when L*(u) + Σ (-d)^k a_k = 0 has a rational solution u, for the adjoint L*. The integer
//! exponents of L* bound the poles and the degree of u (Abramov 1989), so that is linear algebra,
//! and no telescoper is missed.

use std::collections::BTreeMap;

use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::linear::{Dependence, SparseRow};
use crate::field::{Exact, Field, Scalar, dense};
use crate::holonomic::closure::system::System;
use crate::ordinary::exponents::{Exponents, Ordinary, over_common_denominator, valuation};
use crate::ordinary::univariate::{Univariate, coefficients_in, from_coefficients};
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
    let _stage = stage("creative telescoping");
    if basis.is_empty() {
        return (vec![system.algebra.one()], vec![Operator::zero()]);
    }
    let (mut cyclic, mut certificates) = (Cyclic::new(system, k), Vec::new());
    explain!(
        "in the variable of integration, one function and its derivatives span a space of dimension {}",
        cyclic.derivatives.len()
    );
    let (_, telescopers) = system.walk(&cyclic.other_coordinates(), |standard, vector| {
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
        certificates.push(Operator::from_terms(
            &Exact,
            basis.iter().cloned().zip(certificate),
        ));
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
    let (mut cyclic, size) = (Cyclic::new(system, k), system.dimension());
    let (standard, _) = system.walk(&cyclic.other_coordinates(), |_, vector| {
        Some(cyclic.push(vector)?.0)
    });
    let (width, zeros) = (2 * size + standard.len(), |count| vec![Exact.zero(); count]);
    let restricted = |row: &[Scalar]| row.iter().map(&at_start).collect::<Option<Vec<_>>>();
    let mut integral_of = |vector: &[Scalar]| {
        let (relation, q) = cyclic.push(vector)?;
        let rest = restricted(&q)?
            .into_iter()
            .chain(relation[..standard.len()].iter().cloned());
        Some(
            q.into_iter()
                .chain(rest.map(|c| Exact.negate(&c)))
                .collect::<Vec<_>>(),
        )
    };
    let mut matrices = Vec::new();
    for (j, matrix) in system.matrices.iter().enumerate() {
        let mut rows: Vec<_> = matrix
            .iter()
            .map(|row| [row.clone(), zeros(width - size)].concat())
            .collect();
        for row in matrix {
            rows.push(if j == k {
                zeros(width)
            } else {
                [zeros(size), restricted(row)?, zeros(standard.len())].concat()
            });
        }
        for (_, vector) in &standard {
            rows.push(if j == k {
                [vector.clone(), zeros(width - size)].concat()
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

struct Cyclic<'a> {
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
    /// For vectors that are independent modulo derivatives: their coordinates a, and the remainders
    /// Σ (-d)^k a_k.
    kept: (Vec<Vec<Scalar>>, Vec<Scalar>),
}

impl<'a> Cyclic<'a> {
    /// A generic vector of polynomials of degree below the dimension is cyclic (Churchill–Kovacic
    /// 2002).
    fn new(system: &'a System, k: usize) -> Self {
        let (algebra, size, random) = (
            &system.algebra,
            system.dimension(),
            &mut fastrand::Rng::with_seed(0),
        );
        let (y, count) = (
            algebra.rational_coordinates()[k],
            algebra.field_variable_count,
        );
        let (mut vector, mut attempt) = (system.vector.clone(), 0);
        loop {
            let (mut span, mut derivatives) = (Dependence::new(&Exact), Vec::new());
            let equation = loop {
                if let Some(relation) = span.push(SparseRow::from_dense(&Exact, &vector)) {
                    break relation;
                }
                let next = system.differentiate(&vector, k);
                derivatives.push(std::mem::replace(&mut vector, next));
            };
            if derivatives.len() == size {
                let adjoint = algebra.formal_adjoint(&system.operator_in(k, equation.clone()));
                let (coefficients, scale) =
                    over_common_denominator(&system.coefficients_in(k, &adjoint), count);
                let (adjoint, scale) = (
                    Ordinary {
                        coefficients,
                        variable: y,
                    },
                    RationalFunction::from(scale).into(),
                );
                let mut cyclic = Cyclic {
                    system,
                    k,
                    derivatives,
                    span,
                    equation,
                    adjoint,
                    scale,
                    exponents: BTreeMap::new(),
                    kept: Default::default(),
                };
                cyclic.admit_poles(&cyclic.adjoint.coefficients[size].clone());
                return cyclic;
            }
            attempt += 1;
            let mut entry = |_| {
                let coefficients: Vec<_> = (0..size.min(attempt))
                    .map(|_| Exact.integer(random.i64(0..=attempt as i64)))
                    .collect();
                from_coefficients(&coefficients, count, y)
            };
            vector = (0..size).map(&mut entry).collect();
        }
    }

    fn other_coordinates(&self) -> Vec<usize> {
        (0..self.system.matrices.len())
            .filter(|&j| j != self.k)
            .collect()
    }

    /// If a combination of the kept vectors and this one is a derivative: its coefficients, which
    /// are free of y and end in 1, and the antiderivative. Otherwise the vector is kept.
    fn push(&mut self, vector: &[Scalar]) -> Option<(Vec<Scalar>, Vec<Scalar>)> {
        let a = self.coordinates(vector);
        let remainder = self.antiderivative(&a, &Exact.zero()).1;
        self.kept.0.push(a);
        self.kept.1.push(remainder);
        let (relation, u) = self.solve(&self.kept.1.clone())?;
        let (antiderivative, _) =
            self.antiderivative(&dense::combine(&Exact, &relation, &self.kept.0), &u);
        self.kept.0.pop();
        self.kept.1.pop();
        Some((
            relation,
            dense::combine(&Exact, &antiderivative, &self.derivatives),
        ))
    }

    fn coordinates(&mut self, vector: &[Scalar]) -> Vec<Scalar> {
        let relation = self
            .span
            .push(SparseRow::from_dense(&Exact, vector))
            .expect("the derivatives are a basis");
        relation[..vector.len()]
            .iter()
            .map(|c| Exact.negate(c))
            .collect()
    }

    /// The q with last coordinate u such that a - d*q is a multiple of γ, and that multiple.
    fn antiderivative(&self, a: &[Scalar], u: &Scalar) -> (Vec<Scalar>, Scalar) {
        let (mut q, mut next) = (vec![Exact.zero(); a.len()], u.clone());
        for j in (0..a.len()).rev() {
            let lower = Exact.add(&a[j], &Exact.multiply(&self.equation[j], u));
            let lower = Exact.subtract(&lower, &Exact.derivative(&next, self.adjoint.variable));
            q[j] = std::mem::replace(&mut next, lower);
        }
        (q, next)
    }

    fn admit_poles(&mut self, polynomial: &Polynomial) {
        let rest = self
            .exponents
            .keys()
            .fold(polynomial.clone(), |rest, factor| {
                valuation(&rest, factor).1
            });
        for (factor, _) in rest
            .factor()
            .into_iter()
            .filter(|(factor, _)| factor.degree(self.adjoint.variable) > 0)
        {
            let exponents = self.adjoint.exponents_at(&factor);
            self.exponents.insert(factor, exponents);
        }
    }

    /// Coefficients c free of y, the last of them 1, and a u with L*(u) + Σ c_j * remainders_j = 0.
    /// There must be no such relation among the earlier remainders.
    fn solve(&mut self, remainders: &[Scalar]) -> Option<(Vec<Scalar>, Scalar)> {
        let (system, ring) = (self.system, Univariate(&Exact));
        let (algebra, y, count) = (
            &system.algebra,
            self.adjoint.variable,
            system.algebra.field_variable_count,
        );
        let sides: Vec<Scalar> = remainders
            .iter()
            .map(|f| Exact.multiply(f, &self.scale))
            .collect();
        let (numerators, common) = over_common_denominator(&sides, count);
        self.admit_poles(&common);
        let denominator =
            self.exponents
                .iter()
                .fold(Polynomial::one(count), |product, (factor, at)| {
                    let order = (valuation(&common, factor).0 + at.shift)
                        .max(at.range.map_or(0, |(least, _)| -least));
                    &product * &factor.pow(Monomial::exponent(order.max(0) as u64))
                });
        let degree = |polynomial: &Polynomial| i64::from(polynomial.degree(y));
        let (at, growth) = (
            self.adjoint.exponents_at_infinity(),
            numerators.iter().map(degree).max()? - degree(&common),
        );
        let last = at
            .range
            .map_or(i64::MIN, |(_, greatest)| greatest)
            .max(growth - at.shift)
            + degree(&denominator);

        let inverse = Scalar::from(RationalFunction::from(denominator).inverse());
        let adjoint = self
            .adjoint
            .coefficients
            .iter()
            .map(|c| RationalFunction::from(c.clone()).into())
            .collect();
        let twisted = system.coefficients_in(
            self.k,
            &algebra.multiply(
                &system.operator_in(self.k, adjoint),
                &algebra.constant(inverse.clone()),
            ),
        );
        let cleared = over_common_denominator(twisted.iter().chain(&sides), count).0;
        let mut twisted: Vec<Vec<Scalar>> = cleared
            .iter()
            .map(|polynomial| coefficients_in(polynomial, y))
            .collect();
        let sides = twisted.split_off(twisted.len() - sides.len());
        let width = twisted.iter().chain(&sides).map(Vec::len).max()? + last.max(0) as usize;
        // From the highest power down, the images of the powers of y are nearly in echelon form as
        // they come.
        let row = |dense: Vec<Scalar>| {
            (0..width as u32)
                .rev()
                .zip(dense)
                .filter(|(_, c)| !Exact.is_zero(c))
                .collect()
        };
        let (mut dependence, mut powers) = (Dependence::new(&Exact), Vec::new());
        for power in (0..=last).rev() {
            checkpoint();
            let (mut image, mut falling) = (Vec::new(), Exact.one());
            for (order, coefficient) in (0..=power).zip(&twisted) {
                image = ring.add(
                    &image,
                    &[
                        vec![Exact.zero(); (power - order) as usize],
                        ring.scale(&falling, coefficient),
                    ]
                    .concat(),
                );
                falling = Exact.multiply(&falling, &Exact.integer(power - order));
            }
            powers.extend(
                dependence
                    .push(row(image))
                    .is_none()
                    .then_some(power as usize),
            );
        }
        let mut relation = sides
            .into_iter()
            .find_map(|side| dependence.push(row(side)))?;
        let mut numerator = vec![Exact.zero(); (last + 1).max(0) as usize];
        let coefficients = relation.split_off(powers.len());
        powers
            .into_iter()
            .zip(relation)
            .for_each(|(power, c)| numerator[power] = c);
        Some((
            coefficients,
            Exact.multiply(&from_coefficients(&numerator, count, y), &inverse),
        ))
    }
}
