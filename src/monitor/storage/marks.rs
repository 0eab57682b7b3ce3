//! What a storage tube holds, apart from any size of frame, so that it can be written again at another.

use crate::geometry::Point;
use crate::geometry::clip::Segment;
use crate::tube::Stroke;
use std::collections::HashSet;

/// Later marks are not remembered. So many different ones leave little of a screen dark.
const MOST_MARKS: usize = 500_000;
/// Ends are rounded to so many steps in a picture height, so that a figure that is retraced adds nothing.
const STEPS: f32 = 16384.0;

/// A line that a gun has charged.
#[derive(Clone, Copy)]
pub struct Mark {
    pub gun: usize,
    /// In picture heights.
    pub ends: Segment,
    /// Its width, over that of a focused beam at full current.
    pub spread: f32,
}

impl Mark {
    /// One for each gun that is on.
    pub fn left_by(stroke: &Stroke) -> impl Iterator<Item = Self> {
        let lit = (0..stroke.current.len()).filter(|&gun| stroke.current[gun] > 0.0);
        lit.map(|gun| Self {
            gun,
            ends: stroke.ends(),
            // A weak beam charges only the middle of its spot, which is how a two-level screen shows greys.
            spread: stroke.defocus * stroke.current[gun].min(1.0).sqrt(),
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
struct RoundedMark {
    gun: u8,
    from: [i32; 2],
    to: [i32; 2],
    spread: i32,
}

#[derive(Default)]
pub struct Marks(HashSet<RoundedMark>);

impl Marks {
    pub fn add(&mut self, mark: Mark) {
        if self.is_full() {
            return;
        }
        let rounded = |value: f32| (value * STEPS).round() as i32;
        let (from, to) = mark.ends;
        self.0.insert(RoundedMark {
            gun: mark.gun as u8,
            from: Stroke::position(from).map(rounded),
            to: Stroke::position(to).map(rounded),
            spread: rounded(mark.spread),
        });
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_MARKS
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = Mark> {
        let value = |steps: i32| steps as f32 / STEPS;
        let point = move |[x, y]: [i32; 2]| Point::new(value(x).into(), value(y).into());
        self.0.iter().map(move |mark| Mark {
            gun: mark.gun.into(),
            ends: (point(mark.from), point(mark.to)),
            spread: value(mark.spread),
        })
    }
}
