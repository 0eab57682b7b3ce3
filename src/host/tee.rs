//! One pipe for several readers, each of which sees every byte. Only what one has yet to read is kept.

use crate::sync::lock;
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A reader that is this far ahead of another waits for it.
const LONGEST_LEAD: usize = 128 << 20;
const CHUNK_BYTES: usize = 1 << 16;
/// If the last reader has not moved for this long, it is not going to by itself.
const JAMMED_AFTER: Duration = Duration::from_secs(1);

type Pipe = Box<dyn Read + Send>;

/// One reader. A clone goes on from the same place by itself.
pub struct Branch {
    tee: Arc<Tee>,
    id: u64,
}

struct Tee {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    /// `None` while a reader is waiting on it.
    pipe: Option<Pipe>,
    /// Once the pipe has no more: whether that was its proper end.
    ending: Option<Result<(), ErrorKind>>,
    backlog: VecDeque<u8>,
    /// The number of the backlog's first byte, and when that last changed.
    first: u64,
    moved: Instant,
    /// The next byte of each branch.
    positions: BTreeMap<u64, u64>,
    next_id: u64,
}

impl State {
    fn add_branch(&mut self, position: u64) -> u64 {
        self.next_id += 1;
        self.positions.insert(self.next_id, position);
        self.next_id
    }

    fn forget_what_all_have_read(&mut self) {
        let slowest = self.positions.values().copied().min().unwrap_or(self.first);
        if slowest > self.first {
            self.backlog.drain(..(slowest - self.first) as usize);
            self.first = slowest;
            self.moved = Instant::now();
        }
    }

    fn copy_backlog(&mut self, id: u64, bytes: &mut [u8]) -> usize {
        let offset = (self.positions[&id] - self.first) as usize;
        let (older, newer) = self.backlog.as_slices();
        let ready = match offset.checked_sub(older.len()) {
            Some(offset) => &newer[offset..],
            None => &older[offset..],
        };
        let count = ready.len().min(bytes.len());
        bytes[..count].copy_from_slice(&ready[..count]);
        self.positions
            .insert(id, self.first + (offset + count) as u64);
        self.forget_what_all_have_read();
        count
    }
}

impl Branch {
    pub fn new(pipe: impl Read + Send + 'static) -> Self {
        let mut state = State {
            pipe: Some(Box::new(pipe)),
            ending: None,
            backlog: VecDeque::new(),
            first: 0,
            moved: Instant::now(),
            positions: BTreeMap::new(),
            next_id: 0,
        };
        let id = state.add_branch(0);
        let tee = Arc::new(Tee {
            state: Mutex::new(state),
            changed: Condvar::new(),
        });
        Self { tee, id }
    }

    /// A reader that looks ahead while this one stands still. It ends before it would have to wait for it.
    pub fn peek(&self) -> io::Take<Self> {
        self.clone().take((LONGEST_LEAD - CHUNK_BYTES) as u64)
    }

    pub fn gauge(&self) -> Gauge {
        Gauge(Arc::clone(&self.tee))
    }
}

impl Tee {
    /// Waits on the pipe with the lock let go, so that the other readers can catch up meanwhile.
    fn fetch(&self, mut pipe: Pipe) -> MutexGuard<'_, State> {
        let mut chunk = [0; CHUNK_BYTES];
        let outcome = pipe.read(&mut chunk);
        let mut state = lock(&self.state);
        match outcome {
            Ok(0) => state.ending = Some(Ok(())),
            Ok(count) => state.backlog.extend(&chunk[..count]),
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => state.ending = Some(Err(cause.kind())),
        }
        state.pipe = Some(pipe);
        self.changed.notify_all();
        state
    }
}

impl Read for Branch {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let tee = &self.tee;
        let mut state = lock(&tee.state);
        loop {
            let count = state.copy_backlog(self.id, bytes);
            if count > 0 || bytes.is_empty() {
                tee.changed.notify_all();
                return Ok(count);
            }
            if let Some(ending) = state.ending {
                return ending.map(|()| 0).map_err(io::Error::from);
            }
            if state.backlog.len() < LONGEST_LEAD
                && let Some(pipe) = state.pipe.take()
            {
                drop(state);
                state = tee.fetch(pipe);
            } else {
                state = tee
                    .changed
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner);
            }
        }
    }
}

impl Clone for Branch {
    fn clone(&self) -> Self {
        let mut state = lock(&self.tee.state);
        let position = state.positions[&self.id];
        Self {
            tee: Arc::clone(&self.tee),
            id: state.add_branch(position),
        }
    }
}

impl Drop for Branch {
    fn drop(&mut self) {
        let mut state = lock(&self.tee.state);
        state.positions.remove(&self.id);
        state.forget_what_all_have_read();
        self.tee.changed.notify_all();
    }
}

/// Watches a tee without reading from it.
#[derive(Clone)]
pub struct Gauge(Arc<Tee>);

impl Gauge {
    /// Whether one reader has stood still and so stopped the rest. Waiting for those would be for ever.
    pub fn is_jammed(&self) -> bool {
        let state = lock(&self.0.state);
        state.backlog.len() >= LONGEST_LEAD && state.moved.elapsed() > JAMMED_AFTER
    }

    /// Why the pipe could not be read to its end.
    pub fn failure(&self) -> Option<ErrorKind> {
        lock(&self.0.state).ending?.err()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reader_gets_every_byte_and_nothing_is_kept_after_the_last() {
        let sent: Vec<u8> = (0..1_000_000_u32)
            .map(|index| (index % 251) as u8)
            .collect();
        let branch = Branch::new(io::Cursor::new(sent.clone()));
        let gauge = branch.gauge();
        std::thread::scope(|scope| {
            for mut reader in [branch.clone(), branch.clone(), branch] {
                let sent = &sent;
                scope.spawn(move || {
                    let mut received = Vec::new();
                    reader.read_to_end(&mut received).unwrap();
                    assert!(received == *sent);
                });
            }
        });
        assert_eq!(lock(&gauge.0.state).backlog.len(), 0);
    }

    #[test]
    fn a_reader_that_stands_still_jams_the_others_at_the_limit() {
        let standing = Branch::new(io::repeat(7).take(2 * LONGEST_LEAD as u64));
        let mut leader = standing.clone();
        let gauge = standing.gauge();
        let reading = std::thread::spawn(move || io::copy(&mut leader, &mut io::sink()).unwrap());
        while !gauge.is_jammed() {
            std::thread::sleep(Duration::from_millis(20));
        }
        assert!(lock(&gauge.0.state).backlog.len() < LONGEST_LEAD + CHUNK_BYTES);
        drop(standing);
        assert_eq!(reading.join().unwrap(), 2 * LONGEST_LEAD as u64);
    }
}
