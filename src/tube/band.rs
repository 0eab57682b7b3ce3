//! The unit of parallel work: a band of output rows, small enough to stay in a core's cache.

use super::grid::Grid;
use fearless_simd::{f32x16, prelude::*};
use std::ops::Range;

/// Pixels that are worked on at once. One register with AVX-512, two with AVX2, four with SSE2 or NEON.
pub const LANES: usize = 16;
/// Rows in a band. Bands never depend on the number of threads, so neither do the results.
pub const BAND: usize = 32;

pub type Lanes<S> = f32x16<S>;

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &values[at..at + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(lanes: Lanes<S>, values: &mut [f32], at: usize) {
    lanes.store_slice(&mut values[at..at + LANES]);
}

/// Some of a band's rows, one bit for each from its top.
pub type Rows = u32;

/// The rows in `range`, which may reach outside the band.
#[inline(always)]
pub fn rows_in(range: Range<isize>) -> Rows {
    let below = |row: isize| ((1_u64 << row.clamp(0, BAND as isize)) - 1) as Rows;
    below(range.end) & !below(range.start)
}

#[inline(always)]
pub fn each_row(mut rows: Rows) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let row = (rows != 0).then_some(rows.trailing_zeros() as usize);
        rows &= rows.wrapping_sub(1);
        row
    })
}

/// `sum` plus `weights` times the lanes that start at successive places of `values`.
#[inline(always)]
pub fn convolve<S: Simd>(simd: S, mut sum: Lanes<S>, values: &[f32], weights: &[f32]) -> Lanes<S> {
    for (values, &weight) in values.windows(LANES).zip(weights) {
        sum = Lanes::from_slice(simd, values).mul_add(weight, sum);
    }
    sum
}

/// The weighted sum of the lanes at `at` in some rows.
#[inline(always)]
pub fn mix_rows<S: Simd>(simd: S, rows: &[(&[f32], f32)], at: usize) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, 0.0);
    for &(row, weight) in rows {
        sum = load(simd, row, at).mul_add(weight, sum);
    }
    sum
}

/// Zeroed floats that start on a cache line, so that no load of `LANES` of them straddles two.
#[derive(Debug, Default)]
pub struct Aligned {
    values: Vec<f32>,
    used: Range<usize>,
}

impl Aligned {
    pub fn zeroed(length: usize) -> Self {
        // Asked for as plain zeros, untouched pages take no memory.
        let values = vec![0.0_f32; length + LANES];
        let start = values.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        Self { values, used: start..start + length }
    }

    /// Makes room for `length` floats; if that takes a new buffer, it is zeroed.
    pub fn grow(&mut self, length: usize) {
        if self.used.len() < length {
            *self = Self::zeroed(length);
        }
    }
}

impl std::ops::Deref for Aligned {
    type Target = [f32];
    fn deref(&self) -> &[f32] {
        &self.values[self.used.clone()]
    }
}

impl std::ops::DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.values[self.used.clone()]
    }
}

/// The light of each phosphor layer in one band, before mask and glass.
///
/// Whoever reads it puts the zeros back, which is free while the values are in registers anyway.
#[derive(Default)]
pub struct BandLight {
    pub rows: Range<usize>,
    pub layers: usize,
    /// Floats from one layer of a row to the next.
    pub stride: usize,
    /// By row, then layer, then column.
    pub light: Aligned,
    /// For each run of `LANES` columns, the rows whose light may not be zero.
    pub lit: Vec<Rows>,
    /// Space for an [`Emission`] to work in.
    pub scratch: Aligned,
}

impl BandLight {
    pub fn begin(&mut self, rows: Range<usize>, layers: usize, width: usize) {
        let blocks = width.div_ceil(LANES);
        // An odd stride keeps the rows of one column out of each other's cache sets.
        self.stride = (blocks | 1) * LANES;
        self.light.grow(BAND * layers * self.stride);
        self.lit.clear();
        self.lit.resize(blocks, 0);
        (self.rows, self.layers) = (rows, layers);
    }
}

/// A screen that has been exposed, and can say where its light is.
pub trait Emission: Sync {
    /// Sets `grid` to the light of `layer`, averaged over its cells.
    fn coarse_light(&self, layer: usize, grid: &mut Grid);

    fn band_light(&self, band: &mut BandLight);

    /// Light from the whole face at once.
    fn flood(&self) -> f32 {
        0.0
    }
}
