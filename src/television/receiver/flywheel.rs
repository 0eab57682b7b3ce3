//! The oscillators that drive the beam, which sync can pull only so far.

use crate::broadcast::Timing;
use std::f64::consts::TAU;

/// The most that sync can change the line oscillator's period by: 0.9 kHz in 15.7 (Philips TDA8362).
const LINE_PULL: f64 = 0.057;
/// How far the field oscillator can be off and still be triggered, in per cent. The TDA8362 holds up to 64.5 Hz.
const FIELD_HOLD: f64 = 7.5;

/// The lines in a period of the field oscillator, if it is `off` by so many per cent that it runs free.
pub fn free_field(timing: &Timing, off: f64) -> Option<f64> {
    (off.abs() > FIELD_HOLD).then(|| timing.lines_per_field / (1.0 + off / 100.0))
}

/// For each of `edges`, where the nearest sweep has the line's start, if the oscillator is `off` by so many per cent.
///
/// This is Adler's equation, a line at a time. Within the pull, the phase settles where it makes up for the
/// error, so the picture moves sideways. Beyond it the phase slips, slowly where sync nearly holds it.
pub fn line_starts(timing: &Timing, edges: &[f64], first_line: i64, off: f64) -> Vec<f64> {
    let line = timing.samples_per_line;
    let drift = 1.0 / (1.0 + off / 100.0) - 1.0;
    // In lines, behind the sync.
    let mut lag = if drift.abs() <= LINE_PULL {
        (drift / LINE_PULL).asin() / TAU
    } else {
        let beat = (drift * drift - LINE_PULL * LINE_PULL)
            .sqrt()
            .copysign(drift);
        (first_line as f64 * beat).fract()
    };
    let mut starts = Vec::with_capacity(edges.len());
    let mut expected = edges[0];
    for &edge in edges {
        lag += (expected - edge) / line;
        lag -= lag.round();
        starts.push(edge + lag * line);
        lag += drift - LINE_PULL * (TAU * lag).sin();
        expected = edge + line;
    }
    starts
}
