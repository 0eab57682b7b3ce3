//! A scene as X and Y voltages fit for a real oscilloscope.
//!
//! Two channels cannot blank the beam, so it must never rest: moves are as quick as the sample rate
//! allows, and the lit strokes are slowed to fill the rest of each cycle. That is a refresh period,
//! unless the scene has a melody.

use super::Voice;
use super::oscillator::Oscillator;
use crate::display_list::{DisplayList, Drawing};
use crate::geometry::Point;
use crate::hardware::{Generator, Tube};
use crate::tube::Stroke;
use crate::units::{Hertz, Seconds};
use crate::vector::DisplayProcessor;
use crate::xy::Frame;
use std::sync::Arc;

/// The least samples for a move. A sheer step would ring.
const SAMPLES_PER_MOVE: f64 = 1.0;
/// How many more it takes for each picture height of its length.
const SAMPLES_PER_HEIGHT: f64 = 5.0;
/// With an intensity channel the beam waits this many samples at each end of a move, while it fades.
const SETTLING_SAMPLES: f64 = 2.0;
/// The most of a period that is given to moves.
const MOST_MOVING: f64 = 0.3;
/// In periods: a time that rounding has left just short of a cycle's start belongs to that cycle.
const CYCLE_SLACK: f64 = 1e-9;
/// Stands in for the share of the period of a leg that has none, which cannot be divided by.
const BRIEFEST_LEG: f64 = 1e-300;
/// A melody's overtones would fold back out of tune, so at lower rates it is traced at this one and filtered.
const FINE_RATE: u32 = 192_000;

/// A straight piece of the path.
struct Leg {
    from: Point,
    to: Point,
    /// 0 for a move.
    intensity: f32,
    /// Its claim on the period, beside those of the other moves or the other lit legs.
    weight: f64,
    /// The share of a move that is spent waiting at each of its ends.
    waiting: f64,
}

impl Leg {
    fn is_move(&self) -> bool {
        self.intensity == 0.0
    }

    /// Where the beam is when `share` of this leg's time has passed.
    fn position(&self, share: f64) -> Point {
        if !self.is_move() {
            return self.from.lerp(self.to, share);
        }
        let moved = ((share - self.waiting) / (1.0 - 2.0 * self.waiting)).clamp(0.0, 1.0);
        let eased = moved * moved * (3.0 - 2.0 * moved);
        self.from.lerp(self.to, eased)
    }
}

/// The refresh period that the legs were last wanted for.
struct PlannedCycle {
    number: f64,
    list: Arc<DisplayList>,
}

pub struct Plotter {
    drawing: Arc<dyn Drawing>,
    processor: DisplayProcessor,
    period: Seconds,
    /// Full deflection for each picture height.
    scale: f64,
    sample_rate: u32,
    /// Samples in a cycle.
    samples: f64,
    /// If there is a melody.
    oscillator: Option<Oscillator>,
    /// Whether intensity goes out as a signal of its own, instead of as time spent.
    has_z: bool,
    cycle: Option<PlannedCycle>,
    legs: Vec<Leg>,
    /// The share of the period at which each leg ends.
    ends: Vec<f64>,
}

impl Plotter {
    /// `tube` gives the refresh rate and the hatching; the beam is otherwise ideal.
    pub fn new(drawing: Arc<dyn Drawing>, tube: &Tube, sample_rate: u32, has_z: bool) -> Self {
        let aspect = drawing.size().aspect();
        let period = Hertz(tube.refresh_hz).period();
        let ideal = Tube {
            aspect: 0.0,
            generator: Generator::ConstantSpeed,
            dac_bits: 0.0,
            vertex_us: 0.0,
            reorder: true,
            ..tube.clone()
        };
        let processor = DisplayProcessor::new(&ideal, drawing.size());
        let oscillator = drawing
            .script()
            .filter(|script| script.has_melody())
            .map(|script| {
                Oscillator::new(Arc::clone(script), drawing.period(), Hertz(tube.refresh_hz))
            });
        Self {
            drawing,
            oscillator,
            sample_rate,
            processor,
            period,
            scale: 2.0 / aspect.max(1.0),
            samples: period.0 * f64::from(sample_rate),
            has_z,
            cycle: None,
            legs: Vec::new(),
            ends: Vec::new(),
        }
    }

    fn plan(&mut self, list: &DisplayList) {
        let trace = self.processor.trace_whole(&list.items);
        self.legs.clear();
        for ramp in &trace.voltages.ramps {
            let is_dark_rest = !ramp.is_lit() && ramp.from == ramp.to;
            if !is_dark_rest {
                self.legs.push(self.leg(ramp));
            }
        }
        self.share_out_the_period();
    }

    fn leg(&self, ramp: &Stroke) -> Leg {
        let (from, to) = ramp.ends();
        let intensity = ramp.strongest_current();
        let settling = if self.has_z && from != to {
            SETTLING_SAMPLES
        } else {
            0.0
        };
        let move_samples =
            SAMPLES_PER_MOVE + SAMPLES_PER_HEIGHT * from.distance(to) + 2.0 * settling;
        let weight = if intensity == 0.0 {
            move_samples / self.samples
        } else if self.has_z {
            // The intensity channel can dim a line, but only time can brighten one.
            f64::from(ramp.duration * intensity.max(1.0))
        } else {
            f64::from(ramp.duration * intensity)
        };
        Leg {
            from,
            to,
            intensity: intensity.min(1.0),
            weight,
            waiting: settling / move_samples,
        }
    }

    /// Moves get the time that they ask for, up to a limit, and the lit legs fill the rest.
    fn share_out_the_period(&mut self) {
        let mut moving = 0.0_f64;
        let mut lit = 0.0;
        for leg in &self.legs {
            if leg.is_move() {
                moving += leg.weight;
            } else {
                lit += leg.weight;
            }
        }
        let for_moves = moving.min(MOST_MOVING);
        let move_scale = for_moves / moving;
        let lit_scale = (1.0 - for_moves) / lit;

        self.ends.clear();
        let mut end = 0.0;
        for leg in &self.legs {
            let scale = if leg.is_move() { move_scale } else { lit_scale };
            end += leg.weight * scale;
            self.ends.push(end);
        }
    }

    /// Makes the legs those of the refresh period with this `number`.
    fn enter_cycle(&mut self, number: f64) {
        if self
            .cycle
            .as_ref()
            .is_some_and(|cycle| cycle.number == number)
        {
            return;
        }
        let start = self.period * number;
        let list = self.drawing.at(start);
        let last = self.cycle.take();
        let mut is_planned = last.is_some_and(|last| Arc::ptr_eq(&last.list, &list));
        if let Some(oscillator) = &self.oscillator {
            let samples = f64::from(self.sample_rate) / oscillator.note_at(start).pitch.0;
            is_planned &= samples == self.samples;
            self.samples = samples;
        }
        if !is_planned {
            self.plan(&list);
        }
        self.cycle = Some(PlannedCycle { number, list });
    }

    fn at(&mut self, time: Seconds) -> Frame {
        let Some(oscillator) = &mut self.oscillator else {
            let periods = time / self.period;
            let cycle = (periods + CYCLE_SLACK).floor();
            self.enter_cycle(cycle);
            return self.at_phase((periods - cycle).max(0.0));
        };
        // The figure changes only between cycles, where the beam is about to move anyway.
        let swing = oscillator.at(time);
        self.enter_cycle((swing.start / self.period + CYCLE_SLACK).floor());
        let [x, y, intensity] = self.at_phase(swing.phase);
        [x * swing.level, y * swing.level, intensity * swing.level]
    }

    /// The mean under a tent that reaches `step` each way, from so many `parts` of a step.
    fn filtered(&mut self, time: Seconds, step: Seconds, parts: i32) -> Frame {
        let mut sum = Frame::default();
        for part in 1 - parts..parts {
            let frame = self.at(time + step * (f64::from(part) / f64::from(parts)));
            let weight = (parts - part.abs()) as f32 / (parts * parts) as f32;
            for (sum, value) in sum.iter_mut().zip(frame) {
                *sum += weight * value;
            }
        }
        sum
    }

    fn at_phase(&self, phase: f64) -> Frame {
        if self.legs.is_empty() {
            return [0.0; 3];
        }
        let ended = self.ends.partition_point(|&end| end <= phase);
        let index = ended.min(self.legs.len() - 1);
        let start = if index == 0 {
            0.0
        } else {
            self.ends[index - 1]
        };
        let span = (self.ends[index] - start).max(BRIEFEST_LEG);
        let share = ((phase - start) / span).clamp(0.0, 1.0);

        let leg = &self.legs[index];
        let deflection = leg.position(share).to_vec2() * self.scale;
        [deflection.x as f32, deflection.y as f32, leg.intensity]
    }
}

impl Voice for Plotter {
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        let parts = match self.oscillator {
            Some(_) => FINE_RATE.div_ceil(self.sample_rate) as i32,
            None => 1,
        };
        for (index, frame) in out.iter_mut().enumerate() {
            *frame = self.filtered(start + step * index as f64, step, parts);
        }
    }
}
