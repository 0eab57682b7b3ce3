//! A scene as X and Y voltages fit for a real oscilloscope.
//!
//! Two channels cannot blank the beam, so it must never rest: moves are as quick as the sample rate
//! allows, and the lit strokes are slowed to fill the rest of each refresh period.

use super::Voice;
use crate::display_list::{DisplayList, Drawing};
use crate::geometry::Point;
use crate::hardware::{Generator, Tube};
use crate::units::{Hertz, Seconds};
use crate::vector::DisplayProcessor;
use crate::xy::Frame;
use std::sync::Arc;

/// Samples for a move: the least, and the more for each picture height. A sheer step would ring.
const MOVE_SAMPLES: (f64, f64) = (1.0, 5.0);
/// With an intensity channel the beam waits this many samples at each end of a move, while it fades.
const SETTLING_SAMPLES: f64 = 2.0;
/// The most of a period that is given to moves.
const MOST_MOVING: f64 = 0.3;

/// A straight piece of the path, which ends at the share `end` of the period.
struct Leg {
    end: f64,
    from: Point,
    to: Point,
    /// 0 for a move.
    intensity: f32,
    /// The share of a move that is spent waiting at each of its ends.
    waiting: f64,
}

pub struct Plotter {
    drawing: Arc<dyn Drawing>,
    processor: DisplayProcessor,
    period: Seconds,
    /// Full deflection for each picture height.
    scale: f64,
    /// Samples in a period.
    samples: f64,
    /// Whether intensity goes out as a signal of its own, instead of as time spent.
    has_z: bool,
    cycle: Option<(f64, Arc<DisplayList>)>,
    legs: Vec<Leg>,
}

impl Plotter {
    /// `tube` gives the refresh rate and the hatching; the beam is otherwise ideal.
    pub fn new(drawing: Arc<dyn Drawing>, tube: &Tube, sample_rate: u32, has_z: bool) -> Self {
        let (aspect, period) = (drawing.size().aspect(), Hertz(tube.refresh_hz).period());
        let ideal = Tube {
            aspect: 0.0,
            generator: Generator::ConstantSpeed,
            dac_bits: 0.0,
            vertex_us: 0.0,
            reorder: true,
            ..tube.clone()
        };
        let processor = DisplayProcessor::new(&ideal, drawing.size());
        Self {
            drawing,
            processor,
            period,
            scale: 2.0 / aspect.max(1.0),
            samples: period.0 * f64::from(sample_rate),
            has_z,
            cycle: None,
            legs: Vec::new(),
        }
    }

    fn plan(&mut self, list: &DisplayList) {
        let trace = self.processor.trace(list.items.iter().enumerate());
        let ramps = trace
            .voltages
            .ramps
            .iter()
            .filter(|ramp| ramp.current != [0.0; 3] || ramp.from != ramp.to);
        self.legs.clear();
        let (mut lit, mut moving) = (0.0, 0.0);
        for ramp in ramps {
            let ((from, to), intensity) =
                (ramp.ends(), ramp.current.into_iter().fold(0.0, f32::max));
            let settling = if self.has_z && from != to {
                SETTLING_SAMPLES
            } else {
                0.0
            };
            let move_samples = MOVE_SAMPLES.0 + MOVE_SAMPLES.1 * from.distance(to) + 2.0 * settling;
            let (total, weight) = match intensity {
                0.0 => (&mut moving, move_samples / self.samples),
                _ => (
                    &mut lit,
                    f64::from(
                        ramp.duration
                            * if self.has_z {
                                intensity.max(1.0)
                            } else {
                                intensity
                            },
                    ),
                ),
            };
            *total += weight;
            self.legs.push(Leg {
                end: weight,
                from,
                to,
                intensity: intensity.min(1.0),
                waiting: settling / move_samples,
            });
        }
        let mut end = 0.0;
        for leg in &mut self.legs {
            end += leg.end
                * if leg.intensity == 0.0 {
                    moving.min(MOST_MOVING) / moving
                } else {
                    (1.0 - moving.min(MOST_MOVING)) / lit
                };
            leg.end = end;
        }
    }

    fn at(&mut self, time: Seconds) -> Frame {
        let cycle = (time / self.period + 1e-9).floor();
        if self.cycle.as_ref().is_none_or(|known| known.0 != cycle) {
            let list = self.drawing.at(self.period * cycle);
            if self
                .cycle
                .take()
                .is_none_or(|known| !Arc::ptr_eq(&known.1, &list))
            {
                self.plan(&list);
            }
            self.cycle = Some((cycle, list));
        }
        let phase = (time / self.period - cycle).max(0.0);
        let index = self
            .legs
            .partition_point(|leg| leg.end <= phase)
            .min(self.legs.len().saturating_sub(1));
        let Some(leg) = self.legs.get(index) else {
            return [0.0; 3];
        };
        let start = index
            .checked_sub(1)
            .map_or(0.0, |before| self.legs[before].end);
        let share = ((phase - start) / (leg.end - start).max(1e-300)).clamp(0.0, 1.0);
        let moved = ((share - leg.waiting) / (1.0 - 2.0 * leg.waiting)).clamp(0.0, 1.0);
        let at = leg.from.lerp(
            leg.to,
            if leg.intensity == 0.0 {
                moved * moved * (3.0 - 2.0 * moved)
            } else {
                share
            },
        );
        [
            (at.x * self.scale) as f32,
            (at.y * self.scale) as f32,
            leg.intensity,
        ]
    }
}

impl Voice for Plotter {
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        out.iter_mut()
            .enumerate()
            .for_each(|(index, frame)| *frame = self.at(start + step * index as f64));
    }
}
