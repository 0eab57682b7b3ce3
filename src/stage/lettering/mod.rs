//! Text in the typeface of captions. Lengths are in heights of a capital, unless they are said to be pixels.

mod glyph_cache;
mod shaping;
mod wrapping;

pub use glyph_cache::glyph_images;
pub use shaping::{LOWERED, Shaped, lacks, width};
pub use wrapping::{in_two_lines, wrapped};

use crate::typeface::SANS;
use std::sync::LazyLock;
use ttf_parser::Face;

/// In bytes. Text is shrunk to fit, and no frame is wide enough for more than this to be read.
const LONGEST_TEXT: usize = 4000;

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(SANS, 0).expect("the bundled typeface is sound"));

/// The length of one of the typeface's own units.
fn unit() -> f64 {
    1.0 / f64::from(FACE.capital_height().unwrap_or(FACE.ascender()))
}

/// As much of `text` as is ever shown.
fn legible_part(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}
