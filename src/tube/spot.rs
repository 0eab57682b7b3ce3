//! The Gaussian spot, as output pixels see it.

use crate::hardware::Tube;
use std::f64::consts::TAU;

/// Below this standard deviation, in output pixels, sampling would make scan lines beat.
const NARROWEST: f64 = 0.6;

/// The variance of a spot of `sigma` output pixels, once the pixel's own area is added.
pub fn pixel_variance(sigma: f64) -> f64 {
    (sigma * sigma + 1.0 / 12.0).max(NARROWEST * NARROWEST)
}

/// How many standard deviations of a spot as bright as `peak` can be seen.
pub fn reach(peak: f32) -> f64 {
    if peak > 8.0 { 6.0 } else { 3.5 }
}

/// Weights at whole steps from −n to n that sum to 1 and have the given variance.
pub fn gaussian(variance: f64, reach: f64) -> Vec<f32> {
    let radius = ((variance.sqrt() * reach).round() as i32).max(1);
    let sampled =
        |width: f64| (-radius..=radius).map(move |x| (f64::from(x * x), (-f64::from(x * x) / (2.0 * width)).exp()));
    let spread = |width: f64| {
        sampled(width).map(|(square, weight)| square * weight).sum::<f64>()
            / sampled(width).map(|tap| tap.1).sum::<f64>()
    };
    // A narrow Gaussian loses variance when it is sampled, so search for the one that ends up right.
    let (mut low, mut high) = (1e-3, 2.0 * variance + 1.0);
    for _ in 0..30 {
        let middle = f64::midpoint(low, high);
        if spread(middle) < variance { low = middle } else { high = middle }
    }
    let total: f64 = sampled(low).map(|tap| tap.1).sum();
    sampled(low).map(|tap| (tap.1 / total) as f32).collect()
}

/// The light at the centre of a long line, for unit energy on each picture height of it.
pub fn line_peak(tube: &Tube) -> f64 {
    let direct = (1.0 - tube.glow - tube.halation) / tube.spot;
    (direct + tube.glow / tube.spot.hypot(tube.glow_radius)) / TAU.sqrt()
}
