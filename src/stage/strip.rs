//! The overlays that have room of their own, one under another, next to each tube.

use super::overlay::{Overlay, Overlays, budget, captions, inside, memory, voltages, waveform};
use kurbo::Size;

/// Strips are as wide as the face, but no narrower than this where there is room. In ems.
pub const USUAL_WIDTH: f64 = 40.0;

/// An overlay that is a strip.
#[derive(Clone, Copy, PartialEq)]
pub enum Strip {
    Captions,
    Status,
    Budget,
    Voltages,
    Waveform,
    Memory,
    Inside,
}

impl Strip {
    /// Those among `overlays`, from the top down.
    pub fn shown(overlays: Overlays) -> impl Iterator<Item = Self> {
        [
            Self::Captions,
            Self::Status,
            Self::Budget,
            Self::Voltages,
            Self::Waveform,
            Self::Memory,
            Self::Inside,
        ]
        .into_iter()
        .filter(move |strip| overlays.has(strip.overlay()))
    }

    fn overlay(self) -> Overlay {
        match self {
            Self::Captions => Overlay::Captions,
            Self::Status => Overlay::Status,
            Self::Budget => Overlay::Budget,
            Self::Voltages => Overlay::Voltages,
            Self::Waveform => Overlay::Waveform,
            Self::Memory => Overlay::Memory,
            Self::Inside => Overlay::Inside,
        }
    }

    /// In pixels, as are `width` and `em`.
    pub fn height(self, width: f64, em: f64) -> f64 {
        match self {
            Self::Captions => captions::captions_height(width, em),
            Self::Status => captions::status_height(em),
            Self::Budget => budget::HEIGHT * em,
            Self::Voltages => voltages::HEIGHT * em,
            Self::Waveform => waveform::HEIGHT * em,
            Self::Memory => memory::HEIGHT * em,
            Self::Inside => inside::HEIGHT * em,
        }
    }

    /// The height of all that are shown.
    pub fn total_height(overlays: Overlays, width: f64, em: f64) -> f64 {
        Self::shown(overlays)
            .map(|strip| strip.height(width, em))
            .sum()
    }
}

/// The frame's `em`, or as much less as lets the strips of `overlays` fit in `room`.
pub fn fitting_em(overlays: Overlays, room: Size, em: f64) -> f64 {
    let height = Strip::total_height(overlays, room.width, em);
    em * (room.height / height).min(1.0)
}
