//! A plane of charge, which gives steady light until it is wiped.
//!
//! What is charged, and when, is decided in `monitor::storage`. The plane itself is here because it is
//! laid out like the others, and gives its light to them in the same visit to each band.

use super::plane::{MARGIN, PlaneBand};
use crate::geometry::clip::Segment;
use crate::geometry::{Vec2, cover_line};
use crate::simd::LANES;

/// A straight line of charge, in output pixels.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    pub gun: usize,
    pub segment: Segment,
    pub width: f64,
    /// How long before the exposure's end the beam passes each end, in lengths of the exposure.
    pub ahead: [f64; 2],
    /// What is less far ahead than this is left for later.
    pub until: f64,
}

/// Charges `charged` up to `level`. Writing twice makes nothing brighter, so only the rise is new light.
pub fn write(charged: &mut PlaneBand, light: &mut PlaneBand, charge: &Charge, level: f32) {
    let margin = Vec2::new(MARGIN as f64, 0.0);
    let (from, to) = charge.segment;
    let (from, to) = (from + margin, to + margin);
    // The floor keeps a dot from dividing by zero.
    let along = (to - from) / (to - from).hypot2().max(1e-12);
    let [first_ahead, last_ahead] = charge.ahead;
    let columns = 0..charged.lit.len() * LANES;
    let rows = charged.rows.clone();
    cover_line((from, to), charge.width, columns, rows, |x, y, coverage| {
        let row = y - charged.rows.start;
        let at = charged.index(row, x);
        let rise = coverage * level - charged.values[at];
        let offset = Vec2::new(x as f64 + 0.5, y as f64 + 0.5) - from.to_vec2();
        let ahead = first_ahead + (last_ahead - first_ahead) * offset.dot(along).clamp(0.0, 1.0);
        if rise > 0.0 && ahead >= charge.until {
            charged.values[at] += rise;
            light.values[at] += rise * ahead.clamp(0.0, 1.0) as f32;
            charged.lit[x / LANES] |= 1 << row;
            light.lit[x / LANES] |= charged.lit[x / LANES];
        }
    });
}

/// Clears `charged`, and takes back the light that it would have given for the share `unseen` of the exposure.
pub fn wipe(charged: &mut PlaneBand, light: &mut PlaneBand, unseen: f32) {
    for (light, &charge) in light.values.iter_mut().zip(charged.values.iter()) {
        if charge > 0.0 {
            *light = (*light - charge * unseen).max(0.0);
        }
    }
    charged.clear();
}
