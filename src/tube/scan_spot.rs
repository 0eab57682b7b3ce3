//! Spreads scan lines by the spot: each is filtered once to output width, then shared among its rows.

use super::band::{BandLight, LANES, Lanes, load, rows_in, store};
use super::face::Face;
use super::grid::{CELL, Grid};
use super::spot::{Bell, pixel_variance};
use crate::geometry::Rect;
use crate::hardware::{MOST_LAYERS, Mode, Tube};
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;
use std::ops::Range;

/// Floats in a sample: the narrow and the wide part of each layer, padded to fill a register.
const PARTS: usize = 8;

/// The exposed energy of one scan line.
pub struct Line<'a> {
    pub index: usize,
    /// For each layer, `stride` narrow values and then `stride` wide ones.
    pub energy: &'a [f32],
    pub stride: usize,
}

pub struct ScanSpot {
    face: Face,
    columns: usize,
    lines: usize,
    /// The size of a frame-buffer pixel on a flat face, in output pixels.
    pixel_width: f64,
    pitch: f64,
    /// The narrow and the wide spot, in output pixels.
    sigmas: [f64; 2],
    /// How far blue lands to the right of green, and red to the left, in frame-buffer pixels.
    miss: f64,
    reach: f64,
    filter: Filter,
}

/// The spot's response to one frame-buffer pixel, for each fraction of a pixel that it can be offset by.
#[derive(Default)]
struct Filter {
    taps: usize,
    phases: usize,
    /// By phase, then tap, then part.
    weights: Vec<f32>,
}

impl ScanSpot {
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let (columns, lines) = (mode.resolution.width, mode.scan_lines());
        let (pixel_width, pitch) =
            (raster.width() * face.scale / columns as f64, raster.height() * face.scale / lines as f64);
        let sigma = |pitches: f64| pixel_variance((pitches * pitch).max(tube.spot * face.scale) / tube.focus).sqrt();
        let miss = if tube.phosphor.is_triad() { tube.convergence * face.scale / pixel_width } else { 0.0 };
        let sigmas = [tube.line_dim, tube.line_bright].map(sigma);
        Self { face, columns, lines, pixel_width, pitch, sigmas, miss, reach: 0.0, filter: Filter::default() }
    }

    /// Follows the spot out to `reach` standard deviations.
    pub fn set_reach(&mut self, reach: f64) {
        if reach == self.reach {
            return;
        }
        self.reach = reach;
        let radius =
            (self.radius() / self.pixel_width + self.miss + 0.4).ceil().min(self.columns as f64 + 1.0) as usize;
        let (taps, phases) = (2 * radius, (self.pixel_width * 8.0).clamp(4.0, 1024.0) as usize);
        let mut weights = vec![0.0; phases * taps * PARTS];
        for (phase, weights) in weights.chunks_mut(taps * PARTS).enumerate() {
            for part in 0..2 * MOST_LAYERS {
                // A pixel is a steady current for its whole width, so its image is a box blurred by the spot.
                let spread = self.sigmas[part % 2] / self.pixel_width * std::f64::consts::SQRT_2;
                let center =
                    (radius - 1) as f64 + (phase as f64 + 0.5) / phases as f64 - self.miss * ((part / 2) as f64 - 1.0);
                let up_to = |tap: usize| libm::erf((tap as f64 - 0.5 - center) / spread);
                let total = if radius > self.columns { 2.0 } else { up_to(taps) - up_to(0) };
                for tap in 0..taps {
                    let weight = (up_to(tap + 1) - up_to(tap)) / total;
                    weights[tap * PARTS + part] = if weight > 1e-10 { weight as f32 } else { 0.0 };
                }
            }
        }
        self.filter = Filter { taps, phases, weights };
    }

    fn radius(&self) -> f64 {
        self.sigmas[0].max(self.sigmas[1]) * self.reach
    }

    /// How far `line` is below the centre on a flat face, and how wide its pixels are on the curved one.
    fn place(&self, line: usize) -> (f64, f64) {
        let y = (line as f64 + 0.5 - self.lines as f64 / 2.0) * self.pitch;
        (y, self.pixel_width * self.face.foreshortening(2.0 * y / self.face.bounds.height()))
    }

    /// The scan lines that can light any of `rows`.
    pub fn lines_near(&self, rows: &Range<usize>) -> Range<usize> {
        let center = self.face.bounds.center().y;
        let (top, bottom) = (rows.start as f64 - self.radius() - center, rows.end as f64 + self.radius() - center);
        let most = self.face.foreshortening(1.0);
        let line =
            |y: f64| (y / self.pitch + self.lines as f64 / 2.0 - 0.5).ceil().clamp(0.0, self.lines as f64) as usize;
        line(top.min(top / most))..line(bottom.max(bottom / most))
    }

    /// Adds one layer of `line` to `grid`. `sums` is working space.
    pub fn average(&self, line: &Line<'_>, layer: usize, grid: &mut Grid, sums: &mut Vec<f64>) {
        dispatch!(Level::new(), simd => average(simd, self, line, layer, grid, sums));
    }

    /// The foreshortening at x output pixels from the centre is 1 − x² times this.
    fn bend(&self) -> f32 {
        (self.face.curvature * 4.0 / self.face.bounds.width().powi(2)) as f32
    }

    pub fn spread(&self, line: &Line<'_>, band: &mut BandLight) {
        dispatch!(Level::new(), simd => match band.layers {
            1 => spread::<_, 1>(simd, self, line, band),
            2 => spread::<_, 2>(simd, self, line, band),
            _ => spread::<_, 3>(simd, self, line, band),
        });
    }
}

/// A line is taken as an even band one pitch high, and cells get its exact overlap, so flat grey stays flat.
#[simd]
fn average<S: Simd>(simd: S, spot: &ScanSpot, line: &Line<'_>, layer: usize, grid: &mut Grid, sums: &mut Vec<f64>) {
    let (y, pixel_width) = spot.place(line.index);
    let (narrow, wide) = line.energy[2 * layer * line.stride..].split_at(line.stride);
    sums.resize(spot.columns + 2, 0.0);
    let mut total = 0.0;
    for (sum, (narrow, wide)) in sums[1..].iter_mut().zip(narrow[..spot.columns].iter().zip(wide)) {
        total += f64::from(narrow + wide);
        *sum = total;
    }
    sums[spot.columns + 1] = total;

    let (center, per_cell) = (spot.face.bounds.center(), CELL as f64 / pixel_width);
    let first_edge = (-(CELL as f64) - center.x) / pixel_width + spot.columns as f64 / 2.0;
    let up_to = |edge: usize| {
        let at = (first_edge + edge as i32 as f64 * per_cell).clamp(0.0, spot.columns as f64);
        let pair = &sums[at as i32 as usize..][..2];
        pair[0] + (pair[1] - pair[0]) * (at - f64::from(at as i32))
    };
    let (half_face, half_pitch) = (spot.face.bounds.width() as f32 / 2.0, (spot.pitch / 2.0) as f32);
    for start in (0..grid.size.width).step_by(LANES) {
        let mut before = up_to(start);
        if before == up_to(start + LANES) {
            continue;
        }
        let mut cells = [0.0; LANES];
        for (edge, cell) in (start + 1..).zip(&mut cells) {
            let after = up_to(edge);
            *cell = (after - std::mem::replace(&mut before, after)) as f32;
        }
        let light = load(simd, &cells, 0) * (1.0 / per_cell) as f32;
        let x = Lanes::from_fn(simd, |lane| lane as f32)
            .mul_add(CELL as f32, (start as f32 - 0.5) * CELL as f32 - center.x as f32);
        let on_face = x.abs().min(half_face);
        let squeeze = (on_face * on_face).mul_add(-spot.bend(), 1.0) * (1.0 / CELL as f32);
        let top = squeeze.mul_add(y as f32 - half_pitch, Grid::position(center.y as f32));
        let bottom = squeeze.mul_add(2.0 * half_pitch, top);
        for row in top.reduce_min() as usize..((bottom.reduce_max() + 2.0) as usize).min(grid.size.height) {
            let share = tent_area(bottom - row as f32) - tent_area(top - row as f32);
            store(light.mul_add(share, load(simd, grid.row(row), start)), grid.row_mut(row), start);
        }
    }
}

/// The area under a tent from its middle to `x`.
#[inline(always)]
fn tent_area<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let x = x.max(-1.0).min(1.0);
    x * x.abs().mul_add(-0.5, 1.0)
}

#[simd]
fn spread<S: Simd, const LAYERS: usize>(simd: S, spot: &ScanSpot, line: &Line<'_>, band: &mut BandLight) {
    let Filter { taps, phases, ref weights } = spot.filter;
    let (y, pixel_width) = spot.place(line.index);
    let (center, radius, bend) = (spot.face.bounds.center(), spot.radius() as f32, spot.bend());
    let bells = spot.sigmas.map(|sigma| Bell::new(sigma as f32));

    // With all the parts of a sample side by side, one multiply-add filters them all.
    let count = spot.columns + 2 * taps;
    band.scratch.grow(count * PARTS + count);
    let (samples, lit_so_far) = band.scratch[..count * PARTS + count].split_at_mut(count * PARTS);
    interleave::<LAYERS>(line, taps..taps + spot.columns, samples, lit_so_far);
    let (samples, light) = (&*samples, &mut *band.light);

    // The first tap of each output pixel, in samples: always within the padding.
    let origin = (spot.columns as f64 / 2.0 - 0.5 + (taps / 2 + 1) as f64) as f32;
    let (per_pixel, last) = (1.0 / pixel_width as f32, (count - taps) as f32);
    let half_face = spot.face.bounds.width() as f32 / 2.0;
    for (block, lit) in band.lit.iter_mut().enumerate() {
        let x = Lanes::from_fn(simd, |lane| lane as f32) + ((block * LANES) as f32 + 0.5 - center.x as f32);
        let position = x.mul_add(per_pixel, origin).max(0.0).min(last);
        if lit_so_far[position[LANES - 1] as usize + taps - 1] == lit_so_far[position[0] as usize]
            && is_dark(samples, position[0])
        {
            continue;
        }
        let on_face = x.abs().min(half_face);
        let squeeze = (on_face * on_face).mul_add(-bend, 1.0);
        let height = squeeze.mul_add(y as f32, center.y as f32 - 0.5);
        let first_row = ((height.reduce_min() - radius).ceil() as usize).max(band.rows.start);
        let rows = first_row..((height.reduce_max() + radius + 1.0) as usize).min(band.rows.end);
        if rows.is_empty() {
            continue;
        }

        let whole = position.floor();
        let firsts: fearless_simd::i32x16<S> = whole.to_int();
        let fractions: fearless_simd::i32x16<S> =
            ((position - whole) * phases as f32).min((phases - 1) as f32).to_int();
        let places = (firsts.to_array(), fractions.to_array());
        let parts = match taps {
            4 => filter(simd, 4, places, samples, weights),
            6 => filter(simd, 6, places, samples, weights),
            _ => filter(simd, taps, places, samples, weights),
        };
        // Where the bulge crowds the lines together each gives less, as a matt surface looks evenly bright.
        let mut strengths = [[x; 2]; LAYERS];
        for (part, strength) in strengths.as_flattened_mut().iter_mut().enumerate() {
            *strength = parts[part] * (squeeze * (bells[part % 2].peak * spot.pitch as f32));
        }
        let (top, mut distance) = (rows.start - band.rows.start, height - rows.start as f32);
        for light in light[top * LAYERS * band.stride..].chunks_exact_mut(LAYERS * band.stride).take(rows.len()) {
            let (narrow, wide) = (bells[0].shape(distance), bells[1].shape(distance));
            for (layer, strengths) in strengths.iter().enumerate() {
                let at = layer * band.stride + block * LANES;
                store(strengths[0].mul_add(narrow, strengths[1].mul_add(wide, load(simd, light, at))), light, at);
            }
            distance -= 1.0;
        }
        *lit |= rows_in(top as isize..(top + rows.len()) as isize);
    }
}

/// Each part's value at `LANES` output pixels, given the first tap and the phase of each.
#[inline(always)]
fn filter<S: Simd>(
    simd: S,
    taps: usize,
    (firsts, phases): ([i32; LANES], [i32; LANES]),
    samples: &[f32],
    weights: &[f32],
) -> [Lanes<S>; PARTS] {
    let mut halves = [[f32x8::splat(simd, 0.0); PARTS]; 2];
    for (sum, (first, phase)) in halves.as_flattened_mut().iter_mut().zip(firsts.into_iter().zip(phases)) {
        let window = &samples[first as u32 as usize * PARTS..][..taps * PARTS];
        let weights = &weights[phase as u32 as usize * taps * PARTS..][..taps * PARTS];
        for (sample, weight) in window.chunks_exact(PARTS).zip(weights.chunks_exact(PARTS)) {
            *sum = f32x8::from_slice(simd, sample).mul_add(f32x8::from_slice(simd, weight), *sum);
        }
    }
    let (left, right) = (shuffle(shuffle(shuffle(halves[0]))), shuffle(shuffle(shuffle(halves[1]))));
    let mut parts = [Lanes::splat(simd, 0.0); PARTS];
    for (index, part) in parts.iter_mut().enumerate() {
        *part = left[index].combine(right[index]);
    }
    parts
}

/// A perfect shuffle of eight rows of eight. Three of them transpose it.
#[inline(always)]
fn shuffle<S: Simd>([a, b, c, d, e, f, g, h]: [f32x8<S>; 8]) -> [f32x8<S>; 8] {
    let pairs = (a.interleave(e), b.interleave(f), c.interleave(g), d.interleave(h));
    [pairs.0.0, pairs.0.1, pairs.1.0, pairs.1.1, pairs.2.0, pairs.2.1, pairs.3.0, pairs.3.1]
}

#[inline(always)]
fn is_dark(samples: &[f32], position: f32) -> bool {
    samples[position as usize * PARTS..][..PARTS].iter().all(|part| *part == 0.0)
}

/// Puts `line` into the samples `within`, zeroes the rest, and counts the lit ones up to each.
#[inline(always)]
fn interleave<const LAYERS: usize>(line: &Line<'_>, within: Range<usize>, samples: &mut [f32], lit_so_far: &mut [f32]) {
    let (samples, _) = samples.as_chunks_mut::<PARTS>();
    samples[..within.start].fill([0.0; PARTS]);
    samples[within.end..].fill([0.0; PARTS]);
    lit_so_far[..within.start].fill(0.0);
    let mut lit = 0_u32;
    for (column, (sample, count)) in samples[within.clone()].iter_mut().zip(&mut lit_so_far[within.start..]).enumerate()
    {
        *sample =
            std::array::from_fn(|part| if part < 2 * LAYERS { line.energy[part * line.stride + column] } else { 0.0 });
        lit += u32::from(sample.iter().fold(0, |bits, part| bits | part.to_bits()) != 0);
        *count = lit as f32;
    }
    lit_so_far[within.end..].fill(lit as f32);
}
