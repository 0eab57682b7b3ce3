//! The pictures of a file, decoded in order and sought when time jumps.

use super::container::Container;
use super::decoder::Decoder;
use super::packets;
use super::probe::{PictureFacts, Timeline};
use super::recent::Recent;
use crate::display_list::{DisplayList, Drawing, Origin};
use crate::error::{Error, Result};
use crate::selection::{Footage, Trouble};
use crate::sync::lock;
use crate::units::{Hertz, Resolution, Seconds};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

/// So many pictures beyond those kept are decoded rather than sought past.
const LONGEST_SKIP: u64 = 120;
/// A seek forward starts this many pictures early, which afterglow is about to ask for.
const LEAD: u64 = 2;

pub struct Reel {
    container: Container,
    timeline: Timeline,
    facts: PictureFacts,
    trouble: Trouble,
    state: Mutex<State>,
    /// From the packets, for when it is wanted before the end has been decoded.
    scanned_length: OnceLock<Option<Seconds>>,
}

struct State {
    decoder: Option<Decoder>,
    recent: Recent,
    /// The number of pictures, once the last has been decoded.
    count: Option<u64>,
    /// After a failure nothing more is tried.
    has_failed: bool,
}

impl Reel {
    pub fn open(
        container: Container,
        timeline: Timeline,
        facts: PictureFacts,
        recent: Recent,
        trouble: Trouble,
    ) -> Result<Self> {
        let state = State {
            decoder: None,
            recent,
            count: None,
            has_failed: false,
        };
        let reel = Self {
            container,
            timeline,
            facts,
            trouble,
            state: Mutex::new(state),
            scanned_length: OnceLock::new(),
        };
        reel.wind(&mut lock(&reel.state), 0)?;
        Ok(reel)
    }

    /// Brings picture `number`, or else the last, among the recent ones.
    fn wound_to(&self, number: u64) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        if !state.has_failed
            && let Err(error) = self.wind(&mut state, number)
        {
            state.has_failed = true;
            self.trouble.fail(error);
        }
        state
    }

    fn wind(&self, state: &mut State, number: u64) -> Result<()> {
        let number = state.count.map_or(number, |count| number.min(count - 1));
        let recent = &state.recent;
        let is_near = number < recent.next + recent.capacity + LONGEST_SKIP;
        let mut first = if number < recent.oldest() {
            // Whoever goes back is likely to go further back.
            number.saturating_sub(recent.capacity - LEAD)
        } else if number < recent.next || is_near && state.decoder.is_some() {
            return self.decode_until(state, number);
        } else {
            number.saturating_sub(LEAD)
        };
        let mut step_back = state.recent.capacity;
        loop {
            let container = self.container.clone();
            state.decoder = Some(Decoder::start(container, self.timeline, self.facts, first)?);
            state.recent.restart_at(first);
            self.decode_until(state, number)?;
            if !state.recent.is_empty() {
                return Ok(());
            }
            if first == 0 {
                return Err(Error::new("it has no frames"));
            }
            // That was past the end, so the last picture is looked for.
            let end = self
                .scanned_length()
                .map_or(0, |end| self.facts.number_at(end));
            first = first.min(end).saturating_sub(step_back);
            step_back *= 4;
        }
    }

    fn decode_until(&self, state: &mut State, number: u64) -> Result<()> {
        while state.recent.next <= number
            && let Some(mut decoder) = state.decoder.take()
        {
            if let Some(picture) = decoder.next_picture() {
                state.recent.push(picture);
                state.decoder = Some(decoder);
                continue;
            }
            let ending = decoder.finish()?;
            if !state.recent.is_empty() && state.count.replace(state.recent.next).is_none() {
                ending.report(self.facts.start_of(state.recent.next), &self.trouble);
            }
        }
        Ok(())
    }

    fn scanned_length(&self) -> Option<Seconds> {
        let fields = if self.facts.is_interlaced { 2.0 } else { 1.0 };
        let frame_rate = Hertz(self.facts.rate.0 / fields);
        *self
            .scanned_length
            .get_or_init(|| packets::length(&self.container, self.timeline, frame_rate).ok())
    }
}

impl Drawing for Reel {
    fn size(&self) -> Resolution {
        self.facts.size
    }

    fn origin(&self) -> Origin {
        Origin::Bitmap(self.facts.bitmap())
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let number = self.facts.number_at(time);
        self.wound_to(number).recent.nearest(number)
    }

    fn is_still(&self) -> bool {
        false
    }

    /// The packets say about where the end is, and decoding says exactly.
    fn duration(&self) -> Option<Seconds> {
        if let Some(length) = self.known_length() {
            return Some(length);
        }
        let near_the_end = self
            .facts
            .number_at(self.scanned_length()?)
            .saturating_sub(LEAD);
        for number in near_the_end.. {
            let state = self.wound_to(number);
            if state.count.is_some() || state.has_failed {
                break;
            }
        }
        self.known_length()
    }
}

impl Footage for Reel {
    fn rate(&self) -> Hertz {
        self.facts.rate
    }

    fn stated_length(&self) -> Option<Seconds> {
        self.facts.stated_length
    }

    fn known_length(&self) -> Option<Seconds> {
        lock(&self.state)
            .count
            .map(|count| self.facts.start_of(count))
    }

    fn end_before(&self, time: Seconds) -> Option<Seconds> {
        let number = self.facts.number_at(time);
        let state = self.wound_to(number);
        let count = state.count.filter(|count| *count <= number)?;
        Some(self.facts.start_of(count))
    }

    fn is_one_picture(&self) -> bool {
        self.facts.may_be_still && self.end_before(self.facts.start_of(1)).is_some()
    }

    fn is_piped(&self) -> bool {
        false
    }
}
