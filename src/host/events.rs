//! The window's input as JSON Lines on standard output. A thread writes them, so a reader cannot stall the window.

use super::waiting::wait;
use crate::geometry::{Point, Vec2};
use crate::sync::lock;
use crate::units::Seconds;
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

/// For a reader that has stalled. Past this many, the oldest are dropped.
const MOST_WAITING: usize = 4096;
/// No tick is added to so many unread bytes, or a slow reader would get each key ever later.
const MOST_UNREAD: u64 = 1024;
const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);

#[derive(Debug, PartialEq)]
pub enum Event {
    Key {
        name: String,
        is_down: bool,
    },
    /// It has moved, or its button has. The place is in scene units.
    Mouse {
        place: Point,
        is_down: bool,
    },
    /// The mouse has left the window.
    Leave,
    /// In notches: up and to the left are positive.
    Wheel(Vec2),
    /// With the tube's time.
    Tick(Seconds),
}

/// Every clone writes to the same place.
#[derive(Clone)]
pub struct EventWriter(Arc<Shared>);

#[derive(Default)]
struct Shared {
    backlog: Mutex<Backlog>,
    has_any: Condvar,
}

#[derive(Default)]
struct Backlog {
    events: VecDeque<Event>,
    /// Those that were dropped count too. Only the latest can be waiting.
    ticks: u64,
    has_window: bool,
}

impl EventWriter {
    /// Until it is first sent anything it ticks by itself, for a sender that draws only when it has had a tick.
    pub fn start() -> Self {
        let writer = Self(Arc::default());
        let shared = Arc::clone(&writer.0);
        std::thread::spawn(move || shared.write_all());
        writer
    }

    pub fn send(&self, event: Event) {
        let mut backlog = lock(&self.0.backlog);
        backlog.has_window = true;
        backlog.add(event);
        self.0.has_any.notify_one();
    }
}

impl Shared {
    /// Until the reader has gone.
    fn write_all(&self) -> io::Result<()> {
        loop {
            let (event, ticks) = self.next();
            if !event.is_tick() || unread_bytes() < MOST_UNREAD {
                io::stdout().write_all(format!("{}\n", event.to_json(ticks)).as_bytes())?;
            }
        }
    }

    /// With the number of ticks so far.
    fn next(&self) -> (Event, u64) {
        let mut backlog = lock(&self.backlog);
        loop {
            if let Some(event) = backlog.events.pop_front() {
                return (event, backlog.ticks);
            }
            backlog = wait(&self.has_any, backlog, FRAME);
            if !backlog.has_window {
                backlog.add(Event::Tick(Seconds::ZERO));
            }
        }
    }
}

/// In the pipe, as far as the system tells its writer.
fn unread_bytes() -> u64 {
    #[cfg(unix)]
    return rustix::io::ioctl_fionread(io::stdout()).unwrap_or(0);
    #[cfg(not(unix))]
    0
}

impl Backlog {
    /// Only the latest tick is of any use.
    fn add(&mut self, event: Event) {
        if event.is_tick() {
            self.ticks += 1;
            self.events.retain(|waiting| !waiting.is_tick());
        }
        if self.events.len() == MOST_WAITING {
            let is_move = |index: &usize| match (&self.events[index - 1], &self.events[*index]) {
                (Event::Mouse { is_down: was, .. }, Event::Mouse { is_down, .. }) => was == is_down,
                _ => false,
            };
            let least_missed = (1..MOST_WAITING).find(is_move).unwrap_or(0);
            self.events.remove(least_missed);
        }
        self.events.push_back(event);
    }
}

impl Event {
    fn is_tick(&self) -> bool {
        matches!(self, Self::Tick(_))
    }

    fn to_json(&self, ticks: u64) -> Value {
        let rounded = |value: f64, steps: f64| (value * steps).round() / steps;
        match self {
            Self::Key { name, is_down } => json!({"event": "key", "key": name, "down": is_down}),
            Self::Mouse { place, is_down } => {
                let [x, y] = [place.x, place.y].map(|part| rounded(part, 1e3));
                json!({"event": "mouse", "x": x, "y": y, "down": is_down})
            }
            Self::Leave => json!({"event": "leave"}),
            Self::Wheel(notches) => json!({"event": "wheel", "x": 0.0 - notches.x, "y": notches.y}),
            Self::Tick(time) => {
                json!({"event": "tick", "frame": ticks, "time": rounded(time.0, 1e6)})
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stalled_reader_loses_ticks_and_moves_before_any_key() {
        let key = || Event::Key {
            name: "a".into(),
            is_down: true,
        };
        let tick = |frame: u32| Event::Tick(Seconds(frame.into()));
        let mut backlog = Backlog::default();
        backlog.add(key());
        for frame in 0..10_000 {
            backlog.add(Event::Mouse {
                place: Point::ZERO,
                is_down: false,
            });
            backlog.add(tick(frame));
        }
        assert_eq!(backlog.events.len(), MOST_WAITING);
        assert_eq!(backlog.events.pop_back(), Some(tick(9999)));
        assert_eq!(backlog.events.pop_front(), Some(key()));
        assert!(
            backlog
                .events
                .iter()
                .all(|event| matches!(event, Event::Mouse { .. }))
        );
    }
}
