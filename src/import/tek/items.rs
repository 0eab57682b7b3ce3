//! The terminal's marks as display-list items.

use super::terminal::{Address, CharacterCell, Mark};
use crate::display_list::font::{Align, stroke_text, text_width};
use crate::display_list::{Item, Pen, Primitive};
use crate::geometry::{Affine, BezPath, Point};

/// A scene unit is one of the 4010's addresses, which is this many of the 4014's.
const ADDRESSES_PER_UNIT: f64 = 4.0;
/// Scene units in one unit of a dash pattern: dots are then about 3 mm apart on the real screen.
const DASH_UNIT: f32 = 3.0;
/// The height of a capital, as a share of its cell's.
const CAPITAL_SHARE: f64 = 0.56;
/// How much narrower than Hershey's the letters are drawn.
const CONDENSED: f64 = 0.85;

pub fn to_scene((x, y): Address) -> Point {
    Point::new(
        f64::from(x) / ADDRESSES_PER_UNIT,
        f64::from(y) / ADDRESSES_PER_UNIT,
    )
}

/// A vector starts `dash_offset` into its pattern. An erase is no item.
pub fn item(mark: Mark, dash_offset: f32) -> Option<Item> {
    let mut pen = Pen {
        beam: mark.beam()?,
        ..Pen::default()
    };
    let primitive = match mark {
        Mark::Vector {
            from, to, style, ..
        } => {
            pen.style = style;
            pen.dash_unit = DASH_UNIT;
            pen.dash_offset = dash_offset;
            Primitive::Line(to_scene(from), to_scene(to))
        }
        Mark::Point { at, percent, .. } => {
            pen.intensity = f32::from(percent) / 100.0;
            Primitive::Point(to_scene(at))
        }
        Mark::Character { at, cell, code, .. } => Primitive::Path(character(code, at, cell)),
        Mark::Erase => return None,
    };
    Some(Item {
        primitive,
        pen,
        fill: None,
        clip: None,
    })
}

/// Centred in the cell whose lower left corner is `at`, and squeezed if it would be wider.
fn character(code: u8, at: Address, cell: CharacterCell) -> BezPath {
    let text = char::from(code).to_string();
    let corner = to_scene(at);
    let cell = to_scene((cell.width, cell.height));
    let height = CAPITAL_SHARE * cell.y;
    let width = (CONDENSED * height).min(cell.x / text_width(&text));
    let place = Affine::new([width, 0.0, 0.0, height, corner.x + cell.x / 2.0, corner.y]);
    place * stroke_text(&text, Align::Center)
}
