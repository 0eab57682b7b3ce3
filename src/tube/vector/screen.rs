//! A screen under a beam that goes wherever its voltages send it.
//!
//! The spot is the same everywhere, so spreading commutes with everything before it. The path is laid
//! down as points less than a spot's width apart, and the sum is blurred once. That stands for the
//! closed form of a moving Gaussian, and costs the same however short the segments are.

use super::average::average;
use super::deposit::{DEPOSIT_VARIANCE, deposit};
use super::landing::Landing;
use super::plane::PlaneBand;
use super::sample::{PointRun, Sampler};
use super::spread::{self, SpotKernels};
use super::storage::{self, Charge};
use super::stroke::Burst;
use super::weigh::weigh;
use crate::hardware::Tube;
use crate::simd::level;
use crate::tube::coarse_light::Cells;
use crate::tube::exposure::{Exposure, Response, Target, Weights};
use crate::tube::face::Face;
use crate::tube::spot;
use crate::tube::tiling::{BAND, Emission, TILES, Tile};
use crate::units::{Hertz, Interval, Seconds};
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// Strokes become runs this many at a time, and runs are laid down once so many wait. That bounds their memory.
const MOST_WEIGHED: usize = 1 << 15;
const MOST_WAITING: usize = 1 << 17;

pub struct VectorScreen {
    sampler: Sampler,
    response: Response,
    /// For each band: the layers' lights, then the stores, then a storage tube's charge.
    bands: Vec<Vec<PlaneBand>>,
    /// For each target, the runs waiting for each band, in the order that they were drawn.
    runs: Vec<Vec<Vec<PointRun>>>,
    /// Whether the planes still hold the last frame.
    is_stale: bool,
    kernels: SpotKernels,
    /// The brightness of a stored trace, or 0.
    storage: f32,
    exposed: Interval,
    flood: f32,
}

impl VectorScreen {
    /// `speed` and `refresh` are those that give reference white, as for a [`Landing`].
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let response = Response::new(tube, refresh.period());
        let (targets, landing) = (
            response.weights().targets.len(),
            Landing::new(tube, face, speed, refresh),
        );
        let [usual, dazzling] = [false, true]
            .map(|far| spot::gaussian(landing.variance - DEPOSIT_VARIANCE, spot::reach(far)));
        let kernels = SpotKernels { usual, dazzling };
        let strips = |band: usize| {
            let planes = 0..targets + usize::from(tube.storage > 0.0);
            planes
                .map(|_| PlaneBand::new(face.size, band, kernels.largest_radius()))
                .collect()
        };
        let bands: Vec<Vec<PlaneBand>> = (0..face.size.height.div_ceil(BAND)).map(strips).collect();
        Self {
            sampler: Sampler::new(tube, landing),
            response,
            runs: vec![vec![Vec::new(); bands.len()]; targets],
            bands,
            is_stale: false,
            kernels,
            storage: tube.storage as f32,
            exposed: Interval::new(Seconds::ZERO, Seconds(1.0)),
            flood: 0.0,
        }
    }

    pub fn settling_time(&self) -> Seconds {
        self.response.settling_time()
    }

    /// Starts a frame, and gives the time for which the beam's path must now be passed to [`Self::strike`].
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.response.prepare(exposure);
        (self.exposed, self.flood, self.is_stale) = (exposure.span(), 0.0, true);
        self.response.weights().needs
    }

    pub fn strike(&mut self, bursts: &[Burst<'_>]) {
        let needs = self.response.weights().needs;
        let (mut parts, mut count) = (Vec::new(), 0);
        for &Burst { origin, strokes } in bursts {
            let needed = Burst { origin, strokes }.during(needs);
            for strokes in needed.chunks(MOST_WEIGHED) {
                parts.push(Burst { origin, strokes });
                count += strokes.len();
                if count >= MOST_WEIGHED {
                    self.weigh(&std::mem::take(&mut parts));
                    count = 0;
                }
            }
        }
        self.weigh(&parts);
    }

    fn weigh(&mut self, bursts: &[Burst<'_>]) {
        let (sampler, weights) = (&self.sampler, self.response.weights());
        self.runs.par_iter_mut().zip(&weights.targets).for_each(|(bands, target)| {
            for burst in bursts {
                let shift = (burst.origin - weights.origin).0;
                dispatch!(level(), simd => weigh(simd, sampler, burst.strokes, shift, target, bands));
            }
        });
        if self.runs.iter().flatten().map(Vec::len).sum::<usize>() > MOST_WAITING {
            self.catch_up();
        }
    }

    /// Brings the planes up to date, each band in one visit while it is in the cache.
    fn catch_up(&mut self) {
        // What a plane holds where the spot, once spread, is about that bright.
        let dazzling = 2.0 * spot::DAZZLING * self.sampler.landing.variance.sqrt().max(1.0) as f32;
        let (weights, is_stale, runs) = (
            self.response.weights(),
            std::mem::take(&mut self.is_stale),
            &self.runs,
        );
        let update = |(band, strips): (usize, &mut Vec<PlaneBand>)| {
            dispatch!(level(), simd => {
                if is_stale {
                    release(simd, strips, weights);
                }
                for (strip, bands) in strips.iter_mut().zip(runs).filter(|(_, bands)| !bands[band].is_empty()) {
                    deposit(simd, strip, &bands[band]);
                }
                for light in &mut strips[..weights.layers] {
                    light.find_dazzling(simd, dazzling);
                }
            });
        };
        self.bands
            .par_iter_mut()
            .with_max_len(1)
            .enumerate()
            .for_each(update);
        self.runs.iter_mut().flatten().for_each(Vec::clear);
    }

    /// Charges a storage tube with what `burst` writes during `when`.
    pub fn store(&mut self, burst: Burst<'_>, when: Interval) {
        let (landing, mut charges) = (&self.sampler.landing, Vec::new());
        // As wide as the spot is at half its height, and as bright as asked once the spot has blurred it.
        let width = 2.355 * landing.sigma;
        let level = self.storage / libm::erf(2.355 / 8.0_f64.sqrt()) as f32;
        for stroke in burst.during(when).iter().filter(|stroke| stroke.stores) {
            // A weak beam charges only the middle of its spot, which is how a two-level screen shows greys.
            let width = width
                * f64::from(
                    stroke.defocus
                        * stroke
                            .current
                            .into_iter()
                            .fold(0.0, f32::max)
                            .min(1.0)
                            .sqrt(),
                );
            let [first, last] =
                [stroke.start, stroke.end()].map(|time| self.ahead(burst.origin + Seconds(time)));
            landing.cut(stroke.ends(), |(from, to), shares| {
                let segment = (landing.face.project(from), landing.face.project(to));
                let ahead = shares.map(|share| first + (last - first) * share);
                charges.push(Charge {
                    segment,
                    width,
                    ahead,
                    until: self.ahead(when.end) - 1e-9,
                });
            });
        }
        if !charges.is_empty() {
            self.each_charged(|stored, light| {
                charges
                    .iter()
                    .for_each(|charge| storage::write(stored, light, charge, level))
            });
        }
    }

    /// Wipes a storage tube at `time`.
    pub fn erase(&mut self, time: Seconds) {
        let unseen = self.ahead(time).clamp(0.0, 1.0) as f32;
        self.each_charged(|stored, light| storage::erase(stored, light, unseen));
    }

    /// Adds the flash of an erase that takes up `pulse`, and gives the moment when the picture goes.
    pub fn flash(&mut self, pulse: Interval) -> Seconds {
        let so_far = |time: Seconds| storage::flash_so_far((time - pulse.start) / pulse.length());
        let light = (so_far(self.exposed.end) - so_far(self.exposed.start))
            * (pulse.length() / self.exposed.length());
        self.flood += light as f32 * self.storage;
        pulse.start + pulse.length() * storage::FLASH_PEAK
    }

    /// How long before the exposure's end `time` is, in lengths of the exposure.
    fn ahead(&self, time: Seconds) -> f64 {
        (self.exposed.end - time) / self.exposed.length()
    }

    fn each_charged(&mut self, work: impl Fn(&mut PlaneBand, &mut PlaneBand) + Sync) {
        if self.is_stale {
            self.catch_up();
        }
        let layer = self.response.weights().layers - 1;
        self.bands.par_iter_mut().for_each(|strips| {
            if let Some((stored, others)) = strips.split_last_mut() {
                work(stored, &mut others[layer]);
            }
        });
    }

    /// Ends the frame: the screen is ready to be developed.
    pub fn close(&mut self) {
        self.catch_up();
    }
}

/// Clears the lights, gives them what the stores release, and lets the stores decay.
#[simd]
fn release<S: Simd>(simd: S, strips: &mut [PlaneBand], weights: &Weights) {
    let (lights, stores) = strips.split_at_mut(weights.layers);
    for light in lights.iter_mut() {
        light.clear();
    }
    for (index, store) in (weights.layers..).zip(stores) {
        match weights.targets.get(index) {
            Some(target) => store.release(simd, &mut lights[target.layer], target),
            // A storage tube's charge.
            None => store.release(
                simd,
                &mut lights[lights.len() - 1],
                &Target::lasting_for_ever(),
            ),
        }
    }
}

impl Emission for VectorScreen {
    fn coarse_light(&self, cells: Cells<'_>) {
        dispatch!(level(), simd => average(simd, &self.bands, cells));
    }

    fn light(&self, band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        spread::spread(
            &self.bands,
            self.response.weights().layers,
            &self.kernels,
            band,
            first,
            tiles,
        );
    }

    fn flood(&self) -> f32 {
        self.flood
    }
}
