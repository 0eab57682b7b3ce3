//! Undo and redo, of everything that changes how the input looks.

use super::Player;
use super::commands::{Command, Knob};
use super::edits::Ends;
use crate::monitor::Shutter;
use crate::selection::Sides;
use crate::stage::Overlays;

const MOST_STEPS: usize = 200;

#[derive(Clone, PartialEq)]
pub struct Look {
    sides: Sides,
    shutter: Shutter,
    overlays: Overlays,
    ends: Ends,
}

/// What is being dragged. All its changes are one step.
#[derive(Clone, Copy, PartialEq)]
enum Gesture {
    Knob(Knob),
    Wipe,
    Pointer,
    Zoom,
    Background,
}

#[derive(Default)]
pub struct History {
    past: Vec<Look>,
    future: Vec<Look>,
    gesture: Option<Gesture>,
}

impl History {
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    /// Notes that `command` has changed the look from `before`.
    pub fn record(&mut self, before: Look, command: Option<Command>) {
        let gesture = match command {
            Some(Command::Set(knob, _)) => Some(Gesture::Knob(knob)),
            Some(Command::Wipe(_)) => Some(Gesture::Wipe),
            Some(Command::Point { .. }) => Some(Gesture::Pointer),
            Some(Command::Zoom(_) | Command::SetZoom(_)) => Some(Gesture::Zoom),
            Some(Command::SetBackground(_)) => Some(Gesture::Background),
            _ => None,
        };
        let goes_on = gesture.is_some() && gesture == self.gesture;
        self.gesture = gesture;
        self.future.clear();
        if goes_on {
            return;
        }
        if self.past.len() == MOST_STEPS {
            self.past.remove(0);
        }
        self.past.push(before);
    }
}

impl Player {
    pub(super) fn look(&self) -> Look {
        let edits = self.showing.edits.as_ref();
        Look {
            sides: self.showing.sides.clone(),
            shutter: self.transport.shot.shutter,
            overlays: self.view.overlays,
            ends: edits.map(|edits| edits.ends.clone()).unwrap_or_default(),
        }
    }

    pub(super) fn undo(&mut self) {
        let Some(look) = self.history.past.pop() else {
            return self.notify("Nothing to undo");
        };
        self.history.future.push(self.look());
        self.restore(look);
    }

    pub(super) fn redo(&mut self) {
        let Some(look) = self.history.future.pop() else {
            return self.notify("Nothing to redo");
        };
        self.history.past.push(self.look());
        self.restore(look);
    }

    fn restore(&mut self, look: Look) {
        self.history.end_gesture();
        let has_ends = self.showing.edits.is_some() || !look.ends.is_empty();
        if has_ends && let Some(edits) = self.showing.edit() {
            edits.ends = look.ends;
        }
        self.showing.sides = look.sides;
        self.transport.shot.shutter = look.shutter;
        self.view.overlays = look.overlays;
        self.restage();
    }
}
