//! Each system's events, in its own order, to the events that the controls get.

use super::macos::KeyDown;
use super::windows::{self, KeyStates, Layout};
use super::*;
use crate::ui::Event;
use crate::units::Resolution;
use crate::window::surface::input::Input;
use crate::window::surface::system::Report;

/// Keys as `Ctrl+o` or `Left`, with `*` after a repeat, and typed characters in quotes.
fn told(reports: impl IntoIterator<Item = Report>) -> String {
    let reports: Vec<Report> = reports.into_iter().collect();
    let events = Input::default().translate(&reports, Resolution::new(1, 1), 1.0);
    let words: Vec<String> = events.into_iter().map(describe).collect();
    words.join(" ")
}

fn describe(event: Event) -> String {
    let press = match event {
        Event::Key(press) => press,
        Event::Typed(character) => return format!("'{character}'"),
        other => panic!("{other:?}"),
    };
    let key = match press.key {
        Key::Char(character) => character.to_string(),
        named => format!("{named:?}"),
    };
    let control = if press.has_control { "Ctrl+" } else { "" };
    let repeat = if press.is_repeat { "*" } else { "" };
    format!("{control}{key}{repeat}")
}

/// X11 gives a key's symbol as its text, whatever the modifiers.
fn on_x11(place: u32, symbol: char, change: fn(&mut Stroke)) -> String {
    let mut stroke = Stroke {
        symbol: Some(symbol),
        place,
        ..Stroke::default()
    };
    change(&mut stroke);
    told([Report::Stroke(stroke), Report::Text(symbol)])
}

#[test]
fn a_capital_comes_of_shift_and_not_of_caps_lock() {
    assert_eq!(on_x11(0x14, 'T', |_| {}), "t 'T'");
    assert_eq!(on_x11(0x14, 't', |key| key.has_shift = true), "T 't'");
}

#[test]
fn ascii_goes_by_the_character_and_the_rest_by_its_place() {
    assert_eq!(on_x11(0x25, 't', |_| {}), "t 't'", "Dvorak");
    assert_eq!(on_x11(0x1a, 'х', |_| {}), "[ 'х'", "Russian");
    assert_eq!(on_x11(0x33, 'Б', |key| key.has_shift = true), "< 'Б'");
    assert_eq!(on_x11(0x0b, 'à', |key| key.has_control = true), "Ctrl+0");
    assert_eq!(on_x11(0x10, ';', |key| key.is_other_script = true), "q ';'");
    assert_eq!(on_x11(0x35, '.', |key| key.is_other_script = true), ". '.'");
}

#[test]
fn alt_graph_gives_its_own_character_and_alt_gives_nothing() {
    assert_eq!(on_x11(0x09, '[', |key| key.has_alt_graph = true), "[ '['");
    assert_eq!(on_x11(0x12, '€', |key| key.has_alt_graph = true), "'€'");
    assert_eq!(on_x11(0x10, 'q', |key| key.has_system_modifier = true), "");
}

const VK_SHIFT: u8 = 0x10;
const VK_CONTROL: u8 = 0x11;
const VK_MENU: u8 = 0x12;

/// A few keys of a German layout, or of a Russian one, as `ToUnicode` answers for them.
struct FewKeys {
    is_russian: bool,
}

impl Layout for FewKeys {
    fn symbol(&self, virtual_key: u32, _: u32, states: &KeyStates) -> Option<char> {
        let held = [VK_SHIFT, VK_CONTROL, VK_MENU].map(|key| states[usize::from(key)] > 0);
        match (virtual_key as u8, held) {
            (b'A', [false, false, false]) if self.is_russian => Some('ф'),
            (b'Z', [false, false, false]) if self.is_russian => Some('я'),
            (b'Z', [false, false, _]) => Some('z'),
            (b'Z', [true, false, _]) => Some('Z'),
            (b'Z', [_, true, false]) => Some('\x1a'),
            (b'8', [false, true, true]) => Some('['),
            _ => None,
        }
    }

    fn virtual_key(&self, _: u32) -> u32 {
        b'A'.into()
    }
}

const GERMAN: FewKeys = FewKeys { is_russian: false };
const RUSSIAN: FewKeys = FewKeys { is_russian: true };

/// A `WM_KEYDOWN` for each of `keys` in turn, the last with `details`; then a `WM_CHAR` for each of `text`.
fn on_windows(layout: &FewKeys, keys: &[u8], details: u32, text: &str) -> String {
    let mut states = [0; 256];
    let mut reports = Vec::new();
    for key in keys {
        states[usize::from(*key)] = 0x80;
        let details = if keys.last() == Some(key) { details } else { 0 };
        let stroke = windows::stroke((*key).into(), details, states, layout);
        reports.push(Report::Stroke(stroke));
    }
    told(reports.into_iter().chain(text.chars().map(Report::Text)))
}

#[test]
fn windows_tells_of_alt_graph_as_control_and_alt() {
    let keys = [VK_CONTROL, VK_MENU, b'8'];
    assert_eq!(on_windows(&GERMAN, &keys, 0x0009_0001, "["), "[ '['");
    assert_eq!(on_windows(&GERMAN, &[VK_MENU, b'Z'], 0x0015_0001, ""), "");
}

#[test]
fn windows_shortcuts_type_nothing_on_any_layout() {
    let undo = [VK_CONTROL, b'Z'];
    let redo = [VK_CONTROL, VK_SHIFT, b'Z'];
    assert_eq!(on_windows(&GERMAN, &undo, 0x0015_0001, "\x1a"), "Ctrl+z");
    assert_eq!(on_windows(&GERMAN, &redo, 0x0015_0001, "\x1a"), "Ctrl+Z");
    assert_eq!(on_windows(&RUSSIAN, &undo, 0x002c_0001, "\x1a"), "Ctrl+z");
}

#[test]
fn windows_repeats_named_keys_and_media_keys_are_told_apart() {
    assert_eq!(on_windows(&RUSSIAN, b"Z", 0x402c_0001, "я"), "z* 'я'");
    assert_eq!(on_windows(&GERMAN, &[0x1b], 0x0001_0001, "\x1b"), "Escape");
    // Previous Track has the scan code of Q.
    assert_eq!(on_windows(&RUSSIAN, &[0xb1], 0x0110_0001, ""), "");
}

const SHIFT: usize = 0x2_0000;
const CONTROL: usize = 0x4_0000;
const OPTION: usize = 0x8_0000;
const COMMAND: usize = 0x10_0000;

fn key_down(code: u16, modifiers: usize, characters: &str, unmodified: &str) -> KeyDown {
    KeyDown {
        code,
        modifiers,
        characters: characters.into(),
        unmodified_characters: unmodified.into(),
        is_repeat: false,
    }
}

fn on_macos(code: u16, modifiers: usize, characters: &str, unmodified: &str) -> String {
    let key = key_down(code, modifiers, characters, unmodified);
    let stroke = [Report::Stroke(key.stroke())];
    told(stroke.into_iter().chain(key.text().map(Report::Text)))
}

#[test]
fn macos_has_command_for_control_and_option_for_alt_graph() {
    assert_eq!(on_macos(0x1f, COMMAND, "o", "o"), "Ctrl+o");
    assert_eq!(on_macos(0x06, COMMAND | SHIFT, "z", "Z"), "Ctrl+Z");
    assert_eq!(on_macos(0x17, OPTION, "[", "5"), "[ '['");
    assert_eq!(on_macos(0x1f, CONTROL, "\x0f", "o"), "");
    assert_eq!(on_macos(0x03, CONTROL | COMMAND, "\x06", "f"), "F11");
}

#[test]
fn macos_arrows_type_nothing_and_other_scripts_go_by_place() {
    assert_eq!(on_macos(0x7b, 0, "\u{f702}", "\u{f702}"), "Left");
    assert_eq!(on_macos(0x11, 0, "е", "е"), "t 'е'");
    assert_eq!(on_macos(0x21, 0, "х", "х"), "[ 'х'");
    assert_eq!(on_macos(0x2f, 0, "ю", "ю"), ". 'ю'");
    assert_eq!(on_macos(0x32, 0, "ё", "ё"), "` 'ё'");
}

#[test]
fn macos_closes_with_command_q_or_w() {
    assert!(key_down(0x0c, COMMAND, "q", "й").closes_the_window());
    assert!(key_down(0x0d, COMMAND, "w", "w").closes_the_window());
    assert!(!key_down(0x0d, 0, "w", "w").closes_the_window());
    assert!(!key_down(0x0c, COMMAND, "a", "a").closes_the_window());
}
