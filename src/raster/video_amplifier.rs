//! The video amplifier and the gun: from a row of pixels to beam current.

use crate::hardware::Tube;
use crate::simd::{Aligned, LANES, Lanes, SET, WIDE, load, store, weighted_sum};
use crate::units::Hertz;
use fearless_simd::{i32x16, prelude::*};

pub struct VideoAmplifier {
    /// The amplifier's response to one level of one pixel, over it and its neighbours, as a share of full drive.
    response: Vec<f32>,
    gamma: f32,
    is_color: bool,
}

impl VideoAmplifier {
    pub fn new(tube: &Tube, pixel_clock: Hertz) -> Self {
        // An amplifier of bandwidth B blurs like a Gaussian with σ = 0.1325 / B.
        let sigma = if tube.video_mhz > 0.0 {
            (0.1325 * pixel_clock.0 / (tube.video_mhz * 1e6)).min(50.0)
        } else {
            0.0
        };
        // The mean over each pixel of a blurred one-pixel pulse is the second difference of a blurred ramp.
        let ramp = |x: f64| {
            let z = x / (sigma * std::f64::consts::SQRT_2);
            x * (1.0 + libm::erf(z)) / 2.0 + sigma * (-z * z).exp() / std::f64::consts::TAU.sqrt()
        };
        let radius = (3.0 * sigma).ceil() as i32;
        let tap = |x: f64| {
            if radius == 0 {
                1.0
            } else {
                ramp(x + 1.0) - 2.0 * ramp(x) + ramp(x - 1.0)
            }
        };
        let total: f64 = (-radius..=radius).map(|x| tap(x.into())).sum();
        Self {
            response: (-radius..=radius)
                .map(|x| (tap(x.into()) / total / 255.0) as f32)
                .collect(),
            gamma: tube.gamma as f32,
            is_color: tube.phosphor.is_triad(),
        }
    }

    /// Sets `currents`, which is whole runs of lanes and no shorter than `pixels`, to those of `gun`.
    ///
    /// The amplifier comes before the gun's power law, which is why thin upright lines are dim.
    #[inline(always)]
    pub fn amplify<S: Simd>(
        &self,
        simd: S,
        pixels: &[u32],
        gun: usize,
        currents: &mut [f32],
        scratch: &mut Aligned,
    ) {
        let (radius, length) = (
            self.response.len() / 2,
            currents.len().next_multiple_of(WIDE),
        );
        let (drives, levels) = scratch.first(2 * length + 2 * radius).split_at_mut(length);
        let level = |pixel: u32, gun: usize| (pixel >> (16 - 8 * gun) & 0xff) as i32 as f32;
        levels[..radius].fill(0.0);
        levels[radius + pixels.len()..].fill(0.0);
        for (out, &pixel) in levels[radius..].iter_mut().zip(pixels) {
            // A monochrome set sees the luma of ITU-R BT.601.
            *out = if self.is_color {
                level(pixel, gun)
            } else {
                0.299 * level(pixel, 0) + 0.587 * level(pixel, 1) + 0.114 * level(pixel, 2)
            };
        }
        weighted_sum::<S, SET>(simd, levels, 1, &self.response, drives);
        // Two short loops, because one long one would wait on itself.
        for at in (0..currents.len()).step_by(LANES) {
            store(log2(load(simd, drives, at)) * self.gamma, currents, at);
        }
        for at in (0..currents.len()).step_by(LANES) {
            store(exp2(simd, load(simd, currents, at)), currents, at);
        }
    }
}

/// Within 0.00002, for values that are not negative. Zero gives −127.
#[inline(always)]
fn log2<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    let bits: i32x16<S> = value.bitcast();
    let x = ((bits & 0x7f_ffff) | 0x3f80_0000).bitcast::<Lanes<S>>() - 1.0;
    let (square, exponent) = (x * x, ((bits >> 23) - 127).to_float::<Lanes<S>>());
    x.mul_add(0.045_153_525, -0.193_587_65)
        .mul_add(square, x.mul_add(0.415_616_78, -0.709_100_07))
        .mul_add(square, x.mul_add(1.441_917_4, exponent))
}

/// Within 0.001%, and exactly zero where it would be below 2⁻³⁰.
#[inline(always)]
fn exp2<S: Simd>(simd: S, power: Lanes<S>) -> Lanes<S> {
    let whole = power.floor();
    let x = power - whole;
    let fraction = x
        .mul_add(0.013_704_349, 0.051_739_722)
        .mul_add(x * x, x.mul_add(0.241_552_31, 0.693_003_6))
        .mul_add(x, 1.0);
    let value = (fraction.bitcast::<i32x16<S>>() + (whole.to_int::<i32x16<S>>() << 23)).bitcast();
    power.simd_gt(-30.0).select(value, Lanes::splat(simd, 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level;
    use crate::testing::at_each_simd_level;

    #[test]
    fn the_current_is_a_power_of_the_amplified_signal() {
        let pixels: Vec<u32> = (0..300_u32)
            .map(|x| {
                if x % 50 < 9 {
                    0
                } else {
                    (x / 3).wrapping_mul(0x9e37_79b9) >> 8
                }
            })
            .collect();
        for (name, gun) in [("tv-ntsc", 0), ("pvm", 2), ("ideal-raster", 0)] {
            let (tube, pixels) = (Tube::preset(name).unwrap(), &pixels);
            let video = VideoAmplifier::new(&tube, Hertz(25e6));
            let signal = |x: usize| {
                let [_, levels @ ..] = pixels.get(x).unwrap_or(&0).to_be_bytes().map(f64::from);
                if video.is_color {
                    levels[gun]
                } else {
                    0.299 * levels[0] + 0.587 * levels[1] + 0.114 * levels[2]
                }
            };
            at_each_simd_level(|name| {
                let (mut currents, mut scratch) = ([f32::NAN; 320], Aligned::default());
                fearless_simd::dispatch!(level(), simd => video.amplify(simd, pixels, gun, &mut currents, &mut scratch));
                for (x, &current) in currents[..pixels.len()].iter().enumerate() {
                    let taps = video.response.iter().enumerate();
                    let drive: f64 = taps
                        .map(|(tap, &weight)| {
                            f64::from(weight)
                                * signal((x + tap).wrapping_sub(video.response.len() / 2))
                        })
                        .sum();
                    let expected = drive.powf(tube.gamma);
                    assert!(
                        (f64::from(current) - expected).abs() <= 1e-4 * expected + 1e-9,
                        "{name}: {current} for {expected}"
                    );
                    assert!(expected > 0.0 || current == 0.0);
                }
            });
        }
    }
}
