//! The help, notices and marks that are laid over the picture.
//!
//! They go on a copy of it, so that screenshots and recordings are clean.

use super::commands;
use super::view::Picture;
use crate::geometry::Point;
use crate::stage::{AMBER, Painter, RED, text_box};
use std::time::Duration;

const NOTICE_TIME: Duration = Duration::from_millis(2500);
/// How far down the frame each box goes.
const FAULT_PLACE: f64 = 0.1;
const HELP_PLACE: f64 = 0.5;
const NOTICE_PLACE: f64 = 0.8;
/// In heights of a capital.
const MARK_RADIUS: f64 = 0.8;

#[derive(Clone, Default, PartialEq)]
pub struct Messages {
    pub shows_help: bool,
    /// Why the files on disk are not what is on screen.
    pub fault: Option<String>,
    pub notice: Option<String>,
    /// Where the end being dragged is, on every tube.
    pub marks: Vec<Point>,
}

#[derive(Default)]
pub struct MessageBoard {
    pub wanted: Messages,
    /// `None` until the notice has been drawn, so that a slow frame does not use up its time.
    notice_age: Option<Duration>,
    drawn: Messages,
    /// The picture with the messages on it, if there are any.
    copy: Option<Vec<u32>>,
}

impl MessageBoard {
    pub fn notify(&mut self, text: String) {
        self.wanted.notice = Some(text);
        self.notice_age = None;
    }

    pub fn advance(&mut self, elapsed: Duration) {
        let age = self.notice_age.map_or(Duration::ZERO, |age| age + elapsed);
        self.notice_age = Some(age);
        if age > NOTICE_TIME {
            self.wanted.notice = None;
        }
    }

    pub fn has_changed(&self) -> bool {
        self.wanted != self.drawn
    }

    pub fn draw_over(&mut self, picture: Picture<'_>) {
        self.drawn = self.wanted.clone();
        if self.wanted == Messages::default() {
            self.copy = None;
            return;
        }
        let copy = self.copy.get_or_insert_default();
        picture.pixels.clone_into(copy);
        self.wanted.paint(&mut Painter::new(copy, picture.size));
    }

    /// `picture` with whatever was last drawn over it.
    pub fn over<'a>(&'a self, picture: Picture<'a>) -> Picture<'a> {
        Picture {
            pixels: self.copy.as_deref().unwrap_or(picture.pixels),
            size: picture.size,
        }
    }
}

impl Messages {
    fn paint(&self, painter: &mut Painter<'_>) {
        for mark in &self.marks {
            painter.ring(*mark, MARK_RADIUS * painter.em, AMBER);
        }
        if let Some(notice) = &self.notice {
            text_box(painter, notice, NOTICE_PLACE, AMBER);
        }
        if let Some(fault) = &self.fault {
            text_box(painter, fault, FAULT_PLACE, RED);
        }
        if self.shows_help {
            text_box(painter, &commands::help(), HELP_PLACE, AMBER);
        }
    }
}
