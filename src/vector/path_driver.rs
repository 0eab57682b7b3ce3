//! A path that has its own timing, straight into the deflection amplifiers.

use super::DisplayProcessor;
use super::amplifier::Amplifiers;
use super::guns::Guns;
use crate::display_list::{Movement, TimedPath};
use crate::geometry::Point;
use crate::tube::{Burst, Stroke};
use crate::units::{Interval, Seconds};

/// The amplifiers saturate so many picture heights from the centre, far beyond the face.
const FARTHEST: f64 = 100.0;

impl DisplayProcessor {
    /// Calls `take` with where the beam really goes for `path`, for at least `span`.
    pub fn follow(&self, path: &dyn TimedPath, span: Interval, take: impl FnOnce(Burst<'_>)) {
        let amplifiers = Amplifiers::new(self.tube());
        // They start from rest this early, and have forgotten that by the time that matters.
        let origin = span.start - amplifiers.memory();
        let span = Interval::new(origin, span.end);
        let movements = path.movements(span);
        let mut strokes: Vec<Stroke> = movements
            .iter()
            .filter(|movement| movement.when.length() > Seconds::ZERO)
            .map(|movement| self.ramp(&movement.within(span), origin))
            .collect();
        if !amplifiers.are_perfect()
            && let Some(followed) = amplifiers.follow(&strokes)
        {
            strokes = followed;
        }
        take(Burst {
            origin,
            strokes: &strokes,
        });
    }

    fn ramp(&self, movement: &Movement, origin: Seconds) -> Stroke {
        let position = |point: Point| {
            let beam = self.scene_to_beam() * point;
            [beam.x, beam.y].map(|part| part.clamp(-FARTHEST, FARTHEST) as f32)
        };
        let guns = match movement.pen {
            Some(pen) => Guns::for_color(pen.color, pen.intensity, pen.beam, self.tube()),
            None => Guns::BLANK,
        };
        Stroke {
            start: (movement.when.start - origin).0,
            duration: movement.when.length().0 as f32,
            from: position(movement.from),
            to: position(movement.to),
            current: guns.current,
            defocus: guns.defocus,
            stores: guns.stores,
        }
    }
}
