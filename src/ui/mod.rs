//! The controls: events in, commands to the player out.

#![allow(dead_code, unused_imports)]

mod bars;
mod clip;
mod console;
mod event;
mod front;
mod icons;
mod input;
mod messages;
mod panels;
mod picker;
mod remote;
mod theme;
mod thumbnail;
mod widgets;
mod words;

pub use event::{Cursor, Event, KeyPress};
