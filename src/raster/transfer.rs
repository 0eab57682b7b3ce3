//! Between a video signal and light: the gun's gamma.

use super::dither::Mixtures;
use crate::display_list::Color;
use std::sync::OnceLock;

/// Converts between signal levels and light for a gun of a given gamma.
#[derive(Debug)]
pub struct Transfer {
    gamma: f32,
    light: [f32; 256],
    /// They depend on the gamma, and every buffer that has it shares them.
    mixtures: OnceLock<Mixtures>,
}

impl Transfer {
    pub fn new(gamma: f64) -> Self {
        Self {
            gamma: gamma as f32,
            light: std::array::from_fn(|level| (level as f64 / 255.0).powf(gamma) as f32),
            mixtures: OnceLock::new(),
        }
    }

    pub fn mixtures(&self) -> &Mixtures {
        self.mixtures.get_or_init(Mixtures::new)
    }

    pub fn decode(&self, color: Color) -> [f32; 3] {
        color.0.map(|level| self.light[usize::from(level)])
    }

    /// A frame buffer cannot overdrive the gun, so light above 1 is scaled down with its hue kept.
    pub fn encode(&self, light: [f32; 3]) -> Color {
        let scale = 1.0 / light.into_iter().fold(1.0, f32::max);
        let level = |light: f32| {
            if light > 0.0 {
                (light * scale).powf(1.0 / self.gamma) * 255.0 + 0.5
            } else {
                0.0
            }
        };
        Color(light.map(|light| level(light) as u8))
    }

    /// `color` at a linear `intensity`.
    pub fn dimmed(&self, color: Color, intensity: f32) -> Color {
        if intensity == 1.0 {
            color
        } else {
            self.encode(self.decode(color).map(|light| light * intensity))
        }
    }
}
