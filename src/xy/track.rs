//! A recording as a beam sees it, and as it is heard.

use super::sinc::{HALF, PHASES, between};
use super::sweep::Sweeps;
use super::{Frame, Samples};
use crate::units::Seconds;
use std::ops::Range;
use std::sync::Arc;

/// How far a chord may stray from the curve, where full deflection is 1: a tenth of a pixel at 1080 lines.
const TOLERANCE: f32 = 2e-4;
/// Points a second beyond which a signal is not cut finer, however wild it is.
const FINEST_RATE: f64 = 400_000.0;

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
        }
    }
}

#[derive(Clone)]
pub struct Track {
    pub samples: Arc<dyn Samples>,
    pub knobs: Knobs,
    sweeps: Arc<Sweeps>,
}

/// Frames with [`HALF`] more on each side.
struct Padded {
    frames: Vec<Frame>,
    /// How many of the frames asked for exist.
    count: usize,
}

impl Track {
    pub fn new(samples: Arc<dyn Samples>, knobs: Knobs) -> Self {
        Self {
            samples,
            knobs,
            sweeps: Arc::default(),
        }
    }

    pub fn rate(&self) -> f64 {
        self.samples.rate()
    }

    /// One time through. Unless the input is live, this waits until its end is known.
    pub fn duration(&self) -> Option<Seconds> {
        self.samples.length(true).map(|length| self.time_of(length))
    }

    /// The same without waiting.
    pub fn known_duration(&self) -> Option<Seconds> {
        self.samples
            .length(false)
            .map(|length| self.time_of(length))
    }

    pub fn time_of(&self, frames: u64) -> Seconds {
        Seconds(frames as f64 / self.rate())
    }

    /// Fills `frames` from `first` on, round and round if looping, and says how many exist.
    pub(super) fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let mut done = 0;
        loop {
            let length = self
                .samples
                .length(false)
                .filter(|length| self.knobs.loops && *length > 0);
            let next = first + done as u64;
            let count = self.samples.read(
                length.map_or(next, |length| next % length),
                &mut frames[done..],
            );
            done += count;
            // Reading to the end is what reveals the length, and so the way round.
            if done == frames.len()
                || count == 0
                    && (length.is_some()
                        || !self.knobs.loops
                        || self.samples.length(false).is_none_or(|length| length == 0))
            {
                break;
            }
        }
        frames[..done]
            .as_flattened_mut()
            .iter_mut()
            .for_each(|value| {
                *value = if value.is_nan() {
                    0.0
                } else {
                    value.clamp(-1e3, 1e3)
                }
            });
        done
    }

    /// Beyond either end the last value is held, which rings less than a drop to zero would.
    fn padded(&self, range: &Range<u64>) -> Padded {
        let (lead, wanted) = (
            range
                .start
                .saturating_sub(self.samples.earliest())
                .min(HALF as u64) as usize,
            (range.end - range.start) as usize,
        );
        let mut frames = vec![[0.0; 3]; wanted + 2 * HALF + 1];
        let found = self.read(range.start - lead as u64, &mut frames[HALF - lead..]);
        let (first, last) = (
            frames[HALF - lead],
            frames[HALF - lead + found.saturating_sub(1)],
        );
        frames[..HALF - lead].fill(first);
        frames[HALF - lead + found..].fill(last);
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
        let (Padded { frames, count }, knobs) = (self.padded(&range), self.knobs);
        let sweeps = (self.samples.channels() == 1).then(|| self.sweeps.within(self, &range));
        let gains = knobs
            .inverts
            .map(|inverts| if inverts { -knobs.gain } else { knobs.gain });
        let most_cuts = ((FINEST_RATE / self.rate()).ceil() as usize)
            .next_power_of_two()
            .min(64);
        let has_z = knobs.uses_z && self.samples.channels() >= 3;
        for at in HALF..HALF + count {
            let start = (at - HALF) as f64;
            // The time base is where the sweep has got to at this frame's two ends, while one is running.
            let base = sweeps
                .as_ref()
                .map(|sweeps| sweeps.across(range.start as f64 + start));
            let place = |[left, right]: [f32; 2], share: f32| match base {
                Some(base) => [
                    base.map_or(-1.0, |[from, to]| from + (to - from) * share) * gains[0].signum(),
                    left * gains[1],
                ],
                None if knobs.swaps => [right * gains[0], left * gains[1]],
                None => [left * gains[0], right * gains[1]],
            };
            if at == HALF || base.is_some() {
                visit(start, place(between(&frames, at, 0), 0.0), 0.0);
            }
            let intensity = match base {
                Some(None) => 0.0,
                _ if has_z => f32::midpoint(
                    frames[at][2].clamp(0.0, 1.0),
                    frames[at + 1][2].clamp(0.0, 1.0),
                ),
                _ => 1.0,
            };
            // A chord's sag is an eighth of the second difference, and falls with the square of the cuts.
            let bend = |at: usize, channel: usize| {
                (frames[at - 1][channel] - 2.0 * frames[at][channel] + frames[at + 1][channel])
                    .abs()
            };
            let sag = (bend(at, 0).max(bend(at + 1, 0)) + bend(at, 1).max(bend(at + 1, 1)))
                * knobs.gain.abs()
                / 8.0;
            let cuts = if sag <= TOLERANCE {
                1
            } else {
                ((sag / TOLERANCE).sqrt().ceil().min(64.0) as usize)
                    .next_power_of_two()
                    .min(most_cuts)
            };
            for cut in 1..=cuts {
                let share = cut as f32 / cuts as f32;
                visit(
                    start + f64::from(share),
                    place(
                        between(&frames, at + cut / cuts, cut % cuts * PHASES / cuts),
                        share,
                    ),
                    intensity,
                );
            }
        }
    }

    /// What is heard at `start`, and every `step` after. At the track's own rate it is the very samples.
    pub fn sound(&self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        let stride = step.0 * self.rate();
        let (stride, start) = if (stride - 1.0).abs() < 1e-9 {
            (1.0, (start.0 * self.rate()).round())
        } else {
            (stride, start.0 * self.rate())
        };
        // Going slower than the samples needs a filter against aliasing: the mean of those passed over.
        let passed = stride.round().clamp(1.0, 64.0) as usize;
        let Padded { frames, count } = self.padded(
            &(start as u64..(start + stride * out.len() as f64) as u64 + passed as u64 + 1),
        );
        for (index, out) in out.iter_mut().enumerate() {
            let position = start.fract() + stride * index as f64;
            let (at, phase) = (
                position as usize,
                (position.fract() * PHASES as f64) as usize,
            );
            let parts = (at..count.min(at + passed)).map(|at| between(&frames, HALF + at, phase));
            let [left, right] = parts
                .fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]])
                .map(|sum| sum / passed as f32);
            *out = [
                left,
                if self.samples.channels() == 1 {
                    left
                } else {
                    right
                },
                if at < count {
                    frames[HALF + at][2]
                } else {
                    0.0
                },
            ];
        }
    }
}
