//! Recording: an input rendered frame by frame, or a take of the window, and the encoders for both.

mod destination;
mod encoder;
mod flash;
mod format;
mod rate;
mod recording;
#[cfg(feature = "window")]
mod take;

pub use destination::{Destination, fresh_name};
pub use encoder::write_png;
pub use format::{Format, Quality};
pub use rate::FrameRate;
pub use recording::{Observer, Order, Outcome, Timing, record};
#[cfg(feature = "window")]
pub use take::{Finishing, Take};
