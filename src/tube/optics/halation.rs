//! Halation: the ring of light that the front of the glass reflects, and the haze inside it.
//!
//! It is broad, so it is worked out in blocks of cells, and interpolated back.

use crate::simd::{ADD, Aligned, LANES, SET, level, weighted_sum};
use crate::units::Resolution;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

/// Panel glass: 1.52 to 1.54.
const REFRACTIVE_INDEX: f64 = 1.52;
/// The halo is followed out to this many times the ring's radius.
const HALO_REACH: f64 = 2.2;
/// The share of the halo that is haze, scattered on the way. It is the least that makes the glow beside a
/// line fall steadily, so a dot keeps its ring.
const HAZE_SHARE: f64 = 0.36;
/// The haze falls by a factor of e over this share of the ring's radius.
const HAZE_LENGTH: f64 = 0.3;
/// The ring's radius is about this many blocks.
const BLOCKS_IN_RING: f64 = 3.0;

/// Light averaged in squares of cells. The first is centred on the first cell.
#[derive(Clone, Copy)]
pub struct Blocks<'a> {
    pub values: &'a [f32],
    pub stride: usize,
    /// Its width is a multiple of [`LANES`].
    pub size: Resolution,
    /// Cells along the side of a block.
    pub step: usize,
}

/// The halo of one phosphor layer.
pub struct Halo {
    /// The size of the coarse light that it is worked out from.
    cells: Resolution,
    /// Cells along the side of a block, and the weights that average them.
    step: usize,
    tent: Vec<f32>,
    /// In blocks, from its middle row out.
    kernel: Vec<Vec<f32>>,
    /// Its part of the light.
    pub share: f32,
    /// The light in blocks, with the kernel's radius of zeros on each side.
    blocks: Aligned,
    blocks_width: usize,
    /// The result: rows of blocks, but columns of cells.
    light: Aligned,
    /// Working space for one row, and for the sum of two rows of blocks.
    row: Aligned,
    folded: Aligned,
}

impl Halo {
    /// `ring` is its radius in cells, and `share` its part of the light.
    pub fn new(cells: Resolution, ring: f64, share: f64) -> Self {
        let step = (ring / BLOCKS_IN_RING).round().max(1.0) as usize;
        let kernel = kernel(ring / step as f64);
        let columns = (cells.width.div_ceil(step) + 1).next_multiple_of(LANES);
        let rows = cells.height.div_ceil(step) + 1;
        let blocks_width = columns + kernel[0].len() - 1;
        let tent = |tap: usize| tap.min(2 * step - tap) as f32 / (step * step) as f32;
        Self {
            cells,
            step,
            tent: (1..2 * step).map(tent).collect(),
            kernel,
            share: share as f32,
            blocks: Aligned::zeroed(blocks_width * rows),
            blocks_width,
            light: Aligned::zeroed(cells.width * rows),
            row: Aligned::zeroed(cells.width.max(columns)),
            folded: Aligned::zeroed(blocks_width),
        }
    }

    /// Works it out for the cells of `source`, whose rows are `stride` apart.
    pub fn reflect(&mut self, source: &[f32], stride: usize) {
        dispatch!(level(), simd => {
            average_blocks(simd, self, source, stride);
            convolve(simd, self);
        });
    }

    /// A light that is given for each column and row of cells, in the form that [`Self::add`] takes.
    pub fn sampled(&self, light: impl Fn(usize, usize) -> f32) -> Vec<f32> {
        let width = self.cells.width;
        (0..self.light.len())
            .map(|at| light(at % width, at / width * self.step))
            .collect()
    }

    /// Adds a light that is as smooth as the halo, until the next [`Self::reflect`].
    pub fn add(&mut self, sampled: &[f32], gain: f32) {
        for (light, more) in self.light.iter_mut().zip(sampled) {
            *light += more * gain;
        }
    }

    /// The source as it was last averaged.
    pub fn blocks(&self) -> Blocks<'_> {
        let margin = self.kernel.len() - 1;
        Blocks {
            values: &self.blocks[margin..],
            stride: self.blocks_width,
            size: Resolution::new(
                self.blocks_width - 2 * margin,
                self.blocks.len() / self.blocks_width,
            ),
            step: self.step,
        }
    }

    /// Sets `out` to its cells at the height of row `y`, which need not be whole.
    #[inline(always)]
    pub fn row(&self, y: f32, out: &mut [f32]) {
        let width = self.cells.width;
        let place = y.clamp(0.0, (self.cells.height - 1) as f32) / self.step as f32;
        let (above, below) = self.light[place as usize * width..].split_at(width);
        let down = place - place as usize as f32;
        for ((out, above), below) in out.iter_mut().zip(above).zip(below) {
            *out = above * (1.0 - down) + below * down;
        }
    }
}

/// Averages the source into blocks, through a tent: down the columns, then along each row.
#[simd]
fn average_blocks<S: Simd>(simd: S, halo: &mut Halo, source: &[f32], stride: usize) {
    let step = halo.step;
    let margin = halo.kernel.len() - 1;
    let row = &mut halo.row[..halo.cells.width];
    for (y, blocks) in halo.blocks.chunks_mut(halo.blocks_width).enumerate() {
        // The tent peaks on the middle row, and reaches so many rows to each side.
        let middle = y * step;
        let reach = step - 1;
        let rows = middle.saturating_sub(reach)..(middle + step).min(halo.cells.height);
        if rows.is_empty() {
            row.fill(0.0);
        } else {
            let above_the_top = rows.start + reach - middle;
            let weights = &halo.tent[above_the_top..][..rows.len()];
            weighted_sum::<S, SET>(simd, &source[rows.start * stride..], stride, weights, row);
        }
        average_along(row, step, &mut blocks[margin..]);
    }
}

/// Each `step` of `cells` lies between the middles of two `blocks`, and is shared between them by nearness.
#[inline(always)]
fn average_along(cells: &[f32], step: usize, blocks: &mut [f32]) {
    let per_step = 1.0 / step as f32;
    // The block after the last cells takes only what they carry over.
    let no_cells: &[f32] = &[];
    let mut carried = 0.0;
    for (block, cells) in blocks.iter_mut().zip(cells.chunks(step).chain([no_cells])) {
        let mut total = 0.0;
        let mut near = 0.0;
        // Summing the running total weights each cell by its distance from the far end.
        for cell in cells {
            total += cell;
            near += total;
        }
        let missing = (step - cells.len()) as i32 as f32;
        let near = (near + total * missing) * per_step;
        *block = (carried + near) * per_step;
        carried = (total - near).max(0.0);
    }
}

/// Convolves the blocks with the kernel, and interpolates each row back to cells.
#[simd]
fn convolve<S: Simd>(simd: S, halo: &mut Halo) {
    let width = halo.blocks_width;
    let row = &mut halo.row[..width + 1 - halo.kernel[0].len()];
    let folded = &mut *halo.folded;
    let blocks = |y: usize| halo.blocks.get(y * width..(y + 1) * width);
    for (y, light) in halo.light.chunks_mut(halo.cells.width).enumerate() {
        row.fill(0.0);
        for (apart, weights) in halo.kernel.iter().enumerate() {
            let above = y.checked_sub(apart).and_then(blocks);
            let below = if apart > 0 { blocks(y + apart) } else { None };
            // The kernel is the same above and below, so those rows are summed first.
            let sums = match (above, below) {
                (Some(above), Some(below)) => {
                    for ((sum, above), below) in folded.iter_mut().zip(above).zip(below) {
                        *sum = above + below;
                    }
                    &*folded
                }
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => continue,
            };
            weighted_sum::<S, ADD>(simd, sums, 1, weights, row);
        }
        for block in row.iter_mut() {
            *block *= halo.share;
        }
        interpolate_along(row, halo.step, light);
    }
}

/// Sets each `step` of `cells` to a straight line from one of `blocks` to the next.
#[inline(always)]
fn interpolate_along(blocks: &[f32], step: usize, cells: &mut [f32]) {
    let per_step = 1.0 / step as f32;
    for (cells, pair) in cells.chunks_mut(step).zip(blocks.windows(2)) {
        let rise = (pair[1] - pair[0]) * per_step;
        let mut value = pair[0];
        for cell in cells {
            // Rounding must not take the last steps towards a dark cell below zero.
            *cell = value.abs();
            value += rise;
        }
    }
}

/// How much of a point's light the front of the glass throws back onto the phosphor, `radius` rings away.
///
/// A ray at angle θ lands 2t·tan θ away. A matt source gives those landings the density cos⁴θ, times
/// the Fresnel reflectance, which jumps from a few percent to all at the critical angle.
fn ring_density(radius: f64) -> f64 {
    let tangent = radius / (REFRACTIVE_INDEX.powi(2) - 1.0).sqrt();
    let cosine = 1.0 / tangent.hypot(1.0);
    let sine_outside = REFRACTIVE_INDEX * tangent * cosine;
    let cosine_outside = (1.0 - sine_outside.powi(2)).max(0.0).sqrt();
    // Half of the light has each polarisation.
    let reflected = |a: f64, b: f64| ((a - b) / (a + b)).powi(2) / 2.0;
    let reflectance = reflected(REFRACTIVE_INDEX * cosine, cosine_outside)
        + reflected(cosine, REFRACTIVE_INDEX * cosine_outside);
    reflectance * cosine.powi(4)
}

fn haze_density(radius: f64) -> f64 {
    (-radius / HAZE_LENGTH).exp()
}

/// The halo from its middle row out. `ring` is in blocks, and the whole square sums to 1.
fn kernel(ring: f64) -> Vec<Vec<f32>> {
    let mut rows = sampled(ring_density, ring, 1.0 - HAZE_SHARE);
    let haze = sampled(haze_density, ring, HAZE_SHARE);
    for (weight, haze) in rows.iter_mut().flatten().zip(haze.iter().flatten()) {
        *weight += haze;
    }
    rows
}

/// The same for one `density`, which is faded out at the halo's reach and sums to `share`.
fn sampled(density: fn(f64) -> f64, ring: f64, share: f64) -> Vec<Vec<f32>> {
    let density = |radius: f64| density(radius) * (1.0 - (radius / HALO_REACH).powi(4)).max(0.0);
    let radius = (ring * HALO_REACH).ceil() as i32;
    // The ring has a hard edge, so each block is sampled five times each way.
    let samples = |at: i32| (-2..=2).map(move |fifth| f64::from(at) + f64::from(fifth) / 5.0);
    let block = |x: i32, y: i32| -> f64 {
        samples(x)
            .flat_map(|x| samples(y).map(move |y| density(x.hypot(y) / ring)))
            .sum()
    };
    let rows: Vec<Vec<f64>> = (0..=radius)
        .map(|y| (-radius..=radius).map(|x| block(x, y)).collect())
        .collect();
    // Every row but the middle one stands for two.
    let total = 2.0 * rows.iter().flatten().sum::<f64>() - rows[0].iter().sum::<f64>();
    let weight = |block: &f64| (block * share / total) as f32;
    rows.iter()
        .map(|row| row.iter().map(weight).collect())
        .collect()
}
