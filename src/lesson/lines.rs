//! The table of a line algorithm.

use super::{MOST_STEPS, Row, Table, json_number, number, pair, point};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::geometry::clip::Segment;
use crate::notation::Keyword;
use crate::raster::line::{Step, Walk, nearest_pixel};

/// What each algorithm does for every pixel, besides counting along the major axis.
pub fn operations(algorithm: LineAlgorithm) -> &'static str {
    match algorithm {
        LineAlgorithm::Direct => "1 float multiply, 1 float add, 1 rounding",
        LineAlgorithm::Dda => "1 float add, 1 rounding",
        LineAlgorithm::IntegerDda => "1 to 3 integer adds, 2 comparisons",
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
            "1 or 2 integer adds, 1 sign test"
        }
        LineAlgorithm::Midpoint => "1 or 2 adds, 1 sign test",
        LineAlgorithm::Wu => "1 float multiply, 2 float adds, 1 floor, 2 blends",
    }
}

pub fn line_table(algorithm: LineAlgorithm, ends: Segment) -> Result<Table> {
    let is_near = [ends.0, ends.1]
        .iter()
        .all(|end| end.x.abs().max(end.y.abs()) <= 1e12);
    let walk = Walk::new(algorithm, ends).filter(|walk| is_near && walk.steps() <= MOST_STEPS);
    let walk = walk.ok_or_else(|| {
        Error::new(format!(
            "a traced line has at most {MOST_STEPS} steps, and coordinates up to 1e12"
        ))
    })?;
    let rounded = [walk.start, walk.end].map(|(x, y)| Point::new(x as f64, y as f64));
    let mut table = Table {
        algorithm: algorithm.name(),
        title: format!(
            "{}: line from {} to {}",
            algorithm.name(),
            point(ends.0),
            point(ends.1)
        ),
        figure: Some(if algorithm == LineAlgorithm::Wu {
            Primitive::Line(ends.0, ends.1)
        } else {
            Primitive::Line(rounded[0], rounded[1])
        }),
        ..Table::default()
    };
    if algorithm != LineAlgorithm::Wu
        && [ends.0, ends.1]
            .iter()
            .any(|end| end.x.fract() != 0.0 || end.y.fract() != 0.0)
    {
        table.notes.push(format!(
            "The ends are first rounded to {} and {}.",
            pair(nearest_pixel(ends.0)),
            pair(nearest_pixel(ends.1))
        ));
    }
    if walk.swapped {
        table.notes.push(format!(
            "The ends were swapped, to start from the left (or lower) one, {}.",
            pair(walk.start)
        ));
    }
    describe(&walk, ends, &mut table);

    let (mut previous, mut farthest) = (None, 0.0_f64);
    walk.run(0..=walk.steps(), |step| {
        // Wu's light is centred on the line, however it is shared.
        let off = if algorithm == LineAlgorithm::Wu {
            0.0
        } else {
            walk.by_axis(step.pixel).1 as f64 - walk.true_minor(step.index)
        };
        farthest = farthest.max(off.abs());
        table.rows.push(row(&walk, step, previous.replace(step)));
    });
    let minor = walk.by_axis(("x", "y")).1;
    table.findings.push(format!(
        "Greatest distance from the true line, along {minor}: {}",
        number(farthest)
    ));
    table
        .findings
        .push(format!("Operations per step: {}", operations(algorithm)));
    table.data.insert("swapped".into(), walk.swapped.into());
    table
        .data
        .insert("greatest_distance".into(), json_number(farthest));
    table
        .data
        .insert("operations_per_step".into(), operations(algorithm).into());
    Ok(table)
}

/// Fills in the constants, the rule and the columns.
fn describe(walk: &Walk, ends: Segment, table: &mut Table) {
    let (major, minor) = walk.by_axis(("x", "y"));
    let (dx, dy) = (
        (walk.end.0 - walk.start.0) as f64,
        (walk.end.1 - walk.start.1) as f64,
    );
    let (run, rise) = walk.by_axis((dx, dy));
    let steps = run.abs().max(1.0);
    let is_decided = matches!(
        walk.algorithm,
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected | LineAlgorithm::Midpoint
    );
    table.constant("dx", if is_decided { dx.abs() } else { dx });
    table.constant("dy", if is_decided { dy.abs() } else { dy });
    let moves = format!("{minor} steps by {}", if rise < 0.0 { "-1" } else { "+1" });
    let always = format!(
        "{major} steps by {} every time.",
        if run < 0.0 { "-1" } else { "+1" }
    );
    let (columns, rule): (&[&str], String) = match walk.algorithm {
        LineAlgorithm::Direct => {
            let (start, slope) = (
                walk.by_axis(walk.start),
                if run == 0.0 { 0.0 } else { rise / run },
            );
            table.constant("m", slope);
            table.constant("b", start.1 as f64 - slope * start.0 as f64);
            (
                &["k", "x", "y", "pixel"],
                format!("{minor} = m {major} + b, rounded; halves round up."),
            )
        }
        LineAlgorithm::Dda => {
            table.constant("steps", run.abs());
            table.constant("x increment", dx / steps);
            table.constant("y increment", dy / steps);
            (
                &["k", "x", "y", "pixel"],
                "The increments are added in 32-bit floats, and the sums rounded; halves round up."
                    .into(),
            )
        }
        LineAlgorithm::IntegerDda => {
            table.constant("steps", run.abs());
            let rule = format!(
                "Each step adds d{minor} to the remainder and carries at {steps}. A remainder of half that or more rounds up."
            );
            (&["k", "remainder", "x", "y", "pixel"], rule)
        }
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
            table.constant(format!("2d{minor}"), 2.0 * rise.abs());
            table.constant(
                format!("2d{minor} - 2d{major}"),
                2.0 * (rise.abs() - run.abs()),
            );
            table.constant("p0", 2.0 * rise.abs() - run.abs());
            let rule = format!(
                "{always} If p >= 0, {moves} and p gains 2d{minor} - 2d{major}; otherwise p gains 2d{minor}. So a tie (p = 0) steps."
            );
            (&["k", "p", "pixel"], rule)
        }
        LineAlgorithm::Midpoint => {
            table.constant(format!("d{minor} - d{major}"), rise.abs() - run.abs());
            table.constant("d0", rise.abs() - run.abs() / 2.0);
            let rule = format!(
                "{always} If d >= 0, {moves} and d gains d{minor} - d{major}; otherwise d gains d{minor}. So a tie (d = 0) steps."
            );
            (&["k", "d", "pixel"], rule)
        }
        LineAlgorithm::Wu => {
            let (run, rise) = walk.by_axis((ends.1.x - ends.0.x, ends.1.y - ends.0.y));
            table.constant("gradient", if run == 0.0 { 0.0 } else { rise / run });
            let rule = format!(
                "Nothing is rounded: the pixels on either side of {minor} share the light by their nearness."
            );
            (
                &[
                    "k",
                    "x",
                    "y",
                    "pixel",
                    "coverage",
                    "next pixel",
                    "its coverage",
                ],
                rule,
            )
        }
    };
    table.columns = columns.iter().map(|column| (*column).into()).collect();
    table.notes.push(rule);
}

fn row(walk: &Walk, step: Step, previous: Option<Step>) -> Row {
    let Step {
        index,
        pixel,
        tested,
        coverage,
    } = step;
    let major = walk.by_axis(pixel).0;
    let unrounded =
        |minor: f64| <[String; 2]>::from(walk.by_axis((major.to_string(), number(minor))));
    let either_side =
        |minor: f64| [0, 1].map(|up| walk.by_axis((major, minor.floor() as i64 + up)));
    let mut row = Row {
        decision: Some(tested),
        plotted: vec![(pixel, coverage)],
        ..Row::default()
    };
    let is_tie = match walk.algorithm {
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected | LineAlgorithm::Midpoint => {
            // As in the textbooks, row k holds the value that chooses pixel k + 1.
            let Some(previous) = previous else {
                return Row {
                    cells: vec!["start".into(), String::new(), pair(pixel)],
                    decision: None,
                    ..row
                };
            };
            let minor = walk.by_axis(previous.pixel).1;
            row.candidates = Some(
                [minor, minor + if walk.deltas().1 < 0 { -1 } else { 1 }]
                    .map(|minor| walk.by_axis((major, minor))),
            );
            row.cells = vec![(index - 1).to_string(), number(tested), pair(pixel)];
            tested == 0.0
        }
        LineAlgorithm::IntegerDda => {
            let ([x, y], minor) = (unrounded(walk.true_minor(index)), walk.true_minor(index));
            (row.cells, row.candidates) = (
                vec![index.to_string(), number(tested), x, y, pair(pixel)],
                Some(either_side(minor)),
            );
            2.0 * tested == walk.steps().max(1) as f64
        }
        LineAlgorithm::Direct | LineAlgorithm::Dda | LineAlgorithm::Wu => {
            let [x, y] = unrounded(tested);
            (row.cells, row.candidates) = (
                vec![index.to_string(), x, y, pair(pixel)],
                Some(either_side(tested)),
            );
            tested - tested.floor() == 0.5
        }
    };
    if walk.algorithm == LineAlgorithm::Wu {
        row.cells.extend([
            number(coverage.into()),
            pair(walk.beside(pixel)),
            number((1.0 - coverage).into()),
        ]);
        row.plotted
            .extend((coverage < 1.0).then(|| (walk.beside(pixel), 1.0 - coverage)));
    } else if is_tie {
        row.mark = "tie";
    }
    row
}
