//! The rate of the engine's innermost loop, beside that of a bare multiply-and-add of the same
//! vectors. Run it with `cargo bench`.

#[path = "../src/modular/multiply_add.rs"]
mod multiply_add;

use std::hint::black_box;
use std::time::Instant;

use multiply_add::{LANES, Residue, Sums};

const PRIMES: [u32; LANES] = [2147483647, 2147483629, 2147483587, 2147483579];
/// Everything fits the first-level cache.
const ENTRIES: usize = 256;

/// Prints the best rate of some runs, in products per second.
fn report(name: &str, mut work: impl FnMut()) {
    const REPEATS: usize = 100_000;
    let seconds = (0..15).map(|_| {
        let started = Instant::now();
        (0..REPEATS).for_each(|_| work());
        started.elapsed().as_secs_f64()
    });
    println!(
        "{name}: {:.2}e9 products a second",
        (REPEATS * ENTRIES * LANES) as f64 / seconds.fold(f64::MAX, f64::min) / 1e9
    );
}

/// Dense, with no column numbers and no reduction.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn bare(dense: &mut [Sums], multiplier: &Residue, row: &[Residue]) {
    for (sums, entry) in dense.iter_mut().zip(row) {
        sums.0 = std::array::from_fn(|k| {
            sums.0[k].wrapping_add(u64::from(multiplier.0[k]) * u64::from(entry.0[k]))
        });
    }
}

fn main() {
    let random = &mut fastrand::Rng::with_seed(0);
    let row: Vec<Residue> = (0..ENTRIES)
        .map(|_| Residue(PRIMES.map(|prime| random.u32(..prime))))
        .collect();
    let columns: Vec<u32> = (0..ENTRIES as u32)
        .map(|k| 2 * k + random.u32(..2))
        .collect();
    let (mut dense, multiplier) = (vec![Sums::default(); 2 * ENTRIES], row[0]);
    report("row reduction, portable", || {
        multiply_add::portably(PRIMES, black_box(&mut dense), &multiplier, &columns, &row)
    });
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        report("row reduction, AVX2", || unsafe {
            multiply_add::with_avx2(PRIMES, black_box(&mut dense), &multiplier, &columns, &row)
        });
        // SAFETY: as above.
        report("bare multiply-and-add, AVX2", || unsafe {
            bare(black_box(&mut dense), &multiplier, &row)
        });
    }
}
