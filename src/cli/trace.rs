//! `glowtube trace`: an algorithm's steps as a table, a picture, a clip or a live lesson.

use super::arguments::{
    ClipOptions, Ends, Figure, LiveOptions, RecordOptions, ShowOptions, TraceOptions,
};
use super::messages::{print, wrote};
use super::progress::Progress;
use super::{live, record};
use crate::capture::{Destination, Format, FrameRate, Output, Sources, write_png};
use crate::error::{Error, Result};
use crate::geometry::clip::Segment;
use crate::geometry::{Point, Rect};
use crate::lesson::{self, Clipper, Stepper, Table};
use crate::selection::Input;
use crate::units::Seconds;
use std::path::Path;

const LARGEST_COORDINATE: f64 = 1e12;
/// Pixels across a figure in step mode.
const WIDEST_STEPPED: f64 = 1000.0;
const CLIP_RATE: FrameRate = FrameRate::whole(25);
const OUTPUT_ADVICE: &str = "-o takes .png or a clip's extension; \
    for a table use --format, as in `--format csv > table.csv`";

pub fn run(options: &TraceOptions) -> Result<()> {
    let lesson = Lesson {
        tables: tables(&options.figure)?,
        options,
    };
    // A figure that cannot be viewed is refused before anything is written.
    let viewed = if options.view {
        Some(lesson.stepper()?)
    } else {
        None
    };
    if let Some(path) = &options.output {
        match Format::of(path).map_err(|error| error.help(OUTPUT_ADVICE))? {
            Format::Png => lesson.draw_grid(path)?,
            _ => lesson.record(path)?,
        }
    }
    print(&lesson::write_tables(
        &lesson.tables,
        lesson.is_line(),
        options.format,
    ))?;
    if let Some(stepper) = viewed {
        let live = LiveOptions {
            show: ShowOptions::of_size(options.size),
            ..LiveOptions::default()
        };
        live::watch(Input::from_stepper(stepper)?.into(), &live)?;
    }
    Ok(())
}

struct Lesson<'a> {
    options: &'a TraceOptions,
    /// One for each algorithm.
    tables: Vec<Table>,
}

impl Lesson<'_> {
    fn is_line(&self) -> bool {
        matches!(self.options.figure, Figure::Line { .. })
    }

    fn stepper(&self) -> Result<Stepper> {
        if matches!(self.options.figure, Figure::Clip { .. }) {
            let error = Error::new("clipping makes no choice between pixels to step through");
            return Err(error.help("`-o grid.png` draws the window and the line"));
        }
        let table = &self.tables[0];
        if table.bounds().size().max_side() > WIDEST_STEPPED {
            return Err(Error::new(format!(
                "step mode shows figures up to {WIDEST_STEPPED} pixels across"
            )));
        }
        Ok(Stepper::new(table.clone()))
    }

    fn draw_grid(&self, path: &Path) -> Result<()> {
        let table = if self.is_line() && self.tables.len() > 1 {
            &lesson::compare(&self.tables)
        } else {
            &self.tables[0]
        };
        let (size, pixels) = lesson::grid_picture(table)?;
        let output = Output::named(path, Sources::default());
        Destination::save(&output, |file| write_png(file, size, &pixels))?;
        wrote(path.display(), "");
        Ok(())
    }

    fn record(&self, path: &Path) -> Result<()> {
        let input = Input::from_stepper(self.stepper()?.playing(Seconds::ZERO))?;
        let options = RecordOptions {
            output: path.into(),
            show: ShowOptions::of_size(self.options.size),
            clip: ClipOptions {
                fps: Some(CLIP_RATE),
                ..ClipOptions::default()
            },
            ..RecordOptions::default()
        };
        let _progress = Progress::start("recording");
        record::record(&input, Output::named(path, Sources::default()), &options)
    }
}

impl Ends {
    fn segment(&self) -> Segment {
        (Point::new(self.x0, self.y0), Point::new(self.x1, self.y1))
    }
}

fn tables(figure: &Figure) -> Result<Vec<Table>> {
    match figure {
        Figure::Line { ends, algorithm } => {
            let table = |algorithm| lesson::line_table(algorithm, ends.segment());
            algorithm.concat().into_iter().map(table).collect()
        }
        Figure::Circle { r } => Ok(vec![lesson::circle_table(*r)?]),
        Figure::Ellipse { rx, ry } => Ok(vec![lesson::ellipse_table(*rx, *ry)?]),
        Figure::Clip {
            ends,
            window,
            algorithm,
        } => clip_tables(ends, window, &algorithm.concat()),
    }
}

fn clip_tables(ends: &Ends, window: &[f64], clippers: &[Clipper]) -> Result<Vec<Table>> {
    let mut coordinates = window
        .iter()
        .chain([&ends.x0, &ends.y0, &ends.x1, &ends.y1]);
    if coordinates.any(|value| value.abs() > LARGEST_COORDINATE) {
        return Err(Error::new(format!(
            "traced coordinates are at most {LARGEST_COORDINATE:e}"
        )));
    }
    let window = match *window {
        [x0, y0, x1, y1] if x0 <= x1 && y0 <= y1 => Rect::new(x0, y0, x1, y1),
        _ => {
            let error = Error::new("the window's minimum is above its maximum");
            return Err(error.help("the order is X0 Y0 X1 Y1 XMIN YMIN XMAX YMAX"));
        }
    };
    let table = |clipper: &Clipper| lesson::clip_table(*clipper, ends.segment(), window);
    Ok(clippers.iter().map(table).collect())
}
