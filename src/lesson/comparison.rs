//! Several line algorithms side by side.

use super::explanation::{Explanation, Mark, short_pixel};
use super::lines::{LineSummary, operations};
use super::table::{DIFFERS, Details, LitPixel, Row, Table, headings, number, pixel_text};
use crate::raster::Pixel;

const NOTE: &str = "Rows run from the first end given, whichever end an algorithm starts from. \
                    Wu shows its brighter pixel.";

#[derive(Clone, Debug)]
pub struct Comparison {
    pub names: Vec<&'static str>,
    pub differing_rows: Vec<usize>,
    /// For each algorithm, its pixel in each row.
    paths: Vec<Vec<Pixel>>,
}

impl Comparison {
    /// The algorithms, by their places, that chose `pixel` in the row at `index`.
    pub fn choosers(&self, index: usize, pixel: Pixel) -> Vec<usize> {
        let has_chosen = |algorithm: &usize| self.paths[*algorithm].get(index) == Some(&pixel);
        (0..self.paths.len()).filter(has_chosen).collect()
    }
}

/// The tables of one line as a single table, matched by the major coordinate.
pub fn compare(tables: &[Table]) -> Table {
    let names: Vec<&str> = tables.iter().map(|table| table.algorithm).collect();
    let mut columns = headings(&["k"]);
    columns.extend(headings(&names));

    let paths: Vec<Vec<Pixel>> = tables.iter().map(pixels_as_given).collect();
    let longest = paths.iter().map(Vec::len).max().unwrap_or(0);
    let rows: Vec<Row> = (0..longest).map(|k| row(k, &paths)).collect();
    let differing_rows: Vec<usize> = (0..longest).filter(|&k| rows[k].mark == DIFFERS).collect();

    let mut findings = vec![format!(
        "Rows that differ: {} of {longest}",
        differing_rows.len()
    )];
    findings.extend(tables.iter().filter_map(cost_and_accuracy));

    let subject = summary(&tables[0]).map(LineSummary::subject);
    let title = format!("{}: {}", names.join(", "), subject.unwrap_or_default());
    let comparison = Comparison {
        names,
        differing_rows,
        paths,
    };
    Table {
        title,
        notes: vec![NOTE.into()],
        columns,
        rows,
        findings,
        figure: tables[0].figure.clone(),
        ..Table::new("comparison", "", Details::Comparison(comparison))
    }
}

pub fn explain(comparison: &Comparison, table: &Table, index: usize) -> Explanation {
    let row = &table.rows[index];
    let mut pixels: Vec<Pixel> = row.plotted.iter().map(|lit| lit.pixel).collect();
    pixels.sort_unstable();
    pixels.dedup();
    let choice = |&pixel: &Pixel| {
        let choosers = comparison.choosers(index, pixel).into_iter();
        let names: Vec<&str> = choosers
            .map(|algorithm| comparison.names[algorithm])
            .collect();
        format!("{}: {}", short_pixel(pixel), names.join(", "))
    };
    Explanation {
        rule: match pixels[..] {
            [only] if row.mark != DIFFERS => format!("They agree on {}", short_pixel(only)),
            _ => "They differ here".into(),
        },
        aside: pixels.iter().map(choice).collect::<Vec<_>>().join(" · "),
        marks: pixels.into_iter().map(Mark::Candidate).collect(),
    }
}

/// Each pixel is lit by the share of the algorithms that chose it.
fn row(k: usize, paths: &[Vec<Pixel>]) -> Row {
    let choices: Vec<Option<Pixel>> = paths.iter().map(|path| path.get(k).copied()).collect();
    let mut row = Row {
        cells: vec![k.to_string()],
        ..Row::default()
    };
    for &choice in &choices {
        row.cells.push(choice.map(pixel_text).unwrap_or_default());
        if let Some(pixel) = choice {
            let agreeing = choices.iter().filter(|&&other| other == choice).count();
            let coverage = agreeing as f32 / choices.len() as f32;
            row.plotted.push(LitPixel { pixel, coverage });
        }
        if choice != choices[0] {
            row.mark = DIFFERS;
        }
    }
    row
}

fn summary(table: &Table) -> Option<&LineSummary> {
    match &table.details {
        Details::Line(line) => Some(line),
        _ => None,
    }
}

fn cost_and_accuracy(table: &Table) -> Option<String> {
    let line = summary(table)?;
    Some(format!(
        "{}: greatest distance from the true line {}; per step {}",
        table.algorithm,
        number(line.greatest_distance),
        operations(line.walk.algorithm)
    ))
}

/// One pixel for each step, from the end that was given first.
fn pixels_as_given(table: &Table) -> Vec<Pixel> {
    let mut pixels: Vec<Pixel> = table.rows.iter().filter_map(brightest).collect();
    if summary(table).is_some_and(|line| line.walk.swapped) {
        pixels.reverse();
    }
    pixels
}

fn brightest(row: &Row) -> Option<Pixel> {
    row.plotted
        .iter()
        .max_by(|a, b| a.coverage.total_cmp(&b.coverage))
        .map(|lit| lit.pixel)
}
