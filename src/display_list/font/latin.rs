//! Latin letters and common signs beyond ASCII, built from the Hershey letters and strokes of our own.

use super::hershey::{Glyph, ascii};
use crate::geometry::{Affine, BezPath};
use kurbo::Shape;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// Accents as SVG path data in font units, centred on x = 0 and standing on y = 0.
const ACCENTS: [(char, &str); 9] = [
    ('\u{300}', "M-3 5L2 0"),
    ('\u{301}', "M-2 0L3 5"),
    ('\u{302}', "M-4 0L0 4L4 0"),
    ('\u{303}', "M-5 1L-2 4L2 1L5 4"),
    ('\u{304}', "M-4 1H4"),
    ('\u{307}', "M0 1V3"),
    ('\u{308}', "M-3 1V3M3 1V3"),
    ('\u{30a}', "M0 0L-2 2L0 4L2 2Z"),
    ('\u{30c}', "M-4 4L0 0L4 4"),
];
const CEDILLA: &str = "M0 0L-1-2L2-4L1-6L-3-7";

/// A character, the ASCII glyphs in it with their offsets, further strokes, and its advance.
type Recipe = (char, &'static [(char, f64)], &'static str, f64);

const BUILT: [Recipe; 27] = [
    ('Æ', &[('E', 9.0)], "M1 0L13 21M5 7H13", 28.0),
    ('æ', &[('a', 0.0), ('e', 12.0)], "", 30.0),
    ('Œ', &[('O', 0.0), ('E', 15.0)], "", 34.0),
    ('œ', &[('o', 0.0), ('e', 13.0)], "", 31.0),
    ('Ð', &[('D', 0.0)], "M1 11H10", 21.0),
    ('ð', &[('o', 0.0)], "M16 8L14 15L8 21M8 16L15 20", 19.0),
    ('Ø', &[('O', 0.0)], "M3-1L19 22", 22.0),
    ('ø', &[('o', 0.0)], "M3-1L16 15", 19.0),
    ('Ł', &[('L', 0.0)], "M1 8L9 14", 17.0),
    ('ł', &[('l', 0.0)], "M1 9L7 14", 8.0),
    ('Þ', &[], "M4 21V0M4 16H13L17 14L18 11L17 7L13 5H4", 21.0),
    ('þ', &[('p', 0.0)], "M4 21V14", 19.0),
    (
        'ß',
        &[],
        "M4 0V17L6 20L9 21L13 20L14 17L13 14L9 12L14 10L16 6L15 2L12 0L8 1",
        19.0,
    ),
    ('µ', &[('u', 0.0)], "M4 4V-7", 19.0),
    ('ı', &[], "M4 14V0", 8.0),
    ('°', &[], "M5 21L3 19V17L5 15H7L9 17V19L7 21Z", 12.0),
    ('±', &[], "M12 18V4M5 11H19M5 0H19", 24.0),
    ('×', &[], "M5 15L17 3M17 15L5 3", 22.0),
    ('÷', &[], "M4 9H20M12 14V16M12 2V4", 24.0),
    ('·', &[], "M5 10L4 9L5 8L6 9Z", 10.0),
    ('£', &[], "M16 19L13 21L9 20L7 16V4L4 0H17M3 11H13", 20.0),
    ('€', &[('C', 2.0)], "M2 13H14M2 8H13", 23.0),
    ('«', &[], "M8 13L3 8L8 3M14 13L9 8L14 3", 18.0),
    ('»', &[], "M4 13L9 8L4 3M10 13L15 8L10 3", 18.0),
    ('≤', &[], "M19 19L4 12L19 5M4 0H19", 23.0),
    ('≥', &[], "M4 19L19 12L4 5M4 0H19", 23.0),
    ('π', &[], "M2 14H18M7 14L5 0M14 14V2L16 0", 20.0),
];

pub fn glyph(c: char) -> Option<Cow<'static, Glyph>> {
    let plain = match c {
        '\u{a0}' => ' ',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        '−' | '–' | '—' => '-',
        c => c,
    };
    ascii(plain).map(Cow::Borrowed).or_else(|| {
        built(c)
            .or_else(|| moved(c))
            .or_else(|| accented(c))
            .map(Cow::Owned)
    })
}

pub fn glyph_or_box(c: char) -> Cow<'static, Glyph> {
    glyph(c).unwrap_or_else(|| {
        Cow::Owned(Glyph {
            strokes: strokes("M3 0V21H16V0Z"),
            advance: 19.0,
        })
    })
}

fn strokes(data: &str) -> BezPath {
    BezPath::from_svg(data).expect("the tables in this file are valid path data")
}

fn built(c: char) -> Option<Glyph> {
    let &(_, parts, extra, advance) = BUILT.iter().find(|entry| entry.0 == c)?;
    let mut strokes = strokes(extra);
    for &(part, offset) in parts {
        strokes.extend(Affine::translate((offset, 0.0)) * &ascii(part)?.strokes);
    }
    Some(Glyph { strokes, advance })
}

/// Superscripts, and signs that are another one upside down.
fn moved(c: char) -> Option<Glyph> {
    let index = "¹²³ªº¡¿".chars().position(|known| known == c)?;
    let Glyph { strokes, advance } = ascii(char::from(b"123ao!?"[index]))?;
    Some(match c {
        '¡' | '¿' => Glyph {
            strokes: Affine::new([-1.0, 0.0, 0.0, -1.0, *advance, 14.0]) * strokes,
            advance: *advance,
        },
        _ => Glyph {
            strokes: Affine::new([0.6, 0.0, 0.0, 0.6, 0.0, 11.0]) * strokes,
            advance: advance * 0.6,
        },
    })
}

fn accented(c: char) -> Option<Glyph> {
    let &[letter, accent] = &c.nfd().collect::<Vec<char>>()[..] else {
        return None;
    };
    let mut glyph = if letter == 'i' {
        built('ı')?
    } else {
        ascii(letter)?.clone()
    };
    let (mark, height) = match accent {
        '\u{327}' => (CEDILLA, 0.0),
        _ => (
            ACCENTS.iter().find(|entry| entry.0 == accent)?.1,
            glyph.strokes.bounding_box().y1 + 3.0,
        ),
    };
    glyph
        .strokes
        .extend(Affine::translate((glyph.advance / 2.0, height)) * strokes(mark));
    Some(glyph)
}
