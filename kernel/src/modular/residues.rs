//! Arithmetic modulo four primes at once, one in each lane of a vector.
//!
//! The product of the four prime fields behaves as one field until something that must be inverted
//! vanishes in some lanes only. Then one of the primes is unlucky, and the round is thrown away. So
//! an algorithm does its monomial arithmetic once for four primes, and every test for zero is made
//! modulo all of them.

use std::array::from_fn;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, Sign};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::vector::{self, LANES, Moduli, Residue, Sums};
use crate::arith::Rational;
use crate::arith::integer::{random_prime, reconstruct_fraction};
use crate::control::{lock, throw};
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
    /// Decides the values that stand for generic parameters, unless a point is given.
    point_seed: u64,
    point: Option<Arc<[Residue]>>,
    parameters: Arc<Mutex<Parameters>>,
}

/// The field variables that were given values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parameters {
    pub variables: BTreeSet<usize>,
    /// The numbers of variables of the rings that they came from.
    pub counts: BTreeSet<usize>,
}

impl Residues {
    pub fn new(primes: [u32; LANES], point_seed: u64) -> Self {
        let radix_squared = Residue(primes.map(|prime| ((1u128 << 64) % u128::from(prime)) as u32));
        Residues {
            moduli: Moduli::new(primes),
            radix_squared,
            point_seed,
            point: None,
            parameters: Arc::default(),
        }
    }

    /// An endless sequence of rounds in which no prime comes twice.
    pub fn rounds(seed: u64) -> impl Iterator<Item = Residues> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut used = FxHashSet::default();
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

    pub(super) fn moduli(&self) -> &Moduli {
        &self.moduli
    }

    /// The same primes, with these values for the field variables.
    pub fn at(&self, point: &[Residue]) -> Self {
        Residues {
            point: Some(point.into()),
            ..self.clone()
        }
    }

    /// Those that were replaced by random values so far.
    pub(super) fn parameters(&self) -> Parameters {
        lock(&self.parameters).clone()
    }

    /// A source of random numbers that belongs to this round.
    pub fn generator(&self) -> fastrand::Rng {
        fastrand::Rng::with_seed(!self.point_seed)
    }

    /// Another for each purpose, independent of the others.
    pub fn generator_for(&self, purpose: &str) -> fastrand::Rng {
        fastrand::Rng::with_seed(FxBuildHasher.hash_one((self.point_seed, purpose)))
    }

    /// A random element that is zero in no lane.
    pub fn draw(&self, random: &mut fastrand::Rng) -> Residue {
        Residue(self.primes().map(|prime| random.u32(1..prime)))
    }

    /// The least non-negative residue in each lane.
    pub fn values(&self, a: &Residue) -> [u32; LANES] {
        self.multiply(a, &Residue([1; LANES])).0
    }

    pub fn element(&self, values: [u32; LANES]) -> Residue {
        self.multiply(&Residue(values), &self.radix_squared)
    }

    /// Horner's rule on the digits. The factor 2^64 both shifts by a digit and converts one.
    pub fn big_integer(&self, integer: &BigInt) -> Residue {
        let mut sum = self.zero();
        for digit in integer.iter_u32_digits().rev() {
            let shifted = self.multiply(&sum, &self.radix_squared);
            sum = self.add(&shifted, &self.element([digit; LANES]));
        }
        match integer.sign() {
            Sign::Minus => self.negate(&sum),
            _ => sum,
        }
    }

    /// As [`Field::embed`] at a point that is not random; `None` at a pole.
    pub fn embed_anywhere(&self, scalar: &Scalar) -> Option<Residue> {
        let Scalar::Function(function) = scalar else {
            return Some(self.embed(scalar));
        };
        let denominator = self.evaluate(function.denominator());
        let inverse = (!denominator.0.contains(&0)).then(|| self.inverse(&denominator))?;
        Some(self.multiply(&self.evaluate(function.numerator()), &inverse))
    }

    /// At the point, if there is one, and else at the random values of the parameters.
    pub fn evaluate(&self, polynomial: &Polynomial) -> Residue {
        let count = polynomial.variable_count();
        let point = self.point.clone().unwrap_or_else(|| {
            let degrees = polynomial.degrees();
            let mut parameters = lock(&self.parameters);
            parameters
                .variables
                .extend((0..count).filter(|&v| degrees[v] > 0));
            parameters.counts.insert(count);

            let mut random = fastrand::Rng::with_seed(self.point_seed);
            (0..count).map(|_| self.draw(&mut random)).collect()
        });

        let mut sum = self.zero();
        for (exponents, coefficient) in polynomial.terms() {
            let mut term = self.big_integer(coefficient);
            for (value, &exponent) in point.iter().zip(exponents) {
                if exponent > 0 {
                    term = self.multiply(&term, &self.power(value, exponent));
                }
            }
            sum = self.add(&sum, &term);
        }
        sum
    }
}

impl PartialEq for Residues {
    fn eq(&self, other: &Self) -> bool {
        (self.primes(), self.point_seed, &self.point)
            == (other.primes(), other.point_seed, &other.point)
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

        // a^(p - 2), in all lanes at once and without a branch.
        let one = self.one();
        let mut inverse = one;
        let mut square = *a;
        for bit in 0..31 {
            let is_set = |lane: usize| (self.moduli.primes[lane] - 2) >> bit & 1 == 1;
            let factor = from_fn(|lane| {
                if is_set(lane) {
                    square.0[lane]
                } else {
                    one.0[lane]
                }
            });
            inverse = self.multiply(&inverse, &Residue(factor));
            square = self.multiply(&square, &square);
        }
        inverse
    }

    fn derivative(&self, _: &Residue, _: usize) -> Residue {
        unreachable!(
            "a rational Weyl algebra stays over the exact field: \
             its coordinates cannot be specialised"
        )
    }

    fn random(&self, random: &mut fastrand::Rng) -> Option<Residue> {
        Some(self.draw(random))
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
