//! From a browser's events to those of the controls.

use super::protocol;
use crate::geometry::{Point, Vec2};
use crate::player::Key;
use crate::ui::{Cursor, Event, KeyPress};

/// `scale` is the frame's pixels to a CSS pixel.
pub fn translate(events: Vec<protocol::Event>, scale: f64) -> Vec<Event> {
    let place = |x: f64, y: f64| Point::new(x * scale, y * scale);
    let mut translated = Vec::new();
    for event in events {
        match event {
            protocol::Event::Move { x, y } => translated.push(Event::PointerMoved(place(x, y))),
            protocol::Event::Leave => translated.push(Event::PointerLeft),
            protocol::Event::Button { x, y, is_down } => {
                let place = place(x, y);
                translated.extend([Event::PointerMoved(place), Event::Button { place, is_down }]);
            }
            protocol::Event::Wheel { x, y } => translated.push(Event::Wheel(Vec2::new(x, y))),
            protocol::Event::Key {
                key: name,
                code,
                has_control,
                has_shift,
                is_repeat,
            } => {
                let press = |key| KeyPress {
                    key,
                    has_control,
                    has_shift,
                    is_repeat,
                };
                translated.extend(key(&name, &code, has_shift).map(press).map(Event::Key));
                translated.extend(character(&name).filter(|_| !has_control).map(Event::Typed));
            }
        }
    }
    translated
}

fn character(name: &str) -> Option<char> {
    name.parse().ok()
}

/// A letter of another script goes by its place on a US keyboard.
fn key(name: &str, code: &str, has_shift: bool) -> Option<Key> {
    Some(match name {
        "Escape" => Key::Escape,
        "ArrowLeft" => Key::Left,
        "ArrowRight" => Key::Right,
        "ArrowUp" => Key::Up,
        "ArrowDown" => Key::Down,
        "Home" => Key::Home,
        "End" => Key::End,
        "PageUp" => Key::PageUp,
        "PageDown" => Key::PageDown,
        "Enter" => Key::Enter,
        "Backspace" => Key::Backspace,
        "Delete" => Key::Delete,
        "F1" => Key::F1,
        "F11" => Key::F11,
        _ => {
            let own = character(name).filter(char::is_ascii);
            let letter = own.or_else(|| character(code.strip_prefix("Key")?))?;
            Key::Char(if has_shift {
                letter.to_ascii_uppercase()
            } else {
                letter.to_ascii_lowercase()
            })
        }
    })
}

pub fn cursor_name(cursor: Cursor) -> &'static str {
    match cursor {
        Cursor::Arrow => "default",
        Cursor::Hidden => "none",
        Cursor::Hand => "pointer",
        Cursor::LeftRight => "ew-resize",
        Cursor::Text => "text",
    }
}
