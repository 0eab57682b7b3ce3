//! The display processor: one pass through a display list, from primitives to the beam's path.

use super::amplifier::{Amplifiers, Followed};
use super::generator::{Budget, Voltages, generate};
use super::kept::{self, KeptPart, PlacedPart};
use super::order::{blank_travel, reorder};
use super::vectorizer::Vectorizer;
use crate::display_list::{Item, Items};
use crate::geometry::{Affine, Rect, fit, map_rect, pixel_bounds};
use crate::hardware::Tube;
use crate::sync::lock;
use crate::tube::{Stroke, picture_bounds};
use crate::units::{Resolution, Seconds};
use std::sync::{Arc, Mutex, OnceLock};

/// Picture heights by which rounding may put a line on the scene's border outside it.
const ROUNDING: f64 = 1e-9;
/// So many of a part's first ramps depend on where the beam comes from: the move, the settling and the corner.
const ARRIVING_RAMPS: usize = 3;
/// A pass with more ramps keeps no path, for the sake of memory. Its beam takes seconds, so it is seldom traced.
const MOST_KEPT_RAMPS: usize = 500_000;

pub struct DisplayProcessor {
    tube: Tube,
    /// The scene's area, in picture heights.
    window: Rect,
    to_beam: Affine,
    /// The size of one step of the position converters, or 0.
    dac_step: f64,
    /// The parts of the last list that recur.
    kept: Mutex<Vec<Arc<KeptPart>>>,
}

/// One pass of the beam. Times count from its start.
#[derive(Debug)]
pub struct Trace {
    pub voltages: Voltages,
    /// The blank travel in the list's own order, if the strokes were reordered.
    pub unordered_blank_length: Option<f64>,
    /// Whether the list needed more than the most vectors, and was cut short.
    pub is_cut_short: bool,
    amplifiers: Amplifiers,
    /// Those whose ramps follow one another.
    recurring: Vec<PlacedPart>,
    /// Left until it is asked for, because finding a refresh's phase needs only the timing.
    path: OnceLock<Option<Vec<Stroke>>>,
}

impl DisplayProcessor {
    pub fn new(tube: &Tube, scene: Resolution) -> Self {
        let bounds = picture_bounds(tube, scene.aspect());
        let window = fit(scene.aspect(), bounds);
        let dac_step = if tube.dac_bits > 0.0 {
            bounds.size().max_side() / tube.dac_bits.exp2()
        } else {
            0.0
        };
        Self {
            tube: tube.clone(),
            window,
            to_beam: map_rect(pixel_bounds(scene), window),
            dac_step,
            kept: Mutex::default(),
        }
    }

    pub fn tube(&self) -> &Tube {
        &self.tube
    }

    /// From scene units to picture heights.
    pub fn scene_to_beam(&self) -> Affine {
        self.to_beam
    }

    /// `items` come with their places in the display list.
    pub fn trace<'a>(&'a self, items: impl Iterator<Item = (usize, &'a Item)> + Clone) -> Trace {
        let mut vectorizer = self.vectorizer();
        vectorizer.hide_under(items.clone());
        for (index, item) in items {
            vectorizer.add(index, item);
        }
        self.generate(vectorizer, Vec::new())
    }

    /// The same for all of a list. What it shares with the last one is not worked out again.
    pub fn trace_whole(&self, items: &Items) -> Trace {
        let mut vectorizer = self.vectorizer();
        let mut kept = lock(&self.kept);
        let recurring = kept::vectorize(&mut vectorizer, items, &kept);
        *kept = recurring
            .iter()
            .map(|placed| Arc::clone(&placed.part))
            .collect();
        self.generate(vectorizer, recurring)
    }

    fn vectorizer(&self) -> Vectorizer<'_> {
        let window = self.window.inflate(ROUNDING, ROUNDING);
        Vectorizer::new(&self.tube, self.to_beam, window, self.dac_step)
    }

    fn generate(&self, vectorizer: Vectorizer<'_>, mut recurring: Vec<PlacedPart>) -> Trace {
        let is_cut_short = vectorizer.is_full();
        let mut vectors = vectorizer.vectors;

        let mut unordered_blank_length = None;
        if self.tube.reorder {
            unordered_blank_length = Some(blank_travel(&vectors));
            vectors = reorder(vectors, self.window);
            recurring.clear();
        }

        let amplifiers = Amplifiers::new(&self.tube);
        let mut voltages = generate(&vectors, &self.tube);
        if !vectors.is_empty() {
            voltages.budget.blank_time += amplifiers.delay();
        }
        if voltages.ramps.len() > MOST_KEPT_RAMPS {
            recurring.clear();
        }
        Trace {
            voltages,
            unordered_blank_length,
            is_cut_short,
            amplifiers,
            recurring,
            path: OnceLock::new(),
        }
    }
}

impl Trace {
    pub fn budget(&self) -> Budget {
        self.voltages.budget
    }

    /// Where the beam really goes, blanked moves included.
    pub fn path(&self) -> &[Stroke] {
        let ramps = &self.voltages.ramps;
        if self.amplifiers.are_perfect() {
            return ramps;
        }
        let follow = || {
            self.amplifiers
                .follow_knowing(ramps, &self.followed_parts())
        };
        self.path.get_or_init(follow).as_ref().unwrap_or(ramps)
    }

    /// The beam's path over each part that recurs, with the place among the ramps where it starts.
    pub(super) fn followed_parts(&self) -> Vec<(usize, Arc<Followed>)> {
        let Voltages { ramps, items, .. } = &self.voltages;
        let first_ramp_of = |item: usize| items.partition_point(|&other| (other as usize) < item);
        let mut parts = Vec::new();
        for PlacedPart { first_item, part } in &self.recurring {
            let first = first_ramp_of(*first_item) + ARRIVING_RAMPS;
            if let Some(own) = ramps.get(first..first_ramp_of(first_item + part.len()))
                && let Some(followed) = part.followed(self.amplifiers, own)
            {
                parts.push((first, followed));
            }
        }
        parts
    }

    /// The place in [`Voltages::ramps`] of the one in progress at `time`, if the pass is not over.
    pub fn ramp_at(&self, time: Seconds) -> Option<usize> {
        let ramps = &self.voltages.ramps;
        let index = ramps.partition_point(|ramp| ramp.end() <= time.0);
        (index < ramps.len()).then_some(index)
    }
}
