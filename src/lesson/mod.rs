//! The algorithms laid open: their steps as the tables that courses write, and the reason for each.
//!
//! Each algorithm has a file that makes its [`Table`] from the steps of the code that draws, and explains a row.

mod buffer;
mod clipping;
mod comparison;
mod conics;
mod explanation;
mod format;
mod grid_text;
mod json;
mod line_methods;
mod line_reasons;
mod lines;
mod outline;
mod point;
mod polygon_clipping;
mod scan_fill;
mod seed_fill;
mod stepper;
mod table;
#[cfg(test)]
mod tests;

pub use buffer::{Buffer, buffer_table};
pub use clipping::{Clipper, clip_table};
pub use comparison::compare;
pub use conics::{CircleAlgorithm, circle_table, ellipse_table};
pub use explanation::{Explanation, Mark};
pub use format::{TableFormat, write_tables};
pub use lines::line_table;
pub use outline::Outline;
pub use point::point_table;
pub use polygon_clipping::clip_polygon_table;
pub use scan_fill::scan_fill_table;
pub use seed_fill::{Filler, seed_fill_table};
pub use stepper::Stepper;
pub use table::{Details, Table, center};
