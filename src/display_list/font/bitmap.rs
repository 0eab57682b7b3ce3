//! Text as an array of dots, in the public-domain X11 "fixed" faces.

use super::{Align, LEADING, characters};
use crate::display_list::{Image, Primitive};
use crate::geometry::{Affine, Rect, map_rect};
use crate::units::Resolution;
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1 as faces};
use embedded_graphics::prelude::{OriginDimensions, Point};
use std::sync::Arc;

const WHITE: [u8; 4] = [255; 4];
const TRANSPARENT: [u8; 4] = [0; 4];

#[derive(Clone, Copy)]
struct Typeface {
    font: &'static MonoFont<'static>,
    /// The height of its capitals in dots.
    capital: usize,
}

const FACES: [Typeface; 6] = [
    Typeface::new(&faces::FONT_10X20, 13),
    Typeface::new(&faces::FONT_9X15, 10),
    Typeface::new(&faces::FONT_6X13, 9),
    Typeface::new(&faces::FONT_6X10, 7),
    Typeface::new(&faces::FONT_5X7, 6),
    Typeface::new(&faces::FONT_4X6, 5),
];

pub fn has(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{a0}'..='ÿ')
}

/// White dots on nothing: capitals `height` high, the baseline's dots on y = 0.
pub fn bitmap_text(text: &str, height: f64, align: Align) -> Primitive {
    let face = Typeface::for_height(height);
    let image = face.set(text, align);

    let size = image.size();
    let left = -(size.width as f64 * align.share()).floor();
    let right = left + size.width as f64;
    let top = f64::from(face.font.baseline + 1);
    let bottom = top - size.height as f64;
    let to_dots = map_rect(
        Rect::new(0.0, 0.0, 1.0, 1.0),
        Rect::new(left, bottom, right, top),
    );
    let to_scene = Affine::scale(face.dot_size(height)).then_translate((-0.5, -0.5).into());
    Primitive::Pixels {
        image: Arc::new(image),
        placement: to_scene * to_dots,
    }
}

impl Typeface {
    const fn new(font: &'static MonoFont<'static>, capital: usize) -> Self {
        Self { font, capital }
    }

    /// The face whose dots come nearest to a whole number of scene units, for capitals `height` high.
    fn for_height(height: f64) -> Self {
        let misfit = |face: &Self| {
            let dot = face.dot_size(height);
            (dot / dot.round().max(1.0)).ln().abs()
        };
        FACES
            .into_iter()
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
            .unwrap_or(FACES[0])
    }

    fn dot_size(self, height: f64) -> f64 {
        height / self.capital as f64
    }

    /// The dots that each character takes up.
    fn cell(self) -> Resolution {
        let size = self.font.character_size;
        Resolution::new(size.width as usize, size.height as usize)
    }

    /// `text` at one pixel to a dot.
    fn set(self, text: &str, align: Align) -> Image {
        let cell = self.cell();
        let leading = (self.capital as f64 * LEADING).round() as usize;
        let pitch = cell.height.max(leading);
        let lines: Vec<Vec<char>> = text
            .lines()
            .map(|line| characters(line).collect())
            .collect();
        let columns = lines.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let size = Resolution::new(columns * cell.width, lines.len().max(1) * pitch);

        let mut pixels = vec![TRANSPARENT; size.pixels()];
        for (row, line) in lines.iter().enumerate() {
            let spare = (columns - line.len()) * cell.width;
            let indent = (spare as f64 * align.share()) as usize;
            for (column, &c) in line.iter().enumerate() {
                let corner = row * pitch * size.width + indent + column * cell.width;
                self.stamp(c, &mut pixels[corner..], size.width);
            }
        }
        Image::new(size, pixels)
    }

    /// Draws `c` with its top left corner on the first of `pixels`, whose rows are `stride` apart.
    fn stamp(self, c: char, pixels: &mut [[u8; 4]], stride: usize) {
        let cell = self.cell();
        for y in 0..cell.height {
            for x in 0..cell.width {
                if self.is_lit(c, x as u32, y as u32) {
                    pixels[y * stride + x] = WHITE;
                }
            }
        }
    }

    fn is_lit(self, c: char, x: u32, y: u32) -> bool {
        if !has(c) {
            return self.is_on_box(x, y);
        }
        // The glyphs lie in rows on one sheet.
        let cell = self.font.character_size;
        let index = self.font.glyph_mapping.index(c) as u32;
        let per_row = self.font.image.size().width / cell.width;
        let left = index % per_row * cell.width;
        let top = index / per_row * cell.height;
        let dot = Point::new((left + x) as i32, (top + y) as i32);
        self.font.image.pixel(dot).is_some_and(|dot| dot.is_on())
    }

    /// Whether a dot belongs to the box that stands for a missing character.
    fn is_on_box(self, x: u32, y: u32) -> bool {
        let right = self.font.character_size.width - 2;
        let bottom = self.font.baseline;
        let is_within = x <= right && (1..=bottom).contains(&y);
        let is_on_side = x == 0 || x == right || y == 1 || y == bottom;
        is_within && is_on_side
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_face_has_the_stated_capitals_and_stands_on_the_baseline() {
        for face in FACES {
            let lit_rows: Vec<u32> = (0..face.font.character_size.height)
                .filter(|&y| (0..4).any(|x| face.is_lit('H', x, y)))
                .collect();
            assert_eq!(lit_rows.len(), face.capital);
            assert_eq!(lit_rows.last(), Some(&face.font.baseline));
        }
    }
}
