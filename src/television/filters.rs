//! The taps of the filters. Each is symmetrical, so none delays the picture.

use std::f64::consts::{PI, SQRT_2};

/// `order + 1` taps that sum to 1: nearly a Gaussian whose variance is a quarter of the order.
pub fn binomial(order: usize) -> Vec<f32> {
    let mut taps = vec![0.5_f32.powi(order as i32)];
    for index in 0..order {
        taps.push(taps[index] * (order - index) as f32 / (index + 1) as f32);
    }
    taps
}

/// For every other sample. It passes all of the subcarrier and none of a steady level: its gain is sinⁿ ω.
pub fn band_pass(even_order: usize) -> Vec<f32> {
    let mut taps = binomial(even_order);
    for (index, tap) in taps.iter_mut().enumerate() {
        if index.abs_diff(even_order / 2) % 2 == 1 {
            *tap = -*tap;
        }
    }
    taps
}

/// The taps of `kernel` from `-reach` to `reach`, scaled to sum to 1.
pub fn sampled(reach: usize, kernel: impl Fn(f64) -> f64) -> Vec<f32> {
    let reach = reach as i32;
    let taps: Vec<f64> = (-reach..=reach).map(f64::from).map(kernel).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|tap| (tap / sum) as f32).collect()
}

/// The share of a Gaussian of deviation `sigma` that lies within a box of this `width` round `x`.
pub fn blurred_box(x: f64, width: f64, sigma: f64) -> f64 {
    let below = |edge: f64| libm::erf(edge / (sigma * SQRT_2)) / 2.0;
    below(x + width / 2.0) - below(x - width / 2.0)
}

/// A sinc whose zeros are 1 apart, under a window that closes at `lobes`.
pub fn lanczos(x: f64, lobes: f64) -> f64 {
    let sinc = |x: f64| {
        if x == 0.0 {
            1.0
        } else {
            (PI * x).sin() / (PI * x)
        }
    };
    if x.abs() < lobes {
        sinc(x) * sinc(x / lobes)
    } else {
        0.0
    }
}

/// The signal at a `place` among its `samples`. Beyond them it stays level.
pub fn between_samples(samples: &[f32], place: f64) -> f32 {
    const LOBES: i64 = 3;
    let before = place.floor() as i64;
    let mut sum = 0.0;
    let mut whole = 0.0;
    for index in before + 1 - LOBES..=before + LOBES {
        let weight = lanczos(place - index as f64, LOBES as f64) as f32;
        sum += weight * samples[index.clamp(0, samples.len() as i64 - 1) as usize];
        whole += weight;
    }
    sum / whole
}
