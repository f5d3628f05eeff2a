//! Power series about a point.

use crate::arith::Rational;
use crate::control::{checkpoint, stage};
use crate::field::{Exact, Field, Scalar, over_common_denominator};
use crate::holonomic::closure::system::System;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Monomial, Operator};

/// Polynomials in the distances z from a point, over the parameters.
pub(crate) struct Neighbourhood {
    pub ring: Algebra<Exact>,
    /// Of each field variable.
    images: Vec<Operator<Exact>>,
}

impl Neighbourhood {
    pub fn new(algebra: &Algebra<Exact>, point: &[Scalar]) -> Self {
        let ring = algebra.polynomial_ring(point.len());
        let count = algebra.field_variable_count;
        let mut images: Vec<_> = (0..count)
            .map(|v| ring.constant(RationalFunction::variable(count, v).into()))
            .collect();
        for (k, x) in algebra.rational_coordinates().into_iter().enumerate() {
            images[x] = ring.add(&ring.variable(k), &ring.constant(point[k].clone()));
        }
        Neighbourhood { ring, images }
    }

    fn expand(&self, polynomial: &Polynomial) -> Operator<Exact> {
        let polynomial = Operator::from_polynomial(polynomial);
        self.ring.evaluate(polynomial.terms(), &self.images)
    }

    /// The numerators over a common denominator, and that.
    pub fn expand_all(&self, scalars: &[&Scalar]) -> (Vec<Operator<Exact>>, Operator<Exact>) {
        let (numerators, common) =
            over_common_denominator(scalars.iter().copied(), self.images.len());
        let numerators = numerators.iter().map(|p| self.expand(p)).collect();
        (numerators, self.expand(&common))
    }

    fn constant_term(&self, polynomial: &Operator<Exact>) -> Scalar {
        polynomial.coefficient(&Monomial::one(self.ring.variable_count))
    }

    /// `None` at a pole.
    pub fn value(&self, scalar: &Scalar) -> Option<Scalar> {
        let (top, bottom) = self.expand_all(&[scalar]);
        let bottom = self.constant_term(&bottom);
        if Exact.is_zero(&bottom) {
            return None;
        }
        Some(Exact.multiply(&self.constant_term(&top[0]), &Exact.inverse(&bottom)))
    }

    pub fn is_ordinary(&self, system: &System) -> bool {
        let matrix_entries = system.matrices.iter().flatten().flatten();
        matrix_entries
            .chain(&system.vector)
            .all(|entry| self.value(entry).is_some())
    }

    /// The terms of degree below `count`, one homogeneous part after the other.
    pub fn parts(&self, polynomial: &Operator<Exact>, count: usize) -> Vec<Operator<Exact>> {
        let lead = polynomial.monomials().next();
        let count = lead.map_or(0, |lead| count.min(lead.degree() as usize + 1));
        (0..count as u64)
            .map(|degree| polynomial.filter(|monomial| monomial.degree() == degree))
            .collect()
    }

    /// The part of some degree in a sum of products of series.
    pub fn convolve<'a>(
        &self,
        degree: usize,
        pairs: impl IntoIterator<Item = (&'a Vec<Operator<Exact>>, &'a Vec<Operator<Exact>>)>,
    ) -> Operator<Exact> {
        checkpoint();
        let mut products = Vec::new();
        for (short, long) in pairs {
            for (k, part) in short.iter().enumerate().take(degree + 1) {
                if let Some(complement) = long.get(degree - k) {
                    products.push(self.ring.multiply(part, complement));
                }
            }
        }
        self.ring.sum(&products)
    }

    /// The Taylor polynomial of vector * F, where F has these values. The point must be ordinary.
    pub fn taylor(&self, system: &System, values: &[Scalar], order: usize) -> Operator<Exact> {
        let _stage = stage("Taylor series");
        let ring = &self.ring;
        let series = self.column_series(system, values, order);

        let entries: Vec<_> = system.vector.iter().collect();
        let (numerators, denominator) = self.expand_all(&entries);
        let vector: Vec<_> = numerators
            .iter()
            .map(|numerator| self.parts(numerator, order + 1))
            .collect();
        let scale = Exact.inverse(&self.constant_term(&denominator));
        let minus_denominator = self.parts(&ring.negate(&denominator), order + 1);

        let mut result = Vec::new();
        for degree in 0..=order {
            let pairs = vector.iter().zip(&series);
            let part = self.convolve(degree, pairs.chain([(&minus_denominator, &result)]));
            result.push(ring.scale(&scale, &part));
        }
        ring.sum(&result)
    }

    /// The homogeneous parts of each entry of F.
    ///
    /// With Euler's operator E, which multiplies each part by its degree, q*E*F = B*F for B = q Σ
    /// `z_i*matrices[i]`.
    fn column_series(
        &self,
        system: &System,
        values: &[Scalar],
        order: usize,
    ) -> Vec<Vec<Operator<Exact>>> {
        let ring = &self.ring;
        let size = values.len();
        let entries: Vec<_> = system.matrices.iter().flatten().flatten().collect();
        let (numerators, denominator) = self.expand_all(&entries);

        let euler_entry = |place: usize| {
            let products: Vec<_> = (0..ring.variable_count)
                .map(|k| ring.multiply(&ring.variable(k), &numerators[k * size * size + place]))
                .collect();
            self.parts(&ring.sum(&products), order + 1)
        };
        let matrix: Vec<_> = (0..size * size).map(euler_entry).collect();
        let scale = Exact.inverse(&self.constant_term(&denominator));
        let minus_denominator = self.parts(&ring.negate(&denominator), order + 1);

        let mut series: Vec<Vec<Operator<Exact>>> = values
            .iter()
            .map(|value| vec![ring.constant(value.clone())])
            .collect();
        let mut eulers = vec![vec![Operator::zero()]; size];
        for degree in 1..=order {
            for i in 0..size {
                let row = &matrix[i * size..][..size];
                let lower_parts = (&minus_denominator, &eulers[i]);
                let pairs = row.iter().zip(&series).chain([lower_parts]);
                let euler = ring.scale(&scale, &self.convolve(degree, pairs));

                series[i].push(ring.scale(&Rational::new(1, degree).into(), &euler));
                eulers[i].push(euler);
            }
        }
        series
    }
}

/// A polynomial in the distances from a point, as a function of the field variables `coordinates`.
pub(crate) fn in_coordinates(
    polynomial: &Operator<Exact>,
    count: usize,
    coordinates: &[usize],
    point: &[Scalar],
) -> Scalar {
    let ring = Algebra {
        field_variable_count: count,
        ..Algebra::commutative(&Exact, point.len())
    };
    let images: Vec<_> = (0..point.len())
        .map(|k| ring.subtract(&ring.variable(k), &ring.constant(point[k].clone())))
        .collect();
    let moved = ring.evaluate(polynomial.terms(), &images);
    let (numerator, denominator) = ring.clear_denominators(&moved);

    let places: Vec<usize> = coordinates.iter().copied().chain(0..count).collect();
    let numerator = RationalFunction::from(numerator.rename(count, &places));
    Exact.multiply(&numerator.into(), &Exact.inverse(&denominator))
}
