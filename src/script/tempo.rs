//! From a scene's time to the tube's and back, where shots have speeds of their own.

use super::CUT_SLACK;
use crate::error::{Error, Result};
use crate::expression::Amount;
use crate::units::{Interval, Seconds};
use std::ops::RangeInclusive;

pub const SPEEDS: RangeInclusive<f64> = 1e-7..=16.0;

/// A speed that moves is taken as even over steps of about this length, and so many at most.
const STEP: Seconds = Seconds(1.0 / 120.0);
const MOST_STEPS: f64 = 1024.0;
/// A cut to a shot slower than this skips some of the tube's time, so that the shot's own picture is on the
/// phosphor. Otherwise the last one's would stay for the rest of a slowed refresh.
const SLOW: f64 = 0.5;
const SKIPPED: Seconds = Seconds(0.1);

/// Until its first stretch, the two times are the same.
#[derive(Clone, Debug, Default)]
pub struct Tempo {
    stretches: Vec<Stretch>,
}

/// From its start until the next one's, the tube has one speed.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    start: Seconds,
    tube_start: Seconds,
    speed: f64,
}

impl Stretch {
    const FIRST: Self = Self {
        start: Seconds::ZERO,
        tube_start: Seconds::ZERO,
        speed: 1.0,
    };

    fn tube_time(&self, time: Seconds) -> Seconds {
        self.tube_start + (time - self.start).max(Seconds::ZERO) * self.speed
    }
}

impl Tempo {
    /// Gives `span`, which comes after all so far, a `speed` whose `t` counts from its start.
    pub fn add(&mut self, span: Interval, speed: &Amount) -> Result<()> {
        let steps = match speed {
            Amount::Fixed(_) => 1.0,
            Amount::Moving(_) => (span.length() / STEP).ceil().clamp(1.0, MOST_STEPS),
        };
        let step = span.length() * (1.0 / steps);
        for index in 0..steps as usize {
            let elapsed = step * index as f64;
            let middle = elapsed + step * 0.5;
            let speed = speed.at(middle);
            if speed.is_nan() {
                return Err(Error::new(format!(
                    "this speed is not a number at t = {:.3}",
                    middle.0
                )));
            }
            let speed = speed.clamp(*SPEEDS.start(), *SPEEDS.end());
            let is_slow_cut = index == 0 && speed < SLOW && span.start > Seconds::ZERO;
            let skipped = if is_slow_cut { SKIPPED } else { Seconds::ZERO };
            self.change(span.start + elapsed, speed, skipped);
        }
        self.change(span.end, 1.0, Seconds::ZERO);
        Ok(())
    }

    fn change(&mut self, start: Seconds, speed: f64, skipped: Seconds) {
        let last = self.stretches.last().unwrap_or(&Stretch::FIRST);
        let tube_start = last.tube_time(start) + skipped;
        self.stretches.push(Stretch {
            start,
            tube_start,
            speed,
        });
    }

    pub fn is_even(&self) -> bool {
        self.stretches.is_empty()
    }

    /// The last that has started by `time`.
    fn stretch_at(&self, time: Seconds) -> &Stretch {
        let started = self
            .stretches
            .partition_point(|stretch| stretch.start <= time);
        self.stretches[..started].last().unwrap_or(&Stretch::FIRST)
    }

    pub fn speed(&self, time: Seconds) -> f64 {
        self.stretch_at(time + CUT_SLACK).speed
    }

    /// At a cut, it is after anything that is skipped.
    pub fn tube_time(&self, time: Seconds) -> Seconds {
        self.stretch_at(time + CUT_SLACK).tube_time(time)
    }

    /// The same before anything that is skipped, for the end of an interval.
    pub fn tube_time_until(&self, time: Seconds) -> Seconds {
        self.stretch_at(time - CUT_SLACK).tube_time(time)
    }

    /// All that a cut skips is the moment of that cut.
    pub fn scene_time(&self, tube_time: Seconds) -> Seconds {
        let started = self
            .stretches
            .partition_point(|stretch| stretch.tube_start <= tube_time);
        let (before, after) = self.stretches.split_at(started);
        let stretch = before.last().unwrap_or(&Stretch::FIRST);
        let time = stretch.start + (tube_time - stretch.tube_start) * stretch.speed.recip();
        after.first().map_or(time, |next| time.min(next.start))
    }
}
