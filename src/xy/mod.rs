//! Timed X, Y and intensity: sampled sound that drives the deflection amplifiers.

mod downsample;
mod figure;
mod pose;
mod sinc;
mod sweep;
mod track;

pub use figure::TrackFigure;
pub use track::{Knobs, Track};

/// The highest sample rate, in hertz.
pub const FASTEST_RATE: u32 = 3_072_000;

/// The first three channels at one moment. A channel that is not there is zero.
pub type Frame = [f32; 3];

/// Sampled sound that can be read from anywhere, however long it is.
pub trait Samples: Send + Sync {
    /// Frames a second.
    fn rate(&self) -> f64;

    fn channels(&self) -> usize;

    /// Fills as much of `frames` as there is from `first` on, and says how much that was.
    fn read(&self, first: u64, frames: &mut [Frame]) -> usize;

    /// The number of frames, if the end has been seen.
    fn length(&self) -> Option<u64>;

    /// The same after waiting for the end, unless the input is live.
    fn wait_for_length(&self) -> Option<u64> {
        self.length()
    }

    /// The first frame that can still be read.
    fn earliest(&self) -> u64 {
        0
    }

    /// How many frames a live input has delivered, until it ends.
    fn arrived(&self) -> Option<u64> {
        None
    }
}
