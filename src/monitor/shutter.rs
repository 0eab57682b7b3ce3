//! From a frame's interval to the exposure that it shows.

use crate::notation::keyword;
use crate::tube::{Exposure, Gate};
use crate::units::{Interval, Seconds};

/// The eye fuses a refresh at the higher rate, and follows it fully at the lower.
const FUSES_HZ: f64 = 45.0;
const FLICKERS_HZ: f64 = 35.0;

keyword! {
    /// Which light a frame gathers.
    #[derive(Default)]
    #[non_exhaustive]
    Shutter: "shutter" {
        /// Exactly the frame's own interval, so that rasters roll and twitter as they do on film.
        Camera = "camera",
        /// The latest whole refresh cycles: never any flicker.
        Steady = "steady",
        /// `Steady` while the refresh as seen is 45 Hz or more, fading into `Camera` by 35 Hz.
        #[default]
        Eye = "eye",
    }
}

/// One frame's place in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    pub interval: Interval,
    /// Emulated seconds for each second that the viewer lives through.
    pub speed: f64,
    /// The emulated time that a frame stands for. Live, `interval` wavers round it.
    pub nominal: Seconds,
    pub shutter: Shutter,
}

impl Shot {
    /// Frame `index` of a clip. Each edge comes from one sum, so that frames meet exactly.
    pub fn of_clip(start: Seconds, index: u64, speed: f64, fps: f64, shutter: Shutter) -> Self {
        let edge = |index: u64| start + Seconds(index as f64 * speed / fps);
        let interval = Interval::new(
            edge(index),
            edge(index + 1).max(Seconds(edge(index).0.next_up())),
        );
        Self {
            interval,
            speed,
            nominal: Seconds(speed / fps),
            shutter,
        }
    }

    pub(super) fn camera(&self) -> Exposure {
        Exposure::single(self.interval, self.interval.end)
    }

    /// `cycle` gives the refresh cycle in progress at a time; each has `fields` vertical sweeps.
    pub(super) fn exposure(
        &self,
        fields: usize,
        mut cycle: impl FnMut(Seconds) -> Interval,
    ) -> Exposure {
        if self.shutter == Shutter::Camera {
            return self.camera();
        }
        // A cycle that ends with the frame counts as complete, however the two sums were rounded.
        let slack = Seconds(1e-9 + self.interval.end.0 * 1e-14);
        let current = cycle((self.interval.end - slack).max(Seconds::ZERO));
        // Until the first cycle is complete, it is the one shown.
        let is_complete =
            current.end <= self.interval.end + slack || current.start == Seconds::ZERO;
        let mut before = |later: Interval| cycle(Seconds(later.start.0.next_down()));
        let latest = if is_complete {
            current
        } else {
            before(current)
        };

        let seen_hz = fields as f64 * self.speed / latest.length().0;
        let share = match self.shutter {
            Shutter::Eye => ((seen_hz - FLICKERS_HZ) / (FUSES_HZ - FLICKERS_HZ)).clamp(0.0, 1.0),
            _ => 1.0,
        };
        if share == 0.0 {
            // Near the border, stay ready for a steady exposure, which reaches further back.
            return Exposure::single(
                self.interval,
                if seen_hz > FLICKERS_HZ - 3.0 {
                    latest.start
                } else {
                    self.interval.end
                },
            );
        }
        let count = (self.nominal / latest.length() + 1e-9).round().max(1.0) as usize;
        let earliest = (1..count).fold(latest, |later, _| {
            if later.start > Seconds::ZERO {
                before(later)
            } else {
                later
            }
        });
        let steady = Interval::new(earliest.start, latest.end);
        if share > 1.0 - 1e-9 {
            return Exposure {
                is_whole_cycles: true,
                ..Exposure::single(steady, earliest.end)
            };
        }
        Exposure {
            gates: [
                Gate {
                    open: steady,
                    share,
                },
                Gate {
                    open: self.interval,
                    share: 1.0 - share,
                },
            ],
            checkpoint: steady.start.min(self.interval.end),
            ..self.camera()
        }
    }
}
