//! What is drawn over and under the tubes to explain them.
//!
//! A new overlay needs a word in [`Overlay`], a function here that draws it, and a call in `annotate`.
//! One that goes under the tube is also listed in `strip`.

pub mod beam;
pub mod budget;
pub mod captions;
pub mod ghost;
pub mod magnifier;
pub mod step_grid;
pub mod step_table;
mod trace;
mod vectorscope;
pub mod voltages;
pub mod waveform;

use crate::notation::{Keyword, keyword};

keyword! {
    Overlay: "overlay" {
        /// Under each tube: its name, refresh rate and memory.
        Captions = "captions",
        /// The scene's title, and what to notice.
        Title = "title",
        Beam = "beam",
        /// Retrace and blanked moves.
        Moves = "moves",
        /// The whole picture, faintly.
        Ghost = "ghost",
        Voltages = "voltages",
        /// The scan line and column, or the instruction.
        Status = "status",
        Budget = "budget",
        Magnifier = "magnifier",
        /// The video signal of the line under the beam.
        Waveform = "waveform",
    }
}

impl Overlay {
    fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// A set of overlays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlays(u16);

impl Overlays {
    /// What `all` stands for: those that suit any tube, and cover none of it.
    pub fn usual() -> Self {
        let every = Self::from_iter(Overlay::ALL.iter().copied());
        every
            .with(Overlay::Magnifier, false)
            .with(Overlay::Waveform, false)
    }

    pub fn has(self, overlay: Overlay) -> bool {
        self.0 & overlay.bit() != 0
    }

    pub fn with(self, overlay: Overlay, is_on: bool) -> Self {
        if is_on {
            Self(self.0 | overlay.bit())
        } else {
            Self(self.0 & !overlay.bit())
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether they change with the beam, and not only with the picture.
    pub fn follow_the_beam(self) -> bool {
        [
            Overlay::Beam,
            Overlay::Moves,
            Overlay::Voltages,
            Overlay::Status,
            Overlay::Waveform,
        ]
        .into_iter()
        .any(|overlay| self.has(overlay))
    }
}

impl FromIterator<Overlay> for Overlays {
    fn from_iter<I: IntoIterator<Item = Overlay>>(overlays: I) -> Self {
        let bits = overlays.into_iter().map(Overlay::bit);
        Self(bits.fold(0, |set, bit| set | bit))
    }
}
