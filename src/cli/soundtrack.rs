//! The sound of a recording.

use super::arguments::RecordOptions;
use super::messages::{warn, wrote};
use super::schedule::Schedule;
use super::signals::interruption;
use crate::capture::{Format, Wav};
use crate::error::Result;
use crate::selection::{Input, Sides};
use crate::sound::{Fader, SAMPLE_RATE, SLOWEST_HEARD, Sound, Voice};
use crate::units::Seconds;
use crate::xy::Frame;
use std::path::Path;
use std::sync::atomic::Ordering;

/// What oscilloscope musicians use: corners stay sharp, and moves are too quick to see.
const XY_SAMPLE_RATE: u32 = 192_000;
const CHUNK: u64 = 4096;

pub struct Soundtrack {
    voice: Box<dyn Voice>,
    pub sample_rate: u32,
    channels: usize,
    fader: Fader,
    volume: f32,
    start: Seconds,
    speed: f64,
    length: Seconds,
    done: u64,
}

impl Soundtrack {
    /// `None` if there is nothing to hear, or `format` could not carry it.
    pub fn new(
        options: &RecordOptions,
        format: Format,
        input: &Input,
        sides: &Sides,
        schedule: &Schedule,
    ) -> Option<Self> {
        let (mut listening, is_wav) = (options.sound.listening(), format == Format::Wav);
        if is_wav {
            // A WAV is a signal for an oscilloscope, so it is there unasked, at full scale from its first sample.
            let names_a_display = options.tube.display.is_some() || options.tube.names_a_tube();
            let usual = if names_a_display {
                sides.natural_sound()
            } else {
                Sound::Xy
            };
            listening.sound = listening
                .sound
                .or(input.soundtrack.is_none().then_some(usual));
            (listening.volume, listening.has_z) = (
                listening.volume.or(Some(1.0)),
                options.reading.read_options().knobs.uses_z,
            );
        } else if !format.carries_sound() {
            listening
                .sound
                .inspect(|_| warn("only MP4, WebM, MKV and WAV carry sound"));
            return None;
        }
        let made_rate =
            options
                .clip
                .sample_rate
                .unwrap_or(if is_wav { XY_SAMPLE_RATE } else { SAMPLE_RATE });
        let voice = listening
            .voice(input, sides, made_rate)
            .filter(|_| is_wav || schedule.speed >= SLOWEST_HEARD)?;
        let volume = listening.volume(input);
        // Parts that are made separately must join without a dip.
        let fades_in = !is_wav && voice.rate().is_none() && schedule.start == Seconds::ZERO;
        Some(Self {
            sample_rate: options
                .clip
                .sample_rate
                .or(voice.rate())
                .unwrap_or(made_rate),
            voice,
            channels: 2 + usize::from(listening.has_z),
            fader: Fader {
                level: if fades_in { 0.0 } else { volume },
            },
            volume,
            start: schedule.start,
            speed: schedule.speed,
            length: schedule.length,
            done: 0,
        })
    }

    /// Passes on what is left of the first `count` frames.
    pub fn until(
        &mut self,
        count: u64,
        mut take: impl FnMut(&[Frame]) -> Result<()>,
    ) -> Result<()> {
        let (step, mut chunk) = (
            Seconds(self.speed / f64::from(self.sample_rate)),
            [[0.0; 3]; CHUNK as usize],
        );
        while self.done < count {
            let frames = &mut chunk[..CHUNK.min(count - self.done) as usize];
            self.voice
                .render(self.start + step * self.done as f64, step, frames);
            self.fader.apply(frames, self.volume, self.sample_rate);
            self.done += frames.len() as u64;
            take(frames)?;
        }
        Ok(())
    }

    pub fn write_wav(mut self, path: &Path, input: &Input) -> Result<()> {
        let (count, interrupted) = (
            ((self.length.0 * f64::from(self.sample_rate)).round() as u64).max(1),
            interruption(),
        );
        let mut wav = Wav::new(path, self.sample_rate, self.channels, count)?;
        while self.done < count && !interrupted.load(Ordering::Relaxed) {
            self.until(count.min(self.done + CHUNK), |frames| wav.write(frames))?;
        }
        wav.finish()?;
        input
            .take_warnings()
            .iter()
            .for_each(|warning| warn(warning));
        wrote(
            path,
            &format!(
                " ({} channels at {} Hz, {:.2} s){}",
                self.channels,
                self.sample_rate,
                self.done as f64 / f64::from(self.sample_rate),
                if self.done < count {
                    "; stopped early"
                } else {
                    ""
                }
            ),
        );
        Ok(())
    }
}
