//! Windows' key messages as strokes. This calls nothing of Windows', so it is tested everywhere.

use super::{PLACE_OF_A, Stroke, is_of_other_script};
use crate::player::Key;

/// The state of each virtual key, as `GetKeyboardState` gives it.
pub type KeyStates = [u8; 256];

const DOWN: u8 = 0x80;
const SHIFT: usize = 0x10;
const CONTROL: usize = 0x11;
const ALT: usize = 0x12;
const LEFT_LOGO: usize = 0x5b;
const RIGHT_LOGO: usize = 0x5c;
const LEFT_CONTROL: usize = 0xa2;
const RIGHT_CONTROL: usize = 0xa3;

// In a key message's `lParam`.
const IS_EXTENDED: u32 = 1 << 24;
const WAS_DOWN: u32 = 1 << 30;

/// The keyboard layout in use.
pub trait Layout {
    fn symbol(&self, virtual_key: u32, scan_code: u32, states: &KeyStates) -> Option<char>;
    fn virtual_key(&self, scan_code: u32) -> u32;
}

/// `details` is the message's `lParam`.
pub fn stroke(
    virtual_key: u32,
    details: u32,
    mut states: KeyStates,
    layout: &impl Layout,
) -> Stroke {
    let is_down = |key: usize| states[key] & DOWN != 0;
    // Windows tells of AltGr as Control and Alt.
    let has_alt_graph = is_down(CONTROL) && is_down(ALT);
    let scan_code = (details >> 16) & 0xff;
    let letter = layout.symbol(layout.virtual_key(PLACE_OF_A), PLACE_OF_A, &[0; 256]);
    let mut stroke = Stroke {
        code: virtual_key,
        named: named(virtual_key),
        symbol: None,
        // Media keys share the letters' codes.
        place: if details & IS_EXTENDED == 0 {
            scan_code
        } else {
            0
        },
        is_other_script: letter.is_some_and(is_of_other_script),
        has_shift: is_down(SHIFT),
        has_control: is_down(CONTROL) && !has_alt_graph,
        has_alt_graph,
        has_system_modifier: (is_down(ALT) && !has_alt_graph)
            || is_down(LEFT_LOGO)
            || is_down(RIGHT_LOGO),
        is_repeat: details & WAS_DOWN != 0,
    };
    if stroke.has_control {
        for key in [CONTROL, LEFT_CONTROL, RIGHT_CONTROL] {
            states[key] = 0;
        }
    }
    stroke.symbol = layout.symbol(virtual_key, scan_code, &states);
    stroke
}

fn named(virtual_key: u32) -> Option<Key> {
    Some(match virtual_key {
        0x08 => Key::Backspace,
        0x09 => Key::Tab,
        0x0d => Key::Enter,
        0x1b => Key::Escape,
        0x21 => Key::PageUp,
        0x22 => Key::PageDown,
        0x23 => Key::End,
        0x24 => Key::Home,
        0x25 => Key::Left,
        0x26 => Key::Up,
        0x27 => Key::Right,
        0x28 => Key::Down,
        0x2e => Key::Delete,
        0x70 => Key::F1,
        0x7a => Key::F11,
        _ => return None,
    })
}
