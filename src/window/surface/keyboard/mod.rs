//! From a key on any layout to the key that the controls know.
//!
//! A key goes by its character where that is ASCII, and otherwise by what a US keyboard has in its place.

#[cfg(any(test, target_os = "macos"))]
pub mod macos;
#[cfg(test)]
mod tests;
#[cfg(any(test, windows))]
pub mod windows;

use crate::player::Key;
use crate::ui::KeyPress;

/// A key going down, or repeating. Each carries its own modifiers, so none can stick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    /// The system's own number for the key, by which its release is told.
    pub code: u32,
    /// If it is no character.
    pub named: Option<Key>,
    /// What the layout gives with Shift, Caps Lock and AltGr as they are, but without Control.
    pub symbol: Option<char>,
    /// Its place on the keyboard, as a PC's scan code.
    pub place: u32,
    /// Whether the layout's letters are of another script than Latin.
    pub is_other_script: bool,
    pub has_shift: bool,
    pub has_control: bool,
    /// Or Option on macOS.
    pub has_alt_graph: bool,
    /// Alt or the logo key, whose combinations are the system's.
    pub has_system_modifier: bool,
    pub is_repeat: bool,
}

/// Keys with consecutive scan codes, on a US keyboard.
struct Row {
    first: u32,
    plain: &'static str,
    shifted: &'static str,
}

const US_ROWS: [Row; 4] = [
    Row {
        first: 0x02,
        plain: "1234567890-=",
        shifted: "!@#$%^&*()_+",
    },
    Row {
        first: 0x10,
        plain: "qwertyuiop[]",
        shifted: "QWERTYUIOP{}",
    },
    Row {
        first: 0x1e,
        plain: "asdfghjkl;'`",
        shifted: "ASDFGHJKL:\"~",
    },
    Row {
        first: 0x2b,
        plain: "\\zxcvbnm,./",
        shifted: "|ZXCVBNM<>?",
    },
];

/// The place of a US keyboard's A, which is a letter on every layout and so tells its script.
#[cfg(any(test, not(target_os = "macos")))]
pub const PLACE_OF_A: u32 = 0x1e;

/// The blocks of Unicode from Greek on hold no letter that a Latin layout has at [`PLACE_OF_A`].
#[cfg(any(test, not(target_os = "macos")))]
pub fn is_of_other_script(letter: char) -> bool {
    letter >= '\u{370}'
}

impl Stroke {
    pub fn is_shortcut(self) -> bool {
        self.has_control || self.has_system_modifier
    }

    pub fn press(self) -> Option<KeyPress> {
        if self.has_system_modifier {
            return None;
        }
        Some(KeyPress {
            key: self.named.or_else(|| self.character().map(Key::Char))?,
            has_control: self.has_control,
            has_shift: self.has_shift,
            is_repeat: self.is_repeat,
        })
    }

    /// The key itself. Only a US keyboard is known well enough to take Shift off a sign.
    pub fn unshifted(self) -> Option<Key> {
        let plain = Self {
            has_shift: false,
            ..self
        };
        let is_as_on_us_keyboard = self.symbol.is_some() && self.symbol == self.on_us_keyboard();
        let character = if is_as_on_us_keyboard {
            plain.on_us_keyboard()
        } else {
            plain.character()
        };
        self.named.or(character.map(Key::Char))
    }

    fn character(self) -> Option<char> {
        let on_us_keyboard = self.on_us_keyboard().filter(|_| !self.has_alt_graph);
        // Greek and Hebrew have punctuation where Q is.
        if self.is_other_script && on_us_keyboard.is_some_and(|us| us.is_ascii_alphabetic()) {
            return on_us_keyboard;
        }
        match self.symbol? {
            symbol if symbol.is_control() => None,
            symbol if !symbol.is_ascii() => on_us_keyboard,
            symbol if self.has_shift => Some(symbol.to_ascii_uppercase()),
            symbol => Some(symbol.to_ascii_lowercase()),
        }
    }

    fn on_us_keyboard(self) -> Option<char> {
        let row = US_ROWS.iter().rfind(|row| row.first <= self.place)?;
        let characters = if self.has_shift {
            row.shifted
        } else {
            row.plain
        };
        characters.chars().nth((self.place - row.first) as usize)
    }
}
