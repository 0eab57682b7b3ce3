//! Averages scan lines into the coarse light that the glass scatters.
//!
//! A line is taken as an even stripe one pitch high, and cells get its exact overlap, so flat grey stays flat.

use super::filter::{GROUP, Locality};
use super::{ScanSpot, Squeezes, centered, whole_rows};
use crate::simd::{LANES, Lanes, level, load, store};
use crate::tube::coarse_light::{CELL, Cells};
use crate::tube::raster::energy::LineLight;
use crate::tube::tiling::TILES;
use fearless_simd::{dispatch, f32x4, f32x8, prelude::*};
use fearless_simd_macros::simd;
use std::ops::Range;

const PER_CELL: f32 = 1.0 / CELL as f32;

impl ScanSpot {
    /// Adds the light of `lines` to `cells`.
    pub fn average(&self, lines: &[LineLight], cells: Cells<'_>) {
        dispatch!(level(), simd => match self.geometry.layers {
            1 => average::<_, 1>(simd, self, lines, cells),
            2 => average::<_, 2>(simd, self, lines, cells),
            _ => average::<_, 3>(simd, self, lines, cells),
        });
    }
}

#[simd]
fn average<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    lines: &[LineLight],
    mut cells: Cells<'_>,
) {
    let center_y = spot.face.bounds.center().y;
    let row_height = |row: usize| (Cells::center_y(row as f64) - center_y) as f32;
    let half_pitch = spot.lines.pitch as f32 / 2.0;
    // A cell's tent reaches to the centres of its neighbours.
    let top = row_height(cells.rows.start) - CELL as f32 - half_pitch;
    let bottom = row_height(cells.rows.end) + half_pitch;
    let whole_face = Squeezes {
        least: spot.face.foreshortening(1.0) as f32,
        most: 1.0,
    };
    let first_row = row_height(cells.rows.start) * PER_CELL;
    for index in spot.lines_between(top, bottom, whole_face) {
        let line = &lines[index];
        if !line.is_lit {
            continue;
        }
        if let Some(next) = lines.get(index + 1) {
            next.prefetch_totals::<S, LAYERS>(simd, spot.halvings);
        }
        let stripe = Stripe {
            index,
            upper: (spot.lines.heights[index] - half_pitch) * PER_CELL,
            lower: (spot.lines.heights[index] + half_pitch) * PER_CELL,
            first_row,
        };
        add_line::<S, LAYERS>(simd, spot, line, &stripe, &mut cells);
    }
}

/// Where a scan line lies. Heights are in cells below the centre of the face.
struct Stripe {
    index: usize,
    /// Its edges, on a flat face.
    upper: f32,
    lower: f32,
    /// The centre of the first row of cells that is being added to.
    first_row: f32,
}

#[inline(always)]
fn add_line<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    line: &LineLight,
    stripe: &Stripe,
    cells: &mut Cells<'_>,
) {
    const AT_ONCE: usize = TILES * LANES;
    let filter = &spot.cell_filter;
    let stretch = &filter.stretches[stripe.index];
    let line_filter = filter.line::<LAYERS>(stretch, Locality::default(), &line.totals);
    let first_middle = Cells::center_x((AT_ONCE - 1) as f64 / 2.0) - spot.face.bounds.center().x;
    let rows = cells.rows.len();
    for first in (0..cells.width).step_by(AT_ONCE) {
        let middle = first_middle as f32 + (first * CELL) as i32 as f32;
        let group_middles = centered::<S, f32x8<S>>(simd, GROUP as f32) + middle * PER_CELL;
        let places = filter.places(stretch, group_middles);
        let middles = centered::<S, f32x4<S>>(simd, (LANES * CELL) as f32) + middle;
        let Squeezes { least, most } = spot.squeezes(middles, (LANES * CELL / 2) as f32);
        let highest = (least * stripe.upper).min(most * stripe.upper);
        let lowest = (least * stripe.lower).max(most * stripe.lower);
        let starts = whole_rows(highest - stripe.first_row, rows);
        let ends = whole_rows(lowest + (2.0 - stripe.first_row), rows);
        for tile in 0..TILES.min((cells.width - first) / LANES) {
            let sums = filter.window(places[tile]);
            let pixels = sums.start << spot.halvings..sums.end << spot.halvings;
            if starts[tile] >= ends[tile] || line.is_dark(&pixels) {
                continue;
            }
            let mut light = [Lanes::splat(simd, 0.0); LAYERS];
            for (light, [even, odd]) in light.iter_mut().zip(line_filter.apply(simd, places[tile]))
            {
                *light = even + odd;
            }
            let squeeze = spot.squeeze(centered::<S, Lanes<S>>(simd, CELL as f32) + middles[tile]);
            let column = first + tile * LANES;
            add_run(
                simd,
                &light,
                stripe,
                squeeze,
                column,
                starts[tile]..ends[tile],
                cells,
            );
        }
    }
}

/// Shares each layer's `light` among `rows` of the run of cells that starts at `column`.
#[inline(always)]
fn add_run<S: Simd, const LAYERS: usize>(
    simd: S,
    light: &[Lanes<S>; LAYERS],
    stripe: &Stripe,
    squeeze: Lanes<S>,
    column: usize,
    rows: Range<i32>,
    cells: &mut Cells<'_>,
) {
    // From the centre of each row of cells in turn to the stripe's edges.
    let down = -stripe.first_row - rows.start as f32;
    let mut upper = squeeze.mul_add(stripe.upper, down);
    let mut lower = squeeze.mul_add(stripe.lower, down);
    let width = cells.width;
    for row in rows.start as usize..rows.end as usize {
        let share = (tent_area(lower) - tent_area(upper)).max(0.0);
        for (layer, light) in light.iter().enumerate() {
            let at = (row * LAYERS + layer) * width + column;
            let sum = light.mul_add(share, load(simd, cells.values, at));
            store(sum, cells.values, at);
        }
        upper -= 1.0;
        lower -= 1.0;
    }
}

/// The area under a tent from its middle to `x`.
#[inline(always)]
fn tent_area<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let x = x.max(-1.0).min(1.0);
    x * x.abs().mul_add(-0.5, 1.0)
}
