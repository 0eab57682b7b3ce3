//! Keeps the sound and the picture together.
//!
//! The picture runs on the system's clock, and leans gently towards what is being heard. The sound is
//! moved only when the user moves, so it is never chopped up, and a faulty device cannot stop the picture.

use crate::error::Result;
use crate::host::speaker::Speaker;
use crate::player::Playback;
use crate::sound::Voice;
use crate::units::Seconds;

#[derive(Default)]
pub struct Audio {
    /// Opened when there is first something to hear.
    speaker: Option<Speaker>,
    /// A voice that the speaker has yet to be given.
    next_voice: Option<Box<dyn Voice>>,
    is_silent: bool,
    has_failed: bool,
}

impl Audio {
    /// `None` is silence.
    pub fn set_voice(&mut self, voice: Option<Box<dyn Voice>>) {
        self.is_silent = voice.is_none();
        self.next_voice = voice;
    }

    /// Call once a frame. Gives the emulated time that is being heard, if any is.
    ///
    /// The error, that there is no device, comes only once.
    pub fn follow(&mut self, playback: Playback) -> Result<Option<Seconds>> {
        if self.has_failed {
            return Ok(None);
        }
        let volume = if self.is_silent { 0.0 } else { playback.volume };
        let voice = self.next_voice.take();
        if let Some(speaker) = &self.speaker {
            if playback.has_jumped || voice.is_some() {
                speaker.cue(voice, playback.now);
            }
        } else if let Some(voice) = voice {
            let opened = Speaker::open(voice, playback.from, playback.speed, volume);
            self.has_failed = opened.is_err();
            self.speaker = Some(opened?);
        }
        let Some(speaker) = &self.speaker else {
            return Ok(None);
        };
        let heard = speaker.set(playback.speed, volume);
        Ok(if self.is_silent { None } else { heard })
    }
}
