//! A plane: energy on the phosphor at output resolution, before the spot has spread it. It is kept in bands.

use crate::simd::{Aligned, LANES, Lanes, load, prefetch, store};
use crate::tube::exposure::Target;
use crate::tube::tiling::{BAND, Rows, each_row, rows_in};
use crate::units::Resolution;
use fearless_simd::prelude::*;
use std::ops::Range;

/// Columns to the left of the output, and at least as many to the right, for the spot to hang over.
///
/// Being half a tile, it lets a usual spot reach a tile of the output from two of these, and not three.
pub const MARGIN: usize = LANES / 2;
/// Rows above and below a band that take what points on its border spill. They are never read.
pub const GUARD: usize = 2;
const EVERY_OTHER_ROW: Rows = 0x5555_5555;

/// One band of a plane. Its tiles are `LANES` wide, and only their `lit` rows are not zero.
pub struct PlaneBand {
    pub rows: Range<usize>,
    pub stride: usize,
    pub values: Aligned,
    pub lit: Vec<Rows>,
    /// For each tile, its lit rows if it is so bright that the spot must be followed further out.
    pub dazzling: Vec<Rows>,
}

impl PlaneBand {
    /// For an output of `size`, with zeros between its rows for a spot of `radius` to read.
    pub fn new(size: Resolution, band: usize, radius: usize) -> Self {
        let tiles = tiles(size);
        let stride = stride(size, radius);
        Self {
            rows: band * BAND..size.height.min((band + 1) * BAND),
            stride,
            values: Aligned::zeroed((BAND + 2 * GUARD) * stride),
            lit: vec![0; tiles],
            dazzling: vec![0; tiles],
        }
    }

    /// The bytes of all the bands of one plane.
    pub fn plane_bytes(size: Resolution, radius: usize) -> usize {
        let rows = size.height.div_ceil(BAND) * (BAND + 2 * GUARD);
        rows * stride(size, radius) * size_of::<f32>()
    }

    /// The place in `values` of one of its own rows and columns.
    #[inline(always)]
    pub fn index(&self, row: usize, column: usize) -> usize {
        (row + GUARD) * self.stride + column
    }

    /// One of its own rows, with the margins.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[self.index(row, 0)..][..self.lit.len() * LANES]
    }

    /// Its rows without their margins, for an output of this `width`.
    pub fn pixels(&self, width: usize) -> impl Iterator<Item = &f32> {
        (0..self.rows.len()).flat_map(move |row| &self.row(row)[MARGIN..][..width])
    }

    /// Adds its own rows of `values`, which are for a whole output of this `width`.
    pub fn add(&mut self, values: &[f32], width: usize) {
        let rows = values[self.rows.start * width..self.rows.end * width].chunks(width);
        for (row, values) in rows.enumerate() {
            for (column, &value) in (MARGIN..).zip(values) {
                if value > 0.0 {
                    let at = self.index(row, column);
                    self.values[at] += value;
                    self.lit[column / LANES] |= 1 << row;
                }
            }
        }
    }

    /// The rows that are lit in any of `tiles`.
    #[inline(always)]
    pub fn lit_in(&self, tiles: Range<usize>) -> Rows {
        union(&self.lit[tiles])
    }

    /// Asks for those of `rows` in `tiles` that are lit, or `beside` tiles from one that is. They are
    /// scattered, so the hardware cannot foresee them.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, tiles: Range<usize>, rows: Rows, beside: usize) {
        let values = &*self.values;
        let lit = |tile: usize| self.lit.get(tile).copied().unwrap_or(0);
        for tile in tiles {
            let lit_nearby = lit(tile.wrapping_sub(beside)) | lit(tile) | lit(tile + beside);
            for row in each_row(lit_nearby & rows) {
                prefetch(simd, values, self.index(row, tile * LANES));
            }
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let values = &mut self.values[GUARD * self.stride..];
        for (tile, lit) in self.lit.iter_mut().enumerate() {
            for row in each_row(std::mem::take(lit)) {
                values[row * self.stride + tile * LANES..][..LANES].fill(0.0);
            }
        }
    }

    /// Adds what is seen of this store to `light`, and lets it decay.
    #[inline(always)]
    pub fn release<S: Simd>(&mut self, simd: S, light: &mut Self, target: &Target) {
        let Target {
            seen, kept, cutoff, ..
        } = *target;
        self.prefetch(simd, 0..self.lit.len(), Rows::MAX, 0);
        let values = &mut self.values[GUARD * self.stride..];
        let sums = &mut light.values[GUARD * self.stride..];
        for (tile, (lit, light_lit)) in self.lit.iter_mut().zip(&mut light.lit).enumerate() {
            let mut still_lit = 0;
            for row in each_row(*lit) {
                let at = row * self.stride + tile * LANES;
                let energy = load(simd, values, at);
                store(energy.mul_add(seen, load(simd, sums, at)), sums, at);
                let left = energy * kept;
                let stays = left.simd_gt(cutoff);
                store(stays.select(left, Lanes::splat(simd, 0.0)), values, at);
                still_lit |= Rows::from(stays.any_true()) << row;
            }
            *light_lit |= *lit;
            *lit = still_lit;
        }
    }

    /// Marks the tiles that hold more than `level`. A point covers three rows, so every other one is looked at.
    #[inline(always)]
    pub fn find_dazzling<S: Simd>(&mut self, simd: S, level: f32) {
        let values = &self.values[GUARD * self.stride..];
        for (tile, (lit, dazzling)) in self.lit.iter().zip(&mut self.dazzling).enumerate() {
            let mut brightest = Lanes::splat(simd, 0.0);
            for row in each_row(lit & EVERY_OTHER_ROW) {
                brightest = brightest.max(load(simd, values, row * self.stride + tile * LANES));
            }
            let dazzles = brightest.simd_gt(level).any_true();
            *dazzling = if dazzles { *lit } else { 0 };
        }
    }
}

/// The rows that are in any of `tiles`.
#[inline(always)]
pub fn union(tiles: &[Rows]) -> Rows {
    tiles.iter().fold(0, |union, rows| union | rows)
}

fn tiles(size: Resolution) -> usize {
    size.width.div_ceil(LANES) + 1
}

fn stride(size: Resolution, radius: usize) -> usize {
    let padding = radius.saturating_sub(MARGIN).div_ceil(LANES);
    // An odd stride keeps the rows of one column out of each other's cache sets.
    ((tiles(size) + padding) | 1) * LANES
}

/// The bands of the plane `layer` that hold any of the output's `rows`, each with those of its own rows.
#[inline(always)]
pub fn bands_holding(
    bands: &[Vec<PlaneBand>],
    layer: usize,
    rows: Range<isize>,
) -> impl Iterator<Item = (&PlaneBand, Rows)> {
    let first = rows.start.max(0) as usize / BAND;
    let end = (rows.end.max(0) as usize).div_ceil(BAND).min(bands.len());
    let holding = bands.get(first..end).unwrap_or_default();
    holding.iter().map(move |planes| {
        let plane = &planes[layer];
        let top = plane.rows.start as isize;
        (plane, rows_in(rows.start - top..rows.end - top))
    })
}
