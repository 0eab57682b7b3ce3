//! A probe on a signal that drives the beam itself.

use super::step_start;
use crate::monitor::nominal_cycle;
use crate::tube::Stroke;
use crate::units::{Hertz, Interval, Seconds};
use crate::vector::XyDriver;

pub struct XyProbe {
    pub(super) cycle: Interval,
    /// Timed from the start of the cycle.
    pub(super) strokes: Vec<Stroke>,
    sample_rate: Hertz,
}

impl XyProbe {
    pub(super) fn new(driver: &mut XyDriver, time: Seconds) -> Self {
        let cycle = nominal_cycle(time);
        let mut strokes = Vec::new();
        driver.bursts(cycle, |burst| {
            let shift = (burst.origin - cycle.start).0;
            strokes.extend(burst.strokes.iter().map(|stroke| Stroke {
                start: stroke.start + shift,
                ..*stroke
            }));
        });
        Self {
            cycle,
            strokes,
            sample_rate: Hertz(driver.track.rate()),
        }
    }

    pub(super) fn sample_at(&self, time: Seconds) -> Interval {
        let period = self.sample_rate.period();
        let start = step_start(time, Seconds::ZERO, period);
        Interval::new(start, start + period)
    }

    pub(super) fn status(&self, time: Seconds) -> String {
        format!("sample {}", (time.0 * self.sample_rate.0) as u64)
    }

    pub(super) fn facts(&self) -> String {
        let kilohertz = self.sample_rate.0 / 1e3;
        format!("XY · {kilohertz} kHz · no refresh, no memory")
    }
}
