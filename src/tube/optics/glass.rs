//! Light that does not leave where it was made: a close glow, and the ring of halation.

use super::halation::Halo;
use crate::hardware::Tube;
use crate::simd::{ADD, Aligned, LANES, SET, level, weighted_sum};
use crate::tube::coarse_light::{self, CELL, CELL_ROWS, Cells};
use crate::tube::emission::Emission;
use crate::tube::face::Face;
use crate::tube::spot::gaussian;
use crate::tube::tiling::BAND;
use crate::units::Resolution;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

pub struct Glass {
    /// In cells.
    size: Resolution,
    layers: usize,
    /// The glow's weights down the columns, which carry its share of the light, and along the rows.
    glow: [Vec<f32>; 2],
    /// The light that is scattered, laid out as [`Cells`].
    source: Aligned,
    /// One for each layer, or none if the glass is perfectly clear.
    halos: Vec<Halo>,
}

impl Glass {
    pub fn new(tube: &Tube, face: &Face) -> Self {
        let (cells, size, layers) = (
            face.scale / CELL as f64,
            coarse_light::covering(face.size),
            tube.phosphor.layers.len(),
        );
        // Averaging into cells and interpolating back already blur by 1/6 and 1/4 of a cell squared.
        let glow = gaussian(
            ((tube.glow_radius * cells).powi(2) - 5.0 / 12.0).max(0.2),
            3.5,
        );
        let scattering = if tube.glow + tube.halation > 0.0 {
            layers
        } else {
            0
        };
        Self {
            size,
            layers,
            glow: [
                glow.iter()
                    .map(|weight| weight * tube.glow as f32)
                    .collect(),
                glow,
            ],
            source: Aligned::zeroed(size.pixels() * scattering),
            halos: (0..scattering)
                .map(|_| Halo::new(size, tube.halation_radius * cells, tube.halation))
                .collect(),
        }
    }

    /// Takes in the light to be scattered; no cell counts as brighter than `limit`.
    pub fn receive(&mut self, emission: &dyn Emission, limit: f32) {
        let (layers, width, rows) = (self.layers, self.size.width, BAND / CELL);
        self.source
            .par_chunks_mut(rows * layers * width)
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, values)| {
                values.fill(0.0);
                let rows = index * rows..index * rows + values.len() / (layers * width);
                emission.coarse_light(Cells {
                    rows,
                    layers,
                    width,
                    values,
                });
                dispatch!(level(), simd => cap(simd, values, limit));
            });
        let source = &*self.source;
        self.halos
            .par_iter_mut()
            .enumerate()
            .for_each(|(layer, halo)| {
                halo.reflect(&source[layer * width..], layers * width);
            });
    }

    /// The [`CELL_ROWS`] rows of scattered light and `flood` round `band`, laid out as [`Cells`] somewhere in `space`.
    pub fn scattered<'a>(&self, band: usize, flood: f32, space: &'a mut Aligned) -> &'a [f32] {
        let (length, margin) = (
            CELL_ROWS * self.layers * self.size.width,
            self.glow[0].len().next_multiple_of(LANES),
        );
        let (cells, row) = space
            .first(length + self.size.width + 2 * margin)
            .split_at_mut(length);
        if self.halos.is_empty() {
            cells.fill(0.0);
        } else {
            dispatch!(level(), simd => scatter(simd, self, band * BAND / CELL, cells, row));
        }
        if flood > 0.0 {
            cells.iter_mut().for_each(|cell| *cell += flood);
        }
        cells
    }
}

#[simd]
fn cap<S: Simd>(_: S, cells: &mut [f32], limit: f32) {
    cells
        .iter_mut()
        .for_each(|cell| *cell = if *cell < limit { *cell } else { limit });
}

/// `row` is working space, with a margin on each side.
#[simd]
fn scatter<S: Simd>(simd: S, glass: &Glass, first: usize, cells: &mut [f32], row: &mut [f32]) {
    let ([down, along], Resolution { width, height }) = (&glass.glow, glass.size);
    let (radius, stride, margin) = (
        along.len() / 2,
        glass.layers * width,
        (row.len() - width) / 2,
    );
    row.fill(0.0);
    for (y, cells) in (first..height).zip(cells.chunks_mut(stride)) {
        let rows = y.saturating_sub(radius)..(y + radius + 1).min(height);
        for (layer, (cells, halo)) in cells.chunks_mut(width).zip(&glass.halos).enumerate() {
            let (source, weights) = (
                &glass.source[rows.start * stride + layer * width..],
                &down[rows.start + radius - y..][..rows.len()],
            );
            weighted_sum::<S, SET>(simd, source, stride, weights, &mut row[margin..][..width]);
            halo.row(y, cells);
            weighted_sum::<S, ADD>(simd, &row[margin - radius..], 1, along, cells);
        }
    }
}
