//! Which frames a recording has.

use super::{Order, Part, Timing};
use crate::capture::{Format, FrameRate};
use crate::error::{Error, Result, counted};
use crate::monitor::{Shot, Shutter};
use crate::notation::Keyword;
use crate::selection::Input;
use crate::stage::Stage;
use crate::units::{Hertz, Interval, Resolution, Seconds};

const DEFAULT_DURATION: Seconds = Seconds(5.0);
pub const DEFAULT_RATE: FrameRate = FrameRate::whole(60);
pub const DEFAULT_GIF_RATE: FrameRate = FrameRate::whole(50);
/// Two days at 60 frames a second.
const MOST_FRAMES: u64 = 10_000_000;
/// Emulated seconds in one frame.
const LONGEST_EXPOSURE: f64 = 100.0;
/// A length that passes a whole number of frames by less than this share of one does not.
const ROUNDING: f64 = 1e-3;
/// Sound that outlasts its picture by less than this is only an encoder's padding.
const PADDING: Seconds = Seconds(0.1);
/// A phosphor settles to a thousandth, which its faintest term is soon below. After so many times as long, that
/// too has forgotten how it started, to a float's last bit.
const RUN_UP_SETTLINGS: f64 = 10.0;
/// In frames.
const LONGEST_RUN_UP: u64 = 300;
const NANOSECONDS: f64 = 1e9;

pub struct Schedule {
    pub start: Seconds,
    /// The frames of the whole clip that come before those of this part.
    pub skipped: u64,
    /// The most that there are after those.
    pub frames: u64,
    /// From the start of the whole clip to the end that was meant, before it was rounded up to whole frames.
    ///
    /// `None` for a video or for sound from a pipe, which goes on until it is found to have ended.
    pub length: Option<Seconds>,
    pub rate: FrameRate,
    pub speed: f64,
    pub shutter: Shutter,
    /// The rate of a video, if each of its pictures makes a whole number of frames.
    subject_rate: Option<Hertz>,
    /// What a still of a signal shows, in place of its first frame.
    pub pose: Option<Interval>,
}

impl Schedule {
    pub fn new(order: &Order, input: &Input) -> Result<Self> {
        let timing = &order.timing;
        let rate = timing.rate_for(order.format);
        let length = length(order, input, rate);
        let frames = match length {
            Some(length) => timing.frames.unwrap_or(frames_in(length, rate)),
            None => u64::MAX,
        };
        let schedule = Self {
            start: timing.start.unwrap_or_default(),
            skipped: 0,
            frames,
            length,
            rate,
            speed: timing.speed,
            shutter: timing.shutter,
            subject_rate: subject_rate(input, rate).filter(|_| timing.speed == 1.0),
            pose: None,
        };
        if order.format != Format::Wav {
            schedule.check_frames(order)?;
        }
        Ok(schedule)
    }

    pub fn narrow_to(&mut self, part: Part, order: &Order, input: &Input) -> Result<()> {
        if self.length.is_none() {
            self.find_end(order, input)?;
        }
        let whole = self.frames;
        if part.count > whole {
            let frames = counted(whole as usize, "frame");
            let error = Error::new(format!(
                "--part {part} asks for more parts than the clip's {frames}"
            ));
            return Err(if order.is_one_picture() {
                error.help(numbering_advice(order.format))
            } else {
                error
            });
        }
        let own = part.frames(whole);
        self.skipped = own.start;
        self.frames = own.end - own.start;
        if !part.is_last() {
            self.length = Some(Seconds(self.rate.time_of(own.end)));
        }
        Ok(())
    }

    /// Gives the clip the very frames that it would have had by going on until its input ended.
    fn find_end(&mut self, order: &Order, input: &Input) -> Result<()> {
        let can_look_ahead = !input.is_piped && !input.is_streamed;
        let latest = self.start + Seconds(self.rate.time_of(MOST_FRAMES) * self.speed);
        let end = can_look_ahead.then(|| end_before(latest, order, input));
        input.trouble.check()?;
        let Some(end) = end.flatten() else {
            let error =
                Error::new("--part needs the whole clip's length, which this input does not tell");
            return Err(error.help("give it with --duration or --frames"));
        };
        let length = (end - self.start) * (1.0 / self.speed);
        // Sound that is only an encoder's padding makes that a little too long.
        let mut frames = frames_in(length, self.rate) + 1;
        while frames > 1 && !self.has_frame(frames - 1, order, input) {
            frames -= 1;
        }
        self.frames = frames;
        self.length = Some(length);
        Ok(())
    }

    /// From the start of the whole clip to that of this part.
    pub fn skipped_time(&self) -> Seconds {
        Seconds(self.rate.time_of(self.skipped))
    }

    /// The samples of sound from the start of the whole clip to that of this part's frame `index`.
    pub fn samples_before(&self, index: u64, sample_rate: u32) -> u64 {
        self.rate.ticks(self.skipped + index, sample_rate.into())
    }

    fn check_frames(&self, order: &Order) -> Result<()> {
        let frames = self.frames;
        if order.is_one_picture() && frames > 1 {
            return Err(too_many_for_one_file(order.format, frames));
        }
        if self.length.is_some() && frames > MOST_FRAMES {
            return Err(Error::new(format!(
                "the clip would have {frames} frames; the limit is {MOST_FRAMES}"
            )));
        }
        if self.speed / self.rate.per_second() > LONGEST_EXPOSURE {
            return Err(Error::new(format!(
                "--speed over --fps is the time in one frame; the limit is {LONGEST_EXPOSURE} seconds"
            )));
        }
        Ok(())
    }

    /// How many frames there are likely to be.
    pub fn expected_frames(&self, input: &Input) -> Option<u64> {
        if self.length.is_some() {
            return Some(self.frames);
        }
        let rest = input.footage.as_ref()?.stated_length()? - self.start;
        Some(frames_in(rest * (1.0 / self.speed), self.rate))
    }

    /// With no length, this reads as far as that frame.
    pub fn has_frame(&self, index: u64, order: &Order, input: &Input) -> bool {
        if self.length.is_some() {
            return index < self.frames;
        }
        let elapsed = (index as f64 + ROUNDING) * self.speed / self.rate.per_second();
        end_before(self.start + Seconds(elapsed), order, input).is_none()
    }

    /// Where a next part must start, if this looks like one of several and would overlap it.
    pub fn seam(&self, timing: &Timing) -> Option<String> {
        let asked = timing
            .start
            .and(timing.duration)
            .filter(|_| timing.part.is_none())?;
        let whole = self.rate.time_of(self.frames);
        let overlap = (whole - asked.0) * self.rate.per_second();
        if self.frames == 1 || overlap <= ROUNDING {
            return None;
        }
        let next = ((self.start.0 + whole * self.speed) * NANOSECONDS).round() / NANOSECONDS;
        Some(format!(
            "--duration is rounded up to {} frames, so a next part needs --start {next}",
            self.frames
        ))
    }

    /// Of this part's frame `index`.
    pub fn shot(&self, index: u64) -> Shot {
        self.shot_of_whole(self.skipped + index)
    }

    /// The last shots before this part, which leave a phosphor that `settles` in so long as the whole clip would.
    pub fn run_up(&self, settles: Seconds) -> impl Iterator<Item = Shot> {
        let frames = settles.0 * RUN_UP_SETTLINGS / self.speed * self.rate.per_second();
        let first = self
            .skipped
            .saturating_sub((frames.ceil() as u64).min(LONGEST_RUN_UP));
        (first..self.skipped).map(|index| self.shot_of_whole(index))
    }

    fn shot_of_whole(&self, index: u64) -> Shot {
        let fps = match self.pose {
            Some(pose) => self.speed / pose.length().0,
            None => self.rate.per_second(),
        };
        let mut shot = Shot::of_clip(self.start, index, self.speed, fps, self.shutter);
        if let Some(Hertz(rate)) = self.subject_rate {
            // Just before the middle, so that a frame which lies evenly across two pictures has one of them.
            let within = shot.interval.start + shot.nominal * (0.5 - ROUNDING);
            let number = (within.0 * rate).floor();
            let [start, end] = [number, number + 1.0].map(|edge| Seconds(edge / rate));
            shot.subject = Some(Interval::new(start, end));
        }
        shot
    }

    /// For a still: waits for the phosphor, and shows the whole of a picture that would flicker.
    pub fn settle(&mut self, stage: &mut Stage, size: Resolution, input: &Input) {
        self.start = stage.settled_at(size);
        self.subject_rate = None;
        if self.shutter == Shutter::Eye && self.speed >= 1.0 {
            self.shutter = Shutter::Steady;
        }
        if let Some(track) = input.signal() {
            let is_whole = self.shutter == Shutter::Steady;
            let pose = track.pose(self.start, self.shot(0).nominal, is_whole);
            self.start = pose.start;
            self.pose = is_whole.then_some(pose);
        }
    }
}

fn frames_in(length: Seconds, rate: FrameRate) -> u64 {
    let rounded_up = (length.0 * rate.per_second() - ROUNDING).ceil() as u64;
    rounded_up.max(1)
}

fn length(order: &Order, input: &Input, rate: FrameRate) -> Option<Seconds> {
    let timing = &order.timing;
    if let Some(frames) = timing.frames {
        return Some(Seconds(rate.time_of(frames)));
    }
    if timing.duration.is_some() {
        return timing.duration;
    }
    if order.is_one_picture() {
        return Some(Seconds::ZERO);
    }
    let is_piped_sound = input.is_piped && input.signal().is_some_and(|track| !track.knobs.loops);
    if input.is_streamed || (input.footage.is_some() || is_piped_sound) && timing.speed >= 1.0 {
        return None;
    }
    match &input.footage {
        // Finding its length would use it up.
        Some(footage) if footage.is_piped() => Some(DEFAULT_DURATION),
        _ => Some(rest_of(input, timing).unwrap_or(DEFAULT_DURATION)),
    }
}

fn subject_rate(input: &Input, rate: FrameRate) -> Option<Hertz> {
    let source = input.footage.as_ref()?.rate();
    let multiple = rate.per_second() / source.0;
    let is_whole = (multiple / multiple.round() - 1.0).abs() < 1e-6;
    is_whole.then_some(source)
}

/// The input's length, if nothing is left at `time` of what is being recorded of it.
pub fn end_before(time: Seconds, order: &Order, input: &Input) -> Option<Seconds> {
    let is_heard = order.format.carries_sound()
        && !order.listening.is_muted
        && order.listening.sound.is_none();
    let Some(track) = input
        .soundtrack
        .as_ref()
        .filter(|_| is_heard && input.footage.is_some())
    else {
        return input.end_before(time);
    };
    if order.format == Format::Wav {
        return track.end_before(time);
    }
    let picture_end = input.end_before(time)?;
    let sound_end = track.end_before(time.max(picture_end + PADDING))?;
    Some(picture_end.max(sound_end))
}

/// How long the clip is that shows what is left of `input`.
fn rest_of(input: &Input, timing: &Timing) -> Option<Seconds> {
    let whole = input.duration()?;
    let start = timing.start.unwrap_or_default();
    let rest = if whole > start { whole - start } else { whole };
    // Slow motion shows a part of the input, rather than making a clip that lasts for days.
    Some(rest * (1.0 / timing.speed.max(1.0)))
}

fn too_many_for_one_file(format: Format, frames: u64) -> Error {
    let name = format.name().to_uppercase();
    Error::new(format!("a {name} file holds one frame, not {frames}"))
        .help(numbering_advice(format) + ", or record a GIF")
}

fn numbering_advice(format: Format) -> String {
    format!("number the files, as in frame%04d.{}", format.name())
}
