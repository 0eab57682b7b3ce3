//! The full path from light to pixels: scattered light, colour, tone curve, mask and outline.

use super::cell_rows::{CellRows, ONE_CELL, TileCells};
use super::masking::Masking;
use super::mixer::Mixer;
use super::{Composer, TilePlace};
use crate::simd::{LANES, Run, Strip, larger, strip, strips};
use crate::tube::coarse_light::{CELL, SPLINE};
use crate::tube::face::Outline;
use crate::tube::optics::canvas::{Canvas, PixelFormat};
use crate::tube::optics::mask::TileMask;
use crate::tube::optics::tone::{self, Toned};
use crate::tube::tiling::Tile;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use std::ops::Range;

pub struct TileLight<'a, S: Simd, const LAYERS: usize> {
    pub direct: &'a mut Tile,
    pub scattered: &'a TileCells<S, LAYERS>,
    pub mask: Option<TileMask<'a>>,
}

/// One strip of each row of pixels in a row of cells.
type Colors<S> = [Toned<Strip<S>>; CELL];

/// The share of the light that is direct is left to the colours, which saves multiplying each pixel by it.
pub struct Blend<const LAYERS: usize> {
    /// For direct light.
    mixer: Mixer<LAYERS>,
    /// Interpolates scattered light, and gives the direct light that is as bright.
    spline: [[f32; 3]; CELL],
}

impl<const LAYERS: usize> Blend<LAYERS> {
    #[inline(always)]
    pub fn new(mixer: &Mixer<LAYERS>, direct_share: f32) -> Self {
        Self {
            mixer: mixer.scaled(direct_share),
            spline: SPLINE.map(|weights| weights.map(|weight| weight / direct_share)),
        }
    }
}

/// Writes the pixels of `cell_rows`, which must hold all the direct light, and leaves the tile dark.
#[simd]
pub fn compose<S: Simd, P: PixelFormat, const LAYERS: usize>(
    simd: S,
    composer: &Composer,
    blend: &Blend<LAYERS>,
    place: TilePlace,
    light: TileLight<'_, S, LAYERS>,
    cell_rows: CellRows,
    out: &mut Canvas<'_, P>,
) {
    let lit = std::mem::take(&mut light.direct.lit);
    let masking = light
        .mask
        .as_ref()
        .map(|mask| Masking::new(mask, &blend.mixer));
    let stop = if P::FOR_DISPLAY { composer.stop } else { 1.0 };
    // What each pixel is multiplied by at last.
    let mut gains: [Run; CELL] = [[stop; LANES]; CELL];
    for cell_row in cell_rows.each() {
        let top = cell_row * CELL;
        let is_lit = lit >> top & ONE_CELL != 0;
        if place.outline == Outline::Edge {
            for (y, gains) in (place.top + top..).zip(&mut gains) {
                (composer.face.coverage(simd, place.column, y) * stop).store_array(gains);
            }
        }
        for lanes in strips::<S>() {
            let mut colors = light.colors(simd, blend, cell_row, &lanes);
            if P::FOR_DISPLAY {
                compress(simd, &mut colors, blend.mixer.burnout);
            }
            if LAYERS == 3
                && is_lit
                && let Some(masking) = &masking
            {
                masking.apply::<S, P>(simd, light.direct, top, &lanes, &mut colors);
            }
            for (within, (toned, gains)) in colors.iter().zip(&gains).enumerate() {
                let gain = strip(simd, gains, &lanes);
                let [red, green, blue] = toned.color;
                let pixels = &mut out.tile_row(simd, top + within)[lanes.clone()];
                P::write(
                    simd,
                    within,
                    [red * gain, green * gain, blue * gain],
                    pixels,
                );
            }
        }
        if is_lit {
            for row in &mut light.direct.light[top..][..CELL] {
                row[..LAYERS].fill([0.0; LANES]);
            }
        }
    }
}

impl<S: Simd, const LAYERS: usize> TileLight<'_, S, LAYERS> {
    /// The direct light of one strip of `cell_row` and the scattered light together.
    #[inline(always)]
    fn colors(
        &self,
        simd: S,
        blend: &Blend<LAYERS>,
        cell_row: usize,
        lanes: &Range<usize>,
    ) -> Colors<S> {
        let zero = Strip::<S>::splat(simd, 0.0);
        let mut colors = [Toned {
            color: [zero; 3],
            scale: Strip::<S>::splat(simd, 1.0),
        }; CELL];
        let rows = &self.direct.light[cell_row * CELL..][..CELL];
        for ((toned, direct), weights) in colors.iter_mut().zip(rows).zip(&blend.spline) {
            let mut layers = [zero; LAYERS];
            for (layer, light) in layers.iter_mut().enumerate() {
                let [above, own, below] = self.scattered.round(simd, cell_row, layer, lanes);
                *light = above.mul_add(weights[0], strip(simd, &direct[layer], lanes));
                *light = own.mul_add(weights[1], *light);
                *light = below.mul_add(weights[2], *light);
            }
            toned.color = blend.mixer.mix(simd, &layers);
        }
        colors
    }
}

#[inline(always)]
fn compress<S: Simd>(simd: S, colors: &mut Colors<S>, burnout: f32) {
    let mut brightest = Strip::<S>::splat(simd, 0.0);
    for toned in &*colors {
        brightest = larger(brightest, tone::brightest(toned.color));
    }
    tone::compress_all(simd, brightest, colors, burnout);
}
