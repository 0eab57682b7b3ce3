//! Step mode: a table played out in time, one pixel entering the frame buffer at each step.

use super::table::{Row, Table, center};
use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::geometry::{Affine, Point, Vec2};
use crate::raster::Pixel;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

const INK: Color = Color([255, 200, 80]);
/// The rest at the end before playing starts over, in steps.
const REST: f64 = 3.0;
/// Playing takes this long over a step, unless the whole would then pass [`LONGEST_PLAY`].
const SLOWEST_PACE: Seconds = Seconds(0.5);
const LONGEST_PLAY: Seconds = Seconds(20.0);

/// The scene is a whole number of times this size.
const SHAPE: Resolution = Resolution::new(4, 3);
const LEAST_MULTIPLE: f64 = 4.0;
/// Pixels added to the figure's width and height, to leave room round it.
const ROOM: f64 = 4.0;
/// Or this share of them, if that is more: the numbers along the axes do not shrink with the pixels.
const ROOM_SHARE: f64 = 0.2;

#[derive(Clone)]
pub struct Stepper {
    pub table: Arc<Table>,
    size: Resolution,
    /// From the table's coordinates to the scene's.
    shift: Vec2,
    /// How many rows had been done at `since`.
    done: usize,
    /// How many had been done before that.
    before: usize,
    since: Seconds,
    /// The time for each further step, if it plays by itself.
    pace: Option<Seconds>,
}

impl Stepper {
    /// A scene just large enough for the figure, with only its first pixel plotted.
    pub fn new(table: Table) -> Self {
        let bounds = table.bounds();
        let with_room = |side: f64| side + ROOM.max(side * ROOM_SHARE);
        let across = with_room(bounds.width()) / SHAPE.width as f64;
        let up = with_room(bounds.height()) / SHAPE.height as f64;
        let multiple = across.max(up).max(LEAST_MULTIPLE).ceil() as usize;
        let size = Resolution::new(SHAPE.width * multiple, SHAPE.height * multiple);
        // Pixel centres run from 0 to one less than the size.
        let middle = Point::new(
            size.width as f64 / 2.0 - 0.5,
            size.height as f64 / 2.0 - 0.5,
        );
        let shift = (middle - bounds.center()).floor();
        Self {
            table: Arc::new(table),
            size,
            shift,
            done: 1,
            before: 1,
            since: Seconds::ZERO,
            pace: None,
        }
    }

    /// The rows done by `time`.
    pub fn done_at(&self, time: Seconds) -> usize {
        if time < self.since {
            return self.before;
        }
        let Some(pace) = self.pace else {
            return self.done;
        };
        let steps = self.done as f64 + (time - self.since) / pace;
        let rows = self.table.rows.len() as f64;
        (steps % self.steps_in_cycle()).min(rows) as usize
    }

    /// Playing shows no rows, then each row, and then rests.
    fn steps_in_cycle(&self) -> f64 {
        self.table.rows.len() as f64 + 1.0 + REST
    }

    /// From `time` on, `steps` further (or back), and not playing.
    pub fn stepped(&self, time: Seconds, steps: isize) -> Self {
        let before = self.done_at(time);
        Self {
            done: before
                .saturating_add_signed(steps)
                .min(self.table.rows.len()),
            before,
            since: time,
            pace: None,
            ..self.clone()
        }
    }

    /// From `time` on, playing by itself.
    pub fn playing(&self, time: Seconds) -> Self {
        let hurried = Seconds(LONGEST_PLAY.0 / self.table.rows.len() as f64);
        Self {
            pace: Some(hurried.min(SLOWEST_PACE)),
            ..self.stepped(time, 0)
        }
    }

    pub fn is_playing(&self) -> bool {
        self.pace.is_some()
    }

    /// The centre of one of the table's pixels, in the scene.
    pub fn place(&self, pixel: Pixel) -> Point {
        center(pixel) + self.shift
    }

    /// The exact figure, in the scene.
    pub fn figure(&self) -> Option<Primitive> {
        let figure = self.table.figure.clone()?;
        Some(figure.transformed(Affine::translate(self.shift)))
    }
}

impl Drawing for Stepper {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = DisplayList::default();
        let done = &self.table.rows[..self.done_at(time)];
        for lit in done.iter().flat_map(Row::lit) {
            let pen = Pen {
                color: INK,
                intensity: lit.coverage,
                ..Pen::default()
            };
            list.push(Primitive::Point(self.place(lit.pixel)), pen);
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.pace.map(|pace| pace * self.steps_in_cycle())
    }
}
