//! A screen under a beam that sweeps a raster.
//!
//! Every pixel is struck at a known moment, so decay and exposure are weights at the resolution of the
//! video signal. The spot grows with current; to keep that linear in energy, each strike is split
//! between a narrow and a wide Gaussian, and both parts are carried through to the spreading.

use super::scan_lines::{Line, PADDING, ScanSpot};
use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::simd::{Aligned, LANES, Lanes, level, load, store};
use crate::tube::coarse_light::Cells;
use crate::tube::emission::Emission;
use crate::tube::exposure::{Exposure, Response, Target, Weights};
use crate::tube::face::Face;
use crate::tube::tiling::{TILES, Tile};
use crate::units::{Interval, Seconds};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;
use std::cell::RefCell;

/// One pass of the beam over every scan line.
pub trait Sweep: Sync {
    /// When the beam starts along `line`.
    fn start(&self, line: usize) -> Seconds;

    /// Equal for two sweeps that carry the same signal on `line`; `None` if it is black.
    fn signal_id(&self, line: usize) -> Option<usize>;

    /// The current of `gun` at each pixel of `line`; 1 gives reference white. `currents` is whole runs of
    /// lanes, and what it gets beyond the line's end is not used. `scratch` is kept between calls.
    fn currents<S: Simd>(
        &self,
        simd: S,
        line: usize,
        gun: usize,
        currents: &mut [f32],
        scratch: &mut Aligned,
    );
}

/// For each lasting term, the narrow and then the wide part of its energy along one scan line.
struct Stores {
    energy: Aligned,
    /// For each, whether any of it is not zero.
    lit: Vec<bool>,
}

pub struct RasterScreen {
    response: Response,
    spot: ScanSpot,
    lines: Vec<Line>,
    stores: Vec<Stores>,
    /// Whether the lines still hold the last frame.
    is_stale: bool,
    width: usize,
    pixel_time: Seconds,
    /// The energy of one strike at unit current.
    strike_energy: f64,
}

thread_local! {
    /// Room for one line's weights and currents, and for the sweep that works those out.
    static SPACE: RefCell<[Aligned; 2]> = RefCell::default();
}

impl RasterScreen {
    /// `raster` is the area that `mode`'s visible pixels cover, in picture heights.
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let response = Response::new(tube, mode.cycle());
        let (width, layers) = (mode.resolution.width, response.weights().layers);
        let (stride, stores) = (
            width.next_multiple_of(PADDING),
            response.weights().targets.len() - layers,
        );
        let line = |_| Line {
            energy: Aligned::zeroed(2 * layers * stride),
            is_lit: false,
            lit_pixels: vec![0; stride / 8 + 8],
        };
        let store = |_| Stores {
            energy: Aligned::zeroed(2 * stores * stride),
            lit: vec![false; stores],
        };
        Self {
            response,
            spot: ScanSpot::new(tube, face, mode, raster),
            lines: (0..mode.scan_lines()).map(line).collect(),
            stores: (0..mode.scan_lines()).map(store).collect(),
            is_stale: false,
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
        self.is_stale = true;
        let shortest = exposure
            .gates
            .iter()
            .map(|gate| gate.open.length().0)
            .fold(f64::INFINITY, f64::min);
        self.spot.set_peak((self.strike_energy / shortest) as f32);
        self.response.weights().needs
    }

    pub fn strike(&mut self, sweeps: &[impl Sweep]) {
        let timing = Timing {
            weights: self.response.weights(),
            pixel_time: self.pixel_time.0,
            energy: self.strike_energy,
        };
        let (width, is_stale) = (self.width, std::mem::take(&mut self.is_stale));
        let lines = self.lines.par_iter_mut().zip(&mut self.stores).enumerate();
        lines
            .with_min_len(8)
            .with_max_len(16)
            .for_each(|(index, (line, stores))| {
                SPACE.with_borrow_mut(|space| {
                    dispatch!(level(), simd => {
                        if is_stale {
                            release(simd, line, stores, timing.weights);
                        }
                        strike(simd, &timing, sweeps, (index, width), (line, stores), space);
                        mark_lit(simd, line, width.next_multiple_of(PADDING));
                    });
                });
            });
    }
}

impl Emission for RasterScreen {
    fn coarse_light(&self, cells: Cells<'_>) {
        self.spot.average(&self.lines, cells);
    }

    fn light(&self, band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        self.spot.spread(&self.lines, band, first, tiles);
    }
}

/// Clears the lights, gives them what the stores release, and lets the stores decay.
#[simd]
fn release<S: Simd>(_: S, line: &mut Line, stores: &mut Stores, weights: &Weights) {
    if std::mem::take(&mut line.is_lit) {
        line.energy.fill(0.0);
    }
    let length = line.energy.len() / weights.layers;
    let stores = stores
        .energy
        .chunks_mut(length)
        .zip(&mut stores.lit)
        .zip(&weights.targets[weights.layers..]);
    for (
        (store, lit),
        &Target {
            layer,
            seen,
            kept,
            cutoff,
            ..
        },
    ) in stores
    {
        if std::mem::take(lit) {
            let mut stays = false;
            for (light, energy) in line.energy[layer * length..].iter_mut().zip(store) {
                *light += *energy * seen;
                *energy = if *energy * kept > cutoff {
                    *energy * kept
                } else {
                    0.0
                };
                stays |= *energy > 0.0;
            }
            (line.is_lit, *lit) = (true, stays);
        }
    }
}

#[simd]
fn mark_lit<S: Simd>(simd: S, line: &mut Line, stride: usize) {
    let (energy, is_lit) = (&*line.energy, line.is_lit);
    for (at, bits) in (0..stride)
        .step_by(LANES)
        .zip(line.lit_pixels.as_chunks_mut().0)
        .take_while(|_| is_lit)
    {
        let (mut sum, mut part) = (Lanes::splat(simd, 0.0), at);
        while part < energy.len() {
            (sum, part) = (sum + load(simd, energy, part), part + stride);
        }
        *bits = (sum.simd_gt(0.0).to_bitmask() as u16).to_le_bytes();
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
            let [from, to] = [ramp.start, ramp.end]
                .map(|time| ((time - start) / self.pixel_time).clamp(0.0, width));
            let (first, last) = (from.ceil().min(to), to.floor().max(from.ceil().min(to)));
            for (from, to) in [(from, first), (last, to)]
                .into_iter()
                .filter(|(from, to)| from < to)
            {
                out[from as usize] += (weight(f64::midpoint(from, to)) * (to - from)) as f32;
            }
            let (base, slope) = (
                weight(first + 0.5) as f32,
                (weight(first + 1.5) - weight(first + 0.5)) as f32,
            );
            for (out, x) in out[first as usize..last as usize].iter_mut().zip(0_i32..) {
                *out += base + slope * x as f32;
            }
        }
        !ramps.is_empty()
    }
}

#[simd]
fn strike<S: Simd, W: Sweep>(
    simd: S,
    timing: &Timing<'_>,
    sweeps: &[W],
    (index, width): (usize, usize),
    (line, stores): (&mut Line, &mut Stores),
    [space, scratch]: &mut [Aligned; 2],
) {
    let (stride, layers) = (width.next_multiple_of(PADDING), timing.weights.layers);
    let (weights, currents) = space.first(4 * stride).split_at_mut(stride);
    // Sweeps of an unchanged picture differ only in time, so their weights are summed first.
    for run in sweeps.chunk_by(|a, b| a.signal_id(index) == b.signal_id(index)) {
        let mut is_read = [false; 3];
        let planes = line
            .energy
            .chunks_mut(2 * stride)
            .chain(stores.energy.chunks_mut(2 * stride));
        let targets = timing.weights.targets.iter().zip(planes).enumerate();
        for (plane, (target, energy)) in targets.take_while(|_| run[0].signal_id(index).is_some()) {
            weights.fill(0.0);
            let mut is_seen = false;
            for sweep in run {
                is_seen |= timing.add_weights(target, sweep.start(index), &mut weights[..width]);
            }
            if !is_seen {
                continue;
            }
            let currents = &mut currents[target.gun * stride..][..stride];
            if !std::mem::replace(&mut is_read[target.gun], true) {
                run[0].currents(simd, index, target.gun, currents, scratch);
            }
            let (narrow, wide) = energy.split_at_mut(stride);
            for at in (0..stride).step_by(LANES) {
                let current = load(simd, currents, at);
                let charge = current * load(simd, weights, at).max(0.0);
                // Measured widths go as d² = d₀² + k·Iⁿ with n from 0.4 to 1; this is n = ½.
                let widened = charge * current.sqrt().min(1.0);
                store(load(simd, narrow, at) + (charge - widened), narrow, at);
                store(load(simd, wide, at) + widened, wide, at);
            }
            *plane
                .checked_sub(layers)
                .map_or(&mut line.is_lit, |store| &mut stores.lit[store]) = true;
        }
    }
}
