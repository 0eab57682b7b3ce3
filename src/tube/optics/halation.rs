//! Halation: the ring of light that the front of the glass reflects. It is broad, so its cells are coarse.

use crate::simd::{ADD, Aligned, SET, WIDE, level, weighted_sum};
use crate::units::Resolution;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

/// Panel glass: 1.52 to 1.54.
const REFRACTIVE_INDEX: f64 = 1.52;
/// The halo is followed out to this many times the ring's radius.
const HALO_REACH: f64 = 2.2;

/// The halo of one phosphor layer.
pub struct Halo {
    /// The size of the grid that it is worked out from.
    cells: Resolution,
    /// Cells along the side of a coarse cell, and the weights that average them.
    step: usize,
    tent: Vec<f32>,
    kernel: Vec<Vec<f32>>,
    /// The light in coarse cells, with the kernel's radius of zeros on each side.
    coarse: Aligned,
    coarse_width: usize,
    /// The result: coarse in y only.
    light: Aligned,
    row: Aligned,
    folded: Aligned,
}

impl Halo {
    /// `ring` is its radius in cells, and `share` its part of the light.
    pub fn new(cells: Resolution, ring: f64, share: f64) -> Self {
        let step = (ring / 3.0).round().max(1.0) as usize;
        let kernel = kernel(ring / step as f64, share);
        let (columns, rows) = (
            (cells.width.div_ceil(step) + 1).next_multiple_of(WIDE),
            cells.height.div_ceil(step) + 1,
        );
        let coarse_width = columns + kernel[0].len() - 1;
        Self {
            cells,
            step,
            tent: (1..2 * step)
                .map(|tap| tap.min(2 * step - tap) as f32 / (step * step) as f32)
                .collect(),
            kernel,
            coarse: Aligned::zeroed(coarse_width * rows),
            coarse_width,
            light: Aligned::zeroed(cells.width * rows),
            row: Aligned::zeroed(cells.width.max(columns)),
            folded: Aligned::zeroed(coarse_width),
        }
    }

    /// Works it out for the cells of `source`, whose rows are `stride` apart.
    pub fn reflect(&mut self, source: &[f32], stride: usize) {
        dispatch!(level(), simd => {
            coarsen(simd, self, source, stride);
            convolve(simd, self);
        });
    }

    /// Sets `out` to one row of its cells.
    #[inline(always)]
    pub fn row(&self, y: usize, out: &mut [f32]) {
        let (above, below) =
            self.light[y / self.step * self.cells.width..].split_at(self.cells.width);
        let down = (y % self.step) as f32 / self.step as f32;
        for ((out, above), below) in out.iter_mut().zip(above).zip(below) {
            *out = above * (1.0 - down) + below * down;
        }
    }
}

/// Averages the source into coarse cells, through a tent.
#[simd]
fn coarsen<S: Simd>(simd: S, halo: &mut Halo, source: &[f32], stride: usize) {
    let (step, margin, per_step) = (halo.step, halo.kernel.len() - 1, 1.0 / halo.step as f32);
    let row = &mut halo.row[..halo.cells.width];
    for (y, coarse) in halo.coarse.chunks_mut(halo.coarse_width).enumerate() {
        let rows = (y * step + 1).saturating_sub(step)..((y + 1) * step).min(halo.cells.height);
        if rows.is_empty() {
            row.fill(0.0);
        } else {
            let weights = &halo.tent[rows.start + step - 1 - y * step..][..rows.len()];
            weighted_sum::<S, SET>(simd, &source[rows.start * stride..], stride, weights, row);
        }
        let mut carried = 0.0;
        for (out, cells) in coarse[margin..]
            .iter_mut()
            .zip(row.chunks(step).chain([&[][..]]))
        {
            // Summing the running total weights each cell by its distance from the far end.
            let (total, near) = cells.iter().fold((0.0, 0.0), |(total, near), cell| {
                (total + cell, near + (total + cell))
            });
            let near = (near + total * (step - cells.len()) as i32 as f32) * per_step;
            *out = (std::mem::replace(&mut carried, (total - near).max(0.0)) + near) * per_step;
        }
    }
}

/// Convolves the coarse cells with the kernel, and interpolates each row back to full width.
#[simd]
fn convolve<S: Simd>(simd: S, halo: &mut Halo) {
    let (width, per_step) = (halo.coarse_width, 1.0 / halo.step as f32);
    let (row, folded) = (
        &mut halo.row[..width + 1 - halo.kernel[0].len()],
        &mut *halo.folded,
    );
    let coarse = |y: usize| halo.coarse.get(y * width..(y + 1) * width);
    for (y, light) in halo.light.chunks_mut(halo.cells.width).enumerate() {
        row.fill(0.0);
        for (apart, weights) in halo.kernel.iter().enumerate() {
            // The kernel is the same above and below, so those rows are summed first.
            let cells = match (
                y.checked_sub(apart).and_then(coarse),
                coarse(y + apart).filter(|_| apart > 0),
            ) {
                (Some(above), Some(below)) => {
                    folded
                        .iter_mut()
                        .zip(above)
                        .zip(below)
                        .for_each(|((sum, above), below)| *sum = above + below);
                    &*folded
                }
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => continue,
            };
            weighted_sum::<S, ADD>(simd, cells, 1, weights, row);
        }
        for (cells, pair) in light.chunks_mut(halo.step).zip(row.windows(2)) {
            let (mut value, rise) = (pair[0], (pair[1] - pair[0]) * per_step);
            for cell in cells {
                // Rounding must not take the last steps towards a dark cell below zero.
                *cell = value.abs();
                value += rise;
            }
        }
    }
}

/// How much of a point's light the front of the glass throws back onto the phosphor, `radius` rings away.
///
/// A ray at angle θ lands 2t·tan θ away. A matt source gives those landings the density cos⁴θ, times
/// the Fresnel reflectance, which jumps from a few percent to all at the critical angle.
fn density(radius: f64) -> f64 {
    let tangent = radius / (REFRACTIVE_INDEX.powi(2) - 1.0).sqrt();
    let cosine = 1.0 / tangent.hypot(1.0);
    let outside = (1.0 - (REFRACTIVE_INDEX * tangent * cosine).powi(2))
        .max(0.0)
        .sqrt();
    let reflectance = |a: f64, b: f64| ((a - b) / (a + b)).powi(2) / 2.0;
    let fresnel = reflectance(REFRACTIVE_INDEX * cosine, outside)
        + reflectance(cosine, REFRACTIVE_INDEX * outside);
    fresnel * cosine.powi(4) * (1.0 - (radius / HALO_REACH).powi(4)).max(0.0)
}

/// The halo from its middle row out. `ring` is in coarse cells, and the whole square sums to `share`.
fn kernel(ring: f64, share: f64) -> Vec<Vec<f32>> {
    let radius = (ring * HALO_REACH).ceil() as i32;
    let cell = |x: i32, y: i32| -> f64 {
        let within = |at: i32| (-2..=2).map(move |fifth| f64::from(at) + f64::from(fifth) / 5.0);
        within(x)
            .flat_map(|x| within(y).map(move |y| density(x.hypot(y) / ring)))
            .sum()
    };
    let rows: Vec<Vec<f64>> = (0..=radius)
        .map(|y| (-radius..=radius).map(|x| cell(x, y)).collect())
        .collect();
    let total = 2.0 * rows.iter().flatten().sum::<f64>() - rows[0].iter().sum::<f64>();
    rows.iter()
        .map(|row| {
            row.iter()
                .map(|cell| (cell * share / total) as f32)
                .collect()
        })
        .collect()
}
