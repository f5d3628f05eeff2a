//! Row reduction modulo primes, with AVX2 where the processor has it.

use std::array::from_fn;

pub use super::multiply_add::{LANES, Residue, Sums};
use super::{Residues, multiply_add};
use crate::field::eliminate_with;
use crate::field::linear::{SparseRow, SparseView};

/// Odd primes below 2^31.
#[derive(Clone, Debug)]
pub struct Moduli {
    pub primes: [u32; LANES],
    /// -1/p modulo 2^32.
    pub negated_inverses: [u32; LANES],
}

impl Moduli {
    pub fn new(primes: [u32; LANES]) -> Self {
        // Newton's iteration doubles the number of correct bits, from three.
        let step = |x: u32, p: u32| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x)));
        let inverse = |p: u32| (0..4).fold(p, |x, _| step(x, p));
        Moduli {
            primes,
            negated_inverses: primes.map(|p| inverse(p).wrapping_neg()),
        }
    }

    /// From 0..2p to 0..p.
    #[inline(always)]
    pub fn fold(&self, values: [u32; LANES]) -> Residue {
        Residue(from_fn(|lane| {
            values[lane].min(values[lane].wrapping_sub(self.primes[lane]))
        }))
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
        let residue = self.reduce(std::mem::take(sums));
        (residue.0 != [0; LANES]).then_some(residue)
    }

    /// Between 1 and p, which is small enough for a multiplier.
    #[inline(always)]
    fn negate(&self, a: &Residue) -> Residue {
        Residue(from_fn(|lane| self.primes[lane] - a.0[lane]))
    }
}

pub fn accumulate(
    moduli: &Moduli,
    dense: &mut [Sums],
    multiplier: &Residue,
    row: SparseView<Residues>,
) {
    let SparseView {
        columns,
        coefficients,
    } = row;
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe {
            multiply_add::with_avx2(moduli.primes, dense, multiplier, columns, coefficients)
        };
    }
    multiply_add::portably(moduli.primes, dense, multiplier, columns, coefficients);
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
            multiply_add::portably(
                moduli.primes,
                dense,
                &moduli.negate(lead),
                tail.columns,
                tail.coefficients,
            );
        },
    )
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::*;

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
                multiply_add::with_avx2(
                    moduli.primes,
                    dense,
                    &moduli.negate(lead),
                    tail.columns,
                    tail.coefficients,
                );
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_map, vec};
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;
    use crate::field::Field;

    const PRIMES: [u32; LANES] = [2147483647, 1073741827, 65537, 3];

    fn unit() -> impl Strategy<Value = Residue> {
        PRIMES.map(|prime| 1..prime).prop_map(Residue)
    }

    fn row() -> impl Strategy<Value = SparseRow<Residues>> {
        btree_map(0..8u32, unit(), 0..=8).prop_map(SparseRow::from_iter)
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn both_kernels_agree_with_one_product_at_a_time(rows in vec((unit(), row()), 0..200)) {
            let field = Residues::new(PRIMES, 0);
            let moduli = Moduli::new(PRIMES);
            let mut chosen = [Sums::default(); 8];
            let mut portable = [Sums::default(); 8];
            let mut expected = [field.zero(); 8];

            for (multiplier, row) in &rows {
                let SparseRow { columns, coefficients } = row;
                accumulate(&moduli, &mut chosen, multiplier, row.view());
                multiply_add::portably(PRIMES, &mut portable, multiplier, columns, coefficients);
                for (column, coefficient) in row.view().entries() {
                    let product = field.multiply(multiplier, coefficient);
                    expected[column] = field.add(&expected[column], &product);
                }
            }

            prop_assert_eq!(chosen.map(|sums| sums.0), portable.map(|sums| sums.0));
            prop_assert_eq!(chosen.map(|sums| moduli.reduce(sums)), expected);
        }
    }
}
