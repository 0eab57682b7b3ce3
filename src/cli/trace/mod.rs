//! `glowtube trace`: an algorithm's steps as a table, a picture, a clip or a live lesson.

pub mod exercise;
pub mod shorthand;
mod typed;

use super::arguments::{
    ClipOptions, LiveOptions, RecordOptions, ShowOptions, TraceOptions, TubeOptions,
};
use super::messages::{note, print, warn, wrote};
use super::progress::Progress;
use super::{live, record};
use crate::capture::{Destination, Format, FrameRate, Output, Sources, write_png};
use crate::error::{Error, Result};
use crate::lesson::{self, Details, Stepper, Table};
use crate::selection::Input;
use crate::stage::grid_picture;
use exercise::Exercise;
use std::path::Path;

const CLIP_RATE: FrameRate = FrameRate::whole(25);
const OUTPUT_ADVICE: &str = "-o takes .png or a clip's extension; \
    for a table use --format, as in `--format csv > table.csv`";

pub fn run(options: &TraceOptions) -> Result<()> {
    let lesson = Lesson::of(options)?;
    // A figure that cannot be viewed is refused before anything is written.
    let viewed = if options.view {
        Some(lesson.stepper()?)
    } else {
        None
    };
    let mut is_stepped = options.view;
    if let Some(path) = &options.output {
        match Format::of(path).map_err(|error| error.help(OUTPUT_ADVICE))? {
            Format::Png => lesson.draw_grid(path)?,
            _ => {
                lesson.record(path)?;
                is_stepped = true;
            }
        }
    }
    if options.has_step_options() && !is_stepped {
        warn(
            "--speed, --duration, --fps, --tube and --reverse are for --view or a clip, such as `-o steps.gif`",
        );
    }
    print(&lesson.table())?;
    if let Some(stepper) = viewed {
        let live = LiveOptions {
            show: ShowOptions::of_size(options.size),
            tube: TubeOptions::of_tube(options.tube.clone()),
            ..LiveOptions::default()
        };
        live::watch(Input::from_stepper(stepper)?.into(), &live)?;
    }
    Ok(())
}

pub struct Lesson<'a> {
    options: &'a TraceOptions,
    /// One for each algorithm.
    tables: Vec<Table>,
}

impl<'a> Lesson<'a> {
    pub fn of(options: &'a TraceOptions) -> Result<Self> {
        let exercise = Exercise::of(&options.figure).map_err(Error::new)?;
        Ok(Self {
            tables: exercise.tables()?,
            options,
        })
    }

    pub fn table(&self) -> String {
        lesson::write_tables(&self.tables, self.is_line(), self.options.format)
    }

    fn is_line(&self) -> bool {
        matches!(self.tables[0].details, Details::Line(_))
    }

    /// The one table that a picture shows.
    fn shown(&self) -> Table {
        if self.is_line() && self.tables.len() > 1 {
            lesson::compare(&self.tables)
        } else {
            self.tables[0].clone()
        }
    }

    pub fn stepper(&self) -> Result<Stepper> {
        if let [first, second, ..] = &self.tables[..]
            && !self.is_line()
        {
            note(&format!(
                "this steps through {}; `--algorithm {}` shows the other",
                first.algorithm, second.algorithm
            ));
        }
        let mut stepper = Stepper::new(self.shown())?;
        stepper.is_reversed = self.options.reverse;
        Ok(match (self.options.speed, self.options.duration) {
            (Some(speed), _) => stepper.hurried(speed),
            (None, Some(length)) => stepper.fitted_to(length),
            (None, None) => stepper,
        })
    }

    pub fn draw_grid(&self, path: &Path) -> Result<()> {
        let (size, pixels) = grid_picture(&self.shown())?;
        let output = Output::named(path, self.sources());
        Destination::save(&output, |file| write_png(file, size, &pixels))?;
        wrote(path.display(), "");
        Ok(())
    }

    fn record(&self, path: &Path) -> Result<()> {
        let input = Input::from_stepper(self.stepper()?.as_clip())?;
        let options = RecordOptions {
            output: path.into(),
            show: ShowOptions::of_size(self.options.size),
            tube: TubeOptions::of_tube(self.options.tube.clone()),
            clip: ClipOptions {
                fps: self.options.fps.or(Some(CLIP_RATE)),
                duration: self.options.duration,
                ..ClipOptions::default()
            },
            ..RecordOptions::default()
        };
        let _progress = Progress::start("recording");
        record::record(&input, Output::named(path, self.sources()), &options)
    }

    fn sources(&self) -> Sources {
        Sources::new(Vec::from_iter(self.options.tube.clone()))
    }
}
