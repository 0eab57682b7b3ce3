//! Sound that can only be read in order, kept in a temporary file so that memory does not grow with it.

use crate::error::{Error, Result};
use crate::sync::lock;
use crate::xy::{Frame, Samples};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

/// A live input keeps this many seconds, and is read at most a quarter of that ahead of its playing.
const KEPT_SECONDS: f64 = 40.0;
const FRAME_BYTES: u64 = size_of::<Frame>() as u64;
/// Frames taken at once from a file.
const WHOLE_CHUNK: usize = 16384;
/// A live input is taken in short chunks, so that it is seen soon after it arrives.
const LIVE_CHUNKS_A_SECOND: f64 = 200.0;
const RETRY_AFTER: Duration = Duration::from_millis(20);
/// Compressed formats state their length only to within a block or two.
const LENGTH_SLACK_FRAMES: u64 = 8192;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Supply {
    /// A file being decoded: reading waits for it, and all of it is kept.
    Whole,
    /// Arriving as it plays: reading never waits, and the oldest is written over.
    Live,
}

impl Supply {
    pub fn live_if(is_live: bool) -> Self {
        if is_live { Self::Live } else { Self::Whole }
    }
}

pub struct Spool {
    rate: f64,
    channels: usize,
    supply: Supply,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    ring: Ring,
    written: u64,
    /// The furthest frame asked for.
    wanted: u64,
    has_ended: bool,
    warnings: Vec<String>,
}

/// A file in which each frame takes the place of the one `capacity` before it.
struct Ring {
    file: File,
    capacity: u64,
}

impl Ring {
    fn read(&mut self, first: u64, frames: &mut [Frame]) -> io::Result<()> {
        self.each_stretch(first, frames.len(), |file, part| {
            file.read_exact(bytemuck::cast_slice_mut(&mut frames[part]))
        })
    }

    fn write(&mut self, first: u64, frames: &[Frame]) -> io::Result<()> {
        self.each_stretch(first, frames.len(), |file, part| {
            file.write_all(bytemuck::cast_slice(&frames[part]))
        })
    }

    /// Calls `transfer` for each stretch of the file that `count` frames from `first` lie in.
    fn each_stretch(
        &mut self,
        first: u64,
        count: usize,
        mut transfer: impl FnMut(&mut File, Range<usize>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut done = 0;
        while done < count {
            let place = (first + done as u64) % self.capacity;
            let length = (self.capacity - place).min((count - done) as u64) as usize;
            self.file.seek(SeekFrom::Start(place * FRAME_BYTES))?;
            transfer(&mut self.file, done..done + length)?;
            done += length;
        }
        Ok(())
    }
}

impl Spool {
    pub fn new(rate: f64, channels: usize, supply: Supply) -> Result<Arc<Self>> {
        let file = tempfile::tempfile()
            .map_err(|cause| Error::cannot("make", "a temporary file for the sound", cause))?;
        let capacity = match supply {
            Supply::Live => (KEPT_SECONDS * rate) as u64,
            Supply::Whole => u64::MAX,
        };
        let state = State {
            ring: Ring { file, capacity },
            written: 0,
            wanted: 0,
            has_ended: false,
            warnings: Vec::new(),
        };
        Ok(Arc::new(Self {
            rate,
            channels,
            supply,
            state: Mutex::new(state),
            changed: Condvar::new(),
        }))
    }

    /// Takes all of `frames` on a thread of its own, no faster than a live input is played.
    ///
    /// The user is warned if there are fewer than were `stated`.
    pub fn fill_from(
        self: &Arc<Self>,
        frames: impl Iterator<Item = Frame> + Send + 'static,
        stated: Option<u64>,
    ) {
        let feeder = Feeder(Arc::downgrade(self));
        std::thread::spawn(move || feeder.run(frames, stated));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Waits, unless the input is live, until there are `count` frames or there never will be.
    fn wait_for(&self, count: u64) -> MutexGuard<'_, State> {
        let must_wait = |state: &mut State| {
            self.supply == Supply::Whole && !state.has_ended && state.written < count
        };
        self.changed
            .wait_while(self.lock(), must_wait)
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether they could be kept.
    fn append(&self, frames: &[Frame]) -> bool {
        let state = &mut *self.lock();
        let outcome = state.ring.write(state.written, frames);
        match &outcome {
            Ok(()) => state.written += frames.len() as u64,
            Err(cause) => state.warnings.push(format!(
                "the sound stops early, because a temporary file cannot hold it: {cause}"
            )),
        }
        self.changed.notify_all();
        outcome.is_ok()
    }

    /// How many frames to bring next; `None` while a live input is far enough ahead.
    fn room(&self) -> Option<usize> {
        if self.supply == Supply::Whole {
            return Some(WHOLE_CHUNK);
        }
        let state = self.lock();
        let lead = state.written.saturating_sub(state.wanted);
        let chunk = (self.rate / LIVE_CHUNKS_A_SECOND).ceil() as usize;
        (lead < state.ring.capacity / 4).then_some(chunk)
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
        let mut state = self.wait_for(first + frames.len() as u64);
        state.wanted = state.wanted.max(first);
        let oldest = state.written.saturating_sub(state.ring.capacity);
        if first < oldest {
            return 0;
        }
        let count = state.written.saturating_sub(first).min(frames.len() as u64) as usize;
        match state.ring.read(first, &mut frames[..count]) {
            Ok(()) => count,
            Err(_) => 0,
        }
    }

    fn length(&self) -> Option<u64> {
        let state = self.wait_for(0);
        state.has_ended.then_some(state.written)
    }

    fn wait_for_length(&self) -> Option<u64> {
        let state = self.wait_for(u64::MAX);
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

/// The writing end. It does not keep the spool alive, and dropping it ends the sound.
struct Feeder(Weak<Spool>);

impl Feeder {
    fn run(&self, mut frames: impl Iterator<Item = Frame>, stated: Option<u64>) {
        let mut chunk = Vec::new();
        let mut total = 0;
        while let Some(size) = self.wait_for_room() {
            chunk.clear();
            chunk.extend(frames.by_ref().take(size));
            total += chunk.len() as u64;
            let is_kept = self.0.upgrade().is_some_and(|spool| spool.append(&chunk));
            if !is_kept || chunk.len() < size {
                break;
            }
        }
        if let Some(stated) = stated
            && total + LENGTH_SLACK_FRAMES < stated
            && let Some(spool) = self.0.upgrade()
        {
            let found = total as f64 / spool.rate;
            let stated = stated as f64 / spool.rate;
            spool.lock().warnings.push(format!(
                "the sound is cut off: it has {found:.2} s of the {stated:.2} s that it states"
            ));
        }
    }

    /// How many frames to bring; `None` if nobody is listening any more.
    fn wait_for_room(&self) -> Option<usize> {
        loop {
            if let Some(size) = self.0.upgrade()?.room() {
                return Some(size);
            }
            std::thread::sleep(RETRY_AFTER);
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

/// Gathers interleaved values into frames. Channels after the third are dropped.
pub fn frames_of(
    mut values: impl Iterator<Item = f32>,
    channels: usize,
) -> impl Iterator<Item = Frame> {
    std::iter::from_fn(move || {
        let mut frame = Frame::default();
        for channel in 0..channels {
            let value = values.next()?;
            if let Some(slot) = frame.get_mut(channel) {
                *slot = value;
            }
        }
        Some(frame)
    })
}
