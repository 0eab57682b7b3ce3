//! Tables as JSON. The keys are a promise to other programs.

use super::clipping::{Clipping, Working, corners, outcode_text, side};
use super::lines::{LineSummary, operations};
use super::polygon_clipping::PolygonClipping;
use super::scan_fill::ScanFill;
use super::table::{Constant, Details, LitPixel, TIE, Table, number};
use crate::display_list::LineAlgorithm;
use crate::geometry::Point;
use serde_json::{Map, Value, json};

/// Just under 2⁵³, up to which an `f64` holds every whole number.
const LARGEST_WHOLE: f64 = 9e15;

/// The first table's keys stay at the top, so that a reader of one table can read several.
pub fn write(tables: &[Table], comparison: Option<&Table>) -> String {
    let mut report = object(&tables[0]);
    if tables.len() > 1 {
        report["algorithms"] = tables.iter().map(object).collect();
    }
    if let Some(comparison) = comparison {
        add_details(&mut report, comparison);
    }
    format!("{report}\n")
}

fn object(table: &Table) -> Value {
    let mut constants = Map::new();
    for constant in &table.constants {
        constants.insert(constant.name.clone(), as_printed(constant));
    }
    let pixels: Value = plotted(table).map(|lit| json!(lit.pixel)).collect();
    let decisions = table.rows.iter().filter_map(|row| row.decision);
    let mut object = json!({
        "algorithm": table.algorithm,
        "constants": constants,
        "pixels": pixels,
        "decisions": numbers(decisions),
        "ties": ties(table),
    });
    add_details(&mut object, table);
    object
}

fn plotted(table: &Table) -> impl Iterator<Item = &LitPixel> {
    table.rows.iter().flat_map(|row| &row.plotted)
}

/// Indices into `decisions`.
fn ties(table: &Table) -> Vec<usize> {
    let decided = table.rows.iter().filter(|row| row.decision.is_some());
    decided
        .enumerate()
        .filter(|(_, row)| row.mark == TIE)
        .map(|(index, _)| index)
        .collect()
}

fn add_details(object: &mut Value, table: &Table) {
    match &table.details {
        Details::Line(line) => add_line(object, table, line),
        Details::Conic(conic) => {
            object["pixel_count"] = json!(conic.all_pixels.len());
            object["center"] = json!(conic.center);
            object["all_pixels"] = json!(conic.all_pixels);
        }
        Details::Clipping(clipping) => add_clipping(object, clipping),
        Details::Comparison(comparison) => {
            object["differing_rows"] = json!(comparison.differing_rows)
        }
        Details::PolygonClipping(clipping) => add_polygon_clipping(object, clipping),
        Details::ScanFill(scan) => add_scan_fill(object, scan),
        Details::SeedFill(fill) => {
            object["seed"] = json!(fill.seed);
            object["connect"] = json!(fill.connectivity.neighbours());
            object["outline"] = json!(table.given);
            object["stack_depths"] = fill.pops.iter().map(|pop| pop.depth).collect();
            object["leaked"] = fill.has_leaked.into();
        }
        Details::Point(at) => object["point"] = numbers([at.x, at.y]),
        Details::Buffer(answers) => {
            for &(key, value) in &answers.0 {
                object[key] = json_number(value);
            }
        }
    }
}

fn add_polygon_clipping(object: &mut Value, clipping: &PolygonClipping) {
    object["window"] = points(corners(clipping.window));
    object["accepted"] = (!clipping.kept().is_empty()).into();
    object["clipped"] = points(clipping.kept().iter().copied());
    for pass in &clipping.passes {
        object["after"][side(pass.side)] = points(pass.output.iter().copied());
    }
}

fn add_scan_fill(object: &mut Value, scan: &ScanFill) {
    let mut edges = Vec::new();
    for edge in &scan.edges {
        edges.push(json!({
            "edge": scan.name(edge.side),
            "y_min": edge.rows.start,
            "y_max": edge.rows.end,
            "x": json_number(edge.crossing(edge.rows.start).x),
            "inverse_slope": json_number(edge.run_per_rise),
        }));
    }
    let mut lines = Vec::new();
    for line in &scan.lines {
        lines.push(json!({
            "y": line.y,
            "active": line.crossings.iter().map(|crossing| scan.name(crossing.side)).collect::<Value>(),
            "x": numbers(line.crossings.iter().map(|crossing| crossing.x)),
            "spans": line.spans.iter().map(|span| json!([span.start, span.end - 1])).collect::<Value>(),
        }));
    }
    object["edge_table"] = edges.into();
    object["scan_lines"] = lines.into();
}

fn add_line(object: &mut Value, table: &Table, line: &LineSummary) {
    if line.walk.algorithm == LineAlgorithm::Wu {
        let six_decimals = |lit: &LitPixel| (f64::from(lit.coverage) * 1e6).round() / 1e6;
        object["coverage"] = numbers(plotted(table).map(six_decimals));
    }
    object["swapped"] = line.walk.swapped.into();
    object["greatest_distance"] = json_number(line.greatest_distance);
    object["operations_per_step"] = operations(line.walk.algorithm).into();
}

fn add_clipping(object: &mut Value, clipping: &Clipping) {
    match &clipping.working {
        Working::Outcodes(steps) => {
            object["outcodes"] = steps
                .iter()
                .map(|step| json!(step.outcodes.map(outcode_text)))
                .collect();
        }
        Working::Parameters(steps) => {
            object["p"] = numbers(steps.iter().map(|step| step.p));
            object["q"] = numbers(steps.iter().map(|step| step.q));
            object["t"] = match steps.last() {
                Some(last) => numbers([last.enter, last.leave]),
                None => Value::Null,
            };
        }
    }
    object["accepted"] = clipping.kept.is_some().into();
    object["clipped"] = match clipping.kept {
        Some((from, to)) => points([from, to]),
        None => Value::Null,
    };
    object["window"] = points(corners(clipping.window));
}

/// With the decimals that the other formats show.
fn as_printed(constant: &Constant) -> Value {
    let printed = number(constant.value);
    printed.parse().map_or(Value::Null, json_number)
}

fn points(points: impl IntoIterator<Item = Point>) -> Value {
    points
        .into_iter()
        .map(|point| numbers([point.x, point.y]))
        .collect()
}

fn numbers(values: impl IntoIterator<Item = f64>) -> Value {
    values.into_iter().map(json_number).collect()
}

/// Whole numbers stay whole.
fn json_number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < LARGEST_WHOLE {
        (value as i64).into()
    } else {
        value.into()
    }
}
