//! The sound of a recording.

use super::schedule::{Schedule, end_before};
use super::{Observer, Order, Outcome};
use crate::capture::encoder::Wav;
use crate::error::{Error, Result};
use crate::selection::{Input, Listening, Sides};
use crate::sound::{Fader, SAMPLE_RATE, SLOWEST_HEARD, Sound, Voice};
use crate::units::Seconds;
use crate::xy::Frame;

/// What oscilloscope musicians use: corners stay sharp, and moves are too quick to see.
const XY_SAMPLE_RATE: u32 = 192_000;
const CHUNK: u64 = 4096;

pub struct Soundtrack {
    voice: Box<dyn Voice>,
    pub sample_rate: u32,
    fader: Fader,
    volume: f32,
    start: Seconds,
    speed: f64,
    /// Frames are counted from the start of the whole clip. Those before the `first` are not passed on.
    first: u64,
    done: u64,
}

impl Soundtrack {
    fn new(voice: Box<dyn Voice>, sample_rate: u32, volume: f32, schedule: &Schedule) -> Self {
        let first = schedule.samples_before(0, sample_rate);
        Self {
            voice,
            sample_rate,
            fader: Fader { level: volume },
            volume,
            start: schedule.start,
            speed: schedule.speed,
            first,
            done: first,
        }
    }

    /// The sound that goes with a picture, if there is any to hear.
    pub fn of_video(
        order: &Order,
        input: &Input,
        sides: &Sides,
        schedule: &Schedule,
    ) -> Option<Self> {
        if !order.format.carries_sound() || schedule.speed < SLOWEST_HEARD {
            return None;
        }
        let listening = Listening {
            has_z: false,
            ..order.listening
        };
        let voice = listening.voice(input, sides, order.sample_rate.unwrap_or(SAMPLE_RATE))?;
        let own_rate = voice.rate();
        let sample_rate = order.sample_rate.or(own_rate).unwrap_or(SAMPLE_RATE);
        let mut soundtrack = Self::new(voice, sample_rate, listening.volume(input), schedule);
        // Made sound fades in, but parts that are made separately must join without a dip.
        if own_rate.is_none() && schedule.start == Seconds::ZERO {
            soundtrack.fade_in();
        }
        Some(soundtrack)
    }

    /// A part that starts before the fade is over goes through it from its start.
    fn fade_in(&mut self) {
        let length = Fader::GLIDE * self.sample_rate as f32;
        if self.first <= length.ceil() as u64 {
            self.fader.level = 0.0;
            self.done = 0;
        }
    }

    /// A signal for an oscilloscope, so it is there unasked, at full scale from its first sample.
    fn of_wav(order: &Order, input: &Input, sides: &Sides, schedule: &Schedule) -> Option<Self> {
        let mut listening = order.listening;
        if !listening.has_sound(input) {
            let names_a_display =
                order.choices.displays.is_some() || !order.choices.tubes.is_empty();
            listening.sound = Some(if names_a_display {
                sides.natural_sound()
            } else {
                Sound::Xy
            });
        }
        let voice = listening.voice(input, sides, order.sample_rate.unwrap_or(XY_SAMPLE_RATE))?;
        let sample_rate = order.sample_rate.or(voice.rate()).unwrap_or(XY_SAMPLE_RATE);
        let volume = listening.volume.unwrap_or(1.0);
        let mut soundtrack = Self::new(voice, sample_rate, volume, schedule);
        // A part is made in the chunks of the whole, so that its times are rounded alike.
        soundtrack.done -= soundtrack.first % CHUNK;
        Some(soundtrack)
    }

    fn step(&self) -> Seconds {
        Seconds(self.speed / f64::from(self.sample_rate))
    }

    fn time_of(&self, frame: u64) -> Seconds {
        self.start + self.step() * frame as f64
    }

    /// Passes on what is left of the first `count` frames.
    pub fn until(
        &mut self,
        count: u64,
        mut take: impl FnMut(&[Frame]) -> Result<()>,
    ) -> Result<()> {
        let mut chunk = [Frame::default(); CHUNK as usize];
        while self.done < count {
            let frames = &mut chunk[..CHUNK.min(count - self.done) as usize];
            self.voice
                .render(self.time_of(self.done), self.step(), frames);
            self.fader.apply(frames, self.volume, self.sample_rate);
            let unwanted = self.first.saturating_sub(self.done) as usize;
            self.done += frames.len() as u64;
            take(frames.get(unwanted..).unwrap_or_default())?;
        }
        Ok(())
    }
}

/// Records the sound alone.
pub fn record_wav(
    order: &Order,
    input: &Input,
    sides: &Sides,
    schedule: &Schedule,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    let Some(mut soundtrack) = Soundtrack::of_wav(order, input, sides, schedule) else {
        return Err(Error::new("--mute leaves nothing to write to a WAV file"));
    };
    let sample_rate = soundtrack.sample_rate;
    let channels = if order.listening.has_z { 3 } else { 2 };
    let samples_in = |length: Seconds| ((length.0 * f64::from(sample_rate)).round() as u64).max(1);
    let mut count = match order.timing.part {
        Some(part) if !part.is_last() => {
            Some(schedule.samples_before(schedule.frames, sample_rate))
        }
        _ => schedule.length.map(samples_in),
    };
    let first = soundtrack.first;
    let own_count = count.map(|count| count.saturating_sub(first));

    observer.begin(own_count.map(|count| count.div_ceil(CHUNK)));
    let mut wav = Wav::new(&order.output, sample_rate, channels, own_count.unwrap_or(0))?;
    while count.is_none_or(|count| soundtrack.done < count) && !observer.wants_to_stop() {
        let next = soundtrack.done + CHUNK;
        if count.is_none()
            && let Some(end) = end_before(soundtrack.time_of(next), order, input)
        {
            count = Some(samples_in((end - schedule.start) * (1.0 / schedule.speed)));
        }
        soundtrack.until(next.min(count.unwrap_or(next)), |frames| wav.write(frames))?;
        input.trouble.check()?;
        observer.advance((next - first) / CHUNK)?;
    }
    wav.finish()?;
    for warning in input.take_warnings() {
        observer.warn(&warning);
    }
    let seconds = soundtrack.done.saturating_sub(first) as f64 / f64::from(sample_rate);
    Ok(Outcome {
        name: order.name_of(0..1),
        summary: format!("{channels} channels at {sample_rate} Hz, {seconds:.2} s"),
        stopped_early: count.is_none_or(|count| soundtrack.done < count),
        warning: None,
    })
}
