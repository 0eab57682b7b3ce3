//! The options for time, the frame and the clip.

use crate::capture::{FrameRate, Part, Quality};
use crate::cli::values::{self, words};
use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::selection::OverlayChoice;
use crate::stage::{Overlay, Overlays};
use crate::units::{Resolution, Seconds};
use clap::Args;

#[derive(Args, Clone)]
#[command(next_help_heading = "Time and frame")]
pub struct ShowOptions {
    /// Output pixels
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<Resolution>,
    /// The emulated time to begin at, such as 72, 1:12 or 500ms
    #[arg(long, value_name = "TIME", value_parser = values::time, allow_hyphen_values = true)]
    pub start: Option<Seconds>,
    /// Emulated seconds for each second shown; 0.001 shows the beam, and auto one refresh in eight seconds
    #[arg(long, default_value = "1", value_parser = Speed::parse, allow_negative_numbers = true)]
    pub speed: Speed,
    /// Which light each frame gathers
    #[arg(long, default_value = "eye", value_parser = words::<Shutter>())]
    pub shutter: Shutter,
    /// What to draw over the tubes: all, none, or any of captions, title, beam, moves, ghost, voltages,
    /// status, budget, clock, magnifier, waveform, memory and inside, with commas
    #[arg(
        long,
        value_name = "NAMES",
        value_parser = OverlayWord::parse,
        value_delimiter = ',',
        hide_possible_values = true
    )]
    overlay: Vec<OverlayWord>,
}

impl Default for ShowOptions {
    fn default() -> Self {
        Self {
            size: None,
            start: None,
            speed: Speed::Fixed(1.0),
            shutter: Shutter::Eye,
            overlay: Vec::new(),
        }
    }
}

impl ShowOptions {
    pub fn of_size(size: Option<Resolution>) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    /// The time whose picture a vector beam is to be slowed for, if it is to be.
    pub fn paced_at(&self) -> Option<Seconds> {
        (self.speed == Speed::Auto).then(|| self.start.unwrap_or_default())
    }

    pub fn overlays(&self) -> OverlayChoice {
        let mut choice = OverlayChoice::default();
        for word in &self.overlay {
            match word {
                OverlayWord::Add(more) => choice.added = choice.added.union(*more),
                OverlayWord::None => choice = OverlayChoice::none(),
            }
        }
        choice
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Speed {
    Fixed(f64),
    /// It depends on the tubes and the input.
    Auto,
}

impl Speed {
    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let speed = values::within(1e-9..=1000.0)(text);
        speed.map(Self::Fixed).map_err(|why| why + ", or auto")
    }

    /// The most that it can be.
    pub fn at_most(self) -> f64 {
        match self {
            Self::Fixed(speed) => speed,
            Self::Auto => 1.0,
        }
    }
}

/// One of the names after `--overlay`.
#[derive(Clone)]
enum OverlayWord {
    Add(Overlays),
    /// Drops all before it.
    None,
}

impl OverlayWord {
    fn parse(name: &str) -> Result<Self, String> {
        match &*name.trim().to_lowercase() {
            "none" => Ok(Self::None),
            "all" => Ok(Self::Add(Overlays::usual())),
            name => match Overlay::parse(name) {
                Ok(overlay) => Ok(Self::Add(Overlays::from_iter([overlay]))),
                Err(error) => Err(error.summary() + ", and all or none"),
            },
        }
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Clip")]
pub struct ClipOptions {
    /// The clip's own length [default: the input's, or 5 seconds]
    #[arg(long, value_name = "TIME", value_parser = values::duration, allow_hyphen_values = true)]
    pub duration: Option<Seconds>,
    /// The clip's length in frames; 1 is a still
    #[arg(long, conflicts_with = "duration", value_parser = clap::value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    /// Record only the Kth of N parts of the clip, from 1; the parts join into the whole
    #[arg(long, value_name = "K/N", allow_hyphen_values = true)]
    pub part: Option<Part>,
    /// Frames a second, such as 60, 59.94 or 60000/1001 [default: 60, or 50 for GIF]
    #[arg(long, allow_negative_numbers = true)]
    pub fps: Option<FrameRate>,
    /// For MP4 and WebM [default: high]
    #[arg(long, value_parser = words::<Quality>())]
    pub quality: Option<Quality>,
    /// Of the sound [default: the input's; for a scene 192000 in a WAV and 48000 in a video]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(1000..=768_000))]
    pub sample_rate: Option<u32>,
}
