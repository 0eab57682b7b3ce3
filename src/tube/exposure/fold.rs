//! Many cycles of a still picture, folded into the last of them.
//!
//! Each cycle leaves exp(−period/τ) times as much energy as the next, so together they are a geometric series.

use super::Repetition;
use super::decay::Decay;
use crate::units::Seconds;

/// Times are in seconds from the exposure's first opening.
#[derive(Clone, Copy)]
pub struct Fold {
    /// The cycle that is drawn.
    pub start: f64,
    pub end: f64,
    /// How many it stands for, itself included.
    cycles: f64,
}

impl Fold {
    /// Folds the whole cycles of the path from `from` to the opening at `origin`, if that is worth doing.
    pub fn new(repetition: Repetition, origin: Seconds, from: f64) -> Option<Self> {
        let period = repetition.period.0;
        // There is no path before the tube is switched on.
        let from = from.max(-origin.0);
        let cycles = (-from / period).floor();
        let repeats = from >= (repetition.since - origin).0;
        let is_long = -from > Repetition::SHORTEST_FOLDED.0 && cycles > 1.0;
        let end = (from + cycles * period).min(0.0);
        (repeats && is_long).then_some(Self {
            start: end - period,
            end,
            cycles,
        })
    }

    /// The energy that all the cycles leave in `decay`, over what the last leaves.
    pub fn gain(&self, decay: &Decay) -> f64 {
        let lifetimes = (self.end - self.start) / decay.lifetime;
        (-self.cycles * lifetimes).exp_m1() / (-lifetimes).exp_m1()
    }
}
