//! A stream's marks, page by page, each with the time at which it arrived.

use super::items::{item, to_scene};
use super::terminal::{Address, Mark, Terminal};
use crate::display_list::{Beam, DisplayList, Item};
use crate::units::Seconds;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// A start bit, eight bits and a stop bit.
const BITS_PER_BYTE: f64 = 10.0;
/// Marks kept in all. A storage tube shows any number, but we must remember them.
const MOST_MARKS: usize = 1_000_000;
/// How long a write-through mark stays in the list: long enough to bridge a host's redrawing.
const WRITE_THROUGH_LIFE: Seconds = Seconds(0.05);
/// A live stream forgets what left the screen this long ago.
const MEMORY: Seconds = Seconds(5.0);
/// The distance along a line starts again after this many scene units, before an `f32` gets too coarse.
const LONGEST_LINE: f32 = 1e5;

struct TimedMark {
    time: Seconds,
    mark: Mark,
    /// How far along its line it starts.
    dash_offset: f32,
}

/// What is drawn between two erases.
#[derive(Default)]
struct Page {
    number: i64,
    start: Seconds,
    stored: VecDeque<TimedMark>,
    write_through: VecDeque<TimedMark>,
}

/// Which marks are on the screen at some moment.
#[derive(PartialEq)]
struct OnScreen {
    page: i64,
    stored: Range<usize>,
    write_through: Range<usize>,
}

impl Page {
    fn count(&self) -> usize {
        self.stored.len() + self.write_through.len()
    }

    /// When its last mark arrived.
    fn end(&self) -> Seconds {
        let last = |marks: &VecDeque<TimedMark>| marks.back().map_or(self.start, |mark| mark.time);
        last(&self.stored).max(last(&self.write_through))
    }

    fn on_screen(&self, time: Seconds) -> OnScreen {
        let expired = arrived_by(time - WRITE_THROUGH_LIFE, &self.write_through);
        OnScreen {
            page: self.number,
            stored: 0..arrived_by(time, &self.stored),
            write_through: expired..arrived_by(time, &self.write_through),
        }
    }

    fn list(&self, on_screen: &OnScreen) -> Arc<DisplayList> {
        let stored = self.stored.range(on_screen.stored.clone());
        let write_through = self.write_through.range(on_screen.write_through.clone());
        let items: Vec<Item> = stored
            .chain(write_through)
            .filter_map(|timed| item(timed.mark, timed.dash_offset))
            .collect();
        Arc::new(DisplayList {
            items: items.into(),
            page: self.number,
        })
    }
}

/// How many of `marks` had arrived at `time`.
fn arrived_by(time: Seconds, marks: &VecDeque<TimedMark>) -> usize {
    marks.partition_point(|mark| mark.time <= time)
}

/// The vectors that have followed on from one another, so that dashes run on round corners.
#[derive(Default)]
struct JoinedVectors {
    end: Address,
    length: f32,
}

impl JoinedVectors {
    /// Adds a vector, or starts afresh with it, and says how far along the line it begins.
    fn add(&mut self, from: Address, to: Address) -> f32 {
        let start = if from == self.end {
            self.length % LONGEST_LINE
        } else {
            0.0
        };
        self.end = to;
        self.length = start + to_scene(from).distance(to_scene(to)) as f32;
        start
    }
}

/// The list that was last asked for, which serves again until the screen changes.
struct LatestList {
    on_screen: OnScreen,
    list: Arc<DisplayList>,
}

pub struct Pages {
    terminal: Terminal,
    /// There is always one at least.
    pages: VecDeque<Page>,
    /// On all the pages.
    marks: usize,
    byte_time: Seconds,
    hold: Seconds,
    /// When the last byte arrived.
    clock: Seconds,
    /// How far a live stream has been played.
    played: Seconds,
    line: JoinedVectors,
    latest: Option<LatestList>,
    has_lost_marks: bool,
    has_warned: bool,
}

impl Pages {
    /// `hold` is added before each erase.
    pub fn new(baud: f64, hold: Seconds) -> Self {
        Self {
            terminal: Terminal::default(),
            pages: [Page::default()].into(),
            marks: 0,
            byte_time: Seconds(BITS_PER_BYTE / baud),
            hold,
            clock: Seconds::ZERO,
            played: Seconds::ZERO,
            line: JoinedVectors::default(),
            latest: None,
            has_lost_marks: false,
            has_warned: false,
        }
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        self.clock = self.clock.max(self.played);
        for &byte in bytes {
            self.clock += self.byte_time;
            match self.terminal.receive(byte) {
                Some(Mark::Erase) => self.turn_page(),
                Some(mark) => self.keep(mark),
                None => {}
            }
        }
    }

    fn last_page(&self) -> &Page {
        &self.pages[self.pages.len() - 1]
    }

    /// Starts a new page, unless this one is still blank.
    fn turn_page(&mut self) {
        if self.last_page().count() == 0 {
            return;
        }
        self.clock += self.hold;
        self.pages.push_back(Page {
            number: self.last_page().number + 1,
            start: self.clock,
            ..Page::default()
        });
    }

    fn keep(&mut self, mark: Mark) {
        let dash_offset = match mark {
            Mark::Vector { from, to, .. } => self.line.add(from, to),
            _ => 0.0,
        };
        if self.marks >= MOST_MARKS {
            self.has_lost_marks = true;
            return;
        }
        let last = self.pages.len() - 1;
        let marks = match mark.beam() {
            Some(Beam::WriteThrough) => &mut self.pages[last].write_through,
            _ => &mut self.pages[last].stored,
        };
        marks.push_back(TimedMark {
            time: self.clock,
            mark,
            dash_offset,
        });
        self.marks += 1;
    }

    pub fn clock(&self) -> Seconds {
        self.clock
    }

    /// How far what has been received is ahead of what has been played.
    pub fn lead(&self) -> Seconds {
        self.clock - self.played
    }

    /// Notes that a live stream has been played up to `time`, and lets go of what is long gone.
    pub fn reach(&mut self, time: Seconds) {
        self.played = self.played.max(time);
        let is_long_ago = |time: Seconds| time + MEMORY < self.played;
        while self.pages.len() > 1 && is_long_ago(self.pages[1].start) {
            self.marks -= self.pages[0].count();
            self.pages.pop_front();
        }
        let fleeting = &mut self.pages[0].write_through;
        while fleeting
            .pop_front_if(|mark| is_long_ago(mark.time))
            .is_some()
        {
            self.marks -= 1;
            self.latest = None;
        }
    }

    /// An erase at the very end does not make a page.
    pub fn count(&self) -> usize {
        let ends_blank = self.last_page().count() == 0;
        (self.pages.len() - usize::from(ends_blank)).max(1)
    }

    /// A page as it was just before it was erased, for a still, which keeps write-through marks too.
    pub fn finished(&self, index: usize) -> Option<Arc<DisplayList>> {
        if index >= self.count() {
            return None;
        }
        let page = &self.pages[index];
        Some(page.list(&page.on_screen(page.end())))
    }

    pub fn at(&mut self, time: Seconds) -> Arc<DisplayList> {
        let begun = self.pages.partition_point(|page| page.start <= time);
        let page = &self.pages[begun.saturating_sub(1)];
        let on_screen = page.on_screen(time);
        // A stale list is let go before the next is made, as either may be large.
        self.latest.take_if(|latest| latest.on_screen != on_screen);
        let latest = self.latest.get_or_insert_with(|| LatestList {
            list: page.list(&on_screen),
            on_screen,
        });
        Arc::clone(&latest.list)
    }

    pub fn take_warning(&mut self) -> Option<String> {
        if !self.has_lost_marks || self.has_warned {
            return None;
        }
        self.has_warned = true;
        Some(format!(
            "the stream has more than {MOST_MARKS} marks; the rest are left out"
        ))
    }
}
