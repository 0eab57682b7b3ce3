//! The full path from light to pixels: scattered light, colour, tone curve, mask and outline.

use super::cell_rows::{CellRows, ONE_CELL, TileCells};
use super::masking::Masking;
use super::mixer::Mixer;
use super::{Composer, TilePlace};
use crate::simd::{LANES, Strip, larger, strip, strips};
use crate::tube::coarse_light::{CELL, SPLINE};
use crate::tube::face::{Face, Outline};
use crate::tube::optics::canvas::{Canvas, PixelFormat};
use crate::tube::optics::mask::TileMask;
use crate::tube::optics::tone::{self, Toned};
use crate::tube::tiling::{BAND, Rows, Tile, each_row};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use std::ops::Range;

pub struct TileLight<'a, S: Simd, const LAYERS: usize> {
    pub direct: &'a mut Tile,
    pub scattered: &'a TileCells<S, LAYERS>,
    pub mask: Option<TileMask<'a>>,
    /// Those that are to be written. They hold all the direct light.
    pub cell_rows: CellRows,
}

/// One strip of each row of a tile's pixels, by row of cells.
pub struct Colors<S: Simd>([[Toned<Strip<S>>; CELL]; BAND / CELL]);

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

/// Writes the pixels of `light`, and leaves the tile stale.
///
/// It takes several short loops, because one long one would wait on itself. `colors` is working space.
#[simd]
pub fn compose<S: Simd, P: PixelFormat, const LAYERS: usize>(
    simd: S,
    composer: &Composer,
    blend: &Blend<LAYERS>,
    place: TilePlace,
    light: TileLight<'_, S, LAYERS>,
    colors: &mut Colors<S>,
    out: &mut Canvas<'_, P>,
) {
    let cell_rows = light.cell_rows;
    light.direct.stale = std::mem::take(&mut light.direct.lit);
    let lit = CellRows::holding(light.direct.stale);
    let stop = if P::FOR_DISPLAY { composer.stop } else { 1.0 };
    for lanes in strips::<S>() {
        let excess = colors.mix(simd, blend, &light, &lanes);
        if P::FOR_DISPLAY {
            colors.compress(simd, excess, blend.mixer.burnout);
        }
        if LAYERS == 3
            && let Some(mask) = &light.mask
        {
            let masking = Masking::new(mask, &blend.mixer);
            for cell_row in lit.each() {
                let top = cell_row * CELL;
                masking.apply::<S, P>(simd, light.direct, top, &lanes, &mut colors.0[cell_row]);
            }
        }
        if place.outline == Outline::Edge {
            colors.cut_to_outline(simd, &composer.face, place, cell_rows, &lanes);
        }
        for cell_row in cell_rows.each() {
            for (within, toned) in colors.0[cell_row].iter().enumerate() {
                let pixels = &mut out.tile_row(simd, cell_row * CELL + within)[lanes.clone()];
                P::write(simd, within, toned.color, stop, pixels);
            }
        }
    }
}

/// The rows that have light above the tone curve's knee, and those that burn out.
#[derive(Clone, Copy)]
struct Excess {
    bright: Rows,
    burning: Rows,
}

impl<S: Simd> Colors<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Strip::<S>::splat(simd, 0.0);
        let black = Toned {
            color: [zero; 3],
            scale: zero,
        };
        Self([[black; _]; _])
    }

    /// Sets them to these `lanes` of the direct and the scattered light together.
    #[inline(always)]
    fn mix<const LAYERS: usize>(
        &mut self,
        simd: S,
        blend: &Blend<LAYERS>,
        light: &TileLight<'_, S, LAYERS>,
        lanes: &Range<usize>,
    ) -> Excess {
        let zero = Strip::<S>::splat(simd, 0.0);
        let mut excess = Excess {
            bright: 0,
            burning: 0,
        };
        for cell_row in light.cell_rows.each() {
            let mut brightest = zero;
            for (within, toned) in self.0[cell_row].iter_mut().enumerate() {
                let direct = &light.direct.light[cell_row * CELL + within];
                let weights = blend.spline[within];
                let mut layers = [zero; LAYERS];
                for (layer, sum) in layers.iter_mut().enumerate() {
                    let [above, own, below] = light.scattered.round(simd, cell_row, layer, lanes);
                    *sum = above.mul_add(weights[0], strip(simd, &direct[layer], lanes));
                    *sum = own.mul_add(weights[1], *sum);
                    *sum = below.mul_add(weights[2], *sum);
                }
                toned.color = blend.mixer.mix(simd, &layers);
                toned.scale = Strip::<S>::splat(simd, 1.0);
                let peak = tone::brightest(toned.color);
                let is_bright = peak.simd_gt(tone::KNEE).any_true();
                excess.bright |= Rows::from(is_bright) << (cell_row * CELL + within);
                brightest = larger(brightest, peak);
            }
            let burns = brightest.simd_gt(blend.mixer.burnout).any_true();
            excess.burning |= (Rows::from(burns) * ONE_CELL) << (cell_row * CELL);
        }
        excess
    }

    #[inline(always)]
    fn compress(&mut self, simd: S, excess: Excess, burnout: f32) {
        // The remainders spare the bounds checks.
        let rows = self.0.as_flattened_mut();
        for row in each_row(excess.bright & !excess.burning) {
            rows[row % BAND] = tone::shoulder(simd, rows[row % BAND].color);
        }
        for row in each_row(excess.burning) {
            rows[row % BAND] = tone::burn(simd, rows[row % BAND].color, burnout);
        }
    }

    #[inline(always)]
    fn cut_to_outline(
        &mut self,
        simd: S,
        face: &Face,
        place: TilePlace,
        cell_rows: CellRows,
        lanes: &Range<usize>,
    ) {
        let left = place.column * LANES + lanes.start;
        for cell_row in cell_rows.each() {
            for (y, toned) in (place.top + cell_row * CELL..).zip(&mut self.0[cell_row]) {
                let share: Strip<S> = face.coverage(simd, left, y);
                for channel in &mut toned.color {
                    *channel *= share;
                }
            }
        }
    }
}
