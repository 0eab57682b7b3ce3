//! A screen under a beam that sweeps a raster.
//!
//! Every pixel is struck at a known moment, so decay and exposure are weights at the resolution of the
//! video signal. The spot grows with current; to keep that linear in energy, each strike is split
//! between a narrow and a wide Gaussian, and both parts are carried through to the spreading.

use super::band::{Aligned, BandLight, Emission, LANES};
use super::exposure::{DARK, Exposure, Response, Target, Weights};
use super::face::Face;
use super::grid::Grid;
use super::scan_spot::{Line, ScanSpot};
use super::spot;
use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::units::{Interval, Seconds};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// One pass of the beam over every scan line.
pub trait Sweep: Sync {
    /// When the beam starts along `line`.
    fn start(&self, line: usize) -> Seconds;

    /// Equal for two sweeps that carry the same signal on `line`; `None` if it is black.
    fn signal_id(&self, line: usize) -> Option<usize>;

    /// The current of `gun` at each pixel of `line`; 1 gives reference white. `scratch` is kept between calls.
    fn currents(&self, line: usize, gun: usize, currents: &mut [f32], scratch: &mut Vec<f32>);
}

/// For each target, the narrow and then the wide part of its energy along one scan line.
struct Row {
    energy: Aligned,
    /// For each target, whether any of it is not zero.
    lit: Vec<bool>,
}

pub struct SweptScreen {
    response: Response,
    spot: ScanSpot,
    rows: Vec<Row>,
    width: usize,
    pixel_time: Seconds,
    /// The energy of one strike at unit current.
    strike_energy: f64,
}

/// Working space for one thread.
#[derive(Default)]
struct Buffers {
    /// For each gun, the narrow and the wide part of its current.
    currents: Vec<f32>,
    weights: Vec<f32>,
    video: Vec<f32>,
}

impl SweptScreen {
    /// `raster` is the area that `mode`'s visible pixels cover, in picture heights.
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let response = Response::new(tube, mode.cycle());
        let (width, targets) = (mode.resolution.width, response.weights().targets.len());
        let row =
            |_| Row { energy: Aligned::zeroed(2 * targets * width.next_multiple_of(LANES)), lit: vec![false; targets] };
        Self {
            response,
            spot: ScanSpot::new(tube, face, mode, raster),
            rows: (0..mode.scan_lines()).map(row).collect(),
            width,
            pixel_time: mode.pixel_clock().period(),
            strike_energy: mode.cycle().0 * tube.intensity,
        }
    }

    pub fn settling_time(&self) -> Seconds {
        self.response.settling_time()
    }

    /// Starts a frame, and gives the time for which sweeps must now be passed to [`Self::strike`].
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.response.prepare(exposure);
        let weights = self.response.weights();
        self.rows
            .par_iter_mut()
            .with_min_len(32)
            .for_each(|row| dispatch!(Level::new(), simd => release(simd, row, weights)));
        let shortest = exposure.gates.iter().map(|gate| gate.open.length().0).fold(f64::INFINITY, f64::min);
        self.spot.set_reach(spot::reach((self.strike_energy / shortest) as f32));
        weights.needs
    }

    pub fn strike(&mut self, sweeps: &[impl Sweep]) {
        let timing =
            Timing { weights: self.response.weights(), pixel_time: self.pixel_time.0, energy: self.strike_energy };
        let width = self.width;
        self.rows.par_iter_mut().enumerate().with_min_len(16).for_each_init(
            Buffers::default,
            |buffers, (line, row)| {
                dispatch!(Level::new(), simd => strike(simd, &timing, sweeps, (line, width), row, buffers));
            },
        );
    }

    fn line(&self, index: usize) -> Option<Line<'_>> {
        let (row, layers) = (&self.rows[index], self.response.weights().layers);
        let stride = self.width.next_multiple_of(LANES);
        row.lit[..layers].contains(&true).then(|| Line { index, energy: &row.energy[..2 * layers * stride], stride })
    }
}

impl Emission for SweptScreen {
    fn coarse_light(&self, layer: usize, grid: &mut Grid) {
        grid.cells.fill(0.0);
        let mut sums = Vec::new();
        for line in (0..self.rows.len()).filter(|&line| self.rows[line].lit[layer]).filter_map(|line| self.line(line)) {
            self.spot.average(&line, layer, grid, &mut sums);
        }
    }

    fn band_light(&self, band: &mut BandLight) {
        for line in self.spot.lines_near(&band.rows).filter_map(|line| self.line(line)) {
            self.spot.spread(&line, band);
        }
    }
}

/// Clears the lights, gives them what the stores release, and lets the stores decay.
#[simd]
fn release<S: Simd>(_: S, row: &mut Row, weights: &Weights) {
    let length = row.energy.len() / row.lit.len();
    let (lights, stores) = row.energy.split_at_mut(weights.layers * length);
    for (light, lit) in lights.chunks_mut(length).zip(&mut row.lit).filter(|light| *light.1) {
        light.fill(0.0);
        *lit = false;
    }
    for (index, store) in (weights.layers..).zip(stores.chunks_mut(length)) {
        let Target { layer, seen, kept, .. } = weights.targets[index];
        if row.lit[index] {
            let mut lit = false;
            for (light, energy) in lights[layer * length..].iter_mut().zip(store) {
                *light += *energy * seen;
                *energy = if *energy * kept > DARK / 8.0 { *energy * kept } else { 0.0 };
                lit |= *energy > 0.0;
            }
            (row.lit[layer], row.lit[index]) = (true, lit);
        }
    }
}

struct Timing<'a> {
    weights: &'a Weights,
    pixel_time: f64,
    energy: f64,
}

impl Timing<'_> {
    /// Adds to `out` the mean weight of `target` over each pixel of a line that begins at `start`.
    #[inline(always)]
    fn add_weights(&self, target: &Target, start: Seconds, out: &mut [f32]) -> bool {
        let (start, width) = ((start - self.weights.origin).0, out.len() as f64);
        let ramps = target.ramps(start, start + width * self.pixel_time);
        for ramp in ramps {
            let weight = |x: f64| ramp.at(start + x * self.pixel_time) * self.energy;
            let [from, to] = [ramp.start, ramp.end].map(|time| ((time - start) / self.pixel_time).clamp(0.0, width));
            let (first, last) = (from.ceil().min(to), to.floor().max(from.ceil().min(to)));
            for (from, to) in [(from, first), (last, to)].into_iter().filter(|(from, to)| from < to) {
                out[from as usize] += (weight(f64::midpoint(from, to)) * (to - from)) as f32;
            }
            let (base, slope) = (weight(first + 0.5) as f32, (weight(first + 1.5) - weight(first + 0.5)) as f32);
            for (out, x) in out[first as usize..last as usize].iter_mut().zip(0_i32..) {
                *out += base + slope * x as f32;
            }
        }
        !ramps.is_empty()
    }
}

#[simd]
fn strike<S: Simd, W: Sweep>(
    _: S,
    timing: &Timing<'_>,
    sweeps: &[W],
    (line, width): (usize, usize),
    row: &mut Row,
    buffers: &mut Buffers,
) {
    let stride = width.next_multiple_of(LANES);
    let Buffers { currents, weights, video } = buffers;
    currents.resize(3 * 2 * stride, 0.0);
    weights.resize(width, 0.0);
    // Sweeps of an unchanged picture differ only in time, so their weights are summed first.
    for run in
        sweeps.chunk_by(|a, b| a.signal_id(line) == b.signal_id(line)).filter(|run| run[0].signal_id(line).is_some())
    {
        let mut is_read = [false; 3];
        for ((target, energy), lit) in
            timing.weights.targets.iter().zip(row.energy.chunks_mut(2 * stride)).zip(&mut row.lit)
        {
            weights.fill(0.0);
            let mut is_seen = false;
            for sweep in run {
                is_seen |= timing.add_weights(target, sweep.start(line), weights);
            }
            if !is_seen {
                continue;
            }
            let (narrow, wide) = currents[target.gun * 2 * stride..][..2 * stride].split_at_mut(stride);
            if !std::mem::replace(&mut is_read[target.gun], true) {
                run[0].currents(line, target.gun, &mut narrow[..width], video);
                // Measured widths go as d² = d₀² + k·Iⁿ with n from 0.4 to 1; this is n = ½.
                for (narrow, wide) in narrow[..width].iter_mut().zip(&mut *wide) {
                    *wide = *narrow * narrow.sqrt().min(1.0);
                    *narrow -= *wide;
                }
            }
            for (energy, currents) in energy.chunks_mut(stride).zip([&*narrow, &*wide]) {
                for ((energy, current), weight) in energy.iter_mut().zip(currents).zip(&*weights) {
                    *energy += current * weight;
                }
            }
            *lit = true;
        }
    }
}
