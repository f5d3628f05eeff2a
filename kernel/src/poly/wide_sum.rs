//! Sums of products of long integers, without an allocation for each product.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use smallvec::SmallVec;

use crate::control::checkpoint;

/// From this length on, `num-bigint` multiplies faster than the schoolbook method does.
const KARATSUBA_LIMBS: usize = 64;

/// An integer with its limbs at hand.
pub(super) struct Operand {
    pub value: BigInt,
    limbs: SmallVec<[u64; 4]>,
}

impl From<BigInt> for Operand {
    fn from(value: BigInt) -> Self {
        Operand {
            limbs: value.iter_u64_digits().collect(),
            value,
        }
    }
}

impl From<Operand> for BigInt {
    fn from(operand: Operand) -> Self {
        operand.value
    }
}

pub(super) fn operands(numbers: &[BigInt]) -> Vec<Operand> {
    numbers.iter().cloned().map(Operand::from).collect()
}

/// The positive part and the negative part, kept apart so that nothing is ever borrowed.
#[derive(Clone, Default)]
pub(super) struct WideSum([SmallVec<[u64; 4]>; 2]);

impl WideSum {
    pub fn new(start: &BigInt) -> Self {
        let mut sum = WideSum::default();
        sum.0[usize::from(start.is_negative())].extend(start.iter_u64_digits());
        sum
    }

    pub fn is_zero(&self) -> bool {
        let significant = |part: &[u64]| {
            let last = part.iter().rposition(|&limb| limb != 0);
            last.map_or(0, |last| last + 1)
        };
        let [positive, negative] = &self.0;
        positive[..significant(positive)] == negative[..significant(negative)]
    }

    pub fn value(&self) -> BigInt {
        if self.is_zero() {
            return BigInt::ZERO;
        }
        let number = |limbs: &[u64]| {
            let halves: SmallVec<[u32; 32]> = limbs
                .iter()
                .flat_map(|&limb| [limb as u32, (limb >> 32) as u32])
                .collect();
            BigInt::from(BigUint::from_slice(&halves))
        };
        number(&self.0[0]) - number(&self.0[1])
    }

    #[inline]
    pub fn add_product(&mut self, a: &Operand, b: &Operand) {
        self.accumulate(a.value.is_negative() != b.value.is_negative(), a, b);
    }

    #[inline]
    pub fn subtract_product(&mut self, a: &Operand, b: &Operand) {
        self.accumulate(a.value.is_negative() == b.value.is_negative(), a, b);
    }

    #[inline]
    fn accumulate(&mut self, is_negative: bool, a: &Operand, b: &Operand) {
        let part = &mut self.0[usize::from(is_negative)];
        let (short, long) = if a.limbs.len() <= b.limbs.len() {
            (&a.limbs, &b.limbs)
        } else {
            (&b.limbs, &a.limbs)
        };
        if short.len() < KARATSUBA_LIMBS {
            add_schoolbook_product(part, short, long);
        } else {
            checkpoint();
            let product = a.value.magnitude() * b.value.magnitude();
            add_schoolbook_product(part, &[1], &product.to_u64_digits());
        }
    }
}

#[inline]
fn add_schoolbook_product(sum: &mut SmallVec<[u64; 4]>, short: &[u64], long: &[u64]) {
    // The last limb lies above the product, and has room for the one carry that can reach it.
    if sum.len() <= short.len() + long.len() || sum.last() == Some(&u64::MAX) {
        sum.resize((short.len() + long.len()).max(sum.len()) + 1, 0);
    }

    let sum = &mut sum[..];
    for (offset, &factor) in short.iter().enumerate() {
        let (low, high) = sum[offset..].split_at_mut(long.len());
        let mut carry = 0;
        for (limb, &digit) in low.iter_mut().zip(long) {
            let wide =
                u128::from(factor) * u128::from(digit) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        for limb in high {
            let overflow;
            (*limb, overflow) = limb.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
}
