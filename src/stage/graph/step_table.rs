//! Step mode's table: the latest of the rows that have been done. Its constants are lengths in ems.

use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::lesson::Table;
use crate::stage::lettering;
use crate::stage::painter::{AMBER, BRIGHT, FAINT, Painter, SOFT, TextStyle};
use crate::stage::symbols::with_symbols;
use std::ops::Range;

/// To the columns' names, and from those to the rule and to where the rows are counted from.
const NAMES_DROP: f64 = 2.2;
const RULE_DROP: f64 = 0.6;
const ROWS_DROP: f64 = 0.3;
const ROW_SPACING: f64 = 1.7;
/// In heights of a capital: between columns, and after the last for a row's mark.
const COLUMN_GAP: f64 = 1.4;
/// Columns are left out from the right rather than have the lettering shrink below this.
const SMALLEST_LETTERING: f64 = 0.62;

pub fn draw(painter: &mut Painter<'_>, area: Rect, table: &Table, done: usize) {
    let em = painter.em;
    let top = area.y0 + NAMES_DROP * em;
    let room = ((area.y1 - top - ROWS_DROP * em) / (ROW_SPACING * em)).max(1.0) as usize;
    let start = done.saturating_sub(room);
    // Rows that are still to come count too, so that the columns hold still as the page fills.
    let columns = Columns::new(table, start..(start + room).min(table.rows.len()), area, em);

    columns.write(painter, &table.columns, "", top, SOFT);
    let y = top + RULE_DROP * em;
    painter.line((Point::new(area.x0, y), Point::new(area.x1, y)), 1.0, FAINT);
    for (place, row) in table.rows[start..done].iter().enumerate() {
        let baseline = top + ROWS_DROP * em + ROW_SPACING * em * (place + 1) as f64;
        let color = if start + place + 1 == done {
            AMBER
        } else {
            BRIGHT
        };
        columns.write(painter, &row.cells, row.mark, baseline, color);
    }
}

struct Columns {
    left: f64,
    /// From there to the right edge of each, in heights of a capital.
    ends: Vec<f64>,
    /// Of a capital, in pixels.
    height: f64,
}

impl Columns {
    fn new(table: &Table, page: Range<usize>, area: Rect, em: f64) -> Self {
        let rows = &table.rows[page];
        let widest_mark = rows
            .iter()
            .map(|row| lettering::width(row.mark))
            .fold(0.0, f64::max);
        let mark_room = if widest_mark > 0.0 {
            COLUMN_GAP + widest_mark
        } else {
            0.0
        };
        let mut ends: Vec<f64> = Vec::new();
        for (column, name) in table.columns.iter().enumerate() {
            let texts = rows.iter().map(|row| &row.cells[column]).chain([name]);
            let widths = texts.map(|text| lettering::width(&with_symbols(text)));
            let end = ends.last().map_or(0.0, |end| end + COLUMN_GAP) + widths.fold(0.0, f64::max);
            if column > 0 && (end + mark_room) * SMALLEST_LETTERING * em > area.width() {
                break;
            }
            ends.push(end);
        }
        let width = ends.last().copied().unwrap_or(0.0) + mark_room;
        let height = em.min(area.width() / width).floor();
        Self {
            left: area.center().x - width * height / 2.0,
            ends,
            height,
        }
    }

    /// Sets `cells` to the right of their columns, and `mark` after the last of them.
    fn write(
        &self,
        painter: &mut Painter<'_>,
        cells: &[String],
        mark: &str,
        baseline: f64,
        color: u32,
    ) {
        let mut put = |text: &str, x: f64, align| {
            let style = TextStyle {
                align,
                height: self.height,
                room: f64::INFINITY,
                color,
            };
            painter.text(
                text,
                Point::new(self.left + x * self.height, baseline),
                style,
            );
        };
        let mut next = 0.0;
        for (cell, &end) in cells.iter().zip(&self.ends) {
            put(&with_symbols(cell), end, Align::Right);
            next = end + COLUMN_GAP;
        }
        put(mark, next, Align::Left);
    }
}
