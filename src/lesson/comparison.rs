//! Several line algorithms side by side.

use super::{Row, Table, number, pair};
use crate::raster::Pixel;
use serde_json::Value;

/// The tables of one line as a single table, matched by the major coordinate.
pub fn compare(tables: &[Table]) -> Table {
    let names: Vec<&str> = tables.iter().map(|table| table.algorithm).collect();
    let line = tables[0].title.split_once(": ").map_or("", |title| title.1);
    let mut out = Table {
        algorithm: "comparison",
        title: format!("{}: {line}", names.join(", ")),
        figure: tables[0].figure.clone(),
        ..Table::default()
    };
    out.columns = ["k"]
        .iter()
        .chain(&names)
        .map(|name| (*name).into())
        .collect();
    out.notes.push(
        "Rows run from the first end given, whichever end an algorithm starts from. Wu shows its brighter pixel."
            .into(),
    );

    let columns: Vec<Vec<Pixel>> = tables.iter().map(pixels_as_given).collect();
    let mut differing = Vec::new();
    for k in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let pixels: Vec<Option<Pixel>> = columns
            .iter()
            .map(|column| column.get(k).copied())
            .collect();
        let differs = pixels.iter().any(|pixel| *pixel != pixels[0]);
        differing.extend(differs.then_some(k));
        let share = |pixel: &Pixel| {
            pixels
                .iter()
                .filter(|other| **other == Some(*pixel))
                .count() as f32
                / pixels.len() as f32
        };
        out.rows.push(Row {
            cells: std::iter::once(k.to_string())
                .chain(
                    pixels
                        .iter()
                        .map(|pixel| pixel.map(pair).unwrap_or_default()),
                )
                .collect(),
            plotted: pixels
                .iter()
                .flatten()
                .map(|pixel| (*pixel, share(pixel)))
                .collect(),
            mark: if differs { "differs" } else { "" },
            ..Row::default()
        });
    }
    out.findings.push(format!(
        "Rows that differ: {} of {}",
        differing.len(),
        out.rows.len()
    ));
    for table in tables {
        let distance = table
            .data
            .get("greatest_distance")
            .and_then(Value::as_f64)
            .map(number)
            .unwrap_or_default();
        let operations = table
            .data
            .get("operations_per_step")
            .and_then(Value::as_str)
            .unwrap_or_default();
        out.findings.push(format!(
            "{}: greatest distance from the true line {distance}; per step {operations}",
            table.algorithm
        ));
    }
    out.data.insert("differing_rows".into(), differing.into());
    out
}

fn pixels_as_given(table: &Table) -> Vec<Pixel> {
    let brightest = |row: &Row| {
        row.plotted
            .iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|plotted| plotted.0)
    };
    let mut pixels: Vec<Pixel> = table.rows.iter().filter_map(brightest).collect();
    if table.data.get("swapped") == Some(&Value::Bool(true)) {
        pixels.reverse();
    }
    pixels
}
