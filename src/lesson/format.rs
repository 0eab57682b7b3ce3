//! Tables as text, CSV, Markdown and LaTeX.

use super::comparison::compare;
use super::grid_text::grid_text;
use super::json;
use super::table::{Details, Listing, Table};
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
/// The columns that list points, and so stay whole in CSV even where no cell has more than one.
const LISTS: [&str; 3] = ["pushed", "top of the stack", "output"];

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

/// A heading and its rows.
type Cells<'a> = Vec<Vec<&'a str>>;

/// A part of a written table.
enum Block<'a> {
    Paragraphs(Vec<String>),
    Cells(Cells<'a>),
}

fn borrowed(cells: &[String]) -> Vec<&str> {
    cells.iter().map(String::as_str).collect()
}

/// The steps, with a column for marks if any row has one.
fn cells(table: &Table) -> Cells<'_> {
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

fn listing_blocks(listing: &Listing) -> [Block<'_>; 2] {
    let lines = std::iter::once(&listing.columns).chain(&listing.rows);
    [
        Block::Paragraphs(vec![listing.title.into()]),
        Block::Cells(lines.map(|line| borrowed(line)).collect()),
    ]
}

/// All that comes between the title and the grid.
fn blocks(table: &Table) -> Vec<Block<'_>> {
    let mut preamble = Vec::new();
    if !table.constants.is_empty() {
        preamble.push(table.constants_line());
    }
    preamble.extend_from_slice(&table.notes);
    let mut blocks = vec![Block::Paragraphs(preamble)];
    blocks.extend(table.before.iter().flat_map(listing_blocks));
    blocks.push(Block::Cells(cells(table)));
    blocks.extend(table.after.iter().flat_map(listing_blocks));
    if !table.findings.is_empty() {
        blocks.push(Block::Paragraphs(table.findings.clone()));
    }
    blocks
}

/// With each column set to the right at one width.
fn aligned(lines: &Cells<'_>) -> Vec<Vec<String>> {
    let mut widths = vec![NARROWEST_COLUMN; lines[0].len()];
    for line in lines {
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

fn has_grid(table: &Table) -> bool {
    !matches!(table.details, Details::Buffer(_))
}

fn text(table: &Table) -> String {
    let mut lines = vec![table.title.clone()];
    for block in blocks(table) {
        match block {
            Block::Paragraphs(paragraphs) => lines.extend(paragraphs),
            Block::Cells(cells) => lines.extend(
                aligned(&cells)
                    .iter()
                    .map(|cells| cells.join("  ").trim_end().to_owned()),
            ),
        }
        lines.push(String::new());
    }
    if has_grid(table) {
        let too_large = "The grid is too large for text; `-o grid.png` draws it.\n";
        lines.push(grid_text(table).unwrap_or_else(|| too_large.into()));
    }
    lines.join("\n")
}

/// A spreadsheet wants one number to a cell, so each point takes two columns. It gets the steps alone.
fn csv(table: &Table) -> String {
    let lines = cells(table);
    let holds_points = |column: usize| {
        let is_point = |cell: &str| {
            cell.starts_with('(') && cell.ends_with(')') && cell.matches(',').count() == 1
        };
        let mut filled = lines[1..]
            .iter()
            .map(|line| line[column])
            .filter(|cell| !cell.is_empty());
        filled.clone().next().is_some()
            && filled.all(is_point)
            && !LISTS.contains(&lines[0][column])
    };
    let holds_points: Vec<bool> = (0..lines[0].len()).map(holds_points).collect();
    let mut text = String::new();
    for (index, line) in lines.iter().enumerate() {
        let is_heading = index == 0;
        let mut fields = Vec::new();
        for (&cell, &is_point) in line.iter().zip(&holds_points) {
            fields.push(match cell {
                _ if is_point && is_heading => format!("{cell} x,{cell} y"),
                "" if is_point => ",".into(),
                _ if is_point => cell.trim_matches(['(', ')']).replace(' ', ""),
                _ if cell.contains(',') => format!("\"{cell}\""),
                _ => cell.into(),
            });
        }
        text += &fields.join(",");
        text.push('\n');
    }
    text
}

fn markdown(table: &Table) -> String {
    let mut paragraphs = vec![format!("**{}**", table.title)];
    for block in blocks(table) {
        match block {
            Block::Paragraphs(more) => paragraphs.extend(more),
            Block::Cells(cells) => paragraphs.push(markdown_cells(&cells)),
        }
    }
    if let Some(grid) = grid_text(table).filter(|_| has_grid(table)) {
        paragraphs.push(format!("```text\n{grid}```"));
    }
    paragraphs.join("\n\n") + "\n"
}

fn markdown_cells(cells: &Cells<'_>) -> String {
    let mut lines = aligned(cells);
    let right_aligned = |heading: &String| "-".repeat(heading.len() - 1) + ":";
    let rule = lines[0].iter().map(right_aligned).collect();
    lines.insert(1, rule);
    let rows = lines.iter().map(|line| format!("| {} |", line.join(" | ")));
    rows.collect::<Vec<_>>().join("\n")
}

fn latex(table: &Table) -> String {
    let mut paragraphs = vec![latex_text(&table.title)];
    for block in blocks(table) {
        match block {
            Block::Paragraphs(more) => paragraphs.extend(more.iter().map(|text| latex_text(text))),
            Block::Cells(cells) => paragraphs.push(latex_cells(&cells)),
        }
    }
    paragraphs.join("\n\n") + "\n"
}

fn latex_cells(lines: &Cells<'_>) -> String {
    let mut text = format!("\\begin{{tabular}}{{{}}}\n", "r".repeat(lines[0].len()));
    text += &latex_row(&lines[0]);
    text += "\\hline\n";
    for line in &lines[1..] {
        text += &latex_row(line);
    }
    text + "\\end{tabular}"
}

fn latex_text(text: &str) -> String {
    text.replace(">=", "$\\ge$")
        .replace("<=", "$\\le$")
        .replace(" > ", " $>$ ")
        .replace(" < ", " $<$ ")
        .replace("^2", "$^2$")
        .replace(" --", " {-}{-}")
        .replace(" -", " $-$")
        .replace("(-", "($-$")
        .replace('%', "\\%")
}

/// A cell with a digit in it and no words is set as mathematics.
fn latex_row(cells: &[&str]) -> String {
    let typeset = |&cell: &&str| {
        let is_word = |part: &str| part.chars().all(char::is_alphabetic) || part.ends_with('%');
        let has_words = cell.split(' ').any(is_word) && !cell.contains('^');
        if cell.contains(|c: char| c.is_ascii_digit()) && !has_words {
            format!("${cell}$")
        } else {
            latex_text(cell)
        }
    };
    cells.iter().map(typeset).collect::<Vec<_>>().join(" & ") + " \\\\\n"
}
