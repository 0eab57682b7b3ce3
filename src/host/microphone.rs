//! The default sound input.

use super::alsa_log::hush;
use super::spool::{Spool, Supply, next_frame};
use crate::error::{Error, Result};
use crate::xy::Samples;
use rodio::microphone::MicrophoneBuilder;
use rodio::{Source, nz};
use std::sync::Arc;

/// Starts listening, in stereo if the device has it.
pub fn listen(supply: Supply) -> Result<Arc<dyn Samples>> {
    let _hushed = hush();
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(format!("there is no sound input to listen to: {cause}"))
    };
    let device = MicrophoneBuilder::new()
        .default_device()
        .and_then(|device| device.default_config())
        .map_err(|cause| failed(&cause))?;
    let mut microphone = device
        .prefer_channel_counts([nz!(2)])
        .open_stream()
        .map_err(|cause| failed(&cause))?;
    let channels = usize::from(microphone.channels().get());
    let (spool, feeder) = Spool::new(microphone.sample_rate().get().into(), channels, supply)?;
    feeder.drain(
        std::iter::from_fn(move || next_frame(&mut microphone, channels)),
        None,
    );
    Ok(spool)
}
