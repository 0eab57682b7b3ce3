//! Energy on the phosphor at output resolution, before the spot has spread it.

use super::band::{Aligned, BAND, LANES, Lanes, Rows, each_row, load, rows_in, store};
use super::exposure::DARK;
use super::spot::Bell;
use crate::units::Resolution;
use fearless_simd::{f32x4, f32x8, i32x8, prelude::*};
use rayon::prelude::*;
use std::ops::Range;

/// Columns to the left of the output, and at least as many to the right, for the spot to hang over.
pub const MARGIN: usize = LANES;
/// The variance that laying a point down adds, in pixels squared.
pub const SPLAT_VARIANCE: f64 = 0.25;

/// One band of a plane. Its tiles are `LANES` wide, and only their `lit` rows are not zero.
pub struct Strip {
    pub rows: Range<usize>,
    pub stride: usize,
    pub values: Aligned,
    pub lit: Vec<Rows>,
}

/// The strips of a plane for an output of `size`.
pub fn strips(size: Resolution) -> impl IndexedParallelIterator<Item = Strip> {
    let tiles = (size.width.div_ceil(LANES) + 2) | 1;
    (0..size.height.div_ceil(BAND)).into_par_iter().map(move |band| Strip {
        rows: band * BAND..size.height.min((band + 1) * BAND),
        stride: tiles * LANES,
        values: Aligned::zeroed(BAND * tiles * LANES),
        lit: vec![0; tiles],
    })
}

/// A straight piece of the beam's path in output pixels, as points of energy.
#[derive(Clone, Copy, Debug)]
pub struct Dab {
    pub first: [f32; 2],
    pub step: [f32; 2],
    /// One, or pairs.
    pub points: u32,
    /// The share of a step by which each of a pair is moved away from the other.
    pub push: f32,
    pub energy: f32,
    /// The change in energy from one point to the next.
    pub gain: f32,
    /// The variance of a defocused spot beyond the usual, in pixels squared.
    pub blur: f32,
}

impl Dab {
    /// How far from its points it reaches.
    pub fn reach(&self) -> f32 {
        if self.blur > 0.0 { 3.0 + Bell::REACH * self.blur.sqrt() } else { 2.0 }
    }

    /// The points that can touch `rows`.
    #[inline(always)]
    fn points_near(&self, rows: &Range<usize>) -> Range<u32> {
        if self.points < 8 || self.step[1].abs() < 1e-6 {
            return 0..self.points;
        }
        let index = |y: f32| (y - self.first[1]) / self.step[1];
        let (a, b) = (index(rows.start as f32 - self.reach()), index(rows.end as f32 + self.reach()));
        (a.min(b) - 0.1) as u32..((a.max(b) + 1.1) as u32).min(self.points)
    }
}

impl Strip {
    pub fn row(&self, y: usize) -> &[f32] {
        &self.values[(y - self.rows.start) * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let values = &mut *self.values;
        for (tile, lit) in self.lit.iter_mut().enumerate() {
            each_row(std::mem::take(lit)).for_each(|row| values[row * self.stride + tile * LANES..][..LANES].fill(0.0));
        }
    }

    /// Adds `seen` times this store to `light`, then keeps the share `kept` of it.
    #[inline(always)]
    pub fn release<S: Simd>(&mut self, simd: S, light: &mut Self, seen: f32, kept: f32) {
        let (values, sums, zero) = (&mut *self.values, &mut *light.values, Lanes::splat(simd, 0.0));
        for (tile, lit) in self.lit.iter_mut().enumerate() {
            light.lit[tile] |= *lit;
            for row in each_row(std::mem::take(lit)) {
                let at = row * self.stride + tile * LANES;
                let energy = load(simd, values, at);
                store(energy.mul_add(seen, load(simd, sums, at)), sums, at);
                // Without the cut an old trail would never end, and would turn subnormal, which is slow.
                let stays = (energy * kept).simd_gt(DARK / 8.0);
                store(stays.select(energy * kept, zero), values, at);
                *lit |= Rows::from(stays.any_true()) << row;
            }
        }
    }

    /// At least a quarter of the brightest value: a point covers three rows, so every other one is looked at.
    #[inline(always)]
    pub fn brightest<S: Simd>(&self, simd: S) -> f32 {
        let (values, mut brightest) = (&*self.values, Lanes::splat(simd, 0.0));
        for (tile, lit) in self.lit.iter().enumerate() {
            for row in each_row(lit & 0x5555_5555) {
                brightest = brightest.max(load(simd, values, row * self.stride + tile * LANES));
            }
        }
        brightest.reduce_max()
    }

    /// Lays down the points of `dab`, which must lie within a few pixels of the output's columns.
    #[inline(always)]
    pub fn deposit<S: Simd>(&mut self, simd: S, dab: &Dab) {
        let (near, shift) = (dab.points_near(&self.rows), dab.push);
        let (left, top) = (dab.first[0] + MARGIN as f32, dab.first[1] - self.rows.start as f32);
        let offsets = f32x8::from_fn(simd, |lane| lane as f32 + if lane % 2 == 0 { -shift } else { shift });
        for first in (near.start & !1..near.end).step_by(8) {
            let (along, count) = (offsets + first as f32, (near.end - first).min(8) as usize);
            let (x, y, energy) = (
                along.mul_add(dab.step[0], left),
                along.mul_add(dab.step[1], top),
                along.mul_add(dab.gain, dab.energy),
            );
            if dab.blur > 0.0 {
                (0..count).for_each(
                    #[inline(always)]
                    |lane| self.stamp(simd, x[lane], y[lane], energy[lane], dab),
                );
            } else {
                self.splat(simd, x, y, energy, count);
            }
        }
    }

    /// Spreads each of the first `count` points over three rows and columns, by a quadratic B-spline.
    #[inline(always)]
    fn splat<S: Simd>(&mut self, simd: S, x: f32x8<S>, y: f32x8<S>, energy: f32x8<S>, count: usize) {
        let (column, row) = (x.floor(), y.floor());
        let (right, down) = (x - column, y - row);
        let (upper, lower) = ((down - 1.0) * (down - 1.0) * energy * 0.5, down * down * energy * 0.5);
        let (shares, right) =
            ([upper.to_array(), (energy - upper - lower).to_array(), lower.to_array()], right.to_array());
        let (columns, rows) = ((column.to_int::<i32x8<S>>() - 1).to_array(), (row.to_int::<i32x8<S>>() - 1).to_array());
        // The three weights along a row, as polynomials in the point's place within its pixel.
        let square = f32x4::simd_from(simd, [0.5, -1.0, 0.5, 0.0]);
        let (linear, constant) =
            (f32x4::simd_from(simd, [-1.0, 1.0, 0.0, 0.0]), f32x4::simd_from(simd, [0.5, 0.5, 0.0, 0.0]));
        let (values, height) = (&mut *self.values, self.rows.len());
        for lane in 0..count.min(8) {
            let across = square.mul_add(right[lane], linear).mul_add(right[lane], constant).max(0.0);
            let (column, top) = (columns[lane] as u32 as usize, rows[lane] as isize);
            for (row, shares) in (top..).zip(&shares) {
                if (row as usize) < height {
                    let cells = &mut values[row as usize * self.stride + column..][..4];
                    across.mul_add(shares[lane], f32x4::from_slice(simd, cells)).store_slice(cells);
                }
            }
            let touched = (7_u64 << (top + 8).clamp(0, 60) >> 8) as Rows;
            self.lit[column / LANES] |= touched;
            self.lit[(column + 2) / LANES] |= touched;
        }
    }

    /// A point spread by a spot of its own, on top of the usual one.
    #[inline(always)]
    fn stamp<S: Simd>(&mut self, simd: S, x: f32, y: f32, energy: f32, dab: &Dab) {
        let sigma = (dab.blur + SPLAT_VARIANCE as f32).sqrt();
        let (bell, reach, centers) =
            (Bell::new(sigma), Bell::REACH * sigma - 0.5, Lanes::from_fn(simd, |lane| lane as f32 + 0.5));
        let (values, rows) =
            (&mut *self.values, (y - reach) as usize..((y + reach + 1.0) as usize).min(self.rows.len()));
        for tile in (x - reach) as usize / LANES..((x + reach) as usize / LANES + 1).min(self.lit.len()) {
            let across = bell.shape(centers + ((tile * LANES) as f32 - x)) * (energy * bell.peak * bell.peak);
            for first in rows.clone().step_by(LANES) {
                for (row, weight) in (first..rows.end).zip(bell.shape(centers + (first as f32 - y)).to_array()) {
                    let at = row * self.stride + tile * LANES;
                    store(across.mul_add(weight, load(simd, values, at)), values, at);
                }
            }
            self.lit[tile] |= rows_in(rows.start as isize..rows.end as isize);
        }
    }
}
