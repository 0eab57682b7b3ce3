//! The default sound input.

use super::alsa_log::hush;
use super::spool::{Spool, Supply, frames_of};
use crate::error::{Error, Result};
use crate::xy::Samples;
use rodio::microphone::MicrophoneBuilder;
use rodio::{Source, nz};
use std::fmt::Display;
use std::sync::Arc;

/// Starts listening, in stereo if the device has it.
pub fn listen(supply: Supply) -> Result<Arc<dyn Samples>> {
    let _hushed = hush();
    let device = MicrophoneBuilder::new().default_device().map_err(absent)?;
    let configured = device.default_config().map_err(absent)?;
    let stereo = configured.prefer_channel_counts([nz!(2)]);
    let microphone = stereo.open_stream().map_err(absent)?;

    let channels = usize::from(microphone.channels().get());
    let spool = Spool::new(microphone.sample_rate().get().into(), channels, supply)?;
    spool.fill_from(frames_of(microphone, channels), None);
    Ok(spool)
}

fn absent(cause: impl Display) -> Error {
    Error::new(format!("there is no sound input to listen to: {cause}"))
}
