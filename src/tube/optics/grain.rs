//! The phosphor is a powder. From close up its clumps glow unevenly.

use crate::hardware::Tube;
use crate::noise;
use crate::simd::{HALF, LANES, Lanes, Run, level};
use crate::tube::face::Face;
use crate::tube::resample::{Axis, Kernel, LEAST_VARIANCE, Mapping, Taps};
use crate::tube::tiling::{BAND, Tile, each_row};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;
use std::ops::RangeInclusive;

/// From one clump to the next. It is a few grains, and chosen by eye.
const CLUMP_MM: f64 = 0.035;
/// The most that a clump's light differs from the mean, as a share of it.
const UNEVENNESS: f64 = 0.6;
/// Grain fades in as a clump grows through these many pixels.
const VISIBLE_CLUMPS: RangeInclusive<f64> = 1.0..=2.5;
/// In standard deviations of the blur between clumps.
const REACH: f64 = 3.2;

pub struct Grain {
    layers: usize,
    strength: f32,
    /// For each tile's columns, and for each [`LANES`] rows.
    columns: Vec<Taps>,
    rows: Vec<Taps>,
}

/// A thread's working space for one tile.
#[derive(Default)]
struct Space {
    clumps: Vec<f32>,
    blurred: Vec<Run>,
}

thread_local! {
    static SPACE: RefCell<Space> = RefCell::default();
}

impl Grain {
    /// `None` if the camera is too far away to see any.
    pub fn new(tube: &Tube, face: &Face) -> Option<Self> {
        let clump = CLUMP_MM / tube.height_mm * face.scale;
        let (least, whole) = VISIBLE_CLUMPS.into_inner();
        // With no zoom there is none, however large the frame, so that flat fields are flat.
        let visible = ((clump - least) / (whole - least))
            .min(face.zoom - 1.0)
            .min(1.0);
        if visible <= 0.0 {
            return None;
        }
        let axis = |center: f64| Axis {
            first: (0.5 - center) / clump,
            step: 1.0 / clump,
        };
        let mapping = Mapping {
            across: axis(face.bounds.center().x),
            down: axis(face.bounds.center().y),
        };
        let kernel = Kernel::new(LEAST_VARIANCE, REACH);
        Some(Self {
            layers: tube.phosphor.layers.len(),
            strength: (UNEVENNESS * visible) as f32,
            columns: Taps::all(mapping.across, face.size.width, kernel),
            rows: Taps::all(
                mapping.down,
                face.size.height.next_multiple_of(BAND),
                kernel,
            ),
        })
    }

    /// Multiplies the light of `tile`, which is number `column` of the band whose first row is `top`.
    pub fn apply(&self, top: usize, column: usize, tile: &mut Tile) {
        SPACE.with_borrow_mut(|space| {
            dispatch!(level(), simd => apply(simd, self, top, column, tile, space));
        });
    }
}

#[simd]
fn apply<S: Simd>(
    simd: S,
    grain: &Grain,
    top: usize,
    column: usize,
    tile: &mut Tile,
    space: &mut Space,
) {
    let columns = &grain.columns[column];
    let halves = &grain.rows[top / LANES..][..BAND / LANES];
    let rows = halves[0].samples.start..halves[halves.len() - 1].samples.end;
    space.blurred.resize(rows.len(), [0.0; LANES]);
    // Whole runs, so that the loop over them is one of vectors.
    space
        .clumps
        .resize(columns.samples.len().next_multiple_of(HALF), 0.0);
    for (y, blurred) in rows.clone().zip(&mut space.blurred) {
        for (run, left) in space
            .clumps
            .as_chunks_mut::<HALF>()
            .0
            .iter_mut()
            .zip((columns.samples.start as i32..).step_by(HALF))
        {
            *run = std::array::from_fn(|x| noise::white(left + x as i32, y as i32));
        }
        columns.across_own(simd, &space.clumps).store_array(blurred);
    }
    for row in each_row(tile.lit) {
        let taps = &halves[row / LANES];
        let blurred = &space.blurred[(taps.samples.start - rows.start) as usize..];
        let gain = taps
            .down(simd, row % LANES, blurred)
            .mul_add(grain.strength, 1.0);
        for run in &mut tile.light[row][..grain.layers] {
            (Lanes::load_array_ref(simd, run) * gain).store_array(run);
        }
    }
}
