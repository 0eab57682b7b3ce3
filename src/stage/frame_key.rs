//! What a frame was drawn for, so that it is not drawn again while that stays the same.

use super::overlay::Overlays;
use super::{Pairing, Stage};
use crate::geometry::{Point, Rect};
use crate::monitor::Shot;
use crate::units::{Resolution, Seconds};

/// Everything that a frame depends on, apart from the tubes.
#[derive(Clone, Copy, PartialEq)]
pub struct FrameKey {
    size: Resolution,
    overlays: Overlays,
    pairing: Pairing,
    /// Where the first tube is seen, which a wipe changes.
    first_area: Rect,
    magnified: Option<Point>,
    /// The shot whose heading it has.
    pub chapter: Option<usize>,
    /// The frame's end, if anything in it changes with the beam.
    probed_at: Option<Seconds>,
}

impl FrameKey {
    pub fn new(stage: &Stage, shot: &Shot, size: Resolution) -> Self {
        let follows_beam = stage.overlays.follow_the_beam() || stage.stepper.is_some();
        Self {
            size,
            overlays: stage.overlays,
            pairing: stage.pairing(),
            first_area: stage.seen_area(0),
            magnified: stage.magnified,
            chapter: stage.clock().chapter_at(shot.interval.start),
            probed_at: follows_beam.then_some(shot.interval.end),
        }
    }

    pub fn has_layout_of(&self, other: &Self) -> bool {
        self.size == other.size && self.overlays == other.overlays && self.pairing == other.pairing
    }
}
