//! A stream's marks as display-list items, each with the time at which it arrived.

use super::terminal::{Address, Mark, Terminal};
use crate::display_list::font::{Align, stroke_text, text_width};
use crate::display_list::{Beam, DisplayList, Item, Pen, Primitive};
use crate::geometry::{Affine, Point};
use crate::units::Seconds;
use std::collections::VecDeque;
use std::sync::Arc;

/// A start bit, eight bits and a stop bit.
const BITS_PER_BYTE: f64 = 10.0;
/// Marks kept in all. A storage tube shows any number, but we must remember them.
const MOST_MARKS: usize = 1_000_000;
/// How long a write-through mark stays in the list: long enough to bridge a host's redrawing.
const WRITE_THROUGH_LIFE: Seconds = Seconds(0.05);
/// A live stream forgets what left the screen this long ago.
const MEMORY: Seconds = Seconds(5.0);
/// Scene units in one unit of a dash pattern: dots are then about 3 mm apart on the real screen.
const DASH_UNIT: f32 = 3.0;

#[derive(Default)]
struct Page {
    number: i64,
    start: Seconds,
    /// The stored marks, then the write-through ones; each with its time, and how far along its line it starts.
    marks: [VecDeque<(Seconds, Mark, f32)>; 2],
}

impl Page {
    fn count(&self) -> usize {
        self.marks[0].len() + self.marks[1].len()
    }
}

/// A page, its stored marks so far, and the range of its write-through marks.
type View = (i64, usize, [usize; 2]);

pub struct Pages {
    terminal: Terminal,
    pages: VecDeque<Page>,
    marks: usize,
    byte_time: Seconds,
    hold: Seconds,
    /// When the last byte arrived, and how far a live stream has been played.
    clock: Seconds,
    played: Seconds,
    /// Where the last vector ended, and the length of the line so far, so that dashes run on round corners.
    line: (Address, f32),
    latest: Option<(View, Arc<DisplayList>)>,
    /// Whether marks have been lost, and whether the user has been told.
    overflow: (bool, bool),
}

impl Pages {
    /// `hold` is added before each erase.
    pub fn new(baud: f64, hold: Seconds) -> Self {
        let (clock, played, line, overflow) = Default::default();
        let byte_time = Seconds(BITS_PER_BYTE / baud);
        Self {
            terminal: Terminal::default(),
            pages: [Page::default()].into(),
            marks: 0,
            byte_time,
            hold,
            clock,
            played,
            line,
            latest: None,
            overflow,
        }
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        self.clock = self.clock.max(self.played);
        for &byte in bytes {
            self.clock += self.byte_time;
            let (Some(mark), Some(page)) = (self.terminal.receive(byte), self.pages.back_mut())
            else {
                continue;
            };
            let (along, beam) = match mark {
                Mark::Erase if page.count() == 0 => continue,
                Mark::Erase => {
                    self.clock += self.hold;
                    let next = Page {
                        number: page.number + 1,
                        start: self.clock,
                        ..Page::default()
                    };
                    self.pages.push_back(next);
                    continue;
                }
                Mark::Vector { from, to, beam, .. } => {
                    let along = if from == self.line.0 {
                        self.line.1 % 1e5
                    } else {
                        0.0
                    };
                    self.line = (to, along + scene(from).distance(scene(to)) as f32);
                    (along, beam)
                }
                Mark::Point { beam, .. } | Mark::Character { beam, .. } => (0.0, beam),
            };
            if self.marks < MOST_MARKS {
                page.marks[usize::from(beam == Beam::WriteThrough)]
                    .push_back((self.clock, mark, along));
                self.marks += 1;
            } else {
                self.overflow.0 = true;
            }
        }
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
        while self
            .pages
            .get(1)
            .is_some_and(|next| next.start + MEMORY < self.played)
        {
            self.marks -= self.pages.pop_front().map_or(0, |page| page.count());
        }
        while self.pages[0].marks[1]
            .pop_front_if(|mark| mark.0 + MEMORY < self.played)
            .is_some()
        {
            (self.marks, self.latest) = (self.marks - 1, None);
        }
    }

    /// An erase at the very end does not make a page.
    pub fn count(&self) -> usize {
        (self.pages.len() - usize::from(self.pages.back().is_some_and(|page| page.count() == 0)))
            .max(1)
    }

    /// A page as it was just before it was erased, for a still, which keeps write-through marks too.
    pub fn finished(&self, index: usize) -> Option<Arc<DisplayList>> {
        let page = self.pages.get(index).filter(|_| index < self.count())?;
        let end = page
            .marks
            .iter()
            .filter_map(|marks| marks.back())
            .map(|mark| mark.0)
            .fold(page.start, Seconds::max);
        Some(list(page, view(page, end)))
    }

    pub fn at(&mut self, time: Seconds) -> Arc<DisplayList> {
        let page = &self.pages[self
            .pages
            .partition_point(|page| page.start <= time)
            .saturating_sub(1)];
        let wanted = view(page, time);
        let latest = self.latest.take().filter(|latest| latest.0 == wanted);
        Arc::clone(
            &self
                .latest
                .insert(latest.unwrap_or_else(|| (wanted, list(page, wanted))))
                .1,
        )
    }

    pub fn take_warning(&mut self) -> Option<String> {
        (self.overflow.0 && !std::mem::replace(&mut self.overflow.1, true))
            .then(|| format!("the stream has more than {MOST_MARKS} marks; the rest are left out"))
    }
}

fn view(page: &Page, time: Seconds) -> View {
    let until =
        |kind: usize, time: Seconds| page.marks[kind].partition_point(|mark| mark.0 <= time);
    (
        page.number,
        until(0, time),
        [until(1, time - WRITE_THROUGH_LIFE), until(1, time)],
    )
}

fn list(page: &Page, (number, stored, [first, last]): View) -> Arc<DisplayList> {
    let marks = page.marks[0]
        .range(..stored)
        .chain(page.marks[1].range(first..last));
    Arc::new(DisplayList {
        items: marks
            .filter_map(|&(_, mark, along)| item(mark, along))
            .collect::<Vec<_>>()
            .into(),
        page: number,
    })
}

fn scene((x, y): Address) -> Point {
    Point::new(f64::from(x) / 4.0, f64::from(y) / 4.0)
}

fn item(mark: Mark, along: f32) -> Option<Item> {
    let (primitive, pen) = match mark {
        Mark::Vector {
            from,
            to,
            style,
            beam,
        } => (
            Primitive::Line(scene(from), scene(to)),
            Pen {
                style,
                beam,
                dash_unit: DASH_UNIT,
                dash_offset: along,
                ..Pen::default()
            },
        ),
        Mark::Point { at, percent, beam } => (
            Primitive::Point(scene(at)),
            Pen {
                intensity: f32::from(percent) / 100.0,
                beam,
                ..Pen::default()
            },
        ),
        Mark::Character {
            at,
            cell,
            code,
            beam,
        } => {
            let (text, cell) = (char::from(code).to_string(), scene(cell));
            let height = 0.56 * cell.y;
            let width = (0.85 * height).min(cell.x / text_width(&text));
            let place = Affine::new([
                width,
                0.0,
                0.0,
                height,
                scene(at).x + cell.x / 2.0,
                scene(at).y,
            ]);
            (
                Primitive::Path(place * stroke_text(&text, Align::Center)),
                Pen {
                    beam,
                    ..Pen::default()
                },
            )
        }
        Mark::Erase => return None,
    };
    Some(Item {
        primitive,
        pen,
        fill: None,
        clip: None,
    })
}
