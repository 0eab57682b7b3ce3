//! Phosphor as stored energy, seen through a shutter.
//!
//! Of energy laid down at time t, a decay term with lifetime τ gives off the share
//! exp(−max(a − t, 0)/τ) − exp(−(b − t)/τ) while a shutter is open from a to b. So a frame is the
//! beam's path weighted by one function of time. Brief terms are summed straight from the recent path.
//! Lasting terms keep the energy of everything before a checkpoint in a *store*, one plane each.
//!
//! This file holds the shutter that goes in and the [`Weights`] that come out. [`decay`] is one term,
//! [`response`] works out the weights for all of them, and [`ramps`] fits straight pieces to each weight.
//! [`fold`] lets one cycle of a still picture stand for all those before it, and [`drive`] multiplies the
//! weights by a beam current that changes.

mod decay;
mod drive;
mod fold;
mod ramps;
mod response;

use crate::units::{Interval, Seconds};
pub use drive::{Drive, Supply};
pub use response::Response;

/// Light below this share of reference white is cut off: a thirtieth of the first 8-bit level.
pub const DARK: f32 = 1e-5;

/// A stretch of time for which the shutter is open, and its share of the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gate {
    pub open: Interval,
    pub share: f64,
}

/// When the shutter is open for one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exposure {
    /// Two, so that one shutter can fade into another.
    pub gates: [Gate; 2],
    /// The next exposure is expected to open no earlier than this.
    pub checkpoint: Seconds,
    /// Whether it spans whole refresh cycles, and so cannot show flicker.
    pub is_whole_cycles: bool,
    /// After a seek, afterglow older than this is not worked out again.
    pub longest_replay: Seconds,
    /// If the picture is still.
    pub repetition: Option<Repetition>,
    /// The time of the tube's settings starts again after this, as its scene's does.
    pub loops_after: Option<Seconds>,
}

/// The beam goes the same way in every `period`, from `since` on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repetition {
    pub since: Seconds,
    pub period: Seconds,
}

impl Repetition {
    /// Less of the path than this is simply drawn again.
    pub const SHORTEST_FOLDED: Seconds = Seconds(30.0);
}

impl Exposure {
    pub fn single(open: Interval, checkpoint: Seconds) -> Self {
        Self {
            gates: [Gate { open, share: 1.0 }, Gate { open, share: 0.0 }],
            checkpoint,
            is_whole_cycles: false,
            longest_replay: Seconds(f64::INFINITY),
            repetition: None,
            loops_after: None,
        }
    }

    /// From the first opening to the last closing.
    pub fn span(&self) -> Interval {
        let [a, b] = self.gates.map(|gate| gate.open);
        Interval::new(a.start.min(b.start), a.end.max(b.end))
    }
}

/// A weight that changes linearly with time. Times count from [`Weights::origin`].
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    pub start: f64,
    pub end: f64,
    first: f64,
    slope: f64,
}

impl Ramp {
    pub fn at(&self, time: f64) -> f64 {
        self.first + self.slope * (time - self.start)
    }
}

/// A plane that the beam's energy is added to: a layer's light, or a lasting term's store.
#[derive(Debug, Default)]
pub struct Target {
    pub layer: usize,
    pub gun: usize,
    /// In order of time.
    ramps: Vec<Ramp>,
    /// How many refreshes of a still picture add up in it.
    pub buildup: f64,
    /// For a store: the light that this exposure sees of each unit in it, and the share that stays.
    pub seen: f32,
    pub kept: f32,
    /// What would stay is dropped below this, or a trail would never end, and would turn subnormal, which is slow.
    pub cutoff: f32,
}

impl Target {
    /// A store that all stays, and of which so much is `seen`.
    pub fn lasting_for_ever(seen: f32) -> Self {
        Self {
            seen,
            kept: 1.0,
            ..Self::default()
        }
    }

    /// The ramps that overlap `start..end`.
    #[inline]
    pub fn ramps(&self, start: f64, end: f64) -> &[Ramp] {
        if self.ramps.first().is_none_or(|first| end <= first.start) {
            return &[];
        }
        let later = &self.ramps[self.ramps.partition_point(|ramp| ramp.end <= start)..];
        // A scan line meets only one or two.
        &later[..later.iter().take_while(|ramp| ramp.start < end).count()]
    }
}

/// What one exposure makes of the beam's energy.
#[derive(Debug, Default)]
pub struct Weights {
    /// Times are kept near zero, so that day 30 is as exact as the first second.
    pub origin: Seconds,
    /// The part of the beam's path that matters.
    pub needs: Interval,
    /// The layers' lights, then the stores.
    pub targets: Vec<Target>,
    pub layers: usize,
    /// The share of their current that a storage tube's flood guns have.
    pub flood_current: f32,
}
