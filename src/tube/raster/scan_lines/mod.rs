//! Where scan lines lie on the curved face, and the spot that draws them.
//!
//! A line is first [`filter`]ed along its length, and then shared among the rows that it passes: rows of
//! pixels in [`spread`], and of cells in [`average`]. Both place four tiles at a time, each of two groups
//! of eight columns.

mod average;
mod filter;
mod line_filter;
mod spread;

use crate::geometry::Vec2;
use crate::hardware::Tube;
use crate::simd::{Floats, counting};
use crate::tube::coarse_light::CELL;
use crate::tube::exposure::Supply;
use crate::tube::face::Face;
use crate::tube::spot::{self, Aberrations, pixel_variance};
use crate::tube::tiling::TILES;
use crate::units::Resolution;
use fearless_simd::{f32x4, i32x4, prelude::*};
use filter::{Blur, EdgeProfile, ScanFilter, Spot};
use kurbo::Size;
use std::f64::consts::SQRT_2;
use std::ops::{Range, RangeInclusive};

/// For the glass, pixels are summed in pairs while that leaves them no wider than this many cells.
const WIDEST_SUM: f64 = 1.5;
const MOST_HALVINGS: f64 = 12.0;

/// A spot that widens towards the corners has so many widths along the line.
const WIDTHS: usize = 5;

/// All that decides where a raster's lines lie and how wide they are, for any camera. Lengths are in picture heights.
#[derive(Clone, Copy, PartialEq)]
pub struct ScanGeometry {
    pub layers: usize,
    /// Pixels in a line, and lines.
    pub scan: Resolution,
    pub raster: Size,
    /// What is left of the raster's width and height while the set is switched on or off.
    pub deflection: Vec2,
    /// The most that it can swell by.
    most_swell: f64,
    /// For the narrow and the wide part.
    sigmas: [f64; 2],
    pub aberrations: Aberrations,
}

impl ScanGeometry {
    pub fn new(tube: &Tube, scan: Resolution, raster: Size) -> Self {
        let pitch = raster.height / scan.height as f64;
        let sigma = |pitches: f64| (pitches * pitch).max(tube.spot) / tube.focus;
        Self {
            layers: tube.phosphor.layers.len(),
            scan,
            raster,
            deflection: Supply::FULL.deflection,
            most_swell: tube.swell,
            sigmas: [tube.line_dim, tube.line_bright].map(sigma),
            aberrations: Aberrations::of(tube),
        }
    }

    /// Where the lines lie on `face` under a `load` from 0 for black to 1 for white.
    fn lines(&self, face: &Face, load: f64) -> Lines {
        let Resolution { width, height } = self.scan;
        let scale = self.deflection * face.scale * (1.0 + self.most_swell * load);
        let flat_pixel_width = self.raster.width * scale.x / width as f64;
        let pitch = self.raster.height * scale.y / height as f64;
        let heights = || (0..height).map(|line| (line as f64 + 0.5 - height as f64 / 2.0) * pitch);
        let pixel_width =
            |y: f64| flat_pixel_width * face.foreshortening(2.0 * y / face.bounds.height());
        Lines {
            pitch,
            heights: heights().map(|y| y as f32).collect(),
            pixel_widths: heights().map(pixel_width).collect(),
        }
    }
}

/// In output pixels.
struct Lines {
    /// From line to line on a flat face.
    pitch: f64,
    /// For each line, how far it is below the centre on a flat face.
    heights: Vec<f32>,
    /// For each line, the width of its pixels on the curved face.
    pixel_widths: Vec<f64>,
}

/// A raster's lines and spot, in the output of one camera.
pub struct ScanSpot {
    pub geometry: ScanGeometry,
    pub face: Face,
    load: f64,
    lines: Lines,
    /// The widths that a pixel can have under any load, in output pixels.
    pixel_widths: RangeInclusive<f64>,
    /// For the narrow and the wide part in the middle of the face, in output pixels.
    sigmas: [f64; 2],
    /// The same across the lines.
    sigmas_across: [f64; 2],
    /// Which of the next two this exposure uses. Each is made when it is first needed.
    is_dazzling: bool,
    usual_filter: Option<ScanFilter<2>>,
    dazzling_filter: Option<ScanFilter<2>>,
    /// The glass needs so little detail that pixels are first summed in pairs, this many times.
    pub halvings: u32,
    cell_filter: ScanFilter<1>,
}

/// The least and the most that the bulge leaves of a height, over some columns.
#[derive(Clone, Copy)]
struct Squeezes<T> {
    least: T,
    most: T,
}

impl ScanSpot {
    pub fn new(geometry: ScanGeometry, face: Face) -> Self {
        let lines = geometry.lines(&face, 0.0);
        let swollen = geometry.lines(&face, 1.0);
        let widths = || {
            lines
                .pixel_widths
                .iter()
                .chain(&swollen.pixel_widths)
                .copied()
        };
        let pixel_widths = widths().fold(f64::INFINITY, f64::min)..=widths().fold(0.0, f64::max);
        let most_summed = WIDEST_SUM * CELL as f64 / pixel_widths.end();
        let halvings = most_summed.log2().clamp(0.0, MOST_HALVINGS) as u32;
        let sigmas = geometry
            .sigmas
            .map(|sigma| pixel_variance(sigma * face.scale).sqrt());
        let sigmas_across = [
            sigmas[0],
            sigmas[1].max(spot::narrowest_bright_line(lines.pitch)),
        ];
        let mut spot = Self {
            geometry,
            face,
            load: 0.0,
            lines,
            sigmas,
            sigmas_across,
            is_dazzling: false,
            usual_filter: None,
            dazzling_filter: None,
            halvings,
            cell_filter: cell_filter(geometry.scan.width, &pixel_widths, halvings),
            pixel_widths,
        };
        spot.stretch_filters();
        spot
    }

    /// Swells the raster for a `load`, and follows the spot out as far as one as bright as `peak` can be seen.
    pub fn prepare(&mut self, load: f64, peak: f32) {
        self.is_dazzling = peak > spot::DAZZLING;
        let lacks_filter = self.spot_filter().is_none();
        if lacks_filter {
            let filter = Some(self.new_filter());
            if self.is_dazzling {
                self.dazzling_filter = filter;
            } else {
                self.usual_filter = filter;
            }
        }
        if load != self.load || lacks_filter {
            self.load = load;
            self.lines = self.geometry.lines(&self.face, load);
            self.stretch_filters();
        }
    }

    fn stretch_filters(&mut self) {
        let widths = &self.lines.pixel_widths;
        for filter in self
            .usual_filter
            .iter_mut()
            .chain(&mut self.dazzling_filter)
        {
            filter.stretch_to(widths, 1.0);
        }
        self.cell_filter.stretch_to(widths, to_cells(self.halvings));
    }

    fn new_filter(&self) -> ScanFilter<2> {
        let aberrations = self.geometry.aberrations;
        let count = if aberrations.softening > 0.0 {
            WIDTHS
        } else {
            1
        };
        let gaussian = |sigma: f64| Box::new(move |x| libm::erf(x / sigma / SQRT_2)) as EdgeProfile;
        let spot = |index: usize| {
            let remoteness = index as f64 / (WIDTHS - 1) as f64;
            let sharpness = aberrations.sharpness(remoteness);
            Spot {
                edges: self.sigmas.map(|sigma| gaussian(sigma / sharpness)),
                radius: self.radius(self.sigmas, remoteness),
            }
        };
        let radius = self.radius(self.sigmas, 1.0);
        let usual_radius = radius * (spot::USUAL_REACH / spot::reach(self.is_dazzling));
        let blur = Blur {
            spots: (0..count).map(spot).collect(),
            least_sigma: self.sigmas[0].min(self.sigmas[1]),
            radius: usual_radius,
            tail: radius - usual_radius,
            most_miss: self.miss(1.0),
        };
        ScanFilter::new(self.geometry.scan.width as f64, &self.pixel_widths, blur)
    }

    /// How far blue lands to the right of green, and red to the left, in output pixels.
    #[inline(always)]
    fn miss(&self, remoteness: f64) -> f64 {
        self.geometry.aberrations.miss(remoteness) * self.face.scale * self.geometry.deflection.x
    }

    #[inline(always)]
    fn spot_filter(&self) -> Option<&ScanFilter<2>> {
        if self.is_dazzling {
            self.dazzling_filter.as_ref()
        } else {
            self.usual_filter.as_ref()
        }
    }

    /// How far the spot is followed, in output pixels.
    fn radius(&self, sigmas: [f64; 2], remoteness: f64) -> f64 {
        let sharpness = self.geometry.aberrations.sharpness(remoteness);
        sigmas[0].max(sigmas[1]) / sharpness * spot::reach(self.is_dazzling)
    }

    /// The lines that pass between two heights from the centre, in columns that have these `squeezes`.
    #[inline(always)]
    fn lines_between(&self, top: f32, bottom: f32, squeezes: Squeezes<f32>) -> Range<usize> {
        let Squeezes { least, most } = squeezes;
        let count = self.lines.heights.len() as f32;
        let per_pitch = 1.0 / self.lines.pitch as f32;
        let line = |y: f32| (y * per_pitch + count / 2.0 + 0.5).clamp(0.0, count) as usize;
        let flat_top = top / if top < 0.0 { least } else { most };
        let flat_bottom = bottom / if bottom < 0.0 { most } else { least };
        line(flat_top)..line(flat_bottom)
    }

    /// What the bulge leaves of a height at `x` output pixels from the centre. Beyond the face it is as at the edge.
    #[inline(always)]
    fn squeeze<S: Simd, V: Floats<S>>(&self, x: V) -> V {
        let across = x.abs() * (2.0 / self.face.bounds.width() as f32);
        self.face.foreshortening_lanes(across.min(1.0))
    }

    /// Its range over each of the tiles that reach `reach` either way from `middles`.
    #[inline(always)]
    fn squeezes<S: Simd>(&self, middles: f32x4<S>, reach: f32) -> Squeezes<f32x4<S>> {
        Squeezes {
            least: self.squeeze(middles.abs() + reach),
            most: self.squeeze((middles.abs() - reach).max(0.0)),
        }
    }
}

/// Averages lines of `width` pixels into cells through a tent, once they have been summed in pairs `halvings` times.
fn cell_filter(width: usize, pixel_widths: &RangeInclusive<f64>, halvings: u32) -> ScanFilter<1> {
    let to_cells = to_cells(halvings);
    let widths = pixel_widths.start() * to_cells..=pixel_widths.end() * to_cells;
    let tent_area = |x: f64| x.clamp(-1.0, 1.0) * (1.0 - x.abs().min(1.0) / 2.0);
    let blur = Blur {
        spots: vec![Spot {
            edges: [Box::new(tent_area) as EdgeProfile],
            radius: 1.0,
        }],
        least_sigma: 0.0,
        radius: 1.0,
        tail: 0.0,
        most_miss: 0.0,
    };
    ScanFilter::new(width as f64 / f64::from(1 << halvings), &widths, blur)
}

/// From a pixel's width in output pixels to that of such a sum in cells.
fn to_cells(halvings: u32) -> f64 {
    f64::from(1 << halvings) / CELL as f64
}

/// Values `step` apart, whose middle is 0.
#[inline(always)]
fn centered<S: Simd, V: Floats<S>>(simd: S, step: f32) -> V {
    (counting::<S, V>(simd) - (V::LEN - 1) as f32 / 2.0) * step
}

/// Rounds each tile's height down to a row from 0 to `count`.
#[inline(always)]
fn whole_rows<S: Simd>(heights: f32x4<S>, count: usize) -> [i32; TILES] {
    let rows: i32x4<S> = heights.max(0.0).min(count as f32).to_int();
    rows.to_array()
}
