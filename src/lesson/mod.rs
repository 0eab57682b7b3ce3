//! The algorithms laid open: their steps as the tables that courses write.

mod clipping;
mod comparison;
mod conics;
mod figure;
mod format;
mod json;
mod line_methods;
mod lines;
mod stepper;
mod table;

pub use clipping::{Clipper, clip_table};
pub use comparison::compare;
pub use conics::{circle_table, ellipse_table};
pub use figure::grid_picture;
pub use format::{TableFormat, write_tables};
pub use lines::line_table;
pub use stepper::Stepper;
pub use table::Table;
