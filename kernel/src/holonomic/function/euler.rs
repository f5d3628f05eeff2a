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

/// The coefficients of the least relation among the E^j f.
fn least_relation(system: &System, point: &[Scalar]) -> Vec<Scalar> {
    let algebra = &system.algebra;
    let distance = |(x, start): (usize, &Scalar)| {
        let coordinate = RationalFunction::variable(algebra.field_variable_count, x);
        Exact.subtract(&coordinate.into(), start)
    };
    let coordinates = algebra.rational_coordinates().into_iter();
    let distances: Vec<Scalar> = coordinates.zip(point).map(distance).collect();

    let mut vector = system.vector.clone();
    let mut dependence = Dependence::new(&Exact);
    loop {
        if let Some(relation) = dependence.push(SparseRow::from_dense(&Exact, &vector)) {
            return relation;
        }
        let partial = |k| system.differentiate(&vector, k);
        let gradient: Vec<_> = (0..point.len()).map(partial).collect();
        vector = dense::combine(&Exact, &distances, &gradient);
    }
}

impl EulerEquation {
    pub fn new(system: &System, point: &[Scalar]) -> Self {
        let _stage = stage("equation along the rays from a point");
        let relation = least_relation(system, point);
        let near = Neighbourhood::new(&system.algebra, point);
        let (coefficients, _) = near.expand_all(&relation.iter().collect::<Vec<_>>());

        let trailing = coefficients.iter().filter_map(|a| a.monomials().last());
        let lowest = trailing.min().expect("the relation is monic");
        let mut indicial: Vec<_> = coefficients.iter().map(|a| a.coefficient(lowest)).collect();
        while indicial.pop_if(|c| Exact.is_zero(c)).is_some() {}

        let scale = Exact.inverse(&indicial[indicial.len() - 1]);
        let monic = indicial.iter().map(|c| Exact.multiply(c, &scale)).collect();
        let roots = Split::new(&Exact, monic).integer_root_range(&system.algebra);
        let determining_degree = roots.map_or(0, |(_, root)| root.max(0) as usize);
        EulerEquation {
            valuation: lowest.degree(),
            near,
            coefficients,
            determining_degree,
        }
    }

    /// Σ a_j k^j, by which the equation multiplies the homogeneous part of degree k.
    fn factor_at(&self, degree: u64) -> Operator<Exact> {
        let ring = &self.near.ring;
        let k = Exact.integer(degree as i64);
        let mut sum = Operator::zero();
        for a in self.coefficients.iter().rev() {
            sum = ring.add(&ring.scale(&k, &sum), a);
        }
        sum
    }

    /// The terms up to some degree of the solution that has these up to the determining degree;
    /// `None` if none has.
    pub fn extend(&self, jet: &Operator<Exact>, order: usize) -> Option<Operator<Exact>> {
        let _stage = stage("Taylor series");
        let ring = &self.near.ring;
        let top = order as u64 + self.valuation;

        let mut parts = Vec::new();
        // The equation, applied to the parts so far.
        let mut residual = Operator::zero();
        for degree in 0..=order as u64 {
            checkpoint();
            let factor = self.factor_at(degree);
            let part = if degree <= self.determining_degree as u64 {
                jet.filter(|monomial| monomial.degree() == degree)
            } else {
                let lowest = residual.filter(|m| m.degree() == degree + self.valuation);
                let divisor = factor.filter(|m| m.degree() == self.valuation);
                ring.exact_quotient(&ring.negate(&lowest), &divisor)?
            };

            let truncated = factor.filter(|m| m.degree() + degree <= top);
            residual = ring.add(&residual, &ring.multiply(&truncated, &part));
            let lowest = residual.monomials().last();
            if lowest.is_some_and(|lowest| lowest.degree() <= degree + self.valuation) {
                return None;
            }
            parts.push(part);
        }
        Some(ring.sum(&parts))
    }
}
