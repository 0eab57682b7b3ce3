//! A screen under a beam that goes wherever its voltages send it.
//!
//! The spot is the same everywhere, so spreading commutes with everything before it. The path is laid
//! down as points less than a spot's width apart, and the sum is blurred once. That equals the closed
//! form for a moving Gaussian within half a percent, and costs the same however short the segments are.

use super::band::{BAND, BandLight, Emission, LANES, Lanes, add_scaled, load, store};
use super::exposure::{Exposure, Response, Target};
use super::face::Face;
use super::grid::{CELL, Grid, TENT, narrow};
use super::plane::{Dab, MARGIN, SPLAT_VARIANCE, Strip, strips};
use super::spot;
use super::storage::{self, Charge};
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use crate::hardware::Tube;
use crate::units::{Hertz, Interval, Seconds};
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// The beam moving at constant speed and current. Positions are in picture heights from the centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Seconds from the origin of its burst.
    pub start: f64,
    pub duration: f32,
    pub from: [f32; 2],
    pub to: [f32; 2],
    /// For each gun; 1 gives reference white at the reference speed and refresh.
    pub current: [f32; 3],
    /// The spot's width over its usual width.
    pub defocus: f32,
    /// Whether a storage tube keeps it.
    pub stores: bool,
}

impl Stroke {
    pub fn end(&self) -> f64 {
        self.start + f64::from(self.duration)
    }

    /// Where the beam is at `time`.
    pub fn at(&self, time: f64) -> Point {
        let [from, to] = [self.from, self.to].map(|[x, y]| Point::new(x.into(), y.into()));
        from.lerp(to, ((time - self.start) / f64::from(self.duration)).clamp(0.0, 1.0))
    }
}

/// Strokes in order of time.
#[derive(Clone, Copy)]
pub struct Burst<'a> {
    pub origin: Seconds,
    pub strokes: &'a [Stroke],
}

impl<'a> Burst<'a> {
    /// The strokes that overlap `start..end`, counted from the burst's origin.
    fn between(&self, start: f64, end: f64) -> &'a [Stroke] {
        let later = &self.strokes[self.strokes.partition_point(|stroke| stroke.end() <= start)..];
        &later[..later.partition_point(|stroke| stroke.start < end)]
    }
}

/// One band of every plane: the layers' lights, then the stores, then a storage tube's charge.
struct Band {
    strips: Vec<Strip>,
    brightest: f32,
}

/// What the beam's geometry and power are in output pixels.
struct Optics {
    face: Face,
    /// The beam positions that can land on the output.
    visible: Rect,
    /// Light times pixels, for each second of unit current.
    power: f64,
    sigma: f64,
    variance: f64,
    /// Between points of energy.
    spacing: f64,
    /// How far each gun lands to the right of where it should.
    misses: [f64; 3],
}

pub struct StrokedScreen {
    optics: Optics,
    response: Response,
    bands: Vec<Band>,
    /// For each target, the dabs that touch each band, in the order that they were drawn.
    dabs: Vec<Vec<Vec<Dab>>>,
    kernel: Vec<f32>,
    /// The brightness of a stored trace, or 0.
    storage: f32,
    exposed: Interval,
    flood: f32,
}

impl StrokedScreen {
    /// A full-intensity line drawn at `speed` picture heights a second, `refresh` times a second, peaks at 1.
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let response = Response::new(tube, refresh.period());
        let (targets, size) = (response.weights().targets.len(), face.size);
        let mut bands: Vec<Band> =
            (0..size.height.div_ceil(BAND)).map(|_| Band { strips: Vec::new(), brightest: 0.0 }).collect();
        for _ in 0..targets + usize::from(tube.storage > 0.0) {
            bands.par_iter_mut().zip(strips(size)).for_each(|(band, strip)| band.strips.push(strip));
        }
        let sigma = tube.spot / tube.focus * face.scale;
        let variance = spot::pixel_variance(sigma);
        let miss = if tube.phosphor.is_triad() { tube.convergence * face.scale } else { 0.0 };
        let half = face.bounds.size() / face.scale * (0.5 + 2.0 * face.curvature);
        let optics = Optics {
            face,
            visible: Rect::new(-half.width, -half.height, half.width, half.height)
                .inflate(3.0 / face.scale, 3.0 / face.scale),
            power: tube.intensity * speed / refresh.0 / spot::line_peak(tube) * face.scale * face.scale,
            sigma,
            variance,
            // Summing instead of integrating then errs by 0.4% of the peak, and only at a line's end.
            spacing: (0.6 * variance.sqrt()).min(1.0),
            misses: [-miss, 0.0, miss],
        };
        let dabs = vec![vec![Vec::new(); bands.len()]; targets];
        Self {
            optics,
            response,
            bands,
            dabs,
            kernel: Vec::new(),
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
        (self.exposed, self.flood) = (exposure.span(), 0.0);
        let weights = self.response.weights();
        self.bands.par_iter_mut().for_each(|band| {
            let (lights, stores) = band.strips.split_at_mut(weights.layers);
            dispatch!(Level::new(), simd => release(simd, lights, stores, &weights.targets[weights.layers..]));
        });
        weights.needs
    }

    pub fn strike(&mut self, bursts: &[Burst<'_>]) {
        let (optics, weights) = (&self.optics, self.response.weights());
        self.dabs.par_iter_mut().zip(&weights.targets).for_each(|(bands, target)| {
            bands.iter_mut().for_each(Vec::clear);
            for burst in bursts {
                let shift = (burst.origin - weights.origin).0;
                let needs = [weights.needs.start, weights.needs.end].map(|time| (time - burst.origin).0);
                optics.weigh(burst.between(needs[0], needs[1]), shift, target, bands);
            }
        });
        let dabs = &self.dabs;
        self.bands.par_iter_mut().with_max_len(1).enumerate().for_each(|(index, band)| {
            for (strip, bands) in band.strips.iter_mut().zip(dabs) {
                dispatch!(Level::new(), simd => deposit(simd, strip, &bands[index]));
            }
        });
    }

    /// Charges a storage tube with what `burst` writes during `when`.
    pub fn store(&mut self, burst: Burst<'_>, when: Interval) {
        let (start, end) = ((when.start - burst.origin).0, (when.end - burst.origin).0);
        let (optics, mut charges) = (&self.optics, Vec::new());
        // As wide as the spot is at half its height, and as bright as asked once the spot has blurred it.
        let width = 2.355 * optics.sigma;
        let level = self.storage / libm::erf(2.355 / 8.0_f64.sqrt()) as f32;
        for stroke in burst.between(start, end).iter().filter(|stroke| stroke.stores) {
            // A weak beam charges only the middle of its spot, which is how a two-level screen shows greys.
            let width =
                width * f64::from(stroke.defocus * stroke.current.into_iter().fold(0.0, f32::max).min(1.0).sqrt());
            let [first, last] = [stroke.start, stroke.end()].map(|time| self.ahead(burst.origin + Seconds(time)));
            optics.project((stroke.at(stroke.start), stroke.at(stroke.end())), |segment, shares| {
                let ahead = shares.map(|share| first + (last - first) * share);
                charges.push(Charge { segment, width, ahead, until: self.ahead(when.end) - 1e-9 });
            });
        }
        if !charges.is_empty() {
            self.each_charged(|stored, light| {
                charges.iter().for_each(|charge| storage::write(stored, light, charge, level))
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
        let light = (so_far(self.exposed.end) - so_far(self.exposed.start)) * (pulse.length() / self.exposed.length());
        self.flood += light as f32 * self.storage;
        pulse.start + pulse.length() * storage::FLASH_PEAK
    }

    /// How long before the exposure's end `time` is, in lengths of the exposure.
    fn ahead(&self, time: Seconds) -> f64 {
        (self.exposed.end - time) / self.exposed.length()
    }

    fn each_charged(&mut self, work: impl Fn(&mut Strip, &mut Strip) + Sync) {
        let layer = self.response.weights().layers - 1;
        self.bands.par_iter_mut().for_each(|band| {
            if let Some((stored, others)) = band.strips.split_last_mut() {
                work(stored, &mut others[layer]);
            }
        });
    }

    /// Ends the frame: the screen is ready to be developed.
    pub fn close(&mut self) {
        let layers = self.response.weights().layers;
        self.bands.par_iter_mut().for_each(|band| {
            band.brightest = dispatch!(Level::new(), simd => brightest(simd, &band.strips[..layers]));
        });
        let peak = self.bands.iter().map(|band| band.brightest).fold(0.0, f32::max)
            / self.optics.variance.sqrt().max(1.0) as f32;
        self.kernel = spot::gaussian(self.optics.variance - SPLAT_VARIANCE, spot::reach(peak / 2.0));
    }

    fn light_row(&self, layer: usize, y: isize) -> Option<(&[f32], &[bool])> {
        let y = usize::try_from(y).ok().filter(|&y| y < self.optics.face.size.height)?;
        let strip = &self.bands[y / BAND].strips[layer];
        Some((strip.row(y), &strip.lit))
    }
}

impl Optics {
    /// Sorts the energy that `strokes` give `target` into bands. `shift` takes their times to the target's.
    fn weigh(&self, strokes: &[Stroke], shift: f64, target: &Target, bands: &mut [Vec<Dab>]) {
        let mut ramps = target.ramps(f64::NEG_INFINITY, f64::INFINITY);
        for stroke in strokes.iter().filter(|stroke| stroke.current[target.gun] > 0.0) {
            let (start, end) = (stroke.start + shift, stroke.end() + shift);
            while let [first, later @ ..] = ramps
                && first.end <= start
            {
                ramps = later;
            }
            let blur = spot::pixel_variance(self.sigma * f64::from(stroke.defocus)) - self.variance;
            for ramp in ramps.iter().take_while(|ramp| ramp.start < end) {
                let (from, to) = (start.max(ramp.start), end.min(ramp.end));
                let charge = self.power * f64::from(stroke.current[target.gun]) * (to - from);
                let (first, last) = (charge * ramp.at(from), charge * ramp.at(to));
                self.project((stroke.at(from - shift), stroke.at(to - shift)), |(a, b), [p, q]| {
                    let energies = [p, q].map(|share| (first + (last - first) * share) * (q - p));
                    let miss = (self.misses[target.gun], 0.0);
                    self.dab((a + miss, b + miss), energies, blur, bands);
                });
            }
        }
    }

    /// Calls `piece` with each straight stretch of output that `path` is bent into, and its shares of `path`.
    fn project(&self, path: Segment, mut piece: impl FnMut(Segment, [f64; 2])) {
        let Some((part, [enter, leave])) = clip_with_shares(path, self.visible) else { return };
        // A chord of n pixels strays by about n² times this; keep that under a thirtieth of a pixel.
        let bend = 1.5 * self.face.curvature / self.face.bounds.size().min_side();
        let pieces = ((part.1 - part.0).hypot2() * self.face.scale.powi(2) * bend * 30.0).sqrt().ceil().max(1.0);
        let mut from = self.face.project(part.0);
        for index in 0..pieces as u32 {
            let shares = [index, index + 1].map(|index| f64::from(index) / pieces);
            let to = self.face.project(part.0.lerp(part.1, shares[1]));
            piece((from, to), shares.map(|share| enter + (leave - enter) * share));
            from = to;
        }
    }

    /// `energies` are what the whole of `segment` would get at the weights of its two ends.
    fn dab(&self, segment: Segment, [first, last]: [f64; 2], blur: f64, bands: &mut [Vec<Dab>]) {
        let size = self.face.size;
        let output = Rect::new(-2.0, -2.0, size.width as f64 + 2.0, size.height as f64 + 2.0);
        let Some(((from, to), [enter, leave])) = clip_with_shares(segment, output) else { return };
        let blur = if blur > 0.05 { blur } else { 0.0 };
        let points = ((to - from).hypot2().sqrt() / self.spacing.max(0.8 * blur.sqrt())).ceil().max(1.0);
        let (step, share) = ((to - from) / points, (leave - enter) / points);
        let dab = Dab {
            first: [(from.x + step.x / 2.0) as f32, (from.y + step.y / 2.0) as f32],
            step: [step.x as f32, step.y as f32],
            points: points as u32,
            energy: ((first + (last - first) * (enter + share / 2.0)) * share) as f32,
            gain: ((last - first) * share * share) as f32,
            blur: blur as f32,
        };
        let reach = f64::from(dab.reach());
        let band = |y: f64| (y as usize / BAND).min(bands.len() - 1);
        let touched = band(from.y.min(to.y) - reach)..=band(from.y.max(to.y) + reach);
        bands[touched].iter_mut().for_each(|dabs| dabs.push(dab));
    }
}

/// The part of `segment` in `window`, and the shares of its length at which that part starts and ends.
fn clip_with_shares(segment: Segment, window: Rect) -> Option<(Segment, [f64; 2])> {
    if window.contains(segment.0) && window.contains(segment.1) {
        return Some((segment, [0.0, 1.0]));
    }
    let part = clip_line(segment, window)?;
    let length = segment.0.distance(segment.1);
    (length > 0.0).then(|| (part, [part.0, part.1].map(|end| segment.0.distance(end) / length)))
}

#[simd]
fn release<S: Simd>(simd: S, lights: &mut [Strip], stores: &mut [Strip], targets: &[Target]) {
    lights.iter_mut().for_each(Strip::clear);
    for (index, store) in stores.iter_mut().enumerate() {
        match targets.get(index) {
            Some(target) => store.release(simd, &mut lights[target.layer], target.seen, target.kept),
            // A storage tube's charge is all seen, and all stays.
            None => store.release(simd, &mut lights[lights.len() - 1], 1.0, 1.0),
        }
    }
}

#[simd]
fn deposit<S: Simd>(simd: S, strip: &mut Strip, dabs: &[Dab]) {
    for dab in dabs {
        strip.deposit(simd, dab);
    }
}

#[simd]
fn brightest<S: Simd>(simd: S, strips: &[Strip]) -> f32 {
    let mut brightest = 0.0_f32;
    for strip in strips {
        brightest = brightest.max(strip.brightest(simd));
    }
    brightest
}

impl Emission for StrokedScreen {
    fn coarse_light(&self, layer: usize, grid: &mut Grid) {
        let width = grid.size.width;
        grid.cells.par_chunks_mut(width * BAND / CELL).enumerate().for_each(|(band, rows)| {
            dispatch!(Level::new(), simd => average(simd, self, layer, band * BAND / CELL, rows, width));
        });
    }

    fn band_light(&self, band: &mut BandLight) {
        dispatch!(Level::new(), simd => spread(simd, self, band));
    }

    fn flood(&self) -> f32 {
        self.flood
    }
}

#[simd]
fn average<S: Simd>(_: S, screen: &StrokedScreen, layer: usize, first_row: usize, rows: &mut [f32], width: usize) {
    let mut sum = vec![0.0; screen.bands[0].strips[0].stride];
    for (row, cells) in (first_row..).zip(rows.chunks_mut(width)) {
        sum.fill(0.0);
        for (y, weight) in ((row * CELL) as isize - (CELL * 3 / 2) as isize..).zip(TENT) {
            if let Some((values, _)) = screen.light_row(layer, y).filter(|(_, lit)| lit.contains(&true)) {
                add_scaled(&mut sum, values, weight);
            }
        }
        narrow(&sum[MARGIN - CELL * 3 / 2..], cells);
    }
}

/// Blurs the light of one band by the spot: down the columns, then along the rows.
#[simd]
fn spread<S: Simd>(simd: S, screen: &StrokedScreen, band: &mut BandLight) {
    let radius = screen.kernel.len() / 2;
    let (stride, overhang) = (screen.bands[0].strips[0].stride, radius.next_multiple_of(LANES));
    let zero = Lanes::splat(simd, 0.0);
    band.scratch.grow(stride + 2 * overhang);
    let (column_sums, light) = (&mut band.scratch[..stride + 2 * overhang], &mut *band.light);
    column_sums.fill(0.0);
    let mut sources: Vec<(&[f32], f32)> = Vec::with_capacity(screen.kernel.len());
    let mut busy = vec![false; (stride + 2 * overhang) / LANES];
    for layer in 0..band.layers {
        let nearby = band.rows.start.saturating_sub(radius) / BAND
            ..(band.rows.end + radius).div_ceil(BAND).min(screen.bands.len());
        let is_lit = |tile: &usize| screen.bands[nearby.clone()].iter().any(|other| other.strips[layer].lit[*tile]);
        let tiles: Vec<usize> = (0..stride / LANES).filter(is_lit).collect();
        for y in band.rows.clone().filter(|_| !tiles.is_empty()) {
            sources.clear();
            let taps = (y as isize - radius as isize..).zip(&screen.kernel);
            sources.extend(taps.filter_map(|(y, &weight)| Some((screen.light_row(layer, y)?.0, weight))));
            for &tile in &tiles {
                let mut sum = zero;
                for &(row, weight) in &sources {
                    sum = load(simd, row, tile * LANES).mul_add(weight, sum);
                }
                if sum.simd_gt(0.0).any_true() {
                    store(sum, column_sums, overhang + tile * LANES);
                    busy[tile..=tile + 2 * overhang / LANES].fill(true);
                }
            }
            let out = &mut light[((y - band.rows.start) * band.layers + layer) * band.stride..][..band.stride];
            let blocks = band.lit.iter_mut().zip(&busy[(overhang + MARGIN) / LANES..]).enumerate();
            for (block, (lit, _)) in blocks.filter(|(_, (_, busy))| **busy) {
                let window = &column_sums[overhang + MARGIN + block * LANES - radius..][..2 * radius + LANES];
                let mut sum = zero;
                for (values, &weight) in window.windows(LANES).zip(&screen.kernel) {
                    sum = Lanes::from_slice(simd, values).mul_add(weight, sum);
                }
                store(sum, out, block * LANES);
                *lit = true;
            }
            column_sums.fill(0.0);
            busy.fill(false);
        }
    }
}
