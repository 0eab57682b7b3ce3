//! The direct-view storage tube: flood guns keep lit whatever the writing beam has charged.

use super::plane::{MARGIN, PlaneBand};
use crate::geometry::clip::Segment;
use crate::geometry::{Vec2, cover_line};
use crate::simd::LANES;

/// The erase pulse writes the whole screen before it clears it, a little brighter than a stored trace.
const FLASH: f64 = 0.55;
/// The share of the erase time at which the flash peaks and the picture goes.
pub const FLASH_PEAK: f64 = 0.15;

/// A piece of trace, in output pixels.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    pub segment: Segment,
    pub width: f64,
    /// How long before the exposure's end the beam passes each end, in lengths of the exposure.
    pub ahead: [f64; 2],
    /// What is less far ahead than this is left for later.
    pub until: f64,
}

/// Charges `stored` up to `level`. Writing twice makes nothing brighter, so only the rise is new light.
pub fn write(stored: &mut PlaneBand, light: &mut PlaneBand, charge: &Charge, level: f32) {
    let shift = Vec2::new(MARGIN as f64, 0.0);
    let (from, to) = (charge.segment.0 + shift, charge.segment.1 + shift);
    let along = (to - from) / (to - from).hypot2().max(1e-12);
    cover_line(
        (from, to),
        charge.width,
        0..stored.lit.len() * LANES,
        stored.rows.clone(),
        |x, y, coverage| {
            let at = stored.index(y - stored.rows.start, x);
            let rise = coverage * level - stored.values[at];
            let share = (Vec2::new(x as f64 + 0.5, y as f64 + 0.5) - from.to_vec2())
                .dot(along)
                .clamp(0.0, 1.0);
            let ahead = charge.ahead[0] + (charge.ahead[1] - charge.ahead[0]) * share;
            if rise > 0.0 && ahead >= charge.until {
                stored.values[at] += rise;
                light.values[at] += rise * ahead.clamp(0.0, 1.0) as f32;
                stored.lit[x / LANES] |= 1 << (y - stored.rows.start);
                light.lit[x / LANES] |= stored.lit[x / LANES];
            }
        },
    );
}

/// Clears `stored`, and takes back the light that it would have given for the share `unseen` of the exposure.
pub fn erase(stored: &mut PlaneBand, light: &mut PlaneBand, unseen: f32) {
    for (light, stored) in light
        .values
        .iter_mut()
        .zip(stored.values.iter())
        .filter(|pair| *pair.1 > 0.0)
    {
        *light = (*light - stored * unseen).max(0.0);
    }
    stored.clear();
}

/// The light of the erase flash so far, `progress` of the way through it, in units of the erase time.
pub fn flash_so_far(progress: f64) -> f64 {
    // A straight rise to the peak, then a cubic fall.
    let rising = progress.clamp(0.0, FLASH_PEAK);
    let left = 1.0 - (progress.clamp(FLASH_PEAK, 1.0) - FLASH_PEAK) / (1.0 - FLASH_PEAK);
    FLASH * (rising * rising / (2.0 * FLASH_PEAK) + (1.0 - FLASH_PEAK) * (1.0 - left.powi(4)) / 4.0)
}
