//! Step mode: a table played out in time, one pixel entering the frame buffer at each step.

use super::Table;
use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::geometry::{Affine, Point, Vec2};
use crate::raster::Pixel;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

const INK: Color = Color([255, 200, 80]);
/// The rest at the end before playing starts over, in steps.
const REST: f64 = 3.0;

#[derive(Clone)]
pub struct Stepper {
    pub table: Arc<Table>,
    size: Resolution,
    /// From the table's coordinates to the scene's.
    shift: Vec2,
    /// How many rows had been done at `since`, and how many before that.
    done: usize,
    before: usize,
    since: Seconds,
    /// The time for each further step, if it plays by itself.
    pace: Option<Seconds>,
}

impl Stepper {
    /// A scene just large enough for the figure, with only its first pixel plotted.
    pub fn new(table: Table) -> Self {
        let bounds = table.bounds();
        let unit = ((bounds.width() + 4.0) / 4.0)
            .max((bounds.height() + 4.0) / 3.0)
            .max(4.0)
            .ceil();
        let shift = (Point::new(2.0 * unit - 0.5, 1.5 * unit - 0.5) - bounds.center()).floor();
        let size = Resolution::new(4 * unit as usize, 3 * unit as usize);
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
        let rows = self.table.rows.len();
        match self.pace {
            _ if time < self.since => self.before,
            Some(pace) => ((self.done as f64 + (time - self.since) / pace)
                % (rows as f64 + 1.0 + REST))
                .min(rows as f64) as usize,
            None => self.done,
        }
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

    /// From `time` on, playing by itself: a step every half second, or faster to finish within twenty seconds.
    pub fn playing(&self, time: Seconds) -> Self {
        Self {
            pace: Some(Seconds((20.0 / self.table.rows.len() as f64).min(0.5))),
            ..self.stepped(time, 0)
        }
    }

    pub fn is_playing(&self) -> bool {
        self.pace.is_some()
    }

    /// The centre of one of the table's pixels, in the scene.
    pub fn place(&self, (x, y): Pixel) -> Point {
        Point::new(x as f64, y as f64) + self.shift
    }

    /// The exact figure, in the scene.
    pub fn figure(&self) -> Option<Primitive> {
        self.table
            .figure
            .clone()
            .map(|figure| figure.transformed(Affine::translate(self.shift)))
    }
}

impl Drawing for Stepper {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = DisplayList::default();
        for (pixel, intensity) in self.table.rows[..self.done_at(time)]
            .iter()
            .flat_map(|row| row.lit())
        {
            list.push(
                Primitive::Point(self.place(pixel)),
                Pen {
                    color: INK,
                    intensity,
                    ..Pen::default()
                },
            );
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.pace
            .map(|pace| pace * (self.table.rows.len() as f64 + 1.0 + REST))
    }
}
