//! A bar under the tube that shows how one refresh is spent: drawing, in blank travel, and idle.

use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::stage::painter::{CYAN, FAINT, GREEN, Painter, SOFT, TextStyle};
use crate::stage::probe::{Probe, TimeSpent};
use crate::stage::quantities::duration;
use crate::units::Seconds;

/// In ems.
pub const HEIGHT: f64 = 2.6;
/// In ems from the top.
const BAR_TOP: f64 = 0.2;
const BAR_BOTTOM: f64 = 0.7;
const BASELINE: f64 = 2.05;
/// In ems.
const LABEL_HEIGHT: f64 = 0.95;
/// So many of the widest labels would fill the width, which leaves gaps between three.
const LABELS_ACROSS: f64 = 3.2;
const BAR_OPACITY: f32 = 0.85;

/// A stretch of the bar, and its label.
struct Expense {
    name: &'static str,
    time: fn(&TimeSpent) -> Seconds,
    bar_color: u32,
    label_color: u32,
    align: Align,
}

const EXPENSES: [Expense; 3] = [
    Expense {
        name: "drawing",
        time: |spent| spent.drawing,
        bar_color: GREEN,
        label_color: GREEN,
        align: Align::Left,
    },
    Expense {
        name: "blank",
        time: |spent| spent.blank,
        bar_color: CYAN,
        label_color: CYAN,
        align: Align::Center,
    },
    Expense {
        name: "idle",
        time: |spent| spent.idle,
        bar_color: FAINT,
        label_color: SOFT,
        align: Align::Right,
    },
];

pub fn draw(painter: &mut Painter<'_>, area: Rect, probe: &Probe) {
    let em = painter.em;
    let spent = probe.time_spent();
    let (top, bottom) = (area.y0 + BAR_TOP * em, area.y0 + BAR_BOTTOM * em);
    let mut left = area.x0;
    for (index, expense) in EXPENSES.iter().enumerate() {
        let time = (expense.time)(&spent);
        let right = left + area.width() * (time / probe.cycle().length());
        let bar = Rect::new(left, top, right.min(area.x1), bottom);
        painter.fill(bar, expense.bar_color, BAR_OPACITY);
        left = right;

        let label = format!("{} {}", expense.name, duration(time));
        let x = area.x0 + area.width() * index as f64 / 2.0;
        let style = TextStyle {
            align: expense.align,
            height: LABEL_HEIGHT * em,
            room: area.width() / LABELS_ACROSS,
            color: expense.label_color,
        };
        painter.text(&label, Point::new(x, area.y0 + BASELINE * em), style);
    }
}
