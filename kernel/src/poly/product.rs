//! Multiplication: products of terms are summed in slots, which a packed monomial finds directly or
//! by hashing.

use std::ops::Mul;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::Polynomial;
use super::packing::{Key, Packing, with_narrowest_key};
use super::polynomial::checked_exponent;
use super::wide_sum::{Operand, WideSum, operands};
use crate::control::{checkpoint, exceed_limit};

/// Running sums of products `left[i] * right[j]` of coefficients.
trait Sums {
    fn resize(&mut self, slot_count: usize);
    fn add_product(&mut self, slot: usize, i: usize, j: usize);
    fn take(&mut self, slot: usize) -> BigInt;
}

/// For sums known to stay below 2^127.
struct WordSums {
    left: Vec<i64>,
    right: Vec<i64>,
    sums: Vec<i128>,
}

impl Sums for WordSums {
    fn resize(&mut self, slot_count: usize) {
        self.sums.resize(slot_count, 0);
    }

    #[inline]
    fn add_product(&mut self, slot: usize, i: usize, j: usize) {
        self.sums[slot] += i128::from(self.left[i]) * i128::from(self.right[j]);
    }

    fn take(&mut self, slot: usize) -> BigInt {
        // Only a single word converts without allocating.
        i64::try_from(self.sums[slot]).map_or_else(|_| self.sums[slot].into(), BigInt::from)
    }
}

struct WideSums {
    left: Vec<Operand>,
    right: Vec<Operand>,
    sums: Vec<WideSum>,
}

impl Sums for WideSums {
    fn resize(&mut self, slot_count: usize) {
        self.sums.resize(slot_count, WideSum::default());
    }

    #[inline]
    fn add_product(&mut self, slot: usize, i: usize, j: usize) {
        self.sums[slot].add_product(&self.left[i], &self.right[j]);
    }

    fn take(&mut self, slot: usize) -> BigInt {
        std::mem::take(&mut self.sums[slot]).value()
    }
}

fn multiply<K: Key, S: Sums>(
    a: &Polynomial,
    b: &Polynomial,
    packing: &Packing,
    sums: S,
) -> Polynomial {
    let (left, right) = (packing.keys::<K>(a), packing.keys::<K>(b));
    let mut product = Polynomial::with_capacity(a.variable_count(), left.len() + right.len());
    let mut monomial = vec![0; a.variable_count()];
    let emit = |key: K, coefficient: BigInt| {
        if coefficient != BigInt::ZERO {
            packing.unpack(key, &mut monomial);
            product.push(monomial.iter().copied(), coefficient);
        }
    };

    let dense_limit = (4 * left.len() as u128 * right.len() as u128).min(1 << 22);
    match packing.size() {
        Some(size) if size <= dense_limit => sum_in_array(&left, &right, size as u32, sums, emit),
        _ => sum_by_hashing(&left, &right, sums, emit),
    }
    product
}

/// Each of the `size` monomials has its own slot. The terms are emitted in descending order.
fn sum_in_array<K: Key>(
    left: &[K],
    right: &[K],
    size: u32,
    mut sums: impl Sums,
    mut emit: impl FnMut(K, BigInt),
) {
    let slots = |keys: &[K]| keys.iter().filter_map(K::to_usize).collect::<Vec<_>>();
    let (left, right) = (slots(left), slots(right));
    sums.resize(size as usize);
    for (i, offset) in left.iter().enumerate() {
        checkpoint();
        for (j, slot) in right.iter().enumerate() {
            sums.add_product(offset + slot, i, j);
        }
    }

    for slot in (0..size).rev() {
        emit(slot.into(), sums.take(slot as usize));
    }
}

/// A monomial gets a slot when it first occurs. The terms are emitted in descending order.
fn sum_by_hashing<K: Key>(
    left: &[K],
    right: &[K],
    mut sums: impl Sums,
    mut emit: impl FnMut(K, BigInt),
) {
    let capacity = 2 * (left.len() + right.len());
    let mut slots = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
    for (i, offset) in left.iter().enumerate() {
        checkpoint();
        sums.resize(slots.len() + right.len());
        for (j, key) in right.iter().enumerate() {
            let fresh = slots.len();
            let slot = *slots.entry(offset.clone() + key.clone()).or_insert(fresh);
            sums.add_product(slot, i, j);
        }
    }

    let mut slots: Vec<_> = slots.into_iter().collect();
    slots.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    for (key, slot) in slots {
        emit(key, sums.take(slot));
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: &Polynomial) -> Polynomial {
        assert_eq!(
            self.variable_count(),
            other.variable_count(),
            "polynomials of different rings"
        );
        let (a, b) = if self.term_count() <= other.term_count() {
            (self, other)
        } else {
            (other, self)
        };
        match a.term_count() {
            0 => return a.clone(),
            1 => return b.times_term(a.monomial(0), a.leading_coefficient()),
            _ => {}
        }

        let mut degrees = a.degrees();
        for (sum, degree) in degrees.iter_mut().zip(b.degrees()) {
            *sum = checked_exponent((*sum + degree).into());
        }
        let packing = &Packing(&degrees);

        let (a_bits, b_bits) = (a.coefficient_bits(), b.coefficient_bits());
        let sum_bits = a_bits + b_bits + u64::from(a.term_count().ilog2()) + 1;
        if a_bits < 64 && b_bits < 64 && sum_bits < 128 {
            let words =
                |p: &Polynomial| p.coefficients().iter().filter_map(BigInt::to_i64).collect();
            let sums = WordSums {
                left: words(a),
                right: words(b),
                sums: Vec::new(),
            };
            with_narrowest_key!(packing, multiply::<_, _>(a, b, packing, sums))
        } else {
            let sums = WideSums {
                left: operands(a.coefficients()),
                right: operands(b.coefficients()),
                sums: Vec::new(),
            };
            with_narrowest_key!(packing, multiply::<_, _>(a, b, packing, sums))
        }
    }
}

impl Polynomial {
    pub fn pow(&self, exponent: u32) -> Self {
        for degree in self.degrees() {
            checked_exponent(u64::from(degree) * u64::from(exponent));
        }
        let logarithm = self.coefficient_bits().saturating_sub(1);
        if logarithm.saturating_mul(exponent.into()) >= 1 << 32 {
            exceed_limit("a coefficient must have fewer than 2^32 bits");
        }

        let mut power = Self::one(self.variable_count());
        if self.term_count() > 1 {
            // Squaring costs more than this as soon as the powers are sparse (Fateman 1974).
            return (0..exponent).fold(power, |power, _| &power * self);
        }
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * self;
            }
        }
        power
    }
}
