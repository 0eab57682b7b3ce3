//! The vector screen: holds the planes, and takes each frame's strokes through the steps that fill them.

use super::average::average;
use super::charge::{self, Charge};
use super::close_up::{CloseUp, FINE_ENOUGH};
use super::deposit::deposit;
use super::landing::Landing;
use super::plane::{PlaneBand, union};
use super::sample::{PointRun, Sampler};
use super::spread::{SpotKernels, SpotShape, spread};
use super::stroke::{Burst, Stroke};
use super::weigh::weigh;
use crate::hardware::Tube;
use crate::simd::level;
use crate::tube::afterglow::{Afterglow, Grid, Stored};
use crate::tube::coarse_light::Cells;
use crate::tube::emission::Emission;
use crate::tube::exposure::{Exposure, Response, Supply, Target, Weights};
use crate::tube::face::{Face, frame};
use crate::tube::spot::{self, Aberrations};
use crate::tube::tiling::{BAND, TILES, Tile};
use crate::units::{Hertz, Interval, Resolution, Seconds};
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;
use std::ops::Range;

/// Strokes are weighed this many at a time, and runs are laid down once so many wait. That bounds their memory.
const MOST_WEIGHED: usize = 1 << 15;
const MOST_WAITING: usize = 1 << 17;
/// Fewer strokes than this are weighed sooner than another thread could be woken.
const FEWEST_SHARED: usize = 1 << 13;
/// The side of a square with as many pixels as a screen is given for the sake of close-ups.
const FINEST: f64 = 2800.0;

/// The runs of points for one plane that are still to be laid down: by band, then in the order of drawing.
type WaitingRuns = Vec<Vec<PointRun>>;

pub struct VectorScreen {
    sampler: Sampler,
    response: Response,
    kernels: SpotKernels,
    /// The most pixels that they will ever reach.
    radius: usize,
    camera: Face,
    /// For each band, its part of each plane: the layers' lights, then the stores, then any charge.
    bands: Vec<Vec<PlaneBand>>,
    /// For each light and store.
    waiting: Vec<WaitingRuns>,
    /// Whether the planes still hold the last frame.
    is_stale: bool,
    /// This frame's light from the whole face at once.
    flood: f32,
}

impl VectorScreen {
    /// A full-intensity line drawn at `speed` picture heights a second, `refresh` times a second, is reference white.
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let response = Response::new(tube, refresh.period());
        let targets = response.weights().targets.len();
        let bands = face.size.height.div_ceil(BAND);
        let landing = Landing::new(tube, face, speed, refresh);
        let mut screen = Self {
            kernels: SpotKernels::new(SpotShape::of(tube), face),
            radius: largest_radius(tube, &face),
            camera: face,
            sampler: Sampler::new(tube, landing),
            response,
            bands: (0..bands).map(|_| Vec::new()).collect(),
            waiting: vec![vec![Vec::new(); bands]; targets],
            is_stale: false,
            flood: 0.0,
        };
        for _ in 0..targets {
            screen.add_plane();
        }
        screen
    }

    /// About the bytes that [`Self::new`] takes, with the planes of charge if `tube` stores.
    pub fn bytes(tube: &Tube, face: Face, refresh: Hertz) -> usize {
        let response = Response::new(tube, refresh.period());
        let mut planes = response.weights().targets.len();
        if tube.storage > 0.0 {
            planes += charged_layers(response.weights()).len();
        }
        planes * PlaneBand::plane_bytes(face.size, largest_radius(tube, &face))
    }

    /// The face that a screen needs for close-ups, if `whole` is too coarse for its spot.
    pub fn fine_face(tube: &Tube, whole: Face) -> Face {
        let aspect = whole.aspect();
        let sigma = tube.spot / Landing::focus(tube) * tube.picture;
        let height = (FINE_ENOUGH / sigma).min(FINEST / aspect.sqrt()).ceil();
        if height <= whole.bounds.height() {
            return whole;
        }
        let size = Resolution::new((height * aspect).ceil() as usize, height as usize);
        Face::new(tube, aspect, size)
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        let shape = SpotShape::of(tube);
        if shape != self.kernels.shape {
            self.kernels = SpotKernels::new(shape, self.landing().face);
            self.sampler.landing.aberrations = Aberrations::of(tube);
        }
    }

    /// From now on its light is given at the pixels of `camera`.
    pub fn aim(&mut self, camera: Face) {
        self.camera = camera;
    }

    /// Adds a plane for each gun, which [`Self::charge`] and [`Self::discharge`] need.
    pub fn with_charge_planes(mut self) -> Self {
        for _ in charged_layers(self.response.weights()) {
            self.add_plane();
        }
        self
    }

    fn add_plane(&mut self) {
        let size = self.sampler.landing.face.size;
        for (band, planes) in self.bands.iter_mut().enumerate() {
            planes.push(PlaneBand::new(size, band, self.radius));
        }
    }

    pub fn landing(&self) -> &Landing {
        &self.sampler.landing
    }

    pub fn settling_time(&self) -> Seconds {
        self.response.settling_time()
    }

    pub fn afterglow(&self) -> Option<Afterglow> {
        let grid = self.grid();
        let mut stores = Vec::new();
        for (plane, term) in (self.response.weights().layers..).zip(self.response.stored_terms()) {
            let bands = || self.bands.iter().map(|planes| &planes[plane]);
            if bands().any(|band| union(&band.lit) != 0) {
                let values = bands().flat_map(|band| band.pixels(grid.size.width));
                let values = values.copied().collect();
                stores.push(Stored { term, grid, values });
            }
        }
        let checkpoint = self.response.checkpoint()?;
        Some(Afterglow { checkpoint, stores })
    }

    /// For a screen that is still dark.
    pub fn inherit(&mut self, afterglow: &Afterglow) {
        let grid = self.grid();
        let layers = self.response.weights().layers;
        for stored in &afterglow.stores {
            if let Some(store) = self.response.heir_of(stored.term) {
                let values = stored.on(grid);
                for planes in &mut self.bands {
                    planes[layers + store].add(&values, grid.size.width);
                }
            }
        }
        self.response.inherit(afterglow.checkpoint);
    }

    fn grid(&self) -> Grid {
        let Face { size, bounds, .. } = self.landing().face;
        let from_middle = frame(size) - bounds.center().to_vec2();
        Grid {
            area: from_middle.scale_from_origin(bounds.height().recip()),
            size,
        }
    }

    /// Starts a frame, and gives the time for which the beam's path must now be passed to [`Self::strike`].
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.response.prepare(exposure);
        self.flood = 0.0;
        self.is_stale = true;
        self.response.weights().needs
    }

    pub fn strike(&mut self, bursts: &[Burst<'_>]) {
        let needs = self.response.weights().needs;
        let mut parts = Vec::new();
        let mut count = 0;
        for burst in bursts {
            for strokes in burst.during(needs).chunks(MOST_WEIGHED) {
                parts.push(Burst { strokes, ..*burst });
                count += strokes.len();
                if count >= MOST_WEIGHED {
                    self.weigh(&parts);
                    parts.clear();
                    count = 0;
                }
            }
        }
        self.weigh(&parts);
    }

    /// Ends the frame: the screen is ready to be developed.
    pub fn close(&mut self) {
        self.catch_up();
    }

    /// Adds `light` to the whole face, for this frame.
    pub fn add_flood(&mut self, light: f32) {
        self.flood += light;
    }

    /// Raises the charge along each line to `level`.
    pub fn charge(&mut self, lines: &[Charge], level: f32) {
        self.each_charged_band(|gun, charged, light| {
            for line in lines.iter().filter(|line| line.gun == gun) {
                charge::write(charged, light, line, level);
            }
        });
    }

    /// Wipes all charge, with the share `unseen` of the exposure still to come.
    pub fn discharge(&mut self, unseen: f32) {
        self.each_charged_band(|_, charged, light| charge::wipe(charged, light, unseen));
    }

    /// Calls `work` with each gun, and each band of its charge and of the light that it shows in.
    fn each_charged_band(&mut self, work: impl Fn(usize, &mut PlaneBand, &mut PlaneBand) + Sync) {
        if self.is_stale {
            self.catch_up();
        }
        let weights = self.response.weights();
        self.bands.par_iter_mut().for_each(|planes| {
            let (lights, charges) = planes.split_at_mut(weights.targets.len());
            let lights = &mut lights[charged_layers(weights)];
            for (gun, (charged, light)) in charges.iter_mut().zip(lights).enumerate() {
                work(gun, charged, light);
            }
        });
    }

    fn weigh(&mut self, bursts: &[Burst<'_>]) {
        if !self.response.drive.is_switched() {
            return self.weigh_as_given(bursts);
        }
        for burst in bursts {
            let deflect = |stroke: &Stroke| {
                let supply = |time: f64| self.response.drive.supply(burst.origin + Seconds(time));
                Stroke {
                    from: deflected(stroke.from, supply(stroke.start)),
                    to: deflected(stroke.to, supply(stroke.end())),
                    ..*stroke
                }
            };
            let strokes: Vec<Stroke> = burst.strokes.iter().map(deflect).collect();
            self.weigh_as_given(&[Burst {
                strokes: &strokes,
                ..*burst
            }]);
        }
    }

    fn weigh_as_given(&mut self, bursts: &[Burst<'_>]) {
        let sampler = &self.sampler;
        let weights = self.response.weights();
        let planes = self.waiting.par_iter_mut().zip(&weights.targets);
        let strokes: usize = bursts.iter().map(|burst| burst.strokes.len()).sum();
        let together = if strokes < FEWEST_SHARED {
            usize::MAX
        } else {
            1
        };
        planes.with_min_len(together).for_each(|(waiting, target)| {
            for &Burst { origin, strokes } in bursts {
                let shift = (origin - weights.origin).0;
                dispatch!(level(), simd => weigh(simd, sampler, strokes, shift, target, waiting));
            }
        });
        let waiting: usize = self.waiting.iter().flatten().map(Vec::len).sum();
        if waiting > MOST_WAITING {
            self.catch_up();
        }
    }

    /// Brings the planes up to date, each band in one visit while it is in the cache.
    fn catch_up(&mut self) {
        // What a plane holds where the spot, once spread, is about that bright.
        let dazzling = 2.0 * spot::DAZZLING * self.landing().variance.sqrt().max(1.0) as f32;
        let is_stale = std::mem::take(&mut self.is_stale);
        let weights = self.response.weights();
        let waiting = &self.waiting;
        let bands = self.bands.par_iter_mut().with_max_len(1).enumerate();
        bands.for_each(|(band, planes)| {
            dispatch!(level(), simd => {
                if is_stale {
                    release(simd, planes, weights);
                }
                for (plane, runs) in planes.iter_mut().zip(waiting) {
                    if !runs[band].is_empty() {
                        deposit(simd, plane, &runs[band]);
                    }
                }
                for light in &mut planes[..weights.layers] {
                    light.find_dazzling(simd, dazzling);
                }
            });
        });
        for runs in self.waiting.iter_mut().flatten() {
            runs.clear();
        }
    }
}

/// Where a beam that is sent to a position gets to.
fn deflected([x, y]: [f32; 2], supply: Supply) -> [f32; 2] {
    [
        x * supply.deflection.x as f32,
        y * supply.deflection.y as f32,
    ]
}

/// In pixels, for a dazzling spot in a corner, at the worst focus that `tube` will have.
fn largest_radius(tube: &Tube, face: &Face) -> usize {
    let mut blurred = tube.clone();
    if let Some(motion) = tube.motion("focus") {
        blurred.focus = motion.least();
    }
    let sigma = SpotShape::of(&blurred).variance(face, 1.0).sqrt();
    (sigma * spot::DAZZLING_REACH).ceil() as usize
}

/// Clears the lights, gives them what the stores release, and lets the stores decay.
#[simd]
fn release<S: Simd>(simd: S, planes: &mut [PlaneBand], weights: &Weights) {
    let (lights, stores) = planes.split_at_mut(weights.layers);
    for light in lights.iter_mut() {
        light.clear();
    }
    let targets = &weights.targets[weights.layers..];
    let (stores, charges) = stores.split_at_mut(targets.len());
    for (store, target) in stores.iter_mut().zip(targets) {
        store.release(simd, &mut lights[target.layer], target);
    }
    let flooded = Target::lasting_for_ever(weights.flood_current);
    for (charged, layer) in charges.iter_mut().zip(charged_layers(weights)) {
        charged.release(simd, &mut lights[layer], &flooded);
    }
}

/// The layer in which each gun's charge shows: its own in a triad, and otherwise the last.
fn charged_layers(weights: &Weights) -> Range<usize> {
    let guns = weights.targets[weights.layers - 1].gun + 1;
    weights.layers - guns..weights.layers
}

impl Emission for VectorScreen {
    fn coarse_light(&self, cells: Cells<'_>) {
        dispatch!(level(), simd => average(simd, &self.bands, cells));
    }

    fn light(&self, band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        for tile in tiles.iter_mut() {
            tile.clear_stale();
        }
        let layers = self.response.weights().layers;
        let whole = &self.landing().face;
        if self.camera == *whole {
            return spread(&self.bands, layers, &self.kernels, band, first, tiles);
        }
        let close_up = CloseUp {
            bands: &self.bands,
            layers,
            spot: self.kernels.shape,
            camera: &self.camera,
            whole,
        };
        close_up.spread(band, first, tiles);
    }

    fn flood(&self) -> f32 {
        self.flood
    }

    fn flood_current(&self) -> f32 {
        self.response.weights().flood_current
    }
}
