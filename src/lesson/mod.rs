//! The algorithms laid open: their steps as the tables that courses write.

mod clipping;
mod comparison;
mod conics;
mod figure;
mod format;
mod lines;
mod stepper;

pub use clipping::{Clipper, clip_table};
pub use comparison::compare;
pub use conics::{circle_table, ellipse_table};
pub use figure::{grid_picture, grid_text};
pub use format::{Format, write_tables};
pub use lines::line_table;
pub use stepper::Stepper;

use crate::display_list::Primitive;
use crate::raster::Pixel;
use serde_json::{Map, Value};

/// The most rows in a table.
pub const MOST_STEPS: i64 = 1_000_000;

/// One run of an algorithm.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The algorithm's name on the command line.
    pub algorithm: &'static str,
    pub title: String,
    /// What is worked out before the first step.
    pub constants: Vec<(String, String)>,
    /// The rules that were followed.
    pub notes: Vec<String>,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    /// What was found, after the last step.
    pub findings: Vec<String>,
    /// The exact figure that the pixels stand for.
    pub figure: Option<Primitive>,
    /// Further keys for JSON.
    pub data: Map<String, Value>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// The value tested.
    pub decision: Option<f64>,
    /// The two pixels between which it chose.
    pub candidates: Option<[Pixel; 2]>,
    /// The pixels that the step finds, each with its share of light.
    pub plotted: Vec<(Pixel, f32)>,
    /// Their mirror images, which are lit with them.
    pub mirrored: Vec<Pixel>,
    /// `tie`, `differs` or nothing.
    pub mark: &'static str,
}

impl Row {
    pub fn lit(&self) -> impl Iterator<Item = (Pixel, f32)> {
        self.plotted
            .iter()
            .copied()
            .chain(self.mirrored.iter().map(|&pixel| (pixel, 1.0)))
    }
}

impl Table {
    fn constant(&mut self, name: impl Into<String>, value: f64) {
        self.constants.push((name.into(), number(value)));
    }
}

/// Up to six decimals, with no trailing zeros.
fn number(value: f64) -> String {
    let text = format!("{value:.6}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        trimmed => trimmed.into(),
    }
}

/// Whole numbers stay whole in JSON.
fn json_number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 {
        (value as i64).into()
    } else {
        value.into()
    }
}

fn pair((x, y): Pixel) -> String {
    format!("({x}, {y})")
}

fn point(point: crate::geometry::Point) -> String {
    format!("({}, {})", number(point.x), number(point.y))
}
