//! The sync separator and the clamp: where each line starts, and the levels of sync and blanking.
//!
//! Sync is known only as the lowest part of the signal, so neither its gain nor its offset matters.

use crate::broadcast::Timing;
use crate::television::wire::Wire;
use crate::units::Seconds;
use std::ops::Range;

/// Samples that are summed where little detail is needed: two cycles, so that no colour is left.
const BLOCK: usize = 8;
/// The lines that are laid over one another to find the sync pulse.
const FOLDED_LINES: usize = 32;
/// The phase detector looks at so many samples round the edge that it expects, and makes up this share of its error.
const GATE: usize = 24;
const FOLLOWING: f64 = 0.35;
/// The parts of a line at the tip of sync, and at blanking. The second holds all of the burst, which sums to nothing.
const TIP: Range<Seconds> = Seconds(2.2e-6)..Seconds(4.2e-6);
const BACK_PORCH: Range<Seconds> = Seconds(5.1e-6)..Seconds(8.6e-6);
/// The clamp's time constant, as lines to either side.
const CLAMP_REACH: usize = 8;
/// Broad pulses are at the tip of sync for 85% of the time, and nothing else for more than 8%.
const BROAD_SHARE: f32 = 0.5;
/// The most that the gain control can do, as the least sync that it brings up, in volts.
const FAINTEST_SYNC: f32 = 1e-3;

/// A stretch of signal, with its lines found.
pub struct Separated {
    pub wire: Wire,
    /// The leading edge of each line's sync, among the wire's samples.
    pub edges: Vec<f64>,
    /// Each line's blanking level.
    pub clamps: Vec<f32>,
    /// How far sync is below blanking.
    pub amplitude: f32,
    timing: Timing,
}

#[derive(Clone, Copy)]
struct Levels {
    blanking: f32,
    amplitude: f32,
}

impl Separated {
    /// `wire` is [`FOLDED_LINES`] long at least.
    pub fn new(wire: Wire, timing: Timing) -> Self {
        let line = timing.samples_per_line;
        let first = find_sync(&wire, &timing);
        let expected: Vec<f64> = (0..FOLDED_LINES - 2)
            .map(|index| first + index as f64 * line)
            .collect();
        let levels = Levels::new(&wire, &timing, &expected);

        let mut edges = Vec::new();
        let mut next = first;
        while next + line / 2.0 < wire.volts.len() as f64 {
            let edge = levels.edge_near(&wire, next);
            edges.push(edge);
            next += line + FOLLOWING * (edge - next);
        }
        let porches = gated(&wire, &timing, &edges, BACK_PORCH);
        let clamp =
            |line: usize| median(&mut porches[around(line, CLAMP_REACH, porches.len())].to_vec());
        Self {
            clamps: (0..edges.len()).map(clamp).collect(),
            amplitude: Levels::new(&wire, &timing, &edges).amplitude,
            edges,
            wire,
            timing,
        }
    }

    /// The start of a train of broad pulses within `lines`, in lines from the first edge.
    pub fn vertical_sync(&self, lines: Range<usize>) -> Option<f64> {
        let line = self.timing.samples_per_line;
        let standard = self.timing.standard;
        let serration = standard.samples(standard.sync);
        let train = (standard.broad_lines() * line - serration) as usize / BLOCK;
        let start = ((lines.start as f64 * line) as usize).min(self.wire.volts.len());
        let (blocks, _) = self.wire.volts[start..].as_chunks::<BLOCK>();
        let searched = (lines.len() as f64 * line) as usize / BLOCK;

        let blanking = self.blanking();
        let depth =
            |block: &[f32; BLOCK]| ((blanking - mean(block)) / self.amplitude).clamp(-0.5, 1.5);
        let depths: Vec<f32> = blocks.iter().take(searched + train).map(depth).collect();
        let (block, deepest) = highest_run(&depths, train)?;
        let place = (start + block * BLOCK) as f64;
        (deepest > BROAD_SHARE).then(|| self.lines_to(place))
    }

    /// From the first edge to a `place` among the samples.
    pub fn lines_to(&self, place: f64) -> f64 {
        let line = self
            .edges
            .partition_point(|edge| *edge <= place)
            .saturating_sub(1);
        line as f64 + (place - self.edges[line]) / self.timing.samples_per_line
    }

    /// The level that most lines are clamped to.
    pub fn blanking(&self) -> f32 {
        median(&mut self.clamps.clone())
    }

    /// The share of the time that is spent nearer the tip of sync than blanking.
    pub fn share_in_sync(&self) -> f32 {
        let slice = self.blanking() - self.amplitude / 2.0;
        let (blocks, _) = self.wire.volts.as_chunks::<BLOCK>();
        let below = blocks.iter().filter(|block| mean(*block) < slice);
        below.count() as f32 / blocks.len() as f32
    }
}

impl Levels {
    /// Medians pass over the lines of the vertical sync.
    fn new(wire: &Wire, timing: &Timing, edges: &[f64]) -> Self {
        let blanking = median(&mut gated(wire, timing, edges, BACK_PORCH));
        let tip = median(&mut gated(wire, timing, edges, TIP));
        Self {
            blanking,
            amplitude: (blanking - tip).max(FAINTEST_SYNC),
        }
    }

    /// A slicer's output, summed over the gate, is the time until the edge.
    fn edge_near(self, wire: &Wire, expected: f64) -> f64 {
        let start = (expected - (GATE - 1) as f64 / 2.0).round();
        let slice = self.blanking - self.amplitude / 2.0;
        let high = |volt: &f32| (2.0 * (volt - slice) / self.amplitude + 0.5).clamp(0.0, 1.0);
        let samples_high: f32 = wire.part(start, GATE).iter().map(high).sum();
        start - 0.5 + f64::from(samples_high)
    }
}

/// Roughly the first leading edge that has a gate's room before it.
fn find_sync(wire: &Wire, timing: &Timing) -> f64 {
    let line = timing.samples_per_line;
    let width = timing.standard.samples(timing.standard.sync) as usize;
    let mut folded = vec![0.0; line as usize + width];
    for index in 0..FOLDED_LINES - 2 {
        let part = wire.part(GATE as f64 + index as f64 * line, folded.len());
        for (sum, volt) in folded.iter_mut().zip(part) {
            *sum -= volt;
        }
    }
    let start = highest_run(&folded, width).map_or(0, |(start, _)| start);
    (GATE + start) as f64
}

/// Where the run of `length` values with the highest mean starts, and that mean.
fn highest_run(values: &[f32], length: usize) -> Option<(usize, f32)> {
    let mut sum: f32 = values.get(..length)?.iter().sum();
    let mut start = 0;
    let mut highest = sum;
    for (index, (leaving, entering)) in values.iter().zip(&values[length..]).enumerate() {
        sum += entering - leaving;
        if sum > highest {
            start = index + 1;
            highest = sum;
        }
    }
    Some((start, highest / length as f32))
}

/// The mean of a `part` of each line.
fn gated(wire: &Wire, timing: &Timing, edges: &[f64], part: Range<Seconds>) -> Vec<f32> {
    let start = timing.standard.samples(part.start);
    let length = timing.standard.samples(part.end - part.start) as usize;
    edges
        .iter()
        .map(|edge| mean(wire.part(edge + start, length)))
        .collect()
}

/// The lines within `reach` of `line`, of so many in all.
pub fn around(line: usize, reach: usize, count: usize) -> Range<usize> {
    line.saturating_sub(reach)..(line + reach + 1).min(count)
}

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

pub fn median(values: &mut [f32]) -> f32 {
    let (_, middle, _) = values.select_nth_unstable_by(values.len() / 2, f32::total_cmp);
    *middle
}
