//! Step 4 for a camera that is closer: spreads the planes' light by the spot at that camera's pixels.
//!
//! The planes always hold the whole face, so the afterglow stays however the camera moves.

use super::deposit::DEPOSIT_VARIANCE;
use super::plane::{MARGIN, PlaneBand, bands_holding, union};
use super::spread::SpotShape;
use crate::geometry::Point;
use crate::simd::{LANES, Run, level};
use crate::tube::face::Face;
use crate::tube::resample::{Kernel, Mapping, Taps};
use crate::tube::tiling::{BAND, Rows, TILES, Tile, each_row};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;
use std::ops::Range;

/// The standard deviation, in pixels of the planes, that a spot needs for them not to show from close up.
pub const FINE_ENOUGH: f64 = 0.85;
/// A usual spot is followed out to this many standard deviations, and a dazzling one to this many.
const USUAL_REACH: f64 = 3.6;
const DAZZLING_REACH: f64 = 5.0;

/// A thread's working space for one tile.
#[derive(Default)]
struct Space {
    columns: Taps,
    /// For each [`LANES`] rows.
    rows: [Taps; BAND / LANES],
    /// The planes' rows, blurred along their length.
    blurred: Vec<Run>,
    /// For each of those, and after the last, how many before it have any light.
    lit_before: Vec<u32>,
}

thread_local! {
    static SPACE: RefCell<Space> = RefCell::default();
}

/// The planes, as one camera sees them.
pub struct CloseUp<'a> {
    pub bands: &'a [Vec<PlaneBand>],
    pub layers: usize,
    pub spot: SpotShape,
    pub camera: &'a Face,
    /// The face as the planes have it.
    pub whole: &'a Face,
}

/// What one tile of the camera's output is made from.
struct Source {
    kernel: Kernel,
    /// From the output to the planes, with their margin.
    mapping: Mapping,
    top: usize,
    left: usize,
    rows: Range<isize>,
    tiles: Range<usize>,
}

impl CloseUp<'_> {
    /// Adds its light to `tiles`, which are those of `band` from number `first` on.
    pub fn spread(&self, band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        SPACE.with_borrow_mut(|space| {
            for (column, tile) in (first..).zip(tiles) {
                let place = |reach: f64| self.source(band * BAND, column * LANES, reach);
                let mut source = place(DAZZLING_REACH);
                if !self.has_any(&source, |plane| &plane.lit) {
                    continue;
                }
                if !self.has_any(&source, |plane| &plane.dazzling) {
                    source = place(USUAL_REACH);
                }
                dispatch!(level(), simd => spread(simd, self, &source, space, tile));
            }
        });
    }

    fn source(&self, top: usize, left: usize, reach: f64) -> Source {
        let mut mapping = Mapping::between(self.camera, self.whole);
        mapping.across.first += MARGIN as f64;
        let middle = Point::new((left + LANES / 2) as f64, (top + BAND / 2) as f64);
        let in_camera = self
            .spot
            .variance(self.camera, self.camera.remoteness(middle));
        let variance = in_camera * mapping.across.step.powi(2) - DEPOSIT_VARIANCE;
        let kernel = Kernel::new(variance, reach);

        let columns = mapping.across.samples(left..left + LANES, kernel.radius);
        let count = self.bands[0][0].lit.len();
        let first_tile = (columns.start.max(0) as usize / LANES).min(count);
        let end_tile = (columns.end.max(0) as usize).div_ceil(LANES).min(count);
        Source {
            kernel,
            mapping,
            top,
            left,
            rows: mapping.down.samples(top..top + BAND, kernel.radius),
            tiles: first_tile..end_tile,
        }
    }

    /// Whether any layer has, within `source`, any of the rows that `marked` gives for each of its tiles.
    fn has_any(&self, source: &Source, marked: fn(&PlaneBand) -> &[Rows]) -> bool {
        let layers = 0..self.layers;
        let mut planes =
            layers.flat_map(|layer| bands_holding(self.bands, layer, source.rows.clone()));
        planes.any(|(plane, wanted)| union(&marked(plane)[source.tiles.clone()]) & wanted != 0)
    }
}

/// Fills `tile`.
#[simd]
fn spread<S: Simd>(
    simd: S,
    view: &CloseUp<'_>,
    source: &Source,
    space: &mut Space,
    tile: &mut Tile,
) {
    let Source {
        mapping, kernel, ..
    } = *source;
    space.columns.set(simd, mapping.across, source.left, kernel);
    for (taps, top) in space.rows.iter_mut().zip((source.top..).step_by(LANES)) {
        taps.set(simd, mapping.down, top, kernel);
    }
    for layer in 0..view.layers {
        blur_rows(simd, view, source, layer, space);
        if space.lit_before.last() == Some(&0) {
            continue;
        }
        for (taps, first) in space.rows.iter().zip((0..BAND).step_by(LANES)) {
            let skipped = (taps.samples.start - source.rows.start) as usize;
            let blurred = &space.blurred[skipped..];
            let lit_before = &space.lit_before[skipped..];
            for within in 0..LANES {
                let near = taps.near(within);
                if lit_before[near.start] < lit_before[near.end] {
                    let light = taps.down(simd, within, blurred);
                    light.store_array(&mut tile.light[first + within][layer]);
                    tile.lit |= 1 << (first + within);
                }
            }
        }
    }
}

#[inline(always)]
fn blur_rows<S: Simd>(
    simd: S,
    view: &CloseUp<'_>,
    source: &Source,
    layer: usize,
    space: &mut Space,
) {
    space.blurred.clear();
    space.blurred.resize(source.rows.len(), [0.0; LANES]);
    space.lit_before.clear();
    space.lit_before.resize(source.rows.len() + 1, 0);
    for (plane, wanted) in bands_holding(view.bands, layer, source.rows.clone()) {
        for row in each_row(plane.lit_in(source.tiles.clone()) & wanted) {
            let sum = space.columns.across(simd, plane.row(row));
            let at = ((plane.rows.start + row) as isize - source.rows.start) as usize;
            sum.store_array(&mut space.blurred[at]);
            space.lit_before[at + 1] = sum.simd_gt(0.0).any_true().into();
        }
    }
    let mut total = 0;
    for count in &mut space.lit_before {
        total += *count;
        *count = total;
    }
}
