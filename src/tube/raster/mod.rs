//! The phosphor under a beam that sweeps scan lines.

mod scan_lines;
mod screen;

pub use screen::{RasterScreen, Sweep};
