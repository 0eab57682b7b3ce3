//! Text as a primitive, with its values filled in.

use super::evaluate::{Evaluator, Outcome};
use super::syntax::Text;
use crate::display_list::Primitive;
use crate::display_list::font::{Font, bitmap_text, stroke_text};
use crate::geometry::Affine;
use crate::notation::Whole;

const TEXT_HEIGHT: f64 = 12.0;
/// A value beyond this is printed as this, to keep its digits few.
const LARGEST_VALUE: f64 = 1e15;
/// The work of one character's cell in a bitmap.
const WORK_PER_CELL: usize = 20;

impl Evaluator<'_> {
    pub fn text(&mut self, text: &Text) -> Outcome<Primitive> {
        let height = match &text.height {
            Some(height) => self.within(height)?,
            None => TEXT_HEIGHT,
        };
        let align = text.align.unwrap_or_default();
        let words = self.filled_in(text)?;
        Ok(match text.font.unwrap_or_default() {
            Font::Bitmap => {
                let columns = words.lines().map(str::len).max().unwrap_or(0);
                let rows = words.lines().count();
                self.spend(WORK_PER_CELL * (columns + 1) * (rows + 1))?;
                bitmap_text(&words, height, align)
            }
            // Words that never change are laid out once.
            Font::Stroke if text.values.is_empty() => {
                let strokes = text.strokes.get_or_init(|| stroke_text(&words, align));
                Primitive::Path(Affine::scale(height) * strokes)
            }
            Font::Stroke => Primitive::Path(Affine::scale(height) * stroke_text(&words, align)),
        })
    }

    /// The text, with a value in place of each `{}`.
    fn filled_in(&mut self, text: &Text) -> Outcome<String> {
        let Whole(decimals) = text.decimals.unwrap_or(Whole(0));
        let template = &text.text.text;
        let mut parts = template.splitn(text.values.len() + 1, "{}");
        let mut words = String::new();
        for (value, part) in text.values.iter().zip(&mut parts) {
            words += part;
            words += &digits(self.number(value)?, decimals);
        }
        words.extend(parts);
        Ok(words)
    }
}

/// A small negative number must not print as minus zero.
fn digits(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
    let is_zero = digits.bytes().all(|byte| b"-0.".contains(&byte));
    if is_zero {
        digits.trim_start_matches('-').into()
    } else {
        digits
    }
}
