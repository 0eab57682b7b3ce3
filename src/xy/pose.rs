//! Chooses the stretch of a track that a still shows: past any silence, and a whole number of figures long.

use super::{Frame, Track};
use crate::units::{Interval, Seconds};
use std::ops::Range;

/// Silence is looked for in blocks of this length.
const BLOCK: Seconds = Seconds(0.05);
/// A beam that strays less than this share of full deflection from its mean, in RMS, draws only a dot.
const STILL: f32 = 0.01;
/// With nothing to see by then, the dot is the picture.
const LONGEST_SILENCE: Seconds = Seconds(30.0);
/// A faster figure is found at a multiple of its period. Silence that is briefer than this is none.
const SHORTEST_PERIOD: Seconds = Seconds(1.0 / 120.0);
/// What is searched for a period. Its first quarter is compared with what comes later.
const SEARCHED: Seconds = Seconds(0.7);
/// Or fewer, at a rate that would make the search slow.
const MOST_SEARCHED: u64 = 1 << 18;
/// How many frames are compared.
const PROBES: usize = 256;
/// Its multiples fall evenly, but in step with no signal.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// A mismatch is 0 for a perfect repeat, and about 1 for none. A figure that moves has up to this.
const MOST_MISMATCH: f32 = 0.1;
/// One whose parts come and go has up to this.
const MOST_ROUGH_MISMATCH: f32 = 0.4;
/// The shortest period is taken whose mismatch is within this factor of the best, or is next to nothing.
const NEARLY_BEST: f32 = 2.0;
const NO_MISMATCH: f32 = 1e-4;

/// A shift at which the signal comes nearer to repeating than at those beside it.
struct Repeat {
    frames: f64,
    mismatch: f32,
}

impl Track {
    /// About `frame` long, and once the beam has been moving for `settling` if the sound lasts that long.
    ///
    /// With `is_whole`, it is stretched or shrunk to whole figures, if the signal repeats.
    pub fn pose(&self, settling: Seconds, frame: Seconds, is_whole: bool) -> Interval {
        let onset = self.onset();
        // A resting beam is about a thousand times as bright as a figure, so its dot takes twice as long to fade.
        let settling = if onset > 0 { settling * 2.0 } else { settling };
        let settled = onset + self.frames_in(settling);
        let end = self.end_of_sound(onset..settled + self.frames_in(SEARCHED.max(frame)));
        let placed = |length: Seconds| {
            let latest = self.time_of(end) - length;
            let start = (self.time_of(onset) + settling)
                .min(latest)
                .max(self.time_of(onset));
            Interval::new(start, start + length)
        };
        if !is_whole {
            return placed(frame);
        }
        if self.is_mono() {
            let usual = placed(frame.max(self.knobs.sweep * 2.0));
            return self
                .whole_sweeps(usual.start, frame)
                .unwrap_or(placed(frame));
        }
        let count = self.frames_in(SEARCHED).min(MOST_SEARCHED);
        let first = settled.min(end.saturating_sub(count)).max(onset);
        let searched = self.deflections(first..end.min(first + count));
        match period(&searched, self.frames_in(SHORTEST_PERIOD)) {
            Some(frames) => {
                let period = Seconds(frames / self.rate());
                placed(period * (frame / period).round().max(1.0))
            }
            None => placed(frame),
        }
    }

    /// How long the figure that leads up to `time` takes to trace, if it repeats. A sweep has no figure.
    pub fn period_before(&self, time: Seconds) -> Option<Seconds> {
        // A shift must be longer than this to show anything but that the signal is smooth.
        const FEWEST_FRAMES: u64 = 4;
        let frames = period(&self.searched_before(time)?, FEWEST_FRAMES)?;
        Some(Seconds(frames / self.rate()))
    }

    /// The same, roughly, for a figure that changes too much to repeat. It is no less than `shortest`.
    pub fn rough_period_before(&self, time: Seconds, shortest: Seconds) -> Option<Seconds> {
        let repeats = repeats(&self.searched_before(time)?, self.frames_in(shortest));
        let best = repeats
            .iter()
            .min_by(|a, b| a.mismatch.total_cmp(&b.mismatch))?;
        (best.mismatch < MOST_ROUGH_MISMATCH).then_some(Seconds(best.frames / self.rate()))
    }

    fn searched_before(&self, time: Seconds) -> Option<Vec<Frame>> {
        if self.is_mono() {
            return None;
        }
        let end = self.frames_in(time);
        let count = self.frames_in(SEARCHED).min(MOST_SEARCHED).min(end);
        // A pipe may have forgotten that time.
        let first = (end - count).max(self.samples.earliest());
        Some(self.deflections(first..first + count))
    }

    fn frames_in(&self, time: Seconds) -> u64 {
        (time.0 * self.rate()).ceil() as u64
    }

    fn block(&self) -> u64 {
        // It takes a few frames to see a movement.
        self.frames_in(BLOCK).max(4)
    }

    /// As many of `range` as exist, with the gain applied, and with no intensity unless that is used.
    fn deflections(&self, range: Range<u64>) -> Vec<Frame> {
        let mut frames = vec![Frame::default(); (range.end - range.start) as usize];
        let count = self.read(range.start, &mut frames);
        frames.truncate(count);
        let gain = self.knobs.gain;
        for [x, y, z] in &mut frames {
            *x *= gain;
            *y *= gain;
            *z = if self.knobs.uses_z { *z } else { 0.0 };
        }
        frames
    }

    /// Where the beam starts to move for longer than a click. Failing that, it is the first click, or 0.
    fn onset(&self) -> u64 {
        const LASTING_BLOCKS: usize = 3;
        let block = self.block();
        let mut first_onset = None;
        let mut onset = 0;
        let mut moving_blocks = 0;
        for start in (0..self.frames_in(LONGEST_SILENCE)).step_by(block as usize) {
            let frames = self.deflections(start..start + block);
            if frames.is_empty() {
                break;
            }
            if is_still(&frames) {
                moving_blocks = 0;
                continue;
            }
            if moving_blocks == 0 {
                onset = start + frames_at_rest(frames.iter());
                if onset < self.frames_in(SHORTEST_PERIOD) {
                    onset = 0;
                }
                first_onset.get_or_insert(onset);
            }
            moving_blocks += 1;
            if moving_blocks == LASTING_BLOCKS {
                return onset;
            }
        }
        first_onset.unwrap_or(0)
    }

    /// Where the track ends or the beam comes to rest after moving, or else the end of `range`.
    fn end_of_sound(&self, range: Range<u64>) -> u64 {
        let block = self.block();
        let mut last_moved = None;
        for start in range.clone().step_by(block as usize) {
            let frames = self.deflections(start..start + block);
            let end = start + frames.len() as u64;
            if !is_still(&frames) {
                last_moved = Some(end - frames_at_rest(frames.iter().rev()));
            } else if let Some(moved) = last_moved {
                return moved;
            }
            if end < start + block {
                return last_moved.unwrap_or(end);
            }
        }
        range.end
    }
}

fn squared_distance(a: Frame, b: Frame) -> f32 {
    (0..a.len()).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

/// The mean squared distance of `frames` from their mean.
fn variance(frames: &[Frame]) -> f32 {
    let count = frames.len().max(1) as f32;
    let mean =
        std::array::from_fn(|axis| frames.iter().map(|frame| frame[axis]).sum::<f32>() / count);
    let squares = frames.iter().map(|&frame| squared_distance(frame, mean));
    squares.sum::<f32>() / count
}

fn is_still(frames: &[Frame]) -> bool {
    variance(frames) < STILL * STILL
}

/// How many of `frames` stay by the first, which is not counted.
fn frames_at_rest<'a>(mut frames: impl Iterator<Item = &'a Frame>) -> u64 {
    let Some(&first) = frames.next() else {
        return 0;
    };
    let moved = frames.position(|&frame| squared_distance(frame, first) > STILL * STILL);
    moved.unwrap_or(0) as u64
}

/// After how many frames the signal repeats, if it does. It is no fewer than `shortest`.
fn period(frames: &[Frame], shortest: u64) -> Option<f64> {
    let repeats = repeats(frames, shortest);
    let best = repeats
        .iter()
        .map(|repeat| repeat.mismatch)
        .reduce(f32::min)?;
    let enough = (NEARLY_BEST * best).clamp(NO_MISMATCH, MOST_MISMATCH);
    let repeat = repeats.iter().find(|repeat| repeat.mismatch <= enough)?;
    Some(repeat.frames)
}

/// Each shift, from `shortest` on, at which the signal is more like itself than at those beside it.
fn repeats(frames: &[Frame], shortest: u64) -> Vec<Repeat> {
    let compared = frames.len() / 4;
    if is_still(frames) || compared == 0 {
        return Vec::new();
    }
    let place = |probe: usize| ((probe as f64 * GOLDEN_RATIO).fract() * compared as f64) as usize;
    let places: Vec<usize> = (0..PROBES).map(place).collect();
    let unrelated = 2.0 * variance(frames) * PROBES as f32;
    let mismatch = |shift: usize| {
        let squares = places
            .iter()
            .map(|&at| squared_distance(frames[at], frames[at + shift]));
        squares.sum::<f32>() / unrelated
    };

    let first = (shortest as usize).saturating_sub(1);
    let mismatches: Vec<f32> = (first..frames.len() - compared).map(mismatch).collect();
    (first + 1..)
        .zip(mismatches.array_windows())
        .filter_map(|(shift, &around)| Repeat::near(shift, around))
        .collect()
}

impl Repeat {
    /// The bottom of the parabola through the mismatches at `shift` and on each side, if that is the least.
    fn near(shift: usize, [before, at, after]: [f32; 3]) -> Option<Self> {
        if at >= before || at > after {
            return None;
        }
        let offset = (before - after) / (2.0 * (before - 2.0 * at + after));
        Some(Self {
            frames: shift as f64 + f64::from(offset),
            mismatch: (at - (before - after) * offset / 4.0).max(0.0),
        })
    }
}
