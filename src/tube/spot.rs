//! The Gaussian spot, as output pixels see it.

use crate::hardware::Tube;
use fearless_simd::prelude::*;
use std::f64::consts::TAU;

/// Below this standard deviation, in output pixels, sampling would make scan lines beat.
const NARROWEST: f64 = 0.6;

/// The variance of a square one pixel wide.
const PIXEL_VARIANCE: f64 = 1.0 / 12.0;

/// The variance of a spot of `sigma` output pixels, once the pixel's own area is added.
pub fn pixel_variance(sigma: f64) -> f64 {
    (sigma * sigma + PIXEL_VARIANCE).max(NARROWEST * NARROWEST)
}

/// How far blue lands to the right of green, and red to the left, in picture heights.
pub fn miss(tube: &Tube) -> f64 {
    if tube.phosphor.is_triad() {
        tube.convergence
    } else {
        0.0
    }
}

/// A spot brighter than this can be seen much further out than a usual one.
pub const DAZZLING: f32 = 8.0;

/// How many standard deviations of a usual spot can be seen, and of a dazzling one.
const USUAL_REACH: f64 = 3.3;
const DAZZLING_REACH: f64 = 6.0;

/// How many standard deviations of a spot can be seen.
pub fn reach(is_dazzling: bool) -> f64 {
    if is_dazzling {
        DAZZLING_REACH
    } else {
        USUAL_REACH
    }
}

/// Weights at whole steps from −n to n that sum to 1 and have the given variance.
pub fn gaussian(variance: f64, reach: f64) -> Vec<f32> {
    const BISECTIONS: u32 = 30;
    let radius = ((variance.sqrt() * reach).round() as i32).max(1);
    let squares = || (-radius..=radius).map(|x| f64::from(x * x));
    let weight = |square: f64, nominal: f64| (-square / (2.0 * nominal)).exp();
    let total = |nominal: f64| -> f64 { squares().map(|square| weight(square, nominal)).sum() };
    let sampled_variance = |nominal: f64| {
        let moments = squares().map(|square| square * weight(square, nominal));
        moments.sum::<f64>() / total(nominal)
    };
    // A narrow Gaussian loses variance when it is sampled, so search for the one that ends up right.
    let mut low = 1e-3;
    let mut high = 2.0 * variance + 1.0;
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if sampled_variance(middle) < variance {
            low = middle;
        } else {
            high = middle;
        }
    }
    let total = total(low);
    squares()
        .map(|square| (weight(square, low) / total) as f32)
        .collect()
}

/// The width of a vector spot's tail, over that of its core.
pub const TAIL_WIDTH: f64 = 2.5;

/// The shares of the light that leave from the spot's core, and from its tail. The glass scatters the rest.
pub fn core_and_tail(tube: &Tube) -> (f64, f64) {
    let unscattered = 1.0 - tube.glow - tube.halation;
    (unscattered * (1.0 - tube.tail), unscattered * tube.tail)
}

/// The light at the centre of a long line, for unit energy on each picture height of it.
pub fn line_peak(tube: &Tube) -> f64 {
    let (core, tail) = core_and_tail(tube);
    let direct = (core + tail / TAIL_WIDTH) / tube.spot;
    let glow = tube.glow / tube.spot.hypot(tube.glow_radius);
    (direct + glow) / TAU.sqrt()
}

/// A bell that is a Gaussian to the eye, in five instructions: (1 − d²/a²)⁸.
#[derive(Clone, Copy)]
pub struct Bell {
    falloff: f32,
    /// The height that gives it an area of 1.
    pub peak: f32,
}

impl Bell {
    /// How many standard deviations it reaches: its variance is a²/19.
    pub const REACH: f32 = 4.358_899;
    /// Its area over a: √π·Γ(9)/Γ(9.5).
    const AREA: f32 = 0.599_077;
    /// Its eighth power is far below anything visible, and keeps the powers from turning subnormal.
    const LEAST_BASE: f32 = 0.06;

    pub fn new(sigma: f32) -> Self {
        let per_half_width = 1.0 / (sigma * Self::REACH);
        Self {
            falloff: -per_half_width * per_half_width,
            peak: per_half_width / Self::AREA,
        }
    }

    /// Its height at `distance`, as a share of the peak.
    #[inline(always)]
    pub fn shape<S: Simd, V: SimdFloat<S, Element = f32>>(self, distance: V) -> V {
        let base = (distance * distance).mul_add(self.falloff, 1.0);
        let base = base.max(Self::LEAST_BASE);
        let square = base * base;
        let fourth = square * square;
        fourth * fourth
    }
}
