//! Light that does not leave where it was made: a close glow, and the ring of halation.
//!
//! A vector spot's tail is as smooth as the glow, so it too is made here, at a sixteenth of the cost.

mod close_up;
mod flood_glow;

pub use close_up::CloseGlass;

use super::halation::{Blocks, Halo};
use crate::hardware::Tube;
use crate::simd::{ADD, Aligned, LANES, Lanes, SET, WIDE, level, runs_mut, weighted_sum};
use crate::tube::coarse_light::{self, CELL, CELL_ROWS, Cells};
use crate::tube::emission::Emission;
use crate::tube::face::Face;
use crate::tube::spot::{self, gaussian};
use crate::tube::tiling::BAND;
use crate::units::Resolution;
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// Averaging into cells and interpolating back already blur by 1/6 and 1/4 of a cell squared.
const RESAMPLING_VARIANCE: f64 = 5.0 / 12.0;
/// In cells squared.
const LEAST_GLOW_VARIANCE: f64 = 0.2;
/// The glow is followed out to this many standard deviations.
const GLOW_REACH: f64 = 3.5;

/// A share of the light, spread by a Gaussian.
struct Veil {
    share: f32,
    /// Its standard deviation, in cells.
    sigma: f64,
    /// Its weights down the columns, which carry its share.
    down: Vec<f32>,
    /// Its weights along the rows.
    along: Vec<f32>,
}

impl Veil {
    /// The glow and the tail, as far as `tube` has them.
    fn all(tube: &Tube, cells_per_height: f64) -> Vec<Self> {
        let (_, tail) = spot::core_and_tail(tube);
        let tail_radius = spot::TAIL_WIDTH * tube.spot / tube.focus;
        let mut veils = Vec::new();
        for (share, radius) in [(tube.glow, tube.glow_radius), (tail, tail_radius)] {
            if share > 0.0 {
                veils.push(Self::new(share, radius * cells_per_height));
            }
        }
        veils
    }

    /// `sigma` is in cells.
    fn new(share: f64, sigma: f64) -> Self {
        let variance = (sigma * sigma - RESAMPLING_VARIANCE).max(LEAST_GLOW_VARIANCE);
        let along = gaussian(variance, GLOW_REACH);
        let down = along.iter().map(|weight| weight * share as f32).collect();
        Self {
            share: share as f32,
            sigma,
            down,
            along,
        }
    }

    /// The first row that is spread to row `y`, of `height` in all, and the weights from there down.
    #[inline(always)]
    fn weights_down(&self, y: usize, height: usize) -> (usize, &[f32]) {
        let radius = self.down.len() / 2;
        let rows = y.saturating_sub(radius)..(y + radius + 1).min(height);
        (
            rows.start,
            &self.down[rows.start + radius - y..][..rows.len()],
        )
    }
}

pub struct Glass {
    face: Face,
    /// In cells.
    size: Resolution,
    layers: usize,
    veils: Vec<Veil>,
    /// The light that is scattered, laid out as [`Cells`].
    source: Aligned,
    /// One for each layer, or none if the glass is perfectly clear.
    halos: Vec<Halo>,
    /// A storage tube's background, sampled as a halo is, and the first of the layers that glow with it.
    flood_glow: Vec<f32>,
    first_flooded: usize,
}

impl Glass {
    /// If it `has_bezel`, it takes in the light even if it scatters none.
    pub fn new(tube: &Tube, face: &Face, has_bezel: bool) -> Self {
        let cells_per_height = face.scale / CELL as f64;
        let size = coarse_light::covering(face.size);
        let layers = tube.phosphor.layers.len();
        let scatters = tube.glow + tube.halation + tube.tail + tube.flood_glow > 0.0;
        let scatters = scatters || has_bezel || !tube.motions.is_empty();
        let scattered_layers = if scatters { layers } else { 0 };
        let halo = |_| Halo::new(size, tube.halation_radius * cells_per_height, tube.halation);
        let halos: Vec<Halo> = (0..scattered_layers).map(halo).collect();
        let flood_glow = match halos.first() {
            Some(halo) if tube.storage > 0.0 && tube.flood_glow > 0.0 => {
                flood_glow::sample(tube, face, halo)
            }
            _ => Vec::new(),
        };
        Self {
            face: *face,
            flood_glow,
            first_flooded: if tube.phosphor.is_triad() {
                0
            } else {
                layers - 1
            },
            size,
            layers,
            veils: Veil::all(tube, cells_per_height),
            source: Aligned::zeroed(size.pixels() * scattered_layers),
            halos,
        }
    }

    /// The face whose light it takes in.
    pub fn face(&self) -> &Face {
        &self.face
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        self.veils = Veil::all(tube, self.face.scale / CELL as f64);
        for halo in &mut self.halos {
            halo.share = tube.halation as f32;
        }
    }

    /// Each layer's light, as it was last taken in.
    pub fn blocks(&self) -> impl Iterator<Item = Blocks<'_>> {
        self.halos.iter().map(Halo::blocks)
    }

    /// Adds a storage tube's background to what was last taken in, at this share of its usual `current`.
    pub fn add_flood_glow(&mut self, current: f32) {
        for halo in self.halos.iter_mut().skip(self.first_flooded) {
            halo.add(&self.flood_glow, current);
        }
    }

    /// Takes in the light to be scattered; no cell counts as brighter than `limit`.
    pub fn receive(&mut self, emission: &dyn Emission, limit: f32) {
        const ROWS_IN_BAND: usize = BAND / CELL;
        let layers = self.layers;
        let width = self.size.width;
        let stride = layers * width;
        let bands = self.source.par_chunks_mut(ROWS_IN_BAND * stride);
        bands
            .with_max_len(1)
            .enumerate()
            .for_each(|(band, values)| {
                values.fill(0.0);
                let first = band * ROWS_IN_BAND;
                emission.coarse_light(Cells {
                    rows: first..first + values.len() / stride,
                    layers,
                    width,
                    values,
                });
                dispatch!(level(), simd => cap(simd, values, limit));
            });
        let source = &*self.source;
        let halos = self.halos.par_iter_mut().enumerate();
        halos.for_each(|(layer, halo)| halo.reflect(&source[layer * width..], stride));
    }

    /// The [`CELL_ROWS`] rows of scattered light round `band`, laid out as [`Cells`] somewhere in `space`.
    pub fn scattered<'a>(&self, band: usize, space: &'a mut Aligned) -> &'a mut [f32] {
        let length = CELL_ROWS * self.layers * self.size.width;
        let widest = self.veils.iter().map(|veil| veil.along.len()).max();
        let margin = widest.unwrap_or(0).next_multiple_of(LANES);
        let space = space.first(length + CELL_ROWS * (self.size.width + 2 * margin));
        let (cells, rows) = space.split_at_mut(length);
        if self.halos.is_empty() {
            cells.fill(0.0);
        } else {
            dispatch!(level(), simd => scatter(simd, self, band * BAND / CELL, cells, rows));
        }
        cells
    }
}

#[simd]
fn cap<S: Simd>(simd: S, cells: &mut [f32], limit: f32) {
    for run in runs_mut(cells) {
        Lanes::load_array_ref(simd, run).min(limit).store_array(run);
    }
}

/// Sets `cells` to the halo and the veils from row `first` on. `rows` is working space for as many, with a
/// margin on each side.
#[simd]
fn scatter<S: Simd>(simd: S, glass: &Glass, first: usize, cells: &mut [f32], rows: &mut [f32]) {
    let Resolution { width, height } = glass.size;
    let stride = glass.layers * width;
    let padded = rows.len() / CELL_ROWS;
    let margin = (padded - width) / 2;
    for row in rows.chunks_mut(padded) {
        row[..margin].fill(0.0);
        row[margin + width..].fill(0.0);
    }
    let count = CELL_ROWS.min(height - first);
    for (layer, halo) in glass.halos.iter().enumerate() {
        for (y, cells) in (first..height).zip(cells.chunks_mut(stride)) {
            halo.row(y as f32, &mut cells[layer * width..][..width]);
        }
        for veil in &glass.veils {
            // A few columns at a time, so that each row of the source is fetched once for all that it veils.
            for left in (0..width).step_by(WIDE) {
                let columns = margin + left..margin + width.min(left + WIDE);
                let source = &glass.source[layer * width + left..];
                for (y, row) in (first..height).zip(rows.chunks_mut(padded)) {
                    let (top, weights) = veil.weights_down(y, height);
                    let sums = &mut row[columns.clone()];
                    weighted_sum::<S, SET>(simd, &source[top * stride..], stride, weights, sums);
                }
            }
            for (row, cells) in rows
                .chunks(padded)
                .zip(cells.chunks_mut(stride))
                .take(count)
            {
                let row = &row[margin - veil.along.len() / 2..];
                let sums = &mut cells[layer * width..][..width];
                weighted_sum::<S, ADD>(simd, row, 1, &veil.along, sums);
            }
        }
    }
}
