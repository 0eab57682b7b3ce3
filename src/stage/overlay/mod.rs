//! What is drawn over and under the tubes to explain them.
//!
//! A new overlay needs a word in [`Overlay`], a function here that draws it, and a call in `annotate`.
//! One that goes under the tube is also listed in `strip`.

pub mod beam;
pub mod budget;
pub mod captions;
pub mod clock;
pub mod ghost;
pub mod inside;
pub mod magnifier;
pub mod memory;
mod panel;
mod trace;
mod vectorscope;
pub mod voltages;
pub mod waveform;

pub use crate::scene::Overlay;

use crate::notation::Keyword;

/// Those that take much room, and so go beside a single tube.
const PANELS: [Overlay; 3] = [Overlay::Waveform, Overlay::Memory, Overlay::Inside];

fn bit(overlay: Overlay) -> u16 {
    1 << overlay as u16
}

/// A set of overlays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlays(u16);

impl Overlays {
    /// What `all` stands for: those that take little room, and cover none of the tube.
    pub fn usual() -> Self {
        let every = Self::from_iter(Overlay::ALL.iter().copied());
        every
            .with(Overlay::Magnifier, false)
            .without(Self::from_iter(PANELS))
    }

    /// What a window shows unasked.
    pub fn lettering() -> Self {
        Self::from_iter([Overlay::Captions, Overlay::Title])
    }

    pub fn has_panels(self) -> bool {
        PANELS.into_iter().any(|panel| self.has(panel))
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn has(self, overlay: Overlay) -> bool {
        self.0 & bit(overlay) != 0
    }

    pub fn with(self, overlay: Overlay, is_on: bool) -> Self {
        if is_on {
            Self(self.0 | bit(overlay))
        } else {
            Self(self.0 & !bit(overlay))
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
            Overlay::Clock,
        ]
        .into_iter()
        .chain(PANELS)
        .any(|overlay| self.has(overlay))
    }
}

impl FromIterator<Overlay> for Overlays {
    fn from_iter<I: IntoIterator<Item = Overlay>>(overlays: I) -> Self {
        let bits = overlays.into_iter().map(bit);
        Self(bits.fold(0, |set, bit| set | bit))
    }
}
