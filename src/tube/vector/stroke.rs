//! What a vector screen is given: the beam's path, as straight pieces in time.

use crate::geometry::Point;
use crate::geometry::clip::Segment;
use crate::units::{Interval, Seconds};

/// The beam moving at constant speed and current. Positions are in picture heights from the centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Seconds from the origin of its burst.
    pub start: f64,
    pub duration: f32,
    pub from: [f32; 2],
    pub to: [f32; 2],
    /// For each gun; 1 gives reference white at the reference speed and refresh.
    pub current: [f32; 3],
    /// The spot's width over its usual width.
    pub defocus: f32,
    /// Whether a storage tube keeps it.
    pub stores: bool,
}

impl Stroke {
    /// `point` in the form that a stroke keeps its ends in.
    #[inline]
    pub fn position(point: Point) -> [f32; 2] {
        [point.x as f32, point.y as f32]
    }

    pub fn end(&self) -> f64 {
        self.start + f64::from(self.duration)
    }

    pub fn ends(&self) -> Segment {
        let point = |[x, y]: [f32; 2]| Point::new(x.into(), y.into());
        (point(self.from), point(self.to))
    }

    /// Where the beam is at `time`.
    pub fn at(&self, time: f64) -> Point {
        let (from, to) = self.ends();
        let share = (time - self.start) / f64::from(self.duration);
        from.lerp(to, share.clamp(0.0, 1.0))
    }

    pub fn is_lit(&self) -> bool {
        self.current != [0.0; 3]
    }

    pub fn strongest_current(&self) -> f32 {
        self.current.into_iter().fold(0.0, f32::max)
    }
}

/// Strokes in order of time.
#[derive(Clone, Copy)]
pub struct Burst<'a> {
    pub origin: Seconds,
    pub strokes: &'a [Stroke],
}

impl<'a> Burst<'a> {
    /// The strokes that overlap `span`.
    pub fn during(&self, span: Interval) -> &'a [Stroke] {
        let start = (span.start - self.origin).0;
        let end = (span.end - self.origin).0;
        let finished = self.strokes.partition_point(|stroke| stroke.end() <= start);
        let later = &self.strokes[finished..];
        &later[..later.partition_point(|stroke| stroke.start < end)]
    }
}
