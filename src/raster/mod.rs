//! The raster pipeline: scan conversion into a frame buffer, and a video controller that reads it out.

pub mod circle;
mod compositor;
mod controller;
mod convert;
pub mod ellipse;
mod frame_buffer;
mod layout;
pub mod line;
mod pixel_array;
#[cfg(test)]
mod tests;
mod video;

pub use compositor::TOO_MANY_PIXELS;
pub use controller::{Picture, VideoController};
pub use layout::Layout;

/// A pixel's column and row, with y up.
pub type Pixel = (i64, i64);
