//! Power series solutions at any point, singular or not, by the least equation in Euler's operator
//! E = Σ z_i d_i.
//!
//! E multiplies the homogeneous part of degree k by k. So Σ a_j(z) E^j f = 0 gives that part from
//! the earlier ones, unless the lowest parts of the a_j cancel in Σ a_j k^j.

use crate::bernstein::Split;
use crate::control::{checkpoint, stage};
use crate::field::linear::{Dependence, SparseRow};
use crate::field::{Exact, Field, Scalar, dense};
use crate::holonomic::closure::system::System;
use crate::holonomic::series::neighbourhood::Neighbourhood;
use crate::poly::RationalFunction;
use crate::weyl::Operator;

pub(crate) struct EulerEquation {
    near: Neighbourhood,
    /// The a_j: polynomials in the distances z from the point.
    coefficients: Vec<Operator<Exact>>,
    /// The least degree of a term in them.
    valuation: u64,
    /// The terms up to this degree determine a solution.
    pub determining_degree: usize,
}

impl EulerEquation {
    pub fn new(system: &System, point: &[Scalar]) -> Self {
        let (_stage, algebra) = (
            stage("equation along the rays from a point"),
            &system.algebra,
        );
        let distance = |(x, start): (usize, &Scalar)| {
            Exact.subtract(
                &RationalFunction::variable(algebra.field_variable_count, x).into(),
                start,
            )
        };
        let distances: Vec<Scalar> = algebra
            .rational_coordinates()
            .into_iter()
            .zip(point)
            .map(distance)
            .collect();
        let (mut vector, mut dependence) = (system.vector.clone(), Dependence::new(&Exact));
        let relation = loop {
            if let Some(relation) = dependence.push(SparseRow::from_dense(&Exact, &vector)) {
                break relation;
            }
            let gradient: Vec<_> = (0..point.len())
                .map(|k| system.differentiate(&vector, k))
                .collect();
            vector = dense::combine(&Exact, &distances, &gradient);
        };
        let near = Neighbourhood::new(algebra, point);
        let coefficients = near.expand_all(&relation.iter().collect::<Vec<_>>()).0;
        let lowest = coefficients
            .iter()
            .filter_map(|a| a.monomials().last())
            .min()
            .expect("the relation is monic");
        let mut indicial: Vec<Scalar> =
            coefficients.iter().map(|a| a.coefficient(lowest)).collect();
        while indicial.pop_if(|c| Exact.is_zero(c)).is_some() {}
        let scale = Exact.inverse(&indicial[indicial.len() - 1]);
        let indicial = Split::new(
            &Exact,
            indicial.iter().map(|c| Exact.multiply(c, &scale)).collect(),
        );
        let determining_degree = indicial
            .integer_root_range(algebra)
            .map_or(0, |(_, root)| root.max(0) as usize);
        EulerEquation {
            valuation: lowest.degree(),
            near,
            coefficients,
            determining_degree,
        }
    }

    /// The terms up to some degree of the solution that has these up to the determining degree;
    /// `None` if none has.
    pub fn extend(&self, jet: &Operator<Exact>, order: usize) -> Option<Operator<Exact>> {
        let (_stage, ring) = (stage("Taylor series"), &self.near.ring);
        // The equation, applied to the parts so far.
        let (mut parts, mut residual) = (Vec::new(), Operator::zero());
        for degree in 0..=order as u64 {
            checkpoint();
            let (k, top) = (Exact.integer(degree as i64), order as u64 + self.valuation);
            let factor = self
                .coefficients
                .iter()
                .rev()
                .fold(Operator::zero(), |sum, a| {
                    ring.add(&ring.scale(&k, &sum), a)
                });
            let part = if degree <= self.determining_degree as u64 {
                jet.filter(|monomial| monomial.degree() == degree)
            } else {
                let lowest =
                    residual.filter(|monomial| monomial.degree() == degree + self.valuation);
                ring.exact_quotient(
                    &ring.negate(&lowest),
                    &factor.filter(|monomial| monomial.degree() == self.valuation),
                )?
            };
            residual = ring.add(
                &residual,
                &ring.multiply(&factor.filter(|m| m.degree() + degree <= top), &part),
            );
            if residual
                .monomials()
                .last()
                .is_some_and(|lowest| lowest.degree() <= degree + self.valuation)
            {
                return None;
            }
            parts.push(part);
        }
        Some(ring.sum(&parts))
    }
}
