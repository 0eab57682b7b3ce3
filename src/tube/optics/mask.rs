//! The shadow mask, as a pattern on whole output pixels, so that it cannot beat against them.

use crate::hardware::{Mask, Tube};
use crate::simd::{Aligned, LANES, Run};
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use std::f64::consts::{PI, TAU};

/// For each pixel and gun, the share of light that the mask adds or takes away. It averages to zero.
pub struct MaskPattern {
    /// By tile within a repeat, then row, then gun. A band's worth of rows can start anywhere in `period`.
    runs: Aligned,
    /// The tiles and the rows after which it repeats.
    tiles: usize,
    period: usize,
    /// The largest share that is added.
    pub excess: f32,
}

/// A mask as a function of column, row and gun, which repeats after twice `pitch` columns and `period` rows.
struct Pattern<F> {
    pitch: usize,
    period: usize,
    share: F,
}

fn pattern(
    tube: &Tube,
    face: &Face,
) -> Option<Pattern<impl Fn(usize, usize, usize) -> f64 + use<>>> {
    let true_pitch = face.scale / tube.triads;
    // A triad needs three pixels; a finer mask is drawn at that pitch, fading as it gets finer.
    let depth = tube.mask_depth * ((true_pitch - 1.2) / 1.3).clamp(0.0, 1.0);
    if tube.mask == Mask::None || !tube.phosphor.is_triad() || depth == 0.0 {
        return None;
    }
    let pitch = true_pitch.round().max(3.0);
    let period = match tube.mask {
        Mask::Slot => 2.0 * (pitch * 2.0 / 3.0).round(),
        Mask::Dot => 2.0 * (pitch / 3.0).round(),
        Mask::None | Mask::Grille => 1.0,
    };
    // Every term alternates along a row. One that did not would beat against the scan lines.
    let (shape, rows) = (tube.mask, period as usize);
    let share = move |x: usize, y: usize, gun: usize| {
        let (x, y, gun) = (x as f64, (y % rows) as f64, gun as f64);
        let shift = if shape == Mask::Dot && y >= period / 2.0 {
            PI
        } else {
            0.0
        };
        let stripe = 2.0 * depth * (TAU * ((x + 0.5) / pitch - (gun + 0.5) / 3.0) + shift).cos();
        // On more than three pixels a cosine would dip below zero light, so it is kept shallower.
        let stripe = if pitch == 3.0 && shape != Mask::Dot {
            stripe
        } else {
            stripe / 2.0
        };
        let column = if (x / pitch).floor() % 2.0 == 0.0 {
            1.0
        } else {
            -1.0
        };
        let bridge = if shape == Mask::Slot {
            0.7 * depth * column * (TAU * y / period).cos()
        } else {
            0.0
        };
        (1.0 + stripe) * (1.0 + bridge) - 1.0
    };
    Some(Pattern {
        pitch: pitch as usize,
        period: rows,
        share,
    })
}

impl MaskPattern {
    /// `None` if there is no mask, or it is too fine for the output.
    pub fn new(tube: &Tube, face: &Face) -> Option<Self> {
        let Pattern {
            pitch,
            period,
            share,
        } = pattern(tube, face)?;
        let tiles = pitch.min(face.size.width.div_ceil(LANES));
        let mut runs = Aligned::zeroed(tiles * (period + BAND) * 3 * LANES);
        for (index, run) in runs.chunks_mut(LANES).enumerate() {
            let (tile, y) = (index / 3 / (period + BAND), index / 3 % (period + BAND));
            for (x, value) in (tile * LANES..).zip(run) {
                *value = share(x, y, index % 3) as f32;
            }
        }
        let excess = runs.iter().copied().fold(1e-3, f32::max);
        Some(Self {
            runs,
            tiles,
            period,
            excess,
        })
    }

    /// The pattern on tile `column` of the band whose first row is `top`: by row, then gun.
    #[inline(always)]
    pub fn tile(&self, top: usize, column: usize) -> &[[Run; 3]; BAND] {
        let rows = self.runs.as_chunks().0.as_chunks().0;
        &rows[column % self.tiles * (self.period + BAND) + top % self.period..][..BAND]
            .as_chunks()
            .0[0]
    }
}
