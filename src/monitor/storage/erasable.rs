//! A drawing whose page can be turned from outside, as the erase key does.

use crate::display_list::{DisplayList, Drawing};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use std::sync::{Arc, Mutex};

/// A caller's clock is rounded to nanoseconds, and must not miss by that the pass that it aimed for.
const SLACK: Seconds = Seconds(1e-4);

pub struct Erasable {
    original: Arc<dyn Drawing>,
    /// In order.
    erasures: Mutex<Vec<Seconds>>,
}

impl Erasable {
    pub fn new(original: Arc<dyn Drawing>) -> Self {
        Self {
            original,
            erasures: Mutex::default(),
        }
    }

    pub fn erase(&self, time: Seconds) {
        let mut erasures = lock(&self.erasures);
        let place = erasures.partition_point(|other| *other <= time);
        erasures.insert(place, time);
    }
}

impl Drawing for Erasable {
    fn size(&self) -> Resolution {
        self.original.size()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = self.original.at(time);
        let turns = lock(&self.erasures).partition_point(|erasure| *erasure <= time + SLACK);
        if turns > 0 {
            let page = &mut Arc::make_mut(&mut list).page;
            *page = page.wrapping_add(turns as i64);
        }
        list
    }

    fn is_still(&self) -> bool {
        self.original.is_still() && lock(&self.erasures).is_empty()
    }
}
