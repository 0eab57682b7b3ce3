//! A recording as a beam sees it, and as it is heard.

use super::downsample::downsample;
use super::sinc::{HALF, PHASES, between};
use super::sweep::{Sweeps, Traverse};
use super::{Frame, Samples};
use crate::geometry::{Rotation, Vec2};
use crate::units::{Interval, Seconds};
use std::ops::Range;
use std::sync::Arc;

/// How far a chord may stray from the curve, where full deflection is 1: a tenth of a pixel at 1080 lines.
const TOLERANCE: f32 = 2e-4;
/// Points a second beyond which a signal is not cut finer, however wild it is.
const FINEST_RATE: f64 = 400_000.0;
/// The most straight pieces that the path between two frames is cut into.
const MOST_CUTS: usize = 64;
/// Samples are kept within this many times full scale, as floating-point files can hold anything.
const LOUDEST: f32 = 1e3;
/// A stride this near to one frame is the track's own rate, but for rounding.
const SAME_RATE: f64 = 1e-9;

/// The oscilloscope's front panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Knobs {
    pub gain: f32,
    pub swaps: bool,
    /// For X and Y, after any swap.
    pub inverts: [bool; 2],
    /// Whether a third channel is the intensity.
    pub uses_z: bool,
    /// The time across the screen for a single channel.
    pub sweep: Seconds,
    pub loops: bool,
    /// Turns the figure against a monitor that is turned so.
    pub rotation: Rotation,
}

impl Default for Knobs {
    fn default() -> Self {
        Self {
            gain: 1.0,
            swaps: false,
            inverts: [false; 2],
            uses_z: false,
            sweep: Seconds(0.01),
            loops: false,
            rotation: Rotation::None,
        }
    }
}

#[derive(Clone)]
pub struct Track {
    pub samples: Arc<dyn Samples>,
    pub knobs: Knobs,
    /// For a still: the one stretch that a raster draws, whatever the time.
    pub held: Option<Interval>,
    sweeps: Arc<Sweeps>,
}

/// Frames with [`HALF`] more on each side.
struct Padded {
    frames: Vec<Frame>,
    /// How many of the frames asked for exist.
    count: usize,
}

/// What moves the beam across the screen during one frame.
#[derive(Clone, Copy)]
enum Horizontal {
    /// One of the two channels.
    Channel,
    /// The time base, for a single channel.
    Sweeping(Traverse),
    /// The same, at the left edge and blanked until it is triggered.
    Waiting,
}

impl Knobs {
    /// Where the first two channels put the beam, when `share` of a frame has passed.
    #[inline]
    fn deflect(&self, [left, right]: [f32; 2], horizontal: Horizontal, share: f32) -> [f32; 2] {
        let [x_gain, y_gain] = self
            .inverts
            .map(|inverts| if inverts { -self.gain } else { self.gain });
        // The time base can be reversed, but it always spans the screen.
        let swept = |x: f32| [x * x_gain.signum(), left * y_gain];
        let [x, y] = match horizontal {
            Horizontal::Channel if self.swaps => [right * x_gain, left * y_gain],
            Horizontal::Channel => [left * x_gain, right * y_gain],
            Horizontal::Sweeping(Traverse { from, to }) => swept(from + (to - from) * share),
            Horizontal::Waiting => swept(-1.0),
        };
        if self.rotation == Rotation::None {
            return [x, y];
        }
        let turned = self.rotation.turn(Vec2::new(x.into(), y.into()));
        [turned.x as f32, turned.y as f32]
    }
}

impl Track {
    pub fn new(samples: Arc<dyn Samples>, knobs: Knobs) -> Self {
        Self {
            samples,
            knobs,
            held: None,
            sweeps: Arc::default(),
        }
    }

    pub fn rate(&self) -> f64 {
        self.samples.rate()
    }

    /// One time through. Unless the input is live, this waits until its end is known.
    pub fn duration(&self) -> Option<Seconds> {
        self.samples
            .wait_for_length()
            .map(|length| self.time_of(length))
    }

    /// The same without waiting.
    pub fn known_duration(&self) -> Option<Seconds> {
        self.samples.length().map(|length| self.time_of(length))
    }

    /// Its length, if it has no sample at `time`. This reads as far as that.
    pub fn end_before(&self, time: Seconds) -> Option<Seconds> {
        let frame = (time.0 * self.rate()) as u64;
        if self.samples.read(frame, &mut [Frame::default()]) > 0 {
            return None;
        }
        self.known_duration()
    }

    pub fn time_of(&self, frames: u64) -> Seconds {
        Seconds(frames as f64 / self.rate())
    }

    pub(super) fn is_mono(&self) -> bool {
        self.samples.channels() == 1
    }

    /// From the first sweep of the time base after `time`, as many whole sweeps as last about a `frame`.
    pub(super) fn whole_sweeps(&self, time: Seconds, frame: Seconds) -> Option<Interval> {
        let [start, end] = self
            .sweeps
            .whole(self, time.0 * self.rate(), frame.0 * self.rate())?
            .map(|frames| Seconds(frames / self.rate()));
        Some(Interval::new(start, end))
    }

    /// The number of frames after which it starts again, once that is known.
    fn loop_length(&self) -> Option<u64> {
        let length = self.samples.length()?;
        (self.knobs.loops && length > 0).then_some(length)
    }

    /// Fills `frames` from `first` on, round and round if looping, and says how many exist.
    pub(super) fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let mut done = 0;
        loop {
            let loop_length = self.loop_length();
            let next = first + done as u64;
            let next = loop_length.map_or(next, |length| next % length);
            let count = self.samples.read(next, &mut frames[done..]);
            done += count;
            // Reading to the end is what reveals the length, and so the way round.
            let has_found_the_way_round = || loop_length.is_none() && self.loop_length().is_some();
            if done == frames.len() || (count == 0 && !has_found_the_way_round()) {
                break;
            }
        }
        for value in frames[..done].as_flattened_mut() {
            *value = if value.is_nan() {
                0.0
            } else {
                value.clamp(-LOUDEST, LOUDEST)
            };
        }
        done
    }

    /// Beyond either end the last value is held, which rings less than a drop to zero would.
    fn padded(&self, range: &Range<u64>) -> Padded {
        let wanted = (range.end - range.start) as usize;
        let earlier = range.start.saturating_sub(self.samples.earliest());
        let lead = earlier.min(HALF as u64) as usize;
        let start = HALF - lead;

        let mut frames = vec![[0.0; 3]; wanted + 2 * HALF + 1];
        let found = self.read(range.start - lead as u64, &mut frames[start..]);
        let first = frames[start];
        let last = frames[start + found.saturating_sub(1)];
        frames[..start].fill(first);
        frames[start + found..].fill(last);
        Padded {
            frames,
            count: found.saturating_sub(lead).min(wanted),
        }
    }

    /// The beam's path while the frames of `range` play, from −1 to 1 on both axes.
    ///
    /// Calls `visit(time, position, intensity)` for its start and then for the end of each straight piece.
    /// Times are in frames from the start of `range`.
    pub fn path(&self, range: Range<u64>, mut visit: impl FnMut(f64, [f32; 2], f32)) {
        let Padded { frames, count } = self.padded(&range);
        let knobs = self.knobs;
        let time_base = self.is_mono().then(|| self.sweeps.within(self, &range));
        let has_z = knobs.uses_z && self.samples.channels() >= 3;
        let finest_cuts = (FINEST_RATE / self.rate()).ceil() as usize;
        let most_cuts = finest_cuts.next_power_of_two().min(MOST_CUTS);

        for at in HALF..HALF + count {
            let start = (at - HALF) as f64;
            let horizontal = match &time_base {
                None => Horizontal::Channel,
                Some(time_base) => match time_base.across(range.start as f64 + start) {
                    Some(traverse) => Horizontal::Sweeping(traverse),
                    None => Horizontal::Waiting,
                },
            };
            // A time base may have flown back since the last frame.
            if at == HALF || time_base.is_some() {
                let position = knobs.deflect(between(&frames, at, 0), horizontal, 0.0);
                visit(start, position, 0.0);
            }

            let intensity = if matches!(horizontal, Horizontal::Waiting) {
                0.0
            } else if has_z {
                mean_intensity(&frames, at)
            } else {
                1.0
            };
            let cuts = cuts_needed(&frames, at, knobs.gain, most_cuts);
            for cut in 1..=cuts {
                let share = cut as f32 / cuts as f32;
                // The last cut is the next frame itself.
                let channels = between(&frames, at + cut / cuts, cut % cuts * PHASES / cuts);
                let position = knobs.deflect(channels, horizontal, share);
                visit(start + f64::from(share), position, intensity);
            }
        }
    }

    /// The root mean square of left and right round `time`, scaled so that a full sine wave is 1.
    pub fn loudness(&self, time: Seconds) -> f64 {
        /// A window of this length and a smooth shape leaves little ripple down to 40 Hz.
        const WINDOW: Seconds = Seconds(0.06);
        let count = (WINDOW.0 * self.rate()).ceil();
        let start = (time.0 * self.rate() - count / 2.0).round();
        let mut frames = vec![Frame::default(); count as usize];
        let before_the_track = (-start).clamp(0.0, count) as usize;
        self.read(start.max(0.0) as u64, &mut frames[before_the_track..]);

        let mut energy = 0.0;
        let mut whole = 0.0;
        for (index, [left, right, _]) in frames.iter().enumerate() {
            let from_middle = 2.0 * (index as f64 + 0.5) / count - 1.0;
            let weight = (1.0 - from_middle * from_middle).powi(2);
            energy += weight * f64::from(left * left + right * right);
            whole += weight;
        }
        let channels = if self.is_mono() { 1.0 } else { 2.0 };
        (2.0 * energy / (whole * channels)).sqrt().min(1.0)
    }

    /// What is heard at `start`, and every `step` after. At the track's own rate it is the very samples.
    pub fn sound(&self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        let mut start = start.0 * self.rate();
        let mut stride = step.0 * self.rate();
        if (stride - 1.0).abs() < SAME_RATE {
            start = start.round();
            stride = 1.0;
        }
        if stride > 1.0 {
            downsample(self, start, stride, out);
        } else {
            self.interpolate(start, stride, out);
        }
        if self.is_mono() {
            for [left, right, _] in out {
                *right = *left;
            }
        }
    }

    /// The signal at frame `start`, and every `stride` frames after, which is no more than one.
    fn interpolate(&self, start: f64, stride: f64, out: &mut [Frame]) {
        let end = (start + stride * out.len() as f64) as u64 + 2;
        let Padded { frames, count } = self.padded(&(start as u64..end));
        for (index, out) in out.iter_mut().enumerate() {
            let position = start.fract() + stride * index as f64;
            let at = position as usize;
            *out = if at < count {
                let phase = (position.fract() * PHASES as f64) as usize;
                let [left, right] = between(&frames, HALF + at, phase);
                [left, right, frames[HALF + at][2]]
            } else {
                Frame::default()
            };
        }
    }
}

/// The third channel between `frames[at]` and the next.
#[inline]
fn mean_intensity(frames: &[Frame], at: usize) -> f32 {
    let intensity = |at: usize| frames[at][2].clamp(0.0, 1.0);
    f32::midpoint(intensity(at), intensity(at + 1))
}

/// How many chords keep within the tolerance from `frames[at]` to the next: a power of two, up to `most`.
#[inline]
fn cuts_needed(frames: &[Frame], at: usize, gain: f32, most: usize) -> usize {
    let second_difference = |at: usize, channel: usize| {
        (frames[at - 1][channel] - 2.0 * frames[at][channel] + frames[at + 1][channel]).abs()
    };
    let bend =
        |channel: usize| second_difference(at, channel).max(second_difference(at + 1, channel));
    // A chord's sag is an eighth of the second difference, and falls with the square of the cuts.
    let sag = (bend(0) + bend(1)) * gain.abs() / 8.0;
    if sag <= TOLERANCE {
        return 1;
    }
    let cuts = (sag / TOLERANCE).sqrt().ceil().min(MOST_CUTS as f32) as usize;
    cuts.next_power_of_two().min(most)
}
