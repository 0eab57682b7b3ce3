//! From a frame's interval to the exposure that it shows.

use crate::notation::keyword;
use crate::tube::{Exposure, Gate};
use crate::units::{Interval, Seconds};

/// The eye fuses a refresh at the higher rate, and follows it fully at the lower.
const FUSES_HZ: f64 = 45.0;
const FLICKERS_HZ: f64 = 35.0;
/// Above this rate a flickering display stays ready for a steady exposure, which reaches further back.
const NEARLY_STEADY_HZ: f64 = FLICKERS_HZ - 3.0;
/// More than rounding can move a share, a count, or a time near zero.
const ROUNDING: f64 = 1e-9;
/// The same for a later time, as a share of it.
const RELATIVE_ROUNDING: f64 = 1e-14;
/// A cycle that starts this little before a picture of a video is in time for it.
const SUBJECT_SLACK: Seconds = Seconds(1e-8);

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
    /// The time of the one picture of a video that this frame stands for, if there is just one.
    pub subject: Option<Interval>,
}

impl Shot {
    /// Frame `index` of a clip. Each edge comes from one sum, so that frames meet exactly.
    pub fn of_clip(start: Seconds, index: u64, speed: f64, fps: f64, shutter: Shutter) -> Self {
        let edge = |index: u64| start + Seconds(index as f64 * speed / fps);
        let opens = edge(index);
        let closes = edge(index + 1).max(Seconds(opens.0.next_up()));
        Self {
            interval: Interval::new(opens, closes),
            speed,
            nominal: Seconds(speed / fps),
            shutter,
            subject: None,
        }
    }

    pub(super) fn camera(&self) -> Exposure {
        Exposure::single(self.interval, self.interval.end)
    }

    /// `cycle_at` gives the refresh cycle in progress at a time; each has `fields` vertical sweeps.
    pub(super) fn exposure(
        &self,
        fields: usize,
        mut cycle_at: impl FnMut(Seconds) -> Interval,
    ) -> Exposure {
        if self.shutter == Shutter::Camera {
            return self.camera();
        }
        let of_subject = self.latest_cycle_of_subject(&mut cycle_at);
        let latest = of_subject.unwrap_or_else(|| self.latest_whole_cycle(&mut cycle_at));
        let seen_hz = fields as f64 * self.speed / latest.length().0;
        let steadiness = match self.shutter {
            Shutter::Eye => ((seen_hz - FLICKERS_HZ) / (FUSES_HZ - FLICKERS_HZ)).clamp(0.0, 1.0),
            _ => 1.0,
        };
        if steadiness == 0.0 {
            let mut exposure = self.camera();
            if seen_hz > NEARLY_STEADY_HZ {
                exposure.checkpoint = latest.start;
            }
            return exposure;
        }
        let earliest = self.earliest_cycle(latest, &mut cycle_at);
        let steady = Interval::new(earliest.start, latest.end);
        if steadiness > 1.0 - ROUNDING {
            Exposure {
                is_whole_cycles: true,
                ..Exposure::single(steady, earliest.end)
            }
        } else {
            self.blend(steady, steadiness)
        }
    }

    /// The same where any `fields` in a row make a whole picture. `field_at` gives the one in progress at a time.
    pub(super) fn exposure_by_fields(
        &self,
        fields: usize,
        mut field_at: impl FnMut(Seconds) -> Interval,
    ) -> Exposure {
        let exposure = self.exposure(1, &mut field_at);
        if !exposure.is_whole_cycles {
            return exposure;
        }
        let Interval { mut start, mut end } = exposure.span();
        let count = ((end - start) / field_at(start).length()).round() as usize;
        for _ in count..count.next_multiple_of(fields) {
            if start > Seconds::ZERO {
                start = field_at(Seconds(start.0.next_down())).start;
            } else {
                end = field_at(end).end;
            }
        }
        Exposure {
            is_whole_cycles: true,
            ..Exposure::single(Interval::new(start, end), field_at(start).end)
        }
    }

    /// A cycle shows the picture that it starts in, so one that starts in the subject is chosen even if it
    /// ends after the frame.
    pub fn latest_cycle_of_subject(
        &self,
        cycle_at: &mut impl FnMut(Seconds) -> Interval,
    ) -> Option<Interval> {
        let end = self.interval.end.min(self.subject?.end);
        let last = cycle_at(end - SUBJECT_SLACK);
        if self.is_of_subject(last) {
            return Some(last);
        }
        let next = cycle_at(last.end + SUBJECT_SLACK);
        self.is_of_subject(next).then_some(next)
    }

    fn is_of_subject(&self, cycle: Interval) -> bool {
        let start = cycle.start + SUBJECT_SLACK * 0.5;
        self.subject
            .is_some_and(|subject| (subject.start..subject.end).contains(&start))
    }

    /// Until the first cycle is complete, it is the one shown.
    fn latest_whole_cycle(&self, cycle_at: &mut impl FnMut(Seconds) -> Interval) -> Interval {
        let end = self.interval.end;
        // A cycle that ends with the frame counts as complete, however the two sums were rounded.
        let slack = Seconds(ROUNDING + end.0 * RELATIVE_ROUNDING);
        let current = cycle_at((end - slack).max(Seconds::ZERO));
        if current.end <= end + slack || current.start == Seconds::ZERO {
            current
        } else {
            cycle_at(just_before(current))
        }
    }

    /// The first of the cycles up to `latest` that together last about as long as the frame.
    fn earliest_cycle(
        &self,
        latest: Interval,
        cycle_at: &mut impl FnMut(Seconds) -> Interval,
    ) -> Interval {
        let count = (self.nominal / latest.length() + ROUNDING).round().max(1.0) as usize;
        let mut earliest = latest;
        for _ in 1..count {
            if earliest.start <= Seconds::ZERO {
                break;
            }
            let earlier = cycle_at(just_before(earliest));
            if self.is_of_subject(earliest) && !self.is_of_subject(earlier) {
                break;
            }
            earliest = earlier;
        }
        earliest
    }

    /// The `share` of the light from `steady`, and the rest from the frame's own interval.
    fn blend(&self, steady: Interval, share: f64) -> Exposure {
        let steady_gate = Gate {
            open: steady,
            share,
        };
        let camera_gate = Gate {
            open: self.interval,
            share: 1.0 - share,
        };
        Exposure {
            gates: [steady_gate, camera_gate],
            checkpoint: steady.start.min(self.interval.end),
            ..self.camera()
        }
    }
}

fn just_before(cycle: Interval) -> Seconds {
    Seconds(cycle.start.0.next_down())
}
