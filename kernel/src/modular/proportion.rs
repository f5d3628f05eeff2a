//! Long lists of integers that are known modulo primes only up to a common factor, such as the
//! coefficients of an operator.
//!
//! The list is walked once. Each number is multiplied by the denominator found so far, so nearly
//! all are integers that need the Chinese remainder theorem alone, and no gcd. As in
//! [`super::lift`], each is confirmed by a prime that had no part in finding it.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::vector::LANES;
use super::{Residue, Residues};
use crate::arith::integer::{inverse_modulo, reconstruct_short_fraction, residue};
use crate::control::{checkpoint, parallel_map};

/// A wrong integer is as long as the modulus. A right one must be shorter by so many bits.
const MARGIN_BITS: u64 = 20;
/// The most numbers that are tried with one denominator, and those of one task.
const LONGEST_RUN: usize = 1024;
const TASK_LENGTH: usize = 32;

/// Rational numbers, known modulo the primes of some rounds. It pays to begin with the shortest.
#[derive(Default)]
pub struct Proportion {
    primes: Vec<u64>,
    rounds: Vec<Vec<[u32; LANES]>>,
    /// The first numbers, each times the product of the factors up to its own place.
    numerators: Vec<BigInt>,
    factors: Vec<(usize, BigInt)>,
    next_attempt: usize,
}

impl Proportion {
    pub fn add_round<'a>(&mut self, field: &Residues, list: impl Iterator<Item = &'a Residue>) {
        self.primes.extend(field.primes().map(u64::from));
        self.rounds.push(list.map(|c| field.values(c)).collect());
    }

    /// The numbers times their least common denominator, if the rounds so far suffice.
    pub fn integers(&mut self) -> Option<Vec<BigInt>> {
        // An attempt is quadratic in the number of primes, so space the late ones out.
        if self.rounds.len() < self.next_attempt {
            return None;
        }
        self.next_attempt = self.rounds.len() + self.rounds.len() / 32;

        let count = self.rounds.first()?.len();
        let remainders = Remainders::new(&self.primes[..self.primes.len() - 1]);
        let mut run_length = 1;
        while self.numerators.len() < count {
            let start = self.numerators.len();
            self.confirm(&remainders, start..count.min(start + run_length))?;
            run_length = LONGEST_RUN.min(2 * run_length);
        }

        let mut integers = std::mem::take(&mut self.numerators);
        let mut scale = BigInt::one();
        for (place, integer) in integers.iter_mut().enumerate().rev() {
            checkpoint();
            if !scale.is_one() {
                *integer *= &scale;
            }
            if let Some((_, factor)) = self.factors.pop_if(|(own, _)| *own == place) {
                scale *= factor;
            }
        }
        Some(integers)
    }

    fn value(&self, place: usize, k: usize) -> u64 {
        self.rounds[k / LANES][place][k % LANES].into()
    }

    /// Finds the next numerators; `None` at the first for which the primes are too few.
    fn confirm(&mut self, remainders: &Remainders, run: std::ops::Range<usize>) -> Option<()> {
        let last = self.primes.len() - 1;
        let (modulus, witness) = (&remainders.modulus, self.primes[last]);
        let denominator: BigInt = self.factors.iter().map(|(_, factor)| factor).product();
        let weights = remainders.weights(&denominator);

        let places: Vec<usize> = run.collect();
        let image = |&place: &usize| remainders.combine(&weights, |k| self.value(place, k));
        let images = parallel_map(places.chunks(TASK_LENGTH).collect(), |task| {
            task.iter().map(image).collect::<Vec<_>>()
        });

        let mut scale = residue(&denominator, witness);
        let mut growth = BigInt::one();
        for (place, image) in places.into_iter().zip(images.into_iter().flatten()) {
            checkpoint();
            let expected = scale * self.value(place, last) % witness;
            let image = least_residue(image * &growth, modulus);
            if image.bits() + MARGIN_BITS < modulus.bits() && residue(&image, witness) == expected {
                self.numerators.push(image);
                continue;
            }

            let (numerator, factor) = reconstruct_short_fraction(&image, modulus)?;
            let factor_there = residue(&factor, witness);
            if factor_there == 0
                || residue(&numerator, witness) != expected * factor_there % witness
            {
                return None;
            }
            scale = scale * factor_there % witness;
            growth *= &factor;
            self.numerators.push(numerator);
            self.factors.push((place, factor));
        }
        Some(())
    }
}

fn least_residue(number: BigInt, modulus: &BigInt) -> BigInt {
    let rest = number.mod_floor(modulus);
    let negative = &rest - modulus;
    if negative.abs() < rest {
        negative
    } else {
        rest
    }
}

/// The Chinese remainder theorem, by Lagrange's formula.
struct Remainders {
    primes: Vec<u64>,
    modulus: BigInt,
    /// For each prime the digits of the product of the others, and its inverse.
    cofactors: Vec<(Vec<u64>, u64)>,
}

impl Remainders {
    fn new(primes: &[u64]) -> Self {
        let modulus: BigInt = primes.iter().product();
        let cofactor = |&prime: &u64| {
            checkpoint();
            let others = &modulus / prime;
            let inverse = inverse_modulo(residue(&others, prime), prime);
            (others.magnitude().to_u64_digits(), inverse)
        };
        Remainders {
            primes: primes.to_vec(),
            cofactors: primes.iter().map(cofactor).collect(),
            modulus,
        }
    }

    /// With these, [`Self::combine`] also multiplies by the scale.
    fn weights(&self, scale: &BigInt) -> Vec<u64> {
        let pairs = self.primes.iter().zip(&self.cofactors);
        pairs
            .map(|(&prime, (_, inverse))| residue(scale, prime) * inverse % prime)
            .collect()
    }

    /// An integer with this value modulo the k-th prime, for each k.
    fn combine(&self, weights: &[u64], value: impl Fn(usize) -> u64) -> BigInt {
        checkpoint();
        let mut sums = vec![0u128; self.modulus.bits() as usize / 64 + 2];
        for (k, (digits, _)) in self.cofactors.iter().enumerate() {
            let multiplier = u128::from(value(k) * weights[k] % self.primes[k]);
            for (sum, &digit) in sums.iter_mut().zip(digits) {
                *sum += multiplier * u128::from(digit);
            }
        }

        let mut digits = Vec::with_capacity(2 * sums.len());
        let mut carry = 0;
        for sum in sums {
            carry += sum;
            digits.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        BigUint::new(digits).into()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;
    use crate::field::Field;

    fn integer() -> impl Strategy<Value = BigInt> {
        vec(any::<u8>(), 0..150).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn a_list_comes_back_from_its_ratios(lead in integer(), rest in vec(integer(), 0..80)) {
            let list = [vec![lead.abs() + 1], rest].concat();
            let content = list.iter().fold(BigInt::ZERO, |gcd, c| gcd.gcd(c));

            let mut proportion = Proportion::default();
            let found = Residues::rounds(1).take(100).find_map(|field| {
                let scale = field.inverse(&field.big_integer(&list[0]));
                let ratio = |c| field.multiply(&field.big_integer(c), &scale);
                proportion.add_round(&field, list.iter().map(ratio).collect::<Vec<_>>().iter());
                proportion.integers()
            });
            prop_assert_eq!(found, Some(list.iter().map(|c| c / &content).collect()));
        }
    }
}
