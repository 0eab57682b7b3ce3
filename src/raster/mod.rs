//! The raster pipeline: scan conversion into a frame buffer, and a video controller that reads it out.
//!
//! | File | Job, in the order of the signal |
//! |---|---|
//! | [`picture`] | What is to be shown, and in what shape |
//! | [`layout`] | Where the scene lies in the frame buffer, and that on the tube |
//! | [`compositor`] | Draws whole display lists, and keeps the parts that recur |
//! | [`convert`] | Scan conversion of each item |
//! | [`frame_buffer`] | The memory that it draws into, which keeps what its [`depth`] can |
//! | [`controller`] | Which picture each scan line finds there, and when |
//! | [`video_amplifier`] | From a row of pixels to the guns' currents |
//!
//! [`transfer`] has the gamma and the luma that several of them need.

mod compositor;
mod controller;
mod convert;
mod depth;
mod frame_buffer;
mod layout;
mod picture;
mod transfer;
mod video_amplifier;

pub use compositor::TOO_MANY_PIXELS;
pub use controller::{BufferedPicture, VideoController};
pub use convert::{circle, ellipse, line};
pub use layout::Layout;
pub use picture::{Fit, Placing, Subject};

/// A pixel's column and row, with y up.
pub type Pixel = (i64, i64);
