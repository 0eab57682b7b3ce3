//! Everything that a key or a control can ask for.

use crate::display_list::{Color, LineAlgorithm};
use crate::geometry::{Point, Rotation};
use crate::hardware::Display;
use crate::monitor::Shutter;
use crate::selection::{Shown, Side};
use crate::stage::{Overlay, Pairing, Stride};
use crate::units::{Resolution, Seconds};

/// Previous or next, less or more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Back,
    Forward,
}

impl Direction {
    pub fn sign(self) -> i8 {
        match self {
            Self::Back => -1,
            Self::Forward => 1,
        }
    }

    /// The neighbour of `index` in a circle of `count` places.
    pub fn around(self, index: usize, count: usize) -> usize {
        match self {
            Self::Back => (index + count - 1) % count,
            Self::Forward => (index + 1) % count,
        }
    }

    /// The neighbour of `current` in a circle of `all`, or the first if it is not among them.
    pub fn cycle<T: PartialEq + Copy>(self, all: &[T], current: T) -> T {
        match all.iter().position(|item| *item == current) {
            Some(index) => all[self.around(index, all.len())],
            None => all[0],
        }
    }
}

/// What a recording of the window is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TakeFormat {
    Video,
    Gif,
}

/// One end of the stretch that is to be exported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    In,
    Out,
}

/// One setting of one tube.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Knob {
    pub side: Side,
    pub key: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Word(&'static str),
    Color(Color),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    // Time.
    Pause,
    Speed(Direction),
    SetSpeed(f64),
    Step(Direction),
    StepUnit,
    SetStride(Stride),
    Seek(Direction),
    SeekTo(Seconds),
    Restart,
    Loop,
    MarkHere(Mark),
    MarkAt(Mark, Seconds),
    ClearMarks,

    // What is shown.
    Scene(Direction),
    /// What a presenter's clicker does: the next decision, or input, or moment.
    Advance(Direction),
    Entry(usize),
    BuiltIn(&'static str),
    StepMode,
    GoToStep(usize),
    Overlay(Overlay),
    Instruments,
    Erase,
    /// The pointer's place in the picture, and whether its button is down there.
    Point {
        place: Option<Point>,
        is_down: bool,
    },

    // The camera and the cabinet.
    /// About the pointer, or with none about the middle.
    Zoom(Direction),
    SetZoom(f64),
    /// Gives the camera back to the scene.
    ResetCamera,
    Cabinet,
    Rotate,
    SetRotation(Rotation),
    SetBackground(Option<Color>),

    // The tubes.
    Display,
    Show(Shown),
    Layout,
    Compare(Pairing),
    Wipe(f64),
    Swap,
    Tubes(Direction),
    TubeOf(Display, Direction),
    Preset(Side, &'static str),
    ChooseKnob,
    TurnKnob(Direction),
    Set(Knob, Value),
    Reset(Knob),
    ResetTube(Side),
    Algorithm(Direction),
    SetAlgorithm(LineAlgorithm),
    Resolution(Direction),
    SetResolution(Option<Resolution>),
    Shutter,
    SetShutter(Shutter),
    /// Ends a drag, all of which is one step to undo.
    Release,
    Undo,
    Redo,

    // Sound.
    Sound,
    Volume(Direction),
    SetVolume(f32),

    // Files and messages.
    SaveTubes,
    SaveTube(Side),
    Screenshot,
    Record(TakeFormat),
    Dismiss,

    Front(FrontCommand),
}

/// What the controls do themselves. The player takes no notice of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FrontCommand {
    Open,
    Toggle(Panel),
    Fullscreen,
    /// Of the controls.
    Scale(Direction),
    UsualScale,
    /// Leaves whatever was entered last; with nothing to leave, quits.
    Back,
    Quit,
}

/// What can stand beside the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    Browser,
    Inspector,
    Export,
    Help,
}

impl Command {
    /// Whether a key that is held gives it again and again. Those that toggle or save do not.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Speed(_)
                | Self::Step(_)
                | Self::Seek(_)
                | Self::TurnKnob(_)
                | Self::Volume(_)
                | Self::Zoom(_)
                | Self::Undo
                | Self::Redo
                | Self::Front(FrontCommand::Scale(_))
        )
    }
}
