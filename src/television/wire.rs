//! A stretch of a signal.

use crate::broadcast::{Timing, Waveform};
use std::ops::Range;

pub struct Wire {
    /// The number of its first sample.
    pub first: i64,
    /// Composite, or with S-Video the luma and the sync.
    pub volts: Vec<f32>,
    /// S-Video's second wire.
    pub chroma: Option<Vec<f32>>,
}

impl Wire {
    /// Those `lines` of a recording. Once it has ended, or has given the `most_frames`, its last frame repeats.
    pub fn read(
        waveform: &dyn Waveform,
        timing: &Timing,
        most_frames: Option<i64>,
        lines: Range<i64>,
    ) -> Self {
        /// A frame is cut from its neighbours so many lines before its vertical sync.
        const JOIN: f64 = 2.5;
        let first = timing.first_sample(lines.start);
        let until = timing.first_sample(lines.end);
        let frame = timing.samples_per_frame();
        let frames = most_frames.or_else(|| waveform.frames_before(until));
        let end = frames.map_or(until as f64, |frames| {
            timing.place(-JOIN) + frames as f64 * frame
        });

        let mut volts = vec![0.0; (until - first) as usize];
        let mut next = first;
        while next < until {
            let repeats = ((next as f64 - end) / frame + 1.0).floor().max(0.0);
            let join = ((end + repeats * frame).ceil() as i64).clamp(next + 1, until);
            let part = &mut volts[(next - first) as usize..(join - first) as usize];
            waveform.read(next - (repeats * frame).round() as i64, part);
            next = join;
        }
        Self {
            first,
            volts,
            chroma: None,
        }
    }

    /// Whichever wire has the colour and the burst.
    pub(super) fn color(&self) -> &[f32] {
        self.chroma.as_ref().unwrap_or(&self.volts)
    }

    /// Where `length` samples from `start` lie, moved along if they would pass an end.
    #[inline(always)]
    pub(super) fn within(&self, start: i64, length: usize) -> usize {
        (start.max(0) as usize).min(self.volts.len() - length)
    }

    /// Those samples of `volts`.
    pub(super) fn part(&self, start: f64, length: usize) -> &[f32] {
        &self.volts[self.within(start.round() as i64, length)..][..length]
    }
}
