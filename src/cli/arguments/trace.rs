//! The figures that `glowtube trace` takes.

use crate::cli::values::{self, one_or_all, words};
use crate::display_list::LineAlgorithm;
use crate::lesson::{Clipper, TableFormat};
use crate::units::Resolution;
use clap::{Args, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  glowtube trace line 20 10 30 18
  glowtube trace line 0 0 -8 3 --algorithm dda,bresenham
  glowtube trace circle 10 --format latex
  glowtube trace ellipse 8 6 -o grid.png
  glowtube trace clip -5 3 15 9 0 0 10 10
  glowtube trace line 2 3 12 8 --view";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct TraceOptions {
    #[command(subcommand)]
    pub figure: Figure,
    /// How to print the table
    #[arg(long, global = true, default_value = "text", value_parser = words::<TableFormat>())]
    pub format: TableFormat,
    /// Also draw the grid (.png), or record the steps on a tube (.gif, .apng, .mp4, .webm, .mkv)
    #[arg(
        short,
        long,
        global = true,
        value_name = "OUT",
        allow_hyphen_values = true
    )]
    pub output: Option<PathBuf>,
    /// Also step through it in a window
    #[arg(long, global = true)]
    pub view: bool,
    /// The size of that window or recording
    #[arg(long, global = true, value_name = "WxH", value_parser = values::size)]
    pub size: Option<Resolution>,
}

#[derive(Args)]
pub struct Ends {
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    pub x0: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    pub y0: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    pub x1: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    pub y1: f64,
}

#[derive(Subcommand)]
pub enum Figure {
    /// A line from (X0, Y0) to (X1, Y1)
    Line {
        #[command(flatten)]
        ends: Ends,
        /// direct, dda, integer-dda, bresenham, bresenham-directed, midpoint or wu; several with commas; or all
        #[arg(
            long,
            value_name = "NAMES",
            default_value = "bresenham",
            value_delimiter = ',',
            value_parser = one_or_all::<LineAlgorithm>
        )]
        algorithm: Vec<&'static [LineAlgorithm]>,
    },
    /// The midpoint circle of radius R
    Circle {
        #[arg(allow_negative_numbers = true)]
        r: i64,
    },
    /// The midpoint ellipse with radii RX and RY
    Ellipse {
        #[arg(allow_negative_numbers = true)]
        rx: i64,
        #[arg(allow_negative_numbers = true)]
        ry: i64,
    },
    /// The line from (X0, Y0) to (X1, Y1) clipped to a window
    Clip {
        #[command(flatten)]
        ends: Ends,
        #[arg(
            required = true,
            num_args = 4,
            value_names = ["XMIN", "YMIN", "XMAX", "YMAX"],
            value_parser = values::finite,
            allow_negative_numbers = true
        )]
        window: Vec<f64>,
        /// cohen-sutherland, liang-barsky or all
        #[arg(
            long,
            value_name = "NAMES",
            default_value = "all",
            value_delimiter = ',',
            value_parser = one_or_all::<Clipper>
        )]
        algorithm: Vec<&'static [Clipper]>,
    },
}
