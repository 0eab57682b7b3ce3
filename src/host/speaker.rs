//! Playback through rodio.

use super::alsa_log::hush;
use crate::error::{Error, Result};
use crate::sound::{Fader, SLOWEST_HEARD, Voice};
use crate::sync::lock;
use crate::units::Seconds;
use crate::xy::Frame;
use rodio::{ChannelCount, DeviceSinkBuilder, MixerDeviceSink, SampleRate, nz};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Frames rendered at once.
const CHUNK: usize = 256;
/// The device's buffer. Twice this is taken to lie between the mixer and the ear.
const BUFFER: Seconds = Seconds(0.03);

/// What the window tells the sound thread, and what it hears back.
#[derive(Default)]
struct Desk {
    /// A voice and a time to go on from, once what is playing has faded out.
    cue: Option<(Option<Box<dyn Voice>>, Seconds)>,
    speed: f64,
    volume: f32,
    /// The emulated time of the next frame to be rendered.
    position: Seconds,
}

pub struct Speaker {
    _sink: MixerDeviceSink,
    desk: Arc<Mutex<Desk>>,
}

struct Stream {
    desk: Arc<Mutex<Desk>>,
    voice: Box<dyn Voice>,
    rate: SampleRate,
    fader: Fader,
    /// The last speed that was not a pause, for fading out at.
    speed: f64,
    chunk: [Frame; CHUNK],
    /// Values taken from the mixer so far.
    taken: u64,
    began: Instant,
}

impl Speaker {
    /// Plays `voice` from `start`. The device is opened at the voice's own rate if it can be, so that
    /// nothing resamples it. A recording starts at `volume`; anything else fades in.
    pub fn open(voice: Box<dyn Voice>, start: Seconds, speed: f64, volume: f32) -> Result<Self> {
        let _hushed = hush();
        let open = |rate: Option<u32>| {
            let builder = DeviceSinkBuilder::from_default_device()?
                .with_error_callback(|_| ())
                .with_channels(nz!(2));
            match rate.and_then(SampleRate::new) {
                Some(rate) => builder
                    .with_sample_rate(rate)
                    .with_buffer_size(rodio::cpal::BufferSize::Fixed(
                        (BUFFER.0 * f64::from(rate.get())) as u32,
                    ))
                    .open_stream(),
                None => builder.open_sink_or_fallback(),
            }
        };
        let mut sink = open(voice.rate())
            .or_else(|_| open(None))
            .map_err(|_| Error::new("there is no sound device, so the picture plays in silence"))?;
        sink.log_on_drop(false);
        let desk = Arc::new(Mutex::new(Desk {
            cue: None,
            speed,
            volume,
            position: start,
        }));
        let (rate, fader) = (
            sink.config().sample_rate(),
            Fader {
                level: if voice.rate().is_some() { volume } else { 0.0 },
            },
        );
        // Straight into the mixer: rodio's `Player` would play the first 512 samples as mono.
        sink.mixer().add(Stream {
            desk: Arc::clone(&desk),
            voice,
            rate,
            fader,
            speed,
            chunk: [[0.0; 3]; CHUNK],
            taken: 0,
            began: Instant::now(),
        });
        Ok(Self { _sink: sink, desk })
    }

    /// Goes on from `time`, with another voice if one is given.
    pub fn cue(&self, voice: Option<Box<dyn Voice>>, time: Seconds) {
        let mut desk = lock(&self.desk);
        let waiting = desk.cue.take().and_then(|cue| cue.0);
        desk.cue = Some((voice.or(waiting), time));
    }

    /// A speed of 0 is a pause. Gives the emulated time that is being heard now.
    pub fn set(&self, speed: f64, volume: f32) -> Option<Seconds> {
        let mut desk = lock(&self.desk);
        (desk.speed, desk.volume) = (speed, volume);
        desk.cue
            .is_none()
            .then(|| desk.position - BUFFER * (2.0 * speed))
    }
}

impl Stream {
    fn refill(&mut self) {
        let rate = f64::from(self.rate.get());
        // A device that is a file takes sound as fast as it comes, and would fill the disk with silence.
        let lead = self.taken as f64 / 2.0 / rate - 1.05 * self.began.elapsed().as_secs_f64() - 1.0;
        std::thread::sleep(Duration::from_secs_f64(lead.max(0.0)));

        let mut desk = lock(&self.desk);
        if self.fader.level == 0.0
            && let Some((voice, time)) = desk.cue.take()
        {
            // What was cued has had to wait for the fade, and will not be heard until the buffer has drained.
            desk.position = time + BUFFER * (2.0 * desk.speed);
            voice.into_iter().for_each(|voice| self.voice = voice);
        }
        let volume = if desk.cue.is_some() || desk.speed < SLOWEST_HEARD {
            0.0
        } else {
            desk.volume
        };
        self.speed = if desk.speed > 0.0 {
            desk.speed
        } else {
            self.speed
        };
        let (start, step) = (desk.position, Seconds(self.speed / rate));
        desk.position += step * CHUNK as f64;
        drop(desk);
        if volume > 0.0 || self.fader.level > 0.0 {
            self.voice.render(start, step, &mut self.chunk)
        } else {
            self.chunk.fill([0.0; 3])
        }
        self.fader.apply(&mut self.chunk, volume, self.rate.get());
    }
}

impl Iterator for Stream {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let at = (self.taken % (2 * CHUNK as u64)) as usize;
        if at == 0 {
            self.refill();
        }
        self.taken += 1;
        Some(self.chunk[at / 2][at % 2].clamp(-1.0, 1.0))
    }
}

impl rodio::Source for Stream {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        nz!(2)
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
