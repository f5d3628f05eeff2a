//! The innermost loop, dense += multiplier * sparse row, in two forms. It stands alone so that a
//! benchmark can time it.

use std::array::from_fn;

pub const LANES: usize = 4;

/// One residue for each prime, in Montgomery form: a stands as a * 2^32.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub struct Residue(pub(crate) [u32; LANES]);

/// A sum of products of residues for each prime p, kept below p * 2^32.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Sums(pub(crate) [u64; LANES]);

/// Written lane by lane in the shape that compilers turn into NEON or SSE2.
#[inline(always)]
pub fn portably(
    primes: [u32; LANES],
    dense: &mut [Sums],
    multiplier: &Residue,
    columns: &[u32],
    row: &[Residue],
) {
    let bounds = primes.map(|prime| u64::from(prime) << 32);
    for (&column, coefficient) in columns.iter().zip(row) {
        let sums = &mut dense[column as usize].0;
        *sums = from_fn(|lane| {
            let sum = sums[lane] + u64::from(multiplier.0[lane]) * u64::from(coefficient.0[lane]);
            sum.min(sum.wrapping_sub(bounds[lane]))
        });
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
pub fn with_avx2(
    primes: [u32; LANES],
    dense: &mut [Sums],
    multiplier: &Residue,
    columns: &[u32],
    row: &[Residue],
) {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    // SAFETY: both types are 16 bytes of plain integers.
    let widen = |lanes: [u32; LANES]| {
        _mm256_cvtepu32_epi64(unsafe { transmute::<[u32; LANES], __m128i>(lanes) })
    };
    let (multiplier, bounds) = (widen(multiplier.0), _mm256_slli_epi64::<32>(widen(primes)));
    let mut step = |column: u32, coefficient: &Residue| {
        let entry = &mut dense[column as usize];
        // SAFETY: both types are 32 bytes of plain integers.
        let before = unsafe { transmute::<Sums, __m256i>(*entry) };
        let sum = _mm256_add_epi64(before, _mm256_mul_epu32(multiplier, widen(coefficient.0)));
        // Subtracting p * 2^32 changes the upper half alone, so a 32-bit minimum decides whether
        // to.
        let after = _mm256_min_epu32(sum, _mm256_sub_epi32(sum, bounds));
        // SAFETY: as above.
        *entry = unsafe { transmute::<__m256i, Sums>(after) };
    };

    let (column_chunks, last_columns) = columns.as_chunks::<4>();
    let (row_chunks, last_coefficients) = row.as_chunks::<4>();
    for (columns, row) in column_chunks.iter().zip(row_chunks) {
        for k in 0..4 {
            step(columns[k], &row[k]);
        }
    }
    for (&column, coefficient) in last_columns.iter().zip(last_coefficients) {
        step(column, coefficient);
    }
}
