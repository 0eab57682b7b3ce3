//! Step mode on the tube: the grid of pixels with its numbers, the true figure, and the two candidates.

use crate::display_list::Drawing;
use crate::display_list::font::Align;
use crate::geometry::{Affine, Point, pixel_bounds};
use crate::lesson::Stepper;
use crate::stage::painter::{BRIGHT, CYAN, MUTED, Painter, RED, TextStyle};
use crate::stage::pane::Placement;
use crate::units::Seconds;

const GRID: u32 = 0x262b31;
/// There is no grid round pixels that are fewer of the frame's wide than this.
const SMALLEST_CELL: f64 = 8.0;
/// For the numbers along the axes, in ems.
const NUMBER_SPACING: f64 = 2.5;
const NUMBER_HEIGHT: f64 = 0.8;
const NUMBER_ROOM: f64 = 3.0;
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
    let columns = pixel_bounds(stepper.size()).width();
    let spacing = NUMBER_SPACING * em * columns / place.face().width();
    let every = spacing.ceil().max(1.0) as usize;
    let style = TextStyle {
        align: Align::Center,
        height: NUMBER_HEIGHT * em,
        room: NUMBER_ROOM * em,
        color: MUTED,
    };
    let mut write = |number: i64, pixel| {
        let at = place.scene(stepper.place(pixel)) + (0.0, style.height / 2.0);
        painter.text(&number.to_string(), at, style);
    };
    let figure = stepper.table.bounds();
    let (left, bottom) = (figure.x0 as i64, figure.y0 as i64);
    for x in (left..=figure.x1 as i64).step_by(every) {
        write(x, (x, bottom - 1));
    }
    for y in (bottom..=figure.y1 as i64).step_by(every) {
        write(y, (left - 1, y));
    }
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
