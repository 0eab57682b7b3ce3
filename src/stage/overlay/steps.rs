//! Step mode's overlay: the grid, the true figure, the two candidates, and the table beside them.

use crate::display_list::Drawing;
use crate::display_list::font::Align;
use crate::geometry::{Affine, Point, Rect, pixel_bounds};
use crate::lesson::Stepper;
use crate::stage::painter::{AMBER, BRIGHT, CYAN, FAINT, GREEN, MUTED, PITCH, Painter, RED};
use crate::stage::pane::Placement;
use crate::units::Seconds;

pub fn on_tube(painter: &mut Painter<'_>, place: Placement, stepper: &Stepper, time: Seconds) {
    let (bounds, hairline) = (pixel_bounds(stepper.size()), painter.hairline());
    if place.face().width() / bounds.width() >= 8.0 {
        let columns = (0..=stepper.size().width)
            .map(|x| ((x as f64 - 0.5, bounds.y0), (x as f64 - 0.5, bounds.y1)));
        let rows = (0..=stepper.size().height)
            .map(|y| ((bounds.x0, y as f64 - 0.5), (bounds.x1, y as f64 - 0.5)));
        for (from, to) in columns.chain(rows) {
            place
                .bent_in_scene(from.into(), to.into())
                .for_each(|piece| painter.line(piece, hairline, 0x262b31));
        }
    }
    let (figure, em) = (stepper.table.bounds(), painter.em);
    let every = (2.5 * em * bounds.width() / place.face().width())
        .ceil()
        .max(1.0) as usize;
    let (left, bottom) = (figure.x0 as i64, figure.y0 as i64);
    let columns = (left..=figure.x1 as i64)
        .step_by(every)
        .map(|x| (x, (x, bottom - 1)));
    for (number, cell) in columns.chain(
        (bottom..=figure.y1 as i64)
            .step_by(every)
            .map(|y| (y, (left - 1, y))),
    ) {
        painter.text(
            &number.to_string(),
            place.scene(stepper.place(cell)) + (0.0, 0.4 * em),
            Align::Center,
            (0.8 * em, 3.0 * em),
            MUTED,
        );
    }
    for chain in stepper
        .figure()
        .iter()
        .flat_map(|figure| figure.chains(Affine::IDENTITY, bounds, 0.01))
    {
        let pieces = chain
            .windows(2)
            .flat_map(|ends| place.bent_in_scene(ends[0], ends[1]));
        pieces.for_each(|piece| painter.stroke(piece, 1.5 * hairline, RED));
    }
    let next = stepper.table.rows.get(stepper.done_at(time));
    if let Some(candidates) = next.and_then(|row| row.candidates) {
        let centers = candidates.map(|pixel| stepper.place(pixel));
        for center in centers {
            let corners = [(-0.44, -0.44), (0.44, -0.44), (0.44, 0.44), (-0.44, 0.44)]
                .map(|corner| place.scene(center + corner));
            painter.outline(&corners, 1.5 * hairline, CYAN);
        }
        let midpoint = place.scene(centers[0].midpoint(centers[1]));
        painter.stroke((midpoint, midpoint), 5.0 * hairline, BRIGHT);
    }
}

/// The rows so far, then the decision that the next step will make.
pub fn table(painter: &mut Painter<'_>, area: Rect, stepper: &Stepper, time: Seconds) {
    let (table, done) = (&*stepper.table, stepper.done_at(time));
    let em = (1.15 * painter.em).min(area.height() / 18.0);
    let mut y = area.y0;
    let mut line = |painter: &mut Painter<'_>, text: &str, color: u32| {
        y += 1.9 * em;
        painter.text(
            text,
            Point::new(area.x0, y),
            Align::Left,
            (em, area.width()),
            color,
        );
        y
    };
    line(painter, &table.title, BRIGHT);
    let top = line(painter, &table.constants_line(), MUTED) + 2.6 * em;

    let room = ((area.y1 - top) / (1.7 * em) - 4.0).max(1.0) as usize;
    let shown =
        (done + 1).min(table.rows.len()).saturating_sub(room)..(done + 1).min(table.rows.len());
    let page = shown.start..(shown.start + room).min(table.rows.len());
    let width = |column: usize| {
        table.rows[page.clone()]
            .iter()
            .map(|row| row.cells[column].len())
            .fold(table.columns[column].len(), usize::max)
    };
    let widths: Vec<usize> = (0..table.columns.len()).map(width).collect();
    let height = em
        .min(area.width() / (PITCH * (widths.iter().sum::<usize>() + 2 * widths.len() + 3) as f64));
    let join = |cells: &[String]| {
        cells
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:>width$}  "))
            .collect::<String>()
    };
    painter.fixed_text(
        &join(&table.columns),
        Point::new(area.x0, top),
        height,
        MUTED,
    );
    painter.line(
        (
            Point::new(area.x0, top + 0.6 * em),
            Point::new(area.x1, top + 0.6 * em),
        ),
        1.0,
        FAINT,
    );
    let outcome = table
        .columns
        .iter()
        .position(|column| column == "pixel")
        .unwrap_or(table.columns.len());
    for (place, index) in shown.enumerate() {
        let (row, at) = (
            &table.rows[index],
            Point::new(area.x0, top + 0.3 * em + 1.7 * em * (place + 1) as f64),
        );
        match done - index {
            0 => painter.fixed_text(
                &format!("{} ?", join(&row.cells[..outcome])),
                at,
                height,
                CYAN,
            ),
            age => painter.fixed_text(
                &(join(&row.cells) + row.mark),
                at,
                height,
                if age == 1 { AMBER } else { BRIGHT },
            ),
        }
    }

    let (question, color) = match table.rows.get(done) {
        Some(row) => match row.candidates.zip(row.decision) {
            Some(([a, b], value)) => (
                format!("{} decides: {a:?} or {b:?}?", (value * 1e4).round() / 1e4),
                CYAN,
            ),
            None => ("The next pixel needs no decision.".into(), CYAN),
        },
        None => (table.findings.first().cloned().unwrap_or_default(), GREEN),
    };
    painter.text(
        &question,
        Point::new(area.x0, area.y1 - em),
        Align::Left,
        (em, area.width()),
        color,
    );
}
