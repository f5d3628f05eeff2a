//! Residues modulo an odd prime below 2^31, and dense polynomials of them in one variable.

use std::sync::LazyLock;

use num_bigint::BigInt;

use crate::arith::integer::{inverse_modulo, is_prime, residue};
use crate::control::checkpoint;

/// Coefficients in ascending order, the last of them not zero.
pub(super) type Residues = Vec<u32>;

#[derive(Clone, Copy)]
pub(super) struct Modulus {
    pub prime: u32,
    /// 2^64 / prime, for Barrett's reduction.
    reciprocal: u64,
}

/// Leaves sums unreduced where the prime is so small that they cannot overflow.
#[derive(Clone, Copy)]
pub(super) struct Deferred {
    modulus: Modulus,
    is_lazy: bool,
}

impl Deferred {
    #[inline]
    pub fn add_multiple(self, target: &mut [u32], factor: u32, source: &[u32]) {
        if !self.is_lazy {
            self.modulus.add_multiple(target, factor, source);
        } else if factor != 0 {
            // The masks change nothing, but allow a multiplication of half words.
            for (sum, &c) in target.iter_mut().zip(source) {
                *sum += (factor & 0x7fff) * (c & 0x7fff);
            }
        }
    }
}

/// The primes descending from 2^31. They need not be random, because whatever is lifted from them
/// is verified.
pub(super) fn large_moduli() -> impl Iterator<Item = Modulus> {
    fn below(bound: u32) -> impl Iterator<Item = Modulus> {
        let primes = (3..bound).rev().filter(|&number| is_prime(number));
        primes.map(Modulus::new)
    }
    static FIRST: LazyLock<Vec<Modulus>> = LazyLock::new(|| below(1 << 31).take(32).collect());

    let later = below(FIRST[FIRST.len() - 1].prime);
    FIRST.iter().copied().chain(later)
}

pub(super) fn trimmed(mut polynomial: Residues) -> Residues {
    trim(&mut polynomial);
    polynomial
}

pub(super) fn trim(polynomial: &mut Residues) {
    while polynomial.last() == Some(&0) {
        polynomial.pop();
    }
}

impl Modulus {
    pub fn new(prime: u32) -> Self {
        Modulus {
            prime,
            reciprocal: u64::MAX / u64::from(prime),
        }
    }

    #[inline]
    pub fn reduce(self, number: u64) -> u32 {
        let quotient = ((u128::from(number) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold((number - quotient * u64::from(self.prime)) as u32)
    }

    /// Reduces a number below twice the prime.
    #[inline]
    fn fold(self, number: u32) -> u32 {
        let lowered = number.wrapping_sub(self.prime);
        lowered.wrapping_add(self.prime & ((lowered as i32) >> 31) as u32)
    }

    pub fn residue(self, number: &BigInt) -> u32 {
        match i64::try_from(number) {
            Ok(word @ 0..) => self.reduce(word.unsigned_abs()),
            Ok(word) => self.negate(self.reduce(word.unsigned_abs())),
            Err(_) => residue(number, self.prime.into()) as u32,
        }
    }

    #[inline]
    pub fn add(self, a: u32, b: u32) -> u32 {
        self.fold(a + b)
    }

    #[inline]
    pub fn subtract(self, a: u32, b: u32) -> u32 {
        self.fold(a + self.prime - b)
    }

    #[inline]
    pub fn negate(self, a: u32) -> u32 {
        self.subtract(0, a)
    }

    #[inline]
    pub fn times(self, a: u32, b: u32) -> u32 {
        self.multiply_add(a, b, 0)
    }

    #[inline]
    pub fn multiply_add(self, a: u32, b: u32, summand: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b) + u64::from(summand))
    }

    /// The residue must not be zero.
    pub fn inverse(self, a: u32) -> u32 {
        if a == 1 {
            1
        } else {
            inverse_modulo(a.into(), self.prime.into()) as u32
        }
    }

    pub fn checked_inverse(self, a: u32) -> Option<u32> {
        (a != 0).then(|| self.inverse(a))
    }

    pub fn random_unit(self, random: &mut fastrand::Rng) -> u32 {
        random.u32(1..self.prime)
    }

    pub fn dot(self, a: &[u32], b: &[u32]) -> u32 {
        let (mut high, mut low) = (0, 0);
        for (&a, &b) in a.iter().zip(b) {
            let product = u64::from(a) * u64::from(b);
            high += product >> 32;
            low += product % (1 << 32);
        }

        let shifted = u64::from(self.reduce(high)) << 32;
        self.add(self.reduce(shifted), self.reduce(low))
    }

    /// Adds `factor * source` to the start of `target`. Shoup's form of the product lets the loop
    /// vectorise.
    #[inline]
    fn add_multiple(self, target: &mut [u32], factor: u32, source: &[u32]) {
        if factor == 0 {
            return;
        }
        if source.len() < 8 {
            for (sum, &c) in target.iter_mut().zip(source) {
                *sum = self.multiply_add(factor, c, *sum);
            }
            return;
        }

        let scaled = ((u64::from(factor) << 32) / u64::from(self.prime)) as u32;
        for (sum, &coefficient) in target.iter_mut().zip(source) {
            let quotient = ((u64::from(scaled) * u64::from(coefficient)) >> 32) as u32;
            let product = factor
                .wrapping_mul(coefficient)
                .wrapping_sub(quotient.wrapping_mul(self.prime));
            *sum = self.fold(sum.wrapping_add(self.fold(product)));
        }
    }

    /// Runs `work`, which adds at most `count` multiples of rows into `target` through
    /// [`Deferred::add_multiple`].
    pub fn deferring(
        self,
        target: &mut Residues,
        count: usize,
        work: impl FnOnce(&mut Residues, Deferred),
    ) {
        let is_lazy = self.prime < 1 << 15 && count < (u32::MAX / self.prime.pow(2)) as usize;
        let sums = Deferred {
            modulus: self,
            is_lazy,
        };
        work(target, sums);

        if is_lazy {
            for sum in target.iter_mut() {
                *sum = self.reduce((*sum).into());
            }
        }
        trim(target);
    }

    pub fn image(self, coefficients: &[BigInt]) -> Residues {
        trimmed(coefficients.iter().map(|c| self.residue(c)).collect())
    }

    /// Adds `factor * source` to a polynomial.
    pub fn accumulate(self, target: &mut Residues, factor: u32, source: &[u32]) {
        target.resize(target.len().max(source.len()), 0);
        self.add_multiple(target, factor, source);
        trim(target);
    }

    pub fn difference(self, mut a: Residues, b: &[u32]) -> Residues {
        self.accumulate(&mut a, self.prime - 1, b);
        a
    }

    /// The factor must not be zero.
    pub fn scale(self, mut polynomial: Residues, factor: u32) -> Residues {
        for coefficient in &mut polynomial {
            *coefficient = self.times(*coefficient, factor);
        }
        polynomial
    }

    pub fn monic(self, polynomial: Residues) -> Residues {
        match polynomial.last() {
            None | Some(1) => polynomial,
            Some(&leading) => self.scale(polynomial, self.inverse(leading)),
        }
    }

    pub fn add_product(self, target: &mut Residues, a: &[u32], b: &[u32]) {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        target.resize(target.len().max(a.len() + b.len()), 0);
        self.deferring(target, short.len(), |target, sums| {
            for (shift, &factor) in short.iter().enumerate() {
                if shift % 64 == 0 {
                    checkpoint();
                }
                sums.add_multiple(&mut target[shift..], factor, long);
            }
        });
    }

    pub fn product(self, a: &[u32], b: &[u32]) -> Residues {
        let mut product = Vec::new();
        self.add_product(&mut product, a, b);
        product
    }

    /// Leaves the remainder in `a`, and reports the quotient's coefficients from the top down.
    fn long_division(self, a: &mut Residues, divisor: &[u32], mut report: impl FnMut(u32)) {
        let (&leading, tail) = divisor.split_last().expect("the divisor is not zero");
        let inverse = self.inverse(leading);
        // Euclid's quotients are too short to repay a pass that reduces.
        let count = if a.len() < divisor.len() + 2 {
            usize::MAX
        } else {
            divisor.len()
        };

        self.deferring(a, count, |a, sums| {
            while let Some(shift) = a.len().checked_sub(divisor.len()) {
                if shift % 64 == 0 {
                    checkpoint();
                }
                let factor = self.times(a.pop().unwrap_or(0), inverse);
                sums.add_multiple(&mut a[shift..], self.negate(factor), tail);
                report(factor);
            }
        });
    }

    pub fn divide(self, mut a: Residues, divisor: &[u32]) -> (Residues, Residues) {
        let mut quotient = Vec::new();
        self.long_division(&mut a, divisor, |coefficient| quotient.push(coefficient));
        quotient.reverse();
        (quotient, a)
    }

    pub fn remainder(self, mut a: Residues, divisor: &[u32]) -> Residues {
        self.long_division(&mut a, divisor, |_| ());
        a
    }

    /// A gcd, not made monic.
    pub fn gcd(self, mut a: Residues, mut b: Residues) -> Residues {
        while let Some((&leading, tail)) = b.split_last() {
            if tail.is_empty() {
                return vec![1];
            }
            if a.len() > 40 {
                a = self.remainder(a, &b);
            }
            // Short polynomials are cheaper to cross-multiply than one residue is to invert.
            while let Some(shift) = a.len().checked_sub(b.len()) {
                let factor = u64::from(self.negate(a.pop().unwrap_or(0)));
                let (low, high) = a.split_at_mut(shift);
                for c in low {
                    *c = self.times(*c, leading);
                }
                for (c, &d) in high.iter_mut().zip(tail) {
                    *c = self.reduce(u64::from(*c) * u64::from(leading) + factor * u64::from(d));
                }
                trim(&mut a);
            }
            std::mem::swap(&mut a, &mut b);
        }
        a
    }

    /// The inverse of `a` modulo a polynomial of positive degree, if they are coprime.
    pub fn inverse_modulo(self, a: Residues, polynomial: &[u32]) -> Option<Residues> {
        let mut remainders = (polynomial.to_vec(), self.remainder(a, polynomial));
        let mut cofactors = (Vec::new(), vec![1]);
        while remainders.1.len() > 1 {
            let (quotient, rest) = self.divide(remainders.0, &remainders.1);
            let next = self.difference(cofactors.0, &self.product(&quotient, &cofactors.1));
            remainders = (remainders.1, rest);
            cofactors = (cofactors.1, next);
        }

        let constant = *remainders.1.first()?;
        Some(self.scale(cofactors.1, self.inverse(constant)))
    }

    pub fn power_modulo(self, base: &[u32], exponent: u32, polynomial: &[u32]) -> Residues {
        let mut power = vec![1];
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.remainder(self.product(&power, &power), polynomial);
            if exponent >> bit & 1 == 1 {
                power = self.remainder(self.product(&power, base), polynomial);
            }
        }
        power
    }

    pub fn evaluate(self, polynomial: &[u32], point: u32) -> u32 {
        polynomial.iter().rev().fold(0, |value, &coefficient| {
            self.multiply_add(value, point, coefficient)
        })
    }

    pub fn is_squarefree(self, polynomial: &[u32]) -> bool {
        let terms = polynomial.iter().enumerate().skip(1);
        let derivative = terms.map(|(power, &c)| self.times(c, power as u32));
        let gcd = self.gcd(polynomial.to_vec(), trimmed(derivative.collect()));
        gcd.len() == 1
    }
}
