//! The options for reading an input, and for its sound.

use crate::cli::messages::note;
use crate::cli::values::{self, words};
use crate::notation::keyword;
use crate::selection::{Listening, ReadAs, ReadOptions};
use crate::sound::Sound;
use crate::units::Seconds;
use crate::xy::Knobs;
use clap::Args;

keyword! {
    Axes: "axes" {
        X = "x",
        Y = "y",
        Both = "xy",
    }
}

#[derive(Args, Clone, Default)]
pub struct InputOptions {
    /// What the input is, instead of a guess: scene, svg, tek, obj, ilda, picture, video, sound, ntsc, pal or raw:WxH@FPS
    #[arg(long = "as", value_name = "KIND", value_parser = values::read_as, help_heading = "Input")]
    read_as: Option<ReadAs>,
    /// Multiply the deflection of XY audio [default: 1]
    #[arg(
        long,
        value_parser = values::within(0.001..=1000.0),
        allow_negative_numbers = true,
        help_heading = "Sound"
    )]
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
    /// Play XY audio, or in a window video, round and round
    #[arg(long = "loop", help_heading = "Sound")]
    loops: bool,
    /// Hatch an SVG's fills on a vector tube, instead of outlining them
    #[arg(long, help_heading = "Drawings")]
    hatch: bool,
    /// Show only this page of a Tektronix stream, counting from 1
    #[arg(long, value_name = "N", help_heading = "Drawings")]
    page: Option<usize>,
    /// The pace of a Tektronix stream [default: 115200, with two seconds to look at each page of a file]
    #[arg(
        long,
        value_parser = values::within(10.0..=1e9),
        allow_negative_numbers = true,
        help_heading = "Drawings"
    )]
    baud: Option<f64>,
}

impl InputOptions {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            read_as: self.read_as,
            listener: Some(note),
            hatches: self.hatch,
            baud: self.baud,
            page: self.page,
            knobs: self.knobs(),
            ..ReadOptions::default()
        }
    }

    fn knobs(&self) -> Knobs {
        let usual = Knobs::default();
        let is_inverted = |axis| self.invert.contains(&axis) || self.invert.contains(&Axes::Both);
        Knobs {
            rotation: Default::default(),
            gain: self.gain.map_or(usual.gain, |gain| gain as f32),
            swaps: self.swap,
            inverts: [Axes::X, Axes::Y].map(is_inverted),
            uses_z: self.z_channel,
            sweep: self.sweep.unwrap_or(usual.sweep),
            loops: self.loops,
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
