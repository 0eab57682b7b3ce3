//! Takes a track to a lower rate without aliasing, in memory that depends only on what comes out.
//!
//! The track is read forwards, a piece at a time, and averaged under tents to a few times the new rate, which
//! is cheap for each frame. A long sinc then removes all that the new rate cannot carry.

use super::sinc::windowed_sinc;
use super::{Frame, Track};
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

/// Averages are at least so many times the new rate. The tents then lose under 0.9% of what is kept, and
/// alias under 0.4%.
const OVERSAMPLING: f64 = 8.0;
/// The most frames that are read at once. It is never more than a second's worth.
const LONGEST_PIECE: usize = 1 << 15;
/// Seconds that the sinc may reach either way. Each call reads that much again, and a pipe keeps only 40.
const LONGEST_REACH: f64 = 12.0;
/// From pass band to stop band, a Blackman window takes this share of the rate, over its reach in samples.
const TRANSITION: f64 = 2.75;
/// Entries of a sinc's table for each sample that comes out.
const ENTRIES: usize = 128;
/// Positions that differ by less than this, apart from whole averages, use the same weights.
const SAME_PHASE: f64 = 1e-6;
/// Sums kept at once, so that each addition does not wait for the last.
const LANES: usize = 8;

/// Flat to 0.41 of the new rate: 20 kHz at 48.
static LONG: LazyLock<LowPass> = LazyLock::new(|| LowPass::new(32));
/// For speeds at which that would reach too far. Flat to 0.27.
static SHORT: LazyLock<LowPass> = LazyLock::new(|| LowPass::new(12));

/// The signal at frame `start` of `track`, and every `stride` frames after. Past its end it is silent.
pub fn downsample(track: &Track, start: f64, stride: f64, out: &mut [Frame]) {
    let is_near = LONG.reach as f64 * stride <= LONGEST_REACH * track.rate();
    let low_pass = if is_near { &*LONG } else { &*SHORT };
    let spacing = (stride / OVERSAMPLING).floor().max(1.0);
    let mut weights = Weights::new(low_pass, stride / spacing);

    // Positions are counted in averages, which lie on the same frames in every call.
    let first = (start / spacing).floor() - weights.before as f64;
    let position = |index: usize| (start + stride * index as f64) / spacing - first;
    let count = position(out.len()) as usize + weights.values.len();
    let averages = Averages::of(track, first as i64, spacing as i64, count);

    for (index, out) in out.iter_mut().enumerate() {
        if start + stride * index as f64 >= averages.end as f64 {
            *out = Frame::default();
            continue;
        }
        let position = position(index) + SAME_PHASE / 2.0;
        let from = position as usize - weights.before;
        let weights = weights.at(position.fract());
        *out = averages
            .channels
            .each_ref()
            .map(|values| dot(&values[from..], weights));
    }
}

/// A filter that stops everything from half the new rate up.
struct LowPass {
    /// In samples of the new rate, either way.
    reach: usize,
    table: Vec<f32>,
}

impl LowPass {
    fn new(reach: usize) -> Self {
        let band = 1.0 - TRANSITION / reach as f64;
        let entry = |index: usize| windowed_sinc(PI * index as f64 / ENTRIES as f64, band, reach);
        Self {
            reach,
            table: (0..=reach * ENTRIES)
                .map(|index| entry(index) as f32)
                .collect(),
        }
    }

    /// The weight so many `entries` from the middle.
    #[inline]
    fn at(&self, entries: f32) -> f32 {
        let index = entries as i32;
        match self.table.get(index as usize..index as usize + 2) {
            Some(&[near, far]) => near + (far - near) * (entries - index as f32),
            _ => 0.0,
        }
    }
}

/// The low-pass filter's weights for the averages round one position.
struct Weights<'a> {
    low_pass: &'a LowPass,
    /// Entries of its table from one average to the next.
    step: f32,
    /// How many come before the one at the position.
    before: usize,
    phase: Option<f64>,
    /// A whole number of lanes, which add up to 1.
    values: Vec<f32>,
}

impl<'a> Weights<'a> {
    /// `stride` is in averages.
    fn new(low_pass: &'a LowPass, stride: f64) -> Self {
        let before = (low_pass.reach as f64 * stride) as usize;
        Self {
            low_pass,
            step: (ENTRIES as f64 / stride) as f32,
            before,
            phase: None,
            values: vec![0.0; (2 * before + 2).next_multiple_of(LANES)],
        }
    }

    /// For a position `phase` of the way from one average to the next.
    fn at(&mut self, phase: f64) -> &[f32] {
        if self
            .phase
            .is_none_or(|last| (last - phase).abs() > SAME_PHASE)
        {
            self.phase = Some(phase);
            for (value, tap) in self.values.iter_mut().zip(-(self.before as i32)..) {
                let distance = (tap as f32 - phase as f32).abs();
                *value = self.low_pass.at(distance * self.step);
            }
            let share = 1.0 / sum(&self.values);
            for value in &mut self.values {
                *value *= share;
            }
        }
        &self.values
    }
}

fn sum(values: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for values in values.as_chunks::<LANES>().0 {
        for lane in 0..LANES {
            sums[lane] += values[lane];
        }
    }
    sums.iter().sum()
}

fn dot(values: &[f32], weights: &[f32]) -> f32 {
    let (values, _) = values.as_chunks::<LANES>();
    let (weights, _) = weights.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (values, weights) in values.iter().zip(weights) {
        for lane in 0..LANES {
            sums[lane] += values[lane] * weights[lane];
        }
    }
    sums.iter().sum()
}

/// A track's means under tents, each of which falls to nothing at the middles of its neighbours.
struct Averages {
    channels: [Vec<f32>; 3],
    /// The frame at which the track ends, if that was reached.
    end: i64,
}

impl Averages {
    /// `count` of them from number `first` on. Number n lies on frame n × `spacing`.
    fn of(track: &Track, first: i64, spacing: i64, count: usize) -> Self {
        let frames = (first - 1) * spacing..(first + count as i64) * spacing;
        let mut reader = Reader::new(track, frames);
        let mut channels = [(); 3].map(|()| Vec::with_capacity(count));
        let mut rising = reader.take(spacing).rising;
        for _ in 0..count {
            let next = reader.take(spacing);
            for (channel, values) in channels.iter_mut().enumerate() {
                let falling = next.level[channel] - next.rising[channel];
                values.push((rising[channel] + falling) as f32);
            }
            rising = next.rising;
        }
        Self {
            channels,
            end: reader.end,
        }
    }
}

/// The means of some frames: plain, and with weights that rise from 0 to 1 across them.
struct Means {
    level: [f64; 3],
    rising: [f64; 3],
}

/// Goes forwards through a track. Beyond either end the last value is held, which rings less than zero would.
struct Reader<'a> {
    track: &'a Track,
    /// The frames that are still to be taken.
    left: Range<i64>,
    /// Those that were last read, and the number of the first of them.
    piece: Vec<Frame>,
    piece_start: i64,
    end: i64,
    /// The last frame that was found.
    held: Frame,
}

impl<'a> Reader<'a> {
    fn new(track: &'a Track, frames: Range<i64>) -> Self {
        Self {
            track,
            piece_start: frames.start.max(track.samples.earliest() as i64),
            left: frames,
            piece: Vec::new(),
            end: i64::MAX,
            held: Frame::default(),
        }
    }

    fn take(&mut self, count: i64) -> Means {
        let mut sums = [0.0; 3];
        let mut moments = [0.0; 3];
        if self.left.start >= self.end {
            self.left.start += count;
            sums = self.held.map(|value| f64::from(value) * count as f64);
            moments = sums.map(|sum| sum * (count - 1) as f64 / 2.0);
        } else {
            for offset in 0..count {
                let frame = self.next();
                for channel in 0..3 {
                    sums[channel] += f64::from(frame[channel]);
                    moments[channel] += f64::from(frame[channel]) * offset as f64;
                }
            }
        }
        let share = 1.0 / count as f64;
        Means {
            level: sums.map(|sum| sum * share),
            rising: moments.map(|moment| moment * share * share),
        }
    }

    #[inline]
    fn next(&mut self) -> Frame {
        let number = self.left.start.max(self.piece_start);
        self.left.start += 1;
        if number >= self.piece_start + self.piece.len() as i64 && number < self.end {
            self.read_from(number);
        }
        let index = (number - self.piece_start) as usize;
        self.piece.get(index).copied().unwrap_or(self.held)
    }

    #[cold]
    fn read_from(&mut self, first: i64) {
        let longest = LONGEST_PIECE.min(self.track.rate().ceil() as usize);
        let wanted = (self.left.end - first).clamp(1, longest as i64) as usize;
        self.piece.resize(wanted, Frame::default());
        let found = self.track.read(first as u64, &mut self.piece);
        self.piece.truncate(found);
        self.piece_start = first;
        self.held = self.piece.last().copied().unwrap_or(self.held);
        if found < wanted {
            self.end = first + found as i64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Seconds;
    use crate::xy::{Knobs, Samples};
    use std::f64::consts::TAU;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    /// A circle of radius 1, which like a pipe keeps only its last 40 seconds.
    struct Tone {
        rate: f64,
        hertz: f64,
        length: u64,
        reached: AtomicU64,
    }

    impl Samples for Tone {
        fn rate(&self) -> f64 {
            self.rate
        }

        fn channels(&self) -> usize {
            2
        }

        fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
            assert!(frames.len() as f64 <= 2.0 * self.rate, "too long a piece");
            let reached = self.reached.fetch_max(first + frames.len() as u64, Relaxed);
            assert!(
                first as f64 + 40.0 * self.rate >= reached as f64,
                "forgotten"
            );
            for (frame, number) in frames.iter_mut().zip(first..self.length) {
                let (sine, cosine) = (TAU * self.hertz * number as f64 / self.rate).sin_cos();
                *frame = [cosine as f32, sine as f32, 0.0];
            }
            frames.len().min(self.length.saturating_sub(first) as usize)
        }

        fn length(&self) -> Option<u64> {
            None
        }
    }

    fn tone(rate: f64, hertz: f64, length: u64) -> Track {
        let tone = Tone {
            rate,
            hertz,
            length,
            reached: AtomicU64::new(0),
        };
        Track::new(Arc::new(tone), Knobs::default())
    }

    /// The furthest that a tone, heard every `step` in several calls, is from a circle of `radius`.
    fn error(rate: f64, hertz: f64, step: f64, radius: f64) -> f64 {
        let track = tone(rate, hertz, u64::MAX);
        let mut worst: f64 = 0.0;
        for first in [40, 97, 154] {
            let mut out = [Frame::default(); 57];
            track.sound(Seconds(step * f64::from(first)), Seconds(step), &mut out);
            for ([x, y, _], index) in out.into_iter().zip(first..) {
                let (sine, cosine) = (TAU * hertz * step * f64::from(index)).sin_cos();
                worst =
                    worst.max((f64::from(x) - radius * cosine).hypot(f64::from(y) - radius * sine));
            }
        }
        worst
    }

    #[test]
    fn what_the_new_rate_carries_is_kept_in_level_and_phase() {
        for new_rate in [176_400.0, 96_000.0, 48_000.0, 44_100.0, 12_000.0, 1_001.0] {
            for share in [0.0, 0.02, 0.25, 0.41] {
                let error = error(192_000.0, share * new_rate, 1.0 / new_rate, 1.0);
                assert!(error < 0.01, "{share} of {new_rate}: {error}");
            }
        }
    }

    #[test]
    fn what_it_cannot_carry_is_removed() {
        for new_rate in [96_000.0, 48_000.0, 44_100.0, 12_000.0, 1_001.0] {
            for share in [0.505, 0.625, 0.99, 1.7, 7.62, 7.95, 8.4, 16.3, 90.0] {
                let hertz = f64::min(share * new_rate, 95_000.0);
                let error = error(192_000.0, hertz, 1.0 / new_rate, 0.0);
                assert!(error < 0.01, "{hertz} Hz at {new_rate}: {error}");
            }
        }
    }

    #[test]
    fn a_second_for_each_sample_can_be_read_from_a_pipe() {
        assert!(error(4000.0, 0.2, 1.0, 1.0) < 0.01);
        assert!(error(4000.0, 440.2, 1.0, 0.0) < 0.01);
    }

    #[test]
    fn a_level_is_held_from_the_first_sample_to_the_last_and_then_there_is_silence() {
        for stride in [3, 100] {
            let mut out = [[9.0; 3]; 200];
            let step = Seconds(stride as f64 / 8000.0);
            tone(8000.0, 0.0, 50 * stride - 1).sound(Seconds::ZERO, step, &mut out);
            assert!(out[..50].iter().all(|[x, ..]| (x - 1.0).abs() < 1e-5));
            assert_eq!(out[50..], [[0.0; 3]; 150]);
        }
    }

    #[test]
    fn the_tracks_own_rate_gives_the_very_samples() {
        let track = tone(44_100.0, 21_000.0, u64::MAX);
        let mut samples = [Frame::default(); 99];
        track.samples.read(441, &mut samples);
        let mut out = [Frame::default(); 99];
        track.sound(Seconds(0.01), Seconds(1.0 / 44_100.0), &mut out);
        assert_eq!(out, samples);
    }
}
