//! A screen under a beam that goes wherever its voltages send it.
//!
//! The spot is the same everywhere, so spreading commutes with everything before it. The path is laid
//! down as points less than a spot's width apart, and the sum is blurred once. That equals the closed
//! form for a moving Gaussian within half a percent, and costs the same however short the segments are.

use super::band::{BAND, BandLight, Emission, LANES, Lanes, Rows, convolve, each_row, mix_rows, store};
use super::dabber::Dabber;
use super::exposure::{Exposure, Response, Target};
use super::face::Face;
use super::grid::{CELL, Grid, TENT, narrow};
use super::plane::{Dab, MARGIN, SPLAT_VARIANCE, Strip, strips};
use super::spot;
use super::storage::{self, Charge};
use super::stroke::Burst;
use crate::hardware::Tube;
use crate::units::{Hertz, Interval, Seconds};
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;

/// One band of every plane: the layers' lights, then the stores, then a storage tube's charge.
struct Band {
    strips: Vec<Strip>,
    brightest: f32,
}

pub struct StrokedScreen {
    dabber: Dabber,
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
    /// `speed` and `refresh` are those that give reference white, as for a [`Dabber`].
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let response = Response::new(tube, refresh.period());
        let (targets, size) = (response.weights().targets.len(), face.size);
        let mut bands: Vec<Band> =
            (0..size.height.div_ceil(BAND)).map(|_| Band { strips: Vec::new(), brightest: 0.0 }).collect();
        for _ in 0..targets + usize::from(tube.storage > 0.0) {
            bands.par_iter_mut().zip(strips(size)).for_each(|(band, strip)| band.strips.push(strip));
        }
        let dabber = Dabber::new(tube, face, speed, refresh);
        let dabs = vec![vec![Vec::new(); bands.len()]; targets];
        Self {
            dabber,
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
        let (dabber, weights) = (&self.dabber, self.response.weights());
        self.dabs.par_iter_mut().zip(&weights.targets).for_each(|(bands, target)| {
            bands.iter_mut().for_each(Vec::clear);
            for burst in bursts {
                let shift = (burst.origin - weights.origin).0;
                let needs = [weights.needs.start, weights.needs.end].map(|time| (time - burst.origin).0);
                dabber.weigh(burst.between(needs[0], needs[1]), shift, target, bands);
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
        let (dabber, mut charges) = (&self.dabber, Vec::new());
        // As wide as the spot is at half its height, and as bright as asked once the spot has blurred it.
        let width = 2.355 * dabber.sigma;
        let level = self.storage / libm::erf(2.355 / 8.0_f64.sqrt()) as f32;
        for stroke in burst.between(start, end).iter().filter(|stroke| stroke.stores) {
            // A weak beam charges only the middle of its spot, which is how a two-level screen shows greys.
            let width =
                width * f64::from(stroke.defocus * stroke.current.into_iter().fold(0.0, f32::max).min(1.0).sqrt());
            let [first, last] = [stroke.start, stroke.end()].map(|time| self.ahead(burst.origin + Seconds(time)));
            dabber.project(stroke.ends(), |segment, shares| {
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
            / self.dabber.variance.sqrt().max(1.0) as f32;
        self.kernel = spot::gaussian(self.dabber.variance - SPLAT_VARIANCE, spot::reach(peak / 2.0));
    }

    /// Sets `rows` to the light of `layer` from row `first` on, each with its one of `weights`.
    #[inline(always)]
    fn gather<'a>(&'a self, layer: usize, first: isize, weights: &[f32], rows: &mut Vec<(&'a [f32], f32)>) {
        rows.clear();
        let inside = (first..).zip(weights).filter(|(y, _)| (0..self.dabber.face.size.height as isize).contains(y));
        rows.extend(inside.map(|(y, weight)| (self.bands[y as usize / BAND].strips[layer].row(y as usize), *weight)));
    }

    /// For each tile, the rows of `band` that have light of `layer` from `reach[0]` above to `reach[1]` below.
    fn within_reach(&self, layer: usize, band: usize, reach: [usize; 2]) -> Vec<Rows> {
        let lit = |offset: isize, tile: usize| {
            band.checked_add_signed(offset)
                .and_then(|band| self.bands.get(band))
                .map_or(0, |band| u128::from(band.strips[layer].lit[tile]))
        };
        let near = |tile: usize| match reach[0].max(reach[1]).div_ceil(BAND) as isize {
            ..=1 => {
                let window = lit(-1, tile) | lit(0, tile) << BAND | lit(1, tile) << (2 * BAND);
                if window == 0 {
                    0
                } else {
                    (BAND - reach[0]..=BAND + reach[1]).fold(0, |rows, shift| rows | (window >> shift) as Rows)
                }
            }
            bands => Rows::MAX * Rows::from((-bands..=bands).any(|offset| lit(offset, tile) != 0)),
        };
        (0..self.bands[0].strips[0].lit.len()).map(near).collect()
    }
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
        grid.cells.par_chunks_mut(width * BAND / CELL).enumerate().for_each(|(band, cells)| {
            dispatch!(Level::new(), simd => average(simd, self, layer, band, cells, width));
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
fn average<S: Simd>(simd: S, screen: &StrokedScreen, layer: usize, band: usize, cells: &mut [f32], width: usize) {
    // A row of cells is centred half a cell above the output row that has its number times `CELL`.
    let (above, mut rows) = (CELL * 3 / 2, Vec::with_capacity(TENT.len()));
    let lit = screen.within_reach(layer, band, [above, TENT.len() - above - 1]);
    let mut sums = vec![0.0; (lit.len() * LANES).max(MARGIN + (width + 1) * CELL)];
    for (row, cells) in (0..).step_by(CELL).zip(cells.chunks_mut(width)) {
        screen.gather(layer, (band * BAND + row) as isize - above as isize, &TENT, &mut rows);
        for (tile, lit) in lit.iter().enumerate() {
            store(
                if lit >> row & 1 == 1 { mix_rows(simd, &rows, tile * LANES) } else { Lanes::splat(simd, 0.0) },
                &mut sums,
                tile * LANES,
            );
        }
        narrow(&sums[MARGIN - above..], cells);
    }
}

/// Blurs the light of one band by the spot: down the columns, then along the rows.
#[simd]
fn spread<S: Simd>(simd: S, screen: &StrokedScreen, band: &mut BandLight) {
    let (kernel, zero) = (&screen.kernel[..], Lanes::splat(simd, 0.0));
    let (radius, stride) = (kernel.len() / 2, screen.bands[0].strips[0].stride);
    let overhang = radius.div_ceil(LANES);
    band.scratch.grow(stride + 2 * overhang * LANES);
    let (sums, light) = (&mut band.scratch[..stride + 2 * overhang * LANES], &mut *band.light);
    sums.fill(0.0);
    let (mut rows, mut tiles) = (Vec::with_capacity(kernel.len()), Vec::new());
    for layer in 0..band.layers {
        let lit = screen.within_reach(layer, band.rows.start / BAND, [radius; 2]);
        for row in each_row(lit.iter().fold(0, |any, rows| any | rows)).take_while(|row| *row < band.rows.len()) {
            screen.gather(layer, (band.rows.start + row) as isize - radius as isize, kernel, &mut rows);
            tiles.clear();
            tiles.extend((0..lit.len()).filter(|tile| lit[*tile] >> row & 1 == 1));
            for &tile in &tiles {
                store(mix_rows(simd, &rows, tile * LANES), sums, (overhang + tile) * LANES);
            }
            let (out, mut next) = (&mut light[(row * band.layers + layer) * band.stride..][..band.stride], 0);
            for &tile in &tiles {
                // The margin makes tile n the output's run n − 1.
                let blocks = tile.saturating_sub(1 + overhang).max(next)..(tile + overhang).min(band.lit.len());
                for block in blocks.clone() {
                    store(
                        convolve(simd, zero, &sums[(overhang + block) * LANES + MARGIN - radius..], kernel),
                        out,
                        block * LANES,
                    );
                    band.lit[block] |= 1 << row;
                }
                next = next.max(blocks.end);
            }
            for &tile in &tiles {
                store(zero, sums, (overhang + tile) * LANES);
            }
        }
    }
}
