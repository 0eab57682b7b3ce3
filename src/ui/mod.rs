//! The controls: events in, commands to the player out.

#![allow(dead_code, unused_imports)]

mod event;

pub use event::{Cursor, Event, KeyPress};
