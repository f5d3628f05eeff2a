//! Real roots, isolated by bisection and Descartes' rule of signs (Collins and Akritas 1976).

use num_bigint::BigInt;
use num_traits::Zero;

use super::root::Isolation;
use crate::control::checkpoint;
use crate::numeric::Real;

/// A k for which every root is smaller than 2^k (Fujiwara's bound).
pub(super) fn root_bound(coefficients: &[BigInt]) -> u64 {
    let Some((leading, rest)) = coefficients.split_last() else {
        return 0;
    };
    let ratio_bits = |c: &BigInt| (c.bits() + 1).saturating_sub(leading.bits());
    let by_gap = rest.iter().rev().zip(1..);
    let bounds = by_gap.map(|(c, gap)| ratio_bits(c).div_ceil(gap));
    bounds.max().unwrap_or(0) + 1
}

/// p(x + 1).
fn translated(mut coefficients: Vec<BigInt>) -> Vec<BigInt> {
    for done in 0..coefficients.len() {
        checkpoint();
        for index in (done + 1..coefficients.len()).rev() {
            let (lower, upper) = coefficients.split_at_mut(index);
            lower[index - 1] += &upper[0];
        }
    }
    coefficients
}

/// p(2^bits*x).
fn stretched(coefficients: &[BigInt], bits: u64) -> Vec<BigInt> {
    let terms = coefficients.iter().zip(0..);
    terms.map(|(c, power)| c << (bits * power)).collect()
}

/// p(-x).
fn mirrored(mut coefficients: Vec<BigInt>) -> Vec<BigInt> {
    for odd in coefficients.iter_mut().skip(1).step_by(2) {
        *odd = -std::mem::take(odd);
    }
    coefficients
}

/// p(x/2), times the least power of two that leaves its coefficients whole.
fn left_half(coefficients: &[BigInt]) -> Vec<BigInt> {
    let by_gap = coefficients.iter().zip((0..coefficients.len()).rev());
    let halved: Vec<BigInt> = by_gap.map(|(c, gap)| c << gap).collect();

    let zeros = halved.iter().filter_map(BigInt::trailing_zeros);
    let common = zeros.min().unwrap_or(0);
    halved.into_iter().map(|c| c >> common).collect()
}

/// At least the number of roots between 0 and 1, and equal to it if it is 0 or 1.
fn sign_changes(coefficients: &[BigInt]) -> usize {
    let moved = translated(coefficients.iter().rev().cloned().collect());
    let nonzero = moved.iter().filter(|coefficient| !coefficient.is_zero());
    let signs: Vec<_> = nonzero.map(BigInt::sign).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Ascending intervals for the real roots of a squarefree polynomial that has no rational root.
pub(super) fn isolate(coefficients: &[BigInt]) -> Vec<Isolation> {
    let bound = root_bound(coefficients);
    let positive = stretched(coefficients, bound);
    // p(2^k*(x - 1)) is the mirror image of q(x + 1), where q is that of p(2^k*x).
    let negative = mirrored(translated(mirrored(positive.clone())));

    // Each entry stands for p((start + x)*2^scale) on the unit interval.
    let mut pending = vec![
        (positive, BigInt::ZERO, bound as i64),
        (negative, (-1).into(), bound as i64),
    ];
    let mut intervals = Vec::new();
    while let Some((local, start, scale)) = pending.pop() {
        match sign_changes(&local) {
            0 => {}
            1 => intervals.push(Isolation::Interval(
                Real::dyadic(start.clone(), scale),
                Real::dyadic(start + 1, scale),
            )),
            _ => {
                let left = left_half(&local);
                pending.push((translated(left.clone()), &start * 2 + 1, scale - 1));
                pending.push((left, start * 2, scale - 1));
            }
        }
    }
    intervals
}
