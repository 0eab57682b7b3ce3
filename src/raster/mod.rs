//! The raster pipeline: scan conversion into a frame buffer, and a video controller that reads it out.
//!
//! | File | Job, in the order of the signal |
//! |---|---|
//! | [`picture`] | What is to be shown, and in what shape |
//! | [`timing`] | A scan for it that a television can take |
//! | [`layout`] | Where the scene lies in the frame buffer, and that on the tube |
//! | [`compositor`] | Draws whole display lists, and keeps the parts that recur |
//! | [`convert`] | Scan conversion of each item |
//! | [`frame_buffer`] | The memory that it draws into, which keeps what its [`depth`] can, and may [`dither`] |
//! | [`memory`] | The same as bits at addresses |
//! | [`controller`] | Which picture each scan line finds there, and when |
//! | [`video_amplifier`] | On RGB: from a row of pixels to the drive of a [`gun`] |
//! | [`television`] | On any other link: from the rows, through a signal, to the same. It keeps each line as a [`packed_row`] |
//! | [`pipeline`] | The controller and its link, as a screen sees them |
//!
//! [`transfer`] has the gamma that several of them need, and [`notes`] what the user should be told.

mod compositor;
mod controller;
mod convert;
mod depth;
mod dither;
mod frame_buffer;
mod gun;
mod layout;
mod memory;
mod notes;
mod packed_row;
mod picture;
mod pipeline;
mod television;
mod timing;
mod transfer;
mod video_amplifier;

pub use compositor::TOO_MANY_PIXELS;
pub use controller::{BufferedPicture, VideoController};
pub use convert::{circle, ellipse, line, seed_fill};
pub use layout::{Cadence, Layout};
pub use memory::Memory;
pub use notes::notes;
pub use picture::{Fit, Placing, Subject};
pub use pipeline::RasterPipeline;
pub use television::{Instruments, Television};

/// A pixel's column and row, with y up.
pub type Pixel = (i64, i64);
