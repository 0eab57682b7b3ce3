//! Step mode's page: the grid and the reason for the last step, and beside them the tube and the table.
//!
//! Its constants are lengths in ems.

use super::paper::{Paper, extent, left_margin};
use super::picture::Key;
use super::{SCREEN, marks, step_table};
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect, fit};
use crate::lesson::{Explanation, Stepper, Table};
use crate::stage::lettering::wrapped;
use crate::stage::painter::{AMBER, BRIGHT, GREEN, Painter, SOFT, TextStyle};
use crate::stage::symbols::with_symbols;
use crate::units::Seconds;

const MARGIN: f64 = 1.4;
const HEADING_HEIGHT: f64 = 5.2;
const REASON_HEIGHT: f64 = 7.2;
/// Under the grid, for its numbers.
const NUMBER_ROOM: f64 = 2.0;
/// The tube and the table have this share of the width, and the tube this share of their height.
const ASIDE_SHARE: f64 = 0.36;
const TUBE_SHARE: f64 = 0.44;
/// Where a step chooses between pixels and they would be smaller than the first, they are the second, and the view follows.
const SMALLEST_CHOSEN_CELL: f64 = 2.2;
const FOLLOWED_CELL: f64 = 3.6;
const LARGEST_CELL: f64 = 6.0;

/// A line of text.
struct Role {
    /// From the top of its block.
    baseline: f64,
    height: f64,
    color: u32,
}

const TITLE: Role = Role {
    baseline: 2.3,
    height: 1.3,
    color: BRIGHT,
};
const CONSTANTS: Role = Role {
    baseline: 4.3,
    height: 1.0,
    color: SOFT,
};
const RULE: Role = Role {
    baseline: 2.1,
    height: 1.55,
    color: AMBER,
};
const ASIDE: Role = Role {
    baseline: 4.3,
    height: 1.1,
    color: SOFT,
};
const FINDING: Role = Role {
    baseline: 6.3,
    height: 1.1,
    color: GREEN,
};
/// Before the first step, the notes take the reason's place.
const NOTE_SPACING: f64 = 1.9;
const MOST_NOTE_LINES: usize = 3;

/// In pixels.
pub struct StepPage {
    heading: Rect,
    graph: Rect,
    pub tube: Rect,
    table: Rect,
    reason: Rect,
}

impl StepPage {
    pub fn new(frame: Rect, em: f64) -> Self {
        // In a small frame the lettering would leave no room for the rest.
        let em = em
            .min(frame.height() / (2.0 * (HEADING_HEIGHT + REASON_HEIGHT)))
            .min(frame.width() / (8.0 * MARGIN));
        let inner = frame.inflate(-MARGIN * em, 0.0);
        let top = frame.y0 + HEADING_HEIGHT * em;
        let bottom = frame.y1 - REASON_HEIGHT * em;
        let aside = Rect::new(
            inner.x1 - ASIDE_SHARE * inner.width(),
            top,
            inner.x1,
            bottom,
        );
        let tube_room = Rect {
            y1: top + TUBE_SHARE * aside.height(),
            ..aside
        };
        let tube = fit(4.0 / 3.0, tube_room);
        Self {
            heading: Rect { y1: top, ..inner },
            graph: Rect::new(inner.x0, top, aside.x0 - 2.0 * MARGIN * em, bottom),
            tube: tube.expand().intersect(frame),
            table: Rect {
                y0: tube_room.y1,
                ..aside
            },
            reason: Rect {
                y0: bottom,
                ..inner
            },
        }
    }

    pub fn draw(&self, painter: &mut Painter<'_>, stepper: &Stepper, time: Seconds) {
        let table = &stepper.table;
        let done = stepper.done_at(time);
        let explanation = done.checked_sub(1).map(|index| table.explain(index));
        TITLE.write(painter, self.heading, &with_symbols(&table.title));
        CONSTANTS.write(
            painter,
            self.heading,
            &with_symbols(&table.constants_line()),
        );
        self.draw_graph(painter, stepper, time, explanation.as_ref());
        step_table::draw(painter, self.table, table, done);
        match explanation {
            Some(Explanation { rule, aside, .. }) => {
                RULE.write(painter, self.reason, &rule);
                ASIDE.write(painter, self.reason, &aside);
            }
            None => self.write_notes(painter, table),
        }
        if done == table.rows.len()
            && let Some(finding) = table.findings.first()
        {
            FINDING.write(painter, self.reason, &with_symbols(finding));
        }
    }

    fn write_notes(&self, painter: &mut Painter<'_>, table: &Table) {
        let text = with_symbols(&table.notes.join(" ").replace('`', ""));
        let room = self.reason.width() / (ASIDE.height * painter.em);
        for (index, line) in wrapped(&text, room, MOST_NOTE_LINES)
            .into_iter()
            .enumerate()
        {
            let role = Role {
                baseline: RULE.baseline + NOTE_SPACING * index as f64,
                ..ASIDE
            };
            role.write(painter, self.reason, line);
        }
    }

    fn draw_graph(
        &self,
        painter: &mut Painter<'_>,
        stepper: &Stepper,
        time: Seconds,
        explanation: Option<&Explanation>,
    ) {
        let em = painter.em;
        let table = &stepper.table;
        let cells = extent(table);
        let left = self.graph.x0 + left_margin(cells) * em;
        let key = Key::new(table, (self.graph.x1 - left) / em, &SCREEN);
        let bottom = self.graph.y1 - (NUMBER_ROOM + key.height()) * em;
        let area = Rect::new(left, self.graph.y0, self.graph.x1, bottom).round();
        if area.width() < 1.0 || area.height() < 1.0 {
            return;
        }
        let cell = cell_size(table, cells, area, em);
        // It goes no further than the figure does, and stays in the middle of one that fits.
        let slack = (cells.size() - area.size() / cell).to_vec2() / 2.0;
        let from_middle = stepper.focus(time) - cells.center();
        let held = |offset: f64, slack: f64| offset.clamp(-slack.max(0.0), slack.max(0.0));
        let middle = cells.center() + (held(from_middle.x, slack.x), held(from_middle.y, slack.y));

        let paper = Paper::new(area, cell, middle, &SCREEN);
        paper.draw(painter, table, stepper.done_at(time));
        let of_step = explanation
            .iter()
            .flat_map(|explanation| &explanation.marks);
        marks::draw(
            painter,
            &paper,
            table.figure.as_ref(),
            of_step.chain(&table.setting),
        );
        key.draw(
            painter,
            Point::new(left, bottom + NUMBER_ROOM * em),
            &SCREEN,
        );
    }
}

fn cell_size(table: &Table, cells: Rect, area: Rect, em: f64) -> f64 {
    let fitting = (area.width() / cells.width()).min(area.height() / cells.height());
    let cell = if table.chooses_pixels() && fitting < SMALLEST_CHOSEN_CELL * em {
        FOLLOWED_CELL * em
    } else {
        fitting
    };
    let cell = cell.min(LARGEST_CELL * em);
    if cell >= 2.0 { cell.floor() } else { cell }
}

impl Role {
    fn write(&self, painter: &mut Painter<'_>, block: Rect, text: &str) {
        let style = TextStyle {
            align: Align::Left,
            height: self.height * painter.em,
            room: block.width(),
            color: self.color,
        };
        painter.text(
            text,
            Point::new(block.x0, block.y0 + self.baseline * painter.em),
            style,
        );
    }
}
