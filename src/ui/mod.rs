//! The controls: events in, commands to the player out.

#![allow(dead_code, unused_imports)]

mod event;
mod icons;
mod theme;
mod widgets;
mod words;

pub use event::{Cursor, Event, KeyPress};
