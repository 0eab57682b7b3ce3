//! One exponential term of a phosphor's decay.

use super::{DARK, Gate};
use crate::hardware::{Term, Tube};
use crate::units::Seconds;

/// A term that takes longer than this to go dark gets a store, instead of its path being drawn again.
const LONGEST_REDRAWN: Seconds = Seconds(0.03);
/// However faint a term is, it is followed for so many lifetimes.
const FEWEST_LIFETIMES: f64 = 5.0;
/// After so many lifetimes, what is left is below the precision of the whole.
const GONE: f64 = 40.0;
/// A lasting term with more than this share of the energy can be most of the picture.
const LEAST_MAJOR_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct Decay {
    pub layer: usize,
    pub share: f64,
    pub lifetime: f64,
    /// The age at which its light is cut off.
    pub horizon: f64,
}

impl Decay {
    /// `period` is the time between strikes that gives reference white.
    pub fn new(tube: &Tube, layer: usize, term: &Term, period: Seconds) -> Self {
        let lifetime = term.lifetime.0 * tube.persistence;
        let gain = (tube.intensity * tube.highest_exposure()).max(1.0);
        // A brief term is brightest just after a strike; a lasting one builds up to its whole share.
        let brightest = term.share * (period.0 / lifetime).max(1.0) * gain;
        let lifetimes_to_dark = (brightest / f64::from(DARK)).ln();
        Self {
            layer,
            share: term.share,
            lifetime,
            horizon: lifetime * lifetimes_to_dark.max(FEWEST_LIFETIMES),
        }
    }

    pub fn is_lasting(&self) -> bool {
        self.horizon > LONGEST_REDRAWN.0
    }

    /// How many strikes add up. A trail that is most of the picture counts as never faint, so that a seek,
    /// which meets each strike already faded, lays it down as finely as a run did.
    pub fn buildup(&self, period: Seconds) -> f64 {
        if self.is_lasting() && self.share > LEAST_MAJOR_SHARE {
            f64::INFINITY
        } else {
            (self.lifetime / period.0).max(1.0)
        }
    }

    /// The mean power seen through `gate`, for unit energy held at `time`.
    pub fn seen(&self, time: f64, gate: &Gate) -> f64 {
        let (opens, closes) = (gate.open.start.0, gate.open.end.0);
        let from = opens.max(time);
        let waited = (from - time) / self.lifetime;
        let watched = (closes - from).max(0.0) / self.lifetime;
        if waited > GONE {
            return 0.0;
        }
        let given = if watched > GONE {
            1.0
        } else {
            -(-watched).exp_m1()
        };
        gate.share * (-waited).exp() * given / (closes - opens)
    }
}
