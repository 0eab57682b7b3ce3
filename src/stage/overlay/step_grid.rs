//! Step mode on the tube: the grid of pixels with its numbers, the true figure, and the two candidates.

use crate::display_list::Drawing;
use crate::display_list::font::Align;
use crate::geometry::{Affine, Point, pixel_bounds};
use crate::lesson::Stepper;
use crate::stage::lettering;
use crate::stage::painter::{BRIGHT, CYAN, Painter, RED, SOFT, TextStyle};
use crate::stage::pane::Placement;
use crate::stage::symbols::with_symbols;
use crate::units::Seconds;

const GRID: u32 = 0x262b31;
/// There is no grid round pixels that are fewer of the frame's wide than this.
const SMALLEST_CELL: f64 = 8.0;
/// For the numbers along the axes, in ems.
const NUMBER_HEIGHT: f64 = 0.9;
/// The least from one to the next, and from each to the figure.
const NUMBER_SPACING: f64 = 1.2;
const NUMBER_CLEARANCE: f64 = 0.4;
/// How far the figure's chords may stray from it, in the scene's pixels.
const TOLERANCE: f64 = 0.01;
/// Half the side of the box round a candidate, in the scene's pixels.
const BOX_REACH: f64 = 0.44;
/// In hairlines.
const LINE_WIDTH: f64 = 1.5;
const MIDPOINT_WIDTH: f64 = 5.0;

pub fn draw(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper, time: Seconds) {
    grid(painter, place, stepper);
    numbers(painter, place, stepper);
    figure(painter, place, stepper);
    candidates(painter, place, stepper, time);
}

fn grid(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper) {
    let size = stepper.size();
    let bounds = pixel_bounds(size);
    if place.face().width() / bounds.width() < SMALLEST_CELL {
        return;
    }
    let mut rule = |from: Point, to: Point| {
        for piece in place.bent_in_scene(from, to) {
            painter.line(piece, painter.hairline(), GRID);
        }
    };
    for column in 0..=size.width {
        let x = column as f64 - 0.5;
        rule(Point::new(x, bounds.y0), Point::new(x, bounds.y1));
    }
    for row in 0..=size.height {
        let y = row as f64 - 0.5;
        rule(Point::new(bounds.x0, y), Point::new(bounds.x1, y));
    }
}

/// The table's own coordinates, under the figure and to its left.
fn numbers(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper) {
    let em = painter.em;
    let height = (NUMBER_HEIGHT * em).floor();
    let width = |number: i64| lettering::width(&label(number)) * height;
    let figure = stepper.table.bounds();
    let [left, bottom, right, top] =
        [figure.x0, figure.y0, figure.x1, figure.y1].map(|edge| edge as i64);
    let cell = place.face().width() / pixel_bounds(stepper.size()).width();
    let every = |extent: f64| ((extent + NUMBER_SPACING * em) / cell).ceil().max(1.0) as usize;
    // A number is in the middle of the next pixel, or further out if it would touch the figure there.
    let away = |extent: f64| cell.max((cell + extent) / 2.0 + NUMBER_CLEARANCE * em);

    for x in (left..=right).step_by(every(width(left).max(width(right)))) {
        let center = place.scene(stepper.place((x, bottom))) + (0.0, away(height));
        write_number(painter, x, center, height);
    }
    for y in (bottom..=top).step_by(every(height)) {
        let center = place.scene(stepper.place((left, y))) - (away(width(y)), 0.0);
        write_number(painter, y, center, height);
    }
}

fn label(number: i64) -> String {
    with_symbols(&number.to_string())
}

/// A number that the edge of the tube would cut is moved in.
fn write_number(painter: &mut Painter<'_>, number: i64, center: Point, height: f64) {
    let text = label(number);
    let reach = lettering::width(&text) * height / 2.0;
    let bounds = painter.bounds;
    let x = center.x.min(bounds.x1 - reach).max(bounds.x0 + reach);
    let baseline = (center.y + height / 2.0).min(bounds.y1);
    let style = TextStyle {
        align: Align::Center,
        height,
        room: bounds.width(),
        color: SOFT,
    };
    painter.text(&text, Point::new(x, baseline), style);
}

fn figure(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper) {
    let Some(figure) = stepper.figure() else {
        return;
    };
    let width = LINE_WIDTH * painter.hairline();
    for chain in figure.chains(Affine::IDENTITY, pixel_bounds(stepper.size()), TOLERANCE) {
        for ends in chain.windows(2) {
            for piece in place.bent_in_scene(ends[0], ends[1]) {
                painter.stroke(piece, width, RED);
            }
        }
    }
}

/// A box round each of the pixels that the next step chooses between, and a dot between them.
fn candidates(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper, time: Seconds) {
    let next = stepper.table.rows.get(stepper.done_at(time));
    let Some(candidates) = next.and_then(|row| row.candidates) else {
        return;
    };
    let [first, second] = candidates.map(|pixel| stepper.place(pixel));
    for center in [first, second] {
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
            .map(|(x, y)| place.scene(center + (x * BOX_REACH, y * BOX_REACH)));
        painter.outline(&corners, LINE_WIDTH * painter.hairline(), CYAN);
    }
    let midpoint = place.scene(first.midpoint(second));
    let width = MIDPOINT_WIDTH * painter.hairline();
    painter.stroke((midpoint, midpoint), width, BRIGHT);
}
