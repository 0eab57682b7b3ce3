//! From a row of pixels to luma and modulated chroma.
//!
//! Pixels are steps in time, on a clock of their own. Each step is shared between three samples, and a running
//! sum then gives the levels. That is a triangular filter, and it places every edge exactly.

use super::Line;
use crate::broadcast::Standard;
use crate::simd::{ADD, Aligned, LANES, Lanes, WIDE, runs, runs_mut, weighted_sum};
use crate::television::carrier::in_lanes;
use crate::television::color::to_yuv;
use crate::television::filters::binomial;
use fearless_simd::{f32x4, prelude::*};
use glam::Vec3;
use std::f64::consts::TAU;
use std::ops::Range;

/// U and V have lost between 2 and 3 dB at this frequency: so many nepers.
const CHROMA_HZ: f64 = 1.3e6;
const CHROMA_LOSS: f64 = 0.265;

/// A row of pixels on a line. Places are among the line's samples.
pub struct Placed<'a> {
    pub pixels: &'a [u32],
    pub left: f64,
    pub width: f64,
    pub unblanked: Range<f64>,
}

pub struct Modulator {
    /// The volts of Y, U and V for one level of red, of green and of blue.
    primaries: [[f32; 4]; 3],
    /// The chroma's low-pass filter, moved to after the multipliers, where one serves both U and V. The carrier
    /// changes its sign every two samples, and so do these.
    even_taps: Vec<f32>,
    odd_taps: Vec<f32>,
    /// For each sample, how much Y, U and V rise, and a spare lane. It is all zeros between lines.
    steps: Aligned,
    planes: Aligned,
}

impl Modulator {
    pub fn new(standard: &Standard) -> Self {
        let primary = |rgb: Vec3| {
            let volts = Vec3::from(to_yuv(rgb.into())) * standard.swing() / 255.0;
            volts.extend(0.0).to_array()
        };
        let variance = 2.0 * CHROMA_LOSS / (TAU * CHROMA_HZ / standard.sample_rate().0).powi(2);
        let taps = binomial(2 * (2.0 * variance).round() as usize);
        let every_other = |first: usize, signs: [f32; 2]| {
            let taps = taps[first..].iter().step_by(2);
            taps.zip(signs.iter().cycle())
                .map(|(tap, sign)| tap * sign)
                .collect()
        };
        Self {
            primaries: Vec3::AXES.map(primary),
            even_taps: every_other(0, [1.0, -1.0]),
            odd_taps: every_other(1, [-1.0, 1.0]),
            steps: Aligned::default(),
            planes: Aligned::default(),
        }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, placed: &Placed<'_>, line: &mut Line<'_>) {
        let reach = self.odd_taps.len();
        let plane = line.volts.len() + WIDE;
        let steps = self.steps.first(4 * plane);
        add_steps(
            simd,
            &self.primaries,
            placed,
            &mut steps.as_chunks_mut().0[reach..],
        );

        // Before the picture there are no steps, and so no signal.
        let first = (placed.unblanked.start as usize - reach) / LANES * LANES;
        let (y, chroma) = self.planes.first(3 * plane).split_at_mut(plane);
        let (even, odd) = chroma.split_at_mut(plane);
        let carriers = [
            in_lanes(simd, &line.carrier, 0),
            in_lanes(simd, &line.carrier, 1),
        ];
        sum_steps(simd, &mut steps[4 * first..], carriers, y, [even, odd]);
        for (run, y) in runs_mut(&mut line.volts[first..]).zip(runs(simd, &y[reach..])) {
            (Lanes::load_array_ref(simd, run) + y).store_array(run);
        }
        let wire = &mut line.color_wire()[first..];
        weighted_sum::<S, ADD>(simd, even, 2, &self.even_taps, wire);
        weighted_sum::<S, ADD>(simd, &odd[1..], 2, &self.odd_taps, wire);
    }
}

#[inline(always)]
fn add_steps<S: Simd>(
    simd: S,
    primaries: &[[f32; 4]; 3],
    placed: &Placed<'_>,
    steps: &mut [[f32; 4]],
) {
    let pitch = (placed.width / placed.pixels.len() as f64) as f32;
    let earliest = placed.unblanked.start as f32;
    let latest = placed.unblanked.end as f32;
    let of_red = f32x4::load_array_ref(simd, &primaries[0]);
    let of_green = f32x4::load_array_ref(simd, &primaries[1]);
    let of_blue = f32x4::load_array_ref(simd, &primaries[2]);
    let mut last_pixel = 0;
    let mut last_level = f32x4::splat(simd, 0.0);
    // The row ends with a step down to black.
    for column in 0..placed.pixels.len() + 1 {
        let pixel = placed.pixels.get(column).copied().unwrap_or(0);
        if pixel == last_pixel {
            continue;
        }
        let [_, red, green, blue] = pixel.to_be_bytes();
        let level =
            of_red * f32::from(red) + of_green * f32::from(green) + of_blue * f32::from(blue);
        let place = placed.left as f32 + column as i32 as f32 * pitch;
        let place = place.max(earliest).min(latest);
        let before = place as i32;
        let late = place - before as f32;
        let first = (1.0 - late) * (1.0 - late) / 2.0;
        let third = late * late / 2.0;
        let shares = [first, 1.0 - first - third, third];
        for (step, &share) in steps[before as usize..][..3].iter_mut().zip(&shares) {
            let sum = (level - last_level).mul_add(share, f32x4::load_array_ref(simd, step));
            sum.store_array(step);
        }
        last_pixel = pixel;
        last_level = level;
    }
}

/// Takes the running sums of `steps`, and leaves those zero. Y goes to `y`, and U and V, on each of the
/// `carriers`, to one of `chroma`.
#[inline(always)]
fn sum_steps<S: Simd>(
    simd: S,
    steps: &mut [f32],
    carriers: [[Lanes<S>; 2]; 2],
    y: &mut [f32],
    [even, odd]: [&mut [f32]; 2],
) {
    let zero = Lanes::splat(simd, 0.0);
    let mut last_steps = zero;
    let mut last_pairs = zero;
    let mut level = zero;
    let (fours, _) = steps.as_chunks_mut::<LANES>().0.as_chunks_mut::<4>();
    for (((steps, y), even), odd) in fours
        .iter_mut()
        .zip(runs_mut(y))
        .zip(runs_mut(even))
        .zip(runs_mut(odd))
    {
        let mut levels = [zero; 4];
        for (levels, steps) in levels.iter_mut().zip(steps) {
            // A run has four samples. Each is the one four before, plus the two pairs of steps since.
            let steps = Lanes::load_array(simd, std::mem::take(steps));
            let pairs = steps + last_steps.slide::<12>(steps);
            level += pairs + last_pairs.slide::<8>(pairs);
            *levels = level;
            last_steps = steps;
            last_pairs = pairs;
        }
        let (early_y_and_v, early_u) = levels[0].deinterleave(levels[1]);
        let (late_y_and_v, late_u) = levels[2].deinterleave(levels[3]);
        let (all_y, all_v) = early_y_and_v.deinterleave(late_y_and_v);
        all_y.store_array(y);
        let all_u = early_u.unzip_low(late_u);
        for (run, [sine, cosine]) in [even, odd].into_iter().zip(carriers) {
            all_u.mul_add(sine, all_v * cosine).store_array(run);
        }
    }
}
