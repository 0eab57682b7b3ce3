//! A screen under a beam that sweeps a raster. Each frame it is opened, struck, and asked for its light.

use super::energy::{LineLight, LineStores, mark_lit_pixels, part_stride, release};
use super::scan_lines::ScanSpot;
use super::strike::{LineSpace, Striker, strike};
use super::sweep::Sweep;
use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::simd::level;
use crate::tube::coarse_light::Cells;
use crate::tube::emission::Emission;
use crate::tube::exposure::{Exposure, Response};
use crate::tube::face::Face;
use crate::tube::tiling::{TILES, Tile};
use crate::units::{Interval, Seconds};
use fearless_simd::dispatch;
use rayon::prelude::*;
use std::cell::RefCell;

/// The fewest and the most lines that a thread strikes at a time.
const FEWEST_LINES: usize = 8;
const MOST_LINES: usize = 16;

pub struct RasterScreen {
    response: Response,
    spot: ScanSpot,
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
        Self {
            response,
            spot: ScanSpot::new(tube, face, mode, raster),
            lines: each_line().map(|_| LineLight::new(width, layers)).collect(),
            stores: each_line()
                .map(|_| LineStores::new(width, stores))
                .collect(),
            is_stale: false,
            width,
            pixel_time: mode.pixel_clock().period(),
            strike_energy: mode.cycle().0 * tube.intensity,
        }
    }

    /// About the bytes that [`Self::new`] takes.
    pub fn bytes(tube: &Tube, mode: &Mode) -> usize {
        let targets = Response::new(tube, mode.cycle()).weights().targets.len();
        let narrow_and_wide = 2 * part_stride(mode.resolution.width);
        mode.scan_lines() * targets * narrow_and_wide * size_of::<f32>()
    }

    pub fn settling_time(&self) -> Seconds {
        self.response.settling_time()
    }

    /// Starts a frame, and gives the time for which sweeps must now be passed to [`Self::strike`].
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.response.prepare(exposure);
        self.is_stale = true;
        let [first, second] = exposure.gates.map(|gate| gate.open.length().0);
        let brightest = self.strike_energy / first.min(second);
        self.spot.set_peak(brightest as f32);
        self.response.weights().needs
    }

    pub fn strike(&mut self, sweeps: &[impl Sweep]) {
        let striker = Striker {
            weights: self.response.weights(),
            width: self.width,
            pixel_time: self.pixel_time.0,
            energy: self.strike_energy,
        };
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
                    mark_lit_pixels(simd, light, striker.width);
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
