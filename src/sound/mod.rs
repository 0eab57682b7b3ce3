//! What is heard: a recording, a scene's own deflection signal, or a raster's hum.

mod hum;
mod oscillator;
mod plotter;

pub use hum::Hum;
pub use plotter::Plotter;

use crate::notation::keyword;
use crate::units::Seconds;
use crate::xy::{Frame, Track};

/// For sound that is made from a scene and is to be listened to.
pub const SAMPLE_RATE: u32 = 48_000;
/// Slower than this there is nothing to hear but a loudspeaker cone being pushed about.
pub const SLOWEST_HEARD: f64 = 0.01;

keyword! {
    /// Sound made from a scene.
    Sound: "sound" {
        Xy = "xy",
        Hum = "hum",
    }
}

/// Sound as a function of emulated time, so that it can be sought and slowed like the picture.
pub trait Voice: Send {
    /// Left, right and intensity at `start`, and at every `step` after.
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]);

    /// The sample rate that it has of its own.
    fn rate(&self) -> Option<u32> {
        None
    }
}

impl Voice for Track {
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        self.sound(start, step, out);
    }

    fn rate(&self) -> Option<u32> {
        Some(Track::rate(self) as u32)
    }
}

/// A recording that starts again after each `period`, as its scene does.
pub struct Repeated {
    pub track: Track,
    pub period: Seconds,
}

impl Voice for Repeated {
    fn render(&mut self, mut start: Seconds, step: Seconds, mut out: &mut [Frame]) {
        while !out.is_empty() {
            let within = start.within(Some(self.period));
            let left = ((self.period - within) / step).ceil().max(1.0) as usize;
            let (now, later) = out.split_at_mut(left.min(out.len()));
            self.track.sound(within, step, now);
            start += step * now.len() as f64;
            out = later;
        }
    }

    fn rate(&self) -> Option<u32> {
        Voice::rate(&self.track)
    }
}

/// A volume that glides to each new setting, so that nothing clicks.
#[derive(Clone, Copy, Debug)]
pub struct Fader {
    pub level: f32,
}

impl Fader {
    /// Seconds from silence to full volume.
    pub const GLIDE: f32 = 0.05;

    pub fn apply(&mut self, frames: &mut [Frame], target: f32, rate: u32) {
        let largest_step = 1.0 / (Self::GLIDE * rate as f32);
        for [left, right, _] in frames {
            self.level += (target - self.level).clamp(-largest_step, largest_step);
            *left *= self.level;
            *right *= self.level;
        }
    }
}
