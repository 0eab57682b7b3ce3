//! Tektronix 4010 and 4014 streams, from a file or as they arrive.

mod ascii;
mod items;
mod pages;
mod recognize;
mod terminal;
#[cfg(test)]
mod tests;

pub use recognize::{is_tek, is_tek_4100};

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
    let mut pages = match baud {
        Some(baud) => Pages::new(baud, Seconds::ZERO),
        None => Pages::new(DEFAULT_BAUD, PAGE_HOLD),
    };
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
        Vec::from_iter(self.pages().take_warning())
    }
}
