//! Turns a decay curve into straight ramps, which are cheap to apply along a scan line or a stroke.
//!
//! Each ramp is halved until it is close enough to the curve.

use super::{DARK, Ramp};

/// How far a ramp may stray from the weight that it stands for, as a share of it.
const RELATIVE_TOLERANCE: f64 = 2e-3;
/// And by this much more. A weight is light per unit of energy, and one strike is a sixtieth of a unit or so.
const ABSOLUTE_TOLERANCE: f64 = 10.0 * DARK as f64;
const MOST_HALVINGS: u32 = 40;

/// The weight at one time.
#[derive(Clone, Copy)]
struct Knot {
    time: f64,
    weight: f64,
}

/// Appends ramps that follow the smooth function `weight` from `start` to `end`.
pub fn approximate(weight: &impl Fn(f64) -> f64, start: f64, end: f64, ramps: &mut Vec<Ramp>) {
    let knot = |time: f64| Knot {
        time,
        weight: weight(time),
    };
    if start < end {
        refine(&knot, knot(start), knot(end), 0, ramps);
    }
}

fn refine(knot: &impl Fn(f64) -> Knot, from: Knot, to: Knot, halvings: u32, ramps: &mut Vec<Ramp>) {
    let middle = knot(f64::midpoint(from.time, to.time));
    let sag = middle.weight - f64::midpoint(from.weight, to.weight);
    let tolerance = RELATIVE_TOLERANCE * middle.weight + ABSOLUTE_TOLERANCE;
    if sag.abs() > tolerance && halvings < MOST_HALVINGS {
        refine(knot, from, middle, halvings + 1, ramps);
        refine(knot, middle, to, halvings + 1, ramps);
    } else {
        // Lifting the chord by two thirds of the sag gives it the curve's area (Simpson's rule).
        let lift = (sag * 2.0 / 3.0).max(-from.weight.min(to.weight));
        ramps.push(Ramp {
            start: from.time,
            end: to.time,
            first: from.weight + lift,
            slope: (to.weight - from.weight) / (to.time - from.time),
        });
    }
}
