//! What the property tests share.

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

/// Every run draws the same cases, so a failure comes back without a file that records it.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
