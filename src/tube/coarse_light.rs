//! Light at low resolution, for the glass to scatter.
//!
//! Pixels are averaged into square cells through a tent, and interpolated back by a B-spline.

use super::tiling::BAND;
use crate::simd::{LANES, Lanes};
use crate::units::Resolution;
use fearless_simd::{f32x4, f32x8, prelude::*};
use std::ops::Range;

/// Output pixels along the side of a cell.
pub const CELL: usize = 4;
/// Cells to the left of the output, and at least as many to its right. Above and below it there is one.
pub const BORDER: usize = 3;
/// The rows of cells that a band is interpolated from.
pub const CELL_ROWS: usize = BAND / CELL + 2;
/// Each pixel of a cell, as a share of a cell from its centre.
const OFFSETS: [f32; CELL] = [-0.375, -0.125, 0.125, 0.375];

/// The cells that cover an output and its border.
pub fn covering(output: Resolution) -> Resolution {
    let columns = output.width.next_multiple_of(LANES) / CELL + 2 * BORDER + 2;
    // An odd number of runs keeps the rows of one column out of each other's cache sets.
    let runs = columns.div_ceil(LANES) | 1;
    Resolution::new(runs * LANES, output.height.div_ceil(CELL) + 2)
}

/// Some rows of cells: by row, then phosphor layer, then column.
pub struct Cells<'a> {
    pub rows: Range<usize>,
    pub layers: usize,
    pub width: usize,
    pub values: &'a mut [f32],
}

impl Cells<'_> {
    /// The output coordinate of the centre of a column of cells.
    pub fn center_x(column: f64) -> f64 {
        (column + 0.5 - BORDER as f64) * CELL as f64
    }

    /// The output coordinate of the centre of a row of cells.
    pub fn center_y(row: f64) -> f64 {
        (row - 0.5) * CELL as f64
    }

    #[inline(always)]
    pub fn row(&mut self, row: usize, layer: usize) -> &mut [f32] {
        let start = ((row - self.rows.start) * self.layers + layer) * self.width;
        &mut self.values[start..][..self.width]
    }
}

/// The weights of three neighbours for a point `offset` from the middle one: a quadratic B-spline.
///
/// Its variance is ¼ wherever the point lies, so what it spreads does not pulse as it moves.
const fn b_spline(offset: f32) -> [f32; 3] {
    [
        0.5 * (0.5 - offset) * (0.5 - offset),
        0.75 - offset * offset,
        0.5 * (0.5 + offset) * (0.5 + offset),
    ]
}

/// For each row or column of pixels in a cell, the weights of the cell before, its own and the one after.
pub const SPLINE: [[f32; 3]; CELL] = [
    b_spline(OFFSETS[0]),
    b_spline(OFFSETS[1]),
    b_spline(OFFSETS[2]),
    b_spline(OFFSETS[3]),
];

/// Interpolates [`LANES`] pixels from their own cells and one more on each side.
#[inline(always)]
pub fn widen<S: Simd>(simd: S, cells: &[f32]) -> Lanes<S> {
    let cells = &cells[..LANES / CELL + 2];
    let before = repeated(simd, cells) * shares(simd, 0);
    let own = repeated(simd, &cells[1..]).mul_add(shares(simd, 1), before);
    repeated(simd, &cells[2..]).mul_add(shares(simd, 2), own)
}

/// Each of the first `cells`, once for each of its pixels.
#[inline(always)]
fn repeated<S: Simd>(simd: S, cells: &[f32]) -> Lanes<S> {
    Lanes::from_fn(
        simd,
        #[inline(always)]
        |lane| cells[lane / CELL],
    )
}

/// The weight in each pixel of one of the three cells of the [`SPLINE`].
#[inline(always)]
fn shares<S: Simd>(simd: S, cell: usize) -> Lanes<S> {
    Lanes::from_fn(
        simd,
        #[inline(always)]
        |lane| SPLINE[lane % CELL][cell],
    )
}

/// The weights of the `2 * CELL` pixels nearest to a cell: a tent, so that a moving line glows evenly.
pub const TENT: [f32; 2 * CELL] = [
    0.03125, 0.09375, 0.15625, 0.21875, 0.21875, 0.15625, 0.09375, 0.03125,
];

/// Averages `pixels` through the tent. The first six lanes are their own cells and the one on each side.
#[inline(always)]
pub fn narrow<S: Simd>(simd: S, pixels: Lanes<S>) -> f32x8<S> {
    let [first, second, third, fourth] = by_place_in_cell(pixels);
    // What the pixels of each cell give to the cell before, to their own and to the one after.
    let before = first.mul_add(TENT[6], second * TENT[7]);
    let own = (first + fourth).mul_add(TENT[2], (second + third) * TENT[3]);
    let after = third.mul_add(TENT[0], fourth * TENT[1]);
    // Those are added one lane apart.
    let zero = f32x4::splat(simd, 0.0);
    let low = before + zero.slide::<3>(own) + zero.slide::<2>(after);
    let high = own.slide::<3>(zero) + after.slide::<2>(zero);
    low.combine(high)
}

/// The first pixel of each of four cells, then the second of each, and so on.
#[inline(always)]
fn by_place_in_cell<S: Simd>(pixels: Lanes<S>) -> [f32x4<S>; CELL] {
    let (left, right) = pixels.split();
    let (cell_0, cell_1) = left.split();
    let (cell_2, cell_3) = right.split();
    let (left_even, left_odd) = cell_0.deinterleave(cell_1);
    let (right_even, right_odd) = cell_2.deinterleave(cell_3);
    let (first, third) = left_even.deinterleave(right_even);
    let (second, fourth) = left_odd.deinterleave(right_odd);
    [first, second, third, fourth]
}
