//! The display processor: one pass through a display list, from primitives to the beam's path.

use super::amplifier::Amplifiers;
use super::generator::{Budget, Voltages, generate};
use super::order::{blank_travel, reorder};
use super::vectorizer::Vectorizer;
use crate::display_list::Item;
use crate::geometry::{Affine, Rect, fit, map_rect, pixel_bounds};
use crate::hardware::Tube;
use crate::tube::{Stroke, picture_bounds};
use crate::units::{Resolution, Seconds};
use std::sync::OnceLock;

/// Picture heights by which rounding may put a line on the scene's border outside it.
const ROUNDING: f64 = 1e-9;

pub struct DisplayProcessor {
    tube: Tube,
    /// The scene's area, in picture heights.
    window: Rect,
    to_beam: Affine,
    /// The size of one step of the position converters, or 0.
    dac_step: f64,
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
        let window = self.window.inflate(ROUNDING, ROUNDING);
        let mut vectorizer = Vectorizer::new(&self.tube, self.to_beam, window, self.dac_step);
        vectorizer.hide_under(items.clone());
        for (index, item) in items {
            vectorizer.add(index, item);
        }
        let is_cut_short = vectorizer.is_full();
        let mut vectors = vectorizer.vectors;

        let mut unordered_blank_length = None;
        if self.tube.reorder {
            unordered_blank_length = Some(blank_travel(&vectors));
            vectors = reorder(vectors, self.window);
        }

        let amplifiers = Amplifiers::new(&self.tube);
        let mut voltages = generate(&vectors, &self.tube);
        if !vectors.is_empty() {
            voltages.budget.blank_time += amplifiers.delay();
        }
        Trace {
            voltages,
            unordered_blank_length,
            is_cut_short,
            amplifiers,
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
        let path = self.path.get_or_init(|| self.amplifiers.follow(ramps));
        path.as_ref().unwrap_or(ramps)
    }

    /// The place in [`Voltages::ramps`] of the one in progress at `time`, if the pass is not over.
    pub fn ramp_at(&self, time: Seconds) -> Option<usize> {
        let ramps = &self.voltages.ramps;
        let index = ramps.partition_point(|ramp| ramp.end() <= time.0);
        (index < ramps.len()).then_some(index)
    }
}
