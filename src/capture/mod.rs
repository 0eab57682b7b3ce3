//! Recording: an input rendered frame by frame, or a take of the window, and the encoders for both.

mod encoder;
mod flash;
mod format;
mod output;
mod rate;
mod recording;
#[cfg(feature = "controls")]
mod take;

pub use encoder::write_png;
pub use format::{Format, Quality};
pub use output::{Destination, Output, Sources};
pub use rate::FrameRate;
pub use recording::{Observer, Order, Outcome, Part, Tap, Timing, record};
#[cfg(feature = "controls")]
pub use take::{Finishing, Take};
