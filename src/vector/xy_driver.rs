//! Sound straight into the deflection amplifiers.

use super::amplifier::Amplifiers;
use crate::hardware::Tube;
use crate::tube::{Burst, Stroke, picture_bounds};
use crate::units::{Interval, Seconds};
use crate::xy::Track;
use std::ops::Range;

/// Frames turned into strokes at once, which bounds the memory of a long exposure.
const BATCH: u64 = 1 << 14;
/// A beam no stronger than this leaves no charge.
const WRITING_THRESHOLD: f32 = 0.25;
/// Seconds by which rounding may put a stroke before the frame that it starts with.
const ROUNDING: f64 = 1e-12;

pub struct XyDriver {
    pub track: Track,
    /// `None` if they are too quick to make any difference to this signal.
    amplifiers: Option<Amplifiers>,
    /// Picture heights at full deflection.
    reach: f32,
    /// The share of the beam for each gun.
    guns: [f32; 3],
    strokes: Vec<Stroke>,
}

impl XyDriver {
    /// Picture heights a second at which a figure is reference white: a circle that nearly fills the
    /// screen is two or three times that, and a busy figure somewhat less.
    pub const REFERENCE_SPEED: f64 = 6.0 * 60.0;

    pub fn new(track: Track, tube: &Tube) -> Self {
        let amplifiers = Amplifiers::new(tube);
        let guns = if tube.phosphor.has_colors() {
            [1.0; 3]
        } else {
            [1.0, 0.0, 0.0]
        };
        Self {
            amplifiers: amplifiers.can_distort(track.rate()).then_some(amplifiers),
            track,
            reach: picture_bounds(tube, 1.0).size().min_side() as f32 / 2.0,
            guns,
            strokes: Vec::new(),
        }
    }

    /// Calls `take` with the beam's path for at least `span`, a piece at a time.
    pub fn bursts(&mut self, span: Interval, mut take: impl FnMut(Burst<'_>)) {
        let rate = self.track.rate();
        let warm_up = self.warm_up();
        let oldest = self.track.samples.earliest();
        let start = ((span.start.0 * rate) as u64).max(oldest);
        let end = (span.end.0 * rate).ceil() as u64;
        for first in (start..end).step_by(BATCH as usize) {
            let origin = first.saturating_sub(warm_up).max(oldest);
            let last = end.min(first + BATCH);
            self.trace(origin..last);
            self.amplify(first - origin..last - origin);
            take(Burst {
                origin: Seconds(origin as f64 / rate),
                strokes: &self.strokes,
            });
        }
    }

    /// The amplifiers start from rest this many frames early, and have forgotten that by the time that matters.
    fn warm_up(&self) -> u64 {
        match self.amplifiers {
            Some(amplifiers) => (amplifiers.memory().0 * self.track.rate()).ceil() as u64 + 1,
            None => 0,
        }
    }

    /// Replaces the strokes with the voltages of `frames`, timed from the first.
    fn trace(&mut self, frames: Range<u64>) {
        let rate = self.track.rate();
        let mut start = 0.0;
        let mut from = [0.0; 2];
        self.strokes.clear();
        self.track.path(frames, |elapsed_frames, at, intensity| {
            let end = elapsed_frames / rate;
            let to = at.map(|share| share * self.reach);
            if end > start {
                self.strokes.push(Stroke {
                    start,
                    duration: (end - start) as f32,
                    from,
                    to,
                    current: self.guns.map(|gun| gun * intensity),
                    defocus: 1.0,
                    stores: intensity > WRITING_THRESHOLD,
                });
            }
            start = end;
            from = to;
        });
    }

    /// Puts the strokes through the amplifiers, and keeps those that start in the `wanted` frames.
    fn amplify(&mut self, wanted: Range<u64>) {
        let Some(amplifiers) = self.amplifiers else {
            return;
        };
        if let Some(path) = amplifiers.follow(&self.strokes) {
            self.strokes = path;
        }
        let time = |frame: u64| frame as f64 / self.track.rate() - ROUNDING;
        let wanted = time(wanted.start)..time(wanted.end);
        self.strokes.retain(|stroke| wanted.contains(&stroke.start));
    }
}
