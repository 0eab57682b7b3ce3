//! Spreads scan lines by the spot: each is filtered to the output's columns, then shared among its rows.

use super::band::{BAND, Rows, TILES, Tile};
use super::face::Face;
use super::grid::{CELL, Cells};
use super::scan_filter::{Blur, Edge, GROUP, ScanFilter, Stretch};
use super::spot::{self, Bell, pixel_variance};
use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::simd::{Aligned, LANES, level, load, store};
use fearless_simd::{dispatch, f32x8, i32x8, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;
use std::ops::Range;

/// Pixels that a row of energy is a multiple of.
pub const PADDING: usize = 2 * LANES;

/// The exposed energy of one scan line.
pub struct Line {
    /// For each layer, the narrow and then the wide part, each padded to a multiple of [`PADDING`].
    pub energy: Aligned,
    pub is_lit: bool,
    /// A bit for each pixel that has any energy, and eight spare bytes.
    pub lit_pixels: Vec<u8>,
}

impl Line {
    #[inline(always)]
    fn is_dark(&self, pixels: &Range<usize>) -> bool {
        let bits = self.lit_pixels.get(pixels.start / 8..).and_then(<[u8]>::first_chunk);
        let bits = bits.map_or(0, |bytes| u64::from_le_bytes(*bytes)) >> (pixels.start % 8);
        pixels.is_empty() || pixels.len() <= 56 && bits.trailing_zeros() as usize >= pixels.len()
    }
}

pub struct ScanSpot {
    face: Face,
    layers: usize,
    columns: usize,
    /// From line to line on a flat face, in output pixels.
    pitch: f64,
    /// For each line: how far it is below the centre on a flat face, and its pixels' width on the curved one.
    places: Vec<(f32, f64)>,
    /// The narrow and the wide spot, in output pixels.
    sigmas: [f64; 2],
    /// How far blue lands to the right of green, and red to the left, in output pixels.
    miss: f64,
    /// For a usual exposure and for a dazzling one, once needed, and which of them this is.
    spots: [Option<Filtered<2>>; 2],
    is_dazzling: bool,
    /// The glass needs so little detail that pixels are first summed in pairs, this many times.
    halvings: u32,
    cells: Filtered<1>,
}

/// A filter, and how each line lies in it.
struct Filtered<const PARTS: usize> {
    filter: ScanFilter<PARTS>,
    stretches: Vec<Stretch>,
}

impl<const PARTS: usize> Filtered<PARTS> {
    /// `pixels` is the length of a line, and `scale` takes the widths in `places` to the filter's columns.
    fn new(places: &[(f32, f64)], pixels: f64, scale: f64, blur: Blur<PARTS>) -> Self {
        let widths = || places.iter().map(|place| place.1 * scale);
        let extremes = [widths().fold(f64::INFINITY, f64::min), widths().fold(0.0, f64::max)];
        let filter = ScanFilter::new(pixels.ceil() as usize, extremes, blur);
        Self { stretches: widths().map(|width| filter.stretch(width, pixels / 2.0)).collect(), filter }
    }
}

thread_local! {
    /// Room for one line's energy with its parts summed.
    static TOTALS: RefCell<Aligned> = RefCell::default();
}

impl ScanSpot {
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let (columns, lines) = (mode.resolution.width, mode.scan_lines());
        let (pixel_width, pitch) =
            (raster.width() * face.scale / columns as f64, raster.height() * face.scale / lines as f64);
        let place = |line: usize| {
            let y = (line as f64 + 0.5 - lines as f64 / 2.0) * pitch;
            (y as f32, pixel_width * face.foreshortening(2.0 * y / face.bounds.height()))
        };
        let places: Vec<(f32, f64)> = (0..lines).map(place).collect();
        let sigma = |pitches: f64| pixel_variance((pitches * pitch).max(tube.spot * face.scale) / tube.focus).sqrt();
        let halvings = (1.5 * CELL as f64 / pixel_width).log2().clamp(0.0, 12.0) as u32;
        let (summed, tent) = (f64::from(1 << halvings), |x: f64| x.clamp(-1.0, 1.0) * (1.0 - x.abs().min(1.0) / 2.0));
        let blur = Blur { edges: [Box::new(tent) as Edge], radius: 1.0, miss: 0.0 };
        Self {
            face,
            layers: tube.phosphor.layers.len(),
            columns,
            pitch,
            sigmas: [tube.line_dim, tube.line_bright].map(sigma),
            miss: if tube.phosphor.is_triad() { tube.convergence * face.scale } else { 0.0 },
            spots: [None, None],
            is_dazzling: false,
            halvings,
            cells: Filtered::new(&places, columns as f64 / summed, summed / CELL as f64, blur),
            places,
        }
    }

    /// Follows the spot out as far as one as bright as `peak` can be seen.
    pub fn set_peak(&mut self, peak: f32) {
        self.is_dazzling = peak > spot::DAZZLING;
        let edge = |sigma: f64| Box::new(move |x: f64| libm::erf(x / sigma / std::f64::consts::SQRT_2)) as Edge;
        let blur = Blur { edges: self.sigmas.map(edge), radius: self.radius(), miss: self.miss };
        self.spots[usize::from(self.is_dazzling)]
            .get_or_insert_with(|| Filtered::new(&self.places, self.columns as f64, 1.0, blur));
    }

    fn radius(&self) -> f64 {
        self.sigmas[0].max(self.sigmas[1]) * spot::reach(self.is_dazzling)
    }

    /// The lines that pass between two heights from the centre, where the bulge scales heights by `squeezes`.
    #[inline(always)]
    fn lines_between(&self, top: f32, bottom: f32, [least, most]: [f32; 2]) -> Range<usize> {
        let (count, per_pitch) = (self.places.len() as f32, 1.0 / self.pitch as f32);
        let line = |y: f32| (y * per_pitch + count / 2.0 + 0.5).clamp(0.0, count) as usize;
        line(top / if top < 0.0 { least } else { most })..line(bottom / if bottom < 0.0 { most } else { least })
    }

    /// How much the bulge shortens heights at `x` output pixels from the centre.
    #[inline(always)]
    fn squeeze<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let across = (x.abs() * (2.0 / self.face.bounds.width() as f32)).min(1.0);
        (across * across).mul_add(-self.face.curvature as f32, 1.0)
    }

    /// The least and the most of that over each of eight groups, which reach `reach` either way from `middles`.
    #[inline(always)]
    fn squeezes<S: Simd>(&self, middles: f32x8<S>, reach: f32) -> [f32x8<S>; 2] {
        [self.squeeze(middles.abs() + reach), self.squeeze((middles.abs() - reach).max(0.0))]
    }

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

    pub fn spread(&self, lines: &[Line], band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        dispatch!(level(), simd => match self.layers {
            1 => spread::<_, 1>(simd, self, lines, (band, first), tiles),
            2 => spread::<_, 2>(simd, self, lines, (band, first), tiles),
            _ => spread::<_, 3>(simd, self, lines, (band, first), tiles),
        });
    }
}

/// Eight values `step` apart, whose middle is 0.
#[inline(always)]
fn centered<S: Simd>(simd: S, step: f32) -> f32x8<S> {
    f32x8::simd_from(simd, [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5]) * step
}

/// Whole rows from 0 to `count`.
#[inline(always)]
fn rows<S: Simd>(heights: f32x8<S>, count: usize) -> [i32; 8] {
    heights.max(0.0).min(count as f32).to_int::<i32x8<S>>().to_array()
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
    let (center, stride, Filtered { filter, stretches }) =
        (spot.face.bounds.center(), totals.len() / LAYERS, &spot.cells);
    let height = |row: usize| (Cells::center(0.0, row as f64).1 - center.y) as f32;
    let (half_pitch, per_cell, rows) = (spot.pitch as f32 / 2.0, 1.0 / CELL as f32, cells.rows.clone());
    let (top, bottom) = (height(rows.start) - CELL as f32 - half_pitch, height(rows.end) + half_pitch);
    let (first_middle, first_height) = ((Cells::center(31.5, 0.0).0 - center.x) as f32, height(rows.start) * per_cell);
    for index in spot.lines_between(top, bottom, [spot.face.foreshortening(1.0) as f32, 1.0]) {
        let (line, y) = (&lines[index], spot.places[index].0);
        if !line.is_lit {
            continue;
        }
        sum_parts(simd, line, spot.halvings, totals, stride);
        let filtering = filter.line::<LAYERS>(&stretches[index], totals, stride);
        for first in (0..cells.width).step_by(8 * GROUP) {
            let middles = centered(simd, (GROUP * CELL) as f32) + (first_middle + (first * CELL) as i32 as f32);
            let places = filter.places(&stretches[index], middles * per_cell);
            // The band's edges are in cells from the first of these rows.
            let [least, most] = spot.squeezes(middles, (GROUP * CELL / 2) as f32);
            let (upper, lower) = ((y - half_pitch) * per_cell, (y + half_pitch) * per_cell);
            let starts = self::rows((least * upper).min(most * upper) - first_height, rows.len());
            let ends = self::rows((least * lower).max(most * lower) + (2.0 - first_height), rows.len());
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
                let (mut upper, mut lower) = (squeeze.mul_add(upper, down), squeeze.mul_add(lower, down));
                for row in starts[group] as usize..ends[group] as usize {
                    let share = (tent_area(lower) - tent_area(upper)).max(0.0);
                    for (layer, [light]) in light.iter().enumerate() {
                        let sums = &mut cells.values[(row * LAYERS + layer) * width + column..][..GROUP];
                        light.mul_add(share, f32x8::from_slice(simd, sums)).store_slice(sums);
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
    for (totals, parts) in totals.chunks_mut(stride).zip(line.energy.chunks(2 * stride)) {
        totals.iter_mut().zip(parts).zip(&parts[stride..]).for_each(|((total, narrow), wide)| *total = narrow + wide);
        let mut length = stride;
        for _ in 0..halvings {
            for at in (0..length).step_by(PADDING) {
                let (even, odd) = load(simd, totals, at).deinterleave(load(simd, totals, at + LANES));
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

#[simd]
fn spread<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    lines: &[Line],
    (band, first): (usize, usize),
    tiles: &mut [Tile; TILES],
) {
    let Some(Filtered { filter, stretches }) = &spot.spots[usize::from(spot.is_dazzling)] else { return };
    let (center, radius, stride) =
        (spot.face.bounds.center(), spot.radius() as f32, spot.columns.next_multiple_of(PADDING));
    let bells = [Bell::new(spot.sigmas[0] as f32), Bell::new(spot.sigmas[1] as f32)];
    // The centre of the band's first row and the middle of each group, from the centre of the face.
    let top = (band * BAND) as f32 + 0.5 - center.y as f32;
    let middles = centered(simd, GROUP as f32) + ((first * LANES + 4 * GROUP) as f32 - center.x as f32);
    let ([least, most], mut squeezes) = (spot.squeezes(middles, 3.5), [middles; TILES * LANES / GROUP]);
    for (group, squeeze) in squeezes.iter_mut().enumerate() {
        *squeeze = spot.squeeze(centered(simd, 1.0) + middles[group]);
    }
    let peaks = [bells[0].peak * spot.pitch as f32, bells[1].peak * spot.pitch as f32];
    let near =
        spot.lines_between(top - radius, top + (BAND - 1) as f32 + radius, [least.reduce_min(), most.reduce_max()]);
    for ((line, stretch), &(y, _)) in lines[near.clone()].iter().zip(&stretches[near.clone()]).zip(&spot.places[near]) {
        let places = filter.places(stretch, middles);
        if !line.is_lit || line.is_dark(&(filter.window(places[0]).start..filter.window(places[7]).end)) {
            continue;
        }
        let filtering = filter.line::<LAYERS>(stretch, &line.energy, stride);
        let starts = rows((least * y).min(most * y) + (1.0 - top - radius), BAND);
        let ends = rows((least * y).max(most * y) + (1.0 - top + radius), BAND);
        for (group, &squeeze) in squeezes.iter().enumerate() {
            let (start, end, pixels) = (starts[group], ends[group], filter.window(places[group]));
            if start >= end || line.is_dark(&pixels) {
                continue;
            }
            let mut parts = filtering.apply(simd, places[group], pixels);
            // Where the bulge crowds the lines together each gives less, as a matt surface looks evenly bright.
            let gains = [squeeze * peaks[0], squeeze * peaks[1]];
            for parts in &mut parts {
                *parts = [parts[0] * gains[0], parts[1] * gains[1]];
            }
            let (tile, mut distance) = (&mut tiles[group / 2], squeeze.mul_add(y, -top - start as f32));
            for row in &mut tile.light[start as usize..end as usize] {
                let (narrow, wide) = (bells[0].shape(distance), bells[1].shape(distance));
                distance -= 1.0;
                for (run, parts) in row.iter_mut().zip(&parts) {
                    let light = &mut run.as_chunks_mut::<GROUP>().0[group % 2];
                    parts[0]
                        .mul_add(narrow, parts[1].mul_add(wide, f32x8::load_array_ref(simd, light)))
                        .store_array(light);
                }
            }
            tile.lit |= ((1_u64 << end) - (1 << start)) as Rows;
        }
    }
}
