//! Adds the beam's energy to a scan line, each pixel weighted by the moment when it is struck.

use super::energy::{LineLight, LineStores, padded};
use super::scan_lines::ScanGeometry;
use super::sweep::Sweep;
use crate::simd::{ADD, Aligned, LANES, Lanes, SET, counting, runs, runs_mut};
use crate::tube::exposure::{Ramp, Target, Weights};
use crate::tube::face::Face;
use crate::tube::spot::Aberrations;
use crate::units::Resolution;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// What is the same for every line of a frame.
pub struct Striker<'a> {
    pub weights: &'a Weights,
    /// Pixels in a line, and the seconds that each takes.
    pub width: usize,
    pub pixel_time: f64,
    /// The energy of one strike at unit current.
    pub energy: f64,
    pub dimming: &'a Dimming,
}

/// The light that is lost towards the corners.
pub struct Dimming {
    aberrations: Aberrations,
    /// What each column and each line adds to a pixel's remoteness.
    columns: Aligned,
    lines: Vec<f32>,
}

impl Dimming {
    pub fn new(geometry: &ScanGeometry, face: &Face) -> Self {
        let Resolution { width, height } = geometry.scan;
        let size = geometry.raster * face.scale;
        let from_middle = |index: usize, count: usize| (index as f64 + 0.5) / count as f64 - 0.5;
        let remoteness = |x: f64, y: f64| face.remoteness(face.bounds.center() + (x, y)) as f32;
        let mut columns = Aligned::zeroed(padded(width));
        for (index, column) in columns.iter_mut().enumerate() {
            *column = remoteness(from_middle(index, width) * size.width, 0.0);
        }
        let line = |index: usize| remoteness(0.0, from_middle(index, height) * size.height);
        Self {
            aberrations: geometry.aberrations,
            columns,
            lines: (0..height).map(line).collect(),
        }
    }

    /// Sets `shares` to what is left of each pixel of `line`.
    #[inline(always)]
    fn along<S: Simd>(&self, simd: S, line: usize, shares: &mut [f32]) {
        let aberrations = self.aberrations;
        let of_line = self.lines[line];
        for (share, column) in runs_mut(shares).zip(runs(simd, &self.columns)) {
            aberrations
                .brightness((column + of_line).min(1.0))
                .store_array(share);
        }
    }
}

/// A thread's working space for one line.
#[derive(Default)]
pub struct LineSpace {
    /// A row of weights, one of dimming, and one of the currents' roots.
    rows: Aligned,
    /// For working out the currents, and then the totals.
    pub scratch: Aligned,
}

impl Striker<'_> {
    /// Sets `out` to the weight that `target` gives each pixel of `line`, over all of `sweeps`, and to 0 beyond them.
    ///
    /// Says whether it sees any of them. If not, `out` is left as it was.
    #[inline(always)]
    fn weigh<S: Simd>(
        &self,
        simd: S,
        target: &Target,
        sweeps: &[impl Sweep],
        line: usize,
        out: &mut [f32],
    ) -> bool {
        let mut is_seen = false;
        for sweep in sweeps {
            let start = (sweep.start(line) - self.weights.origin).0;
            let end = start + self.width as f64 * self.pixel_time;
            match target.ramps(start, end) {
                [] => continue,
                // Most lines lie within one ramp.
                [ramp] if ramp.start <= start && end <= ramp.end => {
                    if is_seen {
                        self.follow::<S, ADD>(simd, ramp, start, out);
                    } else {
                        self.follow::<S, SET>(simd, ramp, start, out);
                    }
                }
                ramps => {
                    if !is_seen {
                        out.fill(0.0);
                    }
                    self.add_weights(ramps, start, &mut out[..self.width]);
                }
            }
            is_seen = true;
        }
        if is_seen {
            out[self.width..].fill(0.0);
        }
        is_seen
    }

    /// Puts in `out` the weights of a line that begins at `start`, and lies all within `ramp`.
    #[inline(always)]
    fn follow<S: Simd, const ADDS: bool>(&self, simd: S, ramp: &Ramp, start: f64, out: &mut [f32]) {
        let weight = |x: f64| ramp.at(start + x * self.pixel_time) * self.energy;
        let base = weight(0.5) as f32;
        let slope = (weight(1.5) - weight(0.5)) as f32;
        let mut columns: Lanes<S> = counting(simd);
        for run in runs_mut(out) {
            let mut weights = columns.mul_add(slope, base);
            if ADDS {
                weights += Lanes::load_array_ref(simd, run);
            }
            weights.store_array(run);
            columns += LANES as f32;
        }
    }

    /// Adds to `out` the mean weight of `ramps` over each pixel of a line that begins at `start`.
    #[inline(always)]
    fn add_weights(&self, ramps: &[Ramp], start: f64, out: &mut [f32]) {
        let width = out.len() as f64;
        let pixel_at = |time: f64| ((time - start) / self.pixel_time).clamp(0.0, width);
        for ramp in ramps {
            let weight = |x: f64| ramp.at(start + x * self.pixel_time) * self.energy;
            // The ramp covers whole pixels from `first` to `last`, and part of one at each end.
            let (from, to) = (pixel_at(ramp.start), pixel_at(ramp.end));
            let first = from.ceil().min(to);
            let last = to.floor().max(first);
            for part in [from..first, last..to] {
                if part.start < part.end {
                    let mean = weight(f64::midpoint(part.start, part.end));
                    out[part.start as usize] += (mean * (part.end - part.start)) as f32;
                }
            }
            let base = weight(first + 0.5) as f32;
            let slope = (weight(first + 1.5) - weight(first + 0.5)) as f32;
            for (out, x) in out[first as usize..last as usize].iter_mut().zip(0_i32..) {
                *out += base + slope * x as f32;
            }
        }
    }
}

/// Adds what `sweeps` lay down on `line` to its `light` and its `stores`.
#[simd]
pub fn strike<S: Simd, W: Sweep>(
    simd: S,
    striker: &Striker<'_>,
    sweeps: &[W],
    line: usize,
    light: &mut LineLight,
    stores: &mut LineStores,
    space: &mut LineSpace,
) {
    let stride = padded(striker.width);
    let (weights, rest) = space.rows.first(3 * stride).split_at_mut(stride);
    let (shares, roots) = rest.split_at_mut(stride);
    let targets = &striker.weights.targets;
    let mut has_shares = false;
    // Sweeps of an unchanged picture differ only in time, so their weights are summed first.
    // The latest comes first: its currents are still to be worked out, and the line is fetched meanwhile.
    for alike in sweeps
        .chunk_by(|a, b| a.signal_id(line) == b.signal_id(line))
        .rev()
    {
        if alike[0].signal_id(line).is_none() {
            continue;
        }
        if !std::mem::replace(&mut has_shares, true) {
            striker.dimming.along(simd, line, shares);
        }
        let planes = light.energy.chunks_mut(2 * stride);
        let planes = planes.chain(stores.energy.chunks_mut(2 * stride));
        for (plane, (target, parts)) in targets.iter().zip(planes).enumerate() {
            if !striker.weigh(simd, target, alike, line, weights) {
                continue;
            }
            alike[0].current_roots(simd, line, target.gun, roots, parts, &mut space.scratch);
            let is_light = plane < striker.weights.layers;
            if is_light && std::mem::take(&mut light.is_stale[plane]) {
                add_parts::<S, SET>(simd, roots, weights, shares, parts);
            } else {
                add_parts::<S, ADD>(simd, roots, weights, shares, parts);
            }
            match plane.checked_sub(striker.weights.layers) {
                Some(store) => stores.lit[store] = true,
                None => light.is_lit = true,
            }
        }
    }
}

/// Shares each pixel's weighted current between the narrow and the wide one of `parts`.
#[inline(always)]
fn add_parts<S: Simd, const ADDS: bool>(
    simd: S,
    current_roots: &[f32],
    weights: &[f32],
    shares: &[f32],
    parts: &mut [f32],
) {
    let (pairs, _) = parts.as_chunks_mut::<{ 2 * LANES }>();
    let factors = runs(simd, weights).zip(runs(simd, shares));
    for ((root, (weight, share)), parts) in runs(simd, current_roots).zip(factors).zip(pairs) {
        let charge = root * root * (weight.max(0.0) * share);
        // Measured widths go as d² = d₀² + k·Iⁿ with n from 0.4 to 1; this is n = ½.
        let widened = charge * root.min(1.0);
        let (left, right) = (charge - widened).interleave(widened);
        for (mut energy, part) in [left, right].into_iter().zip(runs_mut(parts)) {
            if ADDS {
                energy += Lanes::load_array_ref(simd, part);
            }
            energy.store_array(part);
        }
    }
}
