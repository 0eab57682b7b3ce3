//! The lightness of ink, and its reversal for a dark screen.

use crate::display_list::Color;

pub fn strongest(Color([red, green, blue]): Color) -> u8 {
    red.max(green).max(blue)
}

pub fn weakest(Color([red, green, blue]): Color) -> u8 {
    red.min(green).min(blue)
}

/// As in HSL, but from 0 to 510.
pub fn lightness(color: Color) -> u16 {
    u16::from(strongest(color)) + u16::from(weakest(color))
}

/// The same hue and chroma with the opposite lightness: black becomes white, and pure red stays.
pub fn reversed(color: Color) -> Color {
    let reverse = |level: u8| (255 + u16::from(level) - lightness(color)) as u8;
    Color(color.0.map(reverse))
}
