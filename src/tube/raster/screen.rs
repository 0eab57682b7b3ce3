//! A screen under a beam that sweeps a raster. Each frame it is opened, struck, and asked for its light.

use super::energy::{LineLight, LineStores, padded, release, summarize};
use super::scan_lines::{ScanGeometry, ScanSpot};
use super::strike::{Dimming, LineSpace, Striker, strike};
use super::sweep::Sweep;
use crate::geometry::{Point, Rect};
use crate::hardware::{Mode, Tube};
use crate::simd::level;
use crate::tube::afterglow::{Afterglow, Grid, Stored};
use crate::tube::coarse_light::Cells;
use crate::tube::emission::Emission;
use crate::tube::exposure::{Drive, Exposure, Response};
use crate::tube::face::Face;
use crate::tube::tiling::{TILES, Tile};
use crate::units::{Interval, Resolution, Seconds};
use fearless_simd::dispatch;
use rayon::prelude::*;
use std::cell::RefCell;

/// The fewest and the most lines that a thread strikes at a time.
const FEWEST_LINES: usize = 8;
const MOST_LINES: usize = 16;

pub struct RasterScreen {
    response: Response,
    /// On the whole face, and for a camera that is closer. The lines' energy is the same for both.
    spot: ScanSpot,
    close_spot: Option<ScanSpot>,
    is_aimed_close: bool,
    /// This frame's share of full white, and its brightest light.
    load: f64,
    peak: f32,
    dimming: Dimming,
    lines: Vec<LineLight>,
    stores: Vec<LineStores>,
    /// Whether the lines still hold the last frame.
    is_stale: bool,
    /// Pixels in a line.
    width: usize,
    pixel_time: Seconds,
    /// The energy of one strike at unit current.
    strike_energy: f64,
}

thread_local! {
    static SPACE: RefCell<LineSpace> = RefCell::default();
}

impl RasterScreen {
    /// `raster` is the area that `mode`'s visible pixels cover, in picture heights.
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let response = Response::new(tube, mode.cycle());
        let width = mode.resolution.width;
        let layers = response.weights().layers;
        let stores = response.weights().targets.len() - layers;
        let each_line = || 0..mode.scan_lines();
        let scan = Resolution::new(width, mode.scan_lines());
        let geometry = ScanGeometry::new(tube, scan, raster.size());
        Self {
            response,
            spot: ScanSpot::new(geometry, face),
            close_spot: None,
            is_aimed_close: false,
            load: 0.0,
            peak: 0.0,
            dimming: Dimming::new(&geometry, &face),
            lines: each_line().map(|_| LineLight::new(width, layers)).collect(),
            stores: each_line()
                .map(|_| LineStores::new(width, stores))
                .collect(),
            is_stale: false,
            width,
            pixel_time: mode.pixel_clock().period(),
            strike_energy: mode.cycle().0 * Drive::steady_intensity(tube),
        }
    }

    /// About the bytes that [`Self::new`] takes.
    pub fn bytes(tube: &Tube, mode: &Mode) -> usize {
        let targets = Response::new(tube, mode.cycle()).weights().targets.len();
        // A narrow and a wide part for each target, and a total for each layer.
        let rows = 2 * targets + tube.phosphor.layers.len();
        mode.scan_lines() * rows * padded(mode.resolution.width) * size_of::<f32>()
    }

    pub fn settling_time(&self) -> Seconds {
        self.response.settling_time()
    }

    /// Starts a frame, and gives the time for which sweeps must now be passed to [`Self::strike`].
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.response.prepare(exposure);
        self.is_stale = true;
        let [first, second] = exposure.gates.map(|gate| gate.open.length().0);
        let drive = &self.response.drive;
        let middle = exposure.span().middle();
        self.peak = (self.strike_energy * drive.gain(middle) / first.min(second)) as f32;
        let mut geometry = self.spot.geometry;
        geometry.deflection = drive.supply(middle).deflection;
        self.reshape(geometry);
        self.response.weights().needs
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        let old = self.spot.geometry;
        let mut new = ScanGeometry::new(tube, old.scan, old.raster);
        new.deflection = old.deflection;
        self.reshape(new);
    }

    fn reshape(&mut self, geometry: ScanGeometry) {
        if geometry != self.spot.geometry {
            self.spot = ScanSpot::new(geometry, self.spot.face);
        }
        self.spot.prepare(self.load, self.peak);
    }

    /// Swells the raster for a picture whose mean current is this share of white's.
    pub fn set_load(&mut self, load: f64) {
        self.load = load;
        self.spot.prepare(self.load, self.peak);
    }

    /// From now on this frame's light is given at the pixels of `camera`.
    pub fn aim(&mut self, camera: Face) {
        self.is_aimed_close = camera != self.spot.face;
        if self.is_aimed_close {
            let geometry = self.spot.geometry;
            self.close_spot
                .take_if(|spot| spot.face != camera || spot.geometry != geometry);
            let spot = self
                .close_spot
                .get_or_insert_with(|| ScanSpot::new(geometry, camera));
            spot.prepare(self.load, self.peak);
        }
    }

    pub fn afterglow(&self) -> Option<Afterglow> {
        let mut stores = Vec::new();
        for (store, term) in self.response.stored_terms().enumerate() {
            if self.stores.iter().any(|line| line.lit[store]) {
                let lines = self.stores.iter();
                let values = lines.flat_map(|line| line.totals(store, self.width));
                stores.push(Stored {
                    term,
                    grid: self.grid(),
                    values: values.collect(),
                });
            }
        }
        let checkpoint = self.response.checkpoint()?;
        Some(Afterglow { checkpoint, stores })
    }

    /// For a screen that is still dark.
    pub fn inherit(&mut self, afterglow: &Afterglow) {
        for stored in &afterglow.stores {
            if let Some(store) = self.response.heir_of(stored.term) {
                let values = stored.on(self.grid());
                for (line, values) in self.stores.iter_mut().zip(values.chunks(self.width)) {
                    line.add(store, values);
                }
            }
        }
        self.response.inherit(afterglow.checkpoint);
    }

    fn grid(&self) -> Grid {
        let ScanSpot { geometry, face, .. } = &self.spot;
        let extent = geometry.raster * (face.scale / face.bounds.height());
        Grid {
            area: Rect::from_center_size(Point::ZERO, extent),
            size: geometry.scan,
        }
    }

    pub fn strike(&mut self, sweeps: &[impl Sweep]) {
        let striker = Striker {
            weights: self.response.weights(),
            width: self.width,
            pixel_time: self.pixel_time.0,
            energy: self.strike_energy,
            dimming: &self.dimming,
        };
        let halvings = self.spot.halvings;
        let is_stale = std::mem::take(&mut self.is_stale);
        let lines = self.lines.par_iter_mut().zip(&mut self.stores).enumerate();
        let lines = lines.with_min_len(FEWEST_LINES).with_max_len(MOST_LINES);
        lines.for_each(|(line, (light, stores))| {
            SPACE.with_borrow_mut(|space| {
                dispatch!(level(), simd => {
                    if is_stale {
                        release(simd, light, stores, striker.weights);
                    }
                    strike(simd, &striker, sweeps, line, light, stores, space);
                    summarize(simd, light, striker.width, halvings, &mut space.scratch);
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
        let close_spot = self.close_spot.as_ref().filter(|_| self.is_aimed_close);
        close_spot
            .unwrap_or(&self.spot)
            .spread(&self.lines, band, first, tiles);
    }
}
