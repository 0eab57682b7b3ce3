//! What the controls show of the player: a copy, so that they need not wait for a frame.

use super::Player;
use super::commands::{Command, Mark};
use super::messages::Messages;
use super::pointer::Grips;
use super::recipe::reading_words;
use super::tuning::set_knob;
use crate::geometry::Rect;
use crate::monitor::Shutter;
use crate::raster::Subject;
use crate::selection::{Cut, Kind, Shown, Sides};
use crate::sound::Sound;
use crate::stage::{Overlays, Stride};
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    /// How many commands have been carried out.
    pub commands_done: u64,
    /// The names in the playlist.
    pub entries: Vec<String>,
    /// The one that is on screen.
    pub entry: Option<usize>,
    pub input: InputStatus,

    /// Where in the input the frame starts.
    pub time: Seconds,
    /// Also if it has ended, or if step mode is waiting.
    pub is_paused: bool,
    pub has_ended: bool,
    pub speed: f64,
    pub stride: Stride,
    /// `None` if there is no end to loop from.
    pub loops: Option<bool>,
    pub marks: Marks,
    /// In step mode.
    pub steps: Option<Steps>,

    pub sides: Sides,
    /// The user's, or else the scene's.
    pub zoom: f64,
    pub shutter: Shutter,
    /// Those that are showing, the guides of slow motion among them.
    pub overlays: Overlays,
    pub can_undo: bool,
    pub can_redo: bool,
    pub picture_size: Resolution,
    pub grips: Grips,
    /// What the wipe runs across, in the picture's pixels.
    pub wipe_face: Option<Rect>,

    pub is_audible: bool,
    /// The sound that is being made from the scene.
    pub made_sound: Option<Sound>,
    pub volume: f32,
    pub messages: Messages,
}

#[derive(Clone, Debug, PartialEq)]
pub struct InputStatus {
    pub kind: Kind,
    pub title: String,
    /// Whether it has a title or a caption.
    pub has_heading: bool,
    pub subject: Subject,
    /// Those that it asks for.
    pub overlays: Overlays,
    pub length: Option<Seconds>,
    pub cuts: Arc<[Cut]>,
    /// Whether it comes from a pipe or a device, and so can neither seek nor be read again.
    pub is_stream: bool,
    pub has_soundtrack: bool,
    pub needs_scaling: bool,
    /// Whether lines have been dragged, or the screen erased.
    pub is_edited: bool,
    /// The options of `record` that read it as it has been read.
    pub reading: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    pub start: Option<Seconds>,
    pub end: Option<Seconds>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Steps {
    pub done: usize,
    pub total: usize,
    /// Whether there is a scene to go back to.
    pub can_leave: bool,
}

impl Marks {
    /// A mark that passes the other takes that away.
    pub fn set(&mut self, mark: Mark, time: Seconds) {
        match mark {
            Mark::In => {
                self.start = Some(time);
                self.end = self.end.filter(|end| *end > time);
            }
            Mark::Out => {
                self.end = Some(time).filter(|end| *end > Seconds::ZERO);
                self.start = self.start.filter(|start| *start < time);
            }
        }
    }
}

impl Player {
    pub fn status(&self) -> Status {
        let stepper = self.showing.input.stepper.as_ref();
        let is_stepper_still = stepper.is_some_and(|stepper| !stepper.is_playing());
        let is_audible = self.is_audible();
        Status {
            commands_done: self.commands_done,
            entries: self.playlist.names(),
            entry: self.playlist.shown,
            input: self.input_status(),
            time: self.place_in_input(),
            is_paused: self.transport.is_paused || is_stepper_still || self.can_replay(),
            has_ended: self.can_replay(),
            speed: self.transport.target_speed,
            stride: self.dials.stride,
            loops: self.loops(),
            marks: self.marks,
            steps: stepper.map(|stepper| Steps {
                done: stepper.done_at(self.transport.now()),
                total: stepper.table.rows.len(),
                can_leave: self.showing.has_set_aside(),
            }),
            sides: self.showing.sides.clone(),
            zoom: self.camera().zoom.unwrap_or(1.0),
            shutter: self.transport.shot.shutter,
            overlays: self.view.stage.overlays,
            can_undo: self.history.can_undo(),
            can_redo: self.history.can_redo(),
            picture_size: self.picture().size,
            grips: self.pointer.grips.clone(),
            wipe_face: self.view.stage.wipe_face(),
            is_audible,
            made_sound: self
                .listening
                .made(&self.showing.input)
                .filter(|_| is_audible),
            volume: self.volume(),
            messages: self.board.messages.clone(),
        }
    }

    fn input_status(&self) -> InputStatus {
        let input = &self.showing.input;
        let edits = self.showing.edits.as_ref();
        InputStatus {
            kind: input.kind,
            title: input.heading.title.clone(),
            has_heading: input.heading != Default::default(),
            subject: input.subject(),
            overlays: input.overlays,
            length: self.length(),
            cuts: Arc::clone(&input.cuts),
            is_stream: self.is_stream(),
            has_soundtrack: input.soundtrack.is_some(),
            needs_scaling: input.needs_scaling,
            is_edited: edits.is_some_and(|edits| !edits.is_empty()),
            reading: reading_words(&self.playlist.shown_options(), input.kind),
        }
    }
}

impl Status {
    /// Shows what `command` is sure to do, before a busy player has got round to it.
    pub fn foresee(&mut self, command: Command) {
        match command {
            Command::Pause => self.is_paused ^= true,
            Command::SetSpeed(speed) => self.speed = speed,
            Command::SeekTo(time) => self.time = time,
            Command::SetStride(stride) => self.stride = stride,
            Command::Loop => self.loops = self.loops.map(|loops| !loops),
            Command::MarkAt(mark, time) => self.marks.set(mark, time),
            Command::MarkHere(mark) => self.marks.set(mark, self.time),
            Command::ClearMarks => self.marks = Marks::default(),
            Command::Show(shown) => self.sides.shown = shown,
            Command::Compare(pairing) => {
                self.sides.shown = Shown::Both;
                self.sides.split.pairing = pairing;
            }
            Command::Wipe(share) => self.sides.split.wipe = share,
            // The player reports a value that is refused.
            Command::Set(knob, value) => _ = set_knob(&mut self.sides, knob, value),
            Command::Overlay(overlay) => {
                self.overlays = self.overlays.with(overlay, !self.overlays.has(overlay));
            }
            Command::SetZoom(zoom) => self.zoom = zoom,
            Command::Cabinet => self.sides.setup.has_cabinet ^= true,
            Command::Sound => self.is_audible ^= true,
            Command::SetVolume(volume) => self.volume = volume,
            Command::Dismiss => self.messages.dismiss(),
            _ => {}
        }
    }
}
