//! Dense polynomials in one variable over any field: ascending coefficients, the last of them not
//! zero.

use super::linear::SparseView;
use super::{Field, Scalar};
use crate::control::checkpoint;

pub type Dense<K> = Vec<<K as Field>::Element>;

/// The polynomial ring over a field.
pub struct Univariate<'a, K: Field>(pub &'a K);

impl<K: Field> Univariate<'_, K> {
    pub fn trimmed(&self, mut a: Dense<K>) -> Dense<K> {
        while a.pop_if(|last| self.0.is_zero(last)).is_some() {}
        a
    }

    pub fn add(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut sum = long.to_vec();
        for (entry, c) in sum.iter_mut().zip(short) {
            *entry = self.0.add(entry, c);
        }
        self.trimmed(sum)
    }

    pub fn subtract(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        let negated: Dense<K> = b.iter().map(|c| self.0.negate(c)).collect();
        self.add(a, &negated)
    }

    pub fn scale(&self, factor: &K::Element, a: &[K::Element]) -> Dense<K> {
        self.trimmed(a.iter().map(|c| self.0.multiply(factor, c)).collect())
    }

    pub fn multiply(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        self.sum_of_products([(a, b)])
    }

    pub fn sum_of_products<'b>(
        &self,
        pairs: impl IntoIterator<Item = (&'b [K::Element], &'b [K::Element])>,
    ) -> Dense<K> {
        let field = self.0;
        let mut sums = Vec::new();
        let mut columns = Vec::new();
        for (a, b) in pairs {
            checkpoint();
            let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
            sums.resize(sums.len().max(a.len() + b.len()), K::Accumulator::default());
            columns.extend(columns.len() as u32..long.len() as u32);

            let row = SparseView {
                columns: &columns[..long.len()],
                coefficients: long,
            };
            for (shift, factor) in short.iter().enumerate() {
                if !field.is_zero(factor) {
                    field.accumulate(&mut sums[shift..], factor, row);
                }
            }
        }

        let coefficients = sums
            .iter_mut()
            .map(|sum| field.take(sum).unwrap_or_default());
        self.trimmed(coefficients.collect())
    }

    pub fn derivative(&self, a: &[K::Element]) -> Dense<K> {
        let field = self.0;
        let terms = a.iter().zip(0..).skip(1);
        let coefficients = terms.map(|(c, power)| field.multiply(c, &field.integer(power)));
        self.trimmed(coefficients.collect())
    }

    pub fn evaluate(&self, a: &[K::Element], point: &K::Element) -> K::Element {
        a.iter().rev().fold(self.0.zero(), |value, c| {
            self.0.add(&self.0.multiply(&value, point), c)
        })
    }

    /// The quotient and the remainder. The divisor must not be zero.
    pub fn divide(&self, a: &[K::Element], divisor: &[K::Element]) -> (Dense<K>, Dense<K>) {
        let field = self.0;
        let (lead, tail) = divisor.split_last().expect("the divisor is not zero");
        let inverse = field.inverse(lead);

        let mut rest = a.to_vec();
        let mut quotient = Vec::new();
        while let Some(shift) = rest.len().checked_sub(divisor.len()) {
            checkpoint();
            let factor = field.multiply(&rest.pop().unwrap_or_default(), &inverse);
            if !field.is_zero(&factor) {
                for (c, d) in rest[shift..].iter_mut().zip(tail) {
                    *c = field.subtract(c, &field.multiply(&factor, d));
                }
            }
            quotient.push(factor);
        }
        quotient.reverse();
        (self.trimmed(quotient), self.trimmed(rest))
    }

    pub fn remainder(&self, a: &[K::Element], divisor: &[K::Element]) -> Dense<K> {
        if a.len() < divisor.len() {
            a.to_vec()
        } else {
            self.divide(a, divisor).1
        }
    }

    /// Euclid's algorithm on the modulus and `a`, up to the first remainder r that passes the test
    /// on the lengths of the one before it and of itself. Gives r and the c with r = c*a modulo the
    /// modulus.
    pub fn euclid_until(
        &self,
        modulus: &[K::Element],
        a: &[K::Element],
        is_wanted: impl Fn(usize, usize) -> bool,
    ) -> Option<(Dense<K>, Dense<K>)> {
        let mut remainders = (modulus.to_vec(), a.to_vec());
        let mut cofactors = (Vec::new(), vec![self.0.one()]);
        while !is_wanted(remainders.0.len(), remainders.1.len()) {
            if remainders.1.is_empty() {
                return None;
            }
            let (quotient, rest) = self.divide(&remainders.0, &remainders.1);
            let next = self.subtract(&cofactors.0, &self.multiply(&quotient, &cofactors.1));
            remainders = (remainders.1, rest);
            cofactors = (cofactors.1, next);
        }
        Some((remainders.1, cofactors.1))
    }

    /// The inverse of a remainder, if it is prime to the modulus.
    pub fn inverse_modulo(&self, a: &[K::Element], modulus: &[K::Element]) -> Option<Dense<K>> {
        let (unit, cofactor) = self.euclid_until(modulus, a, |_, length| length == 1)?;
        Some(self.scale(&self.0.inverse(&unit[0]), &cofactor))
    }

    /// The polynomial must not be zero.
    pub fn monic(&self, a: &[K::Element]) -> Dense<K> {
        self.scale(&self.0.inverse(&a[a.len() - 1]), a)
    }

    /// Monic. One of the two must not be zero.
    pub fn gcd(&self, a: &[K::Element], b: &[K::Element]) -> Dense<K> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let rest = self.remainder(&a, &b);
            a = std::mem::replace(&mut b, rest);
        }
        self.monic(&a)
    }

    pub fn embed(&self, a: &[Scalar]) -> Dense<K> {
        a.iter().map(|c| self.0.embed(c)).collect()
    }
}
