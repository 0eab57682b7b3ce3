//! Outlines as vectors: dashed where the pen says so, and drawn several times abreast where it is wide.

use super::{MOST_ABREAST, PACKING, Vectorizer};
use crate::display_list::{Cap, Pen, visible_pieces};
use crate::geometry::clip::Segment;
use crate::geometry::{Chain, Point, Vec2};
use crate::vector::generator::reference_speed;
use crate::vector::guns::Guns;

/// The least that 1 + cos θ counts as at a turn of θ, which cuts the mitre of a very sharp corner short.
const MITRE_LIMIT: f64 = 0.25;
/// A capped line that is shorter than its width, and than so many widths of the beam's line, is a dot.
const LONGEST_DOT: f64 = 2.0;

impl Vectorizer<'_> {
    pub(super) fn outline(&mut self, chain: &[Point], pen: &Pen, guns: Guns) {
        if let Some(share) = self.share_of_a_point(chain, pen) {
            let guns = guns.dimmed(share);
            return visible_pieces(&[chain[0]; 2], self.window, None, |dot| {
                self.push(dot, guns)
            });
        }
        let dashes = pen.dashes().map(|dashes| {
            // Dashes finer than the spot would run together.
            let finest = self.line_width() / f64::from(pen.dash_unit);
            dashes.scaled(self.scale().max(finest))
        });
        let width = self.width(pen);
        let abreast = (width / (PACKING * self.line_width()))
            .round()
            .clamp(1.0, MOST_ABREAST);
        if abreast == 1.0 {
            return visible_pieces(chain, self.window, dashes, |piece| self.push(piece, guns));
        }
        let mut runs = Vec::new();
        let window = self.window.inflate(width, width);
        visible_pieces(chain, window, dashes, |piece| join(&mut runs, piece));
        for run in &runs {
            self.band(run, width, abreast, guns);
        }
    }

    /// How much of a point's light `chain` should have, if it is a dot.
    ///
    /// A dot's ink is nearly all in its caps. Along its middle the beam would be lit for no time at all.
    fn share_of_a_point(&self, chain: &[Point], pen: &Pen) -> Option<f32> {
        if pen.cap == Cap::Butt || chain.len() < 2 {
            return None;
        }
        let width = f64::from(pen.width) * self.scale();
        let length: f64 = chain
            .array_windows()
            .map(|&[from, to]| from.distance(to))
            .sum();
        let is_dot = length < width.min(LONGEST_DOT * self.line_width());
        let worth_of_a_point = self.tube.dwell_us * 1e-6 * reference_speed(self.tube);
        is_dot.then(|| ((length + width) / worth_of_a_point).min(1.0) as f32)
    }

    /// Covers a band of `width` along `run` with lines `abreast`, back and forth.
    fn band(&mut self, run: &[Point], width: f64, abreast: f64, guns: Guns) {
        let pitch = width / abreast;
        // Overlapping lines add up, so each is dimmed.
        let guns = guns.dimmed((PACKING * pitch / self.line_width()).min(1.0) as f32);
        for line in 0..abreast as u32 {
            let distance = (f64::from(line) + 0.5) * pitch - width / 2.0;
            let mut beside = match *run {
                [only, other] if only == other => chord(only, distance, width / 2.0),
                _ => offset(run, distance),
            };
            if line % 2 == 1 {
                beside.reverse();
            }
            visible_pieces(&beside, self.window, None, |piece| self.push(piece, guns));
        }
    }
}

/// Adds a piece to the last of `runs` if it follows on, and else starts a run with it.
fn join(runs: &mut Vec<Chain>, (from, to): Segment) {
    match runs.last_mut() {
        Some(run) if run.last() == Some(&from) => {
            if from != to {
                run.push(to);
            }
        }
        _ => runs.push(vec![from, to]),
    }
}

/// The level chord of a disc, `distance` above its centre.
fn chord(center: Point, distance: f64, radius: f64) -> Chain {
    let half = (radius * radius - distance * distance).sqrt();
    vec![
        center + Vec2::new(-half, distance),
        center + Vec2::new(half, distance),
    ]
}

/// `chain` moved `distance` to its left, with mitred corners.
fn offset(chain: &[Point], distance: f64) -> Chain {
    let last_side = chain.len() - 2;
    let is_closed = chain.first() == chain.last();
    let before_first = if is_closed { last_side } else { 0 };
    let after_last = if is_closed { 0 } else { last_side };
    let normal = |side: usize| (chain[side + 1] - chain[side]).normalize().turn_90();
    let moved = |corner: usize| {
        let before = normal(corner.checked_sub(1).unwrap_or(before_first));
        let after = normal(if corner > last_side {
            after_last
        } else {
            corner
        });
        chain[corner] + (before + after) * (distance / (1.0 + before.dot(after)).max(MITRE_LIMIT))
    };
    (0..chain.len())
        .map(moved)
        .filter(|point| point.is_finite())
        .collect()
}
