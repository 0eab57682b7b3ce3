//! The speaker of a build with no sound, which can never be opened.

use crate::error::{Error, Result};
use crate::sound::Voice;
use crate::units::Seconds;

pub enum Speaker {}

impl Speaker {
    pub fn open(_: Box<dyn Voice>, _: Seconds, _: f64, _: f32) -> Result<Self> {
        Err(Error::new(
            "this glowtube was built without the `sound` feature, so it plays in silence",
        ))
    }

    pub fn cue(&self, _: Option<Box<dyn Voice>>, _: Seconds) {
        match *self {}
    }

    pub fn is_lost(&self) -> bool {
        match *self {}
    }

    pub fn set(&self, _: f64, _: f32) -> Option<Seconds> {
        match *self {}
    }
}
