//! The pictures of a pipe, decoded on a thread a little ahead of those that are asked for.

use super::decoder::Decoder;
use super::probe::PictureFacts;
use super::recent::Recent;
use crate::display_list::{DisplayList, Drawing, Origin};
use crate::error::{Error, Result};
use crate::host::spool::Spool;
use crate::host::tee::Gauge;
use crate::host::waiting::wait;
use crate::selection::{Footage, Trouble};
use crate::sync::lock;
use crate::units::{Hertz, Resolution, Seconds};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Weak};
use std::time::Duration;

/// How far a live input is decoded ahead, so that the clock need not wait for it.
pub const LIVE_LEAD: Seconds = Seconds(0.3);
/// When only the sound is asked for, pictures are passed over this far behind it.
const BEHIND_SOUND: Seconds = Seconds(2.0);
/// How often a waiting thread looks at what cannot wake it.
const LOOK_EVERY: Duration = Duration::from_millis(20);

pub struct Relay {
    facts: PictureFacts,
    /// Whether a picture that has not come is done without, rather than waited for.
    is_live: bool,
    gauge: Gauge,
    /// The pipe's sound. Neither can be decoded far ahead of the other, so each draws the other along.
    sound: Option<Arc<Spool>>,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    recent: Recent,
    /// Pictures before this one are to be decoded.
    wanted: u64,
    has_ended: bool,
    /// The sound has gone on a long way with no picture, and there has been none since.
    is_starved: bool,
}

/// What a relay is made of.
pub struct Fittings {
    pub facts: PictureFacts,
    pub recent: Recent,
    pub is_live: bool,
    pub gauge: Gauge,
    pub sound: Option<Arc<Spool>>,
}

impl Relay {
    pub fn open(mut decoder: Decoder, fittings: Fittings, trouble: Trouble) -> Result<Arc<Self>> {
        let mut recent = fittings.recent;
        let Some(first) = decoder.next_picture() else {
            decoder.finish()?;
            return Err(Error::new("it has no frames"));
        };
        recent.push(first);
        let state = State {
            recent,
            wanted: 0,
            has_ended: false,
            is_starved: false,
        };
        let relay = Arc::new(Self {
            facts: fittings.facts,
            is_live: fittings.is_live,
            gauge: fittings.gauge,
            sound: fittings.sound,
            state: Mutex::new(state),
            changed: Condvar::new(),
        });
        let watched = Arc::downgrade(&relay);
        std::thread::spawn(move || decode(decoder, &watched, &trouble));
        Ok(relay)
    }

    /// Whether another picture is to be decoded. If not, it waits a moment first.
    fn wants_more(&self) -> bool {
        let heard = self
            .sound
            .as_ref()
            .map_or(Seconds::ZERO, |sound| sound.asked_until());
        let state = lock(&self.state);
        let wanted = state.wanted.max(self.facts.number_at(heard - BEHIND_SOUND));
        if state.recent.next < wanted {
            return true;
        }
        drop(wait(&self.changed, state, LOOK_EVERY));
        false
    }

    /// Waits, unless the input is live, until the picture at `time` has come or never will.
    fn brought_to(&self, time: Seconds) -> MutexGuard<'_, State> {
        if let Some(sound) = &self.sound {
            sound.draw_along(time);
        }
        let number = self.facts.number_at(time);
        let lead = if self.is_live {
            self.facts.number_at(LIVE_LEAD)
        } else {
            0
        };
        let mut state = lock(&self.state);
        state.wanted = state.wanted.max(number.saturating_add(lead + 2));
        self.changed.notify_all();
        while !self.is_live && state.recent.next <= number && !state.has_ended && !state.is_starved
        {
            state = wait(&self.changed, state, LOOK_EVERY);
            state.is_starved = self.gauge.is_jammed();
        }
        state
    }
}

/// The relay is not held while ffmpeg is waited for, so that it can be dropped meanwhile.
fn decode(mut decoder: Decoder, watched: &Weak<Relay>, trouble: &Trouble) {
    while let Some(wants_more) = watched.upgrade().map(|relay| relay.wants_more()) {
        if !wants_more {
            continue;
        }
        let Some(picture) = decoder.next_picture() else {
            break;
        };
        let Some(relay) = watched.upgrade() else {
            return;
        };
        let mut state = lock(&relay.state);
        state.recent.push(picture);
        state.is_starved = false;
        relay.changed.notify_all();
    }
    let Some(relay) = watched.upgrade() else {
        return;
    };
    let length = relay.facts.start_of(lock(&relay.state).recent.next);
    match decoder.finish() {
        Ok(ending) => ending.report(length, trouble),
        Err(error) => trouble.fail(error),
    }
    lock(&relay.state).has_ended = true;
    relay.changed.notify_all();
}

impl Drawing for Relay {
    fn size(&self) -> Resolution {
        self.facts.size
    }

    fn origin(&self) -> Origin {
        Origin::Bitmap(self.facts.bitmap())
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        self.brought_to(time)
            .recent
            .nearest(self.facts.number_at(time))
    }

    fn is_still(&self) -> bool {
        false
    }

    /// Unless the input is live, this uses all of it up.
    fn duration(&self) -> Option<Seconds> {
        if self.is_live {
            self.known_length()
        } else {
            self.end_before(Seconds(f64::INFINITY))
        }
    }
}

impl Footage for Relay {
    fn rate(&self) -> Hertz {
        self.facts.rate
    }

    fn stated_length(&self) -> Option<Seconds> {
        self.facts.stated_length
    }

    fn known_length(&self) -> Option<Seconds> {
        let state = lock(&self.state);
        state
            .has_ended
            .then(|| self.facts.start_of(state.recent.next))
    }

    fn end_before(&self, time: Seconds) -> Option<Seconds> {
        let state = self.brought_to(time);
        let has_ended = state.has_ended && state.recent.next <= self.facts.number_at(time);
        has_ended.then(|| self.facts.start_of(state.recent.next))
    }

    fn is_one_picture(&self) -> bool {
        self.facts.may_be_still && self.end_before(self.facts.start_of(1)).is_some()
    }

    fn is_piped(&self) -> bool {
        true
    }

    fn arrived(&self) -> Option<Seconds> {
        let state = lock(&self.state);
        (self.is_live && !state.has_ended).then(|| self.facts.start_of(state.recent.next))
    }
}
