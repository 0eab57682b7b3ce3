//! From rows of pixels to an NTSC or PAL waveform, along a cable, and back to the drive of three guns.
//!
//! | File | Job, in the order of the signal |
//! |---|---|
//! | [`format`] | Where a mode's pixels lie in the signal |
//! | [`encoder`] | Sync, burst and modulated colour |
//! | [`wire`] | The samples |
//! | [`cable`] | Noise, an echo, and a channel's bandwidth |
//! | [`receiver`] | Sync, levels and colour, from those samples alone |
//! | [`survey`] | The timing of a signal that something else made |
//! | [`grabber`] | Such a signal's frames, as pictures |
//!
//! Nothing here is an effect. Dot crawl, rainbows and the rest are what the receiver makes of the wire.

mod cable;
mod carrier;
mod color;
mod encoder;
mod filters;
mod format;
mod grabber;
mod receiver;
mod survey;
#[cfg(test)]
mod tests;
mod wire;

pub use cable::Cable;
pub use color::to_yuv;
pub use encoder::encode;
pub use filters::between_samples;
pub use format::{Format, Window};
pub use grabber::Grabber;
pub use receiver::{Field, MonitoredLine, Receiver};
pub use survey::Survey;
pub use wire::Wire;
