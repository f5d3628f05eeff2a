//! Integer algorithms that `num-bigint` lacks or has in a slow form.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::control::checkpoint;

/// The non-negative greatest common divisor, by Lehmer's algorithm.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (large, small) = if a.magnitude() < b.magnitude() {
        (b, a)
    } else {
        (a, b)
    };
    if small.is_zero() {
        return large.abs();
    }

    let mut pair = (small.abs(), (large % small).abs());
    while pair.1.bits() > 64 {
        checkpoint();
        pair = match leading_quotients(&pair.0, &pair.1) {
            Some(steps) => transform(steps, &pair),
            None => (pair.1.clone(), &pair.0 % &pair.1),
        };
    }

    match pair.1.to_u64() {
        Some(word @ 1..) => remainder(pair.0.magnitude(), word).gcd(&word).into(),
        _ => pair.0,
    }
}

pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_zero() {
        BigInt::zero()
    } else {
        (a / gcd(a, b) * b).abs()
    }
}

fn remainder(number: &BigUint, modulus: u64) -> u64 {
    let digits = number.iter_u64_digits().rev();
    digits.fold(0, |rest, digit| {
        ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(modulus)) as u64
    })
}

/// The residue of `number` in 0..modulus.
pub fn residue(number: &BigInt, modulus: u64) -> u64 {
    let rest = remainder(number.magnitude(), modulus);
    if number.is_negative() && rest != 0 {
        modulus - rest
    } else {
        rest
    }
}

/// The steps of Euclid's algorithm on a >= b that their leading words decide, as a matrix (Knuth,
/// 4.5.2 L).
fn leading_quotients(a: &BigInt, b: &BigInt) -> Option<[i64; 4]> {
    let shift = a.bits().saturating_sub(62);
    let (mut u, mut v) = ((a >> shift).to_i64()?, (b >> shift).to_i64()?);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while v + r > 0 && v + s > 0 {
        let quotient = (u + p) / (v + r);
        if quotient != (u + q) / (v + s) {
            break;
        }
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (u, v) = (v, u - quotient * v);
    }
    (q != 0).then_some([p, q, r, s])
}

fn transform([p, q, r, s]: [i64; 4], (a, b): &(BigInt, BigInt)) -> (BigInt, BigInt) {
    (a * p + b * q, a * r + b * s)
}

/// Two successive remainders of Euclid's algorithm on a modulus and a residue, each congruent to
/// its cofactor times the residue.
struct Euclid {
    remainders: (BigInt, BigInt),
    cofactors: (BigInt, BigInt),
}

impl Euclid {
    fn new(residue: &BigInt, modulus: &BigInt) -> Self {
        Euclid {
            remainders: (modulus.clone(), residue.mod_floor(modulus)),
            cofactors: (BigInt::zero(), BigInt::one()),
        }
    }

    /// One division, or if it may leap, as many as the leading words decide.
    fn advance(&mut self, may_leap: bool) {
        checkpoint();
        let Euclid {
            remainders,
            cofactors,
        } = self;
        if may_leap && let Some(steps) = leading_quotients(&remainders.0, &remainders.1) {
            *remainders = transform(steps, remainders);
            *cofactors = transform(steps, cofactors);
        } else {
            let (quotient, rest) = remainders.0.div_rem(&remainders.1);
            let next = &cofactors.0 - quotient * &cofactors.1;
            remainders.0 = std::mem::replace(&mut remainders.1, rest);
            cofactors.0 = std::mem::replace(&mut cofactors.1, next);
        }
    }

    /// The last remainder over its cofactor, if that is in lowest terms.
    fn fraction(self) -> Option<(BigInt, BigInt)> {
        let numerator = self.remainders.1 * self.cofactors.1.signum();
        let denominator = self.cofactors.1.abs();
        gcd(&numerator, &denominator)
            .is_one()
            .then_some((numerator, denominator))
    }
}

/// The fraction n/d congruent to `residue` with |n| and d below sqrt(modulus / 2), if there is one
/// (Wang 1981).
pub fn reconstruct_fraction(residue: &BigInt, modulus: &BigInt) -> Option<(BigInt, BigInt)> {
    let bits = modulus.bits().saturating_sub(2) / 2;
    let mut euclid = Euclid::new(residue, modulus);
    while euclid.remainders.1.bits() > bits {
        euclid.advance(euclid.remainders.1.bits() > bits + 64);
    }
    (euclid.cofactors.1.bits() <= bits).then(|| euclid.fraction())?
}

/// A fraction n/d congruent to `residue` for which |n| * d is far below the modulus, however the
/// two share that length. It shows as a large quotient in Euclid's algorithm (Monagan 2004).
pub fn reconstruct_short_fraction(residue: &BigInt, modulus: &BigInt) -> Option<(BigInt, BigInt)> {
    const MARGIN_BITS: u64 = 26;

    let mut euclid = Euclid::new(residue, modulus);
    while euclid.remainders.0.bits() < euclid.remainders.1.bits() + MARGIN_BITS {
        if euclid.remainders.1.is_zero() {
            return None;
        }
        // A leap may pass over a quotient below 2^32, which costs one more round at most.
        euclid.advance(euclid.remainders.1.bits() > 512);
    }
    euclid.fraction()
}

/// base^exponent modulo a number below 2^32.
pub fn power_modulo(base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let (mut result, mut square) = (1, base % modulus);
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result * square % modulus;
        }
        square = square * square % modulus;
        exponent >>= 1;
    }
    result
}

/// The inverse of a non-zero residue modulo a prime below 2^32.
pub fn inverse_modulo(residue: u64, prime: u64) -> u64 {
    let prime = prime as i64;
    let bezout = (residue as i64).extended_gcd(&prime);
    bezout.x.rem_euclid(prime) as u64
}

/// Miller–Rabin with the bases 2, 7 and 61, which is a proof below 2^32 (Jaeschke 1993).
pub fn is_prime(number: u32) -> bool {
    let n = u64::from(number);
    if n < 2 || n % 2 == 0 {
        return n == 2;
    }

    let twos = (n - 1).trailing_zeros();
    let is_strong_probable_prime = |base: u64| {
        let start = power_modulo(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(start), |x| Some(x * x % n));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    };
    let mut bases = [2, 7, 61].into_iter().filter(|base| base % n != 0);
    bases.all(is_strong_probable_prime)
}

/// A prime between 2^30 and 2^31, of which there are about fifty million.
pub fn random_prime(random: &mut fastrand::Rng) -> u32 {
    loop {
        let candidate = random.u32(1 << 30..1 << 31) | 1;
        if is_prime(candidate) {
            return candidate;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;

    fn natural(words: usize) -> impl Strategy<Value = BigInt> {
        vec(any::<u32>(), 0..=words).prop_map(|digits| BigUint::new(digits).into())
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn lehmer_agrees_with_the_binary_algorithm(
            common in natural(6),
            a in natural(20),
            b in natural(20),
        ) {
            let (a, b) = (a * &common, -b * &common);
            prop_assert_eq!(gcd(&a, &b), a.gcd(&b));
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn fractions_come_back_from_their_residues(n in natural(19), d in natural(19)) {
            let mersenne_prime: BigInt = (BigInt::one() << 1279) - 1;
            let (n, d): (BigInt, BigInt) = (-n, d + 1);
            let image = &n * d.modinv(&mersenne_prime).unwrap();

            let common = n.gcd(&d);
            let lowest_terms = (n / &common, d / common);
            prop_assert_eq!(reconstruct_fraction(&image, &mersenne_prime), Some(lowest_terms));
        }
    }

    #[test]
    fn there_are_1229_primes_below_ten_thousand() {
        assert_eq!((0..10_000).filter(|&n| is_prime(n)).count(), 1229);
    }
}
