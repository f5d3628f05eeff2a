//! A field with a root of one polynomial adjoined.
//!
//! Modulo a prime the polynomial may have factors. The quotient still behaves as a field until a
//! divisor of zero must be inverted, and that is bad luck.

use crate::control::throw;
use crate::field::linear::SparseView;
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Field, Scalar};
use crate::modular::Unlucky;

/// An element is a remainder by the modulus.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extension<K: Field> {
    base: K,
    /// Monic.
    modulus: Vec<K::Element>,
}

impl<K: Field> Extension<K> {
    pub fn new(base: &K, polynomial: &[K::Element]) -> Self {
        Extension {
            base: base.clone(),
            modulus: Univariate(base).monic(polynomial),
        }
    }

    /// The base, if the root lies in it.
    pub fn as_base(&self) -> Option<&K> {
        (self.modulus.len() == 2).then_some(&self.base)
    }

    /// The value of a polynomial at the root.
    pub fn at_root(&self, mut polynomial: Dense<K>) -> Dense<K> {
        let base = &self.base;
        let tail = &self.modulus[..self.modulus.len() - 1];
        while let Some(shift) = polynomial.len().checked_sub(self.modulus.len()) {
            let lead = polynomial.pop().unwrap_or_default();
            for (entry, c) in polynomial[shift..].iter_mut().zip(tail) {
                *entry = base.subtract(entry, &base.multiply(&lead, c));
            }
        }
        Univariate(base).trimmed(polynomial)
    }

    /// The function from a polynomial to its first Taylor coefficients at the root.
    pub fn taylor(&self, count: usize) -> impl Fn(&[K::Element]) -> Vec<Dense<K>> {
        let ring = Univariate(&self.base);
        let reciprocal = |k: usize| self.base.inverse(&self.base.integer(k as i64));
        let reciprocals: Vec<_> = (1..=count).map(reciprocal).collect();

        move |polynomial| {
            let mut rest = polynomial.to_vec();
            let coefficient = |reciprocal| {
                let next = ring.scale(reciprocal, &ring.derivative(&rest));
                self.at_root(std::mem::replace(&mut rest, next))
            };
            reciprocals.iter().map(coefficient).collect()
        }
    }

    /// The greatest monic polynomial over the base that divides a monic one over this field.
    pub fn divisor_over_base(&self, polynomial: &[Dense<K>]) -> Dense<K> {
        let ring = Univariate(&self.base);
        let coordinate = |k: usize| {
            let entries = polynomial
                .iter()
                .map(|c| c.get(k).cloned().unwrap_or_default());
            ring.trimmed(entries.collect())
        };
        (1..self.modulus.len() - 1)
            .fold(coordinate(0), |common, k| ring.gcd(&common, &coordinate(k)))
    }

    pub fn constant(&self, value: K::Element) -> Dense<K> {
        Univariate(&self.base).trimmed(vec![value])
    }
}

impl<K: Field> Field for Extension<K> {
    type Element = Dense<K>;
    type Accumulator = Dense<K>;

    fn integer(&self, value: i64) -> Dense<K> {
        self.constant(self.base.integer(value))
    }

    fn embed(&self, scalar: &Scalar) -> Dense<K> {
        self.constant(self.base.embed(scalar))
    }

    fn is_zero(&self, a: &Dense<K>) -> bool {
        a.is_empty()
    }

    fn is_number(&self, a: &Dense<K>) -> bool {
        a.len() <= 1
    }

    fn add(&self, a: &Dense<K>, b: &Dense<K>) -> Dense<K> {
        Univariate(&self.base).add(a, b)
    }

    fn negate(&self, a: &Dense<K>) -> Dense<K> {
        a.iter().map(|c| self.base.negate(c)).collect()
    }

    fn multiply(&self, a: &Dense<K>, b: &Dense<K>) -> Dense<K> {
        let ring = Univariate(&self.base);
        match (&a[..], &b[..]) {
            ([], _) | (_, []) => Vec::new(),
            ([factor], other) | (other, [factor]) => ring.scale(factor, other),
            _ => self.at_root(ring.multiply(a, b)),
        }
    }

    fn inverse(&self, a: &Dense<K>) -> Dense<K> {
        let inverse = Univariate(&self.base).inverse_modulo(a, &self.modulus);
        inverse.unwrap_or_else(|| throw(Unlucky))
    }

    fn derivative(&self, _: &Dense<K>, _: usize) -> Dense<K> {
        unreachable!("a point of a line has no derivative")
    }

    fn random(&self, _: &mut fastrand::Rng) -> Option<Dense<K>> {
        None
    }

    fn accumulate(&self, dense: &mut [Dense<K>], multiplier: &Dense<K>, row: SparseView<Self>) {
        for (column, entry) in row.entries().filter(|(_, entry)| !entry.is_empty()) {
            dense[column] = self.add(&dense[column], &self.multiply(multiplier, entry));
        }
    }

    fn take(&self, accumulator: &mut Dense<K>) -> Option<Dense<K>> {
        (!accumulator.is_empty()).then(|| std::mem::take(accumulator))
    }
}
