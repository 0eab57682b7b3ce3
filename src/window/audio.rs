//! Keeps the sound and the picture together.
//!
//! The picture runs on the system's clock, and leans gently towards what is being heard. The sound is
//! moved only when the user moves, so it is never chopped up, and a faulty device cannot stop the picture.

use super::transport::Transport;
use crate::error::Result;
use crate::sound::Voice;

#[derive(Default)]
pub struct Audio {
    #[cfg(feature = "sound")]
    speaker: Option<crate::host::speaker::Speaker>,
    /// Whether what should be heard has changed.
    pub is_stale: bool,
    is_silent: bool,
    has_failed: bool,
}

impl Audio {
    /// Call once a frame, with what should be heard if that has changed. The error, that there is no device, comes only once.
    pub fn follow(
        &mut self,
        transport: &mut Transport,
        volume: f32,
        voice: Option<Option<Box<dyn Voice>>>,
    ) -> Result<()> {
        self.is_silent = voice.as_ref().map_or(self.is_silent, Option::is_none);
        if self.has_failed {
            return Ok(());
        }
        self.play(
            transport,
            if self.is_silent { 0.0 } else { volume },
            voice.flatten(),
        )
        .inspect_err(|_| self.has_failed = true)
    }

    #[cfg(feature = "sound")]
    fn play(
        &mut self,
        transport: &mut Transport,
        volume: f32,
        voice: Option<Box<dyn Voice>>,
    ) -> Result<()> {
        let (has_jumped, speed) = (
            std::mem::take(&mut transport.has_jumped),
            if transport.is_paused {
                0.0
            } else {
                transport.shot.speed
            },
        );
        match (&self.speaker, voice) {
            (None, Some(voice)) => {
                self.speaker = Some(crate::host::speaker::Speaker::open(
                    voice,
                    transport.shot.interval.start,
                    speed,
                    volume,
                )?)
            }
            (Some(speaker), voice) if has_jumped || voice.is_some() => {
                speaker.cue(voice, transport.now())
            }
            _ => {}
        }
        if let Some(heard) = self
            .speaker
            .as_ref()
            .and_then(|speaker| speaker.set(speed, volume))
            .filter(|_| !self.is_silent)
        {
            transport.lean_towards(heard);
        }
        Ok(())
    }

    #[cfg(not(feature = "sound"))]
    fn play(
        &mut self,
        transport: &mut Transport,
        _: f32,
        voice: Option<Box<dyn Voice>>,
    ) -> Result<()> {
        transport.has_jumped = false;
        voice.map_or(Ok(()), |_| {
            Err(crate::error::Error::new(
                "this glowtube was built without the `sound` feature, so it plays in silence",
            ))
        })
    }
}
