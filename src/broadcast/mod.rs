//! Analogue video as data: the two standards, a signal's timing, and a source of samples.
//!
//! A signal is volts, with blanking at 0, sampled four times in each cycle of the colour subcarrier.

mod standard;
mod timing;
mod waveform;

pub use standard::{NTSC, PAL, SAMPLES_PER_CYCLE, Standard};
pub use timing::Timing;
pub use waveform::{STEPS_PER_VOLT, Waveform};
