//! What a recording is asked to be, and how it reports back.

use super::Part;
use super::schedule::{DEFAULT_GIF_RATE, DEFAULT_RATE};
use crate::capture::{Format, FrameRate, Output, Quality};
use crate::error::Result;
use crate::host::numbering::Pattern;
use crate::monitor::Shutter;
use crate::notation::keyword;
use crate::selection::{Choices, Listening, OverlayChoice};
use crate::stage::Background;
use crate::units::{Resolution, Seconds};
use std::ops::Range;
use std::path::Path;

keyword! {
    /// A place in a raster's pipeline that is recorded instead of the tubes.
    Tap: "tap" {
        Framebuffer = "framebuffer",
        Signal = "signal",
    }
}

/// Whatever is `None` is left to the input and the format.
#[derive(Clone, Debug)]
pub struct Order {
    pub output: Output,
    pub format: Format,
    pub quality: Quality,
    pub choices: Choices,
    pub size: Option<Resolution>,
    pub overlays: OverlayChoice,
    pub tap: Option<Tap>,
    pub timing: Timing,
    pub listening: Listening,
    pub sample_rate: Option<u32>,
}

impl Order {
    /// The numbering of the files, if there is one for each frame.
    pub(super) fn pattern(&self) -> Option<Pattern> {
        self.output.pattern().filter(|_| self.format.is_still())
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.choices.background == Some(Background::Clear)
    }

    pub(super) fn is_one_picture(&self) -> bool {
        self.format.is_still() && self.pattern().is_none()
    }

    /// What the output is called once it has these `frames`.
    pub(super) fn name_of(&self, frames: Range<u64>) -> String {
        let name = |path: &Path| path.display().to_string();
        match self.pattern() {
            Some(pattern) if frames.end > frames.start + 1 => {
                format!(
                    "{} to {}",
                    name(&pattern.path(frames.start)),
                    name(&pattern.path(frames.end - 1))
                )
            }
            Some(pattern) => name(&pattern.path(frames.start)),
            None if self.format.is_still() => name(&self.output.unnumbered().path),
            None => name(&self.output.path),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub start: Option<Seconds>,
    /// The clip's own length, in time or in frames.
    pub duration: Option<Seconds>,
    pub frames: Option<u64>,
    pub rate: Option<FrameRate>,
    pub speed: f64,
    pub shutter: Shutter,
    /// All the rest is of the whole clip.
    pub part: Option<Part>,
}

impl Timing {
    /// The emulated time in one frame, at most.
    pub fn longest_exposure(&self) -> Seconds {
        Seconds(self.speed / self.rate.unwrap_or(DEFAULT_GIF_RATE).per_second())
    }

    pub fn rate_for(&self, format: Format) -> FrameRate {
        self.rate.unwrap_or(match format {
            Format::Gif => DEFAULT_GIF_RATE,
            _ => DEFAULT_RATE,
        })
    }

    pub fn is_split(&self) -> bool {
        self.part.is_some_and(|part| part.count > 1)
    }

    pub fn has_length(&self) -> bool {
        self.duration.is_some() || self.frames.is_some()
    }
}

/// Hears how a recording is going, and can stop it.
pub trait Observer: Send {
    /// Called once, before any file is made, with the number of frames or chunks of sound that is likely.
    fn begin(&mut self, expected: Option<u64>);

    /// So many are done. An error abandons the recording, which then leaves no file.
    fn advance(&mut self, done: u64) -> Result<()>;

    /// If so, what has been recorded is finished and kept.
    fn wants_to_stop(&self) -> bool;

    fn note(&mut self, text: &str);

    fn warn(&mut self, text: &str);
}

/// What was written.
pub struct Outcome {
    /// Its name, or the first and the last of them.
    pub name: String,
    /// Its size and length, in words.
    pub summary: String,
    pub stopped_early: bool,
    /// About the clip as a whole.
    pub warning: Option<String>,
}
