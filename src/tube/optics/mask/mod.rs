//! The shadow mask. From afar it is [`locked`] to the pixels; from close up it is [`resolved`] into phosphors.
//!
//! As the camera closes in, the first fades out and then the second fades in, so they never beat against
//! each other. Then the gaps turn black, and the camera stops down until white phosphors fit.

mod locked;
mod resolved;

use crate::hardware::{Mask, Tube};
use crate::simd::Run;
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use fearless_simd::prelude::*;
use locked::LockedMask;
use resolved::ResolvedMask;
use std::ops::RangeInclusive;

/// Below these widths of a triad, in pixels, the mask fades away.
const VISIBLE_PITCHES: RangeInclusive<f64> = 1.2..=2.5;
/// A picture of these heights in pixels has room to hint at any mask, however fine.
const ROOMY_HEIGHTS: RangeInclusive<f64> = 600.0..=1000.0;
/// The locked mask gives way to the resolved one over these widths and zooms, whichever come later.
const RESOLVING_PITCHES: RangeInclusive<f64> = 2.4..=4.8;
const RESOLVING_ZOOMS: RangeInclusive<f64> = 1.0..=1.5;
/// A triad this wide is resolved even with no zoom.
const WIDEST_LOCKED: f64 = 9.5;
/// The gaps turn black over these widths and zooms, whichever come later, or else over the last zooms.
const DEEPENING_PITCHES: RangeInclusive<f64> = 4.0..=26.0;
const DEEPENING_ZOOMS: RangeInclusive<f64> = 1.0..=4.0;
const LAST_ZOOMS: RangeInclusive<f64> = 4.0..=24.0;
/// From afar a deep mask is given this much room above white, so that it still shows in highlights.
const HEADROOM: f64 = 0.09;
/// In picture heights. With one so wide, the face is all in a single phosphor.
const WIDEST_TRIAD: f64 = 100.0;
/// Keeps the reciprocal of the excess finite.
const LEAST_EXCESS: f32 = 1e-3;

/// For each pixel of a tile, the share of light that the mask adds or takes away: by row, then gun.
/// It averages to zero.
pub type Shares = [[Run; 3]; BAND];

pub struct ShadowMask {
    pattern: Pattern,
    /// The largest share that is added.
    excess: f32,
    /// What the camera multiplies the picture by, to make room for the brightest phosphors.
    pub stop: f32,
    closeness: f32,
}

enum Pattern {
    Locked(LockedMask),
    Resolved(ResolvedMask),
}

/// The mask on one tile.
pub struct TileMask<'a> {
    shares: &'a Shares,
    /// They repeat after so many rows: a power of two. Reading no further leaves room in the cache.
    period: usize,
    /// The reciprocal of the largest share.
    pub per_excess: f32,
    /// The most light that can be shown.
    pub ceiling: f32,
    /// From 0 to 1, how far the camera has closed in on the phosphors.
    pub closeness: f32,
}

impl TileMask<'_> {
    /// Each gun's share in one `row`.
    #[inline(always)]
    pub fn shares(&self, row: usize) -> &[Run; 3] {
        &self.shares[row & (self.period - 1) & (BAND - 1)]
    }
}

impl ShadowMask {
    /// `None` if there is no mask, or it is too fine for the output.
    pub fn new(tube: &Tube, face: &Face) -> Option<Self> {
        if tube.mask == Mask::None || !tube.phosphor.is_triad() || tube.mask_depth == 0.0 {
            return None;
        }
        let pitch = triad_width(tube) * face.scale;
        let resolving = if pitch / face.zoom >= WIDEST_LOCKED {
            1.0
        } else {
            progress(pitch, RESOLVING_PITCHES).min(progress(face.zoom, RESOLVING_ZOOMS))
        };
        if resolving < 0.5 {
            Self::locked(tube, face, 1.0 - 2.0 * resolving)
        } else {
            Some(Self::resolved(tube, face, 2.0 * resolving - 1.0))
        }
    }

    /// It is always that of the whole tube, so that it does not jump from one pitch to the next.
    fn locked(tube: &Tube, face: &Face, strength: f64) -> Option<Self> {
        let pitch = triad_width(tube) * face.scale / face.zoom;
        let depth = depth_from_afar(tube, face);
        if depth <= 0.0 {
            return None;
        }
        let mask = LockedMask::new(tube.mask, pitch, depth * strength);
        Some(Self {
            excess: mask.excess.max(LEAST_EXCESS),
            pattern: Pattern::Locked(mask),
            stop: stop_from_afar(tube, face),
            closeness: 0.0,
        })
    }

    fn resolved(tube: &Tube, face: &Face, strength: f64) -> Self {
        let pitch = triad_width(tube) * face.scale;
        let closeness = progress_in_octaves(pitch, DEEPENING_PITCHES)
            .min(progress_in_octaves(face.zoom, DEEPENING_ZOOMS))
            .max(progress_in_octaves(face.zoom, LAST_ZOOMS));
        // The gaps are black well before the camera has stopped down all the way.
        let blackness = 1.0 - (1.0 - closeness).powi(2);
        let depth = strength * (tube.mask_depth + (1.0 - tube.mask_depth) * blackness);
        let mask = ResolvedMask::new(tube, face, pitch, depth);
        Self {
            excess: mask.excess.max(LEAST_EXCESS),
            stop: stop_from_afar(tube, face).min((1.0 + mask.excess).powf(-closeness as f32)),
            closeness: closeness as f32,
            pattern: Pattern::Resolved(mask),
        }
    }

    /// The pattern on tile `column` of the band whose first row is `top`. It may be worked out in `space`.
    #[inline(always)]
    pub fn tile<'a, S: Simd>(
        &'a self,
        simd: S,
        top: usize,
        column: usize,
        space: &'a mut Shares,
    ) -> TileMask<'a> {
        let (shares, period) = match &self.pattern {
            Pattern::Locked(mask) if mask.period.is_power_of_two() => {
                (mask.tile(top, column), mask.period)
            }
            Pattern::Locked(mask) => (mask.tile(top, column), BAND),
            Pattern::Resolved(mask) => {
                resolved::fill(simd, mask, top, column, space);
                (&*space, BAND)
            }
        };
        TileMask {
            shares,
            period,
            per_excess: 1.0 / self.excess,
            ceiling: 1.0 / self.stop,
            closeness: self.closeness,
        }
    }
}

/// The depth that the mask is drawn at with no zoom.
fn depth_from_afar(tube: &Tube, face: &Face) -> f64 {
    let height = face.scale / face.zoom;
    let pitch = triad_width(tube) * height;
    tube.mask_depth * progress(pitch, VISIBLE_PITCHES).max(progress(height, ROOMY_HEIGHTS))
}

fn stop_from_afar(tube: &Tube, face: &Face) -> f32 {
    const DEEP: f64 = 0.5;
    let room = HEADROOM * (depth_from_afar(tube, face) / DEEP).min(1.0);
    (1.0 / (1.0 + room)) as f32
}

/// The width of a red, a green and a blue side by side, in picture heights.
fn triad_width(tube: &Tube) -> f64 {
    if tube.triads > 0.0 {
        return (1.0 / tube.triads).min(WIDEST_TRIAD);
    }
    // A dot's nearest neighbour of its own colour is in the next row.
    let pitches = if tube.mask == Mask::Dot {
        3.0_f64.sqrt()
    } else {
        1.0
    };
    pitches * tube.pitch_mm / tube.height_mm
}

/// How far `value` is through `range`, from 0 to 1.
fn progress(value: f64, range: RangeInclusive<f64>) -> f64 {
    ((value - range.start()) / (range.end() - range.start())).clamp(0.0, 1.0)
}

fn progress_in_octaves(value: f64, range: RangeInclusive<f64>) -> f64 {
    progress(value.log2(), range.start().log2()..=range.end().log2())
}
