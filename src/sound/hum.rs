//! The sound of a raster: the yoke buzzes at the field rate, and the flyback transformer whines at the line rate.

use super::Voice;
use crate::hardware::Mode;
use crate::units::Seconds;
use crate::xy::Frame;
use std::f64::consts::TAU;

/// Harmonics of the vertical sawtooth. The coils and the cabinet pass little above these.
const HARMONICS: u32 = 12;
/// The amplitude of the first harmonic.
const BUZZ: f64 = 0.3;
/// The others fall with this power of their number.
const ROLL_OFF: f64 = 1.3;
/// The amplitude at the line rate.
const WHINE: f64 = 0.08;
/// The highest pitch that is carried, as a share of the sample rate: a little under half.
const HIGHEST_PITCH: f64 = 0.48;

struct Partial {
    hertz: f64,
    amplitude: f64,
}

pub struct Hum {
    partials: Vec<Partial>,
}

impl Partial {
    fn at(&self, time: Seconds) -> f64 {
        self.amplitude * (TAU * (self.hertz * time.0).fract()).sin()
    }
}

impl Hum {
    pub fn new(mode: &Mode) -> Self {
        let mut partials = Vec::new();
        for harmonic in (1..=HARMONICS).map(f64::from) {
            partials.push(Partial {
                hertz: mode.field_rate().0 * harmonic,
                amplitude: BUZZ / harmonic.powf(ROLL_OFF),
            });
        }
        partials.push(Partial {
            hertz: mode.line_rate().0,
            amplitude: WHINE,
        });
        Self { partials }
    }
}

impl Voice for Hum {
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        // What the sample rate cannot carry is left out, instead of folding down to a false pitch.
        let is_carried = |partial: &&Partial| partial.hertz * step.0 < HIGHEST_PITCH;
        for (index, frame) in out.iter_mut().enumerate() {
            let time = start + step * index as f64;
            let carried = self.partials.iter().filter(is_carried);
            let value = carried.map(|partial| partial.at(time)).sum::<f64>() as f32;
            *frame = [value, value, 1.0];
        }
    }
}
