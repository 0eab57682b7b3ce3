//! Scan lines as the coarse light that the glass scatters.

use super::filter::GROUP;
use super::{Filtered, Line, PADDING, ScanSpot, centered, rows};
use crate::simd::{Aligned, LANES, level, load, store};
use crate::tube::coarse_light::{CELL, Cells};
use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;

thread_local! {
    /// Room for one line's energy with its parts summed.
    static TOTALS: RefCell<Aligned> = RefCell::default();
}

impl ScanSpot {
    pub fn average(&self, lines: &[Line], cells: Cells<'_>) {
        TOTALS.with_borrow_mut(|totals| {
            let totals = totals.first(self.layers * self.columns.next_multiple_of(PADDING));
            dispatch!(level(), simd => match self.layers {
                1 => average::<_, 1>(simd, self, lines, cells, totals),
                2 => average::<_, 2>(simd, self, lines, cells, totals),
                _ => average::<_, 3>(simd, self, lines, cells, totals),
            });
        });
    }
}

/// A line is taken as an even band one pitch high, and cells get its exact overlap, so flat grey stays flat.
#[simd]
fn average<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    lines: &[Line],
    cells: Cells<'_>,
    totals: &mut [f32],
) {
    let (center, stride, Filtered { filter, stretches }) = (
        spot.face.bounds.center(),
        totals.len() / LAYERS,
        &spot.cells,
    );
    let height = |row: usize| (Cells::center(0.0, row as f64).1 - center.y) as f32;
    let (half_pitch, per_cell, rows) = (
        spot.pitch as f32 / 2.0,
        1.0 / CELL as f32,
        cells.rows.clone(),
    );
    let (top, bottom) = (
        height(rows.start) - CELL as f32 - half_pitch,
        height(rows.end) + half_pitch,
    );
    let (first_middle, first_height) = (
        (Cells::center(31.5, 0.0).0 - center.x) as f32,
        height(rows.start) * per_cell,
    );
    for index in spot.lines_between(top, bottom, [spot.face.foreshortening(1.0) as f32, 1.0]) {
        let (line, y) = (&lines[index], spot.places[index].0);
        if !line.is_lit {
            continue;
        }
        sum_parts(simd, line, spot.halvings, totals, stride);
        let filtering = filter.line::<LAYERS>(&stretches[index], totals, stride);
        for first in (0..cells.width).step_by(8 * GROUP) {
            let middles = centered(simd, (GROUP * CELL) as f32)
                + (first_middle + (first * CELL) as i32 as f32);
            let places = filter.places(&stretches[index], middles * per_cell);
            // The band's edges are in cells from the first of these rows.
            let [least, most] = spot.squeezes(middles, (GROUP * CELL / 2) as f32);
            let (upper, lower) = ((y - half_pitch) * per_cell, (y + half_pitch) * per_cell);
            let starts = self::rows((least * upper).min(most * upper) - first_height, rows.len());
            let ends = self::rows(
                (least * lower).max(most * lower) + (2.0 - first_height),
                rows.len(),
            );
            for group in 0..8 {
                let pixels = filter.window(places[group]);
                if starts[group] >= ends[group]
                    || line.is_dark(&(pixels.start << spot.halvings..pixels.end << spot.halvings))
                {
                    continue;
                }
                let light = filtering.apply(simd, places[group], pixels);
                let squeeze = spot.squeeze(centered(simd, CELL as f32) + middles[group]);
                let (width, column) = (cells.width, first + group * GROUP);
                // From the band's edges to the centre of each row of cells in turn.
                let down = -first_height - starts[group] as f32;
                let (mut upper, mut lower) =
                    (squeeze.mul_add(upper, down), squeeze.mul_add(lower, down));
                for row in starts[group] as usize..ends[group] as usize {
                    let share = (tent_area(lower) - tent_area(upper)).max(0.0);
                    for (layer, [light]) in light.iter().enumerate() {
                        let sums =
                            &mut cells.values[(row * LAYERS + layer) * width + column..][..GROUP];
                        light
                            .mul_add(share, f32x8::from_slice(simd, sums))
                            .store_slice(sums);
                    }
                    (upper, lower) = (upper - 1.0, lower - 1.0);
                }
            }
        }
    }
}

/// Sets each layer of `totals` to the sum of its two parts, averaged in pairs `halvings` times.
#[inline(always)]
fn sum_parts<S: Simd>(simd: S, line: &Line, halvings: u32, totals: &mut [f32], stride: usize) {
    for (totals, parts) in totals
        .chunks_mut(stride)
        .zip(line.energy.chunks(2 * stride))
    {
        totals
            .iter_mut()
            .zip(parts)
            .zip(&parts[stride..])
            .for_each(|((total, narrow), wide)| *total = narrow + wide);
        let mut length = stride;
        for _ in 0..halvings {
            for at in (0..length).step_by(PADDING) {
                let (even, odd) =
                    load(simd, totals, at).deinterleave(load(simd, totals, at + LANES));
                store((even + odd) * 0.5, totals, at / 2);
            }
            totals[length / 2..length].fill(0.0);
            length = (length / 2).next_multiple_of(PADDING);
        }
    }
}

/// The area under a tent from its middle to `x`.
#[inline(always)]
fn tent_area<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let x = x.max(-1.0).min(1.0);
    x * x.abs().mul_add(-0.5, 1.0)
}
