//! A beam's path with its own timing, as a vector machine's generator makes it.

use super::Pen;
use crate::geometry::Point;
use crate::units::Interval;

/// The beam going straight at an even speed, or resting. Places are in scene units.
#[derive(Clone, Copy, Debug)]
pub struct Movement {
    pub when: Interval,
    pub from: Point,
    pub to: Point,
    /// `None` if it is blanked.
    pub pen: Option<Pen>,
}

impl Movement {
    /// The part of it that is in `span`.
    pub fn within(&self, span: Interval) -> Self {
        let when = Interval::new(self.when.start.max(span.start), self.when.end.min(span.end));
        let at = |time| {
            self.from
                .lerp(self.to, (time - self.when.start) / self.when.length())
        };
        Self {
            when,
            from: at(when.start),
            to: at(when.end),
            pen: self.pen,
        }
    }
}

pub trait TimedPath: Send + Sync {
    /// Those that overlap `span`. Each starts when and where the last ended.
    fn movements(&self, span: Interval) -> Vec<Movement>;
}
