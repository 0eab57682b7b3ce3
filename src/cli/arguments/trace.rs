//! The figures that `glowtube trace` takes.

use crate::capture::FrameRate;
use crate::cli::trace::exercise::{pixel, window};
use crate::cli::values::{self, one_or_all, words};
use crate::display_list::{Connectivity, LineAlgorithm};
use crate::lesson::{CircleAlgorithm, Clipper, Filler, TableFormat};
use crate::raster::Pixel;
use crate::scene::Rule;
use crate::units::{Resolution, Seconds};
use clap::{Args, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  glowtube trace line 20 10 30 18
  glowtube trace dda \"(20,10)\" to \"(30,18)\"
  glowtube trace line 0,0 -8,3 -a dda,bresenham -o grid.png
  glowtube trace circle r=10 --center 4,5 --format latex
  glowtube trace polygon 2,3 7,1 13,5 13,11 7,7 2,9
  glowtube trace flood 0,0 8,0 8,5 0,5 --seed 3,2 -o steps.gif
  glowtube trace clip -5,3 15,9 --window 0,0,10,10
  glowtube trace buffer 1280x1024 --bits 24 --refresh 60
  glowtube trace line 2 3 12 8 --view";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct TraceOptions {
    #[command(subcommand)]
    pub figure: Figure,
    /// How to print the table
    #[arg(long, global = true, default_value = "text", value_parser = words::<TableFormat>())]
    pub format: TableFormat,
    /// Also draw the grid (.png), or record the steps (.gif, .apng, .mp4, .webm, .mkv)
    #[arg(
        short,
        long,
        global = true,
        value_name = "OUT",
        allow_hyphen_values = true
    )]
    pub output: Option<PathBuf>,
    /// Also step through it in a window
    #[arg(long, global = true, help_heading = "Step mode")]
    pub view: bool,
    /// The size of that window or recording
    #[arg(long, global = true, value_name = "WxH", value_parser = values::size, help_heading = "Step mode")]
    pub size: Option<Resolution>,
    /// Play the steps so many times as fast
    #[arg(long, global = true, value_parser = values::within(0.001..=1000.0), help_heading = "Step mode")]
    pub speed: Option<f64>,
    /// The clip's length; with no --speed, all the steps are fitted into it
    #[arg(long, global = true, value_name = "TIME", value_parser = values::duration, help_heading = "Step mode")]
    pub duration: Option<Seconds>,
    /// The clip's frames a second [default: 25]
    #[arg(long, global = true, help_heading = "Step mode")]
    pub fps: Option<FrameRate>,
    /// The tube beside the grid: a name from `list tubes`, or a file [default: pvm]
    #[arg(
        long,
        global = true,
        value_name = "NAME|FILE.ron",
        help_heading = "Step mode"
    )]
    pub tube: Option<PathBuf>,
    /// Play from the last step back to the first
    #[arg(long, global = true, help_heading = "Step mode")]
    pub reverse: bool,
}

impl TraceOptions {
    pub fn has_step_options(&self) -> bool {
        self.speed.is_some()
            || self.duration.is_some()
            || self.fps.is_some()
            || self.tube.is_some()
            || self.reverse
    }
}

#[derive(Subcommand)]
pub enum Figure {
    /// The pixel that a point is rounded to
    Point {
        /// X Y
        #[arg(required = true, value_name = "POINT")]
        words: Vec<String>,
    },
    /// A line from (X0, Y0) to (X1, Y1)
    Line {
        /// X0 Y0 X1 Y1, with commas and brackets or without
        #[arg(required = true, value_name = "ENDS")]
        words: Vec<String>,
        /// direct, dda, fractional-dda, integer-dda, bresenham, bresenham-directed, midpoint or wu; several with commas; or all
        #[arg(short, long, value_name = "NAMES", default_value = "bresenham", value_delimiter = ',', value_parser = one_or_all::<LineAlgorithm>)]
        algorithm: Vec<&'static [LineAlgorithm]>,
    },
    /// A circle of radius R, with its symmetric points
    Circle {
        /// A whole number, such as 10 or r=10
        #[arg(required = true, value_name = "R")]
        words: Vec<String>,
        /// [default: 0,0]
        #[arg(long, alias = "centre", value_name = "X,Y", value_parser = pixel)]
        center: Option<Pixel>,
        /// bresenham is the form that starts from 3 - 2r
        #[arg(short, long, default_value = "midpoint", value_parser = words::<CircleAlgorithm>())]
        algorithm: CircleAlgorithm,
    },
    /// The midpoint ellipse with radii RX and RY
    Ellipse {
        /// RX RY
        #[arg(required = true, value_name = "RADII")]
        words: Vec<String>,
        /// [default: 0,0]
        #[arg(long, alias = "centre", value_name = "X,Y", value_parser = pixel)]
        center: Option<Pixel>,
        #[arg(short, long, hide = true, value_parser = ["midpoint"], ignore_case = true)]
        algorithm: Option<String>,
    },
    /// Scan-line fill, with its edge table and active edges
    Polygon {
        /// Its corners in order
        #[arg(required = true, value_name = "X,Y")]
        words: Vec<String>,
        /// What is inside an outline that crosses itself
        #[arg(long, default_value = "even-odd", value_parser = words::<Rule>())]
        rule: Rule,
    },
    /// Seed fill inside an outline, with its stack
    Flood {
        /// The outline's corners in order
        #[arg(required = true, value_name = "X,Y")]
        words: Vec<String>,
        /// The pixel to start from
        #[arg(long, value_name = "X,Y", value_parser = pixel)]
        seed: Pixel,
        /// A pixel's neighbours
        #[arg(long, value_name = "4|8", default_value = "4", value_parser = connectivity)]
        connect: Connectivity,
        /// What stops it: any colour but the seed's, or the boundary's
        #[arg(short, long, default_value = "flood", value_parser = words::<Filler>())]
        algorithm: Filler,
    },
    /// The line from (X0, Y0) to (X1, Y1) clipped to a window
    Clip {
        /// X0 Y0 X1 Y1, and then the window unless --window gives it
        #[arg(required = true, value_name = "ENDS")]
        words: Vec<String>,
        /// Its lower left and upper right corners
        #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = window)]
        window: Option<[f64; 4]>,
        /// cohen-sutherland, liang-barsky or all
        #[arg(short, long, value_name = "NAMES", default_value = "all", value_delimiter = ',', value_parser = one_or_all::<Clipper>)]
        algorithm: Vec<&'static [Clipper]>,
    },
    /// A polygon clipped to a window, by Sutherland-Hodgman
    ClipPolygon {
        /// Its corners in order
        #[arg(required = true, value_name = "X,Y")]
        words: Vec<String>,
        /// Its lower left and upper right corners
        #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = window)]
        window: [f64; 4],
    },
    /// A frame buffer's memory, access time, line rate and retrace shares
    Buffer {
        /// Its size in pixels
        #[arg(required = true, value_name = "WxH")]
        words: Vec<String>,
        /// For each pixel
        #[arg(long, value_name = "N", default_value = "24", value_parser = clap::value_parser!(u32).range(1..=64))]
        bits: u32,
        /// Refreshes a second
        #[arg(long, value_name = "HZ", default_value = "60", value_parser = refresh)]
        refresh: f64,
        /// For each line, such as 5us [default: a fifth of it]
        #[arg(long, value_name = "TIME", value_parser = values::time)]
        h_retrace: Option<Seconds>,
        /// For each refresh, such as 500us [default: 45 lines in 525]
        #[arg(long, value_name = "TIME", value_parser = values::time)]
        v_retrace: Option<Seconds>,
    },
}

impl Figure {
    /// Its numbers, as they were typed.
    pub fn words(&self) -> &[String] {
        match self {
            Self::Point { words }
            | Self::Line { words, .. }
            | Self::Circle { words, .. }
            | Self::Ellipse { words, .. }
            | Self::Polygon { words, .. }
            | Self::Flood { words, .. }
            | Self::Clip { words, .. }
            | Self::ClipPolygon { words, .. }
            | Self::Buffer { words, .. } => words,
        }
    }
}

fn connectivity(text: &str) -> Result<Connectivity, &'static str> {
    text.parse()
        .ok()
        .and_then(Connectivity::of)
        .ok_or(Connectivity::EXPECTED)
}

fn refresh(text: &str) -> Result<f64, String> {
    values::within(0.001..=100_000.0)(text.to_lowercase().trim_end_matches("hz").trim())
}
