//! How two tubes share a frame.

use crate::notation::keyword;

keyword! {
    #[derive(Default)]
    Pairing: "layout" {
        #[default]
        Side = "side",
        /// The left tube above the right.
        Stack = "stack",
        /// One face: the left tube up to a line, and the right tube from there on.
        Wipe = "wipe",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    pub pairing: Pairing,
    /// The share of the face, from the left, that a wipe gives the left tube.
    pub wipe: f64,
}

impl Default for Split {
    fn default() -> Self {
        Self {
            pairing: Pairing::default(),
            wipe: 0.5,
        }
    }
}
