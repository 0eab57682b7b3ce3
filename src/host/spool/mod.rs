//! Sound that can only be read in order, kept in a temporary file so that memory does not grow with it.
//!
//! A thread brings it a little ahead of what is asked for, so the cost follows what is used.

mod ring;

use super::tee::Gauge;
use crate::error::{Error, Result};
use crate::host::waiting::wait;
use crate::selection::Trouble;
use crate::sync::lock;
use crate::units::Seconds;
use crate::xy::{Frame, Samples};
use ring::Ring;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Weak};
use std::time::Duration;

/// Seconds that a pipe or a device keeps.
const KEPT_SECONDS: f64 = 40.0;
/// Seconds that are brought ahead of need.
const LEAD_SECONDS: f64 = 10.0;
const SHARED_LEAD_SECONDS: f64 = 0.5;
/// Frames taken at once when all of it is kept.
const WHOLE_CHUNK: usize = 4096;
/// Anything else is taken in short chunks, so that it is seen soon after it arrives.
const CHUNKS_A_SECOND: f64 = 200.0;
/// How often a waiting thread looks at what cannot wake it.
const LOOK_EVERY: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub enum Supply {
    /// A file being decoded: reading waits for it, and all of it is kept.
    Whole,
    /// Arriving as it plays: reading never waits, and the oldest is written over.
    Live,
    /// Arriving through a tee with its picture: reading waits, and the oldest is written over.
    Shared(Gauge),
}

impl Supply {
    pub fn live_if(is_live: bool) -> Self {
        if is_live { Self::Live } else { Self::Whole }
    }
}

/// Where a spool's sound comes from.
pub trait Producer: Send + 'static {
    /// Adds `count` more `frames`, or at the end fewer.
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()>;

    /// Fails unless it has ended because its data did, after the time that was `found`.
    fn finish(self, found: Seconds, trouble: &Trouble) -> Result<()>;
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
    /// Frames before this one have been asked for.
    asked: u64,
    /// Frames before this one are to be brought, and a lead beyond them.
    wanted: u64,
    has_ended: bool,
    /// The picture has gone on a long way with no sound, and there has been none since.
    is_starved: bool,
    trouble: Trouble,
}

impl Spool {
    pub fn start(
        producer: impl Producer,
        rate: f64,
        channels: usize,
        supply: Supply,
        trouble: &Trouble,
    ) -> Result<Arc<Self>> {
        let is_whole = matches!(supply, Supply::Whole);
        let capacity = if is_whole {
            u64::MAX
        } else {
            (KEPT_SECONDS * rate) as u64
        };
        let state = State {
            ring: Ring::new(capacity).map_err(no_room)?,
            written: 0,
            asked: 0,
            // A pipe or a device does not wait to be asked.
            wanted: u64::from(!is_whole),
            has_ended: false,
            is_starved: false,
            trouble: trouble.clone(),
        };
        let spool = Arc::new(Self {
            rate,
            channels,
            supply,
            state: Mutex::new(state),
            changed: Condvar::new(),
        });
        let feeder = Feeder(Arc::downgrade(&spool));
        let trouble = trouble.clone();
        std::thread::spawn(move || {
            if let Err(error) = feeder.run(producer, &trouble) {
                trouble.fail(error);
            }
        });
        Ok(spool)
    }

    /// Fails if there is no sound at all, unless it may yet arrive.
    pub fn require_samples(&self, trouble: &Trouble) -> Result<()> {
        let state = self.wait_for(1);
        if state.written > 0 || !state.has_ended {
            return Ok(());
        }
        trouble.check()?;
        Err(Error::new("it has no samples"))
    }

    /// The latest time that has been asked for.
    pub fn asked_until(&self) -> Seconds {
        Seconds(lock(&self.state).asked as f64 / self.rate)
    }

    /// Has the sound brought as far as `time`, whether it is read or not.
    pub fn draw_along(&self, time: Seconds) {
        let mut state = lock(&self.state);
        state.wanted = state.wanted.max((time.0 * self.rate) as u64);
        self.changed.notify_all();
    }

    /// Waits, unless the input is live, until there are `count` frames or there never will be.
    fn wait_for(&self, count: u64) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        if count > state.asked {
            state.asked = count;
            state.wanted = state.wanted.max(count);
            self.changed.notify_all();
        }
        let is_live = matches!(self.supply, Supply::Live);
        while !is_live && state.written < count && !state.has_ended && !state.is_starved {
            state = wait(&self.changed, state, LOOK_EVERY);
            state.is_starved = matches!(&self.supply, Supply::Shared(gauge) if gauge.is_jammed());
        }
        state
    }

    fn append(&self, frames: &[Frame]) -> Result<()> {
        let state = &mut *lock(&self.state);
        state.ring.write(state.written, frames).map_err(no_room)?;
        state.written += frames.len() as u64;
        state.is_starved = false;
        self.changed.notify_all();
        Ok(())
    }

    /// How many frames to bring next. If it is far enough ahead, this waits a moment and gives `None`.
    fn room(&self) -> Option<usize> {
        let short_chunk = (self.rate / CHUNKS_A_SECOND).ceil() as usize;
        let (lead, chunk) = match self.supply {
            Supply::Whole => (LEAD_SECONDS, WHOLE_CHUNK),
            Supply::Live => (LEAD_SECONDS, short_chunk),
            Supply::Shared(_) => (SHARED_LEAD_SECONDS, short_chunk),
        };
        let state = lock(&self.state);
        let ahead = state.written.saturating_sub(state.wanted);
        if state.wanted > 0 && (ahead as f64) < lead * self.rate {
            return Some(chunk);
        }
        drop(wait(&self.changed, state, LOOK_EVERY));
        None
    }
}

fn no_room(cause: std::io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::cannot(
        "keep the sound in a temporary file in",
        folder.display(),
        cause,
    )
}

impl Samples for Spool {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let mut state = self.wait_for(first.saturating_add(frames.len() as u64));
        let oldest = state.written.saturating_sub(state.ring.capacity);
        if first < oldest {
            return 0;
        }
        let count = state.written.saturating_sub(first).min(frames.len() as u64) as usize;
        if let Err(cause) = state.ring.read(first, &mut frames[..count]) {
            state.trouble.fail(no_room(cause));
            return 0;
        }
        count
    }

    fn length(&self) -> Option<u64> {
        let state = lock(&self.state);
        state.has_ended.then_some(state.written)
    }

    fn wait_for_length(&self) -> Option<u64> {
        if !matches!(self.supply, Supply::Live) {
            drop(self.wait_for(u64::MAX));
        }
        self.length()
    }

    fn arrived(&self) -> Option<u64> {
        let state = lock(&self.state);
        (matches!(self.supply, Supply::Live) && !state.has_ended).then_some(state.written)
    }
}

/// The writing end. It does not keep the spool alive, and dropping it ends the sound.
struct Feeder(Weak<Spool>);

impl Feeder {
    fn run(&self, mut producer: impl Producer, trouble: &Trouble) -> Result<()> {
        let mut chunk = Vec::new();
        while let Some(room) = self.0.upgrade().map(|spool| spool.room()) {
            let Some(size) = room else { continue };
            chunk.clear();
            producer.produce(size, &mut chunk)?;
            let Some(spool) = self.0.upgrade() else { break };
            spool.append(&chunk)?;
            if chunk.len() < size {
                let found = Seconds(lock(&spool.state).written as f64 / spool.rate);
                return producer.finish(found, trouble);
            }
        }
        Ok(())
    }
}

impl Drop for Feeder {
    fn drop(&mut self) {
        if let Some(spool) = self.0.upgrade() {
            let mut state = lock(&spool.state);
            if std::thread::panicking() {
                state
                    .trouble
                    .fail(Error::new("the sound's decoder stopped unexpectedly"));
            }
            state.has_ended = true;
            spool.changed.notify_all();
        }
    }
}

/// Gathers interleaved `values` into up to `count` more `frames`. Channels after the third are dropped.
pub fn take_frames(
    values: &mut impl Iterator<Item = f32>,
    channels: usize,
    count: usize,
    frames: &mut Vec<Frame>,
) {
    for _ in 0..count {
        let mut frame = Frame::default();
        for channel in 0..channels {
            let Some(value) = values.next() else { return };
            if let Some(slot) = frame.get_mut(channel) {
                *slot = value;
            }
        }
        frames.push(frame);
    }
}
