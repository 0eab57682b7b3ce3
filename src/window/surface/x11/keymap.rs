//! Key codes to strokes and text, by the layout that the server has (XKB).

use super::Outcome;
use crate::player::Key;
use crate::window::surface::keyboard::{PLACE_OF_A, Stroke, is_of_other_script};
use crate::window::surface::system::Report;
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{
    BoolCtrl, ConnectionExt, EventType, GetMapRequest, ID, KeySymMap, KeyType, MapPart,
    PerClientFlag, SelectEventsAux,
};
use x11rb::protocol::xproto::{KeyButMask, KeyPressEvent, Keycode};
use x11rb::rust_connection::RustConnection;
use xkeysym::Keysym;

/// Key codes begin here, and in the main block are a PC's scan codes plus this.
const FIRST_KEYCODE: u8 = 8;
/// The layout in use, of up to four, is in the two bits of an event's state from this one up.
const GROUP_BIT: u16 = 13;
// By a custom that every stock layout keeps.
const ALT: KeyButMask = KeyButMask::MOD1;
const LOGO: KeyButMask = KeyButMask::MOD4;
const ALT_GRAPH: KeyButMask = KeyButMask::MOD5;

#[derive(Default)]
pub struct Keyboard {
    /// Fetched when it is next needed.
    map: Option<Keymap>,
    held: Vec<Keycode>,
    /// From a dead key, for the next letter.
    accent: Option<char>,
}

struct Keymap {
    first: Keycode,
    keys: Vec<KeySymMap>,
    types: Vec<KeyType>,
}

impl Keyboard {
    pub fn new(server: &RustConnection) -> Outcome<Self> {
        server.xkb_use_extension(1, 0)?.reply()?;
        let device = ID::USE_CORE_KBD.into();
        let changes = EventType::NEW_KEYBOARD_NOTIFY | EventType::MAP_NOTIFY;
        let parts = MapPart::KEY_TYPES | MapPart::KEY_SYMS;
        let no_details = SelectEventsAux::new();
        server.xkb_select_events(device, 0u16.into(), changes, parts, parts, &no_details)?;
        // Without this, each repeat comes after a false release.
        let flag = PerClientFlag::DETECTABLE_AUTO_REPEAT;
        let none = BoolCtrl::default();
        let request = server.xkb_per_client_flags(device, flag, flag, none, none, none)?;
        request.reply()?;
        Ok(Self::default())
    }

    pub fn forget_map(&mut self) {
        self.map = None;
    }

    /// The server tells which keys are down, a bit each, whenever the keyboard comes back to the window.
    pub fn set_held(&mut self, bits: [u8; 31]) {
        let is_held = |code: &u8| {
            let bit = code - FIRST_KEYCODE;
            bits[usize::from(bit / 8)] & (1 << (bit % 8)) != 0
        };
        self.held = (FIRST_KEYCODE..=u8::MAX).filter(is_held).collect();
    }

    pub fn release(&mut self, code: Keycode) {
        self.held.retain(|held| *held != code);
    }

    pub fn press(
        &mut self,
        server: &RustConnection,
        event: KeyPressEvent,
        reports: &mut Vec<Report>,
    ) -> Outcome {
        let map = match &self.map {
            Some(map) => map,
            None => self.map.insert(Keymap::fetch(server)?),
        };
        let keysym = map.keysym(event.detail, event.state).unwrap_or_default();
        let letter = map.keysym(PLACE_OF_A as u8 + FIRST_KEYCODE, group_alone(event.state));
        let is_other_script = letter
            .and_then(Keysym::key_char)
            .is_some_and(is_of_other_script);
        let stroke = Stroke {
            is_other_script,
            ..self.stroke(event.detail, event.state, keysym)
        };
        reports.push(Report::Stroke(stroke));
        reports.extend(self.text(keysym).map(Report::Text));
        Ok(())
    }

    fn stroke(&mut self, code: Keycode, state: KeyButMask, keysym: Keysym) -> Stroke {
        let is_repeat = self.held.contains(&code);
        if !is_repeat {
            self.held.push(code);
        }
        Stroke {
            code: code.into(),
            named: named(keysym),
            symbol: keysym.key_char(),
            place: code.saturating_sub(FIRST_KEYCODE).into(),
            is_other_script: false,
            has_shift: state.contains(KeyButMask::SHIFT),
            has_control: state.contains(KeyButMask::CONTROL),
            has_alt_graph: state.contains(ALT_GRAPH),
            has_system_modifier: state.intersects(ALT | LOGO),
            is_repeat,
        }
    }

    fn text(&mut self, keysym: Keysym) -> Option<char> {
        if let Some(accent) = accent(keysym) {
            self.accent = Some(accent);
        }
        let character = keysym.key_char()?;
        Some(match self.accent.take() {
            Some(accent) => accented(character, accent),
            None => character,
        })
    }
}

impl Keymap {
    fn fetch(server: &RustConnection) -> Outcome<Self> {
        let request = GetMapRequest {
            device_spec: ID::USE_CORE_KBD.into(),
            full: MapPart::KEY_TYPES | MapPart::KEY_SYMS,
            ..Default::default()
        };
        let reply = server.send_trait_request_with_reply(request)?.reply()?;
        Ok(Self {
            first: reply.first_key_sym,
            keys: reply.map.syms_rtrn.unwrap_or_default(),
            types: reply.map.types_rtrn.unwrap_or_default(),
        })
    }

    /// A key has a row of symbols for each layout, and a type that says which modifiers choose which of them.
    fn keysym(&self, code: Keycode, state: KeyButMask) -> Option<Keysym> {
        let state = u16::from(state);
        let key = self.keys.get(usize::from(code.checked_sub(self.first)?))?;
        let groups = usize::from(key.group_info & 0xf);
        let group = usize::from((state >> GROUP_BIT) & 3).checked_rem(groups)?;
        let kind = self.types.get(usize::from(key.kt_index[group]))?;
        let modifiers = state & u16::from(kind.mods_mask);
        let mut entries = kind.map.iter().filter(|entry| entry.active);
        let entry = entries.find(|entry| u16::from(entry.mods_mask) == modifiers);
        let level = entry.map_or(0, |entry| usize::from(entry.level));
        let symbol = key.syms.get(group * usize::from(key.width) + level)?;
        Some(Keysym::new(*symbol))
    }
}

fn group_alone(state: KeyButMask) -> KeyButMask {
    (u16::from(state) & (3 << GROUP_BIT)).into()
}

fn named(keysym: Keysym) -> Option<Key> {
    Some(match keysym {
        Keysym::Tab | Keysym::ISO_Left_Tab => Key::Tab,
        Keysym::Escape => Key::Escape,
        Keysym::Left | Keysym::KP_Left => Key::Left,
        Keysym::Right | Keysym::KP_Right => Key::Right,
        Keysym::Up | Keysym::KP_Up => Key::Up,
        Keysym::Down | Keysym::KP_Down => Key::Down,
        Keysym::Home | Keysym::KP_Home => Key::Home,
        Keysym::End | Keysym::KP_End => Key::End,
        Keysym::Page_Up | Keysym::KP_Page_Up => Key::PageUp,
        Keysym::Page_Down | Keysym::KP_Page_Down => Key::PageDown,
        Keysym::Return | Keysym::KP_Enter => Key::Enter,
        Keysym::BackSpace => Key::Backspace,
        Keysym::Delete | Keysym::KP_Delete => Key::Delete,
        Keysym::F1 => Key::F1,
        Keysym::F11 => Key::F11,
        _ => return None,
    })
}

/// A dead key's combining character.
fn accent(keysym: Keysym) -> Option<char> {
    Some(match keysym {
        Keysym::dead_grave => '\u{300}',
        Keysym::dead_acute => '\u{301}',
        Keysym::dead_circumflex => '\u{302}',
        Keysym::dead_tilde => '\u{303}',
        Keysym::dead_diaeresis => '\u{308}',
        Keysym::dead_abovering => '\u{30a}',
        Keysym::dead_caron => '\u{30c}',
        Keysym::dead_cedilla => '\u{327}',
        _ => return None,
    })
}

/// A space gives the accent by itself.
fn accented(character: char, accent: char) -> char {
    match (character, accent) {
        (' ', '\u{300}') => '`',
        (' ', '\u{301}') => '\'',
        (' ', '\u{302}') => '^',
        (' ', '\u{303}') => '~',
        (' ', '\u{308}') => '"',
        _ => unicode_normalization::char::compose(character, accent).unwrap_or(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const T: Keycode = 28;

    fn is_repeat(keyboard: &mut Keyboard) -> bool {
        let stroke = keyboard.stroke(T, KeyButMask::default(), Keysym::t);
        stroke.is_repeat
    }

    #[test]
    fn a_press_is_a_repeat_only_while_the_key_is_really_down() {
        let mut keyboard = Keyboard::default();
        assert!(!is_repeat(&mut keyboard));
        assert!(is_repeat(&mut keyboard));
        keyboard.release(T);
        assert!(!is_repeat(&mut keyboard));

        // It is released while another window has the keyboard.
        let mut bits = [0; 31];
        keyboard.set_held(bits);
        assert!(!is_repeat(&mut keyboard));

        // It is pressed there.
        keyboard.release(T);
        bits[2] = 0b1_0000;
        keyboard.set_held(bits);
        assert!(is_repeat(&mut keyboard));
    }

    #[test]
    fn a_dead_key_accents_the_next_letter_only() {
        let mut keyboard = Keyboard::default();
        let keys = [Keysym::dead_acute, Keysym::Shift_L, Keysym::E, Keysym::e];
        let text: String = keys.iter().filter_map(|key| keyboard.text(*key)).collect();
        assert_eq!(text, "Ée");
    }
}
