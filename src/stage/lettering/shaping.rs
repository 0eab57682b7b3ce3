//! From characters to glyphs along a line.

use super::{FACE, legible_part, unit};
use std::sync::LazyLock;
use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};
use ttf_parser::gsub::{SingleSubstitution, SubstitutionSubtable};
use ttf_parser::opentype_layout::{LayoutTable, Lookup};
use ttf_parser::{GlyphId, Tag};
use unicode_normalization::UnicodeNormalization;

/// Makes a subscript of the next character, since Unicode has no subscript y.
/// It is a noncharacter, which Unicode keeps for a program's own use.
pub const LOWERED: char = '\u{fdd0}';
const SUBSCRIPT_SCALE: f64 = 0.72;
const SUBSCRIPT_DROP: f64 = 0.2;
/// A box.
const MISSING: GlyphId = GlyphId(0);

/// The subtables of each lookup that kerns.
static KERNING: LazyLock<Vec<Vec<PairAdjustment<'static>>>> = LazyLock::new(|| {
    let pairs = |subtable| match subtable {
        PositioningSubtable::Pair(pairs) => Some(pairs),
        _ => None,
    };
    let subtables = |lookup: Lookup<'static>| {
        let all = lookup.subtables.into_iter::<PositioningSubtable<'_>>();
        all.filter_map(pairs).collect()
    };
    let kerning = lookups(FACE.tables().gpos, b"kern");
    kerning.into_iter().map(subtables).collect()
});

static TABULAR: LazyLock<Option<SingleSubstitution<'static>>> = LazyLock::new(|| {
    let lookup = lookups(FACE.tables().gsub, b"tnum").into_iter().next()?;
    match lookup.subtables.get(0)? {
        SubstitutionSubtable::Single(substitution) => Some(substitution),
        _ => None,
    }
});

/// One line of text.
pub struct Shaped {
    pub(super) glyphs: Vec<PlacedGlyph>,
    pub width: f64,
}

pub(super) struct PlacedGlyph {
    pub id: GlyphId,
    /// From the start of the line.
    pub x: f64,
    /// From the baseline.
    pub drop: f64,
    pub scale: f64,
}

impl Shaped {
    pub fn new(text: &str) -> Self {
        let mut glyphs: Vec<PlacedGlyph> = Vec::new();
        let mut x = 0.0;
        let mut is_lowered = false;
        for character in legible_part(text).nfc() {
            if character == LOWERED {
                is_lowered = true;
                continue;
            }
            let id = glyph_for(character);
            let (scale, drop) = if std::mem::take(&mut is_lowered) {
                (SUBSCRIPT_SCALE, SUBSCRIPT_DROP)
            } else {
                (1.0, 0.0)
            };
            if let Some(last) = glyphs.last().filter(|last| last.scale == scale) {
                x += kerning(last.id, id) * scale;
            }
            glyphs.push(PlacedGlyph { id, x, drop, scale });
            x += f64::from(FACE.glyph_hor_advance(id).unwrap_or(0)) * unit() * scale;
        }
        Self { glyphs, width: x }
    }
}

pub fn width(text: &str) -> f64 {
    Shaped::new(text).width
}

/// Whether `character` is drawn as a box.
pub fn lacks(character: char) -> bool {
    glyph_for(character) == MISSING
}

/// All digits have one width, so that columns line up and a changing number holds still.
fn glyph_for(character: char) -> GlyphId {
    let shown = if character.is_whitespace() {
        ' '
    } else {
        character
    };
    match FACE.glyph_index(shown) {
        Some(glyph) if shown.is_ascii_digit() => tabular(glyph).unwrap_or(glyph),
        Some(glyph) => glyph,
        None => MISSING,
    }
}

fn tabular(glyph: GlyphId) -> Option<GlyphId> {
    let substitution = TABULAR.as_ref()?;
    let index = substitution.coverage().get(glyph)?;
    match substitution {
        SingleSubstitution::Format1 { delta, .. } => {
            Some(GlyphId(glyph.0.wrapping_add_signed(*delta)))
        }
        SingleSubstitution::Format2 { substitutes, .. } => substitutes.get(index),
    }
}

/// Every lookup adds what the first of its subtables that knows the pair says.
fn kerning(left: GlyphId, right: GlyphId) -> f64 {
    let adjustments = KERNING.iter().filter_map(|subtables| {
        let mut subtables = subtables.iter();
        subtables.find_map(|pairs| adjustment(pairs, left, right))
    });
    adjustments.map(f64::from).sum::<f64>() * unit()
}

fn adjustment(pairs: &PairAdjustment<'_>, left: GlyphId, right: GlyphId) -> Option<i16> {
    let index = pairs.coverage().get(left)?;
    let (of_left, _) = match pairs {
        PairAdjustment::Format1 { sets, .. } => sets.get(index)?.get(right)?,
        PairAdjustment::Format2 {
            classes: (lefts, rights),
            matrix,
            ..
        } => matrix.get((lefts.get(left), rights.get(right)))?,
    };
    Some(of_left.x_advance)
}

/// Those that make up an OpenType `feature`.
fn lookups(table: Option<LayoutTable<'static>>, feature: &[u8; 4]) -> Vec<Lookup<'static>> {
    let Some(table) = table else {
        return Vec::new();
    };
    let mut features = table.features.into_iter();
    let found = features.find(|candidate| candidate.tag == Tag::from_bytes(feature));
    let indices = found.into_iter().flat_map(|found| found.lookup_indices);
    indices
        .filter_map(|index| table.lookups.get(index))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_those_that_harfbuzz_gives() {
        const UNITS_IN_CAPITAL: f64 = 1490.0;
        for (text, units) in [
            ("HH", 3050.0),
            ("AV", 2757.0),
            ("To", 2414.0),
            ("Two ways, “Yes.”", 16876.0),
            ("γ → ΔΑΥ", 8414.0),
            (" ", 546.0),
        ] {
            let found = width(text) * UNITS_IN_CAPITAL;
            assert!((found - units).abs() < 1e-6, "{text}: {found}");
        }
    }

    #[test]
    fn every_digit_has_one_width() {
        for digit in "123456789".chars() {
            assert_eq!(width(&format!("0{digit}0")), width("000"), "{digit}");
        }
    }

    #[test]
    fn only_what_the_typeface_lacks_is_a_box() {
        let boxes = |text| {
            let glyphs = Shaped::new(text).glyphs;
            glyphs.iter().filter(|glyph| glyph.id == MISSING).count()
        };
        assert_eq!(boxes("αβΔΩ ←↑→↓⇒ x₀ pₖ₊₁ r² −×·µ≤ e\u{301}\tЖ"), 0);
        assert_eq!(boxes("a漢b🙂"), 2);
    }
}
