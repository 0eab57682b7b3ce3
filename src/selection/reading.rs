//! The options that say how an input is read.

use super::Kind;
use crate::broadcast::Standard;
use crate::units::{Hertz, Resolution, Seconds};
use crate::xy::Knobs;

/// What the user says that an input is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReadAs {
    Scene,
    Svg,
    Tek,
    Obj,
    Ilda,
    Picture,
    Video,
    Sound,
    /// Samples, as `--tap signal` writes them.
    Signal(&'static Standard),
    /// Frames as `--format raw` writes them, so many a second.
    Raw {
        size: Resolution,
        rate: f64,
    },
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// `None` leaves it to the evidence.
    pub read_as: Option<ReadAs>,
    /// Whether a pipe is played as it arrives, instead of being read to its end first.
    pub is_live: bool,
    /// Whether a vector tube hatches an SVG's fills, instead of outlining them.
    pub hatches: bool,
    /// Whether a scene places it, so that a picture may lie on something lit.
    pub is_placed: bool,
    /// Whether ffmpeg must not be started.
    pub forbids_programs: bool,
    /// Whether a picture or a video keeps the file's pixels, though it is an enlargement or has black bars.
    pub keeps_pixels: bool,
    /// The pace of a stream of scenes, unless it is live.
    pub scene_rate: Option<Hertz>,
    /// The pace of a Tektronix stream.
    pub baud: Option<f64>,
    /// The one page of a Tektronix stream to show, from 1.
    pub page: Option<usize>,
    pub knobs: Knobs,
    /// Whether they are for several inputs, so that none need suit them all.
    pub is_for_several: bool,
    /// The most emulated time that one frame will show, which a video keeps at hand.
    pub longest_exposure: Seconds,
    /// Takes what the user should hear before the reading is over.
    pub listener: Option<fn(&str)>,
}

impl ReadOptions {
    pub fn announce(&self, note: &str) {
        if let Some(listener) = self.listener {
            listener(note);
        }
    }

    /// Whether an enlargement goes back to its own pixels, and black bars are left out.
    pub fn restores(&self) -> bool {
        !self.keeps_pixels && !self.is_placed
    }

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
        // In the window, a video can loop too.
        let panel = Knobs {
            uses_z: false,
            loops: self.knobs.loops && !(kind == Kind::Video && self.is_live),
            ..self.knobs
        };
        if kind != Kind::Sound && panel != Knobs::default() {
            warnings.push("--gain, --swap, --invert, --sweep and --loop are for XY audio");
        }
        warnings
    }
}
