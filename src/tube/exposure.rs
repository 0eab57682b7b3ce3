//! Phosphor as stored energy, seen through a shutter.
//!
//! Of energy laid down at time t, a decay term with lifetime τ gives off the share
//! exp(−max(a − t, 0)/τ) − exp(−(b − t)/τ) while a shutter is open from a to b. So a frame is the
//! beam's path weighted by one function of time. Brief terms are summed straight from the recent path.
//! Lasting terms keep the energy of everything before a checkpoint in a *store*, one plane each.

use crate::hardware::{Layer, Term, Tube};
use crate::units::{Interval, Seconds};

/// Light below this share of reference white is cut off: a thirtieth of the first 8-bit level.
const DARK: f32 = 1e-5;
/// A fading trail is dropped below a quarter of the first 8-bit level, as shown.
const FAINTEST_TRAIL: f32 = 7.5e-5;
/// A term that takes longer than this to go dark gets a store, instead of its path being drawn again.
const LONGEST_REDRAWN: Seconds = Seconds(0.03);
/// How far a ramp may stray from the weight that it stands for.
const RAMP_TOLERANCE: f64 = 2e-3;

/// A stretch of time for which the shutter is open, and its share of the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gate {
    pub open: Interval,
    pub share: f64,
}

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
}

impl Exposure {
    pub fn single(open: Interval, checkpoint: Seconds) -> Self {
        Self {
            gates: [Gate { open, share: 1.0 }, Gate { open, share: 0.0 }],
            checkpoint,
            is_whole_cycles: false,
            longest_replay: Seconds(f64::INFINITY),
        }
    }

    /// From the first opening to the last closing.
    pub fn span(&self) -> Interval {
        let [a, b] = self.gates.map(|gate| gate.open);
        Interval::new(a.start.min(b.start), a.end.max(b.end))
    }
}

#[derive(Clone, Copy, Debug)]
struct Decay {
    layer: usize,
    share: f64,
    lifetime: f64,
    /// The age at which its light is cut off.
    horizon: f64,
}

impl Decay {
    fn is_lasting(&self) -> bool {
        self.horizon > LONGEST_REDRAWN.0
    }

    /// How many strikes add up. A trail that is most of the picture counts as never faint, so that a seek,
    /// which meets each strike already faded, lays it down as finely as a run did.
    fn buildup(&self, period: Seconds) -> f64 {
        if self.is_lasting() && self.share > 0.02 {
            f64::INFINITY
        } else {
            (self.lifetime / period.0).max(1.0)
        }
    }

    /// The mean power seen through `gate`, for unit energy held at `time`.
    fn seen(&self, time: f64, gate: &Gate) -> f64 {
        let (opens, closes) = (gate.open.start.0, gate.open.end.0);
        let from = opens.max(time);
        let given = -(-(closes - from).max(0.0) / self.lifetime).exp_m1();
        gate.share * (-(from - time) / self.lifetime).exp() * given / (closes - opens)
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
    /// A store that is all seen, and all stays.
    pub fn lasting_for_ever() -> Self {
        Self {
            seen: 1.0,
            kept: 1.0,
            ..Self::default()
        }
    }

    /// The ramps that overlap `start..end`.
    pub fn ramps(&self, start: f64, end: f64) -> &[Ramp] {
        let later = &self.ramps[self.ramps.partition_point(|ramp| ramp.end <= start)..];
        &later[..later.partition_point(|ramp| ramp.start < end)]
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
}

/// The decay of a screen's phosphor, and how far its stores have been brought up to date.
#[derive(Debug)]
pub struct Response {
    decays: Vec<Decay>,
    period: Seconds,
    exposure: f32,
    /// The stores hold the energy of the beam's path before this moment.
    checkpoint: Option<Seconds>,
    weights: Weights,
}

impl Response {
    /// `period` is the time between strikes that gives reference white.
    pub fn new(tube: &Tube, period: Seconds) -> Self {
        let decay = |layer: usize, term: &Term| {
            let lifetime = term.lifetime.0 * tube.persistence;
            // A brief term is brightest just after a strike; a lasting one builds up to its whole share.
            let brightest = term.share
                * (period.0 / lifetime).max(1.0)
                * (tube.intensity * tube.exposure).max(1.0);
            Decay {
                layer,
                share: term.share,
                lifetime,
                horizon: lifetime * (brightest / f64::from(DARK)).ln().max(5.0),
            }
        };
        let layers: &[Layer] = &tube.phosphor.layers;
        let terms = layers
            .iter()
            .enumerate()
            .flat_map(|(index, layer)| layer.terms.iter().map(move |term| (index, term)));
        let decays: Vec<Decay> = terms.map(|(layer, term)| decay(layer, term)).collect();
        let stores = decays
            .iter()
            .filter(|decay| decay.is_lasting())
            .map(|decay| decay.layer);
        let targets = (0..layers.len()).chain(stores).map(|layer| Target {
            layer,
            gun: layers[layer].gun,
            ..Target::default()
        });
        let weights = Weights {
            targets: targets.collect(),
            layers: layers.len(),
            ..Weights::default()
        };
        Self {
            decays,
            period,
            exposure: tube.exposure.max(1.0) as f32,
            checkpoint: None,
            weights,
        }
    }

    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The time after which a steady picture is within a thousandth of its final brightness.
    pub fn settling_time(&self) -> Seconds {
        Seconds(
            self.decays
                .iter()
                .map(|decay| decay.lifetime * (decay.share * 1e3).ln())
                .fold(0.0, f64::max),
        )
    }

    /// Works out the weights for `exposure`. The caller must then apply them to all of [`Weights::needs`].
    pub fn prepare(&mut self, exposure: &Exposure) {
        let span = exposure.span();
        let origin = span.start;
        let from_origin = |open: Interval| Interval::new(open.start - origin, open.end - origin);
        let gates = exposure.gates.map(|gate| Gate {
            open: from_origin(gate.open),
            ..gate
        });
        let horizon = |lasting: bool| {
            let decays = self
                .decays
                .iter()
                .filter(|decay| decay.is_lasting() == lasting);
            decays.map(|decay| decay.horizon).fold(0.0, f64::max)
        };
        // After a seek the stores are no use, and are filled again from as far back as light lasts.
        let reach = horizon(true).min(exposure.longest_replay.0);
        let usable = self
            .checkpoint
            .map(|time| (time - origin).0)
            .filter(|time| (-reach..=0.0).contains(time));
        let stored_until = usable.unwrap_or(-reach);
        let checkpoint = exposure.checkpoint.max(origin).min(span.end);
        let store_until = (checkpoint - origin).0;
        let earliest = stored_until.min(-horizon(false));

        let (lights, stores) = self.weights.targets.split_at_mut(self.weights.layers);
        for light in lights {
            let decays = || {
                self.decays
                    .iter()
                    .filter(|decay| decay.layer == light.layer)
            };
            let begins = |decay: &Decay| {
                if decay.is_lasting() {
                    stored_until
                } else {
                    -decay.horizon
                }
            };
            let edges = gates
                .iter()
                .flat_map(|gate| [gate.open.start.0, gate.open.end.0]);
            let mut breaks: Vec<f64> = decays().map(begins).chain(edges).collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            light.buildup = decays()
                .map(|decay| decay.buildup(self.period))
                .fold(span.length() / self.period, f64::max);
            light.ramps.clear();
            for piece in breaks.windows(2) {
                let weight = |time: f64| -> f64 {
                    let live = decays().filter(|decay| begins(decay) <= piece[0]);
                    let open = || gates.iter().filter(|gate| gate.share > 0.0);
                    live.map(|decay| {
                        decay.share * open().map(|gate| decay.seen(time, gate)).sum::<f64>()
                    })
                    .sum()
                };
                approximate(&weight, piece[0], piece[1], &mut light.ramps);
            }
        }
        for (store, decay) in stores
            .iter_mut()
            .zip(self.decays.iter().filter(|decay| decay.is_lasting()))
        {
            // Stores are in units of the power they give off, so that one threshold of darkness suits all.
            let power = |time: f64| {
                decay.share / decay.lifetime * ((time - store_until) / decay.lifetime).exp()
            };
            let seen: f64 = gates
                .iter()
                .map(|gate| decay.seen(stored_until, gate))
                .sum();
            store.seen = usable.map_or(0.0, |_| (seen * decay.lifetime) as f32);
            store.kept = usable.map_or(0.0, |_| {
                ((stored_until - store_until) / decay.lifetime).exp() as f32
            });
            // Strikes that are each below the cutoff would have built up to it over the share that is lost.
            store.cutoff = (FAINTEST_TRAIL / self.exposure * (1.0 - store.kept)).max(DARK / 8.0);
            store.buildup = decay.buildup(self.period);
            store.ramps.clear();
            approximate(
                &power,
                stored_until.max(store_until - decay.horizon),
                store_until,
                &mut store.ramps,
            );
        }
        self.weights.origin = origin;
        self.weights.needs =
            Interval::new((origin + Seconds(earliest)).max(Seconds::ZERO), span.end);
        self.checkpoint = Some(checkpoint);
    }
}

/// Appends ramps that follow the smooth function `weight` from `start` to `end`.
fn approximate(weight: &impl Fn(f64) -> f64, start: f64, end: f64, ramps: &mut Vec<Ramp>) {
    fn refine(
        weight: &impl Fn(f64) -> f64,
        from: (f64, f64),
        to: (f64, f64),
        depth: u32,
        ramps: &mut Vec<Ramp>,
    ) {
        let time = f64::midpoint(from.0, to.0);
        let middle = (time, weight(time));
        let sag = middle.1 - f64::midpoint(from.1, to.1);
        // A weight is light per unit of energy, and one strike is a sixtieth of a unit or so.
        if sag.abs() > RAMP_TOLERANCE * middle.1 + 10.0 * f64::from(DARK) && depth < 40 {
            refine(weight, from, middle, depth + 1, ramps);
            refine(weight, middle, to, depth + 1, ramps);
        } else {
            // Lifting the chord by two thirds of the sag gives it the curve's area (Simpson's rule).
            let lift = (sag * 2.0 / 3.0).max(-from.1.min(to.1));
            ramps.push(Ramp {
                start: from.0,
                end: to.0,
                first: from.1 + lift,
                slope: (to.1 - from.1) / (to.0 - from.0),
            });
        }
    }
    if start < end {
        refine(weight, (start, weight(start)), (end, weight(end)), 0, ramps);
    }
}
