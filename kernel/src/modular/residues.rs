//! Arithmetic modulo four primes at once, one in each lane of a vector.
//!
//! The product of the four prime fields behaves as one field until something that must be inverted
//! vanishes in some lanes only. Then one of the primes is unlucky, and the round is thrown away. So
//! an algorithm does its monomial arithmetic once for four primes, and every test for zero is made
//! modulo all of them.

use std::array::from_fn;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;

use super::vector::{self, LANES, Moduli, Residue, Sums};
use crate::arith::Rational;
use crate::arith::integer::{inverse_modulo, random_prime, reconstruct_fraction, residue};
use crate::control::throw;
use crate::field::linear::{SparseRow, SparseView};
use crate::field::{Field, Scalar};
use crate::poly::{Polynomial, roots_modulo};

/// Thrown when a round of primes, or of values for the parameters, must be given up.
pub struct Unlucky;

#[derive(Clone, Debug)]
pub struct Residues {
    moduli: Moduli,
    /// 2^64 in each lane, which takes an integer to Montgomery form.
    radix_squared: Residue,
    /// Decides the values that stand for generic parameters.
    point_seed: u64,
    met_parameter: Arc<AtomicBool>,
}

impl Residues {
    pub fn new(primes: [u32; LANES], point_seed: u64) -> Self {
        let radix_squared = Residue(primes.map(|prime| ((1u128 << 64) % u128::from(prime)) as u32));
        Residues {
            moduli: Moduli::new(primes),
            radix_squared,
            point_seed,
            met_parameter: Arc::default(),
        }
    }

    /// An endless sequence of rounds in which no prime comes twice.
    pub fn rounds(seed: u64) -> impl Iterator<Item = Residues> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut used = rustc_hash::FxHashSet::default();
        std::iter::repeat_with(move || {
            let primes = from_fn(|_| {
                loop {
                    let prime = random_prime(&mut random);
                    if used.insert(prime) {
                        break prime;
                    }
                }
            });
            Residues::new(primes, random.u64(..))
        })
    }

    pub fn primes(&self) -> [u32; LANES] {
        self.moduli.primes
    }

    /// Whether a parameter was replaced by a random value.
    pub fn met_parameter(&self) -> bool {
        self.met_parameter.load(Ordering::Relaxed)
    }

    /// The least non-negative residue in each lane.
    pub fn values(&self, a: &Residue) -> [u32; LANES] {
        self.multiply(a, &Residue([1; LANES])).0
    }

    pub fn element(&self, values: [u32; LANES]) -> Residue {
        self.multiply(&Residue(values), &self.radix_squared)
    }

    fn big_integer(&self, integer: &BigInt) -> Residue {
        let modulo = |prime: u32| residue(integer, prime.into()) as u32;
        self.element(self.primes().map(modulo))
    }

    fn evaluate(&self, polynomial: &Polynomial) -> Residue {
        let mut random = fastrand::Rng::with_seed(self.point_seed);
        let point: Vec<Residue> = (0..polynomial.variable_count())
            .filter_map(|_| self.random(&mut random))
            .collect();

        let mut sum = self.zero();
        for (exponents, coefficient) in polynomial.terms() {
            let mut term = self.big_integer(coefficient);
            for (value, &exponent) in point.iter().zip(exponents) {
                term = self.multiply(&term, &self.power(value, exponent));
            }
            sum = self.add(&sum, &term);
        }
        sum
    }
}

impl PartialEq for Residues {
    fn eq(&self, other: &Self) -> bool {
        (self.primes(), self.point_seed) == (other.primes(), other.point_seed)
    }
}

impl Eq for Residues {}

impl Hash for Residues {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.primes().hash(state);
    }
}

impl Field for Residues {
    type Element = Residue;
    type Accumulator = Sums;

    #[inline]
    fn integer(&self, value: i64) -> Residue {
        let modulo = |prime: u32| value.rem_euclid(prime.into()) as u32;
        match u32::try_from(value) {
            Ok(small) => self.element([small; LANES]),
            Err(_) => self.element(self.primes().map(modulo)),
        }
    }

    fn embed(&self, scalar: &Scalar) -> Residue {
        let (numerator, denominator) = match scalar {
            Scalar::Number(number) => match number.to_i64() {
                Some(integer) => (self.integer(integer), None),
                None => number.with_parts(|n, d| (self.big_integer(n), Some(self.big_integer(d)))),
            },
            Scalar::Function(function) => {
                self.met_parameter.store(true, Ordering::Relaxed);
                let numerator = self.evaluate(function.numerator());
                (numerator, Some(self.evaluate(function.denominator())))
            }
        };
        if numerator.0.contains(&0) && *scalar != Scalar::default() {
            throw(Unlucky);
        }
        match denominator {
            Some(denominator) => self.multiply(&numerator, &self.inverse(&denominator)),
            None => numerator,
        }
    }

    #[inline]
    fn is_zero(&self, a: &Residue) -> bool {
        a.0 == [0; LANES]
    }

    fn is_number(&self, _: &Residue) -> bool {
        true
    }

    #[inline]
    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        self.moduli.fold(from_fn(|lane| a.0[lane] + b.0[lane]))
    }

    #[inline]
    fn negate(&self, a: &Residue) -> Residue {
        self.moduli
            .fold(from_fn(|lane| self.moduli.primes[lane] - a.0[lane]))
    }

    #[inline]
    fn multiply(&self, a: &Residue, b: &Residue) -> Residue {
        let products = from_fn(|lane| u64::from(a.0[lane]) * u64::from(b.0[lane]));
        self.moduli.reduce(Sums(products))
    }

    fn inverse(&self, a: &Residue) -> Residue {
        if a.0.contains(&0) {
            throw(Unlucky);
        }
        let values = self.values(a);
        self.element(from_fn(|lane| {
            inverse_modulo(values[lane].into(), self.moduli.primes[lane].into()) as u32
        }))
    }

    fn derivative(&self, _: &Residue, _: usize) -> Residue {
        unreachable!(
            "a rational Weyl algebra stays over the exact field: \
             its coordinates cannot be specialised"
        )
    }

    fn random(&self, random: &mut fastrand::Rng) -> Option<Residue> {
        Some(Residue(self.primes().map(|prime| random.u32(1..prime))))
    }

    fn guess_small_roots(&self, polynomial: &[Residue]) -> Vec<Rational> {
        let prime = self.primes()[0];
        let first_lane: Vec<u32> = polynomial.iter().map(|c| self.values(c)[0]).collect();
        roots_modulo(&first_lane, prime)
            .into_iter()
            .filter_map(|root| reconstruct_fraction(&root.into(), &prime.into()))
            .map(|(n, d)| Rational::new(n, d))
            .collect()
    }

    fn accumulate(&self, dense: &mut [Sums], multiplier: &Residue, row: SparseView<Self>) {
        vector::accumulate(&self.moduli, dense, multiplier, row);
    }

    #[inline]
    fn take(&self, accumulator: &mut Sums) -> Option<Residue> {
        self.moduli.take(accumulator)
    }

    fn eliminate(
        &self,
        dense: &mut [Sums],
        start: usize,
        pivots: &[SparseView<Self>],
    ) -> SparseRow<Self> {
        vector::eliminate(&self.moduli, dense, start, pivots)
    }
}
