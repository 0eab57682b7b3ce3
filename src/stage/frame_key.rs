//! What a frame was drawn for, so that it is not drawn again while that stays the same.

use super::Stage;
use super::overlay::Overlays;
use crate::geometry::Point;
use crate::monitor::Shot;
use crate::units::{Resolution, Seconds};

/// Everything that a frame depends on, apart from the tubes.
#[derive(Clone, Copy, PartialEq)]
pub struct FrameKey {
    size: Resolution,
    overlays: Overlays,
    magnified: Option<Point>,
    /// The frame's end, if anything in it changes with the beam.
    probed_at: Option<Seconds>,
}

impl FrameKey {
    pub fn new(stage: &Stage, shot: &Shot, size: Resolution) -> Self {
        let follows_beam = stage.overlays.follow_the_beam() || stage.stepper.is_some();
        Self {
            size,
            overlays: stage.overlays,
            magnified: stage.magnified,
            probed_at: follows_beam.then_some(shot.interval.end),
        }
    }

    pub fn has_layout_of(&self, other: &Self) -> bool {
        self.size == other.size && self.overlays == other.overlays
    }
}
