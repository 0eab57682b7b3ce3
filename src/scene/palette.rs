//! The scene's palette at one moment, and the items that fill from a seed.

use super::evaluate::{Evaluator, Outcome};
use super::number::Paint;
use super::syntax::{Cycle, SceneFile, SeedFill};
use crate::display_list::{Color, Connectivity, Primitive, Seed, Shade};
use crate::geometry::Point;
use crate::notation::{Pair, Whole};

/// Forgives an entry's number that arithmetic left just short of a whole one.
const MARGIN: f64 = 1e-9;

impl Evaluator<'_> {
    /// The entries as they are written, before any are cycled. One that is no number is black.
    pub fn written_palette(&mut self, scene: &SceneFile) -> Vec<Color> {
        let entries = scene.palette.iter().flat_map(|palette| &palette.value);
        entries
            .map(|paint| self.color(paint).unwrap_or(Color([0; 3])))
            .collect()
    }

    pub fn cycled_palette(&mut self, scene: &SceneFile) -> Vec<Color> {
        let mut colors = self.written_palette(scene);
        for Cycle { entries, by } in &scene.cycles {
            let Pair([Whole(first), Whole(last)]) = entries.value;
            let cycled = &mut colors[first..=last];
            cycled.rotate_right(wrapped(self.unchecked(by), cycled.len()));
        }
        colors
    }

    pub fn shade(&mut self, paint: &Paint) -> Outcome<Shade> {
        let Paint::Entry(number) = paint else {
            return self.color(paint).map(Shade::from);
        };
        let entry = wrapped(self.number(&number.value)?, self.palette.len());
        Ok(Shade {
            color: self.palette.get(entry).copied().unwrap_or(Color::WHITE),
            entry: Some(entry as u8),
        })
    }

    pub fn seed(&mut self, fill: &SeedFill) -> Outcome<Primitive> {
        let boundary = fill.boundary.as_ref().map(|paint| self.shade(paint));
        Ok(Primitive::Seed(Seed {
            at: Point::ZERO,
            boundary: boundary.transpose()?,
            connectivity: fill.connect.unwrap_or(Connectivity::Four),
        }))
    }
}

/// The whole part of `number`, counted round and round `count` places.
fn wrapped(number: f64, count: usize) -> usize {
    (number + MARGIN).floor().rem_euclid(count as f64) as usize
}
