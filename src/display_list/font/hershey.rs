//! The Hershey simplex font, and setting text in it. The data's notice is in `NOTICE`, beside it.

use super::{Align, LEADING, characters, latin};
use crate::geometry::{Affine, BezPath, Point};
use std::sync::LazyLock;

/// Font units in the height of a capital.
pub const CAPITAL: f64 = 21.0;
/// The file's y axis points down, with the baseline here.
const BASELINE: f64 = 9.0;
/// The columns at the start of a record that hold its number and its length.
const HEADING: usize = 8;
/// The pair that lifts the pen.
const PEN_UP: &[u8] = b" R";

/// One character in font units, with the origin at the left end of its baseline and y up.
#[derive(Clone, Debug)]
pub struct Glyph {
    pub strokes: BezPath,
    pub advance: f64,
}

static ASCII: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    include_str!("futural.jhf")
        .lines()
        .map(parse_record)
        .collect()
});

pub fn ascii(c: char) -> Option<&'static Glyph> {
    (' '..='~')
        .contains(&c)
        .then(|| &ASCII[c as usize - ' ' as usize])
}

/// Its letters are in the places of ASCII's, in the order of their own alphabet.
static GREEK: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    include_str!("greeks.jhf")
        .lines()
        .map(parse_record)
        .collect()
});

pub fn greek(c: char) -> Option<&'static Glyph> {
    let alphabets = [
        ('A', "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"),
        ('a', "αβγδεζηθικλμνξοπρστυφχψω"),
    ];
    alphabets.into_iter().find_map(|(first, letters)| {
        let place = letters.chars().position(|letter| letter == c)?;
        Some(&GREEK[first as usize - ' ' as usize + place])
    })
}

/// After the heading come pairs of numbers, written as letters counted from `R`: the margins, then points.
fn parse_record(record: &str) -> Glyph {
    let number = |letter: u8| f64::from(letter) - f64::from(b'R');
    let (margins, pairs) = record.as_bytes()[HEADING..].split_at(2);
    let left = number(margins[0]);
    let right = number(margins[1]);

    let mut strokes = BezPath::new();
    let mut is_lifted = true;
    for pair in pairs.chunks_exact(2) {
        let point = Point::new(number(pair[0]) - left, BASELINE - number(pair[1]));
        if pair == PEN_UP {
            is_lifted = true;
        } else if is_lifted {
            strokes.move_to(point);
            is_lifted = false;
        } else {
            strokes.line_to(point);
        }
    }
    Glyph {
        strokes,
        advance: right - left,
    }
}

/// The width of one line of text, in heights of a capital.
pub fn text_width(line: &str) -> f64 {
    let advances = characters(line).map(|c| latin::glyph_or_box(c).advance);
    advances.sum::<f64>() / CAPITAL
}

/// `text` with capitals one unit high and its first baseline through the origin.
pub fn stroke_text(text: &str, align: Align) -> BezPath {
    let mut path = BezPath::new();
    for (row, line) in text.lines().enumerate() {
        let mut pen = Point::new(-text_width(line) * align.share(), -(row as f64) * LEADING);
        for glyph in characters(line).map(latin::glyph_or_box) {
            let place = Affine::scale(1.0 / CAPITAL).then_translate(pen.to_vec2());
            path.extend(glyph.strokes.iter().map(|element| place * element));
            pen.x += glyph.advance / CAPITAL;
        }
    }
    path
}
