//! A live stream. A thread reads all that is sent, and each refresh takes the newest picture, so lag cannot build up.

use super::{Arrivals, Picture, list_of};
use crate::display_list::{Camera, DisplayList, Drawing, Origin};
use crate::error::{Error, Result};
use crate::host::STACK_BYTES;
use crate::script::Script;
use crate::selection::Footage;
use crate::sync::lock;
use crate::units::{Hertz, Resolution, Seconds};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, Weak};

/// A second tube and a shutter ask again for pictures that are at most this old.
const MEMORY: Seconds = Seconds(0.2);
const MOST_KEPT: usize = 16;

pub struct Newest {
    first: Picture,
    /// That which the sender states.
    rate: Hertz,
    state: Mutex<State>,
}

struct State {
    /// It has not been shown yet.
    waiting: Option<Picture>,
    /// Never empty.
    shown: VecDeque<Shown>,
    /// What has been given for any time up to this must be given again.
    asked_until: Seconds,
    /// Whether the first is still the only one.
    is_alone: bool,
}

struct Shown {
    since: Seconds,
    picture: Picture,
}

impl Newest {
    pub fn follow(first: Picture, rest: Arrivals, rate: Hertz) -> Result<Arc<Self>> {
        let shown = Shown {
            since: Seconds::ZERO,
            picture: Arc::clone(&first),
        };
        let state = Mutex::new(State {
            waiting: None,
            shown: VecDeque::from([shown]),
            asked_until: Seconds::ZERO,
            is_alone: true,
        });
        let stream = Arc::new(Self { first, rate, state });
        let watched = Arc::downgrade(&stream);
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let spawned = builder
            .name("stream".into())
            .spawn(move || receive(rest, &watched));
        spawned.map_err(|cause| Error::cannot("start", "a thread", cause))?;
        Ok(stream)
    }

    /// With its own time. While there has been only one it goes round, as it would by itself.
    fn picture_at(&self, time: Seconds) -> (Picture, Seconds) {
        let mut state = lock(&self.state);
        let period = self.first.duration().filter(|_| state.is_alone);
        (state.picture_at(time), time.within(period))
    }
}

impl State {
    fn picture_at(&mut self, time: Seconds) -> Picture {
        // After a seek back, or while afterglow is worked out again, there is only the latest.
        if time < self.asked_until - MEMORY {
            self.shown.drain(..self.shown.len() - 1);
            self.shown[0].since = time;
            self.asked_until = time;
        }
        if time > self.asked_until {
            self.asked_until = time;
            if let Some(picture) = self.waiting.take() {
                self.shown.push_back(Shown {
                    since: time,
                    picture,
                });
            }
        }
        while self.shown.len() > MOST_KEPT
            || self
                .shown
                .get(1)
                .is_some_and(|next| next.since < time - MEMORY)
        {
            self.shown.pop_front();
        }
        let begun = self.shown.partition_point(|shown| shown.since <= time);
        Arc::clone(&self.shown[begun.saturating_sub(1)].picture)
    }
}

fn receive(arrivals: Arrivals, watched: &Weak<Newest>) {
    for picture in arrivals.flatten() {
        let Some(stream) = watched.upgrade() else {
            return;
        };
        let mut state = lock(&stream.state);
        state.is_alone = false;
        let passed_over = state.waiting.replace(picture);
        // Freeing a large scene must not hold up a frame.
        drop(state);
        drop(passed_over);
    }
}

impl Drawing for Newest {
    fn size(&self) -> Resolution {
        self.first.size()
    }

    fn origin(&self) -> Origin {
        self.first.origin()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let (picture, time) = self.picture_at(time);
        list_of(&picture, time, self.size())
    }

    fn is_still(&self) -> bool {
        false
    }

    /// It takes no new picture, which is for the next refresh to do.
    fn camera(&self, time: Seconds) -> Camera {
        let state = lock(&self.state);
        let latest = &state.shown[state.shown.len() - 1].picture;
        latest.camera(time.within(self.first.duration().filter(|_| state.is_alone)))
    }

    fn script(&self) -> Option<&Arc<Script>> {
        self.first.script()
    }

    fn take_warnings(&self) -> Vec<String> {
        self.first.take_warnings()
    }
}

impl Footage for Newest {
    fn rate(&self) -> Hertz {
        self.rate
    }

    fn stated_length(&self) -> Option<Seconds> {
        None
    }

    fn known_length(&self) -> Option<Seconds> {
        None
    }

    fn end_before(&self, _: Seconds) -> Option<Seconds> {
        None
    }

    fn is_one_picture(&self) -> bool {
        false
    }

    fn is_piped(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display_list::Still;
    use std::sync::mpsc::sync_channel;

    fn picture(page: i64) -> Picture {
        let list = DisplayList {
            page,
            ..DisplayList::default()
        };
        Arc::new(Still {
            size: Resolution::new(4, 3),
            list: Arc::new(list),
        })
    }

    #[test]
    fn a_later_time_gets_the_newest_and_an_earlier_one_what_it_had() {
        let (sender, receiver) = sync_channel(0);
        let stream =
            Newest::follow(picture(0), Box::new(receiver.into_iter()), Hertz(60.0)).unwrap();
        // When one that is not read has been taken, so have all before it.
        let send = |pages: &[i64]| {
            for arrival in pages.iter().map(|page| Some(picture(*page))).chain([None]) {
                sender.send(arrival).unwrap();
            }
        };
        let page_at = |time: f64| stream.at(Seconds(time)).page;
        assert_eq!(page_at(5.0), 0);
        send(&[1, 2, 3]);
        assert_eq!([5.0, 5.01, 4.99, 5.02].map(page_at), [0, 3, 0, 3]);
        for page in 4..100 {
            send(&[page]);
            assert_eq!(page_at(5.1 + page as f64 * 1e-5), page);
        }
        assert_eq!(lock(&stream.state).shown.len(), MOST_KEPT);
        send(&[100]);
        assert_eq!([1.0, 1.01].map(page_at), [99, 100]);
    }
}
