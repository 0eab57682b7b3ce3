//! The pitches at which the energy along an axis keeps time.
//!
//! The energy is wound round a circle, once for each pitch. On a grid of that pitch it all lands on one side,
//! and the length of its mean is near 1. Anything else spreads evenly, and gives nearly 0.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// No place counts for more than the one of this rank, or a bar's edge would drown the picture.
const LOUDEST_RANK: usize = 24;
/// Trials for each cycle more across the frame, which is the width of a peak.
const COARSE_STEPS: f64 = 3.0;
/// Trials within one of those, round a peak. The grid is then true to a fiftieth of a cell.
const FINE_STEPS: i32 = 16;
/// Below this it is the look of a picture, such as its rows of text, rather than its pixels.
const LEAST_COHERENCE: f64 = 0.18;
/// Rayleigh's test: edges at random pass this at one pitch in e¹⁰, and about a thousand are tried.
const LEAST_SIGNIFICANCE: f64 = 10.0;

/// JPEG and video codecs leave edges of their own this far apart, and so rhythms at every fraction of that.
const BLOCK_PITCHES: [f64; 3] = [4.0, 8.0, 16.0];
/// In cycles for each block.
const BLOCK_TOLERANCE: f64 = 0.01;
/// Such a rhythm is the picture's if it is this coherent, and so many times more so than the blocks.
const LEAST_AMONG_BLOCKS: f64 = 0.4;
const LEAD_OVER_BLOCKS: f64 = 1.4;
/// So is one of whole pixels that is more coherent than the coarsest JPEG.
const BEYOND_BLOCKS: f64 = 0.92;

#[derive(Clone, Copy, Debug)]
pub struct Rhythm {
    pub pitch: f64,
    /// One of the places where the energy gathers, as an index into it.
    pub beat: f64,
    /// From 0 to 1.
    pub coherence: f64,
}

/// Each pitch that is more coherent than its neighbours, and than chance.
pub fn find(energy: &[f64], pitches: RangeInclusive<f64>) -> Vec<Rhythm> {
    let Some(weights) = weights(energy) else {
        return Vec::new();
    };
    let places = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
    let least = LEAST_COHERENCE.max((LEAST_SIGNIFICANCE / places).sqrt());

    let step = 1.0 / (COARSE_STEPS * weights.len() as f64);
    let first = (1.0 / pitches.end() / step) as usize - 1;
    let last = (1.0 / pitches.start() / step) as usize + 2;
    let coarse = wind(&weights, (first..=last).map(|trial| trial as f64 * step));
    let is_peak = |trials: &&[Rhythm]| {
        let [before, here, after] = [0, 1, 2].map(|index| trials[index].coherence);
        here >= least && here > before && here >= after
    };
    let peaks = coarse.windows(3).filter(is_peak);
    peaks
        .filter_map(|trials| refine(&weights, 1.0 / trials[1].pitch, step))
        .filter(|rhythm| !is_a_codecs(rhythm, &weights))
        .collect()
}

fn is_a_codecs(rhythm: &Rhythm, weights: &[f64]) -> bool {
    let blocks = wind(weights, BLOCK_PITCHES.into_iter().map(f64::recip));
    let explains = |block: &Rhythm| {
        let cycles = block.pitch / rhythm.pitch;
        let is_harmonic = (cycles - cycles.round()).abs() < BLOCK_TOLERANCE;
        // Four times is a common enlargement, and the smallest blocks are faint.
        let is_itself = cycles.round() == 1.0 && block.pitch.round() == BLOCK_PITCHES[0];
        let rival = if is_itself { 0.0 } else { block.coherence };
        is_harmonic && rhythm.coherence < LEAST_AMONG_BLOCKS.max(LEAD_OVER_BLOCKS * rival)
    };
    let is_whole = (rhythm.pitch - rhythm.pitch.round()).abs() < BLOCK_TOLERANCE;
    let is_beyond_blocks = is_whole && rhythm.coherence >= BEYOND_BLOCKS;
    !is_beyond_blocks && blocks.iter().any(explains)
}

/// They add up to 1. `None` if there are too few edges to tell anything from.
fn weights(energy: &[f64]) -> Option<Vec<f64>> {
    let mut ranked = energy.to_vec();
    ranked.sort_by(|a, b| b.total_cmp(a));
    ranked.retain(|energy| *energy > 0.0);
    let loudest = *ranked.get(LOUDEST_RANK).or(ranked.last())?;
    let capped = energy.iter().map(|energy| energy.min(loudest));
    let total: f64 = capped.clone().sum();
    Some(capped.map(|energy| energy / total).collect())
}

fn refine(weights: &[f64], frequency: f64, step: f64) -> Option<Rhythm> {
    let fine_step = step / f64::from(FINE_STEPS);
    let trials = (-FINE_STEPS..=FINE_STEPS).map(|trial| frequency + f64::from(trial) * fine_step);
    let rhythms = wind(weights, trials).into_iter();
    rhythms.max_by(|a, b| a.coherence.total_cmp(&b.coherence))
}

/// Goertzel's recurrence, for all of the `frequencies` side by side. They are in cycles for each pixel.
fn wind(weights: &[f64], frequencies: impl Iterator<Item = f64>) -> Vec<Rhythm> {
    let angles = Vec::from_iter(frequencies.map(|frequency| TAU * frequency));
    let gains = Vec::from_iter(angles.iter().map(|angle| 2.0 * angle.cos()));
    let mut newer = vec![0.0; angles.len()];
    let mut older = newer.clone();
    // From the far end, so that the phase is that at index 0.
    for weight in weights.iter().rev() {
        for ((older, newer), gain) in older.iter_mut().zip(&newer).zip(&gains) {
            *older = weight + gain * newer - *older;
        }
        std::mem::swap(&mut older, &mut newer);
    }
    let rhythm = |(trial, angle): (usize, &f64)| {
        let real = newer[trial] - older[trial] * angle.cos();
        let imaginary = older[trial] * angle.sin();
        Rhythm {
            pitch: TAU / angle,
            beat: imaginary.atan2(real) / angle,
            coherence: real.hypot(imaginary),
        }
    };
    angles.iter().enumerate().map(rhythm).collect()
}
