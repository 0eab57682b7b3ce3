//! Energy on the phosphor at output resolution, before the spot has spread it.

use super::band::{Aligned, BAND, LANES, Lanes, add_scaled, load, store};
use super::exposure::DARK;
use super::grid::b_spline;
use crate::units::Resolution;
use fearless_simd::{f32x4, prelude::*};
use rayon::prelude::*;
use std::ops::Range;

/// Columns to the left of the output, and at least as many to the right, for the spot to hang over.
pub const MARGIN: usize = LANES;
/// The variance that laying a point down adds, in pixels squared.
pub const SPLAT_VARIANCE: f64 = 0.25;

/// One band of a plane. Its tiles are `LANES` wide, and those that are not `lit` are all zero.
pub struct Strip {
    pub rows: Range<usize>,
    pub stride: usize,
    pub values: Aligned,
    pub lit: Vec<bool>,
}

/// The strips of a plane for an output of `size`.
pub fn strips(size: Resolution) -> impl IndexedParallelIterator<Item = Strip> {
    let tiles = (size.width.div_ceil(LANES) + 2) | 1;
    (0..size.height.div_ceil(BAND)).into_par_iter().map(move |band| Strip {
        rows: band * BAND..size.height.min((band + 1) * BAND),
        stride: tiles * LANES,
        values: Aligned::zeroed(BAND * tiles * LANES),
        lit: vec![false; tiles],
    })
}

/// A straight piece of the beam's path in output pixels, as evenly spaced points of energy.
#[derive(Clone, Copy, Debug)]
pub struct Dab {
    pub first: [f32; 2],
    pub step: [f32; 2],
    pub points: u32,
    pub energy: f32,
    /// The change in energy from one point to the next.
    pub gain: f32,
    /// The variance of a defocused spot beyond the usual, in pixels squared.
    pub blur: f32,
}

impl Dab {
    /// How far from its points it reaches.
    pub fn reach(&self) -> f32 {
        if self.blur > 0.0 { 2.0 + 4.0 * self.blur.sqrt() } else { 2.0 }
    }

    /// The points that can touch `rows`.
    #[inline(always)]
    fn points_near(&self, rows: &Range<usize>) -> Range<u32> {
        if self.points < 8 || self.step[1].abs() < 1e-6 {
            return 0..self.points;
        }
        let index = |y: f32| (y - self.first[1]) / self.step[1];
        let (a, b) = (index(rows.start as f32 - self.reach()), index(rows.end as f32 + self.reach()));
        a.min(b) as u32..((a.max(b) + 1.0) as u32).min(self.points)
    }
}

impl Strip {
    pub fn row(&self, y: usize) -> &[f32] {
        &self.values[(y - self.rows.start) * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        for row in self.values.chunks_exact_mut(self.stride) {
            for (tile, _) in row.as_chunks_mut::<LANES>().0.iter_mut().zip(&self.lit).filter(|tile| *tile.1) {
                *tile = [0.0; LANES];
            }
        }
        self.lit.fill(false);
    }

    /// Adds `seen` times this store to `light`, then keeps the share `kept` of it.
    #[inline(always)]
    pub fn release<S: Simd>(&mut self, simd: S, light: &mut Self, seen: f32, kept: f32) {
        let (values, sums, zero) = (&mut *self.values, &mut *light.values, Lanes::splat(simd, 0.0));
        for (tile, lit) in self.lit.iter_mut().enumerate().filter(|tile| *tile.1) {
            let mut brightest = zero;
            for at in (tile * LANES..values.len()).step_by(self.stride) {
                let energy = load(simd, values, at);
                store(energy.mul_add(seen, load(simd, sums, at)), sums, at);
                // Without the cut an old trail would never end, and would turn subnormal, which is slow.
                let left = energy * kept;
                let left = left.simd_gt(DARK / 8.0).select(left, zero);
                store(left, values, at);
                brightest = brightest.max(left);
            }
            light.lit[tile] = true;
            *lit = brightest.reduce_max() > 0.0;
        }
    }

    #[inline(always)]
    pub fn brightest<S: Simd>(&self, simd: S) -> f32 {
        let (values, mut brightest) = (&*self.values, Lanes::splat(simd, 0.0));
        for (tile, _) in self.lit.iter().enumerate().filter(|tile| *tile.1) {
            for at in (tile * LANES..values.len()).step_by(self.stride) {
                brightest = brightest.max(load(simd, values, at));
            }
        }
        brightest.reduce_max()
    }

    /// Lays down the points of `dab`, which must lie within a few pixels of the output's columns.
    #[inline(always)]
    pub fn deposit<S: Simd>(&mut self, simd: S, dab: &Dab) {
        for point in dab.points_near(&self.rows) {
            let along = point as f32;
            let x = dab.first[0] + dab.step[0] * along + MARGIN as f32;
            let y = dab.first[1] + dab.step[1] * along;
            let energy = dab.energy + dab.gain * along;
            if dab.blur > 0.0 { self.stamp(x, y, energy, dab) } else { self.splat(simd, x, y, energy) }
        }
    }

    #[inline(always)]
    fn splat<S: Simd>(&mut self, simd: S, x: f32, y: f32, energy: f32) {
        let (column, row) = (x.floor(), y.floor());
        let [left, middle, right] = b_spline(x - column - 0.5);
        let across = f32x4::simd_from(simd, [left, middle, right, 0.0]) * energy;
        let (column, top) = (column as i32 as usize - 1, row as i32 - 1 - self.rows.start as i32);
        for (row, weight) in (top..).zip(b_spline(y - row - 0.5)) {
            if (row as usize) < self.rows.len() {
                let cells = &mut self.values[row as usize * self.stride + column..][..4];
                across.mul_add(weight, f32x4::from_slice(simd, cells)).store_slice(cells);
            }
        }
        self.lit[column / LANES] = true;
        self.lit[(column + 2) / LANES] = true;
    }

    /// A point spread by a Gaussian of its own, on top of the usual spot.
    #[inline(always)]
    fn stamp(&mut self, x: f32, y: f32, energy: f32, dab: &Dab) {
        const WIDEST: usize = 160;
        let (variance, reach) = (dab.blur + SPLAT_VARIANCE as f32, dab.reach().min(WIDEST as f32 / 2.0 - 1.0));
        let profile = |center: f32| {
            let (first, mut weights) = ((center - reach).floor(), [0.0; WIDEST]);
            let count = (2.0 * reach) as usize + 1;
            // Each value of a Gaussian is the last times a ratio that itself falls by a constant factor.
            let offset = first + 0.5 - center;
            let mut weight = (-offset * offset / (2.0 * variance)).exp();
            let (mut ratio, fall) = ((-(offset + 0.5) / variance).exp(), (-1.0 / variance).exp());
            let mut total = 0.0;
            for slot in &mut weights[..count] {
                *slot = weight;
                total += weight;
                weight *= ratio;
                ratio *= fall;
            }
            (first as isize..first as isize + count as isize, weights, total)
        };
        let ((columns, across, width), (rows, down, height)) = (profile(x), profile(y));
        let inside = columns.start.max(0) as usize..(columns.end as usize).min(self.stride);
        let across = &across[(inside.start as isize - columns.start) as usize..];
        for (row, weight) in rows.zip(down).filter(|(row, _)| self.rows.contains(&(*row as usize))) {
            let cells = &mut self.values[(row as usize - self.rows.start) * self.stride..][inside.clone()];
            add_scaled(cells, across, weight * energy / (width * height));
        }
        self.lit[inside.start / LANES..inside.end.div_ceil(LANES)].fill(true);
    }
}
