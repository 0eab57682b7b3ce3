//! Reads an image that is drawn in characters.

use crate::display_list::{Color, Image};
use crate::notation::Fault;
use crate::scene::number::{Definition, Dictionary};
use crate::scene::syntax::Pixels;
use crate::units::Resolution;
use std::collections::HashMap;

type Rgba = [u8; 4];

const CLEAR: Rgba = [0; 4];
const WHITE: Rgba = [255; 4];

/// Spaces and full stops are clear. Without a palette every other character is lit.
pub fn pixel_image(pixels: &Pixels) -> Result<Image, Fault> {
    let palette = match &pixels.palette {
        Some(written) => read_palette(written)?,
        None => HashMap::new(),
    };
    let width = pixels
        .rows
        .first()
        .map_or(1, |row| row.text.chars().count());
    let mut values = Vec::new();
    for row in &pixels.rows {
        if row.text.is_empty() || row.text.chars().count() != width {
            let message = format!("every row must be as long as the first, {width}, and not empty");
            return Err(Fault::saying(message, row.mark));
        }
        for (at, letter) in row.text.char_indices() {
            values.push(match palette.get(&letter) {
                Some(color) => *color,
                None if matches!(letter, ' ' | '.') => CLEAR,
                None if pixels.palette.is_none() => WHITE,
                None => {
                    let mark = row.mark.part(at..at + letter.len_utf8());
                    return Err(Fault::saying(
                        format!("`{letter}` is not in the palette"),
                        mark,
                    ));
                }
            });
        }
    }
    let size = Resolution::new(width, pixels.rows.len().max(1));
    Ok(Image::new(size, values))
}

fn read_palette(written: &Dictionary<Color>) -> Result<HashMap<char, Rgba>, Fault> {
    let mut palette = HashMap::new();
    for Definition { name, value } in &written.entries {
        let Ok(letter) = name.text.parse::<char>() else {
            return Err(Fault::saying("a palette's key is one character", name.mark));
        };
        let Color([red, green, blue]) = *value;
        palette.insert(letter, [red, green, blue, u8::MAX]);
    }
    Ok(palette)
}
