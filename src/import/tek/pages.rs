//! A stream's marks, page by page, each with the time at which it arrived.

use super::items::{item, to_scene};
use super::terminal::{Address, Mark, Terminal};
use crate::display_list::{Beam, DisplayList, Item, Items, Part};
use crate::units::Seconds;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// A start bit, eight bits and a stop bit.
const BITS_PER_BYTE: f64 = 10.0;
/// Marks kept in all. A storage tube shows any number, but we must remember them.
const MOST_MARKS: usize = 1_000_000;
/// Characters kept on one page, each of which is dozens of strokes. So many fill the screen eleven times over.
const MOST_CHARACTERS: usize = 100_000;
/// A growing page's list is made of parts of so many marks, and the last few. Each list shares all the parts
/// that it can with the one before, so a mark is drawn into three or four parts and not into every list.
const PART_LENGTHS: [usize; 2] = [8192, 64];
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
    /// How many of the stored marks are characters.
    characters: usize,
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

    /// `earlier` is a list of this page to share parts with.
    fn list(&self, on_screen: &OnScreen, earlier: Option<&DisplayList>) -> Arc<DisplayList> {
        let mut earlier = earlier.map_or(&[][..], |list| list.items.parts());
        let mut items = Items::default();
        for marks in part_ranges(on_screen.stored.end) {
            // Every mark is one item, so parts are the same until their lengths first differ.
            if let [part, later @ ..] = earlier
                && part.is_all_stored
                && part.items.len() == marks.len()
            {
                items.append(part.clone());
                earlier = later;
            } else {
                items.append(Part {
                    is_all_stored: true,
                    ..part_of(&self.stored, marks)
                });
                earlier = &[];
            }
        }
        items.append(part_of(
            &self.write_through,
            on_screen.write_through.clone(),
        ));
        Arc::new(DisplayList {
            palette: None,
            items,
            page: self.number,
        })
    }
}

/// How the first `count` marks of a page are divided into parts.
fn part_ranges(count: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    for length in PART_LENGTHS {
        while start + length <= count {
            ranges.push(start..start + length);
            start += length;
        }
    }
    ranges.push(start..count);
    ranges
}

fn part_of(marks: &VecDeque<TimedMark>, range: Range<usize>) -> Part {
    let items: Vec<Item> = marks
        .range(range)
        .filter_map(|timed| item(timed.mark, timed.dash_offset))
        .collect();
    items.into()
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

/// The limit that a stream has passed.
#[derive(Clone, Copy)]
enum Loss {
    Marks,
    Characters,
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
    loss: Option<Loss>,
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
            loss: None,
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
        let last = self.pages.len() - 1;
        let page = &mut self.pages[last];
        let is_stored = mark.beam() != Some(Beam::WriteThrough);
        if is_stored && matches!(mark, Mark::Character { .. }) {
            page.characters += 1;
            if page.characters > MOST_CHARACTERS {
                self.loss.get_or_insert(Loss::Characters);
                return;
            }
        }
        if self.marks >= MOST_MARKS {
            self.loss.get_or_insert(Loss::Marks);
            return;
        }
        let marks = if is_stored {
            &mut page.stored
        } else {
            &mut page.write_through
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
        Some(page.list(&page.on_screen(page.end()), None))
    }

    pub fn at(&mut self, time: Seconds) -> Arc<DisplayList> {
        let begun = self.pages.partition_point(|page| page.start <= time);
        let page = &self.pages[begun.saturating_sub(1)];
        let on_screen = page.on_screen(time);
        // Another page's list is let go before the next is made, as either may be large.
        let earlier = self
            .latest
            .take()
            .filter(|latest| latest.on_screen.page == page.number);
        let list = match earlier {
            Some(earlier) if earlier.on_screen == on_screen => earlier.list,
            Some(earlier) => page.list(&on_screen, Some(&earlier.list)),
            None => page.list(&on_screen, None),
        };
        self.latest = Some(LatestList {
            on_screen,
            list: Arc::clone(&list),
        });
        list
    }

    pub fn take_warning(&mut self) -> Option<String> {
        let loss = self.loss.filter(|_| !self.has_warned)?;
        self.has_warned = true;
        let excess = match loss {
            Loss::Marks => format!("the stream has more than {MOST_MARKS} marks"),
            Loss::Characters => format!("a page has more than {MOST_CHARACTERS} characters"),
        };
        Some(format!("{excess}; the rest are left out"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A byte a millisecond.
    const BAUD: f64 = 10_000.0;

    /// A line that turns at each of `count` vectors, of one byte each.
    fn zigzag(count: usize) -> Pages {
        let mut pages = Pages::new(BAUD, Seconds::ZERO);
        pages.receive(b"\x1d\x21\x60\x21\x40");
        let ends: Vec<u8> = (1..=count).map(|end| 0x40 + (end % 31) as u8).collect();
        pages.receive(&ends);
        pages
    }

    /// The items that are made while a page of `count` vectors arrives, 50 at a time.
    fn items_made(count: usize) -> usize {
        let mut pages = zigzag(count);
        let mut before = pages.at(Seconds::ZERO);
        let mut made = 0;
        let mut drawn = 0;
        for step in 1..=count / 50 + 1 {
            let list = pages.at(Seconds(step as f64 * 0.05));
            for part in list.items.parts() {
                let is_same = |old: &Part| Arc::ptr_eq(&old.items, &part.items);
                if !before.items.parts().iter().any(is_same) {
                    made += part.items.len();
                }
            }
            drawn += list.items.beyond(&before.items).count();
            before = list;
        }
        assert_eq!(drawn, count);
        made
    }

    #[test]
    fn a_growing_page_costs_a_few_items_for_each_mark() {
        for count in [5_000, 50_000] {
            let made = items_made(count);
            assert!(made <= 3 * count, "{made} items for {count} vectors");
        }
    }

    #[test]
    fn a_list_is_the_same_whichever_was_asked_for_before_it() {
        let mut pages = zigzag(20_000);
        for time in [0.03, 0.069, 8.197, 8.3, 19.0, 8.26, 0.1, 16.389, 30.0] {
            let list = pages.at(Seconds(time));
            let fresh = zigzag(20_000).at(Seconds(time));
            assert!(list.items.iter().eq(fresh.items.iter()), "at {time}");
        }
    }

    #[test]
    fn a_page_of_endless_text_is_cut_short_with_a_warning() {
        let mut pages = Pages::new(BAUD, Seconds::ZERO);
        pages.receive(&vec![b'I'; 150_000]);
        pages.receive(b"\x1b\x0cnext");
        assert_eq!(pages.pages[0].count(), 100_000);
        assert_eq!(pages.pages[1].count(), 4);
        let warning = pages.take_warning().unwrap();
        assert!(warning.contains("100000 characters"), "{warning}");
    }
}
