//! Helpers for the unit tests.

use fearless_simd::Level;

use proptest::test_runner::{Config, RngSeed};

/// Property tests run the same cases every time. `PROPTEST_CASES` changes how many.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1962),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
pub fn assert_close(measured: f64, expected: f64, tolerance: f64, what: &str) {
    let error = (measured / expected - 1.0).abs();
    assert!(
        error <= tolerance,
        "{what}: {measured} is {:.2}% from {expected}",
        error * 100.0
    );
}

/// Runs `test` once for each set of vector instructions that this machine has, and gives it that set's name.
pub fn at_each_simd_level(test: impl Fn(&str) + Sync) {
    let best = Level::new();
    let run = |level: Level, name: &str| {
        let force = move |_| crate::simd::FORCED.set(Some(level));
        let pool = rayon::ThreadPoolBuilder::new().start_handler(force);
        pool.build().unwrap().install(|| test(name));
    };
    #[cfg(target_arch = "x86_64")]
    {
        if let Some(simd) = best.as_sse2() {
            run(Level::Sse2(simd), "SSE2");
        }
        if let Some(simd) = best.as_sse4_2() {
            run(Level::Sse4_2(simd), "SSE4.2");
        }
        if let Some(simd) = best.as_avx2()
            && best.as_avx512().is_some()
        {
            run(Level::Avx2(simd), "AVX2");
        }
    }
    run(best, "the best level");
}
