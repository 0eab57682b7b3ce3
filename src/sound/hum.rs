//! The sound of a raster: the yoke buzzes at the field rate, and the flyback transformer whines at the line rate.

use super::Voice;
use crate::hardware::Mode;
use crate::units::Seconds;
use crate::xy::Frame;
use std::f64::consts::TAU;

/// Harmonics of the vertical sawtooth. The coils and the cabinet pass little above these.
const HARMONICS: u32 = 12;

pub struct Hum {
    /// Hertz and amplitude.
    partials: Vec<(f64, f64)>,
}

impl Hum {
    pub fn new(mode: &Mode) -> Self {
        let buzz = (1..=HARMONICS).map(|harmonic| {
            (
                mode.field_rate().0 * f64::from(harmonic),
                0.3 / f64::from(harmonic).powf(1.3),
            )
        });
        Self {
            partials: buzz.chain([(mode.line_rate().0, 0.08)]).collect(),
        }
    }
}

impl Voice for Hum {
    fn render(&mut self, start: Seconds, step: Seconds, out: &mut [Frame]) {
        for (index, frame) in out.iter_mut().enumerate() {
            let time = (start + step * index as f64).0;
            // What the sample rate cannot carry is left out, instead of folding down to a false pitch.
            let carried = self
                .partials
                .iter()
                .filter(|(hertz, _)| hertz * step.0 < 0.48);
            let value = carried
                .map(|(hertz, amplitude)| amplitude * (TAU * (hertz * time).fract()).sin())
                .sum::<f64>() as f32;
            *frame = [value, value, 1.0];
        }
    }
}
