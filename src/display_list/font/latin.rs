//! Finds any character's strokes, building those beyond ASCII from the Hershey letters and strokes of our own.

use super::hershey::{Glyph, ascii, greek};
use super::signs::{sign, stand_in};
use crate::geometry::{Affine, BezPath};
use kurbo::Shape;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The height of small letters, in font units.
const X_HEIGHT: f64 = 14.0;
const SUPERSCRIPT_SCALE: f64 = 0.6;
/// How far a superscript's baseline is raised.
const SUPERSCRIPT_RISE: f64 = 11.0;
const SUBSCRIPT_DROP: f64 = 6.0;
/// The space between a letter and the accent above it.
const ACCENT_GAP: f64 = 3.0;
const COMBINING_CEDILLA: char = '\u{327}';

pub fn glyph(c: char) -> Option<Cow<'static, Glyph>> {
    let c = stand_in(c);
    if let Some(glyph) = ascii(c) {
        return Some(Cow::Borrowed(glyph));
    }
    let made = built(c).or_else(|| small(c)).or_else(|| accented(c));
    made.map(Cow::Owned).or_else(|| greek(c).map(Cow::Borrowed))
}

pub fn glyph_or_box(c: char) -> Cow<'static, Glyph> {
    glyph(c).unwrap_or_else(|| Cow::Owned(Glyph::drawn(19.0, "M3 0V21H16V0Z")))
}

/// From SVG path data in font units.
fn strokes(data: &str) -> BezPath {
    BezPath::from_svg(data).expect("the tables in this file are valid path data")
}

impl Glyph {
    fn blank(advance: f64) -> Self {
        Self {
            strokes: BezPath::new(),
            advance,
        }
    }

    fn drawn(advance: f64, data: &str) -> Self {
        Self {
            strokes: strokes(data),
            advance,
        }
    }

    /// With the strokes of an ASCII `letter` too, moved right by `offset`.
    fn with(mut self, letter: char, offset: f64) -> Option<Self> {
        let placed = Affine::translate((offset, 0.0)) * &ascii(letter)?.strokes;
        self.strokes.extend(placed);
        Some(self)
    }
}

/// The characters that are not a letter with an accent.
fn built(c: char) -> Option<Glyph> {
    Some(match c {
        'Æ' => Glyph::drawn(28.0, "M1 0L13 21M5 7H13").with('E', 9.0)?,
        'æ' => Glyph::blank(30.0).with('a', 0.0)?.with('e', 12.0)?,
        'Œ' => Glyph::blank(34.0).with('O', 0.0)?.with('E', 15.0)?,
        'œ' => Glyph::blank(31.0).with('o', 0.0)?.with('e', 13.0)?,
        'Ð' => Glyph::drawn(21.0, "M1 11H10").with('D', 0.0)?,
        'ð' => Glyph::drawn(19.0, "M16 8L14 15L8 21M8 16L15 20").with('o', 0.0)?,
        'Ø' => Glyph::drawn(22.0, "M3-1L19 22").with('O', 0.0)?,
        'ø' => Glyph::drawn(19.0, "M3-1L16 15").with('o', 0.0)?,
        'Ł' => Glyph::drawn(17.0, "M1 8L9 14").with('L', 0.0)?,
        'ł' => Glyph::drawn(8.0, "M1 9L7 14").with('l', 0.0)?,
        'Þ' => Glyph::drawn(21.0, "M4 21V0M4 16H13L17 14L18 11L17 7L13 5H4"),
        'þ' => Glyph::drawn(19.0, "M4 21V14").with('p', 0.0)?,
        'ß' => Glyph::drawn(
            19.0,
            "M4 0V17L6 20L9 21L13 20L14 17L13 14L9 12L14 10L16 6L15 2L12 0L8 1",
        ),
        'µ' => Glyph::drawn(19.0, "M4 4V-7").with('u', 0.0)?,
        'ı' => Glyph::drawn(8.0, "M4 14V0"),
        '°' => Glyph::drawn(12.0, "M5 21L3 19V17L5 15H7L9 17V19L7 21Z"),
        '±' => Glyph::drawn(24.0, "M12 18V4M5 11H19M5 0H19"),
        '×' => Glyph::drawn(22.0, "M5 15L17 3M17 15L5 3"),
        '÷' => Glyph::drawn(24.0, "M4 9H20M12 14V16M12 2V4"),
        '·' => Glyph::drawn(10.0, "M5 10L4 9L5 8L6 9Z"),
        '£' => Glyph::drawn(20.0, "M16 19L13 21L9 20L7 16V4L4 0H17M3 11H13"),
        '€' => Glyph::drawn(23.0, "M2 13H14M2 8H13").with('C', 2.0)?,
        '«' => Glyph::drawn(18.0, "M8 13L3 8L8 3M14 13L9 8L14 3"),
        '»' => Glyph::drawn(18.0, "M4 13L9 8L4 3M10 13L15 8L10 3"),
        '≤' => Glyph::drawn(23.0, "M19 19L4 12L19 5M4 0H19"),
        '≥' => Glyph::drawn(23.0, "M4 19L19 12L4 5M4 0H19"),
        'π' => Glyph::drawn(20.0, "M2 14H18M7 14L5 0M14 14V2L16 0"),
        '¡' => upside_down(ascii('!')?),
        '¿' => upside_down(ascii('?')?),
        _ => sign(c).map(|(advance, data)| Glyph::drawn(advance, data))?,
    })
}

/// A subscript or a superscript, from the character that Unicode says it is a form of.
fn small(c: char) -> Option<Glyph> {
    let rise = match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => -SUBSCRIPT_DROP,
        '¹'
        | '²'
        | '³'
        | 'ª'
        | 'º'
        | '⁰'..='ⁿ'
        | 'ʰ'..='ʸ'
        | 'ˡ'..='ˣ'
        | 'ᴬ'..='ᵡ'
        | 'ᶜ'
        | 'ᶠ'
        | 'ᶻ' => SUPERSCRIPT_RISE,
        _ => return None,
    };
    let full = glyph(c.nfkd().next().filter(|full| *full != c)?)?;
    let place = Affine::scale(SUPERSCRIPT_SCALE).then_translate((0.0, rise).into());
    Some(Glyph {
        strokes: place * &full.strokes,
        advance: full.advance * SUPERSCRIPT_SCALE,
    })
}

fn upside_down(glyph: &Glyph) -> Glyph {
    let half_turn = Affine::new([-1.0, 0.0, 0.0, -1.0, glyph.advance, X_HEIGHT]);
    Glyph {
        strokes: half_turn * &glyph.strokes,
        advance: glyph.advance,
    }
}

fn accented(c: char) -> Option<Glyph> {
    let parts: Vec<char> = c.nfd().collect();
    let [letter, accent] = parts[..] else {
        return None;
    };
    // An accent takes the place of the dot.
    let mut glyph = if letter == 'i' {
        built('ı')?
    } else {
        ascii(letter).or_else(|| greek(letter))?.clone()
    };
    let height = if accent == COMBINING_CEDILLA {
        0.0
    } else {
        glyph.strokes.bounding_box().y1 + ACCENT_GAP
    };
    let place = Affine::translate((glyph.advance / 2.0, height));
    glyph.strokes.extend(place * accent_strokes(accent)?);
    Some(glyph)
}

/// A combining accent, centred on x = 0. It stands on y = 0, or if a cedilla hangs from it.
fn accent_strokes(accent: char) -> Option<BezPath> {
    let data = match accent {
        '\u{300}' => "M-3 5L2 0",          // grave
        '\u{301}' => "M-2 0L3 5",          // acute
        '\u{302}' => "M-4 0L0 4L4 0",      // circumflex
        '\u{303}' => "M-5 1L-2 4L2 1L5 4", // tilde
        '\u{304}' => "M-4 1H4",            // macron
        '\u{307}' => "M0 1V3",             // dot
        '\u{308}' => "M-3 1V3M3 1V3",      // diaeresis
        '\u{30a}' => "M0 0L-2 2L0 4L2 2Z", // ring
        '\u{30c}' => "M-4 4L0 0L4 4",      // caron
        COMBINING_CEDILLA => "M0 0L-1-2L2-4L1-6L-3-7",
        _ => return None,
    };
    Some(strokes(data))
}
