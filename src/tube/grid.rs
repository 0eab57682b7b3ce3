//! Light at low resolution, for the glass to scatter.

use super::band::LANES;
use crate::units::Resolution;

/// Output pixels along the side of a cell.
pub const CELL: usize = 4;
/// Each pixel of a cell, as a share of a cell from its centre.
const OFFSETS: [f32; CELL] = [-0.375, -0.125, 0.125, 0.375];

/// The cells that cover an output, inside a border at least one cell wide. Rows are whole runs of lanes.
#[derive(Clone, Debug)]
pub struct Grid {
    pub size: Resolution,
    pub cells: Vec<f32>,
}

impl Grid {
    pub fn new(size: Resolution) -> Self {
        Self { size, cells: vec![0.0; size.pixels()] }
    }

    pub fn covering(output: Resolution) -> Self {
        let width = output.width.next_multiple_of(LANES);
        Self::new(Resolution::new((width / CELL + 2).next_multiple_of(LANES), output.height.div_ceil(CELL) + 2))
    }

    pub fn row(&self, y: usize) -> &[f32] {
        &self.cells[y * self.size.width..][..self.size.width]
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [f32] {
        &mut self.cells[y * self.size.width..][..self.size.width]
    }

    /// The position, in cells, of an output coordinate.
    pub fn position(pixel: f32) -> f32 {
        pixel / CELL as f32 + 0.5
    }

    /// Sets `rows` to those that exist from `first` on, each with its one of `weights`.
    #[inline(always)]
    pub fn gather<'a>(&'a self, first: isize, weights: impl Iterator<Item = f32>, rows: &mut Vec<(&'a [f32], f32)>) {
        rows.clear();
        let inside = (first..).zip(weights).filter(|(y, _)| (0..self.size.height as isize).contains(y));
        rows.extend(inside.map(|(y, weight)| (self.row(y as usize), weight)));
    }
}

/// The weights of three neighbours for a point `offset` from the middle one: a quadratic B-spline.
///
/// Its variance is ¼ wherever the point lies, so what it spreads does not pulse as it moves.
#[inline(always)]
fn b_spline(offset: f32) -> [f32; 3] {
    [0.5 * (0.5 - offset) * (0.5 - offset), 0.75 - offset * offset, 0.5 * (0.5 + offset) * (0.5 + offset)]
}

/// The weights of the three rows of cells round output row `y`, the first of which is `y / CELL`.
#[inline(always)]
pub fn row_weights(y: usize) -> [f32; 3] {
    b_spline(OFFSETS[y % CELL])
}

/// Interpolates a row of cells to output pixels.
#[inline(always)]
pub fn widen(cells: &[f32], pixels: &mut [f32]) {
    let weights = OFFSETS.map(b_spline);
    let (groups, _) = pixels.as_chunks_mut::<CELL>();
    for (((group, left), middle), right) in groups.iter_mut().zip(cells).zip(&cells[1..]).zip(&cells[2..]) {
        for (pixel, [a, b, c]) in group.iter_mut().zip(weights) {
            *pixel = a * left + b * middle + c * right;
        }
    }
}

/// The weights of the `2 * CELL` pixels nearest to a cell: a tent, so that a moving line glows evenly.
pub const TENT: [f32; 2 * CELL] = [0.03125, 0.09375, 0.15625, 0.21875, 0.21875, 0.15625, 0.09375, 0.03125];

/// Averages output pixels into a row of cells. `pixels` starts `CELL * 3 / 2` before the output does.
#[inline(always)]
pub fn narrow(pixels: &[f32], cells: &mut [f32]) {
    let (groups, _) = pixels.as_chunks::<CELL>();
    for ((cell, left), right) in cells.iter_mut().zip(groups).zip(&groups[1..]) {
        *cell = (0..CELL).map(|index| TENT[index] * left[index] + TENT[CELL + index] * right[index]).sum();
    }
}
