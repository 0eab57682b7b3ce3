//! Step mode: a table played out in time, with its pixels entering a frame buffer step by step.

use super::table::{Details, Row, Table, center};
use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{Affine, Point, path_through};
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

const INK: Color = Color([255, 200, 80]);
/// Of what is there before the first step.
const GIVEN_INK: Color = Color([90, 170, 255]);
/// The rest at the end before playing starts over, in steps.
const REST: f64 = 2.0;
/// Playing takes this long over a step, unless the whole would then pass [`LONGEST_PLAY`].
const SLOWEST_PACE: Seconds = Seconds(1.5);
const LONGEST_PLAY: Seconds = Seconds(30.0);
/// The view takes so long to get to a step, or all the time that the step has.
const GLIDE: Seconds = Seconds(0.35);
/// Every frame draws all the pixels that are lit.
const MOST_LIT: usize = 100_000;

/// The scene is a whole number of times this size, from the least multiple to the most. A larger figure is shrunk.
const SHAPE: Resolution = Resolution::new(4, 3);
const LEAST_MULTIPLE: f64 = 4.0;
const MOST_MULTIPLE: f64 = 80.0;
/// A figure takes no more than this share of the scene's width and height, less a pixel.
const FILLED_SHARE: f64 = 0.88;

#[derive(Clone)]
pub struct Stepper {
    pub table: Arc<Table>,
    size: Resolution,
    /// From the table's coordinates to the scene's.
    to_scene: Affine,
    /// How many rows had been done at `since`.
    done: usize,
    /// How many had been done before that.
    before: usize,
    since: Seconds,
    is_playing: bool,
    /// The time for each step, while it plays.
    pace: Seconds,
    /// Whether playing undoes the steps, from the last.
    pub is_reversed: bool,
}

impl Stepper {
    /// A scene just large enough for the figure, with only its first step done.
    pub fn new(table: Table) -> Result<Self> {
        if matches!(table.details, Details::Buffer(_)) {
            return Err(Error::new(
                "a frame buffer's arithmetic has no pixels to draw or to step through",
            ));
        }
        if table.lit().count() + table.given.len() > MOST_LIT {
            return Err(Error::new(format!(
                "step mode shows figures of up to {MOST_LIT} pixels"
            )));
        }
        let bounds = table.bounds();
        let across = (bounds.width() + 2.0) / SHAPE.width as f64;
        let up = (bounds.height() + 2.0) / SHAPE.height as f64;
        let needed = (across.max(up) / FILLED_SHARE).max(LEAST_MULTIPLE).ceil();
        let multiple = needed.min(MOST_MULTIPLE);
        let size = Resolution::new(
            SHAPE.width * multiple as usize,
            SHAPE.height * multiple as usize,
        );
        // Pixel centres run from 0 to one less than the size.
        let middle = Point::new(
            size.width as f64 / 2.0 - 0.5,
            size.height as f64 / 2.0 - 0.5,
        );
        let shrink = Affine::scale(multiple / needed);
        let done = table.rows.len().min(1);
        Ok(Self {
            size,
            to_scene: shrink.then_translate((middle - shrink * bounds.center()).floor()),
            done,
            before: done,
            since: Seconds::ZERO,
            is_playing: false,
            pace: Seconds(LONGEST_PLAY.0 / table.rows.len() as f64).min(SLOWEST_PACE),
            is_reversed: false,
            table: Arc::new(table),
        })
    }

    /// The same playing so many times as fast.
    pub fn hurried(self, speed: f64) -> Self {
        Self {
            pace: self.pace * speed.recip(),
            ..self
        }
    }

    /// The same at the pace that plays it all in this `length` of time.
    pub fn fitted_to(self, length: Seconds) -> Self {
        Self {
            pace: length * self.steps_in_cycle().recip(),
            ..self
        }
    }

    /// Playing from before the first step.
    pub fn as_clip(&self) -> Self {
        let first = if self.is_reversed {
            isize::MAX
        } else {
            isize::MIN
        };
        self.stepped(Seconds::ZERO, first).playing(Seconds::ZERO)
    }

    /// The rows done by `time`.
    pub fn done_at(&self, time: Seconds) -> usize {
        if time < self.since {
            return self.before;
        }
        if !self.is_playing {
            return self.done;
        }
        let steps = self.in_playing_order(self.done) as f64 + (time - self.since) / self.pace;
        let played = (steps % self.steps_in_cycle()) as usize;
        self.in_playing_order(played.min(self.table.rows.len()))
    }

    fn in_playing_order(&self, done: usize) -> usize {
        if self.is_reversed {
            self.table.rows.len() - done
        } else {
            done
        }
    }

    /// Playing shows no rows, then each row, and then rests.
    fn steps_in_cycle(&self) -> f64 {
        self.table.rows.len() as f64 + 1.0 + REST
    }

    /// What the view follows at `time`: the pixel of the last step, which it glides to.
    pub fn focus(&self, time: Seconds) -> Point {
        let of = |done: usize| {
            let row = self.table.rows.get(done.saturating_sub(1));
            let lit = row.and_then(|row| row.plotted.first());
            lit.map_or(self.table.bounds().center(), |lit| center(lit.pixel))
        };
        let elapsed = (time - self.since).max(Seconds::ZERO);
        let (elapsed, glide) = if self.is_playing {
            (elapsed.within(Some(self.pace)), GLIDE.min(self.pace))
        } else {
            (elapsed, GLIDE)
        };
        let before = self.done_at(time - elapsed - glide * 0.5);
        of(before).lerp(of(self.done_at(time)), (elapsed / glide).min(1.0))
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
            is_playing: false,
            ..self.clone()
        }
    }

    /// From `time` on, playing by itself.
    pub fn playing(&self, time: Seconds) -> Self {
        Self {
            is_playing: true,
            ..self.stepped(time, 0)
        }
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }
}

impl Drawing for Stepper {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = DisplayList::default();
        let mut draw = |primitive: Primitive, color: Color, intensity: f32| {
            let pen = Pen {
                color,
                intensity,
                ..Pen::default()
            };
            list.push(primitive.transformed(self.to_scene), pen);
        };
        if let Some(window) = self.table.window() {
            let corners = [
                (window.x0, window.y0),
                (window.x1, window.y0),
                (window.x1, window.y1),
                (window.x0, window.y1),
            ];
            draw(
                Primitive::Path(path_through(corners.map(Point::from), true)),
                GIVEN_INK,
                1.0,
            );
        }
        for &pixel in &self.table.given {
            draw(Primitive::Point(center(pixel)), GIVEN_INK, 1.0);
        }
        for lit in self.table.rows[..self.done_at(time)]
            .iter()
            .flat_map(Row::lit)
        {
            draw(Primitive::Point(center(lit.pixel)), INK, lit.coverage);
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.is_playing.then(|| self.pace * self.steps_in_cycle())
    }
}
