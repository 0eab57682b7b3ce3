//! Puts the mask's pattern on colours that have been through the tone curve.
//!
//! In that order the pattern changes no colour, and the curve cannot make it beat against the pixels.

use super::mixer::Mixer;
use crate::simd::{Strip, larger, smaller, strip};
use crate::tube::coarse_light::CELL;
use crate::tube::optics::canvas::PixelFormat;
use crate::tube::optics::mask::TileMask;
use crate::tube::optics::tone::{self, Toned};
use crate::tube::tiling::Tile;
use fearless_simd::prelude::*;
use std::ops::Range;

/// A colour counts as overexposed once the tone curve has scaled it by less than this.
const OVEREXPOSED: f32 = 0.5;
/// A single phosphor goes only so far towards white, so that it can still be told from the others.
const MOST_PALENESS: f32 = 0.4;

pub struct Masking<'a, const LAYERS: usize> {
    mask: &'a TileMask<'a>,
    /// For direct light.
    mixer: &'a Mixer<LAYERS>,
    /// For each gun, the light that raises its brightest phosphor by 1 when it takes the pattern.
    per_rise: [f32; LAYERS],
}

impl<'a, const LAYERS: usize> Masking<'a, LAYERS> {
    #[inline(always)]
    pub fn new(mask: &'a TileMask<'a>, mixer: &'a Mixer<LAYERS>) -> Self {
        Self {
            mask,
            mixer,
            per_rise: mixer.per_brightest.map(|light| light * mask.per_excess),
        }
    }

    /// `colors` are these `lanes` of the rows of `tile` from `top` on.
    #[inline(always)]
    pub fn apply<S: Simd, P: PixelFormat>(
        &self,
        simd: S,
        tile: &Tile,
        top: usize,
        lanes: &Range<usize>,
        colors: &mut [Toned<Strip<S>>; CELL],
    ) {
        let zero = Strip::<S>::splat(simd, 0.0);
        let ceiling = Strip::<S>::splat(simd, self.mask.ceiling);
        for (row, toned) in (top..).zip(colors.iter_mut()) {
            let mut added = [zero; LAYERS];
            for (gun, added) in added.iter_mut().enumerate() {
                let mut patterned = strip(simd, &tile.light[row][gun], lanes) * toned.scale;
                if P::FOR_DISPLAY {
                    // Only so much of the light takes the pattern as can be shown.
                    let room = (ceiling - toned.color[gun]) * self.per_rise[gun];
                    patterned = smaller(room, patterned);
                }
                *added = strip(simd, &self.mask.shares(row)[gun], lanes) * patterned;
            }
            toned.color = self.mixer.add(toned.color, &added);
        }
        if P::FOR_DISPLAY && self.mask.closeness > 0.0 {
            for (row, toned) in (top..).zip(colors.iter_mut()) {
                if toned.scale.simd_lt(OVEREXPOSED).any_true() {
                    self.expose_each_alone(simd, tile, row, lanes, toned);
                }
            }
        }
        for toned in colors {
            for channel in &mut toned.color {
                *channel = larger(*channel, zero);
                if P::FOR_DISPLAY {
                    *channel = smaller(*channel, ceiling);
                }
            }
        }
    }

    /// From close up each phosphor is overexposed by itself: it neither dims its neighbours nor fills the gaps.
    #[inline(always)]
    fn expose_each_alone<S: Simd>(
        &self,
        simd: S,
        tile: &Tile,
        row: usize,
        lanes: &Range<usize>,
        toned: &mut Toned<Strip<S>>,
    ) {
        let zero = Strip::<S>::splat(simd, 0.0);
        let mut colored = [zero; LAYERS];
        let mut white = zero;
        let mut strongest = zero;
        for (gun, colored) in colored.iter_mut().enumerate() {
            let per_brightest = self.mixer.per_brightest[gun];
            let light = strip(simd, &tile.light[row][gun], lanes) * per_brightest.recip();
            // What it shows in a channel of its own colour, and in the others.
            let [own, others, _] = tone::compress(simd, [light, zero, zero], self.mixer.burnout);
            let pattern = strip(simd, &self.mask.shares(row)[gun], lanes) + 1.0;
            let paleness = others * MOST_PALENESS;
            *colored = (own - paleness) * pattern * per_brightest;
            white = paleness.mul_add(pattern, white);
            strongest = larger(strongest, light);
        }
        let alone = self.mixer.add([white; 3], &colored);
        // Only where it is the direct light that overexposes, and not the glow.
        let overexposed = toned.scale.mul_add(-1.0 / OVEREXPOSED, 1.0).max(0.0);
        let share = overexposed * (strongest * toned.scale).min(1.0) * self.mask.closeness;
        for (channel, alone) in toned.color.iter_mut().zip(alone) {
            *channel = (alone - *channel).mul_add(share, *channel);
        }
    }
}
