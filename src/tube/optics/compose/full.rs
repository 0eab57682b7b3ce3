//! The full path from light to pixels: mask, scattered light, colour, outline and tone curve.

use super::cell_rows::{CellRows, ONE_CELL, TileCells};
use super::mixer::Mixer;
use super::{Composer, TilePlace};
use crate::simd::{HALF, Half, Run, larger, smaller};
use crate::tube::coarse_light::{CELL, SPLINE};
use crate::tube::face::{Face, Outline};
use crate::tube::optics::canvas::{Canvas, PixelFormat};
use crate::tube::optics::mask::MaskPattern;
use crate::tube::optics::tone;
use crate::tube::tiling::{BAND, Tile};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// For display the mask fades as its brightest stripes near this, so that highlights keep their light.
const MASK_CEILING: f32 = 1.12;

pub struct TileLight<'a, S: Simd, const LAYERS: usize> {
    pub direct: &'a mut Tile,
    pub scattered: &'a TileCells<S, LAYERS>,
}

/// The red, green and blue of the pixels in one row of a tile's cells: each row's left half, then its right.
type Colors<S> = [[Half<S>; 3]; 2 * CELL];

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
    let direct_share = composer.direct;
    let lit = std::mem::take(&mut light.direct.lit);
    let mask = match &composer.mask {
        Some(pattern) if LAYERS == 3 && lit != 0 => Some(TileMask::new(composer, pattern, place)),
        _ => None,
    };
    let mut colors: Colors<S> = [[zero; 3]; 2 * CELL];
    // Several short loops, because one long one would wait on itself.
    for cell_row in cell_rows.each() {
        let is_lit = lit >> (cell_row * CELL) & ONE_CELL != 0;
        let mut brightest = zero;
        for (index, color) in colors.iter_mut().enumerate() {
            let within = index / 2;
            let half = index % 2;
            let row = cell_row * CELL + within;
            let mut layers = interpolate(simd, light.scattered, cell_row, within, half);
            if is_lit {
                for (layer, sum) in layers.iter_mut().enumerate() {
                    let mut direct = take_half(simd, &mut light.direct.light[row][layer], half);
                    if let Some(mask) = &mask {
                        direct = mask.apply::<S, P>(simd, direct, row, layer, half);
                    }
                    *sum = direct.mul_add(direct_share, *sum);
                }
            }
            *color = mixer.mix(simd, &layers);
            brightest = larger(brightest, tone::brightest(*color));
        }
        if place.outline == Outline::Edge {
            cut_to_outline(simd, &composer.face, place, cell_row, &mut colors);
        }
        if P::FOR_DISPLAY {
            tone::compress_all(simd, brightest, &mut colors);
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

/// Reads one half of `run`, and leaves zeros in it.
#[inline(always)]
fn take_half<S: Simd>(simd: S, run: &mut Run, half: usize) -> Half<S> {
    let (halves, _) = run.as_chunks_mut::<HALF>();
    Half::load_array_ref(simd, &std::mem::take(&mut halves[half]))
}

/// The mask on one tile.
struct TileMask<'a> {
    /// The share of light that it adds: by row, then gun.
    shares: &'a [[Run; 3]; BAND],
    /// The reciprocal of the largest of them.
    per_excess: f32,
    /// The light that reaches the ceiling with no mask, over that largest share.
    headroom: f32,
}

impl<'a> TileMask<'a> {
    #[inline(always)]
    fn new(composer: &Composer, pattern: &'a MaskPattern, place: TilePlace) -> Self {
        let per_excess = 1.0 / pattern.excess;
        Self {
            shares: pattern.tile(place.top, place.column),
            per_excess,
            headroom: MASK_CEILING / (composer.exposure * composer.direct) * per_excess,
        }
    }

    #[inline(always)]
    fn apply<S: Simd, P: PixelFormat>(
        &self,
        simd: S,
        light: Half<S>,
        row: usize,
        gun: usize,
        half: usize,
    ) -> Half<S> {
        let patterned = if P::FOR_DISPLAY {
            // Only so much of the light takes the pattern as keeps its brightest stripes under the ceiling.
            let most = light.mul_add(-self.per_excess, self.headroom);
            smaller(larger(most, Half::splat(simd, 0.0)), light)
        } else {
            light
        };
        let (halves, _) = self.shares[row][gun].as_chunks::<HALF>();
        Half::load_array_ref(simd, &halves[half]).mul_add(patterned, light)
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
        for (color, share) in halves.iter_mut().zip([left, right]) {
            *color = [color[0] * share, color[1] * share, color[2] * share];
        }
    }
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
        for (color, pixels) in colors.iter().zip(halves) {
            P::write(simd, within, *color, pixels);
        }
    }
}
