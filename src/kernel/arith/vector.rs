//! The inner loops of row reduction modulo primes: AVX2 where the processor has it, and a portable twin.

use std::array::from_fn;

use super::Residues;
use super::field::eliminate_with;
use super::linear::{SparseRow, SparseView};

pub const LANES: usize = 4;

/// One residue for each prime, in Montgomery form: a stands as a * 2^32.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub struct Residue(pub(super) [u32; LANES]);

/// A sum of products of residues for each prime p, kept below p * 2^32.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Sums(pub(super) [u64; LANES]);

/// Odd primes below 2^31.
#[derive(Clone, Debug)]
pub struct Moduli {
    pub primes: [u32; LANES],
    /// -1/p modulo 2^32.
    negated_inverses: [u32; LANES],
}

impl Moduli {
    pub fn new(primes: [u32; LANES]) -> Self {
        // Newton's iteration doubles the number of correct bits, from three.
        let inverse = |p: u32| (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))));
        Moduli { primes, negated_inverses: primes.map(|p| inverse(p).wrapping_neg()) }
    }

    /// From 0..2p to 0..p.
    #[inline(always)]
    pub fn fold(&self, values: [u32; LANES]) -> Residue {
        Residue(from_fn(|lane| values[lane].min(values[lane].wrapping_sub(self.primes[lane]))))
    }

    /// Montgomery's reduction.
    #[inline(always)]
    pub fn reduce(&self, sums: Sums) -> Residue {
        self.fold(from_fn(|lane| {
            let multiple = (sums.0[lane] as u32).wrapping_mul(self.negated_inverses[lane]);
            ((sums.0[lane] + u64::from(multiple) * u64::from(self.primes[lane])) >> 32) as u32
        }))
    }

    #[inline(always)]
    pub fn take(&self, sums: &mut Sums) -> Option<Residue> {
        if sums.0.iter().fold(0, |bits, sum| bits | sum) == 0 {
            return None;
        }
        Some(self.reduce(std::mem::take(sums))).filter(|residue| residue.0 != [0; LANES])
    }

    /// Between 1 and p, which is small enough for a multiplier.
    #[inline(always)]
    fn negate(&self, a: &Residue) -> Residue {
        Residue(from_fn(|lane| self.primes[lane] - a.0[lane]))
    }
}

pub fn accumulate(moduli: &Moduli, dense: &mut [Sums], multiplier: &Residue, row: SparseView<Residues>) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::accumulate(moduli, dense, multiplier, row) };
    }
    accumulate_portably(moduli, dense, multiplier, row);
}

pub fn eliminate(
    moduli: &Moduli,
    dense: &mut [Sums],
    start: usize,
    pivots: &[SparseView<Residues>],
) -> SparseRow<Residues> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::eliminate(moduli, dense, start, pivots) };
    }
    eliminate_with(
        dense,
        start,
        pivots,
        |sums| moduli.take(sums),
        |dense, lead, tail| {
            accumulate_portably(moduli, dense, &moduli.negate(lead), tail);
        },
    )
}

/// Written lane by lane in the shape that compilers turn into NEON or SSE2.
#[inline(always)]
fn accumulate_portably(moduli: &Moduli, dense: &mut [Sums], multiplier: &Residue, row: SparseView<Residues>) {
    let bounds = moduli.primes.map(|prime| u64::from(prime) << 32);
    for (column, coefficient) in row.entries() {
        let sums = dense[column].0;
        dense[column].0 = from_fn(|lane| {
            let sum = sums[lane] + u64::from(multiplier.0[lane]) * u64::from(coefficient.0[lane]);
            sum.min(sum.wrapping_sub(bounds[lane]))
        });
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn widen(lanes: [u32; LANES]) -> __m256i {
        // SAFETY: both types are 16 bytes of plain integers.
        _mm256_cvtepu32_epi64(unsafe { transmute::<[u32; LANES], __m128i>(lanes) })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn accumulate(moduli: &Moduli, dense: &mut [Sums], multiplier: &Residue, row: SparseView<Residues>) {
        let (multiplier, bounds) = (widen(multiplier.0), _mm256_slli_epi64::<32>(widen(moduli.primes)));
        for (column, coefficient) in row.entries() {
            let entry = &mut dense[column];
            // SAFETY: both types are 32 bytes of plain integers.
            let before = unsafe { transmute::<Sums, __m256i>(*entry) };
            let sum = _mm256_add_epi64(before, _mm256_mul_epu32(multiplier, widen(coefficient.0)));
            // Subtracting p * 2^32 changes the upper half alone, so a 32-bit minimum decides whether to.
            let after = _mm256_min_epu32(sum, _mm256_sub_epi32(sum, bounds));
            // SAFETY: as above.
            *entry = unsafe { transmute::<__m256i, Sums>(after) };
        }
    }

    #[target_feature(enable = "avx2")]
    pub fn eliminate(
        moduli: &Moduli,
        dense: &mut [Sums],
        start: usize,
        pivots: &[SparseView<Residues>],
    ) -> SparseRow<Residues> {
        eliminate_with(
            dense,
            start,
            pivots,
            |sums| moduli.take(sums),
            |dense, lead, tail| {
                accumulate(moduli, dense, &moduli.negate(lead), tail);
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::arith::Field;

    #[test]
    fn both_kernels_agree_with_one_product_at_a_time() {
        let random = &mut fastrand::Rng::with_seed(4);
        let primes = [2147483647, 1073741827, 65537, 3];
        let (field, moduli) = (Residues::new(primes, 0), Moduli::new(primes));
        let (mut chosen, mut portable, mut expected) = ([Sums::default(); 8], [Sums::default(); 8], [field.zero(); 8]);
        for _ in 0..1000 {
            let mut row = SparseRow::default();
            let multiplier = field.random(random).unwrap();
            for column in (0..8).filter(|_| random.bool()).collect::<Vec<usize>>() {
                let coefficient = field.random(random).unwrap();
                expected[column] = field.add(&expected[column], &field.multiply(&multiplier, &coefficient));
                row.push(column as u32, coefficient);
            }
            accumulate(&moduli, &mut chosen, &multiplier, row.view());
            accumulate_portably(&moduli, &mut portable, &multiplier, row.view());
        }
        assert_eq!(chosen.map(|sums| sums.0), portable.map(|sums| sums.0));
        assert_eq!(chosen.map(|sums| moduli.reduce(sums)), expected);
    }
}
