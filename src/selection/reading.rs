//! The options that say how an input is read.

use super::Kind;
use crate::xy::Knobs;

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// Whether a pipe is played as it arrives, instead of being read to its end first.
    pub is_live: bool,
    /// Whether a vector tube hatches an SVG's fills, instead of outlining them.
    pub hatches: bool,
    /// The pace of a Tektronix stream.
    pub baud: Option<f64>,
    /// The one page of a Tektronix stream to show, from 1.
    pub page: Option<usize>,
    pub knobs: Knobs,
    /// Whether they are for several inputs, so that none need suit them all.
    pub is_for_several: bool,
}

impl ReadOptions {
    /// A warning for each option that is for another kind of input.
    pub fn strays(&self, kind: Kind) -> Vec<&'static str> {
        let mut warnings = Vec::new();
        if self.is_for_several {
            return warnings;
        }
        if kind != Kind::Tek && (self.page.is_some() || self.baud.is_some()) {
            warnings.push("--page and --baud are for Tektronix streams");
        }
        if kind != Kind::Svg && self.hatches {
            warnings.push("--hatch is for SVG");
        }
        // An intensity channel can be written as well as read, so it suits any input.
        let panel = Knobs {
            uses_z: false,
            ..self.knobs
        };
        if kind != Kind::Sound && panel != Knobs::default() {
            warnings.push("--gain, --swap, --invert, --sweep and --loop are for XY audio");
        }
        warnings
    }
}
