//! A take: a recording of what is on screen, on the viewer's clock.

use super::encoder::{Clip, Encoder};
use super::{Format, FrameRate, Output, Quality};
use crate::error::{Error, Result};
use crate::notation::Keyword;
use crate::sound::{Fader, SAMPLE_RATE, Voice};
use crate::units::{Interval, Resolution};
use crate::xy::Frame;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::Duration;

const GIF_RATE: FrameRate = FrameRate::whole(25);
const VIDEO_RATE: FrameRate = FrameRate::whole(60);
/// If encoding is slower than life, making up all of a stall would take ever longer.
const LONGEST_STALL: Duration = Duration::from_millis(250);

pub struct Take {
    pub path: PathBuf,
    /// What is heard; `None` for silence.
    pub voice: Option<Box<dyn Voice>>,
    encoder: Box<dyn Encoder<u32>>,
    clip: Clip,
    fader: Fader,
    /// Real seconds since it began.
    elapsed: f64,
    frames_written: u64,
    samples_written: u64,
}

/// A take that is being finished, while the window plays on.
pub struct Finishing(JoinHandle<Result<PathBuf>>);

impl Take {
    pub fn start(format: Format, size: Resolution) -> Result<Self> {
        let output = Output::fresh(&Path::new("glowtube").with_extension(format.name()))?;
        let clip = Clip {
            has_alpha: false,
            format,
            size,
            rate: if format == Format::Gif {
                GIF_RATE
            } else {
                VIDEO_RATE
            },
            first_frame: 0,
            frames: u64::MAX,
            quality: Quality::High,
            sample_rate: format.carries_sound().then_some(SAMPLE_RATE),
        };
        Ok(Self {
            encoder: clip.encoder(&output)?,
            path: output.path,
            voice: None,
            clip,
            fader: Fader { level: 0.0 },
            elapsed: 0.0,
            frames_written: 0,
            samples_written: 0,
        })
    }

    pub fn length(&self) -> Duration {
        Duration::from_secs_f64(self.elapsed)
    }

    pub fn size(&self) -> Resolution {
        self.clip.size
    }

    /// Adds `frame` as often as is needed to fill the time that has `elapsed`.
    pub fn add_frame(&mut self, frame: &[u32], elapsed: Duration) -> Result<()> {
        self.elapsed += elapsed.min(LONGEST_STALL).as_secs_f64();
        let due = (self.elapsed * self.clip.rate.per_second()).ceil() as u64;
        while self.frames_written < due.max(1) {
            self.encoder.frame(frame)?;
            self.frames_written += 1;
        }
        Ok(())
    }

    /// Adds the sound of the emulated `interval`, stretched over the time that the frames have got ahead.
    pub fn add_sound(&mut self, interval: Interval, volume: f32) -> Result<()> {
        let due = (self.elapsed * f64::from(SAMPLE_RATE)) as u64;
        let count = (due - self.samples_written) as usize;
        self.samples_written = due;
        let mut frames = vec![Frame::default(); count];
        if let Some(voice) = &mut self.voice {
            let step = interval.length() * (1.0 / count.max(1) as f64);
            voice.render(interval.start, step, &mut frames);
        }
        self.fader.apply(&mut frames, volume, SAMPLE_RATE);
        self.encoder.sound(&frames)
    }

    pub fn finish(self) -> Result<PathBuf> {
        self.encoder.finish()?;
        Ok(self.path)
    }

    /// Finishes it in the background.
    pub fn stop(self) -> Finishing {
        Finishing(std::thread::spawn(move || self.finish()))
    }
}

impl Finishing {
    pub fn is_done(&self) -> bool {
        self.0.is_finished()
    }

    pub fn wait(self) -> Result<PathBuf> {
        match self.0.join() {
            Ok(outcome) => outcome,
            Err(_) => Err(Error::new("the encoder stopped unexpectedly")),
        }
    }
}
