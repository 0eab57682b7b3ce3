//! The video amplifier and the gun: from a row of pixels to beam current.

use super::gun::to_current_roots;
use crate::display_list::luma;
use crate::hardware::Tube;
use crate::simd::{Aligned, SET, weighted_sum};
use crate::tube::GUNS;
use crate::units::Hertz;
use fearless_simd::Simd;
use std::f64::consts::{SQRT_2, TAU};

/// The blur's standard deviation is kept to so many pixels, and followed out to so many times that.
const WIDEST_BLUR: f64 = 50.0;
const BLUR_REACH: f64 = 3.0;

pub struct VideoAmplifier {
    /// The amplifier's response to one level of one pixel, over it and its neighbours, as a share of full drive.
    response: Vec<f32>,
    gamma: f32,
    is_color: bool,
}

impl VideoAmplifier {
    pub fn new(tube: &Tube, pixel_clock: Hertz) -> Self {
        let sigma = tube.video_blur(pixel_clock).min(WIDEST_BLUR);
        let pulse = blurred_pulse(sigma);
        let total: f64 = pulse.iter().sum();
        Self {
            response: pulse
                .iter()
                .map(|tap| (tap / total / 255.0) as f32)
                .collect(),
            gamma: tube.gamma as f32,
            is_color: tube.phosphor.has_colors(),
        }
    }

    pub fn guns(&self) -> usize {
        if self.is_color { GUNS } else { 1 }
    }

    /// Sets `roots`, which is whole runs of lanes and no shorter than `pixels`, to those of the current of `gun`.
    ///
    /// The amplifier comes before the gun's power law, which is why thin upright lines are dim.
    #[inline(always)]
    pub fn amplify<S: Simd>(
        &self,
        simd: S,
        pixels: &[u32],
        gun: usize,
        roots: &mut [f32],
        energy: &[f32],
        scratch: &mut Aligned,
    ) {
        let radius = self.response.len() / 2;
        let levels = scratch.first(roots.len() + 2 * radius);
        let level = |pixel: u32, gun: usize| (pixel >> (16 - 8 * gun) & 0xff) as i32 as f32;
        levels[..radius].fill(0.0);
        levels[radius + pixels.len()..].fill(0.0);
        for (out, &pixel) in levels[radius..].iter_mut().zip(pixels) {
            *out = if self.is_color {
                level(pixel, gun)
            } else {
                luma([level(pixel, 0), level(pixel, 1), level(pixel, 2)])
            };
        }
        weighted_sum::<S, SET>(simd, levels, 1, &self.response, roots);
        to_current_roots(simd, self.gamma, roots, energy);
    }
}

/// The mean over each pixel of a one-pixel pulse that is blurred by `sigma` pixels.
fn blurred_pulse(sigma: f64) -> Vec<f64> {
    let radius = (BLUR_REACH * sigma).ceil() as i32;
    if radius == 0 {
        return vec![1.0];
    }
    // That is the second difference of a blurred ramp.
    let ramp = |x: f64| {
        let z = x / (sigma * SQRT_2);
        x * (1.0 + libm::erf(z)) / 2.0 + sigma * (-z * z).exp() / TAU.sqrt()
    };
    let tap = |x: f64| ramp(x + 1.0) - 2.0 * ramp(x) + ramp(x - 1.0);
    (-radius..=radius).map(f64::from).map(tap).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level;
    use crate::testing::at_each_simd_level;
    use fearless_simd::dispatch;

    /// Runs of scattered colours, with gaps of black.
    fn pixels() -> Vec<u32> {
        let pixel = |x: u32| {
            if x % 50 < 9 {
                0
            } else {
                (x / 3).wrapping_mul(0x9e37_79b9) >> 8
            }
        };
        (0..300).map(pixel).collect()
    }

    /// The plain convolution of `pixels` with `response`, at `x`.
    fn drive(tube: &Tube, response: &[f32], pixels: &[u32], gun: usize, x: usize) -> f64 {
        let signal = |x: usize| {
            let [_, red, green, blue] = pixels.get(x).unwrap_or(&0).to_be_bytes().map(f64::from);
            if tube.phosphor.is_triad() {
                [red, green, blue][gun]
            } else {
                0.299 * red + 0.587 * green + 0.114 * blue
            }
        };
        let radius = response.len() / 2;
        let term = |tap: usize| f64::from(response[tap]) * signal((x + tap).wrapping_sub(radius));
        (0..response.len()).map(term).sum()
    }

    fn check(name: &str, gun: usize) {
        let tube = Tube::preset(name).unwrap();
        let amplifier = VideoAmplifier::new(&tube, Hertz(25e6));
        let pixels = pixels();
        at_each_simd_level(|instructions| {
            let mut roots = [f32::NAN; 320];
            let scratch = &mut Aligned::default();
            dispatch!(level(), simd => amplifier.amplify(simd, &pixels, gun, &mut roots, &[], scratch));
            for (x, root) in roots[..pixels.len()].iter().enumerate() {
                let current = root * root;
                let expected = drive(&tube, &amplifier.response, &pixels, gun, x).powf(tube.gamma);
                assert!(
                    (f64::from(current) - expected).abs() <= 1e-4 * expected + 1e-9,
                    "{name}, {instructions}: {current} for {expected}"
                );
                assert!(expected > 0.0 || current == 0.0);
            }
        });
    }

    #[test]
    fn the_current_is_a_power_of_the_amplified_signal() {
        check("tv-ntsc", 0);
        check("pvm", 2);
        check("ideal-raster", 0);
        check("mda", 0);
    }
}
