//! Text as primitives: strokes from a Hershey font, or dots from a bitmap font.

mod bitmap;
mod hershey;
mod latin;
mod signs;

pub use bitmap::bitmap_text;
pub use hershey::{stroke_text, text_width};

use crate::notation::keyword;
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;

keyword! {
    #[derive(Default)]
    Font: "font" {
        #[default]
        Stroke = "stroke",
        Bitmap = "bitmap",
    }
}

keyword! {
    /// Which part of each line lies at the text's position.
    #[derive(Default)]
    Align: "alignment" {
        #[default]
        Left = "left",
        Center = "center",
        Right = "right",
    }
}

impl Align {
    /// The share of a line's width that lies left of the position.
    pub fn share(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Center => 0.5,
            Self::Right => 1.0,
        }
    }
}

/// The distance between baselines, in heights of a capital.
pub const LEADING: f64 = 1.6;

/// The characters of one line as they are looked up: accents joined to their letters, tabs as spaces.
fn characters(line: &str) -> impl Iterator<Item = char> {
    line.nfc().map(|c| if c == '\t' { ' ' } else { c })
}

/// The characters of `text` that `font` draws as boxes.
pub fn missing(text: &str, font: Font) -> impl Iterator<Item = char> {
    text.lines()
        .flat_map(characters)
        .filter(move |&c| match font {
            Font::Stroke => latin::glyph(c).is_none(),
            Font::Bitmap => !bitmap::has(c),
        })
}

/// Says that `font` lacks some `characters`.
pub fn boxes_warning(font: &str, characters: &BTreeSet<char>) -> String {
    const MOST_LISTED: usize = 8;
    let named = |c: &char| format!("{c:?} (U+{:04X})", u32::from(*c));
    let listed: Vec<String> = characters.iter().take(MOST_LISTED).map(named).collect();
    let mut list = listed.join(", ");
    if characters.len() > MOST_LISTED {
        list += " and others";
    }
    format!("{font} has no {list}; boxes are drawn instead")
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Shape;

    #[test]
    fn every_latin_1_letter_has_its_own_strokes() {
        // Hershey's small L is the same stroke as his capital I.
        let letters: Vec<char> = ('A'..='ÿ')
            .filter(|&c| c.is_alphabetic() && c != 'l')
            .collect();
        let text: String = letters.iter().collect();
        for font in [Font::Stroke, Font::Bitmap] {
            assert_eq!(missing(&text, font).collect::<String>(), "");
        }
        let shapes: std::collections::HashSet<String> = letters
            .iter()
            .map(|c| stroke_text(&c.to_string(), Align::Left).to_svg())
            .collect();
        assert_eq!(shapes.len(), letters.len());
    }

    #[test]
    fn greek_arrows_signs_and_small_figures_have_strokes() {
        let text = "ΑΔΩαλςωά→←↔↑↓↕↗↖↘↙⇒⇐⇔≠≡≈∼∓∝∞√∫∂∇∑∏∈⊂∪∩∧∨¬∀∃∠⊥∥⌊⌋⌈⌉′″…⁰⁻ⁿᵀ₀₊ₖᵢⱼ";
        assert_eq!(missing(text, Font::Stroke).collect::<String>(), "");
        let [low, full, high] =
            ["₂", "2", "²"].map(|two| stroke_text(two, Align::Left).bounding_box());
        assert!(low.y0 < full.y0 && low.y1 < 0.5 && high.y0 > 0.5);
        assert_eq!(stroke_text("Δ", Align::Left).segments().count(), 3);
    }

    #[test]
    fn an_unknown_character_is_a_visible_box() {
        assert_eq!(
            missing("e\u{301}漢", Font::Stroke).collect::<String>(),
            "漢"
        );
        assert_eq!(stroke_text("漢", Align::Left).segments().count(), 4);
    }

    #[test]
    fn capitals_are_one_unit_high_and_lines_stack_downwards() {
        let bounds = stroke_text("H\nHHH", Align::Center).bounding_box();
        let error = (bounds.y1 - 1.0).abs() + (bounds.y0 + LEADING).abs() + bounds.center().x.abs();
        assert!(error < 1e-9, "{bounds:?}");
    }
}
