//! Brings the glass's scattered light, which is kept in coarse cells, up to the pixels of a tile.

use crate::simd::{LANES, Lanes, Strip, strip};
use crate::tube::coarse_light::{BORDER, CELL, CELL_ROWS, widen};
use crate::tube::tiling::{BAND, Rows, each_row};
use fearless_simd::prelude::*;
use std::ops::Range;

/// The rows of pixels in the first row of cells.
pub const ONE_CELL: Rows = (1 << CELL) - 1;

/// Some of a band's own rows of cells, each as the bit of its first row of pixels.
#[derive(Clone, Copy)]
pub struct CellRows(Rows);

impl CellRows {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(Rows::MAX / ONE_CELL);

    /// Those that hold any of `rows` of pixels.
    #[inline(always)]
    pub fn holding(rows: Rows) -> Self {
        Self((rows | rows >> 1 | rows >> 2 | rows >> 3) & Self::ALL.0)
    }

    #[inline(always)]
    pub fn insert_if(&mut self, cell_row: usize, condition: bool) {
        self.0 |= Rows::from(condition) << (cell_row * CELL);
    }

    #[inline(always)]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn each(self) -> impl Iterator<Item = usize> {
        // The remainder changes nothing, and spares the caller its bounds checks.
        each_row(self.0).map(|row| row / CELL % (BAND / CELL))
    }
}

/// The [`CELL_ROWS`] rows of cells round a band: by row, then plane, then column.
///
/// A plane is a phosphor layer, or one of red, green and blue.
#[derive(Clone, Copy)]
pub struct BandCells<'a> {
    pub values: &'a [f32],
    pub width: usize,
}

impl BandCells<'_> {
    /// The same, starting from the cell to the left of tile `column`.
    #[inline(always)]
    pub fn at_tile(self, column: usize) -> Self {
        Self {
            values: &self.values[column * LANES / CELL + BORDER - 1..],
            width: self.width,
        }
    }
}

/// Cells interpolated to the columns of a tile: by row of cells, then plane.
pub struct TileCells<S: Simd, const PLANES: usize>([[Lanes<S>; PLANES]; CELL_ROWS]);

impl<S: Simd, const PLANES: usize> TileCells<S, PLANES> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[Lanes::splat(simd, 0.0); PLANES]; CELL_ROWS])
    }

    /// Takes in those rows of `cells` that the pixels of `wanted` are interpolated from.
    #[inline(always)]
    pub fn widen(&mut self, simd: S, cells: BandCells<'_>, wanted: CellRows) {
        // Each needs three, counting from the row above the band.
        let needed = u64::from(wanted.0) * (1 | 1 << CELL | 1 << (2 * CELL));
        for (row, planes) in self.0.iter_mut().enumerate() {
            if needed >> (row * CELL) & u64::from(ONE_CELL) != 0 {
                for (plane, pixels) in planes.iter_mut().enumerate() {
                    *pixels = widen(simd, &cells.values[(row * PLANES + plane) * cells.width..]);
                }
            }
        }
    }

    /// One strip of the values above the band's `cell_row`, in it, and below it.
    #[inline(always)]
    pub fn round(
        &self,
        simd: S,
        cell_row: usize,
        plane: usize,
        lanes: &Range<usize>,
    ) -> [Strip<S>; 3] {
        [
            strip(simd, &self.0[cell_row][plane], lanes),
            strip(simd, &self.0[cell_row + 1][plane], lanes),
            strip(simd, &self.0[cell_row + 2][plane], lanes),
        ]
    }
}
