//! Tables as text, CSV, Markdown and LaTeX.

use super::comparison::compare;
use super::figure::grid_text;
use super::json;
use super::table::Table;
use crate::notation::keyword;

keyword! {
    TableFormat: "format" {
        Text = "text",
        Csv = "csv",
        Json = "json",
        Markdown = "markdown",
        Latex = "latex",
    }
}

/// Markdown's rule under a heading needs a hyphen and a colon.
const NARROWEST_COLUMN: usize = 2;

/// `tables` in `format`. With `side_by_side`, several tables of one line become one.
pub fn write_tables(tables: &[Table], side_by_side: bool, format: TableFormat) -> String {
    let comparison = (side_by_side && tables.len() > 1).then(|| compare(tables));
    let write = match format {
        TableFormat::Json => return json::write(tables, comparison.as_ref()),
        TableFormat::Text => text,
        TableFormat::Csv => csv,
        TableFormat::Markdown => markdown,
        TableFormat::Latex => latex,
    };
    match &comparison {
        Some(comparison) => write(comparison),
        None => tables.iter().map(write).collect::<Vec<_>>().join("\n"),
    }
}

/// The heading and the rows, with a column for marks if any row has one.
fn cells(table: &Table) -> Vec<Vec<&str>> {
    fn borrowed(cells: &[String]) -> Vec<&str> {
        cells.iter().map(String::as_str).collect()
    }
    let mut lines = vec![borrowed(&table.columns)];
    lines.extend(table.rows.iter().map(|row| borrowed(&row.cells)));
    if table.rows.iter().any(|row| !row.mark.is_empty()) {
        lines[0].push("note");
        for (line, row) in lines[1..].iter_mut().zip(&table.rows) {
            line.push(row.mark);
        }
    }
    lines
}

/// The same, with each column set to the right at one width.
fn aligned_cells(table: &Table) -> Vec<Vec<String>> {
    let lines = cells(table);
    let mut widths = vec![NARROWEST_COLUMN; lines[0].len()];
    for line in &lines {
        for (width, cell) in widths.iter_mut().zip(line) {
            *width = cell.len().max(*width);
        }
    }
    let align = |line: &Vec<&str>| {
        line.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:>width$}"))
            .collect()
    };
    lines.iter().map(align).collect()
}

/// What stands between the title and the rows.
fn preamble(table: &Table) -> Vec<String> {
    let mut lines = Vec::new();
    if !table.constants.is_empty() {
        lines.push(table.constants_line());
    }
    lines.extend_from_slice(&table.notes);
    lines
}

fn text(table: &Table) -> String {
    let mut lines = vec![table.title.clone()];
    lines.extend(preamble(table));
    lines.push(String::new());
    for cells in aligned_cells(table) {
        lines.push(cells.join("  ").trim_end().to_owned());
    }
    lines.push(String::new());
    lines.extend_from_slice(&table.findings);
    lines.push(String::new());
    let too_large = "The grid is too large for text; `-o grid.png` draws it.\n";
    lines.push(grid_text(table).unwrap_or_else(|| too_large.into()));
    lines.join("\n")
}

/// A spreadsheet wants one number to a cell, so each point takes two columns.
fn csv(table: &Table) -> String {
    let lines = cells(table);
    let holds_points: Vec<bool> = (0..lines[0].len())
        .map(|column| lines.iter().any(|line| line[column].starts_with('(')))
        .collect();
    let mut text = String::new();
    for (index, line) in lines.iter().enumerate() {
        let is_heading = index == 0;
        let mut fields = Vec::new();
        for (&cell, &is_point) in line.iter().zip(&holds_points) {
            fields.push(if !is_point {
                cell.into()
            } else if is_heading {
                format!("{cell} x,{cell} y")
            } else if cell.is_empty() {
                ",".into()
            } else {
                cell.trim_matches(['(', ')']).replace(' ', "")
            });
        }
        text += &fields.join(",");
        text.push('\n');
    }
    text
}

fn markdown(table: &Table) -> String {
    let mut lines = aligned_cells(table);
    let right_aligned = |heading: &String| "-".repeat(heading.len() - 1) + ":";
    let rule = lines[0].iter().map(right_aligned).collect();
    lines.insert(1, rule);
    let body: Vec<String> = lines
        .iter()
        .map(|line| format!("| {} |", line.join(" | ")))
        .collect();

    let mut paragraphs = vec![format!("**{}**", table.title)];
    paragraphs.extend(preamble(table));
    paragraphs.push(body.join("\n"));
    paragraphs.extend_from_slice(&table.findings);
    if let Some(grid) = grid_text(table) {
        paragraphs.push(format!("```text\n{grid}```"));
    }
    paragraphs.join("\n\n") + "\n"
}

fn latex(table: &Table) -> String {
    let lines = cells(table);
    let mut text = latex_paragraph(&table.title);
    for paragraph in preamble(table) {
        text += &latex_paragraph(&paragraph);
    }
    text += &format!("\\begin{{tabular}}{{{}}}\n", "r".repeat(lines[0].len()));
    text += &latex_row(&lines[0]);
    text += "\\hline\n";
    for line in &lines[1..] {
        text += &latex_row(line);
    }
    text += "\\end{tabular}\n\n";
    let findings: String = table
        .findings
        .iter()
        .map(|finding| latex_paragraph(finding))
        .collect();
    text + findings.trim_end() + "\n"
}

fn latex_paragraph(text: &str) -> String {
    let typeset = text
        .replace(">=", "$\\ge$")
        .replace("<=", "$\\le$")
        .replace(" > ", " $>$ ")
        .replace(" < ", " $<$ ")
        .replace("^2", "$^2$")
        .replace(" -", " $-$")
        .replace("(-", "($-$");
    typeset + "\n\n"
}

/// A cell with a digit in it is set as mathematics.
fn latex_row(cells: &[&str]) -> String {
    let typeset = |&cell: &&str| {
        if cell.contains(|c: char| c.is_ascii_digit()) {
            format!("${cell}$")
        } else {
            cell.to_owned()
        }
    };
    cells.iter().map(typeset).collect::<Vec<_>>().join(" & ") + " \\\\\n"
}
