//! Samples that a thread takes from a pipe, a little ahead of those that are asked for.

use super::{Store, to_samples};
use crate::broadcast::PAL;
use crate::error::Error;
use crate::host::tee::Branch;
use crate::host::waiting::wait;
use crate::selection::{ReadOptions, Trouble};
use crate::sync::lock;
use crate::units::Seconds;
use std::collections::VecDeque;
use std::io::Read;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Weak};
use std::time::Duration;

/// How far it reads ahead, and how much it keeps for afterglow beyond a frame's own exposure.
const LEAD: Seconds = Seconds(0.3);
const AFTERGLOW: Seconds = Seconds(0.5);
const MOST_KEPT: usize = 128 << 20;
const CHUNK_BYTES: u64 = 1 << 16;
/// How often a waiting thread looks at what cannot wake it.
const LOOK_EVERY: Duration = Duration::from_millis(20);

pub struct SamplePipe {
    /// Whether samples that have not come are done without, rather than waited for.
    is_live: bool,
    capacity: usize,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// The latest, up to `arrived`.
    samples: VecDeque<i16>,
    arrived: u64,
    wanted: u64,
    has_ended: bool,
}

impl SamplePipe {
    /// It waits for the `first` so many, even if it is live.
    pub fn open(
        branch: Branch,
        name: &str,
        first: usize,
        options: &ReadOptions,
        trouble: Trouble,
    ) -> Arc<Self> {
        let kept = LEAD + AFTERGLOW + options.longest_exposure * 3.0;
        let pipe = Arc::new(Self {
            is_live: options.is_live,
            capacity: (PAL.samples(kept) as usize).min(MOST_KEPT),
            state: Mutex::default(),
            changed: Condvar::new(),
        });
        let watched = Arc::downgrade(&pipe);
        let name = name.to_owned();
        std::thread::spawn(move || fill(branch, &watched, &name, &trouble));
        drop(pipe.brought_to(first as u64, true));
        pipe
    }

    fn brought_to(&self, count: u64, waits: bool) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        state.wanted = state
            .wanted
            .max(count.saturating_add(PAL.samples(LEAD) as u64));
        self.changed.notify_all();
        while waits && state.arrived < count && !state.has_ended {
            state = wait(&self.changed, state, LOOK_EVERY);
        }
        state
    }

    /// Whether more samples are to be read. If not, it waits a moment first.
    fn wants_more(&self) -> bool {
        let state = lock(&self.state);
        if state.arrived < state.wanted {
            return true;
        }
        drop(wait(&self.changed, state, LOOK_EVERY));
        false
    }

    fn push(&self, bytes: &[u8], has_ended: bool) {
        let mut state = lock(&self.state);
        state.samples.extend(to_samples(bytes));
        state.arrived += (bytes.len() / size_of::<i16>()) as u64;
        let excess = state.samples.len().saturating_sub(self.capacity);
        state.samples.drain(..excess);
        state.has_ended = has_ended;
        self.changed.notify_all();
    }
}

/// The pipe is not held while its sender is waited for, so that it can be dropped meanwhile.
fn fill(mut branch: Branch, watched: &Weak<SamplePipe>, name: &str, trouble: &Trouble) {
    let mut bytes = Vec::new();
    while let Some(wants_more) = watched.upgrade().map(|pipe| pipe.wants_more()) {
        if !wants_more {
            continue;
        }
        bytes.clear();
        if let Err(cause) = branch.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes) {
            trouble.fail(Error::cannot("read", name, cause));
        }
        let has_ended = (bytes.len() as u64) < CHUNK_BYTES;
        if let Some(pipe) = watched.upgrade() {
            pipe.push(&bytes, has_ended);
        }
        if has_ended {
            return;
        }
    }
}

impl Store for SamplePipe {
    fn read(&self, first: u64, samples: &mut [f32]) {
        let state = self.brought_to(first + samples.len() as u64, !self.is_live);
        let oldest = state.arrived - state.samples.len() as u64;
        let forgotten = oldest.saturating_sub(first) as usize;
        let passed = (first.clamp(oldest, state.arrived) - oldest) as usize;
        for (sample, &value) in samples
            .iter_mut()
            .skip(forgotten)
            .zip(state.samples.range(passed..))
        {
            *sample = value.into();
        }
    }

    fn shortfall(&self, wanted: u64) -> Option<u64> {
        Some(self.brought_to(wanted, !self.is_live).arrived).filter(|arrived| *arrived < wanted)
    }

    fn arrived(&self) -> u64 {
        lock(&self.state).arrived
    }

    fn length(&self) -> Option<u64> {
        let state = lock(&self.state);
        state.has_ended.then_some(state.arrived)
    }
}
