//! Reads a grid through a Gaussian at the pixels of a camera that is closer to the face.
//!
//! What is on the grid has not been spread yet, so this is the spreading itself, done at the camera's own
//! pixels. It enlarges nothing.

use super::coarse_light::Cells;
use super::face::Face;
use crate::simd::{LANES, Lanes, Run, counting, level};
use fearless_simd::{dispatch, prelude::*};
use std::ops::Range;

/// With less variance than this, in samples squared, the grid itself would show.
pub const LEAST_VARIANCE: f64 = 0.3;
/// The kernel is (1 − d²/a²)³², whose variance is a²/67.
const HALF_WIDTH_SQUARED: f64 = 67.0;
const SQUARINGS: usize = 5;
/// Keeps the powers from turning subnormal.
const LEAST_BASE: f32 = 0.5;

/// Where evenly spaced outputs lie along one side of a grid, whose samples are at whole numbers.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub first: f64,
    pub step: f64,
}

/// Where a camera's outputs lie on a grid.
#[derive(Clone, Copy, Debug)]
pub struct Mapping {
    pub across: Axis,
    pub down: Axis,
}

impl Axis {
    #[inline(always)]
    pub fn at(self, output: usize) -> f64 {
        self.first + self.step * output as f64
    }

    /// The samples within `radius` of any of `outputs`.
    #[inline(always)]
    pub fn samples(self, outputs: Range<usize>, radius: f64) -> Range<isize> {
        let first = self.at(outputs.start) - radius;
        let last = self.at(outputs.end - 1) + radius;
        first.ceil() as isize..last.floor() as isize + 1
    }

    /// From pixels to pixels as from cells to cells. `center` gives a cell's place among the pixels.
    fn in_cells(self, center: fn(f64) -> f64) -> Self {
        let pixel = self.first + 0.5 + self.step * (center(0.0) - 0.5);
        Self {
            first: (pixel - center(0.0)) / (center(1.0) - center(0.0)),
            step: self.step,
        }
    }
}

impl Mapping {
    /// From the pixels of `camera` to those of another view of the same face.
    pub fn between(camera: &Face, other: &Face) -> Self {
        let step = other.scale / camera.scale;
        let (from, to) = (camera.bounds.center(), other.bounds.center());
        let axis = |from: f64, to: f64| Axis {
            first: to + (0.5 - from) * step - 0.5,
            step,
        };
        Self {
            across: axis(from.x, to.x),
            down: axis(from.y, to.y),
        }
    }

    /// The same for the cells of the two.
    pub fn in_cells(self) -> Self {
        Self {
            across: self.across.in_cells(Cells::center_x),
            down: self.down.in_cells(Cells::center_y),
        }
    }
}

/// A Gaussian in samples of the grid, and how far it is followed.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    falloff: f32,
    pub radius: f64,
}

impl Kernel {
    /// `reach` is in standard deviations.
    pub fn new(variance: f64, reach: f64) -> Self {
        let variance = variance.max(LEAST_VARIANCE);
        Self {
            falloff: (-1.0 / (HALF_WIDTH_SQUARED * variance)) as f32,
            radius: reach * variance.sqrt(),
        }
    }

    #[inline(always)]
    fn shape<S: Simd>(self, distance: Lanes<S>) -> Lanes<S> {
        let base = (distance * distance).mul_add(self.falloff, 1.0);
        let mut power = base.max(LEAST_BASE);
        for _ in 0..SQUARINGS {
            power *= power;
        }
        power
    }
}

/// The weight of each nearby sample in each of [`LANES`] outputs. Those of one output sum to 1.
#[derive(Clone, Default)]
pub struct Taps {
    pub samples: Range<isize>,
    /// By sample, then output.
    weights: Vec<Run>,
    /// For each output, the places in `weights` that matter to it.
    near: [Range<usize>; LANES],
}

impl Taps {
    /// For each [`LANES`] of so many `outputs`.
    pub fn all(axis: Axis, outputs: usize, kernel: Kernel) -> Vec<Self> {
        let mut all = vec![Self::default(); outputs.div_ceil(LANES)];
        for (index, taps) in all.iter_mut().enumerate() {
            dispatch!(level(), simd => taps.set(simd, axis, index * LANES, kernel));
        }
        all
    }

    /// For the outputs from number `first` on.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, axis: Axis, first: usize, kernel: Kernel) {
        self.samples = axis.samples(first..first + LANES, kernel.radius);
        let offset = (axis.at(first) - self.samples.start as f64) as f32;
        let places = counting::<S, Lanes<S>>(simd).mul_add(axis.step as f32, offset);
        let mut total = Lanes::splat(simd, 0.0);
        self.weights.resize(self.samples.len(), [0.0; LANES]);
        for (run, sample) in self.weights.iter_mut().zip(0_i32..) {
            let weight = kernel.shape(places - sample as f32);
            weight.store_array(run);
            total += weight;
        }
        let per_total = Lanes::splat(simd, 1.0) / total;
        for run in &mut self.weights {
            (Lanes::load_array_ref(simd, run) * per_total).store_array(run);
        }
        let radius = kernel.radius as f32;
        for (near, place) in self.near.iter_mut().zip(places.to_array()) {
            let start = (place - radius + 1.0) as i32;
            let end = (place + radius + 1.0) as i32;
            *near = start.max(0) as usize..(end as usize).min(self.weights.len());
        }
    }

    /// The outputs, from a `row` of the grid. Beyond its ends there is nothing.
    #[inline(always)]
    pub fn across<S: Simd>(&self, simd: S, row: &[f32]) -> Lanes<S> {
        let skipped = (-self.samples.start).max(0) as usize;
        let values = row.get(self.samples.start.max(0) as usize..);
        let weights = self.weights.get(skipped..).unwrap_or_default();
        Self::sum(simd, weights, values.unwrap_or_default())
    }

    /// The same from `values` that start with the first of the samples.
    #[inline(always)]
    pub fn across_own<S: Simd>(&self, simd: S, values: &[f32]) -> Lanes<S> {
        Self::sum(simd, &self.weights, values)
    }

    #[inline(always)]
    fn sum<S: Simd>(simd: S, weights: &[Run], values: &[f32]) -> Lanes<S> {
        let count = weights.len().min(values.len());
        let (weights, values) = (&weights[..count], &values[..count]);
        sum_in_pairs(
            simd,
            count,
            #[inline(always)]
            |at, sum| Lanes::load_array_ref(simd, &weights[at]).mul_add(values[at], sum),
        )
    }

    /// The samples that matter to one `output`, counted from the first.
    #[inline(always)]
    pub fn near(&self, output: usize) -> Range<usize> {
        self.near[output].clone()
    }

    /// The weight in `output` of a `sample`, counted from the first.
    #[inline(always)]
    pub fn weight(&self, sample: usize, output: usize) -> f32 {
        self.weights[sample][output]
    }

    /// One `output` row, from a run of each of the rows that are its samples.
    #[inline(always)]
    pub fn down<S: Simd>(&self, simd: S, output: usize, rows: &[Run]) -> Lanes<S> {
        let near = self.near(output);
        let (rows, weights) = (&rows[near.clone()], &self.weights[near]);
        sum_in_pairs(
            simd,
            rows.len(),
            #[inline(always)]
            |at, sum| {
                Lanes::load_array_ref(simd, &rows[at]).mul_add(weights[at][output % LANES], sum)
            },
        )
    }
}

/// `add` adds one of `count` terms to a sum. With two sums, neither waits for the other.
#[inline(always)]
fn sum_in_pairs<S: Simd>(
    simd: S,
    count: usize,
    add: impl Fn(usize, Lanes<S>) -> Lanes<S>,
) -> Lanes<S> {
    let mut even = Lanes::splat(simd, 0.0);
    let mut odd = even;
    let mut at = 0;
    while at + 1 < count {
        even = add(at, even);
        odd = add(at + 1, odd);
        at += 2;
    }
    if at < count {
        even = add(at, even);
    }
    even + odd
}
