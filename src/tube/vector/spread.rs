//! Reads the planes of a stroked screen: blurred by the spot, or averaged into cells for the glass.
//!
//! Both start from the rows that are lit, so their cost follows the length of the beam's path.

use super::plane::{MARGIN, PlaneBand};
use crate::hardware::MOST_LAYERS;
use crate::simd::{Aligned, LANES, Lanes, Run, level, load};
use crate::tube::coarse_light::{BORDER, CELL, Cells, TENT, narrow};
use crate::tube::tiling::{BAND, Rows, TILES, Tile, each_row, rows_in};
use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;
use std::ops::Range;

/// The strips of `layer` that hold any of the output's `rows`, each with those of its rows.
#[inline(always)]
fn strips(
    bands: &[Vec<PlaneBand>],
    layer: usize,
    rows: Range<isize>,
) -> impl Iterator<Item = (&PlaneBand, Rows)> {
    let holding = rows.start.max(0) as usize / BAND
        ..(rows.end.max(0) as usize).div_ceil(BAND).min(bands.len());
    bands
        .get(holding)
        .unwrap_or_default()
        .iter()
        .map(move |strips| {
            let (strip, top) = (&strips[layer], strips[layer].rows.start as isize);
            (strip, rows_in(rows.start - top..rows.end - top))
        })
}

#[simd]
pub fn average<S: Simd>(simd: S, bands: &[Vec<PlaneBand>], mut cells: Cells<'_>) {
    // Tile n then starts in cell 4n + 1, as `narrow` needs.
    const _: () = assert!(BORDER == MARGIN / CELL + 1);
    // The first row of pixels under the tent of the first row of cells.
    let (top, count) = (
        (cells.rows.start * CELL) as isize - (CELL * 3 / 2) as isize,
        cells.rows.len(),
    );
    for layer in 0..cells.layers {
        for (strip, wanted) in strips(bands, layer, top..top + ((count + 1) * CELL) as isize) {
            let values = &*strip.values;
            strip.prefetch(simd, 0..strip.lit.len(), wanted, 0);
            for (tile, lit) in strip
                .lit
                .iter()
                .enumerate()
                .filter(|(_, lit)| **lit & wanted != 0)
            {
                // The lit rows, counted from `top`, and the groups of `CELL` of them that have any.
                let offset = strip.rows.start as isize - top;
                let rows = (u128::from(lit & wanted) << (offset + 64) >> 64) as u64;
                let mut groups = (rows | rows >> 1 | rows >> 2 | rows >> 3) & 0x1_1111_1111;
                let mut carried = Lanes::splat(simd, 0.0);
                while groups != 0 {
                    // A group lies under the rising side of its own cell's tent, and the falling side of the last.
                    let first = groups.trailing_zeros() as usize;
                    let (mut falling, mut rising) = (carried, Lanes::splat(simd, 0.0));
                    for within in (0..CELL).filter(|within| rows >> (first + within) & 1 == 1) {
                        let pixels = load(
                            simd,
                            values,
                            strip
                                .index(((first + within) as isize - offset) as usize, tile * LANES),
                        );
                        falling = pixels.mul_add(TENT[CELL + within], falling);
                        rising = pixels.mul_add(TENT[within], rising);
                    }
                    add(
                        simd,
                        &mut cells,
                        (first / CELL).wrapping_sub(1),
                        layer,
                        tile,
                        falling,
                    );
                    groups &= groups - 1;
                    carried = rising;
                    if groups.trailing_zeros() as usize != first + CELL {
                        add(
                            simd,
                            &mut cells,
                            first / CELL,
                            layer,
                            tile,
                            std::mem::replace(&mut carried, Lanes::splat(simd, 0.0)),
                        );
                    }
                }
            }
        }
    }
}

/// Adds one tile's `pixels` to a row of `cells`, counted from their first, if they have it.
#[inline(always)]
fn add<S: Simd>(
    simd: S,
    cells: &mut Cells<'_>,
    row: usize,
    layer: usize,
    tile: usize,
    pixels: Lanes<S>,
) {
    if row < cells.rows.len() {
        let cells = &mut cells.row(cells.rows.start + row, layer)[tile * LANES / CELL..][..8];
        (narrow(simd, pixels) + f32x8::from_slice(simd, cells)).store_slice(cells);
    }
}

thread_local! {
    /// Room for the rows within the spot's reach of a tile. It is all zeros between uses.
    static BLURRED: RefCell<Aligned> = RefCell::default();
}

/// Adds to `tiles` the light that the spot spreads into them. `kernels` are for usual and for dazzling light.
pub fn spread(
    bands: &[Vec<PlaneBand>],
    layers: usize,
    kernels: &[Vec<f32>; 2],
    band: usize,
    first: usize,
    tiles: &mut [Tile; TILES],
) {
    BLURRED.with_borrow_mut(|space| {
        let space = space
            .first((BAND + kernels[1].len()) * LANES)
            .as_chunks_mut()
            .0;
        for layer in 0..layers {
            let near = Near {
                bands,
                layer,
                top: (band * BAND) as isize,
            };
            dispatch!(level(), simd => spread_layer(simd, near, kernels, first, tiles, space));
        }
    });
}

/// One layer of the planes, as seen from the band whose first row is `top`.
#[derive(Clone, Copy)]
struct Near<'a> {
    bands: &'a [Vec<PlaneBand>],
    layer: usize,
    top: isize,
}

impl<'a> Near<'a> {
    #[inline(always)]
    fn strips(self, radius: usize) -> impl Iterator<Item = (&'a PlaneBand, Rows)> {
        strips(
            self.bands,
            self.layer,
            self.top - radius as isize..self.top + (BAND + radius) as isize,
        )
    }

    /// The planes' tiles that are within `radius` of some of the output's.
    #[inline(always)]
    fn tiles(self, output: Range<usize>, radius: usize) -> Range<usize> {
        let end = (output.end * LANES + MARGIN + radius)
            .div_ceil(LANES)
            .min(self.bands[0][0].lit.len());
        (output.start * LANES + MARGIN).saturating_sub(radius) / LANES..end
    }

    #[inline(always)]
    fn spread<S: Simd>(
        self,
        simd: S,
        kernel: &[f32],
        column: usize,
        blurred: &mut [Run],
        tile: &mut Tile,
    ) {
        let (radius, mut lit, mut used) = (kernel.len() / 2, 0, blurred.len()..0);
        // Along the rows. Nothing here waits for a test, so the rows are fetched from memory together.
        for (strip, wanted) in self.strips(radius) {
            let (values, down) = (
                &*strip.values,
                strip.rows.start as isize - self.top + radius as isize,
            );
            let mut found = 0;
            for row in each_row(any(&strip.lit[self.tiles(column..column + 1, radius)]) & wanted) {
                let values = &values[strip.index(row, column * LANES + MARGIN) - radius..]
                    [..2 * radius + LANES];
                let sum = fold(
                    kernel,
                    #[inline(always)]
                    |tap| load(simd, values, tap),
                );
                sum.store_array(&mut blurred[(down + row as isize) as usize]);
                found |= Rows::from(sum.simd_gt(0.0).any_true()) << row;
            }
            while found != 0 {
                let start = found.trailing_zeros() as isize;
                let run = start..start + (found >> start).trailing_ones() as isize;
                found &= !rows_in(run.clone());
                lit |= rows_in(down + run.start - 2 * radius as isize..down + run.end);
                used = used.start.min((down + run.start) as usize)..(down + run.end) as usize;
            }
        }
        // Then down the columns.
        for row in each_row(lit) {
            let rows = &blurred[row..][..kernel.len()];
            let sum = fold(
                kernel,
                #[inline(always)]
                |tap| Lanes::load_array_ref(simd, &rows[tap]),
            );
            sum.store_array(&mut tile.light[row % BAND][self.layer % MOST_LAYERS]);
        }
        tile.lit |= lit;
        blurred.get_mut(used).unwrap_or_default().fill([0.0; LANES]);
    }
}

#[inline(always)]
fn any(tiles: &[Rows]) -> Rows {
    tiles.iter().fold(0, |any, rows| any | rows)
}

/// The weighted sum of `value` at each tap. The two sides are summed first, as they have the same weights.
#[inline(always)]
fn fold<S: Simd>(kernel: &[f32], value: impl Fn(usize) -> Lanes<S>) -> Lanes<S> {
    let radius = kernel.len() / 2;
    let mut sum = value(radius) * kernel[radius];
    for (tap, &weight) in kernel[..radius].iter().enumerate() {
        sum = (value(tap) + value(2 * radius - tap)).mul_add(weight, sum);
    }
    sum
}

#[simd]
fn spread_layer<S: Simd>(
    simd: S,
    near: Near<'_>,
    kernels: &[Vec<f32>; 2],
    first: usize,
    tiles: &mut [Tile; TILES],
    space: &mut [Run],
) {
    let (farthest, mut is_lit, mut dazzles) = (kernels[1].len() / 2, false, false);
    let within = near.tiles(first..first + TILES, farthest);
    for (strip, wanted) in near.strips(farthest) {
        strip.prefetch(simd, first + TILES + 1..first + 2 * TILES + 1, wanted, 1);
        is_lit |= any(&strip.lit[within.clone()]) & wanted != 0;
        dazzles |= any(&strip.dazzling[within.clone()]) & wanted != 0;
    }
    for (column, tile) in (first..near.bands[0][0].lit.len() - 1)
        .zip(tiles)
        .take_while(|_| is_lit)
    {
        let within = near.tiles(column..column + 1, farthest);
        let dazzles = dazzles
            && near
                .strips(farthest)
                .any(|(strip, wanted)| any(&strip.dazzling[within.clone()]) & wanted != 0);
        let kernel = &kernels[usize::from(dazzles)][..];
        // With a length that is known, the loops over the kernel are unrolled.
        match kernel.len() {
            5 => near.spread(simd, &kernel[..5], column, space, tile),
            7 => near.spread(simd, &kernel[..7], column, space, tile),
            9 => near.spread(simd, &kernel[..9], column, space, tile),
            11 => near.spread(simd, &kernel[..11], column, space, tile),
            13 => near.spread(simd, &kernel[..13], column, space, tile),
            _ => near.spread(simd, kernel, column, space, tile),
        }
    }
}
