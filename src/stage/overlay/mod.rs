//! What is drawn over and under the tubes to explain them.

pub mod instruments;
pub mod steps;

use crate::notation::keyword;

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
    }
}

/// A set of overlays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlays(u16);

impl Overlays {
    pub fn has(self, overlay: Overlay) -> bool {
        self.0 & 1 << overlay as u16 != 0
    }

    pub fn with(self, overlay: Overlay, is_on: bool) -> Self {
        Self(self.0 & !(1 << overlay as u16) | u16::from(is_on) << overlay as u16)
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
        ]
        .into_iter()
        .any(|overlay| self.has(overlay))
    }
}

impl FromIterator<Overlay> for Overlays {
    fn from_iter<I: IntoIterator<Item = Overlay>>(overlays: I) -> Self {
        overlays
            .into_iter()
            .fold(Self::default(), |set, overlay| set.with(overlay, true))
    }
}
