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

pub trait TimedPath: Send + Sync {
    /// Those that overlap `span`. Each starts when and where the last ended.
    fn movements(&self, span: Interval) -> Vec<Movement>;
}
