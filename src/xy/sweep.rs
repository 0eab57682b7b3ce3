//! A triggered time base, for a signal with one channel.

use super::Track;
use crate::sync::lock;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

/// The trigger starts afresh every this many sweeps' time, so that a seek need not look further back.
const BLOCK: f64 = 50.0;
/// But after no more frames than this, if that holds two sweeps: a block is read all at once.
const LONGEST_BLOCK: f64 = 4e6;
/// In frames.
const SHORTEST_SWEEP: f64 = 2.0;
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

/// How far across the screen the beam is, from −1 to 1, as one frame begins and as it ends.
#[derive(Clone, Copy)]
pub struct Traverse {
    pub from: f32,
    pub to: f32,
}

/// What the trigger found in one block.
struct Triggers {
    starts: Vec<f64>,
    /// Whether they are all that there will be. A live input may have more to come.
    is_final: bool,
}

impl Sweeps {
    /// The sweeps of the blocks that `range` touches.
    pub fn within(&self, track: &Track, range: &Range<u64>) -> TimeBase {
        let length = (track.knobs.sweep.0 * track.rate()).max(SHORTEST_SWEEP);
        let block = (BLOCK * length).min(LONGEST_BLOCK).max(2.0 * length) as u64;
        let first = range.start / block;
        let last = range.end / block;

        let mut known = lock(&self.0);
        known.retain(|&index, _| index + 1 >= first && index <= last + 1);
        let mut starts = Vec::new();
        for index in first..=last {
            if let Some(found) = known.get(&index) {
                starts.extend(found);
                continue;
            }
            let found = triggers(track, index * block..(index + 1) * block, length);
            starts.extend(&found.starts);
            if found.is_final {
                known.insert(index, found.starts);
            }
        }
        TimeBase { starts, length }
    }

    /// The start of the first sweep from the frame `first` on, and of the one about `wanted` frames later.
    pub fn whole(&self, track: &Track, first: f64, wanted: f64) -> Option<[f64; 2]> {
        // At the end of a block, one sweep more may be passed over.
        let longest_wait = (PATIENCE + 2.0) * track.knobs.sweep.0 * track.rate();
        let range = first as u64..(first + wanted + 2.0 * longest_wait) as u64;
        let TimeBase { starts, length } = self.within(track, &range);
        let mut later = starts.into_iter().filter(|&start| start >= first);
        let start = later.next()?;
        let miss = |end: &f64| (end - start - wanted).abs();
        let end = later.min_by(|a, b| miss(a).total_cmp(&miss(b)));
        Some([start, end.unwrap_or(start + length)])
    }
}

/// Rising zero crossings, each after the last sweep of `length` frames has ended.
fn triggers(track: &Track, block: Range<u64>, length: f64) -> Triggers {
    let mut frames = vec![[0.0; 3]; (block.end - block.start) as usize];
    let count = track.read(block.start, &mut frames);

    let mut starts = Vec::new();
    let mut ready_at = 0.0;
    let mut is_armed = block.start == 0;
    for (at, &[[before, ..], [after, ..]]) in frames[..count].array_windows().enumerate() {
        let at = at as f64;
        // A sweep must end within its block.
        if at + length >= frames.len() as f64 {
            break;
        }
        let fires = is_armed && before <= 0.0 && after > 0.0;
        is_armed = (is_armed && !fires) || after < -HYSTERESIS;
        let is_overdue = at >= ready_at + PATIENCE * length;
        if at >= ready_at && (fires || is_overdue) {
            let start = if fires {
                at + f64::from(before / (before - after))
            } else {
                at
            };
            starts.push(block.start as f64 + start);
            ready_at = start + length;
        }
    }
    let is_final = count == frames.len() || track.samples.arrived().is_none();
    Triggers { starts, is_final }
}

impl TimeBase {
    /// The beam's travel during `frame`, unless it is waiting for the trigger.
    pub fn across(&self, frame: f64) -> Option<Traverse> {
        let begun = self.starts.partition_point(|start| *start <= frame);
        let start = self.starts[..begun].last()?;
        let x = |frame: f64| (2.0 * (frame - start) / self.length - 1.0) as f32;
        let is_sweeping = frame + 1.0 <= start + self.length;
        is_sweeping.then(|| Traverse {
            from: x(frame),
            to: x(frame + 1.0),
        })
    }
}
