//! Tektronix 4010 and 4014 streams, from a file or as they arrive.

mod pages;
mod terminal;
#[cfg(test)]
mod tests;

use crate::display_list::{DisplayList, Drawing, Still};
use crate::error::{Error, Result};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use pages::Pages;
use std::sync::{Arc, Mutex, MutexGuard};

/// The 4010's addresses; the 4014 has four to each.
const SIZE: Resolution = Resolution::new(1024, 780);
const DEFAULT_BAUD: f64 = 115_200.0;
/// With no rate asked for, a file's pages are each left up for this long.
const PAGE_HOLD: Seconds = Seconds(2.0);
/// How far a pipe is read ahead of the picture. Beyond that the sender waits, as it would for a terminal.
const READ_AHEAD: Seconds = Seconds(0.5);

/// Whether `head` is mostly 7-bit text and Tek controls, with something in it that draws or erases.
pub fn is_tek(head: &[u8]) -> bool {
    // Bytes of UTF-8 look like controls too, once their top bit is gone; but they keep to no parity.
    let keeps_parity = |test: fn(&u8) -> bool| head.iter().all(test);
    let has_parity = keeps_parity(|byte| byte.count_ones() % 2 == 0)
        || keeps_parity(|byte| byte.count_ones() % 2 == 1)
        || keeps_parity(|byte| *byte > 0x7f);
    if !has_parity && !head.iter().any(|byte| (0x1b..0x20).contains(byte)) {
        return false;
    }
    let head: Vec<u8> = head.iter().map(|byte| byte & 0x7f).collect();
    let draws = |bytes: &[u8]| {
        matches!(
            bytes,
            [0x1b, 0x0c | 0x1c, ..]
                | [0x1b, b'[', b'?', b'3', b'8', ..]
                | [0x1c | 0x1d, 0x20..|0x07| 0x1b, ..]
        )
    };
    let is_usual = |byte: &&u8| matches!(byte, 0x07..=0x0d | 0x1b..);
    let (usual, padding) = (
        head.iter().filter(is_usual).count(),
        head.iter().filter(|byte| **byte == 0).count(),
    );
    let opens_with_erase = head.starts_with(b"\x1b\x0c") || head.starts_with(b"\x1b[?38h");
    opens_with_erase
        || (0..head.len()).any(|at| draws(&head[at..]))
            && 2 * usual >= head.len()
            && 20 * (usual + padding) >= 19 * head.len()
}

/// What a terminal shows, at each moment, of the bytes that it has been sent.
pub struct Stream {
    pages: Mutex<Pages>,
    is_live: bool,
}

/// A whole stream, or with `page` (from 1) that page alone, as a still.
pub fn read(
    bytes: &[u8],
    name: &str,
    baud: Option<f64>,
    page: Option<usize>,
) -> Result<Arc<dyn Drawing>> {
    let mut pages = Pages::new(
        baud.unwrap_or(DEFAULT_BAUD),
        if baud.is_none() {
            PAGE_HOLD
        } else {
            Seconds::ZERO
        },
    );
    pages.receive(bytes);
    let Some(page) = page else {
        return Ok(Arc::new(Stream {
            pages: Mutex::new(pages),
            is_live: false,
        }));
    };
    match page.checked_sub(1).and_then(|index| pages.finished(index)) {
        Some(list) => Ok(Arc::new(Still { size: SIZE, list })),
        None => Err(Error::new(format!(
            "{name} has no page {page}; its pages are 1 to {}",
            pages.count()
        ))),
    }
}

impl Stream {
    /// An empty stream that is drawn as it arrives.
    pub fn live(baud: Option<f64>) -> Self {
        let pages = Pages::new(baud.unwrap_or(DEFAULT_BAUD), Seconds::ZERO);
        Self {
            pages: Mutex::new(pages),
            is_live: true,
        }
    }

    pub fn receive(&self, bytes: &[u8]) {
        self.pages().receive(bytes);
    }

    /// Whether enough is waiting to be drawn that the sender should wait.
    pub fn is_busy(&self) -> bool {
        self.pages().lead() > READ_AHEAD
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        lock(&self.pages)
    }
}

impl Drawing for Stream {
    fn size(&self) -> Resolution {
        SIZE
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut pages = self.pages();
        if self.is_live {
            pages.reach(time);
        }
        pages.at(time)
    }

    fn poster(&self) -> Arc<DisplayList> {
        let pages = self.pages();
        pages.finished(pages.count() - 1).unwrap_or_default()
    }

    fn is_still(&self) -> bool {
        false
    }

    /// With time at the end for the beam to catch up, and for a look.
    fn duration(&self) -> Option<Seconds> {
        (!self.is_live).then(|| self.pages().clock() + PAGE_HOLD)
    }

    fn take_warnings(&self) -> Vec<String> {
        self.pages().take_warning().into_iter().collect()
    }
}
