//! The shadow mask, as a pattern on whole output pixels, so that it cannot beat against them.

use crate::hardware::{Mask, Tube};
use crate::simd::{Aligned, LANES, Run};
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use std::f64::consts::{PI, TAU};

/// A triad needs three pixels. A finer mask is drawn at that pitch, fading as it gets finer.
const LEAST_PITCH: f64 = 3.0;
/// The true pitch in pixels at which it has faded away, and how much wider it has its whole depth.
const VANISHING_PITCH: f64 = 1.2;
const FADING_RANGE: f64 = 1.3;
/// The depth of the bridges between slots, as a share of the mask's.
const BRIDGE_DEPTH: f64 = 0.7;
/// Keeps the reciprocal of the excess finite.
const LEAST_EXCESS: f32 = 1e-3;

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
    fn new(tube: &Tube, face: &Face) -> Option<Self> {
        let true_pitch = face.scale / tube.triads;
        let strength = ((true_pitch - VANISHING_PITCH) / FADING_RANGE).clamp(0.0, 1.0);
        let depth = tube.mask_depth * strength;
        if tube.mask == Mask::None || !tube.phosphor.is_triad() || depth == 0.0 {
            return None;
        }
        let pitch = true_pitch.round().max(LEAST_PITCH);
        let period = match tube.mask {
            Mask::Slot => 2.0 * (pitch * 2.0 / 3.0).round(),
            Mask::Dot => 2.0 * (pitch / 3.0).round(),
            Mask::None | Mask::Grille => 1.0,
        };
        Some(Self {
            kind: tube.mask,
            depth,
            pitch,
            period,
        })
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

/// For each pixel and gun, the share of light that the mask adds or takes away. It averages to zero.
pub struct MaskPattern {
    /// By tile within a repeat, then row, then gun. A band's worth of rows can start anywhere in `period`.
    runs: Aligned,
    /// The tiles and the rows after which it repeats.
    tiles: usize,
    period: usize,
    /// The largest share that is added.
    excess: f32,
}

/// The mask on one tile.
pub struct TileMask<'a> {
    /// The share of light that it adds: by row, then gun.
    pub shares: &'a [[Run; 3]; BAND],
    /// The reciprocal of the largest of them.
    pub per_excess: f32,
    /// The most light that can be shown.
    pub ceiling: f32,
}

impl MaskPattern {
    /// `None` if there is no mask, or it is too fine for the output.
    pub fn new(tube: &Tube, face: &Face) -> Option<Self> {
        let shape = MaskShape::new(tube, face)?;
        let tiles = (shape.pitch as usize).min(face.size.width.div_ceil(LANES));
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
        let excess = runs.iter().copied().fold(LEAST_EXCESS, f32::max);
        Some(Self {
            runs,
            tiles,
            period,
            excess,
        })
    }

    /// The pattern on tile `column` of the band whose first row is `top`.
    #[inline(always)]
    pub fn tile(&self, top: usize, column: usize) -> TileMask<'_> {
        let (runs, _) = self.runs.as_chunks::<LANES>();
        let (rows, _) = runs.as_chunks::<3>();
        let first = column % self.tiles * (self.period + BAND) + top % self.period;
        let (bands, _) = rows[first..][..BAND].as_chunks::<BAND>();
        TileMask {
            shares: &bands[0],
            per_excess: 1.0 / self.excess,
            ceiling: 1.0,
        }
    }
}
