//! The units of work: a band of output rows for a thread, and a tile of it that fits a core's nearest cache.

use crate::hardware::MOST_LAYERS;
use crate::simd::{LANES, Run};
use std::ops::Range;

/// Rows in a band. Bands never depend on the number of threads, so neither do the results.
pub const BAND: usize = 32;

/// Some of a band's rows, one bit for each from its top.
pub type Rows = u32;

/// The rows in `range`, which may reach outside the band.
#[inline(always)]
pub fn rows_in(range: Range<isize>) -> Rows {
    let below = |row: isize| ((1_u64 << row.clamp(0, BAND as isize)) - 1) as Rows;
    below(range.end) & !below(range.start)
}

/// Each of `rows`, from the top.
#[inline(always)]
pub fn each_row(mut rows: Rows) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let row = (rows != 0).then_some(rows.trailing_zeros() as usize);
        rows &= rows.wrapping_sub(1);
        row
    })
}

/// Tiles that are lit at once, side by side.
pub const TILES: usize = 4;

/// The light in [`LANES`] columns of a band, before mask and glass.
///
/// Whoever reads it either puts the zeros back, or marks the rows as stale. Scan lines then write over most
/// of those, and nothing is cleared between.
#[repr(C, align(64))]
pub struct Tile {
    /// By row, then phosphor layer.
    pub light: [[Run; MOST_LAYERS]; BAND],
    /// The rows whose light may not be zero.
    pub lit: Rows,
    /// Rows that still hold the light of another tile, unless they have been lit since.
    pub stale: Rows,
}

impl Tile {
    pub const DARK: Self = Self {
        light: [[[0.0; LANES]; MOST_LAYERS]; BAND],
        lit: 0,
        stale: 0,
    };

    /// After this, only the rows that are lit are not zero.
    #[inline(always)]
    pub fn clear_stale(&mut self) {
        for row in each_row(std::mem::take(&mut self.stale) & !self.lit) {
            self.light[row % BAND] = [[0.0; LANES]; MOST_LAYERS];
        }
    }
}
