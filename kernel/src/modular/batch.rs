//! Arithmetic at eight points at once, each modulo the four primes of a round.
//!
//! As with [`Residues`], the product behaves as one field until something that must be inverted
//! vanishes at some points only. An algorithm finds its columns and pivots once for all the points,
//! and one inversion serves them all.

use std::array::from_fn;

use super::wide::{self, POINTS, Values, WideSums};
use super::{Residue, Residues};
use crate::field::linear::SparseView;
use crate::field::{Field, Scalar};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Batch(pub Residues);

impl Values {
    /// The same at every point.
    pub fn constant(value: Residue) -> Self {
        Values([value; POINTS])
    }

    /// From the values at up to eight points. The last one fills the other places.
    pub fn gather<T>(points: &[T], value: impl Fn(&T) -> Residue) -> Self {
        Values(from_fn(|k| value(&points[k.min(points.len() - 1)])))
    }
}

impl Batch {
    /// As [`Field::take`], where zero is a value like any other.
    #[inline]
    pub fn take_value(&self, accumulator: &mut WideSums) -> Values {
        let values = wide::reduce(self.0.moduli(), accumulator);
        *accumulator = WideSums::default();
        values
    }

    /// Eight random points.
    pub fn random_point(&self, count: usize) -> Vec<Values> {
        let random = &mut self.0.generator();
        (0..count)
            .map(|_| Values(from_fn(|_| self.0.draw(random))))
            .collect()
    }

    /// Σ coefficients_k * table_(places_k).
    pub fn combine(&self, coefficients: &[Residue], places: &[u32], table: &[Values]) -> Values {
        wide::combine(self.0.moduli(), coefficients, places, table)
    }
}

impl Field for Batch {
    type Element = Values;
    type Accumulator = WideSums;

    fn integer(&self, value: i64) -> Values {
        Values::constant(self.0.integer(value))
    }

    /// For numbers. Functions take their values by [`super::Evaluation`].
    fn embed(&self, scalar: &Scalar) -> Values {
        debug_assert!(scalar.as_number().is_some());
        Values::constant(self.0.embed(scalar))
    }

    #[inline]
    fn is_zero(&self, a: &Values) -> bool {
        a.0.iter().all(|value| self.0.is_zero(value))
    }

    fn is_number(&self, _: &Values) -> bool {
        true
    }

    #[inline]
    fn add(&self, a: &Values, b: &Values) -> Values {
        wide::add(self.0.moduli(), a, b)
    }

    #[inline]
    fn subtract(&self, a: &Values, b: &Values) -> Values {
        wide::subtract(self.0.moduli(), a, b)
    }

    #[inline]
    fn negate(&self, a: &Values) -> Values {
        self.subtract(&Values::default(), a)
    }

    #[inline]
    fn multiply(&self, a: &Values, b: &Values) -> Values {
        wide::multiply(self.0.moduli(), a, b)
    }

    /// Montgomery's trick, on a tree of products.
    fn inverse(&self, a: &Values) -> Values {
        let field = &self.0;
        let mut tree = [Residue::default(); 2 * POINTS];
        tree[POINTS..].copy_from_slice(&a.0);
        for node in (1..POINTS).rev() {
            tree[node] = field.multiply(&tree[2 * node], &tree[2 * node + 1]);
        }

        let mut inverses = [field.inverse(&tree[1]); 2 * POINTS];
        for node in 2..2 * POINTS {
            inverses[node] = field.multiply(&inverses[node / 2], &tree[node ^ 1]);
        }
        Values(from_fn(|k| inverses[POINTS + k]))
    }

    fn derivative(&self, _: &Values, _: usize) -> Values {
        unreachable!("a value at a point has no derivative")
    }

    fn random(&self, random: &mut fastrand::Rng) -> Option<Values> {
        Some(Values(from_fn(|_| self.0.draw(random))))
    }

    #[inline]
    fn accumulate(&self, dense: &mut [WideSums], multiplier: &Values, row: SparseView<Self>) {
        wide::accumulate(
            self.0.moduli(),
            dense,
            multiplier,
            row.columns,
            row.coefficients,
        );
    }

    #[inline]
    fn take(&self, accumulator: &mut WideSums) -> Option<Values> {
        let values = self.take_value(accumulator);
        (!self.is_zero(&values)).then_some(values)
    }
}
