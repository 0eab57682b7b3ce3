//! The table of a line algorithm.

use super::line_methods::{Course, Method};
use super::table::{
    Details, LARGEST_COORDINATE, LitPixel, MOST_STEPS, Row, TIE, Table, headings, number,
    pixel_text, point_text,
};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::error::{Error, Result};
use crate::geometry::clip::Segment;
use crate::geometry::{Point, round_half_up};
use crate::notation::Keyword;
use crate::raster::Pixel;
use crate::raster::line::{LineStep, Walk, nearest_pixel};

/// How an algorithm fared on a line.
#[derive(Clone, Debug)]
pub struct LineSummary {
    pub walk: Walk,
    /// As they were given.
    pub ends: Segment,
    /// Of any pixel from the true line, along the minor axis.
    pub greatest_distance: f64,
}

impl LineSummary {
    /// The title, without the algorithm's name.
    pub fn subject(&self) -> String {
        let (from, to) = self.ends;
        format!("line from {} to {}", point_text(from), point_text(to))
    }
}

/// What each algorithm does for every pixel, besides counting along the major axis.
pub fn operations(algorithm: LineAlgorithm) -> &'static str {
    match algorithm {
        LineAlgorithm::Direct => "1 float multiply, 1 float add, 1 rounding",
        LineAlgorithm::Dda => "1 float add, 1 rounding",
        LineAlgorithm::FractionalDda => "2 float adds, 2 roundings",
        LineAlgorithm::IntegerDda => "1 to 3 integer adds, 2 comparisons",
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
            "1 or 2 integer adds, 1 sign test"
        }
        LineAlgorithm::Midpoint => "1 or 2 adds, 1 sign test",
        LineAlgorithm::Wu => "1 float multiply, 2 float adds, 1 floor, 2 blends",
    }
}

pub fn line_table(algorithm: LineAlgorithm, ends: Segment) -> Result<Table> {
    let walk = traceable_walk(algorithm, ends)?;
    let mut steps = Vec::new();
    walk.run(0..=walk.steps(), |step| steps.push(step));
    let summary = LineSummary {
        walk,
        ends,
        greatest_distance: greatest_distance(&walk, &steps),
    };
    let course = Course::of(&walk);
    let method = Method::of(&walk, &course);
    let mut notes = notes_on_ends(&walk, ends);
    notes.push(method.rule);
    if algorithm == LineAlgorithm::Dda && !hide_drift(&walk, &mut steps) {
        notes.push(
            "The sums drift far enough to change a pixel, so they are shown as they are.".into(),
        );
    }
    let (from, to) = walk.ends();
    Ok(Table {
        constants: method.constants,
        notes,
        columns: headings(method.columns),
        rows: rows(&walk, &steps),
        findings: vec![
            format!(
                "Greatest distance from the true line, along {}: {}",
                course.minor,
                number(summary.greatest_distance)
            ),
            format!("Operations per step: {}", operations(algorithm)),
        ],
        figure: Some(Primitive::Line(from, to)),
        ..Table::new(
            algorithm.name(),
            &summary.subject(),
            Details::Line(summary.clone()),
        )
    })
}

/// Puts the exact values in place of the sums, if they round to the same pixels. Says whether they do.
fn hide_drift(walk: &Walk, steps: &mut [LineStep]) -> bool {
    let is_harmless =
        |step: &LineStep| round_half_up(step.tested) == round_half_up(walk.true_minor(step.index));
    if !steps.iter().all(is_harmless) {
        return false;
    }
    for step in steps {
        step.tested = walk.true_minor(step.index);
    }
    true
}

fn traceable_walk(algorithm: LineAlgorithm, ends: Segment) -> Result<Walk> {
    let (from, to) = ends;
    let is_near = |end: Point| end.x.abs().max(end.y.abs()) <= LARGEST_COORDINATE;
    match Walk::new(algorithm, ends) {
        Some(walk) if is_near(from) && is_near(to) && walk.steps() <= MOST_STEPS => Ok(walk),
        _ => Err(Error::new(format!(
            "a traced line has at most {MOST_STEPS} steps, \
             and coordinates up to {LARGEST_COORDINATE:e}"
        ))),
    }
}

fn greatest_distance(walk: &Walk, steps: &[LineStep]) -> f64 {
    // Wu's light is centred on the line, however it is shared.
    if walk.algorithm == LineAlgorithm::Wu {
        return 0.0;
    }
    let distance = |step: &LineStep| {
        let (_, minor) = walk.by_axis(step.pixel);
        let true_minor = if walk.algorithm.keeps_fractions() {
            step.tested
        } else {
            walk.true_minor(step.index)
        };
        (minor as f64 - true_minor).abs()
    };
    steps.iter().map(distance).fold(0.0, f64::max)
}

fn notes_on_ends(walk: &Walk, (from, to): Segment) -> Vec<String> {
    let mut notes = Vec::new();
    let is_fractional = |end: Point| end.x.fract() != 0.0 || end.y.fract() != 0.0;
    if !walk.algorithm.keeps_fractions() && (is_fractional(from) || is_fractional(to)) {
        notes.push(format!(
            "The ends are first rounded to {} and {}; `fractional-dda` keeps them as they are.",
            pixel_text(nearest_pixel(from)),
            pixel_text(nearest_pixel(to))
        ));
    }
    if walk.swapped {
        let directed = match walk.algorithm {
            LineAlgorithm::Wu => "",
            _ => "; `bresenham-directed` starts from the first",
        };
        let start = pixel_text(walk.start);
        notes.push(format!(
            "The ends were swapped, to start from the left (or lower) one, {start}{directed}."
        ));
    }
    notes
}

fn rows(walk: &Walk, steps: &[LineStep]) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut previous = None;
    for step in steps {
        rows.push(match walk.algorithm {
            LineAlgorithm::Direct | LineAlgorithm::Dda | LineAlgorithm::FractionalDda => {
                rounding_row(walk, step)
            }
            LineAlgorithm::IntegerDda => remainder_row(walk, step),
            LineAlgorithm::Bresenham
            | LineAlgorithm::BresenhamDirected
            | LineAlgorithm::Midpoint => sign_test_row(walk, step, previous),
            LineAlgorithm::Wu => shared_row(walk, step),
        });
        previous = Some(step);
    }
    rows
}

/// The step tests the minor coordinate itself.
fn rounding_row(walk: &Walk, step: &LineStep) -> Row {
    let minor = step.tested;
    let (x, y) = unrounded(walk, step, minor);
    Row {
        cells: vec![step.index.to_string(), x, y, pixel_text(step.pixel)],
        candidates: Some(either_side(walk, step, minor)),
        mark: if minor - minor.floor() == 0.5 {
            TIE
        } else {
            ""
        },
        ..decided(step)
    }
}

/// The step tests a remainder, out of the number of steps.
fn remainder_row(walk: &Walk, step: &LineStep) -> Row {
    let minor = walk.true_minor(step.index);
    let (x, y) = unrounded(walk, step, minor);
    let is_half = 2.0 * step.tested == walk.steps().max(1) as f64;
    Row {
        cells: vec![
            step.index.to_string(),
            number(step.tested),
            x,
            y,
            pixel_text(step.pixel),
        ],
        candidates: Some(either_side(walk, step, minor)),
        mark: if is_half { TIE } else { "" },
        ..decided(step)
    }
}

/// As in the textbooks, row k holds the value that chooses pixel k + 1.
fn sign_test_row(walk: &Walk, step: &LineStep, previous: Option<&LineStep>) -> Row {
    let Some(previous) = previous else {
        return Row {
            cells: vec!["start".into(), String::new(), pixel_text(step.pixel)],
            decision: None,
            ..decided(step)
        };
    };
    let (major, _) = walk.by_axis(step.pixel);
    let (_, stayed) = walk.by_axis(previous.pixel);
    let (_, rise) = walk.deltas();
    let moved = if rise < 0 { stayed - 1 } else { stayed + 1 };
    Row {
        cells: vec![
            (step.index - 1).to_string(),
            number(step.tested),
            pixel_text(step.pixel),
        ],
        candidates: Some([stayed, moved].map(|minor| walk.by_axis((major, minor)))),
        mark: if step.tested == 0.0 { TIE } else { "" },
        ..decided(step)
    }
}

/// Wu's two pixels share the light, so there is no tie to break.
fn shared_row(walk: &Walk, step: &LineStep) -> Row {
    let other = LitPixel {
        pixel: walk.beside(step.pixel),
        coverage: 1.0 - step.coverage,
    };
    let mut row = Row {
        mark: "",
        ..rounding_row(walk, step)
    };
    row.cells.extend([
        number(1.0 - (step.tested - step.tested.floor())),
        pixel_text(other.pixel),
        number(step.tested - step.tested.floor()),
    ]);
    if step.coverage < 1.0 {
        row.plotted.push(other);
    }
    row
}

/// A row with the step's pixel and the value that it tested.
fn decided(step: &LineStep) -> Row {
    Row {
        decision: Some(step.tested),
        plotted: vec![LitPixel {
            pixel: step.pixel,
            coverage: step.coverage,
        }],
        ..Row::default()
    }
}

/// The cells for x and y, with `minor` as it is before rounding.
fn unrounded(walk: &Walk, step: &LineStep, minor: f64) -> (String, String) {
    if walk.algorithm == LineAlgorithm::FractionalDda {
        let point = walk.unrounded(step.index);
        return (number(point.x), number(point.y));
    }
    let (major, _) = walk.by_axis(step.pixel);
    walk.by_axis((major.to_string(), number(minor)))
}

fn either_side(walk: &Walk, step: &LineStep, minor: f64) -> [Pixel; 2] {
    let (major, _) = walk.by_axis(step.pixel);
    let below = minor.floor() as i64;
    [below, below + 1].map(|minor| walk.by_axis((major, minor)))
}
