//! What changes the beam as a whole over time: an `intensity` that moves, and the mains switch.

use super::Ramp;
use crate::geometry::Vec2;
use crate::hardware::{Display, Motion, Tube};
use crate::units::{Interval, Seconds};

/// Warming up and dying away are both over after this long.
const TRANSIENT: Seconds = Seconds(6.0);
/// Time constants in seconds, chosen by eye. The vertical deflection is the last to start and the first
/// to fail, so the picture is a line on its way from and to a dot.
const OPENING: Vec2 = Vec2::new(0.04, 0.16);
const COLLAPSING: Vec2 = Vec2::new(0.09, 0.03);
const CATHODE_WARMING: f64 = 0.35;
const VIDEO_FAILING: f64 = 0.05;
/// The hot cathode and the charge on the anode keep this share of the beam going, for the dot.
const LINGERING_SHARE: f64 = 0.01;
const LINGERING: f64 = 0.35;
/// What is left of the deflection when it has failed.
const LEAST_DEFLECTION: f64 = 0.003;

/// The drive is taken as even over steps of this many seconds, or of a power of two of them if there
/// would be more than the most. They lie on whole multiples, so that all exposures agree.
const STEP: f64 = 1.0 / 1024.0;
const MOST_STEPS: f64 = 65536.0;

#[derive(Debug)]
pub struct Drive {
    intensity: Option<Motion>,
    on: Option<Seconds>,
    off: Option<Seconds>,
    is_raster: bool,
    /// Its time starts again after this.
    pub loops_after: Option<Seconds>,
}

/// What the power supply gives at one moment, as shares of the usual.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Supply {
    pub current: f64,
    pub deflection: Vec2,
}

impl Supply {
    pub const FULL: Self = Self {
        current: 1.0,
        deflection: Vec2::new(1.0, 1.0),
    };
    const NONE: Self = Self {
        current: 0.0,
        deflection: Vec2::splat(LEAST_DEFLECTION),
    };

    fn rising(since: Seconds) -> Self {
        if since > TRANSIENT {
            return Self::FULL;
        }
        let risen = |time_constant: f64| -(-since.0 / time_constant).exp_m1();
        Self::new(
            risen(CATHODE_WARMING).powi(2),
            risen(OPENING.x),
            risen(OPENING.y),
        )
    }

    fn falling(since: Seconds) -> Self {
        if since > TRANSIENT {
            return Self::NONE;
        }
        let left = |time_constant: f64| (-since.0 / time_constant).exp();
        let video = (1.0 - LINGERING_SHARE) * left(VIDEO_FAILING);
        let current = video + LINGERING_SHARE * left(LINGERING);
        Self::new(current, left(COLLAPSING.x), left(COLLAPSING.y))
    }

    fn new(current: f64, across: f64, down: f64) -> Self {
        let deflection = Vec2::new(across.max(LEAST_DEFLECTION), down.max(LEAST_DEFLECTION));
        Self {
            current,
            deflection,
        }
    }
}

impl Drive {
    pub fn new(tube: &Tube) -> Self {
        let moment = |seconds: f64| (seconds > 0.0).then_some(Seconds(seconds));
        Self {
            intensity: tube.motion("intensity").cloned(),
            on: moment(tube.switch_on_s),
            off: moment(tube.switch_off_s),
            is_raster: tube.display == Display::Raster,
            loops_after: None,
        }
    }

    /// The part of `intensity` that a screen applies itself: all of it, unless it moves.
    pub fn steady_intensity(tube: &Tube) -> f64 {
        match tube.motion("intensity") {
            Some(_) => 1.0,
            None => tube.intensity,
        }
    }

    pub fn is_switched(&self) -> bool {
        self.on.is_some() || self.off.is_some()
    }

    pub fn supply(&self, time: Seconds) -> Supply {
        let time = time.within(self.loops_after);
        let switched = self
            .on
            .into_iter()
            .chain(self.off)
            .filter(|moment| *moment <= time);
        match (self.is_on(time), switched.reduce(Seconds::max)) {
            (true, Some(moment)) => Supply::rising(time - moment),
            (false, Some(moment)) => Supply::falling(time - moment),
            (true, None) => Supply::FULL,
            (false, None) => Supply::NONE,
        }
    }

    /// Where the switch is, at a `time` that has already been looped.
    pub fn is_on(&self, time: Seconds) -> bool {
        let past = |moment: Option<Seconds>| moment.filter(|moment| *moment <= time);
        match (past(self.on), past(self.off)) {
            (None, None) => !self.starts_off(),
            (on, off) => on > off,
        }
    }

    fn starts_off(&self) -> bool {
        self.on
            .is_some_and(|on| self.off.is_none_or(|off| on <= off))
    }

    /// What the beam's energy is multiplied by at `time`.
    pub fn gain(&self, time: Seconds) -> f64 {
        let Supply {
            current,
            deflection,
        } = self.supply(time);
        let intensity = match &self.intensity {
            Some(motion) => motion.at(time.within(self.loops_after)),
            None => 1.0,
        };
        // A raster's energy is for each unit of area, so it is crowded as the raster shrinks.
        let area = if self.is_raster {
            deflection.x * deflection.y
        } else {
            1.0
        };
        intensity * current / area
    }

    /// Multiplies `ramps`, which lie within `span` and whose times count from `origin`, by the gain.
    pub fn modulate(&self, ramps: &mut Vec<Ramp>, origin: Seconds, span: Interval) {
        if self.intensity.is_none() && !self.is_switched() {
            return;
        }
        let doublings = (span.length().0 / STEP / MOST_STEPS).log2().ceil().max(0.0);
        let step = STEP * doublings.exp2();
        for ramp in std::mem::take(ramps) {
            // There is no beam before time 0.
            let mut start = ramp.start.max(-origin.0);
            let mut index = ((origin.0 + start) / step).floor();
            while start < ramp.end {
                let end = ((index + 1.0) * step - origin.0).min(ramp.end);
                let gain = self.gain(Seconds((index + 0.5) * step));
                if start < end && gain > 0.0 {
                    ramps.push(Ramp {
                        start,
                        end,
                        first: ramp.at(start) * gain,
                        slope: ramp.slope * gain,
                    });
                }
                start = start.max(end);
                index += 1.0;
            }
        }
    }
}
