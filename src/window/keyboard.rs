//! Keys from minifb. Polling for them loses short taps, so they are queued as they arrive.

use crate::player::Key;
use minifb::{InputCallback, Window};
use std::sync::mpsc::{Receiver, Sender, channel};

struct Keyboard(Sender<Key>);

pub fn listen(window: &mut Window) -> Receiver<Key> {
    let (sender, keys) = channel();
    window.set_input_callback(Box::new(Keyboard(sender)));
    keys
}

impl InputCallback for Keyboard {
    fn add_char(&mut self, code: u32) {
        if let Some(character) = char::from_u32(code)
            && !character.is_control()
        {
            _ = self.0.send(Key::Char(character));
        }
    }

    fn set_key_state(&mut self, key: minifb::Key, is_down: bool) {
        let key = match key {
            minifb::Key::Escape => Key::Escape,
            minifb::Key::Tab => Key::Tab,
            minifb::Key::Left => Key::Left,
            minifb::Key::Right => Key::Right,
            minifb::Key::Up => Key::Up,
            minifb::Key::Down => Key::Down,
            minifb::Key::Home => Key::Home,
            _ => return,
        };
        if is_down {
            _ = self.0.send(key);
        }
    }
}
