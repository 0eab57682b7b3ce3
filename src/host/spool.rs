//! Sound that can only be read in order, kept in a temporary file so that memory does not grow with it.

use crate::error::{Error, Result};
use crate::sync::lock;
use crate::xy::{Frame, Samples};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

/// A live input keeps this many seconds, and a pipe is read at most a quarter of that ahead of its playing.
const KEPT_SECONDS: f64 = 40.0;
const FRAME_BYTES: u64 = size_of::<Frame>() as u64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Supply {
    /// A file being decoded: reading waits for it, and all of it is kept.
    Whole,
    /// Arriving as it plays: reading never waits, and the oldest is written over.
    Live,
}

pub struct Spool {
    rate: f64,
    channels: usize,
    supply: Supply,
    /// Frames that the file holds.
    capacity: u64,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    file: File,
    written: u64,
    /// The furthest frame asked for.
    wanted: u64,
    has_ended: bool,
    warnings: Vec<String>,
}

/// The writing end. Dropping it ends the sound.
pub struct Feeder(Weak<Spool>);

impl Spool {
    pub fn new(rate: f64, channels: usize, supply: Supply) -> Result<(Arc<Self>, Feeder)> {
        let file = tempfile::tempfile().map_err(|cause| {
            Error::new(format!(
                "cannot make a temporary file for the sound: {cause}"
            ))
        })?;
        let capacity = if supply == Supply::Live {
            (KEPT_SECONDS * rate) as u64
        } else {
            u64::MAX
        };
        let state = Mutex::new(State {
            file,
            written: 0,
            wanted: 0,
            has_ended: false,
            warnings: Vec::new(),
        });
        let spool = Arc::new(Self {
            rate,
            channels,
            supply,
            capacity,
            state,
            changed: Condvar::new(),
        });
        let feeder = Feeder(Arc::downgrade(&spool));
        Ok((spool, feeder))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Waits, unless the input is live, until there are `count` frames or there never will be.
    fn with(&self, count: u64) -> MutexGuard<'_, State> {
        let must_wait = |state: &mut State| {
            self.supply == Supply::Whole && !state.has_ended && state.written < count
        };
        self.changed
            .wait_while(self.lock(), must_wait)
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Calls `transfer` for each stretch of the file that `count` frames from `first` lie in.
    fn stretches(
        &self,
        file: &mut File,
        first: u64,
        count: usize,
        mut transfer: impl FnMut(&mut File, std::ops::Range<usize>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut done = 0;
        while done < count {
            let at = (first + done as u64) % self.capacity;
            let end = done + (self.capacity - at).min((count - done) as u64) as usize;
            file.seek(SeekFrom::Start(at * FRAME_BYTES))?;
            transfer(file, done..end)?;
            done = end;
        }
        Ok(())
    }
}

impl Samples for Spool {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let mut state = self.with(first + frames.len() as u64);
        state.wanted = state.wanted.max(first);
        let is_gone = first < state.written.saturating_sub(self.capacity);
        let count = if is_gone {
            0
        } else {
            state.written.saturating_sub(first).min(frames.len() as u64) as usize
        };
        let read = self.stretches(&mut state.file, first, count, |file, part| {
            file.read_exact(bytemuck::cast_slice_mut(&mut frames[part]))
        });
        read.map_or(0, |()| count)
    }

    fn length(&self, wait: bool) -> Option<u64> {
        let state = self.with(if wait { u64::MAX } else { 0 });
        state.has_ended.then_some(state.written)
    }

    fn arrived(&self) -> Option<u64> {
        let state = self.lock();
        (self.supply == Supply::Live && !state.has_ended).then_some(state.written)
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.lock().warnings)
    }
}

impl Feeder {
    /// Adds `frames`. False means stop: nobody is listening any more, or they could not be kept.
    pub fn add(&self, frames: &[Frame]) -> bool {
        let Some(spool) = self.0.upgrade() else {
            return false;
        };
        let state = &mut *spool.lock();
        let outcome = spool.stretches(
            &mut state.file,
            state.written,
            frames.len(),
            |file, part| file.write_all(bytemuck::cast_slice(&frames[part])),
        );
        match &outcome {
            Ok(()) => state.written += frames.len() as u64,
            Err(cause) => state.warnings.push(format!(
                "the sound stops early, because a temporary file cannot hold it: {cause}"
            )),
        }
        spool.changed.notify_all();
        outcome.is_ok()
    }

    /// Takes all of `frames` on a thread of its own, no faster than a live input is played.
    pub fn drain(
        self,
        mut frames: impl Iterator<Item = Frame> + Send + 'static,
        expected: Option<u64>,
    ) {
        std::thread::spawn(move || {
            let (mut chunk, mut total) = (Vec::new(), 0);
            while let Some(size) = self.room() {
                chunk.clear();
                chunk.extend(frames.by_ref().take(size));
                total += chunk.len() as u64;
                if !self.add(&chunk) || chunk.len() < size {
                    break;
                }
            }
            // Compressed formats state their length only to within a block or two.
            if let Some((spool, expected)) = self
                .0
                .upgrade()
                .zip(expected)
                .filter(|(_, expected)| total + 8192 < *expected)
            {
                let [found, expected] = [total, expected].map(|frames| frames as f64 / spool.rate);
                spool
                    .lock()
                    .warnings
                    .push(format!("the sound is cut off: it has {found:.2} s of the {expected:.2} s that it states"));
            }
        });
    }

    /// Waits until more is wanted, and says how many frames to bring; `None` if nobody is listening.
    fn room(&self) -> Option<usize> {
        loop {
            let spool = self.0.upgrade()?;
            let lead =
                Some(spool.lock()).map_or(0, |state| state.written.saturating_sub(state.wanted));
            match spool.supply {
                Supply::Whole => return Some(16384),
                Supply::Live if lead < spool.capacity / 4 => {
                    return Some((spool.rate / 200.0).ceil() as usize);
                }
                Supply::Live => drop(spool),
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Feeder {
    fn drop(&mut self) {
        if let Some(spool) = self.0.upgrade() {
            spool.lock().has_ended = true;
            spool.changed.notify_all();
        }
    }
}

/// The next frame from interleaved values.
pub fn next_frame(values: &mut impl Iterator<Item = f32>, channels: usize) -> Option<Frame> {
    let mut frame = [0.0; 3];
    for channel in 0..channels {
        let value = values.next()?;
        frame
            .get_mut(channel)
            .into_iter()
            .for_each(|slot| *slot = value);
    }
    Some(frame)
}
