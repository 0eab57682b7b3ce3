//! A triggered time base, for a signal with one channel.

use super::Track;
use crate::sync::lock;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

/// The trigger starts afresh every this many sweeps' time, so that a seek need not look further back.
const BLOCK: f64 = 50.0;
/// The trigger is armed once the signal has been this far below zero, so that noise does not fire it.
const HYSTERESIS: f32 = 0.01;
/// With no trigger for this many sweeps' time, one starts anyway.
const PATIENCE: f64 = 3.0;

/// The starts of the sweeps in each block lately used, in frames.
#[derive(Default)]
pub struct Sweeps(Mutex<BTreeMap<u64, Vec<f64>>>);

/// Some sweeps, in frames.
pub struct TimeBase {
    starts: Vec<f64>,
    length: f64,
}

impl Sweeps {
    pub fn within(&self, track: &Track, range: &Range<u64>) -> TimeBase {
        let length = (track.knobs.sweep.0 * track.rate()).max(2.0);
        let block = (BLOCK * length).min(4e6).max(2.0 * length) as u64;
        let (blocks, mut starts) = (range.start / block..=range.end / block, Vec::new());
        let mut known = lock(&self.0);
        known.retain(|index, _| index + 1 >= *blocks.start() && *index <= blocks.end() + 1);
        for index in blocks {
            let (found, is_whole) = known.remove(&index).map_or_else(
                || triggers(track, index * block..(index + 1) * block, length),
                |found| (found, true),
            );
            starts.extend(&found);
            // A live input may have more to come.
            known.extend(is_whole.then_some((index, found)));
        }
        TimeBase { starts, length }
    }
}

/// Rising zero crossings, each after the last sweep has ended; and whether all of `block` was there.
fn triggers(track: &Track, block: Range<u64>, length: f64) -> (Vec<f64>, bool) {
    let mut frames = vec![[0.0; 3]; (block.end - block.start) as usize];
    let count = track.read(block.start, &mut frames);
    let (mut starts, mut ready, mut is_armed) = (Vec::new(), 0.0, block.start == 0);
    for (at, pair) in frames[..count]
        .windows(2)
        .enumerate()
        .take_while(|(at, _)| *at as f64 + length < frames.len() as f64)
    {
        let (at, before, after) = (at as f64, pair[0][0], pair[1][0]);
        let fires = is_armed && before <= 0.0 && after > 0.0;
        is_armed = is_armed && !fires || after < -HYSTERESIS;
        if at >= ready && (fires || at >= ready + PATIENCE * length) {
            let start = if fires {
                at + f64::from(before / (before - after))
            } else {
                at
            };
            starts.push(block.start as f64 + start);
            ready = start + length;
        }
    }
    (
        starts,
        count == frames.len() || track.samples.arrived().is_none(),
    )
}

impl TimeBase {
    /// How far across the screen the beam is at `frame` and at the next, unless it is waiting.
    pub fn across(&self, frame: f64) -> Option<[f32; 2]> {
        let start = self.starts[..self.starts.partition_point(|start| *start <= frame)].last()?;
        (frame + 1.0 <= start + self.length).then(|| {
            [frame, frame + 1.0].map(|frame| (2.0 * (frame - start) / self.length - 1.0) as f32)
        })
    }
}
