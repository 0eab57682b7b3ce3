//! The default sound input.

use super::alsa_log::hush;
use super::spool::{Producer, Spool, Supply, take_frames};
use crate::error::{Error, Result};
use crate::selection::Trouble;
use crate::units::Seconds;
use crate::xy::{Frame, Samples};
use rodio::microphone::{Microphone, MicrophoneBuilder};
use rodio::{Source, nz};
use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

/// A recording gives up on a device that stays away for this many tries. A window waits for it.
const PATIENCE: u32 = 25;
const RETRY_AFTER: Duration = Duration::from_millis(200);

/// Starts listening, in stereo if the device has it.
pub fn listen(is_live: bool, trouble: &Trouble) -> Result<Arc<dyn Samples>> {
    let microphone = open()?;
    let rate = microphone.sample_rate().get();
    let channels = usize::from(microphone.channels().get());
    let reopen = move || {
        let microphone = open()?;
        let is_alike = microphone.sample_rate().get() == rate
            && usize::from(microphone.channels().get()) == channels;
        if is_alike {
            Ok(microphone)
        } else {
            Err(absent("its rate or its channels have changed"))
        }
    };
    let listener = Listener {
        device: Some(microphone),
        reopen,
        channels,
        patience: if is_live { u32::MAX } else { PATIENCE },
        untold: Some(trouble.clone()),
    };
    let spool = Spool::start(
        listener,
        rate.into(),
        channels,
        Supply::live_if(is_live),
        trouble,
    )?;
    // A device does not wait to be asked.
    spool.draw_along(Seconds(if is_live { 0.0 } else { f64::INFINITY }));
    Ok(spool)
}

fn open() -> Result<Microphone> {
    let _hushed = hush();
    let device = MicrophoneBuilder::new().default_device().map_err(absent)?;
    let configured = device.default_config().map_err(absent)?;
    let stereo = configured.prefer_channel_counts([nz!(2)]);
    stereo.open_stream().map_err(absent)
}

fn absent(cause: impl Display) -> Error {
    Error::new(format!("there is no sound input to listen to: {cause}"))
}

/// rodio ends a stream at any error, even at one overrun, so the device is opened again.
struct Listener<D, F> {
    device: Option<D>,
    reopen: F,
    channels: usize,
    patience: u32,
    /// Until the user has been told of a break.
    untold: Option<Trouble>,
}

impl<D, F> Producer for Listener<D, F>
where
    D: Iterator<Item = f32> + Send + 'static,
    F: FnMut() -> Result<D> + Send + 'static,
{
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        let mut fruitless = 0;
        loop {
            if let Some(device) = &mut self.device {
                take_frames(device, self.channels, count - frames.len(), frames);
            }
            if frames.len() == count {
                return Ok(());
            }
            if let Some(trouble) = self.untold.take() {
                trouble.warn("the sound input was interrupted, and is being opened again");
            }
            // It may not be had twice at once.
            self.device = None;
            if fruitless == self.patience {
                return Err(Error::new("the sound input has gone"));
            }
            if fruitless > 0 {
                std::thread::sleep(RETRY_AFTER);
            }
            fruitless += 1;
            self.device = (self.reopen)().ok();
        }
    }

    fn finish(self, _: Seconds, _: &Trouble) -> Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A device that breaks off after three frames and a half, and can be opened again so many `times`.
    fn faulty(mut times: u32, trouble: &Trouble) -> impl Producer {
        let device = || vec![1.0, 2.0, 1.0, 2.0, 1.0, 2.0, 1.0].into_iter();
        let reopen = move || {
            times = times.checked_sub(1).ok_or_else(|| absent("unplugged"))?;
            Ok(device())
        };
        Listener {
            device: Some(device()),
            reopen,
            channels: 2,
            patience: 3,
            untold: Some(trouble.clone()),
        }
    }

    #[test]
    fn overruns_are_carried_on_from_with_one_notice_and_the_channels_in_place() {
        let trouble = Trouble::default();
        let mut frames = Vec::new();
        faulty(9, &trouble).produce(10, &mut frames).unwrap();
        assert_eq!(frames, [[1.0, 2.0, 0.0]; 10]);
        assert_eq!(trouble.take_warnings().len(), 1);
    }

    #[test]
    fn a_device_that_stays_away_is_a_failure() {
        let outcome = faulty(0, &Trouble::default()).produce(10, &mut Vec::new());
        assert_eq!(outcome.unwrap_err().to_string(), "the sound input has gone");
    }
}
