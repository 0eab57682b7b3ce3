//! The raster pipeline: scan conversion into a frame buffer, and a video controller that reads it out.

mod compositor;
mod controller;
mod convert;
mod frame_buffer;
mod layout;
mod video_amplifier;

pub use compositor::TOO_MANY_PIXELS;
pub use controller::{Picture, VideoController};
pub use convert::{circle, ellipse, line};
pub use layout::Layout;

/// A pixel's column and row, with y up.
pub type Pixel = (i64, i64);
