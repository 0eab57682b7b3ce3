//! AppKit's key events as strokes. This calls nothing of AppKit's, so it is tested everywhere.

use super::{Stroke, US_ROWS};
use crate::player::Key;
use std::ops::RangeInclusive;

// Of an event's `modifierFlags`.
const SHIFT: usize = 1 << 17;
const CONTROL: usize = 1 << 18;
const OPTION: usize = 1 << 19;
const COMMAND: usize = 1 << 20;

/// What each key code from 0 up is on a US keyboard, with a space where that is no printed character.
const BY_KEY_CODE: &str = "asdfhgzxcv bqweryt123465=97-80]ou[ip lj'k;\\,/nm.  `";
/// AppKit gives arrows and function keys characters from here.
const NOT_TEXT: RangeInclusive<char> = '\u{f700}'..='\u{f8ff}';

#[derive(Default)]
pub struct KeyDown {
    pub code: u16,
    pub modifiers: usize,
    pub characters: String,
    /// As if only Shift were held.
    pub unmodified_characters: String,
    pub is_repeat: bool,
}

impl KeyDown {
    pub fn stroke(&self) -> Stroke {
        let has = |modifier| self.modifiers & modifier != 0;
        // Command hides Shift from `characters`.
        let symbols = if has(COMMAND) {
            &self.unmodified_characters
        } else {
            &self.characters
        };
        let stroke = Stroke {
            code: self.code.into(),
            named: named(self.code),
            symbol: text(symbols).next(),
            place: place(self.code).unwrap_or(0),
            is_other_script: false,
            has_shift: has(SHIFT),
            has_control: has(COMMAND),
            has_alt_graph: has(OPTION),
            has_system_modifier: has(CONTROL),
            is_repeat: self.is_repeat,
        };
        // The desktop keeps F11 for itself, and this is the custom instead.
        if has(CONTROL) && has(COMMAND) && stroke.character() == Some('f') {
            return Stroke {
                named: Some(Key::F11),
                is_repeat: self.is_repeat,
                ..Stroke::default()
            };
        }
        stroke
    }

    pub fn text(&self) -> impl Iterator<Item = char> {
        let is_shortcut = self.modifiers & (COMMAND | CONTROL) != 0;
        text(if is_shortcut { "" } else { &self.characters })
    }

    /// Command-Q or Command-W.
    pub fn closes_the_window(&self) -> bool {
        let is_closing = |key| matches!(key, Key::Char('q' | 'w'));
        let press = self.stroke().press();
        press.is_some_and(|press| press.has_control && is_closing(press.key))
    }
}

fn text(characters: &str) -> impl Iterator<Item = char> {
    characters.chars().filter(|c| !NOT_TEXT.contains(c))
}

fn place(code: u16) -> Option<u32> {
    let character = BY_KEY_CODE.chars().nth(code.into())?;
    let mut rows = US_ROWS.iter();
    rows.find_map(|row| Some(row.first + row.plain.find(character)? as u32))
}

fn named(code: u16) -> Option<Key> {
    Some(match code {
        0x24 | 0x4c => Key::Enter,
        0x30 => Key::Tab,
        0x33 => Key::Backspace,
        0x35 => Key::Escape,
        0x67 => Key::F11,
        0x73 => Key::Home,
        0x74 => Key::PageUp,
        0x75 => Key::Delete,
        0x77 => Key::End,
        0x79 => Key::PageDown,
        0x7a => Key::F1,
        0x7b => Key::Left,
        0x7c => Key::Right,
        0x7d => Key::Down,
        0x7e => Key::Up,
        _ => return None,
    })
}
