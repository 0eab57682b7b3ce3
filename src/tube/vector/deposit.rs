//! Step 3: lays runs of points down on a plane, sharing each point's energy among the pixels round it.

use super::plane::{GUARD, MARGIN, PlaneBand};
use super::sample::PointRun;
use crate::simd::{LANES, Lanes, Run, counting, level, load, store};
use crate::tube::spot::Bell;
use crate::tube::tiling::{BAND, Rows, rows_in};
use fearless_simd::{dispatch, f32x4, i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use std::ops::Range;

/// The variance that laying a point down adds, in pixels squared.
pub const DEPOSIT_VARIANCE: f64 = 0.25;
/// Points that are gathered before any is laid down.
const BATCH: usize = 256;
/// A run that climbs by less than this many pixels at each step is level.
const LEVEL: f32 = 1e-6;
/// More than the push of any point, in steps.
const MOST_PUSH: f32 = 0.1;

/// Points in the columns and rows of a band, with room for the last few to run over.
struct Points {
    x: [f32; BATCH + LANES],
    y: [f32; BATCH + LANES],
    energy: [f32; BATCH + LANES],
    count: usize,
    /// The rows that they have lit, by [`Footprints::slots`].
    slots: Vec<Rows>,
}

impl Points {
    /// Adds the first `count` lanes.
    #[inline(always)]
    fn push<S: Simd>(&mut self, x: Lanes<S>, y: Lanes<S>, energy: Lanes<S>, count: usize) {
        store(x, &mut self.x, self.count);
        store(y, &mut self.y, self.count);
        store(energy, &mut self.energy, self.count);
        self.count += count;
    }
}

/// Adds `runs`, which must lie within a few pixels of the output's columns, to `plane`.
#[simd]
pub fn deposit<S: Simd>(simd: S, plane: &mut PlaneBand, runs: &[PointRun]) {
    let mut points = Points {
        x: [0.0; _],
        y: [0.0; _],
        energy: [0.0; _],
        count: 0,
        slots: vec![0; 2 * plane.lit.len()],
    };
    let mut footprints = Footprints {
        places: [0; _],
        slots: [0; _],
        rows: [0; _],
        energies: [[0.0; _]; _],
    };
    let lanes: Lanes<S> = counting(simd);
    let sides = Lanes::from_fn(simd, |lane| [-1.0, 1.0][lane % 2]);
    for run in runs {
        let offsets = sides.mul_add(run.push, lanes);
        // Signed integers are quicker to convert.
        let left = run.first[0] + MARGIN as f32;
        let top = run.first[1] - plane.rows.start as i32 as f32;
        let near = points_near(run, top, BAND as f32);
        // Starting at an even point keeps the pairs together.
        let mut first = near.start & !1;
        while first < near.end {
            let count = (near.end - first).min(LANES as u32) as usize;
            let along = offsets + first as i32 as f32;
            let x = along.mul_add(run.step[0], left);
            let y = along.mul_add(run.step[1], top);
            let energy = along.mul_add(run.gain, run.energy);
            first += LANES as u32;
            if run.blur > 0.0 {
                lay_defocused(
                    plane,
                    [x.to_array(), y.to_array()],
                    &energy.as_slice()[..count],
                    run.blur,
                );
                continue;
            }
            points.push(x, y, energy, count);
            if points.count > BATCH - LANES {
                lay_focused(simd, plane, &mut points, &mut footprints);
            }
        }
    }
    lay_focused(simd, plane, &mut points, &mut footprints);
    let existing = rows_in(0..plane.rows.len() as isize);
    let mut spilt = 0;
    for (lit, [within, across]) in plane.lit.iter_mut().zip(points.slots.as_chunks().0) {
        *lit = (*lit | spilt | within | across) & existing;
        spilt = *across;
    }
}

/// The points of `run` that can touch a band of so many `rows`, if the first is `top` below its top.
#[inline(always)]
fn points_near(run: &PointRun, top: f32, rows: f32) -> Range<u32> {
    if run.points <= LANES as u32 {
        return 0..run.points;
    }
    // With the floor, all of a level run is near or none is.
    let per_step = 1.0 / run.step[1].abs().max(LEVEL).copysign(run.step[1]);
    let at_top = (-run.reach - top) * per_step;
    let at_bottom = (rows + run.reach - top) * per_step;
    let start = (at_top.min(at_bottom) - MOST_PUSH) as u32;
    let end = (at_top.max(at_bottom) + (1.0 + MOST_PUSH)) as u32;
    start..end.min(run.points)
}

/// For each of a batch of points: the three by three pixels that it covers.
struct Footprints {
    /// The first of them among the plane's values.
    places: [i32; BATCH],
    /// Twice the tile of that, and one more if the last is in the next tile; and their rows.
    slots: [i32; BATCH],
    rows: [Rows; BATCH],
    /// The energy for each of the three rows.
    energies: [[f32; BATCH]; 3],
}

impl Footprints {
    /// Fills in those of [`LANES`] points from number `at`, and leaves in `points.x` their places within their pixels.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, points: &mut Points, at: usize, stride: usize) {
        let (x, y) = (load(simd, &points.x, at), load(simd, &points.y, at));
        let (column, row) = (x.floor(), y.floor());
        // A point that cannot touch the band is moved to its border, with no energy.
        let kept_row = row.max(-1.0).min(BAND as f32);
        let energy = load(simd, &points.energy, at).max(0.0);
        let energy = kept_row
            .simd_eq(row)
            .select(energy, Lanes::splat(simd, 0.0));

        let down = y - row;
        let upper = (down - 1.0) * (down - 1.0) * energy * 0.5;
        let lower = down * down * energy * 0.5;
        store(upper, &mut self.energies[0], at);
        store(energy - upper - lower, &mut self.energies[1], at);
        store(lower, &mut self.energies[2], at);

        store(x - column, &mut points.x, at);
        let first_column = column.to_int::<i32x16<S>>() - 1;
        // Counted from the top of the guard.
        let first_row = kept_row.to_int::<i32x16<S>>() + (GUARD as i32 - 1);
        (first_row * stride as i32 + first_column).store_slice(&mut self.places[at..][..LANES]);
        let slot = (first_column >> LANES.ilog2()) + ((first_column + 2) >> LANES.ilog2());
        slot.store_slice(&mut self.slots[at..][..LANES]);
        let above = (-first_row + GUARD as i32).max(0).cast_unsigned();
        let below = (first_row - GUARD as i32).max(0).cast_unsigned();
        let rows = u32x16::splat(simd, 0b111) >> above << below;
        rows.store_slice(&mut self.rows[at..][..LANES]);
    }
}

/// Spreads each point over three rows and columns, by a quadratic B-spline, and empties `points`.
///
/// `footprints` is working space.
#[simd]
fn lay_focused<S: Simd>(
    simd: S,
    plane: &mut PlaneBand,
    points: &mut Points,
    footprints: &mut Footprints,
) {
    let count = std::mem::take(&mut points.count).min(BATCH);
    for at in (0..count).step_by(LANES) {
        footprints.find(simd, points, at, plane.stride);
    }
    // The three weights along a row, as polynomials in the point's place within its pixel.
    let square = f32x4::simd_from(simd, [0.5, -1.0, 0.5, 0.0]);
    let linear = f32x4::simd_from(simd, [-1.0, 1.0, 0.0, 0.0]);
    let constant = f32x4::simd_from(simd, [0.5, 0.5, 0.0, 0.0]);
    let values = &mut *plane.values;
    let stride = plane.stride;
    // Said once, this spares each point some bounds checks.
    assert!((4..u32::MAX as usize).contains(&stride));
    let slots = &mut points.slots[..];
    // Neighbours overlap, and each would wait for the last to reach memory. So points far apart take turns.
    for first in 0..LANES {
        let mut point = first;
        while point < count {
            let within = points.x[point];
            let across = square
                .mul_add(within, linear)
                .mul_add(within, constant)
                .max(0.0);
            let pixels = &mut values[footprints.places[point] as u32 as usize..];
            let (upper, lower) = pixels[..2 * stride + 4].split_at_mut(stride);
            let (middle, lower) = lower.split_at_mut(stride);
            add_across(simd, upper, across, footprints.energies[0][point]);
            add_across(simd, middle, across, footprints.energies[1][point]);
            add_across(simd, lower, across, footprints.energies[2][point]);
            slots[footprints.slots[point] as u32 as usize] |= footprints.rows[point];
            point += LANES;
        }
    }
}

/// Gives the first four of `pixels` their `shares` of `energy`.
#[inline(always)]
fn add_across<S: Simd>(simd: S, pixels: &mut [f32], shares: f32x4<S>, energy: f32) {
    if let Some(pixels) = pixels.first_chunk_mut() {
        let sum = shares.mul_add(energy, f32x4::load_array_ref(simd, pixels));
        sum.store_array(pixels);
    }
}

/// Spreads points by a spot of their own, with the variance `blur`, on top of the usual one.
///
/// If it were inlined, that spot would be worked out for every run, defocused or not.
#[inline(never)]
fn lay_defocused(plane: &mut PlaneBand, [x, y]: [Run; 2], energies: &[f32], blur: f32) {
    dispatch!(level(), simd => {
        for (point, &energy) in energies.iter().enumerate() {
            lay_one_defocused(simd, plane, [x[point], y[point]], energy, blur);
        }
    });
}

#[inline(always)]
fn lay_one_defocused<S: Simd>(
    simd: S,
    plane: &mut PlaneBand,
    [x, y]: [f32; 2],
    energy: f32,
    blur: f32,
) {
    let sigma = (blur + DEPOSIT_VARIANCE as f32).sqrt();
    let bell = Bell::new(sigma);
    let height = energy.max(0.0) * bell.peak * bell.peak;
    let reach = Bell::REACH * sigma - 0.5;
    let rows = (y - reach) as usize..((y + reach + 1.0) as usize).min(plane.rows.len());
    let tiles =
        (x - reach) as usize / LANES..((x + reach) as usize / LANES + 1).min(plane.lit.len());
    let centers = counting::<S, Lanes<S>>(simd) + 0.5;
    for tile in tiles {
        let across = bell.shape(centers + ((tile * LANES) as f32 - x)) * height;
        for first in rows.clone().step_by(LANES) {
            let down = bell.shape(centers + (first as f32 - y));
            for (row, weight) in (first..rows.end).zip(down.to_array()) {
                let at = plane.index(row, tile * LANES);
                let sum = across.mul_add(weight, load(simd, &plane.values, at));
                store(sum, &mut plane.values, at);
            }
        }
        plane.lit[tile] |= rows_in(rows.start as isize..rows.end as isize);
    }
}
