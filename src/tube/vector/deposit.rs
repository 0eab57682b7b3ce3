//! Lays the beam's path down on a plane, as points of energy.

use super::plane::{GUARD, MARGIN, PlaneBand};
use crate::simd::{LANES, Lanes, counting, load, store};
use crate::tube::spot::Bell;
use crate::tube::tiling::{BAND, Rows, rows_in};
use fearless_simd::{f32x4, f32x8, i32x16, prelude::*};
use fearless_simd_macros::simd;
use std::ops::Range;

/// The variance that laying a point down adds, in pixels squared.
pub const DEPOSIT_VARIANCE: f64 = 0.25;
/// Points that are gathered before any is laid down.
const BATCH: usize = 256;

/// A straight piece of the beam's path in output pixels, as points of energy.
#[derive(Clone, Copy, Debug)]
pub struct PointRun {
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
    /// How far from its points it reaches.
    pub reach: f32,
}

impl PointRun {
    /// The points that can touch `rows`.
    #[inline(always)]
    fn points_near(&self, rows: &Range<usize>) -> Range<u32> {
        if self.points < 8 || self.step[1].abs() < 1e-6 {
            return 0..self.points;
        }
        let index = |y: f32| (y - self.first[1]) / self.step[1];
        let (a, b) = (
            index(rows.start as f32 - self.reach),
            index(rows.end as f32 + self.reach),
        );
        (a.min(b) - 0.1) as u32..((a.max(b) + 1.1) as u32).min(self.points)
    }
}

/// Points in the columns and rows of a strip, with room for the last few to run over.
struct Points {
    x: [f32; BATCH + LANES],
    y: [f32; BATCH + LANES],
    energy: [f32; BATCH + LANES],
    count: usize,
}

/// Adds `runs`, which must lie within a few pixels of the output's columns, to `strip`.
#[simd]
pub fn deposit<S: Simd>(simd: S, strip: &mut PlaneBand, runs: &[PointRun]) {
    let mut points = Points {
        x: [0.0; _],
        y: [0.0; _],
        energy: [0.0; _],
        count: 0,
    };
    let (lanes, sides) = (
        counting(simd).split().0,
        f32x8::from_fn(simd, |lane| [-1.0, 1.0][lane % 2]),
    );
    for dab in runs {
        let (near, offsets) = (dab.points_near(&strip.rows), sides.mul_add(dab.push, lanes));
        let (left, top) = (
            dab.first[0] + MARGIN as f32,
            dab.first[1] - strip.rows.start as i32 as f32,
        );
        let mut first = near.start & !1;
        while first < near.end {
            let (along, count) = (
                offsets + first as i32 as f32,
                (near.end - first).min(8) as usize,
            );
            let (x, y) = (
                along.mul_add(dab.step[0], left),
                along.mul_add(dab.step[1], top),
            );
            let energy = along.mul_add(dab.gain, dab.energy);
            first += 8;
            if dab.blur > 0.0 {
                for lane in 0..count {
                    stamp(simd, strip, [x[lane], y[lane], energy[lane]], dab.blur);
                }
                continue;
            }
            x.store_slice(&mut points.x[points.count..][..8]);
            y.store_slice(&mut points.y[points.count..][..8]);
            energy.store_slice(&mut points.energy[points.count..][..8]);
            points.count += count;
            if points.count > BATCH - 8 {
                splat(simd, strip, &mut points);
            }
        }
    }
    splat(simd, strip, &mut points);
    let existing = rows_in(0..strip.rows.len() as isize);
    strip.lit.iter_mut().for_each(|rows| *rows &= existing);
}

/// Spreads each point over three rows and columns, by a quadratic B-spline, and empties `points`.
#[simd]
fn splat<S: Simd>(simd: S, strip: &mut PlaneBand, points: &mut Points) {
    let count = std::mem::take(&mut points.count).min(BATCH);
    let (mut columns, mut rows, mut shares) = ([0_i32; BATCH], [0_i32; BATCH], [[0.0; BATCH]; 3]);
    for at in (0..count).step_by(LANES) {
        let (x, y) = (load(simd, &points.x, at), load(simd, &points.y, at));
        let (column, row) = (x.floor(), y.floor());
        let (kept, down) = (row.max(-1.0).min(BAND as f32), y - row);
        let energy = kept.simd_eq(row).select(
            load(simd, &points.energy, at).max(0.0),
            Lanes::splat(simd, 0.0),
        );
        let (upper, lower) = (
            (down - 1.0) * (down - 1.0) * energy * 0.5,
            down * down * energy * 0.5,
        );
        for (shares, share) in shares
            .iter_mut()
            .zip([upper, energy - upper - lower, lower])
        {
            store(share, shares, at);
        }
        store(x - column, &mut points.x, at);
        (column.to_int::<i32x16<S>>() - 1).store_slice(&mut columns[at..][..LANES]);
        (kept.to_int::<i32x16<S>>() + (GUARD as i32 - 1)).store_slice(&mut rows[at..][..LANES]);
    }
    // The three weights along a row, as polynomials in the point's place within its pixel.
    let square = f32x4::simd_from(simd, [0.5, -1.0, 0.5, 0.0]);
    let (linear, constant) = (
        f32x4::simd_from(simd, [-1.0, 1.0, 0.0, 0.0]),
        f32x4::simd_from(simd, [0.5, 0.5, 0.0, 0.0]),
    );
    let (values, lit, stride) = (&mut *strip.values, &mut strip.lit[..], strip.stride);
    // Neighbours overlap, and each would wait for the last to reach memory. So points far apart take turns.
    for first in 0..LANES {
        let mut point = first;
        while point < count {
            let (right, column, top) = (
                points.x[point],
                columns[point] as u32 as usize,
                rows[point] as u32 as usize,
            );
            let across = square
                .mul_add(right, linear)
                .mul_add(right, constant)
                .max(0.0);
            for (row, shares) in shares.iter().enumerate() {
                let cells = &mut values[(top + row) * stride + column..][..4];
                across
                    .mul_add(shares[point], f32x4::from_slice(simd, cells))
                    .store_slice(cells);
            }
            let touched = (7_u64 << (top % 64) >> GUARD) as Rows;
            lit[column / LANES] |= touched;
            lit[(column + 2) / LANES] |= touched;
            point += LANES;
        }
    }
}

/// A point spread by a spot of its own, on top of the usual one.
#[simd]
fn stamp<S: Simd>(simd: S, strip: &mut PlaneBand, [x, y, energy]: [f32; 3], blur: f32) {
    let sigma = (blur + DEPOSIT_VARIANCE as f32).sqrt();
    let (bell, reach, centers) = (
        Bell::new(sigma),
        Bell::REACH * sigma - 0.5,
        counting(simd) + 0.5,
    );
    let rows = (y - reach) as usize..((y + reach + 1.0) as usize).min(strip.rows.len());
    for tile in
        (x - reach) as usize / LANES..((x + reach) as usize / LANES + 1).min(strip.lit.len())
    {
        let across = bell.shape(centers + ((tile * LANES) as f32 - x))
            * (energy.max(0.0) * bell.peak * bell.peak);
        for first in rows.clone().step_by(LANES) {
            for (row, weight) in
                (first..rows.end).zip(bell.shape(centers + (first as f32 - y)).to_array())
            {
                let at = strip.index(row, tile * LANES);
                store(
                    across.mul_add(weight, load(simd, &strip.values, at)),
                    &mut strip.values,
                    at,
                );
            }
        }
        strip.lit[tile] |= rows_in(rows.start as isize..rows.end as isize);
    }
}
