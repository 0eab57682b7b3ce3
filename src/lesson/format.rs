//! Tables as text, CSV, JSON, Markdown and LaTeX.

use super::{Row, Table, compare, grid_text, json_number};
use crate::notation::keyword;
use serde_json::{Value, json};

keyword! {
    Format: "format" {
        Text = "text",
        Csv = "csv",
        Json = "json",
        Markdown = "markdown",
        Latex = "latex",
    }
}

/// `tables` in `format`. With `side_by_side`, several tables of one line become one.
pub fn write_tables(tables: &[Table], side_by_side: bool, format: Format) -> String {
    let merged = (side_by_side && tables.len() > 1).then(|| [compare(tables)]);
    let each = |write: fn(&Table) -> String| {
        merged
            .as_ref()
            .map_or(tables, |merged| merged)
            .iter()
            .map(write)
            .collect::<Vec<_>>()
            .join("\n")
    };
    match format {
        Format::Text => each(text),
        Format::Csv => each(csv),
        Format::Markdown => each(markdown),
        Format::Latex => each(latex),
        Format::Json => {
            // The first algorithm's keys stay at the top, so that a reader of one table can read several.
            let mut object = json(&tables[0]);
            if tables.len() > 1 {
                object["algorithms"] = tables.iter().map(json).collect();
            }
            for (key, value) in merged.iter().flat_map(|[merged]| &merged.data) {
                object[key] = value.clone();
            }
            format!("{object}\n")
        }
    }
}

impl Table {
    /// The heading and the rows, with a column for marks if any row has one.
    pub fn grid(&self) -> Vec<Vec<&str>> {
        let is_marked = self.rows.iter().any(|row| !row.mark.is_empty());
        let heading = (&self.columns, "note");
        let lines =
            std::iter::once(heading).chain(self.rows.iter().map(|row| (&row.cells, row.mark)));
        lines
            .map(|(cells, mark)| {
                cells
                    .iter()
                    .map(String::as_str)
                    .chain(is_marked.then_some(mark))
                    .collect()
            })
            .collect()
    }

    pub fn constants_line(&self) -> String {
        self.constants
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn preamble(&self) -> impl Iterator<Item = String> {
        std::iter::once(self.constants_line())
            .filter(|line| !line.is_empty())
            .chain(self.notes.iter().cloned())
    }
}

fn aligned(grid: &[Vec<&str>]) -> Vec<Vec<String>> {
    let widths: Vec<usize> = (0..grid[0].len())
        .map(|column| {
            grid.iter()
                .map(|row| row[column].len())
                .max()
                .unwrap_or(0)
                .max(2)
        })
        .collect();
    grid.iter()
        .map(|row| {
            row.iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell:>width$}"))
                .collect()
        })
        .collect()
}

fn text(table: &Table) -> String {
    let mut lines = vec![table.title.clone()];
    lines.extend(table.preamble());
    lines.push(String::new());
    lines.extend(
        aligned(&table.grid())
            .iter()
            .map(|row| row.join("  ").trim_end().to_owned()),
    );
    lines.push(String::new());
    lines.extend(table.findings.iter().cloned());
    lines.push(String::new());
    lines.join("\n")
        + "\n"
        + &grid_text(table)
            .unwrap_or_else(|| "The grid is too large for text; `-o grid.png` draws it.\n".into())
}

/// A spreadsheet wants one number to a cell, so each point takes two columns.
fn csv(table: &Table) -> String {
    let grid = table.grid();
    let is_point: Vec<bool> = (0..grid[0].len())
        .map(|column| grid.iter().any(|row| row[column].starts_with('(')))
        .collect();
    let cell = |(line, cell, is_point): (usize, &str, bool)| match (line, is_point) {
        (0, true) => format!("{cell} x,{cell} y"),
        (_, true) if cell.is_empty() => ",".into(),
        (_, true) => cell.trim_matches(['(', ')']).replace(' ', ""),
        (_, false) => cell.into(),
    };
    let row = |(line, row): (usize, &Vec<&str>)| {
        row.iter()
            .zip(&is_point)
            .map(|(text, is_point)| cell((line, text, *is_point)))
            .collect::<Vec<_>>()
    };
    grid.iter()
        .enumerate()
        .map(|line| row(line).join(",") + "\n")
        .collect()
}

fn markdown(table: &Table) -> String {
    let mut rows = aligned(&table.grid());
    rows.insert(
        1,
        rows[0]
            .iter()
            .map(|cell| format!("{}:", "-".repeat(cell.len() - 1)))
            .collect(),
    );
    let body = rows
        .iter()
        .map(|row| format!("| {} |", row.join(" | ")))
        .collect::<Vec<_>>()
        .join("\n");
    let grid = grid_text(table).map(|grid| format!("```text\n{grid}```"));
    let parts = std::iter::once(format!("**{}**", table.title))
        .chain(table.preamble())
        .chain([body])
        .chain(table.findings.iter().cloned());
    parts.chain(grid).collect::<Vec<_>>().join("\n\n") + "\n"
}

fn latex(table: &Table) -> String {
    let prose = |text: String| {
        let signs = [
            (">=", "$\\ge$"),
            ("<=", "$\\le$"),
            (" > ", " $>$ "),
            (" < ", " $<$ "),
            ("^2", "$^2$"),
            (" -", " $-$"),
            ("(-", "($-$"),
        ];
        signs
            .into_iter()
            .fold(text, |text, (plain, set)| text.replace(plain, set))
            + "\n\n"
    };
    let cell = |text: &&str| match text.contains(|c: char| c.is_ascii_digit()) {
        true => format!("${text}$"),
        false => (*text).to_owned(),
    };
    let grid = table.grid();
    let rows: Vec<String> = grid
        .iter()
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n")
        .collect();
    let before: String = std::iter::once(table.title.clone())
        .chain(table.preamble())
        .map(prose)
        .collect();
    let after: String = table.findings.iter().cloned().map(prose).collect();
    let (columns, heading, body) = ("r".repeat(grid[0].len()), &rows[0], rows[1..].concat());
    format!(
        "{before}\\begin{{tabular}}{{{columns}}}\n{heading}\\hline\n{body}\\end{{tabular}}\n\n{}\n",
        after.trim_end()
    )
}

fn json(table: &Table) -> Value {
    let plotted = || table.rows.iter().flat_map(|row| &row.plotted);
    let decided = || table.rows.iter().filter(|row| row.decision.is_some());
    let constant = |(name, value): &(String, String)| {
        (name.clone(), value.parse().map_or(Value::Null, json_number))
    };
    let mut object = json!({
        "algorithm": table.algorithm,
        "constants": table.constants.iter().map(constant).collect::<serde_json::Map<_, _>>(),
        "pixels": plotted().map(|((x, y), _)| [*x, *y]).collect::<Vec<_>>(),
        "decisions": table.rows.iter().filter_map(|row| row.decision).map(json_number).collect::<Value>(),
        "ties": decided().enumerate().filter(|(_, row): &(usize, &Row)| row.mark == "tie").map(|(index, _)| index).collect::<Value>(),
    });
    if table.algorithm == "wu" {
        object["coverage"] = plotted()
            .map(|(_, share)| json_number((f64::from(*share) * 1e6).round() / 1e6))
            .collect();
    }
    for (key, value) in &table.data {
        object[key] = value.clone();
    }
    object
}
