//! The mask from afar, as a pattern on whole output pixels, so that it cannot beat against them.

use super::Shares;
use crate::hardware::Mask;
use crate::simd::{Aligned, LANES};
use crate::tube::tiling::BAND;
use std::f64::consts::{PI, TAU};

/// A triad needs three pixels. A finer mask is drawn at that pitch.
const LEAST_PITCH: f64 = 3.0;
/// The depth of the bridges between slots, as a share of the mask's.
const BRIDGE_DEPTH: f64 = 0.7;

/// A mask as it is drawn. Lengths are whole numbers of output pixels.
struct MaskShape {
    kind: Mask,
    depth: f64,
    /// The width of a triad. The pattern repeats after two.
    pitch: f64,
    /// The rows after which it repeats.
    period: f64,
}

impl MaskShape {
    fn new(kind: Mask, true_pitch: f64, depth: f64) -> Self {
        let pitch = true_pitch.round().max(LEAST_PITCH);
        let period = match kind {
            Mask::Slot => 2.0 * (pitch * 2.0 / 3.0).round(),
            Mask::Dot => 2.0 * (pitch / 3.0).round(),
            Mask::None | Mask::Grille => 1.0,
        };
        Self {
            kind,
            depth,
            pitch,
            period,
        }
    }

    /// The share of the light of `gun` that is added at a pixel.
    ///
    /// Every term alternates along a row. One that did not would beat against the scan lines.
    fn share(&self, x: usize, y: usize, gun: usize) -> f64 {
        let (x, y) = (x as f64, (y % self.period as usize) as f64);
        (1.0 + self.stripe(x, y, gun as f64)) * (1.0 + self.bridge(x, y)) - 1.0
    }

    /// Each gun is brightest in its own third of a triad. Every other row of dots is half a triad along.
    fn stripe(&self, x: f64, y: f64, gun: f64) -> f64 {
        let is_shifted = self.kind == Mask::Dot && y >= self.period / 2.0;
        let shift = if is_shifted { PI } else { 0.0 };
        let turns = (x + 0.5) / self.pitch - (gun + 0.5) / 3.0;
        let stripe = 2.0 * self.depth * (TAU * turns + shift).cos();
        // On more than three pixels a cosine would dip below zero light, so it is kept shallower.
        if self.pitch == LEAST_PITCH && self.kind != Mask::Dot {
            stripe
        } else {
            stripe / 2.0
        }
    }

    /// Bridges cut the stripes into slots, in opposite phase from one triad to the next.
    fn bridge(&self, x: f64, y: f64) -> f64 {
        if self.kind != Mask::Slot {
            return 0.0;
        }
        let is_even_triad = (x / self.pitch).floor() % 2.0 == 0.0;
        let sign = if is_even_triad { 1.0 } else { -1.0 };
        BRIDGE_DEPTH * self.depth * sign * (TAU * y / self.period).cos()
    }
}

pub struct LockedMask {
    /// By tile within a repeat, then row, then gun. A band's worth of rows can start anywhere in `period`.
    runs: Aligned,
    /// The tiles and the rows after which it repeats.
    tiles: usize,
    pub period: usize,
    /// The largest share that is added.
    pub excess: f32,
}

impl LockedMask {
    /// `true_pitch` is the width of a triad in pixels.
    pub fn new(kind: Mask, true_pitch: f64, depth: f64) -> Self {
        let shape = MaskShape::new(kind, true_pitch, depth);
        let tiles = shape.pitch as usize;
        let period = shape.period as usize;
        let rows = period + BAND;
        let mut runs = Aligned::zeroed(tiles * rows * 3 * LANES);
        for (index, run) in runs.chunks_mut(LANES).enumerate() {
            let gun = index % 3;
            let y = index / 3 % rows;
            let tile = index / 3 / rows;
            for (x, share) in (tile * LANES..).zip(run) {
                *share = shape.share(x, y, gun) as f32;
            }
        }
        let excess = runs.iter().copied().fold(0.0, f32::max);
        Self {
            runs,
            tiles,
            period,
            excess,
        }
    }

    /// The pattern on tile `column` of the band whose first row is `top`.
    #[inline(always)]
    pub fn tile(&self, top: usize, column: usize) -> &Shares {
        let (runs, _) = self.runs.as_chunks::<LANES>();
        let (rows, _) = runs.as_chunks::<3>();
        let first = column % self.tiles * (self.period + BAND) + top % self.period;
        let (bands, _) = rows[first..][..BAND].as_chunks::<BAND>();
        &bands[0]
    }
}
