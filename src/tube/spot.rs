//! The Gaussian spot, as output pixels see it.

use crate::hardware::Tube;
use crate::simd::Floats;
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

/// The least standard deviation across a bright scan line, in output pixels, for lines `pitch` pixels apart.
///
/// The tone curve adds harmonics to the lines' ripple, and at a pitch of a few pixels those would beat. This
/// is a fit to the least that keeps the beat on white under 1%.
pub fn narrowest_bright_line(pitch: f64) -> f64 {
    const SAFE_PITCH: f64 = 6.0;
    const SAFE_SIGMA: f64 = 1.38;
    SAFE_SIGMA * (pitch / SAFE_PITCH).min(1.0).sqrt()
}

/// How the spot differs from place to place.
///
/// A place is given by its *remoteness*: the square of its distance from the middle, which is 1 in a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aberrations {
    /// How far blue lands to the right of green, and red to the left, in picture heights: in the middle,
    /// and how much more in a corner.
    pub miss: f64,
    pub corner_miss: f64,
    /// The share of its sharpness, the reciprocal of its width, that the spot loses in a corner.
    pub softening: f64,
    /// The share of its light that it loses there.
    pub dimming: f64,
}

impl Aberrations {
    pub fn of(tube: &Tube) -> Self {
        let has_three_guns = f64::from(tube.phosphor.is_triad());
        Self {
            miss: tube.convergence * has_three_guns,
            corner_miss: tube.corner_convergence * has_three_guns,
            softening: tube.corner_focus / (1.0 + tube.corner_focus),
            dimming: tube.corner_dimming,
        }
    }

    pub fn miss(&self, remoteness: f64) -> f64 {
        self.miss + self.corner_miss * remoteness
    }

    /// The spot's width in the middle, over its width here.
    pub fn sharpness(&self, remoteness: f64) -> f64 {
        1.0 - self.softening * remoteness
    }

    /// The share of the light that is left. It falls late, as the beam slants and the glass thickens together.
    #[inline(always)]
    pub fn brightness<S: Simd, V: Floats<S>>(&self, remoteness: V) -> V {
        (remoteness * remoteness).mul_add(-self.dimming as f32, 1.0)
    }
}

/// A spot brighter than this can be seen much further out than a usual one.
pub const DAZZLING: f32 = 8.0;

/// How many standard deviations of a usual spot can be seen, and of a dazzling one.
pub const USUAL_REACH: f64 = 3.3;
pub const DAZZLING_REACH: f64 = 6.0;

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
    pub fn shape<S: Simd, V: Floats<S>>(self, distance: V) -> V {
        Self::raise((distance * distance).mul_add(self.falloff, 1.0))
    }

    /// Its heights at `distance`, and then at each `step` less.
    #[inline(always)]
    pub fn walk<S: Simd, V: Floats<S>>(self, distance: V, step: V) -> BellWalk<V> {
        BellWalk {
            base: (distance * distance).mul_add(self.falloff, 1.0),
            rise: (step - distance - distance) * step * self.falloff,
            bend: step * step * (2.0 * self.falloff),
        }
    }

    #[inline(always)]
    fn raise<S: Simd, V: Floats<S>>(base: V) -> V {
        let base = base.max(Self::LEAST_BASE);
        let square = base * base;
        let fourth = square * square;
        fourth * fourth
    }
}

/// A bell's parabola by forward differences, which leave the multipliers free.
pub struct BellWalk<V> {
    base: V,
    rise: V,
    bend: V,
}

impl<V> BellWalk<V> {
    /// The next height, as a share of the peak.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self) -> V
    where
        V: Floats<S>,
    {
        let height = Bell::raise(self.base);
        self.base += self.rise;
        self.rise += self.bend;
        height
    }
}
