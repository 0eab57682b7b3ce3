//! Every command and option.

use super::list::Listing;
use super::trace::TraceOptions;
use super::values::{self, words};
use crate::capture::{Format, FrameRate, Quality};
use crate::display_list::LineAlgorithm;
use crate::error::{Error, Result};
use crate::monitor::{Setup, Shutter};
use crate::notation::{Keyword, keyword};
use crate::scene::Displays;
use crate::selection::{Choices, Listening, OverlayChoice, ReadOptions};
use crate::sound::Sound;
use crate::stage::{Overlay, Overlays};
use crate::units::{Resolution, Seconds};
use crate::xy::Knobs;
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  glowtube                                   the tour, raster beside vector; h lists the keys
  glowtube new my.ron && glowtube compare my.ron
  glowtube compare beams --speed 0.002        watch the two beams
  glowtube record tour --display both --duration 5 -o tour.gif
  glowtube record music.wav -o music.mp4     oscilloscope music, with its sound
  glowtube trace line 20 10 30 18            check a Bresenham table";

const RECORD_EXAMPLES: &str = "\
Examples:
  glowtube record my.ron --tube scope -o still.png
  glowtube record my.ron --display both --duration 4 -o clip.gif
  glowtube record beams --speed 0.002 --overlay all --duration 9 -o lecture.mp4
  glowtube record my.ron --tap framebuffer -o pixels.png";

/// A cathode-ray tube emulator: raster and vector displays from one physical model.
#[derive(Parser)]
#[command(name = "glowtube", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show one tube, live
    View(LiveOptions),
    /// Show two tubes side by side on one clock, live
    Compare(LiveOptions),
    /// Write a picture or a clip; needs no window
    #[command(after_help = RECORD_EXAMPLES)]
    Record(RecordOptions),
    /// Validate an input, and report what each pipeline makes of it
    Check(CheckOptions),
    /// Print an algorithm's steps
    Trace(TraceOptions),
    /// Name what is built in
    List {
        #[arg(value_parser = words::<Listing>())]
        what: Listing,
    },
    /// Print a tube as RON, with every setting explained
    Tube {
        /// A preset or a file
        name: PathBuf,
        #[command(flatten)]
        settings: Settings,
    },
    /// Write a commented starter scene
    New {
        /// A file that does not exist yet, or - for standard output
        #[arg(default_value = "scene.ron")]
        file: PathBuf,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Tube")]
pub struct Settings {
    /// Another phosphor, such as P7
    #[arg(long, value_name = "NAME")]
    phosphor: Option<String>,
    /// The frame buffer and its timing: a name from `list modes`, or an X11 modeline
    #[arg(long, value_name = "NAME|MODELINE")]
    mode: Option<String>,
    /// Change one setting; `glowtube tube NAME` shows them all
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::setting)]
    set: Vec<(String, String)>,
}

impl Settings {
    pub fn pairs(&self) -> Vec<(String, String)> {
        let named = [("phosphor", &self.phosphor), ("mode", &self.mode)].into_iter();
        named
            .filter_map(|(key, value)| Some((key.into(), value.clone()?)))
            .chain(self.set.iter().cloned())
            .collect()
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Tube")]
pub struct TubeOptions {
    /// The pipeline [default: the tube's, else the scene's, else what suits the input]
    #[arg(long, value_parser = words::<Displays>())]
    pub display: Option<Displays>,
    /// A name from `list tubes`, or a file; twice for two side by side
    #[arg(long, value_name = "NAME|FILE.ron")]
    pub tube: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// The frame buffer's size [default: the scene's]
    #[arg(long, value_name = "WxH", value_parser = values::resolution)]
    resolution: Option<Resolution>,
    /// For lines that name none of their own [default: bresenham]
    #[arg(long, value_name = "NAME", value_parser = words::<LineAlgorithm>())]
    algorithm: Option<LineAlgorithm>,
}

impl TubeOptions {
    pub fn choices(&self) -> Result<Choices> {
        if self.tube.len() > 2 {
            return Err(Error::new(format!(
                "--tube is given {} times, but at most two are shown",
                self.tube.len()
            )));
        }
        let setup = Setup {
            resolution: self.resolution,
            algorithm: self.algorithm.unwrap_or_default(),
            is_live: false,
        };
        // An option that only a raster has is a way of asking for one.
        let is_raster = self.tube.is_empty() && self.settings.mode.is_some();
        Ok(Choices {
            displays: self.display,
            prefers_raster: is_raster || self.resolution.is_some() || self.algorithm.is_some(),
            tubes: crate::open::tubes(&self.tube)?,
            settings: self
                .settings
                .pairs()
                .into_iter()
                .map(|(key, value)| crate::selection::Assignment { key, value })
                .collect(),
            setup,
        })
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Time and frame")]
pub struct ShowOptions {
    /// Output pixels
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<Resolution>,
    /// The emulated time to begin at, such as 72, 1:12 or 500ms
    #[arg(long, value_name = "TIME", value_parser = values::time, allow_hyphen_values = true)]
    pub start: Option<Seconds>,
    /// Emulated seconds for each second shown; 0.001 shows the beam
    #[arg(long, default_value = "1", value_parser = values::within(1e-9..=1000.0), allow_negative_numbers = true)]
    pub speed: f64,
    /// Which light each frame gathers
    #[arg(long, default_value = "eye", value_parser = words::<Shutter>())]
    pub shutter: Shutter,
    /// What to draw over the tubes: all, none, or any of captions, title, beam, moves, ghost, voltages,
    /// status, budget and magnifier, with commas
    #[arg(long, value_name = "NAMES", value_parser = overlays, value_delimiter = ',', hide_possible_values = true)]
    overlay: Vec<Option<Overlays>>,
}

impl Default for ShowOptions {
    fn default() -> Self {
        Self {
            size: None,
            start: None,
            speed: 1.0,
            shutter: Shutter::Eye,
            overlay: Vec::new(),
        }
    }
}

/// `None` stands for `none`.
fn overlays(name: &str) -> std::result::Result<Option<Overlays>, String> {
    match &*name.trim().to_lowercase() {
        "none" => Ok(None),
        "all" => Ok(Some(
            Overlay::ALL
                .iter()
                .copied()
                .filter(|overlay| *overlay != Overlay::Magnifier)
                .collect(),
        )),
        name => Overlay::parse(name)
            .map(|overlay| Some(Overlays::from_iter([overlay])))
            .map_err(|error| error.summary() + ", and all or none"),
    }
}

impl ShowOptions {
    pub fn overlays(&self) -> OverlayChoice {
        let mut choice = OverlayChoice::default();
        for named in &self.overlay {
            match named {
                Some(more) => choice.added = choice.added.union(*more),
                None => choice = OverlayChoice::none(),
            }
        }
        choice
    }
}

keyword! {
    Axes: "axes" {
        X = "x",
        Y = "y",
        Both = "xy",
    }
}

#[derive(Args, Clone, Default)]
pub struct InputOptions {
    /// Multiply the deflection of XY audio [default: 1]
    #[arg(long, value_parser = values::within(0.001..=1000.0), allow_negative_numbers = true, help_heading = "Sound")]
    gain: Option<f64>,
    /// Take X from the right channel and Y from the left
    #[arg(long, help_heading = "Sound")]
    swap: bool,
    /// Turn an axis round
    #[arg(long, value_parser = words::<Axes>(), help_heading = "Sound")]
    invert: Vec<Axes>,
    /// A third channel is the intensity, in the sound that is read or the WAV that is written
    #[arg(long, help_heading = "Sound")]
    z_channel: bool,
    /// The time across the screen for mono sound [default: 10ms]
    #[arg(long, value_name = "TIME", value_parser = values::sweep, help_heading = "Sound")]
    sweep: Option<Seconds>,
    /// Play XY audio round and round
    #[arg(long = "loop", help_heading = "Sound")]
    loops: bool,
    /// Hatch an SVG's fills on a vector tube, instead of outlining them
    #[arg(long, help_heading = "Drawings")]
    hatch: bool,
    /// Show only this page of a Tektronix stream, counting from 1
    #[arg(long, value_name = "N", help_heading = "Drawings")]
    page: Option<usize>,
    /// The pace of a Tektronix stream [default: 115200, with two seconds to look at each page of a file]
    #[arg(long, value_parser = values::within(10.0..=1e9), allow_negative_numbers = true, help_heading = "Drawings")]
    baud: Option<f64>,
}

impl InputOptions {
    pub fn read_options(&self) -> ReadOptions {
        let (usual, inverts) = (
            Knobs::default(),
            [Axes::X, Axes::Y].map(|axis| {
                self.invert
                    .iter()
                    .any(|axes| [axis, Axes::Both].contains(axes))
            }),
        );
        let (gain, sweep) = (
            self.gain.map_or(usual.gain, |gain| gain as f32),
            self.sweep.unwrap_or(usual.sweep),
        );
        ReadOptions {
            is_live: false,
            hatches: self.hatch,
            baud: self.baud,
            page: self.page,
            knobs: Knobs {
                gain,
                swaps: self.swap,
                inverts,
                uses_z: self.z_channel,
                sweep,
                loops: self.loops,
            },
            is_for_several: false,
        }
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Sound")]
pub struct SoundOptions {
    /// Show the default sound input as XY audio, instead of a file
    #[arg(long = "input")]
    pub listens: bool,
    /// Make sound from a scene: a vector tube's deflection signal, or a raster's hum
    #[arg(long, value_parser = words::<Sound>())]
    sound: Option<Sound>,
    /// From 0 to 1 [default: 1, or 0.15 with --sound]
    #[arg(long, value_parser = values::within(0.0..=1.0), allow_negative_numbers = true)]
    volume: Option<f64>,
    /// No sound at all
    #[arg(long, conflicts_with = "sound")]
    mute: bool,
}

impl SoundOptions {
    pub fn listening(&self) -> Listening {
        Listening {
            sound: self.sound,
            is_muted: self.mute,
            volume: self.volume.map(|volume| volume as f32),
            has_z: false,
        }
    }
}

#[derive(Args, Default)]
pub struct LiveOptions {
    /// Files, - for standard input, or names from `list scenes`; n moves to the next
    #[arg(
        required_unless_present = "listens",
        conflicts_with = "listens",
        value_name = "INPUT"
    )]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub tube: TubeOptions,
    #[command(flatten)]
    pub show: ShowOptions,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub reading: InputOptions,
}

keyword! {
    Tap: "tap" {
        Framebuffer = "framebuffer",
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

#[derive(Args, Clone, Default)]
pub struct RecordOptions {
    /// A file, - for standard input, or a name from `list scenes`
    #[arg(required_unless_present = "listens", conflicts_with = "listens")]
    pub input: Option<PathBuf>,
    /// The extension picks the format; NAME%04d.png numbers the frames; - is standard output
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    pub output: PathBuf,
    /// The format, whatever the extension; raw is 8-bit B, G, R and an unused byte
    #[arg(long, value_parser = words::<Format>())]
    pub format: Option<Format>,
    /// Record the frame buffer itself, one pixel per pixel
    #[arg(long, value_parser = words::<Tap>())]
    pub tap: Option<Tap>,
    #[command(flatten)]
    pub tube: TubeOptions,
    #[command(flatten)]
    pub show: ShowOptions,
    #[command(flatten)]
    pub clip: ClipOptions,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub reading: InputOptions,
}

#[derive(Args)]
pub struct CheckOptions {
    /// A file, - for standard input, or a name from `list scenes`
    pub input: PathBuf,
    /// Report as JSON
    #[arg(long)]
    pub json: bool,
    /// The emulated time to look at
    #[arg(long, value_name = "TIME", value_parser = values::time, allow_hyphen_values = true)]
    pub start: Option<Seconds>,
    #[command(flatten)]
    pub tube: TubeOptions,
    #[command(flatten)]
    pub reading: InputOptions,
}
