//! Where things go in a frame: a title, the tubes side by side, and strips under each tube.

use super::Stage;
use super::overlay::{Overlay, Overlays};
use super::painter::em;
use crate::geometry::Rect;
use crate::units::Resolution;

/// In ems.
pub const TITLE_HEIGHT: f64 = 4.4;
/// Round each tube, if there is a title or a strip. In ems.
const MARGIN: f64 = 0.6;

/// An overlay that goes under each tube.
#[derive(Clone, Copy, PartialEq)]
pub enum Strip {
    Captions,
    Status,
    Budget,
    Voltages,
}

impl Strip {
    /// Those among `overlays`, from the top down.
    pub fn shown(overlays: Overlays) -> impl Iterator<Item = Self> {
        [Self::Captions, Self::Status, Self::Budget, Self::Voltages]
            .into_iter()
            .filter(move |strip| overlays.has(strip.overlay()))
    }

    fn overlay(self) -> Overlay {
        match self {
            Self::Captions => Overlay::Captions,
            Self::Status => Overlay::Status,
            Self::Budget => Overlay::Budget,
            Self::Voltages => Overlay::Voltages,
        }
    }

    pub fn height(self, em: f64) -> f64 {
        let ems = match self {
            Self::Captions => 4.0,
            Self::Status => 1.7,
            Self::Budget => 2.5,
            Self::Voltages => 9.0,
        };
        ems * em
    }

    /// The height of all that are shown.
    pub fn total_height(overlays: Overlays, em: f64) -> f64 {
        Self::shown(overlays).map(|strip| strip.height(em)).sum()
    }
}

impl Stage {
    /// Gives each monitor its place in a frame of `size`.
    pub fn arrange(&mut self, size: Resolution) {
        let (frame_width, frame_height) = (size.width as f64, size.height as f64);
        let em = em(size);
        let strips = Strip::total_height(self.overlays, em);
        let title = if self.has_title() {
            TITLE_HEIGHT * em
        } else {
            0.0
        };
        let is_bare = strips + title == 0.0;
        let margin = if is_bare { 0.0 } else { (MARGIN * em).floor() };

        let columns = self.panes.len() + usize::from(self.stepper.is_some());
        let column = (frame_width / columns as f64).floor();
        let width = (column - 2.0 * margin).max(1.0);

        // The tubes keep a third of the frame, however much else there is.
        let spare = frame_height - strips - title - margin;
        let room = spare.max(frame_height / 3.0).max(1.0).floor();
        // Captions stay close under the tubes, however tall the frame.
        let height = if is_bare {
            room
        } else {
            room.min(self.tallest_face(width))
        };
        let centered = title.max(margin) + (room - height) / 2.0;
        let top = centered.min(frame_height - height).floor();

        for (index, pane) in self.panes.iter_mut().enumerate() {
            let left = (column * index as f64 + margin).min(frame_width - width);
            pane.area = Rect::from_origin_size((left, top), (width, height));
            pane.monitor
                .resize(Resolution::new(width as usize, height as usize));
        }
    }

    /// The height that the faces need at `width`.
    fn tallest_face(&self, width: f64) -> f64 {
        let heights = self.panes.iter().map(|pane| width / pane.monitor.aspect());
        heights.fold(0.0, f64::max).ceil()
    }

    pub(super) fn has_title(&self) -> bool {
        self.overlays.has(Overlay::Title) && self.heading != super::Heading::default()
    }
}
