//! The full path from light to pixels: scattered light, colour, tone curve, mask and outline.

use super::cell_rows::{CellRows, ONE_CELL, TileCells};
use super::mixer::Mixer;
use super::{Composer, TilePlace};
use crate::simd::{HALF, Half, LANES, Run, larger, smaller};
use crate::tube::coarse_light::{CELL, SPLINE};
use crate::tube::face::{Face, Outline};
use crate::tube::optics::canvas::{Canvas, PixelFormat};
use crate::tube::optics::mask::TileMask;
use crate::tube::optics::tone::{self, Toned};
use crate::tube::tiling::Tile;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// A colour counts as overexposed once the tone curve has scaled it by less than this.
const OVEREXPOSED: f32 = 0.5;
/// A single phosphor goes only so far towards white, so that it can still be told from the others.
const MOST_PALENESS: f32 = 0.4;

pub struct TileLight<'a, S: Simd, const LAYERS: usize> {
    pub direct: &'a mut Tile,
    pub scattered: &'a TileCells<S, LAYERS>,
    pub mask: Option<TileMask<'a>>,
}

/// The pixels in one row of a tile's cells: each row's left half, then its right.
type Colors<S> = [Toned<Half<S>>; 2 * CELL];

/// Writes the pixels of `cell_rows`, which must hold all the direct light, and leaves the tile dark.
#[simd]
pub fn compose<S: Simd, P: PixelFormat, const LAYERS: usize>(
    simd: S,
    composer: &Composer,
    mixer: &Mixer<LAYERS>,
    place: TilePlace,
    light: TileLight<'_, S, LAYERS>,
    cell_rows: CellRows,
    out: &mut Canvas<'_, P>,
) {
    let zero = Half::splat(simd, 0.0);
    let untouched = Half::splat(simd, 1.0);
    let direct_share = composer.direct;
    let lit = std::mem::take(&mut light.direct.lit);
    let black = Toned {
        color: [zero; 3],
        scale: untouched,
    };
    let mut colors: Colors<S> = [black; 2 * CELL];
    // Several short loops, because one long one would wait on itself.
    for cell_row in cell_rows.each() {
        let is_lit = lit >> (cell_row * CELL) & ONE_CELL != 0;
        let mut brightest = zero;
        for (index, toned) in colors.iter_mut().enumerate() {
            let within = index / 2;
            let half = index % 2;
            let mut layers = interpolate(simd, light.scattered, cell_row, within, half);
            if is_lit {
                let direct = &light.direct.light[cell_row * CELL + within];
                for (sum, run) in layers.iter_mut().zip(direct) {
                    *sum = half_of(simd, run, half).mul_add(direct_share, *sum);
                }
            }
            toned.color = mixer.mix(simd, &layers);
            toned.scale = untouched;
            brightest = larger(brightest, tone::brightest(toned.color));
        }
        if P::FOR_DISPLAY {
            tone::compress_all(simd, brightest, &mut colors, mixer.burnout);
        }
        if is_lit {
            if LAYERS == 3
                && let Some(mask) = &light.mask
            {
                let masking = Masking::new(mask, mixer, direct_share);
                masking.apply::<S, P>(simd, light.direct, cell_row, &mut colors);
            }
            for row in &mut light.direct.light[cell_row * CELL..][..CELL] {
                row[..LAYERS].fill([0.0; LANES]);
            }
        }
        if P::FOR_DISPLAY && composer.stop < 1.0 {
            for toned in &mut colors {
                dim(&mut toned.color, Half::splat(simd, composer.stop));
            }
        }
        if place.outline == Outline::Edge {
            cut_to_outline(simd, &composer.face, place, cell_row, &mut colors);
        }
        write(simd, &colors, cell_row, out);
    }
}

/// Each layer's scattered light, in one half of the row of pixels that is `within` a row of cells.
#[inline(always)]
fn interpolate<S: Simd, const LAYERS: usize>(
    simd: S,
    cells: &TileCells<S, LAYERS>,
    cell_row: usize,
    within: usize,
    half: usize,
) -> [Half<S>; LAYERS] {
    let weights = SPLINE[within];
    let mut layers = [Half::splat(simd, 0.0); LAYERS];
    for (layer, light) in layers.iter_mut().enumerate() {
        let [above, own, below] = cells.round(cell_row, layer, half);
        *light = own.mul_add(weights[1], above.mul_add(weights[0], below * weights[2]));
    }
    layers
}

#[inline(always)]
fn half_of<S: Simd>(simd: S, run: &Run, half: usize) -> Half<S> {
    let (halves, _) = run.as_chunks::<HALF>();
    Half::load_array_ref(simd, &halves[half])
}

/// Puts the mask's pattern on colours that have been through the tone curve.
///
/// In that order the pattern changes no colour, and the curve cannot make it beat against the pixels.
struct Masking<'a, const LAYERS: usize> {
    mask: &'a TileMask<'a>,
    mixer: &'a Mixer<LAYERS>,
    direct_share: f32,
    /// For each gun, the light that raises its brightest phosphor by 1 when it takes the pattern.
    per_rise: [f32; LAYERS],
}

impl<'a, const LAYERS: usize> Masking<'a, LAYERS> {
    #[inline(always)]
    fn new(mask: &'a TileMask<'a>, mixer: &'a Mixer<LAYERS>, direct_share: f32) -> Self {
        Self {
            mask,
            mixer,
            direct_share,
            per_rise: mixer.per_brightest.map(|light| light * mask.per_excess),
        }
    }

    #[inline(always)]
    fn apply<S: Simd, P: PixelFormat>(
        &self,
        simd: S,
        tile: &Tile,
        cell_row: usize,
        colors: &mut Colors<S>,
    ) {
        let zero = Half::splat(simd, 0.0);
        let ceiling = Half::splat(simd, self.mask.ceiling);
        for (index, toned) in colors.iter_mut().enumerate() {
            let row = cell_row * CELL + index / 2;
            let half = index % 2;
            let gain = toned.scale * self.direct_share;
            let mut added = [zero; LAYERS];
            for (gun, added) in added.iter_mut().enumerate() {
                let mut patterned = half_of(simd, &tile.light[row][gun], half) * gain;
                if P::FOR_DISPLAY {
                    // Only so much of the light takes the pattern as can be shown.
                    let room = (ceiling - toned.color[gun]) * self.per_rise[gun];
                    patterned = smaller(room, patterned);
                }
                *added = half_of(simd, &self.mask.shares[row][gun], half) * patterned;
            }
            toned.color = self.mixer.add(toned.color, &added);
            if P::FOR_DISPLAY
                && self.mask.closeness > 0.0
                && toned.scale.simd_lt(OVEREXPOSED).any_true()
            {
                self.expose_each_alone(simd, tile, row, half, toned);
            }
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
        half: usize,
        toned: &mut Toned<Half<S>>,
    ) {
        let zero = Half::splat(simd, 0.0);
        let mut colored = [zero; LAYERS];
        let mut white = zero;
        let mut strongest = zero;
        for (gun, colored) in colored.iter_mut().enumerate() {
            let per_brightest = self.mixer.per_brightest[gun];
            let light =
                half_of(simd, &tile.light[row][gun], half) * (self.direct_share / per_brightest);
            // What it shows in a channel of its own colour, and in the others.
            let [own, others, _] = tone::compress(simd, [light, zero, zero], self.mixer.burnout);
            let pattern = half_of(simd, &self.mask.shares[row][gun], half) + 1.0;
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

#[inline(always)]
fn cut_to_outline<S: Simd>(
    simd: S,
    face: &Face,
    place: TilePlace,
    cell_row: usize,
    colors: &mut Colors<S>,
) {
    let (rows, _) = colors.as_chunks_mut::<2>();
    for (y, halves) in (place.top + cell_row * CELL..).zip(rows) {
        let (left, right) = face.coverage(simd, place.column, y).split();
        for (toned, share) in halves.iter_mut().zip([left, right]) {
            dim(&mut toned.color, share);
        }
    }
}

#[inline(always)]
fn dim<S: Simd>(color: &mut [Half<S>; 3], share: Half<S>) {
    *color = [color[0] * share, color[1] * share, color[2] * share];
}

#[inline(always)]
fn write<S: Simd, P: PixelFormat>(
    simd: S,
    colors: &Colors<S>,
    cell_row: usize,
    out: &mut Canvas<'_, P>,
) {
    let (rows, _) = colors.as_chunks::<2>();
    for (within, colors) in rows.iter().enumerate() {
        let (halves, _) = out
            .tile_row(simd, cell_row * CELL + within)
            .as_chunks_mut::<HALF>();
        for (toned, pixels) in colors.iter().zip(halves) {
            P::write(simd, within, toned.color, pixels);
        }
    }
}
