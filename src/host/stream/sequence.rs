//! A stream at a steady rate, which is read as far as it is asked for and loses nothing.

use super::{Arrivals, Picture, list_of};
use crate::display_list::{Camera, DisplayList, Drawing, Origin};
use crate::selection::Footage;
use crate::sync::lock;
use crate::units::{Hertz, Resolution, Seconds};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

/// A second tube and a shutter ask again for some of the last pictures.
const FEWEST_KEPT: usize = 12;
const MOST_KEPT: usize = 120;
/// A time that is a picture's start, but for rounding, falls in that picture.
const ROUNDING: f64 = 1e-6;

/// Gives all the pictures again, as only a file can.
pub type Rewind = Box<dyn Fn() -> Arrivals + Send + Sync>;

pub struct Sequence {
    /// The first that could be read.
    first: Picture,
    rate: Hertz,
    capacity: usize,
    rewind: Option<Rewind>,
    state: Mutex<State>,
}

struct State {
    arrivals: Arrivals,
    /// `None` before the first that could be read.
    recent: VecDeque<Option<Picture>>,
    /// The number of the picture after those.
    next: u64,
    count: Option<u64>,
}

impl Sequence {
    /// `all` start with the first again. One frame looks back over as much time as `span`.
    pub fn new(
        first: Picture,
        all: Arrivals,
        rate: Hertz,
        span: Seconds,
        rewind: Option<Rewind>,
    ) -> Self {
        Self {
            first,
            rate,
            capacity: FEWEST_KEPT
                .saturating_add((span.0 * rate.0) as usize)
                .min(MOST_KEPT),
            rewind,
            state: Mutex::new(State {
                arrivals: all,
                recent: VecDeque::new(),
                next: 0,
                count: None,
            }),
        }
    }

    fn number_at(&self, time: Seconds) -> u64 {
        (time.0 * self.rate.0 + ROUNDING) as u64
    }

    fn start_of(&self, number: u64) -> Seconds {
        Seconds(number as f64 / self.rate.0)
    }

    /// Waits until the picture with this `number` has come, or never will.
    fn read_to(&self, number: u64) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        while state.next <= number && state.count != Some(state.next) {
            let Some(arrival) = state.arrivals.next() else {
                state.count = Some(state.next);
                break;
            };
            let picture = arrival.or_else(|| state.recent.back()?.clone());
            if state.recent.len() == self.capacity {
                state.recent.pop_front();
            }
            state.recent.push_back(picture);
            state.next += 1;
        }
        state
    }

    /// The nearest that can still be had.
    fn picture_at(&self, time: Seconds) -> Option<Picture> {
        let number = self.number_at(time);
        if let Some(rewind) = &self.rewind {
            let mut state = lock(&self.state);
            if number < state.oldest() {
                state.arrivals = rewind();
                state.recent.clear();
                state.next = 0;
            }
        }
        let state = self.read_to(number);
        let index = number.saturating_sub(state.oldest()) as usize;
        state.recent.get(index).or(state.recent.back())?.clone()
    }
}

impl State {
    fn oldest(&self) -> u64 {
        self.next - self.recent.len() as u64
    }
}

impl Drawing for Sequence {
    fn size(&self) -> Resolution {
        self.first.size()
    }

    fn origin(&self) -> Origin {
        self.first.origin()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        match self.picture_at(time) {
            Some(picture) => list_of(&picture, time, self.size()),
            None => Arc::default(),
        }
    }

    fn poster(&self) -> Arc<DisplayList> {
        self.first.poster()
    }

    fn is_still(&self) -> bool {
        false
    }

    /// This uses a pipe up.
    fn duration(&self) -> Option<Seconds> {
        self.end_before(Seconds(f64::INFINITY))
    }

    fn camera(&self, time: Seconds) -> Camera {
        let picture = self.picture_at(time);
        picture.map_or_else(Camera::default, |picture| picture.camera(time))
    }

    fn take_warnings(&self) -> Vec<String> {
        self.first.take_warnings()
    }
}

impl Footage for Sequence {
    fn rate(&self) -> Hertz {
        self.rate
    }

    fn stated_length(&self) -> Option<Seconds> {
        self.known_length()
    }

    fn known_length(&self) -> Option<Seconds> {
        lock(&self.state).count.map(|count| self.start_of(count))
    }

    fn end_before(&self, time: Seconds) -> Option<Seconds> {
        let number = self.number_at(time);
        let known = lock(&self.state).count;
        let count = known.or_else(|| self.read_to(number).count)?;
        (count <= number).then(|| self.start_of(count))
    }

    fn is_one_picture(&self) -> bool {
        false
    }

    fn is_piped(&self) -> bool {
        self.rewind.is_none()
    }
}
