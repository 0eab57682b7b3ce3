//! Step mode beside the tube: the table's rows so far, then the decision that the next step will make.

use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::lesson::{Stepper, Table};
use crate::stage::lettering;
use crate::stage::painter::{AMBER, BRIGHT, CYAN, FAINT, GREEN, Painter, SOFT, TextStyle};
use crate::stage::symbols::with_symbols;
use crate::units::Seconds;
use std::ops::Range;

/// The table's em is this many of the frame's, unless fewer than [`FEWEST_EMS`] would then fit its height.
const ENLARGEMENT: f64 = 1.15;
const FEWEST_EMS: f64 = 18.0;
/// Steps down the page, in the table's ems: to each line of the heading, and on to the columns' names.
const HEADING_SPACING: f64 = 1.9;
const NAMES_DROP: f64 = 2.6;
/// From the columns' names: to the rule, and to where the rows are counted from.
const RULE_DROP: f64 = 0.6;
const ROWS_DROP: f64 = 0.3;
const ROW_SPACING: f64 = 1.7;
/// The room left under the rows for the question, in rows.
const QUESTION_ROWS: f64 = 4.0;
/// In heights of a capital: between columns, and after the last for a row's mark.
const COLUMN_GAP: f64 = 1.6;
const MARK_ROOM: f64 = 2.0;
/// A decision is shown to the nearest 1 in this many.
const DECISION_STEPS: f64 = 1e4;

pub fn draw(painter: &mut Painter<'_>, area: Rect, stepper: &Stepper, time: Seconds) {
    let em = (ENLARGEMENT * painter.em).min(area.height() / FEWEST_EMS);
    let sheet = StepSheet {
        table: &stepper.table,
        done: stepper.done_at(time),
        area,
        em,
    };
    let title_baseline = area.y0 + HEADING_SPACING * em;
    let constants_baseline = title_baseline + HEADING_SPACING * em;
    sheet.line(painter, &sheet.table.title, title_baseline, BRIGHT);
    sheet.line(
        painter,
        &sheet.table.constants_line(),
        constants_baseline,
        SOFT,
    );
    sheet.rows(painter, constants_baseline + NAMES_DROP * em);
    sheet.question(painter);
}

struct StepSheet<'a> {
    table: &'a Table,
    /// How many of its rows have been done.
    done: usize,
    area: Rect,
    em: f64,
}

impl StepSheet<'_> {
    fn line(&self, painter: &mut Painter<'_>, text: &str, baseline: f64, color: u32) {
        let style = TextStyle {
            align: Align::Left,
            height: self.em,
            room: self.area.width(),
            color,
        };
        painter.text(
            &with_symbols(text),
            Point::new(self.area.x0, baseline),
            style,
        );
    }

    /// The columns' names on the baseline `top`, and under them as many of the latest rows as fit.
    fn rows(&self, painter: &mut Painter<'_>, top: f64) {
        let Self {
            table, area, em, ..
        } = *self;
        let room = ((area.y1 - top) / (ROW_SPACING * em) - QUESTION_ROWS).max(1.0) as usize;
        let end = (self.done + 1).min(table.rows.len());
        let start = end.saturating_sub(room);
        // Rows that are still to come count too, so that the columns hold still as the page fills.
        let columns = self.columns(start..(start + room).min(table.rows.len()));

        columns.write(painter, &table.columns, "", top, SOFT);
        let y = top + RULE_DROP * em;
        painter.line((Point::new(area.x0, y), Point::new(area.x1, y)), 1.0, FAINT);
        for (place, index) in (start..end).enumerate() {
            let baseline = top + ROWS_DROP * em + ROW_SPACING * em * (place + 1) as f64;
            let color = match self.done - index {
                0 => CYAN,
                1 => AMBER,
                _ => BRIGHT,
            };
            let (cells, mark) = self.known_of_row(index);
            columns.write(painter, cells, mark, baseline, color);
        }
    }

    fn columns(&self, page: Range<usize>) -> Columns {
        let rows = &self.table.rows[page];
        let mut ends = Vec::new();
        let mut start = 0.0;
        for (column, name) in self.table.columns.iter().enumerate() {
            let texts = rows.iter().map(|row| &row.cells[column]).chain([name]);
            let widths = texts.map(|text| lettering::width(&with_symbols(text)));
            let end = start + widths.fold(0.0, f64::max);
            ends.push(end);
            start = end + COLUMN_GAP;
        }
        Columns {
            left: self.area.x0,
            ends,
            height: self.em.min(self.area.width() / (start + MARK_ROOM)),
        }
    }

    /// Its cells and its mark. The row that is still to be done stops short of its outcome.
    fn known_of_row(&self, index: usize) -> (&[String], &str) {
        let row = &self.table.rows[index];
        if index < self.done {
            return (&row.cells, row.mark);
        }
        let columns = self.table.columns.iter();
        let known = columns.take_while(|name| *name != "pixel").count();
        (&row.cells[..known], "?")
    }

    /// What the next step decides, or after the last what was found.
    fn question(&self, painter: &mut Painter<'_>) {
        let baseline = self.area.y1 - self.em;
        let Some(row) = self.table.rows.get(self.done) else {
            let finding = self.table.findings.first().map_or("", String::as_str);
            return self.line(painter, finding, baseline, GREEN);
        };
        let question = match (row.candidates, row.decision) {
            (Some([first, second]), Some(decision)) => {
                let decision = (decision * DECISION_STEPS).round() / DECISION_STEPS;
                format!("{decision} decides: {first:?} or {second:?}?")
            }
            _ => "The next pixel needs no decision.".into(),
        };
        self.line(painter, &question, baseline, CYAN);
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
