//! What a window tells the controls, in terms that no system has a part in.

use crate::geometry::{Point, Vec2};
use crate::player::Key;

/// Places are in the frame's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// While the button is down, this goes on outside the frame.
    PointerMoved(Point),
    PointerLeft,
    /// The main button.
    Button {
        place: Point,
        is_down: bool,
    },
    /// In notches: up and to the left are positive.
    Wheel(Vec2),
    Key(KeyPress),
    /// A character for a text field, in whatever script. It follows its key, if it has one.
    Typed(char),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyPress {
    /// A character is ASCII whatever the layout, and a capital only with Shift.
    pub key: Key,
    /// Ctrl, or Command on macOS.
    pub has_control: bool,
    pub has_shift: bool,
    /// Whether it comes of the key being held.
    pub is_repeat: bool,
}

/// The shape of the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Cursor {
    #[default]
    Arrow,
    Hidden,
    Hand,
    LeftRight,
    Text,
}
