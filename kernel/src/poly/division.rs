//! Exact division, in machine words until one overflows.

use std::collections::BinaryHeap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::Polynomial;
use super::packing::{Key, Packing, with_narrowest_key};
use super::wide_sum::{Operand, WideSum};
use crate::control::checkpoint;

enum Failure {
    Indivisible,
    Overflow,
}

/// A coefficient of the running remainder.
trait Remainder: Default + Clone {
    /// A coefficient of the divisor or the quotient.
    type Factor: Into<BigInt>;
    fn new(number: &BigInt) -> Result<Self, Failure>;
    fn factor(number: &BigInt) -> Result<Self::Factor, Failure>;
    fn vanishes(&self) -> bool;
    fn divide(&self, divisor: &Self::Factor) -> Result<Self::Factor, Failure>;
    fn subtract_product(&mut self, a: &Self::Factor, b: &Self::Factor) -> Result<(), Failure>;
}

impl Remainder for i128 {
    type Factor = i64;

    fn new(number: &BigInt) -> Result<i128, Failure> {
        number.to_i128().ok_or(Failure::Overflow)
    }

    fn factor(number: &BigInt) -> Result<i64, Failure> {
        number.to_i64().ok_or(Failure::Overflow)
    }

    fn vanishes(&self) -> bool {
        *self == 0
    }

    fn divide(&self, &divisor: &i64) -> Result<i64, Failure> {
        let quotient = self.checked_div(divisor.into()).ok_or(Failure::Overflow)?;
        if quotient * i128::from(divisor) != *self {
            return Err(Failure::Indivisible);
        }
        quotient.try_into().map_err(|_| Failure::Overflow)
    }

    #[inline]
    fn subtract_product(&mut self, &a: &i64, &b: &i64) -> Result<(), Failure> {
        let product = i128::from(a) * i128::from(b);
        *self = self.checked_sub(product).ok_or(Failure::Overflow)?;
        Ok(())
    }
}

impl Remainder for WideSum {
    type Factor = Operand;

    fn new(number: &BigInt) -> Result<WideSum, Failure> {
        Ok(WideSum::new(number))
    }

    fn factor(number: &BigInt) -> Result<Operand, Failure> {
        Ok(number.clone().into())
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn divide(&self, divisor: &Operand) -> Result<Operand, Failure> {
        let (quotient, rest) = self.value().div_rem(&divisor.value);
        if rest.is_zero() {
            Ok(quotient.into())
        } else {
            Err(Failure::Indivisible)
        }
    }

    #[inline]
    fn subtract_product(&mut self, a: &Operand, b: &Operand) -> Result<(), Failure> {
        WideSum::subtract_product(self, a, b);
        Ok(())
    }
}

/// The quotient found so far, and what decides its next term.
struct Division<'a, R: Remainder> {
    packing: &'a Packing<'a>,
    leading_monomial: &'a [u32],
    /// The degrees that an exact quotient has. Keeping within them also keeps the keys within the
    /// packing.
    degrees: &'a [u32],
    divisor: Vec<R::Factor>,
    monomial: Vec<u32>,
    quotient: Polynomial,
}

impl<R: Remainder> Division<'_, R> {
    /// Cancels the remainder's leading term; `subtract` gets the quotient's new coefficient and the
    /// divisor's tail.
    fn step<K: Key>(
        &mut self,
        key: K,
        coefficient: &R,
        subtract: impl FnOnce(&R::Factor, &[R::Factor]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        checkpoint();
        self.packing.unpack(key, &mut self.monomial);
        let pairs = self.monomial.iter().zip(self.leading_monomial);
        let exponents = pairs.map(|(a, b)| a.wrapping_sub(*b));
        let mut with_degrees = exponents.clone().zip(self.degrees);
        if with_degrees.any(|(exponent, &degree)| exponent > degree) {
            return Err(Failure::Indivisible);
        }

        let factor = coefficient.divide(&self.divisor[0])?;
        subtract(&factor, &self.divisor[1..])?;
        self.quotient.push(exponents, factor.into());
        Ok(())
    }

    /// Keeps the remainder in an array with a slot for each of the `size` monomials.
    fn run_dense<K: Key>(
        &mut self,
        keys: &[K],
        coefficients: &[BigInt],
        gaps: &[K],
        size: usize,
    ) -> Result<(), Failure> {
        let gaps: Vec<usize> = gaps.iter().filter_map(K::to_usize).collect();
        let mut remainder = vec![R::default(); size];
        for (slot, coefficient) in keys.iter().filter_map(K::to_usize).zip(coefficients) {
            remainder[slot] = R::new(coefficient)?;
        }

        while let Some(coefficient) = remainder.pop() {
            if coefficient.vanishes() {
                continue;
            }
            let slot = remainder.len();
            self.step(slot as u64, &coefficient, |factor, tail| {
                for (gap, c) in gaps.iter().zip(tail) {
                    remainder[slot - gap].subtract_product(factor, c)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Keeps the remainder in a hash table, with a heap of its monomials.
    fn run_sparse<K: Key>(
        &mut self,
        keys: Vec<K>,
        coefficients: &[BigInt],
        gaps: &[K],
    ) -> Result<(), Failure> {
        let mut remainder = FxHashMap::with_capacity_and_hasher(keys.len(), Default::default());
        for (key, coefficient) in keys.iter().zip(coefficients) {
            remainder.insert(key.clone(), R::new(coefficient)?);
        }

        let mut pending = BinaryHeap::from(keys);
        while let Some(key) = pending.pop() {
            let Some(coefficient) = remainder.remove(&key).filter(|c| !c.vanishes()) else {
                continue;
            };
            self.step(key.clone(), &coefficient, |factor, tail| {
                for (gap, c) in gaps.iter().zip(tail) {
                    let lower = key.clone() - gap.clone();
                    let entry = remainder.entry(lower).or_insert_with_key(|fresh| {
                        pending.push(fresh.clone());
                        R::default()
                    });
                    entry.subtract_product(factor, c)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

fn divide<K: Key, R: Remainder>(
    dividend: &Polynomial,
    divisor: &Polynomial,
    packing: &Packing,
    degrees: &[u32],
) -> Result<Polynomial, Failure> {
    let factors = divisor.coefficients().iter().map(R::factor);
    let mut division = Division::<R> {
        packing,
        leading_monomial: divisor.monomial(0),
        degrees,
        divisor: factors.collect::<Result<_, _>>()?,
        monomial: vec![0; dividend.variable_count()],
        quotient: Polynomial::zero(dividend.variable_count()),
    };

    let keys = packing.keys::<K>(dividend);
    let divisor_keys = packing.keys::<K>(divisor);
    let below_leading = |key: &K| divisor_keys[0].clone() - key.clone();
    let gaps: Vec<K> = divisor_keys[1..].iter().map(below_leading).collect();

    let dense_limit = (32 * keys.len() as u128).min(1 << 24);
    match packing.size() {
        Some(size) if size <= dense_limit => {
            division.run_dense(&keys, dividend.coefficients(), &gaps, size as usize)?
        }
        _ => division.run_sparse(keys, dividend.coefficients(), &gaps)?,
    }
    Ok(division.quotient)
}

impl Polynomial {
    /// The quotient over Z, if the divisor is not zero and the division leaves no remainder.
    pub fn divide(&self, divisor: &Polynomial) -> Option<Polynomial> {
        assert_eq!(
            self.variable_count(),
            divisor.variable_count(),
            "polynomials of different rings"
        );
        let term_divides = |(small, c): (&[u32], &BigInt), (large, d): (&[u32], &BigInt)| {
            small.iter().zip(large).all(|(a, b)| a <= b) && d.is_multiple_of(c)
        };

        let trailing = divisor.terms().next_back()?;
        if self.is_zero() || divisor.is_one() {
            return Some(self.clone());
        }
        if divisor.term_count() == 1 {
            let is_divisible = self.terms().all(|term| term_divides(trailing, term));
            return is_divisible.then(|| self.over_term(trailing.0, trailing.1));
        }
        if self.term_count() == 1 || !term_divides(trailing, self.terms().next_back()?) {
            return None;
        }

        let bounds = self.degrees();
        let pairs = bounds.iter().zip(divisor.degrees());
        let degrees: Vec<u32> = pairs
            .map(|(a, b)| a.checked_sub(b))
            .collect::<Option<_>>()?;
        let packing = &Packing(&bounds);

        let mut quotient =
            with_narrowest_key!(packing, divide::<_, i128>(self, divisor, packing, &degrees));
        if let Err(Failure::Overflow) = quotient {
            quotient = with_narrowest_key!(
                packing,
                divide::<_, WideSum>(self, divisor, packing, &degrees)
            );
        }
        quotient.ok()
    }

    /// The quotient by a polynomial that is known to be a divisor.
    pub fn divide_exactly(&self, divisor: &Polynomial) -> Polynomial {
        self.divide(divisor).expect("the division is exact")
    }
}
