//! The one table of commands. The keys and the help on screen are both made from it.

use crate::hardware::Display;
use crate::stage::Overlay;
use Command as C;
use Direction::{Back, Forward};
use Key::Char;

#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(dead_code)]
pub enum Key {
    Char(char),
    Tab,
    Escape,
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
    Enter,
    Backspace,
    Delete,
    F1,
    F11,
}

/// Previous or next, less or more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Back,
    Forward,
}

impl Direction {
    pub fn sign(self) -> i8 {
        match self {
            Back => -1,
            Forward => 1,
        }
    }

    /// The neighbour of `index` in a circle of `count` places.
    pub fn around(self, index: usize, count: usize) -> usize {
        match self {
            Back => (index + count - 1) % count,
            Forward => (index + 1) % count,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Pause,
    Speed(Direction),
    FullSpeed,
    Step(Direction),
    StepUnit,
    Seek(Direction),
    Restart,
    Shutter,
    Display,
    Scene(Direction),
    Tubes(Direction),
    TubeOf(Display, Direction),
    Algorithm(Direction),
    Resolution(Direction),
    ChooseKnob,
    TurnKnob(Direction),
    SaveTubes,
    Erase,
    StepMode,
    Overlay(Overlay),
    Instruments,
    Sound,
    Volume(Direction),
    Loop,
    Screenshot,
    Record(TakeFormat),
    Help,
    Quit,
}

/// One line of the help.
struct Entry {
    /// The keys as they are written.
    label: &'static str,
    meaning: &'static str,
    bindings: &'static [Binding],
}

struct Binding {
    key: Key,
    command: Command,
}

macro_rules! table {
    ($($label:literal, $meaning:literal { $($key:expr => $command:expr),* $(,)? })*) => {
        &[$(Entry {
            label: $label,
            meaning: $meaning,
            bindings: &[$(Binding { key: $key, command: $command }),*],
        }),*]
    };
}

const TABLE: &[Entry] = table! {
    "Space", "pause; in step mode, play" { Char(' ') => C::Pause }
    "[ ]", "slower, faster" { Char('[') => C::Speed(Back), Char(']') => C::Speed(Forward) }
    "0", "full speed" { Char('0') => C::FullSpeed }
    ", .", "step back, forward" { Char(',') => C::Step(Back), Char('.') => C::Step(Forward) }
    "u", "step by frame, line or pixel" { Char('u') => C::StepUnit }
    "Left Right", "seek" { Key::Left => C::Seek(Back), Key::Right => C::Seek(Forward) }
    "Home", "start again" { Key::Home => C::Restart }
    "f", "steady shutter: no flicker" { Char('f') => C::Shutter }
    "Tab", "both tubes, left, right" { Key::Tab => C::Display }
    "p n", "previous, next scene" { Char('p') => C::Scene(Back), Char('n') => C::Scene(Forward) }
    "T t", "previous, next tube" { Char('T') => C::Tubes(Back), Char('t') => C::Tubes(Forward) }
    "R r", "the raster tube only" {
        Char('R') => C::TubeOf(Display::Raster, Back),
        Char('r') => C::TubeOf(Display::Raster, Forward),
    }
    "V v", "the vector tube only" {
        Char('V') => C::TubeOf(Display::Vector, Back),
        Char('v') => C::TubeOf(Display::Vector, Forward),
    }
    "A a", "line algorithm" { Char('A') => C::Algorithm(Back), Char('a') => C::Algorithm(Forward) }
    "- +", "frame-buffer resolution" {
        Char('-') => C::Resolution(Back),
        Char('+') => C::Resolution(Forward),
        Char('=') => C::Resolution(Forward),
    }
    "k", "choose a knob" { Char('k') => C::ChooseKnob }
    "Down Up", "turn it" { Key::Down => C::TurnKnob(Back), Key::Up => C::TurnKnob(Forward) }
    "w", "save the tubes as files" { Char('w') => C::SaveTubes }
    "e", "erase a storage tube" { Char('e') => C::Erase }
    "d", "step mode: one decision a key" { Char('d') => C::StepMode }
    "mouse", "drag the end of a line" {}
    "m", "magnifier" { Char('m') => C::Overlay(Overlay::Magnifier) }
    "o", "all the beam's overlays" { Char('o') => C::Instruments }
    "1 2", "captions, title" {
        Char('1') => C::Overlay(Overlay::Captions),
        Char('2') => C::Overlay(Overlay::Title),
    }
    "3 4", "beam, blanked moves" {
        Char('3') => C::Overlay(Overlay::Beam),
        Char('4') => C::Overlay(Overlay::Moves),
    }
    "5 6", "ghost picture, voltages" {
        Char('5') => C::Overlay(Overlay::Ghost),
        Char('6') => C::Overlay(Overlay::Voltages),
    }
    "7 8", "status, refresh budget" {
        Char('7') => C::Overlay(Overlay::Status),
        Char('8') => C::Overlay(Overlay::Budget),
    }
    "b", "sound on, off" { Char('b') => C::Sound }
    "< >", "volume" { Char('<') => C::Volume(Back), Char('>') => C::Volume(Forward) }
    "l", "loop XY audio or video" { Char('l') => C::Loop }
    "s", "screenshot" { Char('s') => C::Screenshot }
    "c g", "record or stop: MP4, GIF" {
        Char('c') => C::Record(TakeFormat::Video),
        Char('g') => C::Record(TakeFormat::Gif),
    }
    "h", "this help" { Char('h') => C::Help, Char('?') => C::Help }
    "q Escape", "quit" { Char('q') => C::Quit, Char('Q') => C::Quit, Key::Escape => C::Quit }
};

impl Key {
    pub fn command(self) -> Option<Command> {
        let mut bindings = TABLE.iter().flat_map(|entry| entry.bindings);
        Some(bindings.find(|binding| binding.key == self)?.command)
    }
}

/// Every key, in two columns.
pub fn help() -> String {
    let cell = |entry: &Entry| format!("{:>10}  {:<30}", entry.label, entry.meaning);
    let (left, right) = TABLE.split_at(TABLE.len().div_ceil(2));
    let mut text = String::from("glowtube keys\n");
    for (row, entry) in left.iter().enumerate() {
        text += "\n";
        text += &cell(entry);
        if let Some(entry) = right.get(row) {
            text += cell(entry).trim_end();
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for binding in TABLE.iter().flat_map(|entry| entry.bindings) {
            assert_eq!(binding.key.command(), Some(binding.command));
        }
    }

    #[test]
    fn the_manual_has_every_key() {
        let manual = include_str!("../../docs/command-line.md");
        for entry in TABLE.iter().filter(|entry| !entry.bindings.is_empty()) {
            let quoted = format!("`{}`", entry.label.replace(' ', "` `"));
            assert!(manual.contains(&quoted), "{quoted}");
        }
    }
}
