//! How a phosphor responds to an exposure: the weight of each moment of the beam's path in one frame.
//!
//! Long afterglow is kept as stored energy, which is right up to a time called the checkpoint.

use super::decay::Decay;
use super::fold::Fold;
use super::ramps::approximate;
use super::{DARK, Drive, Exposure, Gate, Target, Weights};
use crate::hardware::{Layer, Tube};
use crate::tube::afterglow::StoredTerm;
use crate::units::{Interval, Seconds};

/// A fading trail is dropped below a quarter of the first 8-bit level, as shown.
const FAINTEST_TRAIL: f32 = 7.5e-5;
/// However slowly a store fades, it is dropped below this, at the phosphor's true persistence.
const LEAST_CUTOFF: f32 = DARK / 8.0;
/// A picture has settled once it is within one part in this of its final brightness.
const SETTLED: f64 = 1e3;

/// The decay of a screen's phosphor, and how far its stores have been brought up to date.
#[derive(Debug)]
pub struct Response {
    decays: Vec<Decay>,
    pub drive: Drive,
    period: Seconds,
    /// What the light is multiplied by on its way to the tone curve, but at least 1.
    gain: f32,
    /// More persistence makes each strike add less to a store, and that must not be lost as it arrives.
    least_cutoff: f32,
    /// The stores hold the energy of the beam's path before this moment.
    checkpoint: Option<Seconds>,
    /// Whether they were filled by another screen, whose refresh and clock need not have been this one's.
    has_inherited: bool,
    weights: Weights,
}

/// The moments of one exposure, in seconds from its first opening.
struct Timeline {
    gates: [Gate; 2],
    /// Whether the stores hold anything of use. After a seek they do not.
    has_stores: bool,
    /// Lasting terms need the beam's path from here on.
    stored_until: f64,
    /// Spares them most of that path, if it repeats.
    fold: Option<Fold>,
    /// The next checkpoint.
    store_until: f64,
}

impl Response {
    /// `period` is the time between strikes that gives reference white.
    pub fn new(tube: &Tube, period: Seconds) -> Self {
        let layers: &[Layer] = &tube.phosphor.layers;
        let mut decays = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            for term in &layer.terms {
                decays.push(Decay::new(tube, index, term, period));
            }
        }
        let target = |layer: usize| Target {
            layer,
            gun: layers[layer].gun,
            ..Target::default()
        };
        let lights = (0..layers.len()).map(target);
        let stores = lasting(&decays).map(|decay| target(decay.layer));
        let weights = Weights {
            targets: lights.chain(stores).collect(),
            layers: layers.len(),
            ..Weights::default()
        };
        Self {
            decays,
            drive: Drive::new(tube),
            period,
            gain: tube.highest_exposure().max(1.0) as f32,
            least_cutoff: LEAST_CUTOFF / tube.persistence.max(1.0) as f32,
            checkpoint: None,
            has_inherited: false,
            weights,
        }
    }

    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The moment that the stores are right for, if they have been filled.
    pub fn checkpoint(&self) -> Option<Seconds> {
        self.checkpoint
    }

    /// What each store is for.
    pub(in crate::tube) fn stored_terms(&self) -> impl Iterator<Item = StoredTerm> {
        lasting(&self.decays).map(|decay| StoredTerm {
            layer: decay.layer,
            lifetime: Seconds(decay.lifetime),
        })
    }

    /// The store that is most like another phosphor's `term`: on its layer if any is, and as lasting.
    pub(in crate::tube) fn heir_of(&self, term: StoredTerm) -> Option<usize> {
        let unlikeness = |own: &StoredTerm| {
            let ratio = (own.lifetime / term.lifetime).max(term.lifetime / own.lifetime);
            // Positive floats are ordered as their bits are.
            (own.layer != term.layer, ratio.to_bits())
        };
        let terms = self.stored_terms().enumerate();
        let (store, _) = terms.min_by_key(|(_, own)| unlikeness(own))?;
        Some(store)
    }

    /// Says that the stores have been given what another screen held at `checkpoint`.
    pub fn inherit(&mut self, checkpoint: Seconds) {
        self.checkpoint = Some(checkpoint);
        self.has_inherited = true;
    }

    /// The time after which a steady picture is within a thousandth of its final brightness.
    pub fn settling_time(&self) -> Seconds {
        let time = |decay: &Decay| decay.lifetime * (decay.share * SETTLED).ln();
        Seconds(self.decays.iter().map(time).fold(0.0, f64::max))
    }

    /// Works out the weights for `exposure`. The caller must then apply them to all of [`Weights::needs`].
    pub fn prepare(&mut self, exposure: &Exposure) {
        let span = exposure.span();
        let origin = span.start;
        let checkpoint = exposure.checkpoint.max(origin).min(span.end);
        let timeline = self.timeline(exposure, origin, checkpoint);

        let (lights, stores) = self.weights.targets.split_at_mut(self.weights.layers);
        for light in lights {
            let layer = light.layer;
            let decays = self.decays.iter().filter(|decay| decay.layer == layer);
            timeline.weigh_light(decays.clone(), light);
            light.buildup = decays
                .map(|decay| decay.buildup(self.period))
                .fold(span.length() / self.period, f64::max);
        }
        for (store, decay) in stores.iter_mut().zip(lasting(&self.decays)) {
            timeline.weigh_store(decay, store);
            // Strikes that are each below the cutoff would have built up to it over the share that is lost.
            store.cutoff = (FAINTEST_TRAIL / self.gain * (1.0 - store.kept)).max(self.least_cutoff);
            store.buildup = decay.buildup(self.period);
        }

        let brief = self.decays.iter().filter(|decay| !decay.is_lasting());
        let earliest = origin + Seconds(timeline.drawn_from().min(-farthest_horizon(brief)));
        self.weights.origin = origin;
        self.weights.needs = Interval::new(earliest.max(Seconds::ZERO), span.end);
        self.checkpoint = Some(checkpoint);
        self.has_inherited = false;

        self.drive.loops_after = exposure.loops_after;
        self.weights.flood_current = self.drive.supply(span.middle()).current as f32;
        for target in &mut self.weights.targets {
            self.drive
                .modulate(&mut target.ramps, origin, self.weights.needs);
        }
    }

    fn timeline(&self, exposure: &Exposure, origin: Seconds, checkpoint: Seconds) -> Timeline {
        let from_origin = |gate: Gate| Gate {
            open: Interval::new(gate.open.start - origin, gate.open.end - origin),
            ..gate
        };
        // After a seek the stores are no use, and are filled again from as far back as light lasts.
        let reach = farthest_horizon(lasting(&self.decays)).min(exposure.longest_replay.0);
        let last_checkpoint = match self.checkpoint {
            Some(time) if self.has_inherited => Some(time.min(origin)),
            own => own,
        };
        let usable_checkpoint = last_checkpoint
            .map(|time| (time - origin).0)
            .filter(|time| (-reach..=0.0).contains(time));
        let stored_until = usable_checkpoint.unwrap_or(-reach);
        let fold = |repetition| Fold::new(repetition, origin, stored_until);
        Timeline {
            gates: exposure.gates.map(from_origin),
            has_stores: usable_checkpoint.is_some(),
            stored_until,
            fold: exposure.repetition.and_then(fold),
            store_until: (checkpoint - origin).0,
        }
    }
}

fn lasting(decays: &[Decay]) -> impl Iterator<Item = &Decay> {
    decays.iter().filter(|decay| decay.is_lasting())
}

fn farthest_horizon<'a>(decays: impl Iterator<Item = &'a Decay>) -> f64 {
    decays.map(|decay| decay.horizon).fold(0.0, f64::max)
}

impl Timeline {
    /// Where the path that is drawn for lasting terms starts.
    fn drawn_from(&self) -> f64 {
        self.fold.map_or(self.stored_until, |fold| fold.start)
    }

    /// How many times over the piece of path that starts at `start` counts towards `decay`.
    fn gain(&self, decay: &Decay, start: f64) -> f64 {
        match self.fold {
            Some(fold) if decay.is_lasting() && start < fold.end => fold.gain(decay),
            _ => 1.0,
        }
    }

    /// When the beam's path starts to count towards the light of `decay`.
    fn start_of(&self, decay: &Decay) -> f64 {
        if decay.is_lasting() {
            self.drawn_from()
        } else {
            -decay.horizon
        }
    }

    /// The light that `decay` gives this exposure, for unit energy laid down on its layer at `time`.
    fn light_of(&self, decay: &Decay, time: f64) -> f64 {
        let gates = self.gates.iter().filter(|gate| gate.share > 0.0);
        decay.share * gates.map(|gate| decay.seen(time, gate)).sum::<f64>()
    }

    /// Sets the ramps of a layer's `light`, which has these `decays`.
    fn weigh_light<'a>(&self, decays: impl Iterator<Item = &'a Decay> + Clone, light: &mut Target) {
        // The weight is smooth, except where a term starts to count, a gate opens or closes, or a fold ends.
        let mut breaks: Vec<f64> = decays.clone().map(|decay| self.start_of(decay)).collect();
        for gate in &self.gates {
            breaks.extend([gate.open.start.0, gate.open.end.0]);
        }
        breaks.extend(self.fold.map(|fold| fold.end));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        light.ramps.clear();
        for piece in breaks.windows(2) {
            let (start, end) = (piece[0], piece[1]);
            let weight = |time: f64| -> f64 {
                let counting = decays.clone().filter(|decay| self.start_of(decay) <= start);
                let light = |decay| self.light_of(decay, time) * self.gain(decay, start);
                counting.map(light).sum()
            };
            approximate(&weight, start, end, &mut light.ramps);
        }
    }

    /// Sets how much of the `store` of `decay` is seen and kept, and the ramps that bring it up to date.
    fn weigh_store(&self, decay: &Decay, store: &mut Target) {
        let left_at_checkpoint = |time: f64| ((time - self.store_until) / decay.lifetime).exp();
        if self.has_stores {
            let seen = |gate: &Gate| decay.seen(self.stored_until, gate);
            store.seen = (self.gates.iter().map(seen).sum::<f64>() * decay.lifetime) as f32;
            store.kept = left_at_checkpoint(self.stored_until) as f32;
        } else {
            store.seen = 0.0;
            store.kept = 0.0;
        }
        // Stores are in units of the power they give off, so that one threshold of darkness suits all.
        let power = |time: f64| decay.share / decay.lifetime * left_at_checkpoint(time);
        let mut start = self.drawn_from().max(self.store_until - decay.horizon);
        store.ramps.clear();
        if let Some(fold) = self.fold {
            let folded = |time: f64| power(time) * fold.gain(decay);
            approximate(&folded, start, fold.end, &mut store.ramps);
            start = start.max(fold.end);
        }
        approximate(&power, start, self.store_until, &mut store.ramps);
    }
}
