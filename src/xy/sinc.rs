//! Band-limited interpolation: what a converter's output filter does between the samples.

use super::Frame;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Samples used on each side. With a Blackman window that is flat to 0.1% up to 0.38 of the rate.
pub const HALF: usize = 12;
/// Positions from one sample to the next that have a kernel.
pub const PHASES: usize = 256;
/// Sums kept at once, so that each addition does not wait for the last.
const LANES: usize = 4;

type Kernel = [f32; 2 * HALF];

static KERNELS: LazyLock<Vec<Kernel>> = LazyLock::new(|| (0..PHASES).map(kernel).collect());

/// The weights of the samples round `phase`. They add up to 1.
fn kernel(phase: usize) -> Kernel {
    let taps: [f64; 2 * HALF] = std::array::from_fn(|tap| {
        let distance = tap as f64 - (HALF - 1) as f64 - phase as f64 / PHASES as f64;
        windowed_sinc(PI * distance, 1.0, HALF)
    });
    let total: f64 = taps.iter().sum();
    taps.map(|tap| (tap / total) as f32)
}

/// A sinc that passes `band` of the frequencies up to half the rate, under a Blackman window that reaches
/// `half` samples either way. `x` is π times the distance in samples.
pub fn windowed_sinc(x: f64, band: f64, half: usize) -> f64 {
    if x == 0.0 {
        return 1.0;
    }
    let blackman = 0.42 + 0.5 * (x / half as f64).cos() + 0.08 * (2.0 * x / half as f64).cos();
    blackman * (band * x).sin() / (band * x)
}

/// The first two channels, `phase` [`PHASES`]ths of the way from `frames[at]` to the next.
#[inline]
pub fn between(frames: &[Frame], at: usize, phase: usize) -> [f32; 2] {
    if phase == 0 {
        return [frames[at][0], frames[at][1]];
    }
    let neighbours = frames[at + 1 - HALF..][..2 * HALF].chunks_exact(LANES);
    let weights = KERNELS[phase].chunks_exact(LANES);
    let mut sums = [[0.0; 2]; LANES];
    for (frames, weights) in neighbours.zip(weights) {
        for ((sum, frame), weight) in sums.iter_mut().zip(frames).zip(weights) {
            *sum = [sum[0] + frame[0] * weight, sum[1] + frame[1] * weight];
        }
    }
    [0, 1].map(|channel| sums.iter().map(|sum| sum[channel]).sum())
}
