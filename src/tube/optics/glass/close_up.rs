//! The scattered light for a camera that is closer.
//!
//! The glass takes in the whole face, so light from outside the camera's view still glows within it.

use super::{Glass, Veil};
use crate::simd::{ADD, Aligned, LANES, level, load, store, weighted_sum};
use crate::tube::coarse_light::{self, CELL, CELL_ROWS};
use crate::tube::face::Face;
use crate::tube::resample::{Axis, Kernel, Mapping, Taps};
use crate::tube::tiling::BAND;
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use std::ops::Range;

/// In cells squared: what averaging into the glass's cells blurs by, and interpolating the camera's.
const AVERAGING_VARIANCE: f64 = 1.0 / 6.0;
const INTERPOLATING_VARIANCE: f64 = 1.0 / 4.0;
/// In standard deviations.
const REACH: f64 = 4.0;

/// One of the glass's veils, from its cells to the camera's.
struct CloseVeil {
    share: f32,
    columns: Vec<Taps>,
    rows: Vec<Taps>,
}

pub struct CloseGlass {
    /// Of the camera's cells.
    width: usize,
    down: Axis,
    /// There is one at least, as the halo is smooth enough to go along the rows with the first.
    veils: Vec<CloseVeil>,
    /// The glass's columns that any of those read, in whole runs.
    columns: Range<usize>,
}

impl CloseGlass {
    pub fn new(glass: &Glass, camera: &Face) -> Self {
        let size = coarse_light::covering(camera.size);
        let Mapping { across, down } = Mapping::between(camera, &glass.face).in_cells();
        let resampling = AVERAGING_VARIANCE + INTERPOLATING_VARIANCE * across.step * across.step;
        let clear = glass.veils.is_empty().then(|| Veil::new(0.0, 0.0));
        let mut radius = 0.0_f64;
        let mut veils = Vec::new();
        for veil in glass.veils.iter().chain(&clear) {
            let kernel = Kernel::new(veil.sigma * veil.sigma - resampling, REACH);
            radius = radius.max(kernel.radius);
            veils.push(CloseVeil {
                share: veil.share,
                columns: Taps::all(across, size.width, kernel),
                rows: Taps::all(down, size.height + CELL_ROWS, kernel),
            });
        }
        let read = across.samples(0..size.width, radius);
        let within = |column: isize| (column.max(0) as usize).min(glass.size.width);
        Self {
            width: size.width,
            down,
            veils,
            columns: within(read.start) / LANES * LANES..within(read.end).next_multiple_of(LANES),
        }
    }

    /// As [`Glass::scattered`], in the camera's cells.
    pub fn scattered<'a>(
        &self,
        glass: &Glass,
        band: usize,
        space: &'a mut Aligned,
    ) -> &'a mut [f32] {
        let length = CELL_ROWS * glass.layers * self.width;
        let (cells, row) = space.first(length + glass.size.width).split_at_mut(length);
        cells.fill(0.0);
        dispatch!(level(), simd => scatter(simd, self, glass, band * BAND / CELL, cells, row));
        cells
    }
}

/// Adds the halo and the veils to `cells`, from row `first` on. `row` is working space.
#[simd]
fn scatter<S: Simd>(
    simd: S,
    view: &CloseGlass,
    glass: &Glass,
    first: usize,
    cells: &mut [f32],
    row: &mut [f32],
) {
    let mut weights = Vec::new();
    for (y, cells) in (first..).zip(cells.chunks_mut(glass.layers * view.width)) {
        for (layer, (cells, halo)) in cells.chunks_mut(view.width).zip(&glass.halos).enumerate() {
            halo.row(view.down.at(y) as f32, row);
            for veil in &view.veils {
                let top = veil.weights_down(y, glass.size.height, &mut weights);
                let stride = glass.layers * glass.size.width;
                let start = top * stride + layer * glass.size.width + view.columns.start;
                let source = glass.source.get(start..).unwrap_or_default();
                weighted_sum::<S, ADD>(
                    simd,
                    source,
                    stride,
                    &weights,
                    &mut row[view.columns.clone()],
                );
                add_across(simd, &veil.columns, row, cells);
                row[view.columns.clone()].fill(0.0);
            }
        }
    }
}

impl CloseVeil {
    /// Sets `weights` to those that the camera's row `y` gives the glass's rows, and says which is the first.
    #[inline(always)]
    fn weights_down(&self, y: usize, height: usize, weights: &mut Vec<f32>) -> usize {
        let taps = &self.rows[y / LANES];
        let near = taps.near(y % LANES);
        let row_of = |sample: usize| taps.samples.start + sample as isize;
        let existing = near
            .clone()
            .filter(|&sample| (0..height as isize).contains(&row_of(sample)));
        weights.clear();
        weights.extend(existing.map(|sample| taps.weight(sample, y % LANES) * self.share));
        row_of(near.start).max(0) as usize
    }
}

#[inline(always)]
fn add_across<S: Simd>(simd: S, columns: &[Taps], row: &[f32], cells: &mut [f32]) {
    for (index, taps) in columns.iter().enumerate() {
        let at = index * LANES;
        store(taps.across(simd, row) + load(simd, cells, at), cells, at);
    }
}
