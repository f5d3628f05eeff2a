//! The arithmetic of [`super::Batch`]: eight residues at a time, with AVX2 where the processor has
//! it.

use std::array::from_fn;

use super::vector::{Moduli, Residue, Sums};

/// The number of points in a batch.
pub const POINTS: usize = 8;

/// One residue for each point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(32))]
pub struct Values(pub [Residue; POINTS]);

/// Sums of products, in a layout that only the kernels which made them know.
#[derive(Clone, Copy, Debug, Default)]
pub struct WideSums([Sums; POINTS]);

macro_rules! choose_kernels {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        pub fn $name(moduli: &Moduli, $($argument: $kind),*) $(-> $result)? {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has AVX2.
                return unsafe { avx2::$name(moduli, $($argument),*) };
            }
            portable::$name(moduli, $($argument),*)
        }
    )*};
}

choose_kernels! {
    fn add(a: &Values, b: &Values) -> Values;
    fn subtract(a: &Values, b: &Values) -> Values;
    fn multiply(a: &Values, b: &Values) -> Values;
    fn accumulate(dense: &mut [WideSums], factor: &Values, columns: &[u32], row: &[Values]);
    fn reduce(sums: &WideSums) -> Values;
    fn combine(coefficients: &[Residue], places: &[u32], table: &[Values]) -> Values;
}

mod portable {
    use super::*;

    fn multiply_add(moduli: &Moduli, sums: &mut Sums, a: &Residue, b: &Residue) {
        sums.0 = from_fn(|lane| {
            let sum = sums.0[lane] + u64::from(a.0[lane]) * u64::from(b.0[lane]);
            sum.min(sum.wrapping_sub(u64::from(moduli.primes[lane]) << 32))
        });
    }

    pub fn add(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let sum = |a: Residue, b: Residue| from_fn(|lane| a.0[lane] + b.0[lane]);
        Values(from_fn(|k| moduli.fold(sum(a.0[k], b.0[k]))))
    }

    pub fn subtract(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let difference =
            |a: Residue, b: Residue| from_fn(|lane| a.0[lane] + moduli.primes[lane] - b.0[lane]);
        Values(from_fn(|k| moduli.fold(difference(a.0[k], b.0[k]))))
    }

    pub fn multiply(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let product =
            |a: Residue, b: Residue| from_fn(|lane| u64::from(a.0[lane]) * u64::from(b.0[lane]));
        Values(from_fn(|k| moduli.reduce(Sums(product(a.0[k], b.0[k])))))
    }

    pub fn accumulate(
        moduli: &Moduli,
        dense: &mut [WideSums],
        factor: &Values,
        columns: &[u32],
        row: &[Values],
    ) {
        for (&column, entry) in columns.iter().zip(row) {
            for (k, sums) in dense[column as usize].0.iter_mut().enumerate() {
                multiply_add(moduli, sums, &factor.0[k], &entry.0[k]);
            }
        }
    }

    pub fn reduce(moduli: &Moduli, sums: &WideSums) -> Values {
        Values(sums.0.map(|sums| moduli.reduce(sums)))
    }

    pub fn combine(
        moduli: &Moduli,
        coefficients: &[Residue],
        places: &[u32],
        table: &[Values],
    ) -> Values {
        let mut all = WideSums::default();
        for (coefficient, &place) in coefficients.iter().zip(places) {
            for (sums, value) in all.0.iter_mut().zip(&table[place as usize].0) {
                multiply_add(moduli, sums, coefficient, value);
            }
        }
        reduce(moduli, &all)
    }
}

/// A register holds two points. Products of its even and of its odd lanes take one register each.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::*;

    const REGISTERS: usize = POINTS / 2;
    type Products = [[__m256i; 2]; REGISTERS];

    #[inline(always)]
    fn registers(values: &Values) -> &[__m256i; REGISTERS] {
        // SAFETY: both types are 128 bytes of plain integers, aligned to 32.
        unsafe { transmute(values) }
    }

    #[inline(always)]
    fn registers_mut(values: &mut Values) -> &mut [__m256i; REGISTERS] {
        // SAFETY: as in `registers`.
        unsafe { transmute(values) }
    }

    #[inline(always)]
    fn products(sums: &WideSums) -> &Products {
        // SAFETY: both types are 256 bytes of plain integers, aligned to 32.
        unsafe { transmute(sums) }
    }

    #[inline(always)]
    fn products_mut(sums: &mut WideSums) -> &mut Products {
        // SAFETY: as in `products`.
        unsafe { transmute(sums) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn twice(lanes: [u32; 4]) -> __m256i {
        // SAFETY: both types are 16 bytes of plain integers.
        _mm256_broadcastsi128_si256(unsafe { transmute::<[u32; 4], __m128i>(lanes) })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn odd(register: __m256i) -> __m256i {
        _mm256_srli_epi64::<32>(register)
    }

    /// Takes the bound off the lanes that reach it.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn fold(register: __m256i, bound: __m256i) -> __m256i {
        _mm256_min_epu32(register, _mm256_sub_epi32(register, bound))
    }

    /// Keeps each sum below p * 2^32.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn multiply_add(primes: __m256i, sums: &mut [__m256i; 2], a: __m256i, b: __m256i) {
        let even_sum = _mm256_add_epi64(sums[0], _mm256_mul_epu32(a, b));
        let odd_sum = _mm256_add_epi64(sums[1], _mm256_mul_epu32(odd(a), odd(b)));
        sums[0] = fold(even_sum, _mm256_slli_epi64::<32>(primes));
        sums[1] = fold(odd_sum, _mm256_slli_epi64::<32>(odd(primes)));
    }

    /// Montgomery's reduction.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduce_pair(moduli: &Moduli, [even_sum, odd_sum]: [__m256i; 2]) -> __m256i {
        let primes = twice(moduli.primes);
        let inverses = twice(moduli.negated_inverses);

        let even_multiple = _mm256_mul_epu32(_mm256_mul_epu32(even_sum, inverses), primes);
        let odd_multiple = _mm256_mul_epu32(_mm256_mul_epu32(odd_sum, odd(inverses)), odd(primes));
        let even_result = odd(_mm256_add_epi64(even_sum, even_multiple));
        let odd_result = _mm256_add_epi64(odd_sum, odd_multiple);
        fold(_mm256_blend_epi32::<0xAA>(even_result, odd_result), primes)
    }

    #[target_feature(enable = "avx2")]
    pub fn add(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let primes = twice(moduli.primes);
        let mut result = Values::default();
        for k in 0..REGISTERS {
            let sum = _mm256_add_epi32(registers(a)[k], registers(b)[k]);
            registers_mut(&mut result)[k] = fold(sum, primes);
        }
        result
    }

    #[target_feature(enable = "avx2")]
    pub fn subtract(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let primes = twice(moduli.primes);
        let mut result = Values::default();
        for k in 0..REGISTERS {
            let difference = _mm256_sub_epi32(registers(a)[k], registers(b)[k]);
            registers_mut(&mut result)[k] = fold(_mm256_add_epi32(difference, primes), primes);
        }
        result
    }

    #[target_feature(enable = "avx2")]
    pub fn multiply(moduli: &Moduli, a: &Values, b: &Values) -> Values {
        let mut result = Values::default();
        for k in 0..REGISTERS {
            let (a, b) = (registers(a)[k], registers(b)[k]);
            let pair = [_mm256_mul_epu32(a, b), _mm256_mul_epu32(odd(a), odd(b))];
            registers_mut(&mut result)[k] = reduce_pair(moduli, pair);
        }
        result
    }

    #[target_feature(enable = "avx2")]
    pub fn accumulate(
        moduli: &Moduli,
        dense: &mut [WideSums],
        factor: &Values,
        columns: &[u32],
        row: &[Values],
    ) {
        let primes = twice(moduli.primes);
        let factor = *registers(factor);
        for (&column, entry) in columns.iter().zip(row) {
            let sums = products_mut(&mut dense[column as usize]);
            for k in 0..REGISTERS {
                multiply_add(primes, &mut sums[k], factor[k], registers(entry)[k]);
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn reduce(moduli: &Moduli, sums: &WideSums) -> Values {
        let mut result = Values::default();
        for k in 0..REGISTERS {
            registers_mut(&mut result)[k] = reduce_pair(moduli, products(sums)[k]);
        }
        result
    }

    #[target_feature(enable = "avx2")]
    pub fn combine(
        moduli: &Moduli,
        coefficients: &[Residue],
        places: &[u32],
        table: &[Values],
    ) -> Values {
        let primes = twice(moduli.primes);
        let mut sums = WideSums::default();
        for (coefficient, &place) in coefficients.iter().zip(places) {
            let coefficient = twice(coefficient.0);
            let entry = registers(&table[place as usize]);
            for (sums, &entry) in products_mut(&mut sums).iter_mut().zip(entry) {
                multiply_add(primes, sums, coefficient, entry);
            }
        }
        reduce(moduli, &sums)
    }
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform8;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;

    const PRIMES: [u32; 4] = [2147483647, 1073741827, 65537, 3];

    fn values() -> impl Strategy<Value = Values> {
        uniform8(PRIMES.map(|prime| 0..prime).prop_map(Residue)).prop_map(Values)
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn both_kernels_agree(a in values(), b in values(), row in vec(values(), 8)) {
            let moduli = &Moduli::new(PRIMES);
            prop_assert_eq!(add(moduli, &a, &b), portable::add(moduli, &a, &b));
            prop_assert_eq!(subtract(moduli, &a, &b), portable::subtract(moduli, &a, &b));
            prop_assert_eq!(multiply(moduli, &a, &b), portable::multiply(moduli, &a, &b));

            let places = [7, 0, 3, 3, 1, 6, 2, 5];
            let expected = portable::combine(moduli, &a.0, &places, &row);
            prop_assert_eq!(combine(moduli, &a.0, &places, &row), expected);

            let [mut chosen, mut plain] = [[WideSums::default()]; 2];
            accumulate(moduli, &mut chosen, &a, &[0; 8], &row);
            portable::accumulate(moduli, &mut plain, &a, &[0; 8], &row);
            prop_assert_eq!(reduce(moduli, &chosen[0]), portable::reduce(moduli, &plain[0]));
        }
    }
}
