//! Keeps the sound and the picture together.
//!
//! The picture runs on the system's clock, and leans gently towards what is being heard. The sound is
//! moved only when the user moves, so it is never chopped up, and a faulty device cannot stop the picture.

use crate::error::{Error, Result};
use crate::host::speaker::Speaker;
use crate::player::Playback;
use crate::sound::Voice;
use crate::units::Seconds;
use std::time::{Duration, Instant};

/// How often a device that has gone is looked for.
const RETRY_AFTER: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Audio {
    device: Device,
    /// A voice that the speaker has yet to be given.
    next_voice: Option<Box<dyn Voice>>,
    is_silent: bool,
    /// Whether the user has been told of trouble with the device.
    has_complained: bool,
}

#[derive(Default)]
enum Device {
    /// It is opened when there is something to hear.
    #[default]
    Closed,
    Open(Speaker),
    /// It has gone, and was last looked for then.
    Lost(Instant),
    /// There was none to begin with.
    Absent,
}

impl Audio {
    /// `None` is silence.
    pub fn set_voice(&mut self, voice: Option<Box<dyn Voice>>) {
        self.is_silent = voice.is_none();
        self.next_voice = voice;
    }

    /// Whether it is time to look for a device that has gone, which needs the voice to be set again.
    pub fn is_due_to_reopen(&mut self) -> bool {
        let is_due = matches!(self.device, Device::Lost(since) if since.elapsed() > RETRY_AFTER);
        if is_due {
            self.device = Device::Closed;
        }
        is_due
    }

    /// Call once a frame. Gives the emulated time that is being heard, if any is.
    ///
    /// The error, that there is no device or that it has gone, comes only once.
    pub fn follow(&mut self, playback: Playback) -> Result<Option<Seconds>> {
        match self.play(playback) {
            Err(_) if self.has_complained => Ok(None),
            outcome => {
                self.has_complained |= outcome.is_err();
                outcome
            }
        }
    }

    fn play(&mut self, playback: Playback) -> Result<Option<Seconds>> {
        let volume = if self.is_silent { 0.0 } else { playback.volume };
        match (&self.device, self.next_voice.take()) {
            (Device::Open(speaker), _) if speaker.is_lost() => {
                let lost = std::mem::replace(&mut self.device, Device::Lost(Instant::now()));
                // Closing it waits for its thread, which may be stuck.
                #[cfg_attr(not(feature = "sound"), expect(clippy::drop_non_drop))]
                std::thread::spawn(move || drop(lost));
                Err(Error::new(
                    "the sound device has gone; the sound goes on when there is one again",
                ))
            }
            (Device::Open(speaker), voice) => {
                if playback.has_jumped || voice.is_some() {
                    speaker.cue(voice, playback.now);
                }
                let heard = speaker.set(playback.speed, volume);
                Ok(if self.is_silent { None } else { heard })
            }
            (Device::Closed, Some(voice)) => {
                // Should it not open, only a device that was once there is looked for again.
                self.device = if self.has_complained {
                    Device::Lost(Instant::now())
                } else {
                    Device::Absent
                };
                self.device =
                    Device::Open(Speaker::open(voice, playback.from, playback.speed, volume)?);
                Ok(None)
            }
            _ => Ok(None),
        }
    }
}
