//! Helpers for the unit tests.

use proptest::test_runner::{Config, RngSeed};

/// Property tests run the same cases every time. `PROPTEST_CASES` changes how many.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1962), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_close(measured: f64, expected: f64, tolerance: f64, what: &str) {
    let error = (measured / expected - 1.0).abs();
    assert!(error <= tolerance, "{what}: {measured} is {:.2}% from {expected}", error * 100.0);
}
