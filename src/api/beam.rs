//! A beam that the caller times, as the vector generator of an arcade machine does.

use super::feed::MEMORY;
use super::list::{Pen, point, scene_size};
use crate::display_list::{Item, Movement, Primitive, TimedPath};
use crate::geometry::Point;
use crate::sync::lock;
use crate::units::{Interval, Resolution, Seconds};
use std::collections::VecDeque;
use std::sync::Mutex;
use std::time::Duration;

/// Moves, lines and dwells, each with its own duration, for [`Crt::trace`](super::Crt::trace).
///
/// The beam goes through them once, from where it was, so a slow line is bright and a long path flickers. A line is
/// as bright as a [`DisplayList`](super::DisplayList)'s if it is drawn at the tube's `writing_speed` and `refresh_hz`.
/// A frame gathers exactly its own time, so advance by whole frames of the machine for a steady picture.
///
/// Units are as in a `DisplayList`. A raster or a storage tube shows what is lit as one, with no regard to time.
///
/// ```
/// use glowtube::{BeamPath, Crt, Pen, Tube};
/// use std::time::Duration;
///
/// let mut crt = Crt::new(&Tube::preset("arcade-vector")?, 320, 240)?;
/// let mut path = BeamPath::new(1024, 768);
/// path.move_to([100.0, 384.0], Duration::from_micros(70));
/// path.draw_to([500.0, 384.0], Duration::from_micros(80), Pen::new(0xffffff));
/// path.move_to([800.0, 384.0], Duration::from_micros(70));
/// path.dwell(Duration::from_micros(5), Pen::new(0xffffff).intensity(2.0));
///
/// crt.trace(&path);
/// let frame = crt.advance(Duration::from_secs(1) / 60);
/// let is_lit = |from: usize| frame[119 * 320..][from..from + 20].iter().any(|pixel| pixel & 0xff > 100);
/// assert!(is_lit(90) && !is_lit(190) && is_lit(240));
/// # Ok::<(), glowtube::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BeamPath {
    pub(super) size: Resolution,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    /// `None` for a dwell.
    to: Option<Point>,
    duration: Duration,
    pen: Option<Pen>,
}

impl BeamPath {
    /// An empty path whose picture is `width` by `height` units, each from 1 to a million.
    #[must_use]
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            size: scene_size(width, height),
            steps: Vec::new(),
        }
    }

    /// Removes everything.
    pub fn clear(&mut self) {
        self.steps.clear();
    }

    /// Goes to a point, blanked.
    pub fn move_to(&mut self, to: [f32; 2], duration: Duration) {
        self.go(point(to), duration, None);
    }

    /// Draws a line at an even speed. The pen's width is ignored.
    pub fn draw_to(&mut self, to: [f32; 2], duration: Duration, pen: Pen) {
        self.go(point(to), duration, Some(pen));
    }

    /// Rests where it is. With an intensity of 0 that is a pause.
    pub fn dwell(&mut self, duration: Duration, pen: Pen) {
        self.steps.push(Step {
            to: None,
            duration,
            pen: Some(pen),
        });
    }

    /// For a point that is not finite it rests, blanked, so that all after it keeps its time.
    fn go(&mut self, to: Point, duration: Duration, pen: Option<Pen>) {
        let to = Some(to).filter(|to| to.is_finite());
        let pen = to.and(pen);
        self.steps.push(Step { to, duration, pen });
    }
}

/// Paths, played one after another.
pub(super) struct BeamQueue {
    /// Where the beam is before any.
    home: Point,
    movements: Mutex<VecDeque<Movement>>,
}

impl BeamQueue {
    pub fn new(home: Point) -> Self {
        Self {
            home,
            movements: Mutex::default(),
        }
    }

    /// If those before have run out, this starts now. It gives the movements that `path` has become.
    pub fn push(&self, now: Seconds, path: &BeamPath) -> Vec<Movement> {
        let mut queue = lock(&self.movements);
        let mut from = queue.back().map_or(self.home, |last| last.to);
        let mut start = queue.back().map_or(now, |last| last.when.end);
        if start < now {
            queue.push_back(Movement {
                when: Interval::new(start.max(now - MEMORY), now),
                from,
                to: from,
                pen: None,
            });
            start = now;
        }
        let mut added = Vec::with_capacity(path.steps.len());
        for step in &path.steps {
            let end = start + Seconds(step.duration.as_secs_f64());
            let to = step.to.unwrap_or(from);
            added.push(Movement {
                when: Interval::new(start, end),
                from,
                to,
                pen: step.pen.map(Pen::thin),
            });
            start = end;
            from = to;
        }
        queue.extend(&added);
        while queue.len() > 1 && queue[0].when.end < now - MEMORY {
            queue.pop_front();
        }
        added
    }

    /// What is lit of `movements`.
    pub fn items(movements: &[Movement]) -> impl Iterator<Item = Item> {
        movements
            .iter()
            .filter_map(|&Movement { from, to, pen, .. }| {
                Some(Item {
                    pen: pen.filter(|pen| pen.intensity > 0.0)?,
                    primitive: if from == to {
                        Primitive::Point(to)
                    } else {
                        Primitive::Line(from, to)
                    },
                    fill: None,
                    clip: None,
                })
            })
    }
}

impl TimedPath for BeamQueue {
    fn movements(&self, span: Interval) -> Vec<Movement> {
        let queue = lock(&self.movements);
        let first = queue.partition_point(|movement| movement.when.end <= span.start);
        let end = queue.partition_point(|movement| movement.when.start < span.end);
        queue.range(first..end.max(first)).copied().collect()
    }
}
