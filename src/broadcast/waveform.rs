//! A composite signal that something else has made.

/// In a file of 16-bit samples, as hacktv writes them.
pub const STEPS_PER_VOLT: f32 = 32767.0;

pub trait Waveform: Send + Sync {
    /// Gives the samples from `first` on. Where there are none it gives 0.
    fn read(&self, first: i64, volts: &mut [f32]);

    /// The number of its whole frames, if it has ended before sample `until`. This reads as far as that.
    fn frames_before(&self, until: i64) -> Option<i64>;
}
