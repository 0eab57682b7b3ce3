//! The path for rows that have only an even glow: cells go through the tone curve, and their 8-bit levels
//! are interpolated.
//!
//! That comes within one level of interpolating the light, and takes a sixteenth as many trips through
//! the curve.

use super::cell_rows::{BandCells, CellRows, ONE_CELL, TileCells};
use super::mixer::Mixer;
use crate::simd::{Aligned, LANES, Lanes, larger, load, store, strips};
use crate::tube::coarse_light::{BORDER, CELL, CELL_ROWS, SPLINE};
use crate::tube::optics::canvas::Canvas;
use crate::tube::optics::tone;
use crate::tube::tiling::{BAND, Rows};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// Scattered light is smooth where its 8-bit level changes by less than this over two cells.
const SMOOTH: f32 = 10.0;

/// The scattered light of one band, as levels.
pub struct SmoothGlow<'a, S: Simd> {
    /// Red, green and blue, laid out as [`BandCells`], and a spare run for reading past the last.
    levels: &'a mut [f32],
    width: usize,
    /// For each tile, where the levels are smooth. Empty until they have been worked out.
    smooth: Vec<CellRows>,
    tile_levels: TileCells<S, 3>,
}

impl<'a, S: Simd> SmoothGlow<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, width: usize, space: &'a mut Aligned) -> Self {
        Self {
            levels: space.first(CELL_ROWS * 3 * width + LANES),
            width,
            smooth: Vec::new(),
            tile_levels: TileCells::new(simd),
        }
    }

    /// Works out the levels of the whole band, unless an earlier tile has needed them.
    #[inline(always)]
    pub fn prepare<const LAYERS: usize>(
        &mut self,
        simd: S,
        mixer: &Mixer<LAYERS>,
        stop: f32,
        scattered: BandCells<'_>,
    ) {
        if self.smooth.is_empty() {
            encode_cells(simd, mixer, stop, scattered, self.levels);
            self.smooth = find_smooth(simd, self.levels, self.width);
        }
    }

    /// Writes those of the `unlit` rows of tile `column` that are smooth, and says which they are.
    #[inline(always)]
    pub fn write(
        &mut self,
        simd: S,
        column: usize,
        unlit: CellRows,
        out: &mut Canvas<'_, u32>,
    ) -> CellRows {
        let smooth = self.smooth[column].intersection(unlit);
        let levels = BandCells {
            values: self.levels,
            width: self.width,
        };
        self.tile_levels.widen(simd, levels.at_tile(column), smooth);
        for cell_row in smooth.each() {
            self.interpolate(simd, cell_row, out);
        }
        smooth
    }

    #[inline(always)]
    fn interpolate(&self, simd: S, cell_row: usize, out: &mut Canvas<'_, u32>) {
        for (within, weights) in SPLINE.iter().enumerate() {
            let dither = tone::dither(simd, within);
            let pixels = out.tile_row(simd, cell_row * CELL + within);
            for lanes in strips::<S>() {
                let mut levels = [dither; 3];
                for (channel, level) in levels.iter_mut().enumerate() {
                    let [above, own, below] =
                        self.tile_levels.round(simd, cell_row, channel, &lanes);
                    *level = below.mul_add(weights[2], *level);
                    *level = above.mul_add(weights[0], *level);
                    *level = own.mul_add(weights[1], *level);
                }
                tone::pack::<S>(levels).store_slice(&mut pixels[lanes]);
            }
        }
    }
}

/// Sets `levels` to the 8-bit red, green and blue of `cells`, unrounded.
#[simd]
fn encode_cells<S: Simd, const LAYERS: usize>(
    simd: S,
    mixer: &Mixer<LAYERS>,
    stop: f32,
    cells: BandCells<'_>,
    levels: &mut [f32],
) {
    let zero = Lanes::splat(simd, 0.0);
    let width = cells.width;
    let rows = cells.values.chunks_exact(LAYERS * width);
    for (cells, levels) in rows.zip(levels.chunks_exact_mut(3 * width)) {
        for at in (0..width).step_by(LANES) {
            let mut layers = [zero; LAYERS];
            for (layer, light) in layers.iter_mut().enumerate() {
                *light = load(simd, cells, layer * width + at);
            }
            let color = tone::compress(simd, mixer.mix(simd, &layers), mixer.burnout);
            for (channel, light) in color.iter().enumerate() {
                let level = tone::encode(simd, *light * stop, zero);
                store(level, levels, channel * width + at);
            }
        }
    }
}

/// For each tile, the rows of cells in which all of `levels` are smooth.
#[simd]
fn find_smooth<S: Simd>(simd: S, levels: &[f32], width: usize) -> Vec<CellRows> {
    const TILES_IN_RUN: usize = LANES / CELL;
    let stride = 3 * width;
    let mut smooth = vec![CellRows::NONE; width / CELL];
    for cell_row in 0..BAND / CELL {
        let (runs, _) = smooth.as_chunks_mut::<TILES_IN_RUN>();
        for (tiles, at) in runs.iter_mut().zip((BORDER..).step_by(LANES)) {
            let mut change = Lanes::splat(simd, 0.0);
            for channel in 0..3 {
                let above = cell_row * stride + channel * width + at;
                let below = above + 2 * stride;
                // Along the diagonals, so that the corner cells count too.
                let falling = load(simd, levels, below + 1) - load(simd, levels, above - 1);
                let rising = load(simd, levels, above + 1) - load(simd, levels, below - 1);
                change = larger(change, larger(falling.abs(), rising.abs()));
            }
            let rough = change.simd_gt(SMOOTH).to_bitmask() as Rows;
            for (tile, smooth) in tiles.iter_mut().enumerate() {
                smooth.insert_if(cell_row, rough >> (tile * CELL) & ONE_CELL == 0);
            }
        }
    }
    smooth
}
