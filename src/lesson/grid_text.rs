//! A table's pixels as a grid of characters.

use super::table::{Details, Table, center};
use crate::raster::Pixel;
use std::collections::BTreeMap;

/// In cells.
const WIDEST_TEXT: f64 = 64.0;
/// A `Rect` leaves out its far sides, but a window's boundary is inside it.
const BOUNDARY_SLACK: f64 = 1e-9;
/// The least coverage that is shown as lit, rather than partly lit.
const MOSTLY_LIT: f32 = 0.75;
/// For the groups of algorithms that chose a pixel which the others did not.
const LETTERS: &str = "abcdefghijklmnpqrstuvwxyz";

/// The character of each pixel that has one, and a line for each that needs explaining.
fn characters(table: &Table) -> (BTreeMap<Pixel, char>, Vec<String>) {
    let mut cells: BTreeMap<Pixel, char> = table.given.iter().map(|&pixel| (pixel, 'o')).collect();
    for lit in table.lit() {
        cells.insert(
            lit.pixel,
            if lit.coverage >= MOSTLY_LIT { '#' } else { '+' },
        );
    }
    let Details::Comparison(comparison) = &table.details else {
        return (cells, Vec::new());
    };
    let mut groups = Vec::new();
    let mut key = Vec::new();
    for &index in &comparison.differing_rows {
        for lit in &table.rows[index].plotted {
            let choosers = comparison.choosers(index, lit.pixel);
            let place = groups.iter().position(|group| *group == choosers);
            let letter = LETTERS
                .chars()
                .nth(place.unwrap_or(groups.len()))
                .unwrap_or('+');
            cells.insert(lit.pixel, letter);
            if place.is_none() {
                let names: Vec<&str> = choosers
                    .iter()
                    .map(|&algorithm| comparison.names[algorithm])
                    .collect();
                key.push(format!("{letter}: only {}\n", names.join(", ")));
                groups.push(choosers);
            }
        }
    }
    (cells, key)
}

/// With y up: `#` is lit, `+` partly lit, `o` an outline, `:` in the window.
///
/// `None` if it would be too large to read.
pub fn grid_text(table: &Table) -> Option<String> {
    let bounds = table.bounds();
    if bounds.size().max_side() >= WIDEST_TEXT {
        return None;
    }
    let (characters, key) = characters(table);
    let is_in_window = |pixel: Pixel| {
        table.window().is_some_and(|window| {
            let closed = window.inflate(BOUNDARY_SLACK, BOUNDARY_SLACK);
            closed.contains(center(pixel))
        })
    };
    let cell = |pixel: Pixel| match characters.get(&pixel) {
        Some(character) => *character,
        None if is_in_window(pixel) => ':',
        None => '.',
    };

    let (left, right) = (bounds.x0 as i64, bounds.x1 as i64);
    let (bottom, top) = (bounds.y0 as i64, bounds.y1 as i64);
    let margin = widest_label(bottom, top);
    let mut text = String::new();
    for y in (bottom..=top).rev() {
        let cells: String = (left..=right).flat_map(|x| [' ', cell((x, y))]).collect();
        text += &format!("{y:>margin$} |{cells}\n");
    }
    text += &format!("{:margin$}   {}\n", "", column_labels(left, right));
    Some(text + &key.concat())
}

/// As many as fit with a space between them, under cells that are two characters wide.
fn column_labels(left: i64, right: i64) -> String {
    let every = widest_label(left, right) / 2 + 1;
    let width = 2 * every;
    let labels: String = (left..=right)
        .step_by(every)
        .map(|x| format!("{x:<width$}"))
        .collect();
    labels.trim_end().into()
}

fn widest_label(first: i64, last: i64) -> usize {
    first.to_string().len().max(last.to_string().len())
}
