//! Spreads scan lines by the spot: each is filtered to the output's columns, then shared among its rows.

use super::filter::{GROUP, HALF_GROUP, Locality};
use super::{GROUPS, ScanSpot, Squeezes, centered, whole_rows};
use crate::geometry::Vec2;
use crate::simd::{LANES, level};
use crate::tube::raster::energy::{LineLight, part_stride};
use crate::tube::spot::Bell;
use crate::tube::tiling::{BAND, Rows, TILES, Tile};
use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;

// The tiles that are lit at once have a group for each lane, and each tile has two.
const _: () = assert!(TILES * LANES == GROUPS * GROUP && LANES == 2 * GROUP);

impl ScanSpot {
    /// Adds the light of `lines` to `tiles`, which are those of `band` from number `first` on.
    pub fn spread(
        &self,
        lines: &[LineLight],
        band: usize,
        first: usize,
        tiles: &mut [Tile; TILES],
    ) {
        dispatch!(level(), simd => match self.geometry.layers {
            1 => spread::<_, 1>(simd, self, lines, band, first, tiles),
            2 => spread::<_, 2>(simd, self, lines, band, first, tiles),
            _ => spread::<_, 3>(simd, self, lines, band, first, tiles),
        });
    }
}

/// Where some tiles lie, in output pixels from the centre of the face.
struct Patch<S: Simd> {
    /// The centre of their first row.
    top: f32,
    /// The middle of each group.
    middles: f32x8<S>,
    /// What the bulge leaves of a height: over each group, and in each column of each.
    squeezes: Squeezes<f32x8<S>>,
    column_squeezes: [f32x8<S>; GROUPS],
    /// The spot's sharpness in each column, half way down the face.
    column_sharpnesses: [f32x8<S>; GROUPS],
    middle: f64,
    /// How far the spot is followed, anywhere in them.
    radius: f32,
}

impl<S: Simd> Patch<S> {
    #[inline(always)]
    fn new(simd: S, spot: &ScanSpot, band: usize, first: usize) -> Self {
        let center = spot.face.bounds.center();
        let middle = (first * LANES + GROUPS * GROUP / 2) as f32 - center.x as f32;
        let middles = centered(simd, GROUP as f32) + middle;
        let softening = spot.geometry.aberrations.softening as f32;
        let mut column_squeezes = [middles; GROUPS];
        let mut column_sharpnesses = [middles; GROUPS];
        for group in 0..GROUPS {
            let x = centered(simd, 1.0) + middles[group];
            let remoteness = spot.face.remoteness_lanes(x, f32x8::splat(simd, 0.0));
            column_squeezes[group] = spot.squeeze(x);
            column_sharpnesses[group] = remoteness.mul_add(-softening, 1.0);
        }
        let top = (band * BAND) as f64 + 0.5 - center.y;
        let middle = f64::from(middle);
        let farthest = Vec2::new(
            middle.abs() + (TILES * LANES / 2) as f64,
            top.abs() + BAND as f64,
        );
        Self {
            top: top as f32,
            column_sharpnesses,
            middle,
            radius: spot.radius(spot.sigmas_across, spot.face.remoteness(center + farthest)) as f32,
            middles,
            squeezes: spot.squeezes(middles, HALF_GROUP as f32),
            column_squeezes,
        }
    }
}

/// The narrow and the wide spot, across a scan line.
struct Profile {
    bells: [Bell; 2],
    /// Their heights, such that lines one pitch apart add up to 1.
    peaks: [f32; 2],
}

impl Profile {
    #[inline(always)]
    fn new(spot: &ScanSpot) -> Self {
        let narrow = Bell::new(spot.sigmas_across[0] as f32);
        let wide = Bell::new(spot.sigmas_across[1] as f32);
        Self {
            bells: [narrow, wide],
            peaks: [
                narrow.peak * spot.lines.pitch as f32,
                wide.peak * spot.lines.pitch as f32,
            ],
        }
    }
}

#[simd]
fn spread<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    lines: &[LineLight],
    band: usize,
    first: usize,
    tiles: &mut [Tile; TILES],
) {
    let Some(filter) = spot.spot_filter() else {
        return;
    };
    let stride = part_stride(spot.geometry.scan.width);
    let profile = Profile::new(spot);
    let patch = Patch::new(simd, spot, band, first);
    let Patch { top, radius, .. } = patch;
    let center = spot.face.bounds.center();
    let aberrations = spot.geometry.aberrations;
    let Squeezes { least, most } = patch.squeezes;
    let overall = Squeezes {
        least: least.reduce_min(),
        most: most.reduce_max(),
    };
    let near = spot.lines_between(top - radius, top + (BAND - 1) as f32 + radius, overall);
    let near_lines = lines[near.clone()]
        .iter()
        .zip(&filter.stretches[near.clone()]);
    for ((line, stretch), &y) in near_lines.zip(&spot.lines.heights[near]) {
        let places = filter.places(stretch, patch.middles);
        let all_pixels = filter.window(places[0]).start..filter.window(places[GROUPS - 1]).end;
        if !line.is_lit || line.is_dark(&all_pixels) {
            continue;
        }
        let remoteness = spot.face.remoteness(center + (patch.middle, y.into()));
        let locality = Locality {
            remoteness,
            miss: spot.miss(remoteness),
        };
        let line_filter = filter.line::<LAYERS>(stretch, locality, &line.energy, stride);
        let softening = aberrations.softening * spot.face.remoteness(center + (0.0, y.into()));
        let starts = whole_rows((least * y).min(most * y) + (1.0 - top - radius), BAND);
        let ends = whole_rows((least * y).max(most * y) + (1.0 - top + radius), BAND);
        for (group, &squeeze) in patch.column_squeezes.iter().enumerate() {
            let (start, end) = (starts[group], ends[group]);
            let pixels = filter.window(places[group]);
            if start >= end || line.is_dark(&pixels) {
                continue;
            }
            let piece = LinePiece {
                parts: line_filter.apply(simd, places[group]),
                squeeze,
                sharpness: (patch.column_sharpnesses[group] - softening as f32)
                    .max(aberrations.sharpness(1.0) as f32),
                below_start: squeeze.mul_add(y, -top - start as f32),
            };
            piece.add_to(simd, &profile, &mut tiles[group / 2], group % 2, start..end);
        }
    }
}

/// A scan line within one group of columns.
struct LinePiece<S: Simd, const LAYERS: usize> {
    /// The narrow and the wide part of each layer.
    parts: [[f32x8<S>; 2]; LAYERS],
    squeeze: f32x8<S>,
    /// The spot's width in the middle of the face, over its width here.
    sharpness: f32x8<S>,
    /// How far it lies below the first row that it lights.
    below_start: f32x8<S>,
}

impl<S: Simd, const LAYERS: usize> LinePiece<S, LAYERS> {
    /// Adds its light to `rows` of one `half` of `tile`.
    #[inline(always)]
    fn add_to(
        mut self,
        simd: S,
        profile: &Profile,
        tile: &mut Tile,
        half: usize,
        rows: std::ops::Range<i32>,
    ) {
        // Where the bulge crowds the lines together each gives less, as a matt surface looks evenly bright.
        let gain = self.squeeze * self.sharpness;
        let narrow_gain = gain * profile.peaks[0];
        let wide_gain = gain * profile.peaks[1];
        for [narrow, wide] in &mut self.parts {
            *narrow *= narrow_gain;
            *wide *= wide_gain;
        }
        let mut distance = self.below_start * self.sharpness;
        for row in &mut tile.light[rows.start as usize..rows.end as usize] {
            let narrow_shape = profile.bells[0].shape(distance);
            let wide_shape = profile.bells[1].shape(distance);
            distance -= self.sharpness;
            for (run, [narrow, wide]) in row.iter_mut().zip(&self.parts) {
                let (halves, _) = run.as_chunks_mut::<GROUP>();
                let light = f32x8::load_array_ref(simd, &halves[half]);
                let light = narrow.mul_add(narrow_shape, wide.mul_add(wide_shape, light));
                light.store_array(&mut halves[half]);
            }
        }
        tile.lit |= ((1_u64 << rows.end) - (1 << rows.start)) as Rows;
    }
}
