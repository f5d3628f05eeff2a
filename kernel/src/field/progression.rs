//! Interpolation at the points of an arithmetic progression.

use super::Field;
use super::univariate::{Dense, Univariate};
use crate::control::checkpoint;

/// The number of points by which values must overdetermine a rational function.
pub const SPARE_POINTS: usize = 2;

/// Points with the difference 1.
pub struct Progression<K: Field> {
    field: K,
    pub points: Vec<K::Element>,
    inverse_factorials: Vec<K::Element>,
}

impl<K: Field> Progression<K> {
    pub fn new(field: &K, start: &K::Element, count: usize) -> Self {
        let integers = || (1..=count as i64).map(|k| field.integer(k));
        let factorial = integers().fold(field.one(), |product, k| field.multiply(&product, &k));

        let mut inverse = field.inverse(&factorial);
        let mut inverse_factorials = Vec::with_capacity(count);
        for k in integers().rev() {
            inverse = field.multiply(&inverse, &k);
            inverse_factorials.push(inverse.clone());
        }
        inverse_factorials.reverse();

        let point = |k: usize| field.add(start, &field.integer(k as i64));
        Progression {
            field: field.clone(),
            points: (0..count).map(point).collect(),
            inverse_factorials,
        }
    }

    /// From the values at the first points to the coefficients in Newton's basis.
    pub fn to_newton(&self, values: &mut [K::Element]) {
        let field = &self.field;
        for done in 1..values.len() {
            checkpoint();
            for k in (done..values.len()).rev() {
                values[k] = field.subtract(&values[k], &values[k - 1]);
            }
        }
        for (difference, scale) in values.iter_mut().zip(&self.inverse_factorials).skip(2) {
            *difference = field.multiply(difference, scale);
        }
    }

    /// From Newton's basis to the powers.
    pub fn to_powers(&self, coefficients: &mut [K::Element]) {
        let field = &self.field;
        let length = coefficients
            .iter()
            .rposition(|c| !field.is_zero(c))
            .map_or(0, |k| k + 1);
        for (first, point) in self.points.iter().enumerate().take(length).rev() {
            checkpoint();
            for k in first + 1..length {
                let product = field.multiply(point, &coefficients[k]);
                coefficients[k - 1] = field.subtract(&coefficients[k - 1], &product);
            }
        }
    }

    /// The polynomial with these values at the first points.
    pub fn interpolate(&self, mut values: Vec<K::Element>) -> Dense<K> {
        self.to_newton(&mut values);
        self.to_powers(&mut values);
        Univariate(&self.field).trimmed(values)
    }

    /// The numerator and the monic denominator of a rational function with these values at all the
    /// points, if there is one that leaves points to spare.
    pub fn fraction(&self, values: Vec<K::Element>) -> Option<(Dense<K>, Dense<K>)> {
        let field = &self.field;
        let ring = Univariate(field);
        let mut vanishing = vec![field.zero(); self.points.len()];
        vanishing.push(field.one());
        self.to_powers(&mut vanishing);

        let has_points_to_spare = |before, length| before > length + SPARE_POINTS;
        let polynomial = self.interpolate(values);
        let (top, bottom) = ring.euclid_until(&vanishing, &polynomial, has_points_to_spare)?;
        let scale = field.inverse(bottom.last()?);
        Some((ring.scale(&scale, &top), ring.scale(&scale, &bottom)))
    }
}

/// The weights w with p(0) = Σ w_k * p(k + 1), for polynomials p with at most `length`
/// coefficients.
pub fn extrapolation_weights<K: Field>(field: &K, length: usize) -> Vec<K::Element> {
    let mut signed_binomial = field.integer(-1);
    let mut weights = Vec::with_capacity(length);
    for k in 1..=length as i64 {
        let ratio = field.multiply(
            &field.integer(k - 1 - length as i64),
            &field.inverse(&field.integer(k)),
        );
        signed_binomial = field.multiply(&signed_binomial, &ratio);
        weights.push(signed_binomial.clone());
    }
    weights
}
