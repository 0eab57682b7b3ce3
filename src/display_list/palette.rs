//! A scene's own colour look-up table.

use super::Color;

pub const MOST_ENTRIES: usize = 256;

/// A colour, and the entry of the palette that it was asked for as, if it was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shade {
    pub color: Color,
    pub entry: Option<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    /// What each entry shows now.
    pub colors: Vec<Color>,
    /// What each was at first. Any other colour is stored as the nearest of these, so that its entry does not change.
    pub first_colors: Vec<Color>,
}

impl Palette {
    /// For each pixel.
    pub fn bits(&self) -> usize {
        self.colors.len().next_power_of_two().ilog2().max(1) as usize
    }

    pub fn nearest(&self, color: Color) -> u8 {
        let entries = 0..self.first_colors.len();
        let nearest = entries.min_by_key(|entry| self.first_colors[*entry].distance_squared(color));
        nearest.unwrap_or(0) as u8
    }
}

impl From<Color> for Shade {
    fn from(color: Color) -> Self {
        Self { color, entry: None }
    }
}
