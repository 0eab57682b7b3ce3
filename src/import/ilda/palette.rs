//! The colours of a file that brings none of its own.

use crate::display_list::Color;

/// Once round the hues, and from magenta through white back towards red.
pub fn usual() -> Vec<Color> {
    let mut colors = Vec::new();
    colors.extend((0..16).map(|index| [255, 16 * index, 0]));
    colors.extend([255, 224, 192, 160, 128, 96, 64, 32, 0].map(|red| [red, 255, 0]));
    colors.extend([36, 73, 109, 146, 182, 219, 255].map(|blue| [0, 255, blue]));
    colors.extend([227, 198, 170, 142, 113, 85, 56, 28, 0].map(|green| [0, green, 255]));
    colors.extend([32, 64, 96, 128, 160, 192, 224, 255].map(|red| [red, 0, 255]));
    colors.extend([32, 64, 96, 128, 160, 192, 224, 255].map(|green| [255, green, 255]));
    colors.extend([224, 192, 160, 128, 96, 64, 32].map(|pale| [255, pale, pale]));
    colors.into_iter().map(Color).collect()
}
