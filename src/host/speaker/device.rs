//! Playback through rodio.

use crate::error::{Error, Result};
use crate::host::alsa_log::hush;
use crate::sound::{Fader, SLOWEST_HEARD, Voice};
use crate::sync::lock;
use crate::units::Seconds;
use crate::xy::Frame;
use rodio::cpal::BufferSize;
use rodio::{ChannelCount, DeviceSinkBuilder, DeviceSinkError, MixerDeviceSink, SampleRate, nz};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const STEREO: ChannelCount = nz!(2);
const CHANNELS: usize = STEREO.get() as usize;
/// Frames rendered at once.
const CHUNK: usize = 256;
/// The device's buffer.
const BUFFER: Seconds = Seconds(0.03);
/// What is taken to lie between the mixer and the ear.
const LATENCY: Seconds = Seconds(2.0 * BUFFER.0);
/// A device is given sound at most this much faster than life, and this many seconds ahead.
const FASTEST_DEVICE: f64 = 1.05;
const LONGEST_LEAD: f64 = 1.0;
/// A device that asks for nothing for this long has gone. Systems differ in what errors they report.
const SILENCE_OF_A_LOST_DEVICE: Duration = Duration::from_secs(2);

/// What the window tells the sound thread, and what it hears back.
struct Desk {
    cue: Option<Cue>,
    speed: f64,
    volume: f32,
    /// The emulated time of the next frame to be rendered.
    position: Seconds,
    /// Since when the device has asked for nothing; `None` while it is being served.
    idle_since: Option<Instant>,
}

/// Where to go on from, once what is playing has faded out.
struct Cue {
    /// `None` keeps the voice.
    voice: Option<Box<dyn Voice>>,
    time: Seconds,
}

pub struct Speaker {
    _sink: MixerDeviceSink,
    desk: Arc<Mutex<Desk>>,
}

impl Speaker {
    /// Plays `voice` from `start`. A recording starts at `volume`; anything else fades in.
    pub fn open(voice: Box<dyn Voice>, start: Seconds, speed: f64, volume: f32) -> Result<Self> {
        let _hushed = hush();
        // At the voice's own rate, nothing resamples it.
        let mut sink = open_sink(voice.rate().and_then(SampleRate::new))
            .or_else(|_| open_sink(None))
            .map_err(|_| Error::new("there is no sound device, so the picture plays in silence"))?;
        sink.log_on_drop(false);
        let desk = Arc::new(Mutex::new(Desk {
            cue: None,
            speed,
            volume,
            position: start,
            idle_since: Some(Instant::now()),
        }));
        let level = if voice.rate().is_some() { volume } else { 0.0 };
        // Straight into the mixer: rodio's `Player` would play the first 512 samples as mono.
        sink.mixer().add(MixerFeed {
            desk: Arc::clone(&desk),
            voice,
            rate: sink.config().sample_rate(),
            fader: Fader { level },
            speed,
            chunk: [Frame::default(); CHUNK],
            taken: 0,
            began: Instant::now(),
        });
        Ok(Self { _sink: sink, desk })
    }

    /// Goes on from `time`, with another voice if one is given.
    pub fn cue(&self, voice: Option<Box<dyn Voice>>, time: Seconds) {
        let mut desk = lock(&self.desk);
        let waiting = desk.cue.take().and_then(|cue| cue.voice);
        let voice = voice.or(waiting);
        desk.cue = Some(Cue { voice, time });
    }

    pub fn is_lost(&self) -> bool {
        let idle_since = lock(&self.desk).idle_since;
        idle_since.is_some_and(|since| since.elapsed() > SILENCE_OF_A_LOST_DEVICE)
    }

    /// A speed of 0 is a pause. Gives the emulated time that is being heard, unless a cue is waiting.
    pub fn set(&self, speed: f64, volume: f32) -> Option<Seconds> {
        let mut desk = lock(&self.desk);
        desk.speed = speed;
        desk.volume = volume;
        desk.cue
            .is_none()
            .then_some(desk.position - LATENCY * speed)
    }
}

fn open_sink(rate: Option<SampleRate>) -> std::result::Result<MixerDeviceSink, DeviceSinkError> {
    let builder = DeviceSinkBuilder::from_default_device()?
        .with_error_callback(|_| ())
        .with_channels(STEREO);
    let Some(rate) = rate else {
        return builder.open_sink_or_fallback();
    };
    let buffer_frames = (BUFFER.0 * f64::from(rate.get())) as u32;
    builder
        .with_sample_rate(rate)
        .with_buffer_size(BufferSize::Fixed(buffer_frames))
        .open_stream()
}

/// The voice, as the mixer's thread takes it.
struct MixerFeed {
    desk: Arc<Mutex<Desk>>,
    voice: Box<dyn Voice>,
    rate: SampleRate,
    fader: Fader,
    /// The last speed that was not a pause, for fading out at.
    speed: f64,
    chunk: [Frame; CHUNK],
    /// Values that the mixer has taken so far.
    taken: u64,
    began: Instant,
}

impl MixerFeed {
    /// A device that is a file takes sound as fast as it comes, and would fill the disk with silence.
    fn keep_to_the_clock(&self) {
        let given = self.taken as f64 / CHANNELS as f64 / f64::from(self.rate.get());
        let allowed = FASTEST_DEVICE * self.began.elapsed().as_secs_f64() + LONGEST_LEAD;
        std::thread::sleep(Duration::from_secs_f64((given - allowed).max(0.0)));
    }

    fn refill(&mut self) {
        self.keep_to_the_clock();
        let mut desk = lock(&self.desk);
        if self.fader.level == 0.0
            && let Some(cue) = desk.cue.take()
        {
            // What was cued will not be heard until the buffer has drained.
            desk.position = cue.time + LATENCY * desk.speed;
            if let Some(voice) = cue.voice {
                self.voice = voice;
            }
        }
        let fades_out = desk.cue.is_some() || desk.speed < SLOWEST_HEARD;
        let volume = if fades_out { 0.0 } else { desk.volume };
        if desk.speed > 0.0 {
            self.speed = desk.speed;
        }
        let start = desk.position;
        let step = Seconds(self.speed / f64::from(self.rate.get()));
        desk.position += step * CHUNK as f64;
        drop(desk);

        if volume > 0.0 || self.fader.level > 0.0 {
            self.voice.render(start, step, &mut self.chunk);
        } else {
            self.chunk.fill(Frame::default());
        }
        self.fader.apply(&mut self.chunk, volume, self.rate.get());
    }
}

impl Iterator for MixerFeed {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let at = (self.taken % (CHANNELS * CHUNK) as u64) as usize;
        if at == 0 {
            lock(&self.desk).idle_since = None;
            self.refill();
            lock(&self.desk).idle_since = Some(Instant::now());
        }
        self.taken += 1;
        Some(self.chunk[at / CHANNELS][at % CHANNELS].clamp(-1.0, 1.0))
    }
}

impl rodio::Source for MixerFeed {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        STEREO
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
