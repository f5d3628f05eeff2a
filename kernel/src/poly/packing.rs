//! Monomials as integers in a mixed radix: a product is a sum, and the lexicographic order is that
//! of the integers.

use std::hash::Hash;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::Polynomial;

pub(super) trait Key: Integer + Clone + Hash + From<u32> + ToPrimitive {}

impl Key for u64 {}
impl Key for u128 {}
impl Key for BigUint {}

/// Packs the monomials whose exponents are at most the given degrees.
pub(super) struct Packing<'a>(pub &'a [u32]);

impl Packing<'_> {
    /// The number of monomials, if it fits.
    pub fn size(&self) -> Option<u128> {
        self.0.iter().try_fold(1u128, |size, &degree| {
            size.checked_mul(u128::from(degree) + 1)
        })
    }

    pub fn pack<K: Key>(&self, monomial: &[u32]) -> K {
        let digits = self.0.iter().zip(monomial);
        digits.fold(K::zero(), |key, (&degree, &exponent)| {
            key * K::from(degree + 1) + K::from(exponent)
        })
    }

    pub fn keys<K: Key>(&self, polynomial: &Polynomial) -> Vec<K> {
        polynomial
            .terms()
            .map(|(monomial, _)| self.pack(monomial))
            .collect()
    }

    pub fn unpack<K: Key>(&self, mut key: K, monomial: &mut [u32]) {
        for (exponent, &degree) in monomial.iter_mut().zip(self.0).rev() {
            if degree == 0 {
                continue;
            }
            let (rest, digit) = key.div_rem(&K::from(degree + 1));
            *exponent = digit.to_u32().expect("a digit is at most a degree");
            key = rest;
        }
    }
}

/// Calls a function that is generic over [`Key`] with the narrowest key that holds the packing.
macro_rules! with_narrowest_key {
    ($packing:expr, $function:ident::<_ $(, $other:ty)?>($($argument:expr),*)) => {
        match $packing.size() {
            Some(size) if size >> 64 == 0 => $function::<u64 $(, $other)?>($($argument),*),
            Some(_) => $function::<u128 $(, $other)?>($($argument),*),
            None => $function::<num_bigint::BigUint $(, $other)?>($($argument),*),
        }
    };
}
pub(super) use with_narrowest_key;
