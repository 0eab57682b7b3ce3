//! Text as an array of dots, in the public-domain X11 "fixed" faces.

use super::{Align, LEADING, characters};
use crate::display_list::Image;
use crate::geometry::{Affine, Rect, map_rect};
use crate::units::Resolution;
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1 as faces};
use embedded_graphics::prelude::{OriginDimensions, Point};

/// Each face with the height of its capitals in dots.
const FACES: [(&MonoFont<'static>, usize); 6] = [
    (&faces::FONT_10X20, 13),
    (&faces::FONT_9X15, 10),
    (&faces::FONT_6X13, 9),
    (&faces::FONT_6X10, 7),
    (&faces::FONT_5X7, 6),
    (&faces::FONT_4X6, 5),
];

pub fn has(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{a0}'..='ÿ')
}

/// White dots on nothing, and their placement: capitals `height` high, the baseline's dots on y = 0.
///
/// The face is the one whose dots come nearest to a whole number of scene units.
pub fn bitmap_text(text: &str, height: f64, align: Align) -> (Image, Affine) {
    let misfit = |capital: usize| {
        let dot = height / capital as f64;
        (dot / dot.round().max(1.0)).ln().abs()
    };
    let best = FACES
        .into_iter()
        .min_by(|a, b| misfit(a.1).total_cmp(&misfit(b.1)));
    let (face, capital) = best.unwrap_or(FACES[0]);
    let cell = Resolution::new(
        face.character_size.width as usize,
        face.character_size.height as usize,
    );
    let pitch = cell.height.max((capital as f64 * LEADING).round() as usize);

    let lines: Vec<Vec<char>> = text
        .lines()
        .map(|line| characters(line).collect())
        .collect();
    let columns = lines.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let size = Resolution::new(columns * cell.width, lines.len().max(1) * pitch);
    let mut pixels = vec![[0; 4]; size.pixels()];
    for (row, line) in lines.iter().enumerate() {
        let indent = (((columns - line.len()) * cell.width) as f64 * align.share()) as usize;
        for (column, &c) in line.iter().enumerate() {
            let corner = row * pitch * size.width + indent + column * cell.width;
            let dots = (0..cell.height).flat_map(|y| (0..cell.width).map(move |x| (x, y)));
            for (x, y) in dots.filter(|&(x, y)| is_lit(face, c, x as u32, y as u32)) {
                pixels[corner + y * size.width + x] = [255; 4];
            }
        }
    }

    let left = -(size.width as f64 * align.share()).floor();
    let top = f64::from(face.baseline + 1);
    let dots = Rect::new(
        left,
        top - size.height as f64,
        left + size.width as f64,
        top,
    );
    let to_scene = Affine::scale(height / capital as f64).then_translate((-0.5, -0.5).into());
    (
        Image::new(size, pixels),
        to_scene * map_rect(Rect::new(0.0, 0.0, 1.0, 1.0), dots),
    )
}

fn is_lit(face: &MonoFont<'_>, c: char, x: u32, y: u32) -> bool {
    let cell = face.character_size;
    if !has(c) {
        let (right, bottom) = (cell.width - 2, face.baseline);
        return x <= right
            && (1..=bottom).contains(&y)
            && (x == 0 || x == right || y == 1 || y == bottom);
    }
    let (index, per_row) = (
        face.glyph_mapping.index(c) as u32,
        face.image.size().width / cell.width,
    );
    let dot = Point::new(
        (index % per_row * cell.width + x) as i32,
        (index / per_row * cell.height + y) as i32,
    );
    face.image.pixel(dot).is_some_and(|dot| dot.is_on())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_face_has_the_stated_capitals_and_stands_on_the_baseline() {
        for (face, capital) in FACES {
            let rows: Vec<u32> = (0..face.character_size.height)
                .filter(|&y| (0..4).any(|x| is_lit(face, 'H', x, y)))
                .collect();
            assert_eq!((rows.len(), rows.last()), (capital, Some(&face.baseline)));
        }
    }
}
