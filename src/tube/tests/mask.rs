//! The shadow mask: a pattern on whole pixels that multiplies each gun's light.

use super::plain::{PlainFace, colored};
use super::{SIZES, bare, each_pixel, exposed, farthest, measure};
use crate::hardware::{Mask, Tube};
use crate::testing::at_each_simd_level;
use std::f64::consts::TAU;

const DEPTH: f64 = 0.4;

/// A mask as it should be drawn. Lengths are in output pixels.
#[derive(Debug)]
struct PlainMask {
    kind: Mask,
    /// The width of a triad.
    pitch: usize,
    /// The height after which it repeats.
    period: usize,
    /// How far the light of a stripe swings about its mean.
    swing: f64,
}

impl PlainMask {
    /// The light of `gun` at a pixel, over what it would be with no mask.
    fn gain(&self, x: usize, y: usize, gun: usize) -> f64 {
        // A triad is red, green and blue from the left, each brightest in the middle of its third.
        let mut brightest_at = [1.0 / 6.0, 3.0 / 6.0, 5.0 / 6.0][gun];
        if self.kind == Mask::Dot && 2 * y / self.period % 2 == 1 {
            // Every other row of dots is half a triad along.
            brightest_at += 0.5;
        }
        let across = ((x % self.pitch) as f64 + 0.5) / self.pitch as f64;
        let stripe = 1.0 + self.swing * (TAU * (across - brightest_at)).cos();
        if self.kind != Mask::Slot {
            return stripe;
        }
        // Bridges cut the stripes into slots, and every other column of slots is half a slot down.
        let down = y as f64 / self.period as f64 + (x / self.pitch) as f64 / 2.0;
        stripe * (1.0 + 0.7 * DEPTH * (TAU * down).cos())
    }
}

/// Each gun's light, from the colour of P22. Only its green layer gives light in a second channel, blue.
fn guns(tube: &Tube, [red, green, blue]: [f64; 3]) -> [f64; 3] {
    let color =
        |layer: usize, channel: usize| f64::from(tube.phosphor.layers[layer].color[channel]);
    let green_gun = green / color(1, 1);
    let blue_gun = (blue - green_gun * color(1, 2)) / color(2, 2);
    [red / color(0, 0), green_gun, blue_gun]
}

/// A mask whose triads are `true_pitch` output pixels wide must come out as `mask`.
fn check(true_pitch: f64, mask: &PlainMask) {
    let unmasked = bare("tv-ntsc");
    for size in SIZES {
        let tube = Tube {
            mask: mask.kind,
            mask_depth: DEPTH,
            triads: PlainFace::new(&unmasked, size).scale / true_pitch,
            ..unmasked.clone()
        };
        let screen = exposed(&unmasked, size);
        at_each_simd_level(|level| {
            let before = measure(&unmasked, &*screen, size);
            let after = measure(&tube, &*screen, size);
            for (((x, y), before), found) in each_pixel(size).zip(before).zip(after) {
                let guns = guns(&tube, before);
                let masked = std::array::from_fn(|gun| guns[gun] * mask.gain(x, y, gun));
                let expected = colored(&tube, masked);
                assert!(
                    farthest(found, expected) < 1e-4,
                    "{mask:?} in {size} at {x}, {y}, {level}: {found:?} for {expected:?}"
                );
            }
        });
    }
}

fn grille(pitch: usize, swing: f64) -> PlainMask {
    PlainMask {
        kind: Mask::Grille,
        pitch,
        period: 1,
        swing,
    }
}

#[test]
fn a_grille_of_three_pixels_takes_its_depth_from_the_other_guns() {
    // A gun has 1 + 2·depth in its own pixel, and 1 − depth in the other two.
    check(3.2, &grille(3, 2.0 * DEPTH));
}

#[test]
fn a_grille_need_not_repeat_with_the_tiles() {
    check(8.8, &grille(9, DEPTH));
}

#[test]
fn a_mask_too_fine_for_the_output_fades() {
    // From whole at 2.5 pixels to nothing at 1.2.
    check(1.85, &grille(3, DEPTH));
    check(1.1, &grille(3, 0.0));
}

#[test]
fn slots_are_staggered_and_about_four_thirds_of_a_triad_high() {
    let slots = PlainMask {
        kind: Mask::Slot,
        pitch: 5,
        period: 6,
        swing: DEPTH,
    };
    check(5.2, &slots);
}

#[test]
fn rows_of_dots_are_staggered_and_about_a_third_of_a_triad_high() {
    let dots = |pitch: usize, row_height: usize| PlainMask {
        kind: Mask::Dot,
        pitch,
        period: 2 * row_height,
        swing: DEPTH,
    };
    check(4.0, &dots(4, 1));
    check(9.3, &dots(9, 3));
}
