//! From a row of pixels to luma and modulated chroma.
//!
//! Pixels are steps in time, on a clock of their own. Each step is shared between three samples, and a running
//! sum then gives the levels. That is a triangular filter, and it places every edge exactly.

use super::Line;
use crate::broadcast::{SAMPLES_PER_CYCLE, Standard};
use crate::simd::{Aligned, Lanes, SET, WIDE, runs, runs_mut, weighted_sum};
use crate::television::color::to_yuv;
use crate::television::filters::binomial;
use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};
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

/// A thread's working space.
#[derive(Default)]
pub struct Space {
    /// How much Y, U and V rise at each sample.
    steps: Vec<Vec3A>,
    planes: Aligned,
}

pub struct Modulator {
    /// The volts of Y, U and V for one level of red, of green and of blue.
    primaries: [Vec3A; 3],
    chroma_filter: Vec<f32>,
}

impl Modulator {
    pub fn new(standard: &Standard) -> Self {
        let primary = |rgb: Vec3| Vec3A::from(to_yuv(rgb.into())) * standard.swing() / 255.0;
        let variance = 2.0 * CHROMA_LOSS / (TAU * CHROMA_HZ / standard.sample_rate().0).powi(2);
        Self {
            primaries: Vec3::AXES.map(primary),
            chroma_filter: binomial(2 * (2.0 * variance).round() as usize),
        }
    }

    #[inline(always)]
    pub fn add<S: Simd>(
        &self,
        simd: S,
        placed: &Placed<'_>,
        line: &mut Line<'_>,
        space: &mut Space,
    ) {
        let length = line.volts.len().next_multiple_of(WIDE);
        let reach = self.chroma_filter.len() / 2;
        space.steps.clear();
        space.steps.resize(length + 2 * reach, Vec3A::ZERO);
        self.add_steps(placed, &mut space.steps[reach..]);

        let plane = length + WIDE;
        let (levels, filtered) = space.planes.first(5 * plane).split_at_mut(3 * plane);
        let (y, differences) = levels.split_at_mut(plane);
        let (u, v) = differences.split_at_mut(plane);
        let mut level = Vec3A::ZERO;
        for (((step, y), u), v) in space.steps.iter().zip(&mut *y).zip(&mut *u).zip(&mut *v) {
            level += *step;
            [*y, *u, *v] = level.to_array();
        }
        let (chroma, narrow_v) = filtered.split_at_mut(plane);
        weighted_sum::<S, SET>(simd, u, 1, &self.chroma_filter, &mut chroma[..length]);
        weighted_sum::<S, SET>(simd, v, 1, &self.chroma_filter, &mut narrow_v[..length]);
        let sine = Lanes::from_fn(simd, |lane| line.carrier[lane % SAMPLES_PER_CYCLE].x);
        let cosine = Lanes::from_fn(simd, |lane| line.carrier[lane % SAMPLES_PER_CYCLE].y);
        for (run, v) in runs_mut(&mut chroma[..length]).zip(runs(simd, narrow_v)) {
            (Lanes::load_array_ref(simd, run) * sine + v * cosine).store_array(run);
        }

        add_to(line.volts, &y[reach..]);
        add_to(line.chroma.as_deref_mut().unwrap_or(line.volts), chroma);
    }

    #[inline(always)]
    fn add_steps(&self, placed: &Placed<'_>, steps: &mut [Vec3A]) {
        let pitch = (placed.width / placed.pixels.len() as f64) as f32;
        let (earliest, latest) = (placed.unblanked.start as f32, placed.unblanked.end as f32);
        let mut last_pixel = 0;
        let mut last_level = Vec3A::ZERO;
        let mut step_to = |column: i32, pixel: u32| {
            if pixel == last_pixel {
                return;
            }
            let [_, red, green, blue] = pixel.to_be_bytes().map(f32::from);
            let level =
                self.primaries[0] * red + self.primaries[1] * green + self.primaries[2] * blue;
            let place = (placed.left as f32 + column as f32 * pitch)
                .max(earliest)
                .min(latest);
            let before = place as i32;
            let late = place - before as f32;
            let first = (1.0 - late) * (1.0 - late) / 2.0;
            let third = late * late / 2.0;
            let shares = [first, 1.0 - first - third, third];
            for (step, share) in steps[before as usize..][..3].iter_mut().zip(shares) {
                *step += (level - last_level) * share;
            }
            last_pixel = pixel;
            last_level = level;
        };
        for (column, &pixel) in (0..).zip(placed.pixels) {
            step_to(column, pixel);
        }
        step_to(placed.pixels.len() as i32, 0);
    }
}

#[inline(always)]
fn add_to(wire: &mut [f32], more: &[f32]) {
    for (volt, more) in wire.iter_mut().zip(more) {
        *volt += more;
    }
}
