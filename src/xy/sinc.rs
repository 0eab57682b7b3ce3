//! Band-limited interpolation: what a converter's output filter does between the samples.

use super::Frame;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Samples used on each side. With a Blackman window that is flat to 0.1% up to 0.38 of the rate.
pub const HALF: usize = 12;
pub const PHASES: usize = 256;

static KERNELS: LazyLock<Vec<[f32; 2 * HALF]>> = LazyLock::new(|| {
    let kernel = |phase: usize| {
        let taps: [f64; 2 * HALF] = std::array::from_fn(|tap| {
            let x = PI * (tap as f64 - (HALF - 1) as f64 - phase as f64 / PHASES as f64);
            let window =
                0.42 + 0.5 * (x / HALF as f64).cos() + 0.08 * (2.0 * x / HALF as f64).cos();
            if x == 0.0 { 1.0 } else { window * x.sin() / x }
        });
        let total: f64 = taps.iter().sum();
        taps.map(|tap| (tap / total) as f32)
    };
    (0..PHASES).map(kernel).collect()
});

/// The first two channels, `phase` [`PHASES`]ths of the way from `frames[at]` to the next.
#[inline]
pub fn between(frames: &[Frame], at: usize, phase: usize) -> [f32; 2] {
    if phase == 0 {
        return [frames[at][0], frames[at][1]];
    }
    // Several sums at once, so that each addition does not wait for the last.
    let mut sums = [[0.0; 2]; 4];
    for (frames, weights) in frames[at + 1 - HALF..][..2 * HALF]
        .chunks_exact(4)
        .zip(KERNELS[phase].chunks_exact(4))
    {
        for ((sum, frame), weight) in sums.iter_mut().zip(frames).zip(weights) {
            *sum = [sum[0] + frame[0] * weight, sum[1] + frame[1] * weight];
        }
    }
    [0, 1].map(|channel| sums.iter().map(|sum| sum[channel]).sum())
}
