//! Spreads scan lines by the spot: each is filtered to the output's columns, then shared among its rows.

use super::filter::{GROUP, Locality};
use super::{ScanSpot, Squeezes, centered, whole_rows};
use crate::geometry::Vec2;
use crate::hardware::MOST_LAYERS;
use crate::simd::{ADD, LANES, Lanes, Run, SET, Strip, level, strip, strips};
use crate::tube::raster::energy::LineLight;
use crate::tube::spot::{Bell, BellWalk};
use crate::tube::tiling::{BAND, Rows, TILES, Tile};
use fearless_simd::{dispatch, f32x4, f32x8, prelude::*};
use fearless_simd_macros::simd;
use std::ops::Range;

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
    /// What the bulge leaves of a height: over each tile, and in each column of each.
    squeezes: Squeezes<f32x4<S>>,
    column_squeezes: [Lanes<S>; TILES],
    /// The spot's sharpness in each column, half way down the face.
    column_sharpnesses: [Lanes<S>; TILES],
    middle: f64,
    /// How far the spot is followed, anywhere in them.
    radius: f32,
}

impl<S: Simd> Patch<S> {
    #[inline(always)]
    fn new(simd: S, spot: &ScanSpot, band: usize, first: usize) -> Self {
        let center = spot.face.bounds.center();
        let middle = (first * LANES + TILES * LANES / 2) as f32 - center.x as f32;
        let tile_middles = centered::<S, f32x4<S>>(simd, LANES as f32) + middle;
        let softening = spot.geometry.aberrations.softening as f32;
        let zero = Lanes::splat(simd, 0.0);
        let mut column_squeezes = [zero; TILES];
        let mut column_sharpnesses = [zero; TILES];
        for tile in 0..TILES {
            let x = centered::<S, Lanes<S>>(simd, 1.0) + tile_middles[tile];
            column_squeezes[tile] = spot.squeeze(x);
            column_sharpnesses[tile] = spot.face.remoteness_lanes(x, zero).mul_add(-softening, 1.0);
        }
        let middles = centered::<S, f32x8<S>>(simd, GROUP as f32) + middle;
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
            squeezes: spot.squeezes(tile_middles, (LANES - 1) as f32 / 2.0),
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
        let all_pixels = filter.window([places[0][0], places[TILES - 1][1]]);
        if !line.is_lit || line.is_dark(&all_pixels) {
            continue;
        }
        // So many lines are read a little at a time that the hardware does not foresee it.
        line.prefetch::<S, LAYERS>(simd, all_pixels.end..all_pixels.end + all_pixels.len());
        let remoteness = spot.face.remoteness(center + (patch.middle, y.into()));
        let locality = Locality {
            remoteness,
            miss: spot.miss(remoteness),
        };
        let line_filter = filter.line::<LAYERS>(stretch, locality, &line.energy);
        let softening = aberrations.softening * spot.face.remoteness(center + (0.0, y.into()));
        let starts = whole_rows((least * y).min(most * y) + (1.0 - top - radius), BAND);
        let ends = whole_rows((least * y).max(most * y) + (1.0 - top + radius), BAND);
        for (index, tile) in tiles.iter_mut().enumerate() {
            let rows = starts[index] as usize..ends[index] as usize;
            if rows.is_empty() || line.is_dark(&filter.window(places[index])) {
                continue;
            }
            let squeeze = patch.column_squeezes[index];
            let piece = LinePiece {
                parts: line_filter.apply(simd, places[index]),
                squeeze,
                sharpness: (patch.column_sharpnesses[index] - softening as f32)
                    .max(aberrations.sharpness(1.0) as f32),
                below_start: squeeze.mul_add(y, -top - starts[index] as f32),
            };
            for lanes in strips::<S>() {
                piece.add_to(simd, &profile, tile, &lanes, rows.clone());
            }
            tile.lit |= ((1_u64 << rows.end) - (1 << rows.start)) as Rows;
        }
    }
}

/// A scan line within the columns of one tile.
struct LinePiece<S: Simd, const LAYERS: usize> {
    /// The narrow and the wide part of each layer.
    parts: [[Lanes<S>; 2]; LAYERS],
    squeeze: Lanes<S>,
    /// The spot's width in the middle of the face, over its width here.
    sharpness: Lanes<S>,
    /// How far it lies below the first row that it lights.
    below_start: Lanes<S>,
}

impl<S: Simd, const LAYERS: usize> LinePiece<S, LAYERS> {
    /// Adds its light to `rows` of the strip of `tile` that has these `lanes`.
    #[inline(always)]
    fn add_to(
        &self,
        simd: S,
        profile: &Profile,
        tile: &mut Tile,
        lanes: &Range<usize>,
        rows: Range<usize>,
    ) {
        let sharpness = strip(simd, &self.sharpness, lanes);
        // Where the bulge crowds the lines together each gives less, as a matt surface looks evenly bright.
        let gain = strip(simd, &self.squeeze, lanes) * sharpness;
        let gains = [gain * profile.peaks[0], gain * profile.peaks[1]];
        let mut parts = [gains; LAYERS];
        for ([narrow, wide], whole) in parts.iter_mut().zip(&self.parts) {
            *narrow *= strip(simd, &whole[0], lanes);
            *wide *= strip(simd, &whole[1], lanes);
        }
        let distance = strip(simd, &self.below_start, lanes) * sharpness;
        let mut line = LineStrip {
            parts,
            bells: [
                profile.bells[0].walk(distance, sharpness),
                profile.bells[1].walk(distance, sharpness),
            ],
        };
        // The lines come from the top, so the rows that are lit already are the first.
        let lit = ((tile.lit >> rows.start).trailing_ones() as usize).min(rows.len());
        let (lit, fresh) = tile.light[rows].split_at_mut(lit);
        line.light::<ADD>(simd, lit, lanes);
        line.light::<SET>(simd, fresh, lanes);
    }
}

/// One strip of a line's light, on its way down the rows.
struct LineStrip<S: Simd, const LAYERS: usize> {
    /// The narrow and the wide part of each layer, and the spot of each.
    parts: [[Strip<S>; 2]; LAYERS],
    bells: [BellWalk<Strip<S>>; 2],
}

impl<S: Simd, const LAYERS: usize> LineStrip<S, LAYERS> {
    /// Lights these `lanes` of the next `rows`.
    #[inline(always)]
    fn light<const ADDS: bool>(
        &mut self,
        simd: S,
        rows: &mut [[Run; MOST_LAYERS]],
        lanes: &Range<usize>,
    ) {
        for row in rows {
            let narrow_shape = self.bells[0].step();
            let wide_shape = self.bells[1].step();
            for (run, [narrow, wide]) in row.iter_mut().zip(self.parts) {
                let light = if ADDS {
                    wide.mul_add(wide_shape, strip(simd, run, lanes))
                } else {
                    wide * wide_shape
                };
                let light = narrow.mul_add(narrow_shape, light);
                light.store_slice(&mut run[lanes.clone()]);
            }
        }
    }
}
