//! Step 1: cuts strokes into straight pieces, and weighs each by how much of its energy the exposure sees.

use super::landing::Landing;
use super::sample::{Piece, Pieces, PointRun, Sampler, sample};
use super::stroke::Stroke;
use crate::tube::exposure::{Ramp, Target};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// Adds the energy that `strokes` give `target` to the runs that wait for each of the `bands`.
///
/// `shift` takes the strokes' times to the target's.
#[simd]
pub fn weigh<S: Simd>(
    simd: S,
    sampler: &Sampler,
    strokes: &[Stroke],
    shift: f64,
    target: &Target,
    bands: &mut [Vec<PointRun>],
) {
    let landing = &sampler.landing;
    let limits = UncutLimits::of(landing);
    // The remainder spares the loop a bounds check.
    let gun = target.gun % 3;
    let mut ramps = target.ramps(f64::NEG_INFINITY, f64::INFINITY);
    let mut pieces = Pieces::new();
    for stroke in strokes.iter().filter(|stroke| stroke.current[gun] > 0.0) {
        let (start, end) = (stroke.start + shift, stroke.end() + shift);
        while let [first, later @ ..] = ramps
            && first.end <= start
        {
            ramps = later;
        }
        let Some(ramp) = ramps.first() else { break };
        let lit = LitStroke {
            stroke,
            shift,
            power: landing.power * f64::from(stroke.current[gun]),
            blur: landing.blur(stroke.defocus),
        };
        // Most strokes need no cutting. `&` makes one branch of all the tests.
        if (ramp.start <= start) & (end <= ramp.end) & limits.admit(stroke) {
            pieces.push(lit.whole(ramp));
            if pieces.is_full() {
                sample(simd, sampler, target, &mut pieces, bands);
            }
            continue;
        }
        for ramp in ramps.iter().take_while(|ramp| ramp.start < end) {
            lit.cut(landing, ramp, |piece| {
                pieces.push(piece);
                if pieces.is_full() {
                    sample(simd, sampler, target, &mut pieces, bands);
                }
            });
        }
    }
    sample(simd, sampler, target, &mut pieces, bands);
}

/// Within these, a stroke is all on the face and too short to be bent by it.
struct UncutLimits {
    right: f32,
    top: f32,
    longest_squared: f32,
}

impl UncutLimits {
    #[inline(always)]
    fn of(landing: &Landing) -> Self {
        Self {
            right: landing.visible.x1 as f32,
            top: landing.visible.y1 as f32,
            longest_squared: landing.longest_squared as f32,
        }
    }

    #[inline(always)]
    fn admit(&self, stroke: &Stroke) -> bool {
        let ([from_x, from_y], [to_x, to_y]) = (stroke.from, stroke.to);
        let (across, up) = (to_x - from_x, to_y - from_y);
        let is_short = across * across + up * up < self.longest_squared;
        is_short & self.is_visible(stroke.from) & self.is_visible(stroke.to)
    }

    #[inline(always)]
    fn is_visible(&self, [x, y]: [f32; 2]) -> bool {
        (x.abs() < self.right) & (y.abs() < self.top)
    }
}

/// A stroke as one gun draws it.
struct LitStroke<'a> {
    stroke: &'a Stroke,
    /// From the stroke's times to the ramps'.
    shift: f64,
    /// Light times pixels, each second.
    power: f64,
    blur: f32,
}

impl LitStroke<'_> {
    /// As one piece, when it lies within `ramp`.
    #[inline(always)]
    fn whole(&self, ramp: &Ramp) -> Piece {
        let stroke = self.stroke;
        let energy = self.power * f64::from(stroke.duration);
        Piece {
            from: stroke.from,
            to: stroke.to,
            first_energy: (energy * ramp.at(stroke.start + self.shift)) as f32,
            last_energy: (energy * ramp.at(stroke.end() + self.shift)) as f32,
            blur: self.blur,
        }
    }

    /// Calls `take` with the pieces of what is drawn during `ramp`.
    #[inline(always)]
    fn cut(&self, landing: &Landing, ramp: &Ramp, mut take: impl FnMut(Piece)) {
        let stroke = self.stroke;
        let start = (stroke.start + self.shift).max(ramp.start);
        let end = (stroke.end() + self.shift).min(ramp.end);
        let energy = self.power * (end - start);
        let (first, last) = (energy * ramp.at(start), energy * ramp.at(end));
        let path = (stroke.at(start - self.shift), stroke.at(end - self.shift));
        landing.cut(path, |(from, to), [enter, leave]| {
            let energy_at = |share| ((first + (last - first) * share) * (leave - enter)) as f32;
            take(Piece {
                from: Stroke::position(from),
                to: Stroke::position(to),
                first_energy: energy_at(enter),
                last_energy: energy_at(leave),
                blur: self.blur,
            });
        });
    }
}
