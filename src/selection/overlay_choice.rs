//! The overlays that the user named, which are added to those that a front shows anyway.

use crate::stage::Overlays;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OverlayChoice {
    pub added: Overlays,
    drops_usual: bool,
}

impl OverlayChoice {
    /// Not even the usual ones.
    pub fn none() -> Self {
        Self {
            added: Overlays::default(),
            drops_usual: true,
        }
    }

    pub fn added_to(self, usual: Overlays) -> Overlays {
        if self.drops_usual {
            self.added
        } else {
            usual.union(self.added)
        }
    }
}
