//! The tone curve, by whichever path a tile takes to its pixels.

use super::plain::PlainFace;
use super::{develop, each_pixel, exposed, farthest, measure};
use crate::display_list::Color;
use crate::hardware::{Graticule, Mask, Tube};
use crate::testing::at_each_simd_level;
use crate::units::Resolution;

/// Large enough to have tiles that hold nothing but smooth glow. Neither side is whole tiles or bands.
const SIZE: Resolution = Resolution::new(1001, 750);
/// The colour of room light.
const ROOM: [f64; 3] = [0.9115, 1.0191, 1.0661];
/// Bayer's thresholds, by row and then column.
const DITHER: [[f64; 2]; 2] = [[0.125, 0.625], [0.875, 0.375]];

/// Straight up to 0.7, then a hyperbola on which the weaker channels catch up. From `burnout` a colour burns out to white.
fn compressed(light: [f64; 3], burnout: f64) -> [f64; 3] {
    let unclamped = light.into_iter().fold(0.0, f64::max);
    let brightest = unclamped.max(0.7);
    let shown = 1.0 - 0.3 * 0.3 / (brightest - 0.4);
    let catching_up = (1.0 - shown / brightest).powi(2);
    let color = 1.0 / (1.0 + ((unclamped - burnout).max(0.0) / (2.0 * burnout)).powi(2));
    light.map(|light| {
        let ratio = light / brightest;
        let ratio = ratio + catching_up * ratio * (1.0 - ratio);
        shown * ratio * color + shown * unclamped / brightest * (1.0 - color)
    })
}

fn srgb_level(light: f64) -> f64 {
    if light < 0.003_130_8 {
        255.0 * 12.92 * light
    } else {
        255.0 * (1.055 * light.powf(1.0 / 2.4) - 0.055)
    }
}

#[test]
fn pixels_are_within_a_level_of_the_tone_curve_of_the_light() {
    for name in ["scope", "color-vector", "radar", "tv-ntsc", "mda"] {
        let tube = Tube {
            mask: Mask::None,
            graticule: Graticule::None,
            speckle: 0.0,
            // Low enough that the glass scatters all of the light.
            exposure: 1.7,
            white_balance: 6500.0,
            ambient_color: Color([0xee, 0xfa, 0xff]),
            ..Tube::preset(name).unwrap()
        };
        let face = PlainFace::new(&tube, SIZE);
        let screen = exposed(&tube, SIZE);
        at_each_simd_level(|level| {
            let lights = measure(&tube, &*screen, SIZE);
            let pixels = develop::<u32>(&tube, &*screen, SIZE);
            for (((x, y), light), pixel) in each_pixel(SIZE).zip(lights).zip(pixels) {
                // The outline cuts what the curve gives.
                let coverage = face.coverage(x, y);
                let light = std::array::from_fn(|channel| {
                    let uncut = light[channel] / coverage.max(1e-9);
                    uncut * tube.exposure + ROOM[channel] * tube.ambient
                });
                let dither = DITHER[y % 2][x % 2];
                let shown = |light: f64| (srgb_level(light * coverage) + dither).floor();
                let expected = compressed(light, tube.burnout).map(shown);
                let [_, found @ ..] = pixel.to_be_bytes().map(f64::from);
                assert!(
                    farthest(found, expected) <= 1.0,
                    "{name} at {x}, {y}, {level}: {found:?} for {expected:?}"
                );
            }
        });
    }
}
