//! Records what is on screen, on the viewer's clock.

use crate::capture::{self, Clip, Encoder, Format, FrameRate, Quality, fresh_name};
use crate::error::{Error, Result};
use crate::notation::Keyword;
use crate::sound::{Fader, SAMPLE_RATE, Voice};
use crate::units::{Interval, Resolution};
use std::path::PathBuf;
use std::thread::JoinHandle;

pub struct Recorder {
    encoder: Box<dyn Encoder<u32>>,
    pub path: PathBuf,
    pub clip: Clip,
    /// Real seconds since it began.
    elapsed: f64,
    written: u64,
    /// What is heard; `None` for silence.
    pub voice: Option<Box<dyn Voice>>,
    fader: Fader,
    samples: u64,
}

/// A recording that is being finished, while the window plays on.
pub struct Finishing(JoinHandle<Result<PathBuf>>);

impl Recorder {
    pub fn start(
        format: Format,
        size: Resolution,
        taken: usize,
        voice: Option<Box<dyn Voice>>,
    ) -> Result<Self> {
        // Files still being finished have not taken their names yet.
        let stem = if taken == 0 {
            "glowtube".into()
        } else {
            format!("glowtube-take{}", taken + 1)
        };
        let path = fresh_name(&stem, format.name());
        let clip = Clip {
            size,
            rate: FrameRate::whole(if format == Format::Gif { 25 } else { 60 }),
            quality: Quality::High,
            sample_rate: format.carries_sound().then_some(SAMPLE_RATE),
        };
        Ok(Self {
            encoder: capture::encoder(&path, format, clip)?.0,
            path,
            clip,
            elapsed: 0.0,
            written: 0,
            voice,
            fader: Fader { level: 0.0 },
            samples: 0,
        })
    }

    /// Adds `frame` as often as is needed to fill `elapsed` more seconds.
    pub fn add(&mut self, frame: &[u32], elapsed: f64) -> Result<()> {
        // If encoding is slower than life, making up all the time would take ever longer.
        self.elapsed += elapsed.min(0.25);
        while (self.written as f64) < self.elapsed * self.clip.rate.per_second()
            || self.written == 0
        {
            self.encoder.frame(frame)?;
            self.written += 1;
        }
        Ok(())
    }

    /// Adds the sound of the emulated `interval`, stretched over the time that the frames have got ahead.
    pub fn add_sound(&mut self, interval: Interval, volume: f32) -> Result<()> {
        let due = (self.elapsed * f64::from(SAMPLE_RATE)) as u64;
        let mut frames = vec![[0.0; 3]; (due - std::mem::replace(&mut self.samples, due)) as usize];
        let step = interval.length() * (1.0 / frames.len().max(1) as f64);
        self.voice
            .iter_mut()
            .for_each(|voice| voice.render(interval.start, step, &mut frames));
        self.fader.apply(&mut frames, volume, SAMPLE_RATE);
        self.encoder.sound(&frames)
    }

    pub fn stop(self) -> Finishing {
        Finishing(std::thread::spawn(move || {
            self.encoder.finish().map(|()| self.path)
        }))
    }
}

impl Finishing {
    pub fn is_done(&self) -> bool {
        self.0.is_finished()
    }

    pub fn wait(self) -> Result<PathBuf> {
        self.0
            .join()
            .unwrap_or_else(|_| Err(Error::new("the encoder stopped unexpectedly")))
    }
}
