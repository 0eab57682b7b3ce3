//! The beam's path, as straight pieces in time.

use crate::geometry::Point;
use crate::units::Seconds;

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
    pub fn end(&self) -> f64 {
        self.start + f64::from(self.duration)
    }

    pub fn ends(&self) -> (Point, Point) {
        [self.from, self.to]
            .map(|[x, y]| Point::new(x.into(), y.into()))
            .into()
    }

    /// Where the beam is at `time`.
    pub fn at(&self, time: f64) -> Point {
        let (from, to) = self.ends();
        from.lerp(
            to,
            ((time - self.start) / f64::from(self.duration)).clamp(0.0, 1.0),
        )
    }
}

/// Strokes in order of time.
#[derive(Clone, Copy)]
pub struct Burst<'a> {
    pub origin: Seconds,
    pub strokes: &'a [Stroke],
}

impl<'a> Burst<'a> {
    /// The strokes that overlap `start..end`, counted from the burst's origin.
    pub(super) fn between(&self, start: f64, end: f64) -> &'a [Stroke] {
        let later = &self.strokes[self.strokes.partition_point(|stroke| stroke.end() <= start)..];
        &later[..later.partition_point(|stroke| stroke.start < end)]
    }
}
