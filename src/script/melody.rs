//! The pitch at which a figure is traced for the ear.

use super::Tune;
use crate::expression::Amount;
use crate::units::{Hertz, Seconds};
use std::ops::RangeInclusive;

/// In hertz. They take in C0 and B8.
pub const PITCHES: RangeInclusive<f64> = 16.0..=8000.0;

#[derive(Clone, Debug)]
pub enum Melody {
    /// In hertz.
    Pitch(Amount),
    Tune(Tune),
}

/// What sounds at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub pitch: Hertz,
    /// The figure's size, from 0 in a rest to 1.
    pub level: f32,
}

impl Melody {
    pub fn at(&self, time: Seconds) -> Note {
        match self {
            Self::Tune(tune) => tune.at(time),
            Self::Pitch(amount) => {
                let pitch = amount.at(time);
                Note {
                    // Unlike `clamp`, this also takes care of NaN.
                    pitch: Hertz(pitch.max(*PITCHES.start()).min(*PITCHES.end())),
                    level: if pitch > 0.0 { 1.0 } else { 0.0 },
                }
            }
        }
    }
}
