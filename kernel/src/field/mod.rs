//! What an algorithm may ask of its coefficients, the exact field, and linear algebra over any
//! field.

pub mod dense;
pub mod linear;
pub mod progression;
mod scalar;
pub mod univariate;

use std::fmt::Debug;
use std::hash::Hash;

use crate::arith::Rational;
use crate::control::checkpoint;
use linear::{SparseRow, SparseView};

pub use scalar::{Exact, Scalar, over_common_denominator};

/// There are two: [`Exact`], and `Residues` for its images modulo primes.
/// Write an algorithm for any `K: Field`, and run it with `solve!`.
pub trait Field: Clone + Debug + Eq + Hash + Send + Sync + 'static {
    /// The default value is zero.
    type Element: Clone + Debug + Default + Eq + Hash + Send + Sync;
    /// A sum of products whose reduction is delayed. The default value is zero.
    type Accumulator: Clone + Default + Send;

    fn integer(&self, value: i64) -> Self::Element;
    /// The image of an exact scalar.
    fn embed(&self, scalar: &Scalar) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    /// Whether the element is free of field variables.
    fn is_number(&self, a: &Self::Element) -> bool;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn negate(&self, a: &Self::Element) -> Self::Element;
    fn multiply(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// The element must not be zero.
    fn inverse(&self, a: &Self::Element) -> Self::Element;
    /// The derivative by a field variable, for the rational Weyl algebra.
    fn derivative(&self, a: &Self::Element, field_variable: usize) -> Self::Element;
    /// A uniformly random element, in a field whose results may rest on chance.
    fn random(&self, random: &mut fastrand::Rng) -> Option<Self::Element>;

    /// Fractions with terms below 2^14 that may be roots of a non-zero polynomial, given by
    /// ascending coefficients. A field in which results need no lifting has no use for them, and
    /// gives none.
    fn guess_small_roots(&self, _polynomial: &[Self::Element]) -> Vec<Rational> {
        Vec::new()
    }

    /// dense += multiplier * row.
    fn accumulate(
        &self,
        dense: &mut [Self::Accumulator],
        multiplier: &Self::Element,
        row: SparseView<Self>,
    );
    /// The accumulator's value, unless that is zero. It leaves zero behind.
    fn take(&self, accumulator: &mut Self::Accumulator) -> Option<Self::Element>;

    /// Reduces `dense`, which is zero before `start`, and leaves zeros in it. `pivots[c]` is empty
    /// or a row that begins with 1 in column c. The remainder has no entry in those columns.
    fn eliminate(
        &self,
        dense: &mut [Self::Accumulator],
        start: usize,
        pivots: &[SparseView<Self>],
    ) -> SparseRow<Self> {
        eliminate_with(
            dense,
            start,
            pivots,
            |entry| self.take(entry),
            |dense, lead, tail| {
                self.accumulate(dense, &self.negate(lead), tail);
            },
        )
    }

    fn zero(&self) -> Self::Element {
        Self::Element::default()
    }

    fn one(&self) -> Self::Element {
        self.integer(1)
    }

    fn subtract(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.negate(b))
    }

    fn power(&self, a: &Self::Element, exponent: u32) -> Self::Element {
        let mut power = self.one();
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            checkpoint();
            power = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, a);
            }
        }
        power
    }
}

/// The loop of [`Field::eliminate`], inlined into each vector kernel.
#[inline(always)]
pub fn eliminate_with<K: Field>(
    dense: &mut [K::Accumulator],
    start: usize,
    pivots: &[SparseView<K>],
    take: impl Fn(&mut K::Accumulator) -> Option<K::Element>,
    subtract_multiple: impl Fn(&mut [K::Accumulator], &K::Element, SparseView<K>),
) -> SparseRow<K> {
    let mut remainder = SparseRow::default();
    for column in start..dense.len() {
        let Some(entry) = take(&mut dense[column]) else {
            continue;
        };
        if pivots[column].columns.is_empty() {
            remainder.push(column as u32, entry);
        } else {
            checkpoint();
            subtract_multiple(dense, &entry, pivots[column].tail());
        }
    }
    remainder
}
