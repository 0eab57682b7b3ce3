//! The pictures last decoded, which the second tube and the afterglow ask for again.

use super::probe::PictureFacts;
use crate::display_list::DisplayList;
use crate::units::Seconds;
use std::collections::VecDeque;
use std::sync::Arc;

const FEWEST_KEPT: usize = 12;
const MOST_KEPT_BYTES: usize = 256 << 20;
/// A time that is a picture's start, but for rounding, falls in that picture.
const ROUNDING: f64 = 1e-6;

pub struct Recent {
    pictures: VecDeque<Arc<DisplayList>>,
    pub capacity: u64,
    /// The number of the picture after the last.
    pub next: u64,
}

impl PictureFacts {
    pub fn number_at(&self, time: Seconds) -> u64 {
        (time.0 * self.rate.0 + ROUNDING) as u64
    }

    pub fn start_of(&self, number: u64) -> Seconds {
        Seconds(number as f64 / self.rate.0)
    }
}

impl Recent {
    /// With room for all that is seen in this much time, if memory allows.
    pub fn new(facts: &PictureFacts, span: Seconds) -> Self {
        let wanted = FEWEST_KEPT.saturating_add(facts.number_at(span) as usize);
        let most = MOST_KEPT_BYTES / (4 * facts.bitmap().pixels.pixels());
        Self {
            pictures: VecDeque::new(),
            capacity: wanted.min(most).max(FEWEST_KEPT) as u64,
            next: 0,
        }
    }

    pub fn restart_at(&mut self, number: u64) {
        self.pictures.clear();
        self.next = number;
    }

    pub fn push(&mut self, picture: Arc<DisplayList>) {
        if self.pictures.len() as u64 == self.capacity {
            self.pictures.pop_front();
        }
        self.pictures.push_back(picture);
        self.next += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.pictures.is_empty()
    }

    pub fn oldest(&self) -> u64 {
        self.next - self.pictures.len() as u64
    }

    /// The one that is nearest to `number`, or with none a dark screen.
    pub fn nearest(&self, number: u64) -> Arc<DisplayList> {
        let index = number.saturating_sub(self.oldest()) as usize;
        let found = self.pictures.get(index).or(self.pictures.back());
        found.cloned().unwrap_or_default()
    }
}
