//! Where scan lines lie on the curved face, and the spot that draws them.
//!
//! A line is first [`filter`]ed along its length, and then shared among the rows that it passes: rows of
//! pixels in [`spread`], and of cells in [`average`]. Both work on groups of eight columns, eight groups
//! at a time.

mod average;
mod filter;
mod spread;

use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::tube::coarse_light::CELL;
use crate::tube::face::Face;
use crate::tube::spot::{self, pixel_variance};
use fearless_simd::{f32x8, i32x8, prelude::*};
use filter::{Blur, EdgeProfile, ScanFilter};
use std::f64::consts::SQRT_2;
use std::ops::Range;

/// Groups of columns that are placed at once, one in each lane.
const GROUPS: usize = 8;
/// For the glass, pixels are summed in pairs while that leaves them no wider than this many cells.
const WIDEST_SUM: f64 = 1.5;
const MOST_HALVINGS: f64 = 12.0;

pub struct ScanSpot {
    face: Face,
    layers: usize,
    /// Pixels in a line.
    width: usize,
    /// From line to line on a flat face, in output pixels.
    pitch: f64,
    /// For each line, how far it is below the centre on a flat face, in output pixels.
    heights: Vec<f32>,
    /// For each line, the width of its pixels on the curved face, in output pixels.
    pixel_widths: Vec<f64>,
    /// For the narrow and the wide part, in output pixels.
    sigmas: [f64; 2],
    /// How far blue lands to the right of green, and red to the left, in output pixels.
    miss: f64,
    /// Which of the next two this exposure uses. Each is made when it is first needed.
    is_dazzling: bool,
    usual_filter: Option<ScanFilter<2>>,
    dazzling_filter: Option<ScanFilter<2>>,
    /// The glass needs so little detail that pixels are first summed in pairs, this many times.
    halvings: u32,
    cell_filter: ScanFilter<1>,
}

/// The least and the most that the bulge leaves of a height, over some columns.
#[derive(Clone, Copy)]
struct Squeezes<T> {
    least: T,
    most: T,
}

impl ScanSpot {
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let width = mode.resolution.width;
        let lines = mode.scan_lines();
        let flat_pixel_width = raster.width() * face.scale / width as f64;
        let pitch = raster.height() * face.scale / lines as f64;
        let heights = || (0..lines).map(|line| (line as f64 + 0.5 - lines as f64 / 2.0) * pitch);
        let pixel_widths: Vec<f64> = heights()
            .map(|y| flat_pixel_width * face.foreshortening(2.0 * y / face.bounds.height()))
            .collect();
        let sigma = |pitches: f64| {
            let focused = (pitches * pitch).max(tube.spot * face.scale);
            pixel_variance(focused / tube.focus).sqrt()
        };
        let most_summed = WIDEST_SUM * CELL as f64 / flat_pixel_width;
        let halvings = most_summed.log2().clamp(0.0, MOST_HALVINGS) as u32;
        Self {
            face,
            layers: tube.phosphor.layers.len(),
            width,
            pitch,
            heights: heights().map(|y| y as f32).collect(),
            sigmas: [tube.line_dim, tube.line_bright].map(sigma),
            miss: spot::miss(tube) * face.scale,
            is_dazzling: false,
            usual_filter: None,
            dazzling_filter: None,
            halvings,
            cell_filter: cell_filter(width, &pixel_widths, halvings),
            pixel_widths,
        }
    }

    /// Follows the spot out as far as one as bright as `peak` can be seen.
    pub fn set_peak(&mut self, peak: f32) {
        self.is_dazzling = peak > spot::DAZZLING;
        if self.spot_filter().is_some() {
            return;
        }
        let gaussian = |sigma: f64| Box::new(move |x| libm::erf(x / sigma / SQRT_2)) as EdgeProfile;
        let blur = Blur {
            edges: self.sigmas.map(gaussian),
            radius: self.radius(),
            miss: self.miss,
        };
        let filter = ScanFilter::new(self.width as f64, &self.pixel_widths, blur);
        if self.is_dazzling {
            self.dazzling_filter = Some(filter);
        } else {
            self.usual_filter = Some(filter);
        }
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
    fn radius(&self) -> f64 {
        self.sigmas[0].max(self.sigmas[1]) * spot::reach(self.is_dazzling)
    }

    /// The lines that pass between two heights from the centre, in columns that have these `squeezes`.
    #[inline(always)]
    fn lines_between(&self, top: f32, bottom: f32, squeezes: Squeezes<f32>) -> Range<usize> {
        let Squeezes { least, most } = squeezes;
        let count = self.heights.len() as f32;
        let per_pitch = 1.0 / self.pitch as f32;
        let line = |y: f32| (y * per_pitch + count / 2.0 + 0.5).clamp(0.0, count) as usize;
        let flat_top = top / if top < 0.0 { least } else { most };
        let flat_bottom = bottom / if bottom < 0.0 { most } else { least };
        line(flat_top)..line(flat_bottom)
    }

    /// What the bulge leaves of a height at `x` output pixels from the centre. Beyond the face it is as at the edge.
    #[inline(always)]
    fn squeeze<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let across = x.abs() * (2.0 / self.face.bounds.width() as f32);
        self.face.foreshortening_lanes(across.min(1.0))
    }

    /// Its range over each of the groups that reach `reach` either way from `middles`.
    #[inline(always)]
    fn squeezes<S: Simd>(&self, middles: f32x8<S>, reach: f32) -> Squeezes<f32x8<S>> {
        Squeezes {
            least: self.squeeze(middles.abs() + reach),
            most: self.squeeze((middles.abs() - reach).max(0.0)),
        }
    }
}

/// Averages lines of `width` pixels into cells through a tent, once they have been summed in pairs `halvings` times.
fn cell_filter(width: usize, pixel_widths: &[f64], halvings: u32) -> ScanFilter<1> {
    let summed = f64::from(1 << halvings);
    let to_cells = summed / CELL as f64;
    let widths: Vec<f64> = pixel_widths.iter().map(|width| width * to_cells).collect();
    let tent_area = |x: f64| x.clamp(-1.0, 1.0) * (1.0 - x.abs().min(1.0) / 2.0);
    let blur = Blur {
        edges: [Box::new(tent_area) as EdgeProfile],
        radius: 1.0,
        miss: 0.0,
    };
    ScanFilter::new(width as f64 / summed, &widths, blur)
}

/// Eight values `step` apart, whose middle is 0.
#[inline(always)]
fn centered<S: Simd>(simd: S, step: f32) -> f32x8<S> {
    f32x8::simd_from(simd, [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5]) * step
}

/// Rounds each group's height down to a row from 0 to `count`.
#[inline(always)]
fn whole_rows<S: Simd>(heights: f32x8<S>, count: usize) -> [i32; GROUPS] {
    let rows: i32x8<S> = heights.max(0.0).min(count as f32).to_int();
    rows.to_array()
}
