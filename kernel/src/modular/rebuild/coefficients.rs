//! Lists of rational numbers with a common denominator, from their residues.
//!
//! With M the product of the primes and y_i = x / (M/p_i) modulo p_i, the fractional part of
//! Σ y_i / p_i is x / M. So floating point tells at once whether x is a small integer, and which
//! multiple of M to take from Σ y_i * M/p_i (Montgomery–Silverman 1990).

use num_bigint::{BigInt, Sign};
use num_traits::One;

use crate::arith::integer::reconstruct_short_fraction;
use crate::control::checkpoint;
use crate::field::Field;
use crate::modular::vector::LANES;
use crate::modular::{Residue, Residues};

/// An integer passes as small if it is below this part of the modulus.
const SMALL: f64 = 1.0 / (1 << 18) as f64;

/// The Chinese remainder theorem for the primes of some rounds.
pub struct Remainders<'a> {
    fields: &'a [Residues],
    modulus: BigInt,
    modulus_digits: Vec<u64>,
    /// For each prime p, the digits of M/p and the number 1/p.
    cofactors: Vec<(Vec<u64>, f64)>,
    /// For each round, the inverses of the M/p.
    inverses: Vec<Residue>,
}

impl<'a> Remainders<'a> {
    pub fn new(fields: &'a [Residues]) -> Self {
        let primes = fields.iter().flat_map(Residues::primes);
        let modulus: BigInt = primes.map(BigInt::from).product();

        let mut cofactors = Vec::new();
        let mut inverses = Vec::new();
        for field in fields {
            checkpoint();
            let mut own = Residue::default();
            for (lane, prime) in field.primes().into_iter().enumerate() {
                let cofactor = &modulus / prime;
                own.0[lane] = field.big_integer(&cofactor).0[lane];
                cofactors.push((cofactor.to_u64_digits().1, 1.0 / f64::from(prime)));
            }
            inverses.push(field.inverse(&own));
        }
        Remainders {
            fields,
            modulus_digits: modulus.to_u64_digits().1,
            modulus,
            cofactors,
            inverses,
        }
    }

    /// Integers and their least positive denominator, if these primes seem to be enough. There is a
    /// list of residues for each round.
    pub fn lift(&self, images: &[Vec<Residue>]) -> Option<(Vec<BigInt>, BigInt)> {
        let mut denominator = BigInt::one();
        let mut scales = self.scales(&denominator);
        let mut weights = Vec::new();
        let mut sums = Vec::new();

        for index in 0..images[0].len() {
            let ratio = self.weigh(images, index, &scales, &mut weights);
            if !is_small(ratio) {
                let image = self.integer(&weights, ratio, &mut sums);
                denominator *= reconstruct_short_fraction(&image, &self.modulus)?.1;
                scales = self.scales(&denominator);
            }
        }

        let mut integers = Vec::with_capacity(images[0].len());
        for index in 0..images[0].len() {
            checkpoint();
            let ratio = self.weigh(images, index, &scales, &mut weights);
            integers.push(is_small(ratio).then(|| self.integer(&weights, ratio, &mut sums))?);
        }
        Some((integers, denominator))
    }

    /// Not in Montgomery form, so that a product with one of them is not either.
    fn scales(&self, denominator: &BigInt) -> Vec<Residue> {
        checkpoint();
        let scale = |(field, inverse): (&Residues, _)| {
            Residue(field.values(&field.multiply(&field.big_integer(denominator), inverse)))
        };
        self.fields.iter().zip(&self.inverses).map(scale).collect()
    }

    /// Sets the y_i, and gives Σ y_i / p_i.
    fn weigh(
        &self,
        images: &[Vec<Residue>],
        index: usize,
        scales: &[Residue],
        weights: &mut Vec<[u32; LANES]>,
    ) -> f64 {
        weights.clear();
        for ((field, images), scale) in self.fields.iter().zip(images).zip(scales) {
            weights.push(field.multiply(&images[index], scale).0);
        }
        let pairs = weights.as_flattened().iter().zip(&self.cofactors);
        pairs
            .map(|(&y, (_, reciprocal))| f64::from(y) * reciprocal)
            .sum()
    }

    /// The representative nearest to zero.
    fn integer(&self, weights: &[[u32; LANES]], ratio: f64, sums: &mut Vec<i128>) -> BigInt {
        let multiple = (ratio + 0.5) as u64;
        let times = |a: u64, b: u64| (u128::from(a) * u128::from(b)) as i128;
        sums.clear();
        sums.extend(
            self.modulus_digits
                .iter()
                .map(|&digit| -times(multiple, digit)),
        );
        for (&y, (cofactor, _)) in weights.as_flattened().iter().zip(&self.cofactors) {
            for (sum, &digit) in sums.iter_mut().zip(cofactor) {
                *sum += times(y.into(), digit);
            }
        }

        let is_negative = sums.iter().fold(0, |carry, sum| (carry + sum) >> 64) < 0;
        let mut digits = smallvec::SmallVec::<[u32; 16]>::new();
        let mut carry = 0;
        for sum in sums {
            carry += if is_negative { -*sum } else { *sum };
            digits.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        while digits.last() == Some(&0) {
            digits.pop();
        }
        BigInt::from_slice(if is_negative { Sign::Minus } else { Sign::Plus }, &digits)
    }
}

fn is_small(ratio: f64) -> bool {
    (ratio - (ratio + 0.5) as u64 as f64).abs() < SMALL
}
