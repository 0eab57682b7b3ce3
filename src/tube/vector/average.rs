//! Reads the planes for the glass: averages their light into coarse cells, each under a tent two cells wide.
//!
//! It starts from the rows that are lit, so its cost follows the length of the beam's path.

use super::plane::{MARGIN, PlaneBand, bands_holding};
use crate::simd::{HALF, Half, LANES, Lanes, load};
use crate::tube::coarse_light::{BORDER, CELL, Cells, TENT, narrow};
use crate::tube::tiling::Rows;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

// Tile n of a plane then starts in cell 4n + 1, as `narrow` needs.
const _: () = assert!(BORDER == MARGIN / CELL + 1);

/// A bit for the first row of each group of [`CELL`] rows.
const GROUP_STARTS: u64 = 0x1_1111_1111;

#[simd]
pub fn average<S: Simd>(simd: S, bands: &[Vec<PlaneBand>], mut cells: Cells<'_>) {
    // The rows of pixels under the tents of these rows of cells.
    let top = (cells.rows.start * CELL) as isize - (CELL * 3 / 2) as isize;
    let bottom = top + ((cells.rows.len() + 1) * CELL) as isize;
    for layer in 0..cells.layers {
        for (plane, wanted) in bands_holding(bands, layer, top..bottom) {
            plane.prefetch(simd, 0..plane.lit.len(), wanted, 0);
            let values = &*plane.values;
            let offset = plane.rows.start as isize - top;
            for (tile, lit) in plane.lit.iter().enumerate() {
                if lit & wanted != 0 {
                    let rows = shifted(lit & wanted, offset);
                    let column = TileColumn {
                        plane,
                        values,
                        layer,
                        tile,
                        offset,
                        rows,
                    };
                    column.average(simd, &mut cells);
                }
            }
        }
    }
}

/// `rows` moved down by `offset`, or up if that is negative.
#[inline(always)]
fn shifted(rows: Rows, offset: isize) -> u64 {
    (u128::from(rows) << (offset + 64) >> 64) as u64
}

/// One tile of a plane, with its rows counted from the top of the first tent.
struct TileColumn<'a> {
    plane: &'a PlaneBand,
    /// The plane's values, sliced once for all its tiles.
    values: &'a [f32],
    layer: usize,
    tile: usize,
    /// The number of the band's own first row.
    offset: isize,
    /// A bit for each row that is lit.
    rows: u64,
}

impl TileColumn<'_> {
    /// Each group of [`CELL`] rows lies under the rising side of its own cell's tent, and the falling
    /// side of the one before.
    #[inline(always)]
    fn average<S: Simd>(&self, simd: S, cells: &mut Cells<'_>) {
        let zero = Lanes::splat(simd, 0.0);
        let rows = self.rows;
        let mut lit_groups = (rows | rows >> 1 | rows >> 2 | rows >> 3) & GROUP_STARTS;
        let mut carried = zero;
        while lit_groups != 0 {
            let first = lit_groups.trailing_zeros() as usize;
            lit_groups &= lit_groups - 1;
            let mut falling = carried;
            let mut rising = zero;
            for within in 0..CELL {
                if rows >> (first + within) & 1 == 1 {
                    let pixels = self.pixels(simd, first + within);
                    falling = pixels.mul_add(TENT[CELL + within], falling);
                    rising = pixels.mul_add(TENT[within], rising);
                }
            }
            self.add(simd, cells, (first / CELL).wrapping_sub(1), falling);
            let is_next_lit = lit_groups.trailing_zeros() as usize == first + CELL;
            if is_next_lit {
                carried = rising;
            } else {
                self.add(simd, cells, first / CELL, rising);
                carried = zero;
            }
        }
    }

    #[inline(always)]
    fn pixels<S: Simd>(&self, simd: S, row: usize) -> Lanes<S> {
        let own_row = (row as isize - self.offset) as usize;
        load(
            simd,
            self.values,
            self.plane.index(own_row, self.tile * LANES),
        )
    }

    /// Adds `pixels` to a row of `cells`, counted from their first, if they have it.
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, cells: &mut Cells<'_>, row: usize, pixels: Lanes<S>) {
        if row < cells.rows.len() {
            let row = cells.row(cells.rows.start + row, self.layer);
            let sums = &mut row[self.tile * LANES / CELL..][..HALF];
            (narrow(simd, pixels) + Half::from_slice(simd, sums)).store_slice(sums);
        }
    }
}
