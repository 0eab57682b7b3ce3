//! The raster pipeline: scan conversion into a frame buffer, and a video controller that reads it out.

pub mod circle;
mod controller;
mod convert;
pub mod ellipse;
mod frame_buffer;
mod layout;
pub mod line;
mod painter;
mod pixel_array;
#[cfg(test)]
mod tests;
mod video;

pub use controller::{Picture, VideoController};
pub use layout::Layout;
pub use painter::TOO_MANY_PIXELS;

/// A pixel's column and row, with y up.
pub type Pixel = (i64, i64);
