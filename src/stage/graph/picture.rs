//! A whole table as a picture on white.

use super::paper::{Paper, extent, left_margin};
use super::{ALGORITHM_COLORS, PRINT, Theme, marks};
use crate::display_list::font::Align;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
use crate::lesson::{Details, Table};
use crate::stage::lettering;
use crate::stage::painter::{Painter, TextStyle};
use crate::units::Resolution;

/// In cells.
const WIDEST_PICTURE: f64 = 2000.0;
/// In pixels.
const PREFERRED_SIDE: f64 = 1000.0;
const SMALLEST_CELL: f64 = 2.0;
const LARGEST_CELL: f64 = 48.0;
const EM: f64 = 15.0;
/// Room for the numbers at the left, at least, and below; and what is left at the top and the right.
const LEFT_MARGIN: f64 = 56.0;
const BOTTOM_MARGIN: f64 = 42.0;
const SLIM_MARGIN: f64 = 14.0;
/// In ems: a line of a key, its swatches, and the gap after a swatch.
const KEY_LINE: f64 = 2.0;
const SWATCH: f64 = 1.2;
const KEY_GAP: f64 = 0.5;

/// The lit cells on paper, with the true figure over them, as `0x00RRGGBB`.
pub fn grid_picture(table: &Table) -> Result<(Resolution, Vec<u32>)> {
    if matches!(table.details, Details::Buffer(_)) {
        return Err(Error::new(
            "a frame buffer's arithmetic has no pixels to draw",
        ));
    }
    let cells = extent(table);
    if table.bounds().size().max_side() > WIDEST_PICTURE {
        return Err(Error::new(format!(
            "a grid picture is at most {WIDEST_PICTURE} cells across"
        )));
    }
    let cell = (PREFERRED_SIDE / cells.size().max_side())
        .clamp(SMALLEST_CELL, LARGEST_CELL)
        .floor();
    let left = (left_margin(cells) * EM).ceil().max(LEFT_MARGIN);
    let area = Rect::from_origin_size((left, SLIM_MARGIN), cells.size() * cell);
    let key = Key::new(table, area.width() / EM, &PRINT);
    let width = area.x1.max(left + key.width * EM) + SLIM_MARGIN;
    let size = Resolution::new(
        width as usize,
        (area.y1 + BOTTOM_MARGIN + key.height() * EM) as usize,
    );

    let mut pixels = vec![PRINT.paper; size.pixels()];
    let mut painter = Painter::new(&mut pixels, size);
    painter.em = EM;
    let paper = Paper::new(area, cell, cells.center(), &PRINT);
    paper.draw(&mut painter, table, table.rows.len());
    marks::draw(
        &mut painter,
        &paper,
        table.figure.as_ref(),
        table.outcome.iter().chain(&table.setting),
    );
    key.draw(
        &mut painter,
        Point::new(left, area.y1 + BOTTOM_MARGIN),
        &PRINT,
    );
    Ok((size, pixels))
}

/// Which colour is which algorithm's, in a comparison. Lengths are in ems.
#[derive(Default)]
pub(super) struct Key {
    entries: Vec<Entry>,
    width: f64,
}

struct Entry {
    name: &'static str,
    color: u32,
    corner: Point,
}

impl Key {
    pub fn new(table: &Table, room: f64, theme: &Theme) -> Self {
        let mut key = Self::default();
        let Details::Comparison(comparison) = &table.details else {
            return key;
        };
        let agreed = if comparison.names.len() == 2 {
            "both"
        } else {
            "all"
        };
        let named = comparison
            .names
            .iter()
            .copied()
            .zip(ALGORITHM_COLORS.into_iter().cycle());
        let mut corner = Point::ZERO;
        for (name, color) in [(agreed, theme.lit)].into_iter().chain(named) {
            let width = SWATCH + KEY_GAP + lettering::width(name);
            if corner.x > 0.0 && corner.x + width > room {
                corner = Point::new(0.0, corner.y + KEY_LINE);
            }
            key.entries.push(Entry {
                name,
                color,
                corner,
            });
            key.width = key.width.max(corner.x + width);
            corner.x += width + SWATCH;
        }
        key
    }

    pub fn height(&self) -> f64 {
        self.entries
            .last()
            .map_or(0.0, |last| last.corner.y + KEY_LINE)
    }

    pub fn draw(&self, painter: &mut Painter<'_>, corner: Point, theme: &Theme) {
        let em = painter.em;
        let style = TextStyle {
            align: Align::Left,
            height: em,
            room: f64::INFINITY,
            color: theme.text,
        };
        for entry in &self.entries {
            let swatch = Rect::from_origin_size(
                corner + entry.corner.to_vec2() * em,
                (SWATCH * em, SWATCH * em),
            );
            painter.fill(swatch, entry.color, 1.0);
            painter.text(
                entry.name,
                Point::new(swatch.x1 + KEY_GAP * em, swatch.center().y + em / 2.0),
                style,
            );
        }
    }
}
