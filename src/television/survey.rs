//! Measures a signal that something else made: its lines, its fields, its levels, and which way up it is.

use super::receiver::sync::Separated;
use super::wire::Wire;
use crate::broadcast::{Standard, Timing};
use std::ops::Range;

/// Samples more or fewer than the standard's line that are tried, the likeliest first. The line loop makes up the rest.
const LINE_ERRORS: [f64; 9] = [0.0, 2.0, -2.0, 4.0, -4.0, 6.0, -6.0, 8.0, -8.0];
/// The lines that the line loop is given to settle.
const SETTLING_LINES: usize = 16;
/// Sync takes 8% of the time.
const SYNC_SHARES: Range<f32> = 0.05..0.13;
/// The most that an edge strays from an even spacing, on average, in samples.
const MOST_JITTER: f64 = 3.0;
/// A field is within so many lines of the standard's.
const FIELD_SLACK: f64 = 12.0;
/// A line that is within so many samples of the standard's, or of whole thirds of a sample, is exactly that.
const LINE_ROUNDING: f64 = 2e-3;

pub struct Survey {
    pub timing: Timing,
    /// The signal is `gain` times what is left of a sample after `offset`.
    pub offset: f32,
    pub gain: f32,
}

impl Survey {
    /// Enough to hold four vertical syncs, wherever it starts.
    pub fn samples_wanted(standard: &'static Standard) -> usize {
        (4.2 * Timing::of(standard).samples_per_field()) as usize
    }

    /// `None` if there is no sync of this `standard` in `samples`, which are a field long at least.
    pub fn of(samples: &[f32], standard: &'static Standard) -> Option<Self> {
        for error in LINE_ERRORS {
            for polarity in [1.0, -1.0] {
                let timing = Timing {
                    samples_per_line: standard.samples_per_line() + error,
                    ..Timing::of(standard)
                };
                if let Some(survey) = Self::assuming(samples, timing, polarity) {
                    return Some(survey);
                }
            }
        }
        None
    }

    fn assuming(samples: &[f32], guess: Timing, polarity: f32) -> Option<Self> {
        // The receiver's gain control has a limit, which a faint recording would pass.
        let lowest = samples.iter().copied().fold(f32::MAX, f32::min);
        let highest = samples.iter().copied().fold(f32::MIN, f32::max);
        if highest <= lowest {
            return None;
        }
        let scale = polarity / (highest - lowest);
        let wire = Wire {
            first: 0,
            volts: samples
                .iter()
                .map(|sample| (sample - lowest) * scale)
                .collect(),
            chroma: None,
        };
        let signal = Separated::new(wire, guess);
        if !SYNC_SHARES.contains(&signal.share_in_sync()) {
            return None;
        }
        let timing = Timing {
            samples_per_line: line_length(&signal.edges[SETTLING_LINES..], guess.standard)?,
            ..guess
        };
        Some(Self {
            timing: with_fields(&signal, timing)?,
            offset: lowest + signal.blanking() / scale,
            gain: scale * -guess.standard.sync_level / signal.amplitude,
        })
    }
}

/// `None` if the `edges` are not evenly spaced.
fn line_length(edges: &[f64], standard: &Standard) -> Option<f64> {
    let half = edges.len() / 2;
    let spans = edges
        .iter()
        .zip(&edges[half..])
        .take(half)
        .map(|(early, late)| late - early);
    let length = spans.sum::<f64>() / (half * half) as f64;
    let strays = edges
        .windows(2)
        .map(|pair| (pair[1] - pair[0] - length).abs());
    if strays.sum::<f64>() > MOST_JITTER * edges.len() as f64 {
        return None;
    }
    let round_lengths = [standard.samples_per_line(), (3.0 * length).round() / 3.0];
    let exact = round_lengths
        .into_iter()
        .find(|round| (round - length).abs() < LINE_ROUNDING);
    Some(exact.unwrap_or(length))
}

/// In lines from the first edge.
fn vertical_syncs(signal: &Separated, standard: &Standard) -> Vec<f64> {
    let find = |from: f64, length: f64| {
        let found = signal.vertical_sync(from as usize..(from + length) as usize)?;
        Some((2.0 * found).round() / 2.0)
    };
    let shortest_field = standard.lines_per_field - FIELD_SLACK;
    let late = |last: f64| find(last + shortest_field, 2.0 * FIELD_SLACK);
    let first = find(0.0, shortest_field).or_else(|| late(0.0));
    std::iter::successors(first, |last| late(*last)).collect()
}

/// `timing` with the length of the signal's fields, and its origin at the first that starts a frame.
fn with_fields(signal: &Separated, mut timing: Timing) -> Option<Timing> {
    let all = vertical_syncs(signal, timing.standard);
    let fields_in_all = signal.edges.len() as f64 / (timing.lines_per_field + FIELD_SLACK);
    if all.len() < fields_in_all as usize {
        return None;
    }
    // The first may be cut by the start of the recording. Two fields are measured, since two lengths can take turns.
    let last_three = &all[all.len().saturating_sub(3)..];
    if let [first, .., last] = last_three {
        timing.lines_per_field = (last - first) / (last_three.len() - 1) as f64;
    }
    timing.is_interlaced = last_three.iter().any(|sync| sync.fract() != 0.0);

    let frame = timing.lines_per_field * timing.fields() as f64;
    let known = last_three.iter().find(|sync| sync.fract() == 0.0)?;
    let earliest = (known - ((known + FIELD_SLACK) / frame).floor() * frame).floor();
    timing.origin =
        signal.edges[SETTLING_LINES] + (earliest - SETTLING_LINES as f64) * timing.samples_per_line;
    Some(timing)
}
