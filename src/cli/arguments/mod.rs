//! Every command, and the groups of options that it takes.

mod frame;
mod input;
mod shorthand;
mod trace;
mod tube;
mod view;

pub use frame::{ClipOptions, ShowOptions};
pub use trace::{Figure, TraceOptions};
pub use tube::{Settings, TubeOptions};

use super::list::Listing;
use super::values::{self, words};
use crate::capture::{Format, Tap};
use crate::units::Seconds;
use clap::{Args, Parser, Subcommand};
use input::{InputOptions, SoundOptions};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  glowtube                                   the tour, raster beside vector
  glowtube my.svg --fullscreen               with no command, view
  glowtube new my.ron && glowtube compare my.ron
  glowtube compare beams --speed auto        watch the two beams
  glowtube record tour --display both --duration 5 -o tour.gif
  glowtube record music.wav -o music.mp4     oscilloscope music, with its sound
  glowtube trace line 20 10 30 18            check a Bresenham table";

const RECORD_EXAMPLES: &str = "\
Examples:
  glowtube record my.ron --tube scope -o still.png
  glowtube record my.ron --display both --duration 4 -o clip.gif
  glowtube record beams --speed auto --overlay all -o lecture.mp4
  glowtube record my.ron --tap framebuffer -o pixels.png";

/// A cathode-ray tube emulator: raster and vector displays from one physical model.
#[derive(Parser)]
#[command(name = "glowtube", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Task>,
}

#[derive(Subcommand)]
pub enum Task {
    /// No command, and no input.
    #[command(skip)]
    Tour(LiveOptions),
    /// Show one tube, live
    View(LiveOptions),
    /// Show two tubes on one clock, live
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

#[derive(Args, Default)]
pub struct LiveOptions {
    /// Files, - for standard input, or names from `list scenes`; n moves to the next
    #[arg(
        required_unless_present = "listens",
        conflicts_with = "listens",
        value_name = "INPUT"
    )]
    pub inputs: Vec<PathBuf>,
    /// Fill the screen
    #[arg(long)]
    pub fullscreen: bool,
    /// Write keys, the mouse and a tick for each frame to standard output, as JSON Lines; Escape and F11 stay the window's
    #[arg(long)]
    pub events: bool,
    #[command(flatten)]
    pub tube: TubeOptions,
    #[command(flatten)]
    pub show: ShowOptions,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub reading: InputOptions,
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
    /// Record the frame buffer itself, one pixel per pixel, or the composite signal as 16-bit samples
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
