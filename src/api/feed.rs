//! Sources that a caller fills as time goes by. Each remembers just enough of the past for afterglow.

use super::beam::BeamQueue;
use super::showing::Format;
use crate::display_list::{DisplayList, Drawing, Item, Origin, TimedPath};
use crate::geometry::pixel_bounds;
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use crate::xy::{Frame, Samples};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

pub const MEMORY: Seconds = Seconds(0.3);
/// A caller's clock is rounded to nanoseconds, and must not miss by that the refresh that it aimed for.
const SLACK: Seconds = Seconds(1e-4);
/// Samples that ran out less than this long ago are carried on from, since the caller's blocks are
/// whole numbers of samples and its steps are not.
const LONGEST_GAP: Seconds = Seconds(2e-3);

/// Display lists, each shown from the time that it was given.
pub struct ListFeed {
    pub format: Format,
    /// If the format is timed.
    pub beam: Option<Arc<BeamQueue>>,
    history: Mutex<VecDeque<Given>>,
}

struct Given {
    time: Seconds,
    list: Arc<DisplayList>,
}

impl ListFeed {
    pub fn new(format: Format) -> Self {
        let middle = pixel_bounds(format.subject.size).center();
        Self {
            format,
            beam: format.is_timed.then(|| Arc::new(BeamQueue::new(middle))),
            history: Mutex::default(),
        }
    }

    /// The same pictures in another `format`, so that the refresh before a change of mode is not dark.
    pub fn converted(&self, format: Format) -> Self {
        let old = self.format.subject;
        let refit = old.origin.refit(old.size, format.subject.size);
        let feed = Self::new(format);
        for given in lock(&self.history).iter() {
            feed.push(given.time, Arc::new(given.list.transformed(refit)));
        }
        feed
    }

    /// With the latest picture for all time.
    pub fn held(&self) -> Self {
        let feed = Self::new(self.format);
        if let Some(latest) = lock(&self.history).back() {
            feed.push(Seconds::ZERO, Arc::clone(&latest.list));
        }
        feed
    }

    /// Adds to the list that was given `now`, or else gives a new one.
    pub fn extend(&self, now: Seconds, items: impl Iterator<Item = Item>) {
        let last = lock(&self.history).pop_back_if(|last| last.time == now);
        let mut list = last.map(|last| last.list).unwrap_or_default();
        let own = Arc::make_mut(&mut list);
        for item in items {
            own.items.push(item);
        }
        self.push(now, list);
    }

    pub fn push(&self, now: Seconds, list: Arc<DisplayList>) {
        let mut history = lock(&self.history);
        history.pop_back_if(|last| last.time == now);
        history.push_back(Given { time: now, list });
        while history.get(1).is_some_and(|next| next.time + MEMORY < now) {
            history.pop_front();
        }
    }
}

impl Drawing for ListFeed {
    fn size(&self) -> Resolution {
        self.format.subject.size
    }

    fn origin(&self) -> Origin {
        self.format.subject.origin
    }

    fn timed_path(&self) -> Option<Arc<dyn TimedPath>> {
        Some(self.beam.clone()?)
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let history = lock(&self.history);
        match history.iter().rfind(|given| given.time <= time + SLACK) {
            Some(given) => Arc::clone(&given.list),
            None => Arc::default(),
        }
    }

    fn is_still(&self) -> bool {
        false
    }
}

/// XY samples, played one after another.
pub struct SampleFeed {
    pub sample_rate: u32,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    /// The number of the first sample kept.
    first: u64,
    samples: VecDeque<Frame>,
}

impl Queue {
    fn end(&self) -> u64 {
        self.first + self.samples.len() as u64
    }

    fn forget_before(&mut self, number: u64) {
        let forgotten = number.clamp(self.first, self.end()) - self.first;
        self.samples.drain(..forgotten as usize);
        self.first = self.first.max(number);
    }
}

impl SampleFeed {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            sample_rate,
            queue: Mutex::default(),
        }
    }

    /// If those before have run out, these start now.
    pub fn push(&self, now: Seconds, samples: impl Iterator<Item = Frame>) {
        let number_at = |time: Seconds| (time.0 * self.rate()) as u64;
        let mut queue = lock(&self.queue);
        let has_run_out = queue.end() < number_at(now - LONGEST_GAP);
        queue.forget_before(number_at(if has_run_out { now } else { now - MEMORY }));
        queue.samples.extend(samples);
    }
}

impl Samples for SampleFeed {
    fn rate(&self) -> f64 {
        self.sample_rate.into()
    }

    fn channels(&self) -> usize {
        3
    }

    fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let queue = lock(&self.queue);
        let Some(skipped) = first.checked_sub(queue.first) else {
            return 0;
        };
        let samples = queue.samples.iter().skip(skipped as usize);
        let count = samples.len().min(frames.len());
        for (frame, sample) in frames.iter_mut().zip(samples) {
            *frame = *sample;
        }
        count
    }

    fn length(&self) -> Option<u64> {
        None
    }

    fn earliest(&self) -> u64 {
        lock(&self.queue).first
    }
}
