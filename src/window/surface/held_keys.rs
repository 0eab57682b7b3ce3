//! Keys going down and coming up, by name, for a program that has the keyboard.

use super::keyboard::Stroke;
use super::system::Report;
use crate::player::Key;

/// As a PC's scan codes.
const SHIFT_PLACES: [u32; 2] = [0x2a, 0x36];
const CONTROL_PLACE: u32 = 0x1d;

#[derive(Debug, PartialEq)]
pub struct KeyChange {
    pub name: String,
    pub is_down: bool,
}

/// A key comes up under the name that it went down with, whatever has become of Shift or the layout.
#[derive(Default)]
pub struct HeldKeys(Vec<Held>);

struct Held {
    code: u32,
    name: String,
}

impl HeldKeys {
    pub fn follow(&mut self, reports: &[Report]) -> Vec<KeyChange> {
        let mut changes = Vec::new();
        for &report in reports {
            match report {
                Report::Stroke(stroke) if self.0.iter().all(|held| held.code != stroke.code) => {
                    if let Some(name) = name(stroke) {
                        let code = stroke.code;
                        self.0.push(Held {
                            code,
                            name: name.clone(),
                        });
                        changes.push(KeyChange {
                            name,
                            is_down: true,
                        });
                    }
                }
                Report::Released(code) => {
                    changes.extend(
                        self.0
                            .extract_if(.., |held| held.code == code)
                            .map(Held::release),
                    );
                }
                Report::KeyboardTaken => changes.extend(self.0.drain(..).map(Held::release)),
                _ => {}
            }
        }
        changes
    }
}

impl Held {
    fn release(self) -> KeyChange {
        KeyChange {
            name: self.name,
            is_down: false,
        }
    }
}

/// `None` for a key that has none, and for those that stay the window's.
fn name(stroke: Stroke) -> Option<String> {
    if SHIFT_PLACES.contains(&stroke.place) {
        return Some("shift".into());
    }
    if stroke.place == CONTROL_PLACE {
        return Some("control".into());
    }
    let name = match stroke.unshifted()? {
        Key::Escape | Key::F11 => return None,
        Key::Char(' ') => "space",
        Key::Char(character) => return Some(character.into()),
        Key::Tab => "tab",
        Key::Left => "left",
        Key::Right => "right",
        Key::Up => "up",
        Key::Down => "down",
        Key::Home => "home",
        Key::End => "end",
        Key::PageUp => "page_up",
        Key::PageDown => "page_down",
        Key::Enter => "enter",
        Key::Backspace => "backspace",
        Key::Delete => "delete",
        Key::F1 => "f1",
    };
    Some(name.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stroke(place: u32, symbol: Option<char>, has_shift: bool) -> Report {
        Report::Stroke(Stroke {
            code: place,
            place,
            symbol,
            has_shift,
            ..Stroke::default()
        })
    }

    #[test]
    fn each_key_goes_down_once_and_comes_up_once_whatever_shift_does() {
        let reports = [
            stroke(0x2a, None, false),
            stroke(0x11, Some('W'), true),
            stroke(0x02, Some('!'), true),
            Report::Released(0x2a),
            stroke(0x11, Some('w'), false),
            Report::Released(0x11),
            Report::Released(0x30),
            stroke(0x39, Some(' '), false),
            Report::KeyboardTaken,
            Report::Released(0x39),
        ];
        let word = |change: KeyChange| change.name + if change.is_down { "+" } else { "-" };
        let words: Vec<String> = HeldKeys::default()
            .follow(&reports)
            .into_iter()
            .map(word)
            .collect();
        assert_eq!(words.join(" "), "shift+ w+ 1+ shift- w- space+ 1- space-");
    }
}
