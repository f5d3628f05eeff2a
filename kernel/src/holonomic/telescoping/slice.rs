//! Random rational values for all field variables but the one of integration.
//!
//! A relation modulo derivatives holds on the slice too, unless the slice is special. The value of
//! a parameter has a large prime for its denominator, so that no exponent becomes an integer.

use num_bigint::BigInt;

use crate::arith::integer::random_prime;
use crate::control::{checkpoint, settings};
use crate::field::Scalar;
use crate::holonomic::closure::system::System;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Algebra;

pub struct Slice {
    /// The variable that stays.
    pub variable: usize,
    /// A numerator and a denominator for each variable.
    pub values: Vec<(BigInt, BigInt)>,
}

impl Slice {
    /// Along the k-th coordinate.
    pub fn random(algebra: &Algebra, k: usize) -> Slice {
        let coordinates = algebra.rational_coordinates();
        let random = &mut fastrand::Rng::with_seed(settings().seed);
        let value = |v: usize| match coordinates.contains(&v) {
            true => (random.u64(1..1 << 40).into(), 1.into()),
            false => (random.u32(1..).into(), random_prime(random).into()),
        };
        Slice {
            variable: coordinates[k],
            values: (0..algebra.field_variable_count).map(value).collect(),
        }
    }

    /// Up to a constant factor.
    pub fn polynomial(&self, polynomial: &Polynomial) -> Polynomial {
        self.cleared(polynomial, &polynomial.degrees())
    }

    /// The polynomial on the slice, times these powers of the denominators of the values.
    fn cleared(&self, polynomial: &Polynomial, degrees: &[u32]) -> Polynomial {
        let term = |(exponents, coefficient): (&[u32], &BigInt)| {
            checkpoint();
            let mut coefficient = coefficient.clone();
            let mut rest = exponents.to_vec();
            for (v, (top, bottom)) in self.values.iter().enumerate() {
                if v != self.variable && degrees[v] > 0 {
                    coefficient *= top.pow(exponents[v]) * bottom.pow(degrees[v] - exponents[v]);
                    rest[v] = 0;
                }
            }
            (rest, coefficient)
        };
        Polynomial::from_terms(self.values.len(), polynomial.terms().map(term))
    }

    /// `None` if the slice lies in a pole.
    fn scalar(&self, scalar: &Scalar) -> Option<Scalar> {
        let function = scalar.to_function(self.values.len());
        let parts = [function.numerator(), function.denominator()];
        let degree = |v: usize| parts[0].degree(v).max(parts[1].degree(v));
        let degrees: Vec<u32> = (0..self.values.len()).map(degree).collect();

        let [top, bottom] = parts.map(|part| self.cleared(part, &degrees));
        (!bottom.is_zero()).then(|| RationalFunction::new(top, bottom).into())
    }

    pub fn vector(&self, vector: &[Scalar]) -> Option<Vec<Scalar>> {
        vector.iter().map(|entry| self.scalar(entry)).collect()
    }

    /// It has the k-th matrix alone.
    pub fn system(&self, system: &System, k: usize) -> Option<System> {
        let mut matrices = vec![Vec::new(); system.matrices.len()];
        let rows = system.matrices[k].iter().map(|row| self.vector(row));
        matrices[k] = rows.collect::<Option<_>>()?;
        Some(System {
            algebra: system.algebra.clone(),
            matrices,
            vector: self.vector(&system.vector)?,
        })
    }
}
