//! `glowtube trace`: an algorithm's steps as a table, a picture, a clip or a live lesson.

use super::arguments::{ClipOptions, LiveOptions, RecordOptions, ShowOptions};
use super::messages::{print, wrote};
use super::values::{self, words};
use super::{live, record};
use crate::capture::{self, Destination, write_png};
use crate::display_list::LineAlgorithm;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
use crate::lesson::{self, Clipper, Stepper, Table, TableFormat};
use crate::notation::Keyword;
use crate::selection::Input;
use crate::units::{Resolution, Seconds};
use clap::{Args, Subcommand};
use std::path::{Path, PathBuf};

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
    figure: Figure,
    /// How to print the table
    #[arg(long, global = true, default_value = "text", value_parser = words::<TableFormat>())]
    format: TableFormat,
    /// Also draw the grid (.png), or record the steps on a tube (.gif, .apng, .mp4, .webm, .mkv)
    #[arg(
        short,
        long,
        global = true,
        value_name = "OUT",
        allow_hyphen_values = true
    )]
    output: Option<PathBuf>,
    /// Also step through it in a window
    #[arg(long, global = true)]
    view: bool,
    /// The size of that window or recording
    #[arg(long, global = true, value_name = "WxH", value_parser = values::size)]
    size: Option<Resolution>,
}

#[derive(Args)]
struct Ends {
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    x0: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    y0: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    x1: f64,
    #[arg(value_parser = values::finite, allow_negative_numbers = true)]
    y1: f64,
}

#[derive(Subcommand)]
enum Figure {
    /// A line from (X0, Y0) to (X1, Y1)
    Line {
        #[command(flatten)]
        ends: Ends,
        /// direct, dda, integer-dda, bresenham, bresenham-directed, midpoint or wu; several with commas; or all
        #[arg(long, value_name = "NAMES", default_value = "bresenham", value_delimiter = ',', value_parser = one_or_all::<LineAlgorithm>)]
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
        #[arg(required = true, num_args = 4, value_names = ["XMIN", "YMIN", "XMAX", "YMAX"], value_parser = values::finite, allow_negative_numbers = true)]
        window: Vec<f64>,
        /// cohen-sutherland, liang-barsky or all
        #[arg(long, value_name = "NAMES", default_value = "all", value_delimiter = ',', value_parser = one_or_all::<Clipper>)]
        algorithm: Vec<&'static [Clipper]>,
    },
}

fn one_or_all<K: Keyword + PartialEq>(name: &str) -> std::result::Result<&'static [K], String> {
    match K::parse(name) {
        Ok(found) => Ok(K::ALL
            .chunks(1)
            .find(|one| one[0] == found)
            .unwrap_or_default()),
        Err(_) if name.eq_ignore_ascii_case("all") => Ok(K::ALL),
        Err(error) => Err(error.summary()),
    }
}

impl Figure {
    fn tables(&self) -> Result<Vec<Table>> {
        let segment = |ends: &Ends| (Point::new(ends.x0, ends.y0), Point::new(ends.x1, ends.y1));
        match self {
            Self::Line { ends, algorithm } => algorithm
                .concat()
                .into_iter()
                .map(|algorithm| lesson::line_table(algorithm, segment(ends)))
                .collect(),
            Self::Circle { r } => Ok(vec![lesson::circle_table(*r)?]),
            Self::Ellipse { rx, ry } => Ok(vec![lesson::ellipse_table(*rx, *ry)?]),
            Self::Clip {
                ends,
                window,
                algorithm,
            } => match window[..] {
                _ if window
                    .iter()
                    .chain([&ends.x0, &ends.y0, &ends.x1, &ends.y1])
                    .any(|value| value.abs() > 1e12) =>
                {
                    Err(Error::new("traced coordinates are at most 1e12"))
                }
                [x0, y0, x1, y1] if x0 <= x1 && y0 <= y1 => Ok(algorithm
                    .concat()
                    .into_iter()
                    .map(|clipper| {
                        lesson::clip_table(clipper, segment(ends), Rect::new(x0, y0, x1, y1))
                    })
                    .collect()),
                _ => Err(Error::new("the window's minimum is above its maximum")
                    .help("the order is X0 Y0 X1 Y1 XMIN YMIN XMAX YMAX")),
            },
        }
    }
}

pub fn run(options: &TraceOptions) -> Result<()> {
    let (tables, is_line) = (
        options.figure.tables()?,
        matches!(options.figure, Figure::Line { .. }),
    );
    let mut show = ShowOptions::default();
    show.size = options.size;
    let stepper = || match options.figure {
        Figure::Clip { .. } => Err(Error::new(
            "clipping makes no choice between pixels to step through",
        )
        .help("`-o grid.png` draws the window and the line")),
        _ if tables[0].bounds().size().max_side() > 1000.0 => Err(Error::new(
            "step mode shows figures up to 1000 pixels across",
        )),
        _ => Ok(Stepper::new(tables[0].clone())),
    };
    let live = options.view.then(stepper).transpose()?;
    let advice = "-o takes .png or a clip's extension; for a table use --format, as in `--format csv > table.csv`";
    let format = |path| capture::Format::of(path).map_err(|error| error.help(advice));
    match options
        .output
        .as_ref()
        .map(|path| format(path).map(|format| (path, format)))
        .transpose()?
    {
        Some((path, capture::Format::Png)) => draw_grid(
            path,
            &if is_line && tables.len() > 1 {
                lesson::compare(&tables)
            } else {
                tables[0].clone()
            },
        )?,
        Some((path, _)) => {
            let clip = ClipOptions {
                fps: Some(capture::FrameRate::whole(25)),
                ..ClipOptions::default()
            };
            let options = RecordOptions {
                output: path.clone(),
                show: show.clone(),
                clip,
                ..RecordOptions::default()
            };
            record::record(
                &Input::from_stepper(stepper()?.playing(Seconds::ZERO))?.into(),
                &options,
            )?;
        }
        None => {}
    }
    print(&lesson::write_tables(&tables, is_line, options.format))?;
    if let Some(stepper) = live {
        live::watch(
            Input::from_stepper(stepper)?.into(),
            &LiveOptions {
                show,
                ..LiveOptions::default()
            },
        )?;
    }
    Ok(())
}

fn draw_grid(path: &Path, table: &Table) -> Result<()> {
    let (size, pixels) = lesson::grid_picture(table)?;
    Destination::save(path, |file| write_png(file, size, &pixels)).map(|()| wrote(path, ""))
}
