//! The one table of keys. The help and the tooltips are made from it too.

use super::commands::Direction::{Back, Forward};
use super::commands::{Command as C, FrontCommand as F, Mark, Panel, TakeFormat};
use crate::hardware::Display;
use crate::stage::Overlay;
use Key::Char;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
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

/// A key, with or without Ctrl.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chord {
    pub key: Key,
    pub has_control: bool,
}

pub struct KeyGroup {
    pub title: &'static str,
    pub lines: &'static [KeyLine],
}

/// One line of the help.
pub struct KeyLine {
    pub meaning: &'static str,
    bindings: &'static [Binding],
}

struct Binding {
    chord: Chord,
    command: C,
}

const fn plain(key: Key) -> Chord {
    Chord {
        key,
        has_control: false,
    }
}

const fn key(character: char) -> Chord {
    plain(Char(character))
}

const fn control(character: char) -> Chord {
    Chord {
        key: Char(character),
        has_control: true,
    }
}

/// Of the keys of one command, the help names the first.
macro_rules! table {
    ($($title:literal { $($meaning:literal { $($chord:expr => $command:expr),+ $(,)? })+ })+) => {
        &[$(KeyGroup {
            title: $title,
            lines: &[$(KeyLine {
                meaning: $meaning,
                bindings: &[$(Binding { chord: $chord, command: $command }),+],
            }),+],
        }),+]
    };
}

pub const KEYS: &[KeyGroup] = table! {
    "Time" {
        "Play, pause" { key(' ') => C::Pause }
        "Slower, faster" { key('[') => C::Speed(Back), key(']') => C::Speed(Forward) }
        "Full speed" { key('0') => C::SetSpeed(1.0) }
        "Step back, forward" { key(',') => C::Step(Back), key('.') => C::Step(Forward) }
        "Step by frame, line or pixel" { key('u') => C::StepUnit }
        "Seek" { plain(Key::Left) => C::Seek(Back), plain(Key::Right) => C::Seek(Forward) }
        "Start again" { plain(Key::Home) => C::Restart }
        "Loop" { key('l') => C::Loop }
    }
    "Inputs" {
        "Open a file" { control('o') => C::Front(F::Open) }
        "Browse scenes and tubes" { control('b') => C::Front(F::Toggle(Panel::Browser)) }
        "Previous, next input" { key('p') => C::Scene(Back), key('n') => C::Scene(Forward) }
        "Step mode: one decision a key" { key('d') => C::StepMode }
        "Sound on, off" { key('b') => C::Sound }
        "Volume" { key('<') => C::Volume(Back), key('>') => C::Volume(Forward) }
    }
    "Tubes" {
        "Both tubes, the left, the right" { plain(Key::Tab) => C::Display }
        "Side by side, stacked, wipe" { key('y') => C::Layout }
        "Previous, next tube" { key('T') => C::Tubes(Back), key('t') => C::Tubes(Forward) }
        "The raster tube only" {
            key('R') => C::TubeOf(Display::Raster, Back),
            key('r') => C::TubeOf(Display::Raster, Forward),
        }
        "The vector tube only" {
            key('V') => C::TubeOf(Display::Vector, Back),
            key('v') => C::TubeOf(Display::Vector, Forward),
        }
        "Erase a storage tube" { key('e') => C::Erase }
    }
    "Camera" {
        "Zoom out, in" { key('Z') => C::Zoom(Back), key('z') => C::Zoom(Forward) }
        "Back to the whole tube" { key('x') => C::ResetCamera }
        "Cabinet on, off" { key('j') => C::Cabinet }
        "Turn the monitor" { key('J') => C::Rotate }
    }
    "Tuning" {
        "Tune" { key('i') => C::Front(F::Toggle(Panel::Inspector)) }
        "Choose a knob" { key('k') => C::ChooseKnob }
        "Turn it" { plain(Key::Down) => C::TurnKnob(Back), plain(Key::Up) => C::TurnKnob(Forward) }
        "Line algorithm" { key('A') => C::Algorithm(Back), key('a') => C::Algorithm(Forward) }
        "Frame-buffer resolution" {
            key('-') => C::Resolution(Back),
            key('+') => C::Resolution(Forward),
            key('=') => C::Resolution(Forward),
        }
        "Steady shutter: no flicker" { key('f') => C::Shutter }
        "Undo, redo" { control('z') => C::Undo, control('y') => C::Redo, control('Z') => C::Redo }
    }
    "Overlays" {
        "Magnifier" { key('m') => C::Overlay(Overlay::Magnifier) }
        "All the beam's overlays" { key('o') => C::Instruments }
        "Captions, title" {
            key('1') => C::Overlay(Overlay::Captions),
            key('2') => C::Overlay(Overlay::Title),
        }
        "Beam, blanked moves" {
            key('3') => C::Overlay(Overlay::Beam),
            key('4') => C::Overlay(Overlay::Moves),
        }
        "Ghost picture, voltages" {
            key('5') => C::Overlay(Overlay::Ghost),
            key('6') => C::Overlay(Overlay::Voltages),
        }
        "Status, refresh budget" {
            key('7') => C::Overlay(Overlay::Status),
            key('8') => C::Overlay(Overlay::Budget),
        }
        "Memory, the tube's inside" {
            key('9') => C::Overlay(Overlay::Memory),
            key('X') => C::Overlay(Overlay::Inside),
        }
    }
    "Saving" {
        "Export a clip" { control('e') => C::Front(F::Toggle(Panel::Export)) }
        "Mark its start, its end" { key('I') => C::MarkHere(Mark::In), key('O') => C::MarkHere(Mark::Out) }
        "Screenshot" { key('s') => C::Screenshot }
        "Record or stop: MP4, GIF" {
            key('c') => C::Record(TakeFormat::Video),
            key('g') => C::Record(TakeFormat::Gif),
        }
        "Save the tubes as files" { key('w') => C::SaveTubes }
    }
    "Window" {
        "Full screen" { plain(Key::F11) => C::Front(F::Fullscreen) }
        "A clicker's back, forward" {
            plain(Key::PageUp) => C::Advance(Back),
            plain(Key::PageDown) => C::Advance(Forward),
        }
        "Smaller, larger controls" {
            control('-') => C::Front(F::Scale(Back)),
            control('+') => C::Front(F::Scale(Forward)),
            control('=') => C::Front(F::Scale(Forward)),
        }
        "Their usual size" { control('0') => C::Front(F::UsualScale) }
        "This help" {
            key('h') => C::Front(F::Toggle(Panel::Help)),
            key('?') => C::Front(F::Toggle(Panel::Help)),
            plain(Key::F1) => C::Front(F::Toggle(Panel::Help)),
        }
        "Go back a level, then quit" { plain(Key::Escape) => C::Front(F::Back) }
        "Quit" {
            key('q') => C::Front(F::Quit),
            key('Q') => C::Front(F::Quit),
            control('q') => C::Front(F::Quit),
        }
    }
};

fn bindings() -> impl Iterator<Item = &'static Binding> {
    let lines = KEYS.iter().flat_map(|group| group.lines);
    lines.flat_map(|line| line.bindings)
}

impl Chord {
    pub fn command(self) -> Option<C> {
        Some(bindings().find(|binding| binding.chord == self)?.command)
    }

    /// The usual one for `command`.
    pub fn of(command: C) -> Option<Self> {
        Some(bindings().find(|binding| binding.command == command)?.chord)
    }
}

impl KeyLine {
    /// The usual chord of each of its commands.
    pub fn chords(&self) -> impl Iterator<Item = Chord> {
        let is_usual = |binding: &&Binding| Chord::of(binding.command) == Some(binding.chord);
        let usual = self.bindings.iter().filter(is_usual);
        usual.map(|binding| binding.chord)
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let control = if cfg!(target_os = "macos") {
            "Cmd"
        } else {
            "Ctrl"
        };
        match self.key {
            Char(' ') => write!(out, "Space"),
            Char(character) if self.has_control => {
                write!(out, "{control}+{}", character.to_ascii_uppercase())
            }
            Char(character) => write!(out, "{character}"),
            named => write!(out, "{named:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for binding in bindings() {
            assert_eq!(binding.chord.command(), Some(binding.command));
        }
    }

    #[test]
    fn the_manual_has_every_key() {
        let manual = include_str!("../../docs/window.md");
        for line in KEYS.iter().flat_map(|group| group.lines) {
            let quoted: Vec<String> = line.chords().map(|chord| format!("`{chord}`")).collect();
            let keys = quoted.join(" ").replace("Cmd", "Ctrl");
            assert!(manual.contains(&keys), "{keys}");
        }
    }
}
