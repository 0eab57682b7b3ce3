//! Light that does not leave where it was made: a close glow, and the ring of halation.

use super::band::{Emission, LANES, Lanes, convolve, load, mix_rows, store};
use super::face::Face;
use super::grid::{CELL, Grid};
use super::spot::gaussian;
use crate::hardware::Tube;
use crate::units::Resolution;
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// Panel glass: 1.52 to 1.54.
const REFRACTIVE_INDEX: f64 = 1.52;
/// The halo is followed out to this many times the ring's radius.
const HALO_REACH: f64 = 2.2;

pub struct Glass {
    /// The share of light that is not scattered.
    pub direct: f32,
    optics: Optics,
    layers: Vec<Scattered>,
}

struct Optics {
    glow_share: f32,
    glow: Vec<f32>,
    /// Cells along the side of one of the halo's coarser cells.
    coarseness: usize,
    /// A square of weights that sum to the halation's share.
    halo: Grid,
}

struct Scattered {
    source: Grid,
    coarse: Grid,
    /// The halo, coarse in y only.
    halo: Grid,
    light: Grid,
    row: Vec<f32>,
}

impl Glass {
    pub fn new(tube: &Tube, face: &Face) -> Self {
        let cells = face.scale / CELL as f64;
        let ring = tube.halation_radius * cells;
        let coarseness = (ring / 3.0).round().max(1.0) as usize;
        // Averaging into cells and interpolating back already blur by 1/6 and 1/4 of a cell squared.
        let glow = gaussian(((tube.glow_radius * cells).powi(2) - 5.0 / 12.0).max(0.2), 3.5);
        let halo = halo(ring / coarseness as f64, tube.halation);
        let source = Grid::covering(face.size);
        let coarse = Resolution::new(
            (source.size.width.div_ceil(coarseness) + 1).next_multiple_of(LANES),
            source.size.height.div_ceil(coarseness) + 1,
        );
        let layer = |_| Scattered {
            source: source.clone(),
            coarse: Grid::new(Resolution::new(coarse.width + halo.size.width - 1, coarse.height)),
            halo: Grid::new(Resolution::new(source.size.width, coarse.height)),
            light: source.clone(),
            row: vec![0.0; (source.size.width + glow.len()).max(coarse.width) + coarseness],
        };
        let count = if tube.glow + tube.halation > 0.0 { tube.phosphor.layers.len() } else { 0 };
        let layers = (0..count).map(layer).collect();
        let optics = Optics { glow_share: tube.glow as f32, glow, coarseness, halo };
        Self { direct: (1.0 - tube.glow - tube.halation) as f32, optics, layers }
    }

    /// Works out the scattered light; no cell counts as brighter than `limit`.
    pub fn scatter(&mut self, emission: &impl Emission, limit: f32) {
        let optics = &self.optics;
        self.layers.par_iter_mut().enumerate().for_each(|(index, layer)| {
            emission.coarse_light(index, &mut layer.source);
            dispatch!(Level::new(), simd => scatter(simd, optics, layer, limit));
        });
    }

    /// The scattered light of `layer`, or `None` if the glass is perfectly clear.
    pub fn light(&self, layer: usize) -> Option<&Grid> {
        self.layers.get(layer).map(|layer| &layer.light)
    }
}

#[simd]
fn scatter<S: Simd>(simd: S, optics: &Optics, layer: &mut Scattered, limit: f32) {
    layer.source.cells.iter_mut().for_each(|cell| *cell = if *cell < limit { *cell } else { limit });
    coarsen(simd, optics, layer);
    reflect(simd, optics, layer);

    let Scattered { source, halo, light, row, .. } = layer;
    let (radius, mut rows) = (optics.glow.len() / 2, Vec::with_capacity(optics.glow.len()));
    row.fill(0.0);
    for y in 0..source.size.height {
        source.gather(
            y as isize - radius as isize,
            optics.glow.iter().map(|weight| weight * optics.glow_share),
            &mut rows,
        );
        for x in (0..source.size.width).step_by(LANES) {
            store(mix_rows(simd, &rows, x), row, radius + x);
        }
        let below = (y % optics.coarseness) as f32 / optics.coarseness as f32;
        let neighbours = [(halo.row(y / optics.coarseness), 1.0 - below), (halo.row(y / optics.coarseness + 1), below)];
        for x in (0..source.size.width).step_by(LANES) {
            store(convolve(simd, mix_rows(simd, &neighbours, x), &row[x..], &optics.glow), light.row_mut(y), x);
        }
    }
}

/// Averages the source into the halo's cells, through a tent.
#[inline(always)]
fn coarsen<S: Simd>(simd: S, optics: &Optics, Scattered { source, coarse, row, .. }: &mut Scattered) {
    let (step, margin, mut rows) = (optics.coarseness, optics.halo.size.width / 2, Vec::new());
    let per_step = 1.0 / step as f32;
    for y in 0..coarse.size.height {
        let tent = (1..2 * step).map(|tap| tap.min(2 * step - tap) as f32 * per_step * per_step);
        source.gather((y * step + 1) as isize - step as isize, tent, &mut rows);
        for x in (0..source.size.width).step_by(LANES) {
            store(mix_rows(simd, &rows, x), row, x);
        }
        let (out, mut carried) = (&mut coarse.row_mut(y)[margin..], 0.0);
        for (out, cells) in out.iter_mut().zip(row[..source.size.width].chunks(step).chain([&[][..]])) {
            // Summing the running total weights each cell by its distance from the far end.
            let (total, near) =
                cells.iter().fold((0.0, 0.0), |(total, near), cell| (total + cell, near + total + cell));
            let near = (near + total * (step - cells.len()) as f32) * per_step;
            *out = (std::mem::replace(&mut carried, (total - near).max(0.0)) + near) * per_step;
        }
    }
}

/// Convolves the coarse cells with the halo, and interpolates each row back to full width.
#[inline(always)]
fn reflect<S: Simd>(simd: S, optics: &Optics, Scattered { coarse, halo, row, .. }: &mut Scattered) {
    let (step, side) = (optics.coarseness, optics.halo.size.width);
    let (row, per_step) = (&mut row[..coarse.size.width + 1 - side], 1.0 / step as f32);
    let mut folded = vec![0.0; coarse.size.width];
    for y in 0..coarse.size.height {
        row.fill(0.0);
        // The halo is the same above and below, so those rows are summed first.
        for apart in 0..=side / 2 {
            folded.fill(0.0);
            for from in [y.checked_sub(apart), Some(y + apart).filter(|&from| apart > 0 && from < coarse.size.height)]
                .into_iter()
                .flatten()
            {
                folded.iter_mut().zip(coarse.row(from)).for_each(|(sum, cell)| *sum += cell);
            }
            for x in (0..row.len()).step_by(LANES) {
                let sum: Lanes<S> = convolve(simd, load(simd, row, x), &folded[x..], optics.halo.row(side / 2 + apart));
                store(sum, row, x);
            }
        }
        for (cells, pair) in halo.row_mut(y).chunks_mut(step).zip(row.windows(2)) {
            let (mut value, rise) = (pair[0], (pair[1] - pair[0]) * per_step);
            for cell in cells {
                *cell = value.max(0.0);
                value += rise;
            }
        }
    }
}

/// Where the front of the glass throws a point's light back onto the phosphor; `ring` is in cells.
///
/// A ray at angle θ lands 2t·tan θ away. A matt source gives those landings the density cos⁴θ, times
/// the Fresnel reflectance, which jumps from a few percent to all at the critical angle.
fn halo(ring: f64, share: f64) -> Grid {
    let density = |radius: f64| {
        let tangent = radius / (REFRACTIVE_INDEX.powi(2) - 1.0).sqrt();
        let cosine = 1.0 / tangent.hypot(1.0);
        let outside = (1.0 - (REFRACTIVE_INDEX * tangent * cosine).powi(2)).max(0.0).sqrt();
        let reflectance = |a: f64, b: f64| ((a - b) / (a + b)).powi(2) / 2.0;
        let fresnel = reflectance(REFRACTIVE_INDEX * cosine, outside) + reflectance(cosine, REFRACTIVE_INDEX * outside);
        fresnel * cosine.powi(4) * (1.0 - (radius / HALO_REACH).powi(4)).max(0.0)
    };
    let radius = (ring * HALO_REACH).ceil() as usize;
    let side = 2 * radius + 1;
    let mut halo = Grid::new(Resolution::new(side, side));
    for (index, cell) in halo.cells.iter_mut().enumerate() {
        let (x, y) = ((index % side) as f64 - radius as f64, (index / side) as f64 - radius as f64);
        let samples =
            (-2..=2).flat_map(|i| (-2..=2).map(move |j| (x + f64::from(i) / 5.0).hypot(y + f64::from(j) / 5.0)));
        *cell = samples.map(|distance| density(distance / ring)).sum::<f64>() as f32;
    }
    let total: f32 = halo.cells.iter().sum();
    halo.cells.iter_mut().for_each(|cell| *cell *= share as f32 / total);
    halo
}
