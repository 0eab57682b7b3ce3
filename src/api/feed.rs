//! Sources that a caller fills as time goes by. Each remembers just enough of the past for afterglow.

use crate::display_list::{DisplayList, Drawing};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use crate::xy::{Frame, Samples};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

const MEMORY: Seconds = Seconds(0.3);
/// A caller's clock is rounded to nanoseconds, and must not miss by that the refresh that it aimed for.
const SLACK: Seconds = Seconds(1e-4);

/// Timestamped display lists.
pub struct ListFeed {
    size: Resolution,
    lists: Mutex<VecDeque<(Seconds, Arc<DisplayList>)>>,
}

impl ListFeed {
    pub fn new(size: Resolution) -> Self {
        Self {
            size,
            lists: Mutex::default(),
        }
    }

    pub fn push(&self, now: Seconds, mut list: Arc<DisplayList>) {
        let mut lists = lock(&self.lists);
        if let Some(page) = lists
            .back()
            .map(|last| last.1.page)
            .filter(|page| *page != list.page)
        {
            Arc::make_mut(&mut list).page = page;
        }
        lists.pop_back_if(|last| last.0 == now);
        lists.push_back((now, list));
        while lists.get(1).is_some_and(|next| next.0 + MEMORY < now) {
            lists.pop_front();
        }
    }

    pub fn turn_page(&self, now: Seconds) {
        self.push(now, self.at(now));
        lock(&self.lists)
            .back_mut()
            .into_iter()
            .for_each(|last| Arc::make_mut(&mut last.1).page += 1);
    }
}

impl Drawing for ListFeed {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        lock(&self.lists)
            .iter()
            .rfind(|entry| entry.0 <= time + SLACK)
            .map(|entry| Arc::clone(&entry.1))
            .unwrap_or_default()
    }

    fn is_still(&self) -> bool {
        false
    }
}

/// XY samples: the number of the first one kept, and those from there on.
pub struct SampleFeed {
    pub sample_rate: u32,
    queue: Mutex<(u64, VecDeque<[f32; 2]>)>,
}

impl SampleFeed {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            sample_rate,
            queue: Mutex::default(),
        }
    }

    /// If those before have run out, these start now.
    pub fn push(&self, now: Seconds, samples: &[[f32; 2]]) {
        let ((first, queue), frame) = (&mut *lock(&self.queue), |time: Seconds| {
            (time.0 * self.rate()) as u64
        });
        let keep_from = if *first + (queue.len() as u64) < frame(now - SLACK * 20.0) {
            frame(now)
        } else {
            frame(now - MEMORY).max(*first)
        };
        queue.drain(..queue.len().min((keep_from - *first) as usize));
        *first = keep_from;
        queue.extend(samples);
    }
}

impl Samples for SampleFeed {
    fn rate(&self) -> f64 {
        self.sample_rate.into()
    }

    fn channels(&self) -> usize {
        2
    }

    fn read(&self, from: u64, frames: &mut [Frame]) -> usize {
        let (first, queue) = &*lock(&self.queue);
        let Some(skipped) = from.checked_sub(*first) else {
            return 0;
        };
        frames
            .iter_mut()
            .zip(queue.iter().skip(skipped as usize))
            .map(|(frame, [x, y])| *frame = [*x, *y, 0.0])
            .count()
    }

    fn length(&self, _: bool) -> Option<u64> {
        None
    }

    fn earliest(&self) -> u64 {
        lock(&self.queue).0
    }
}
