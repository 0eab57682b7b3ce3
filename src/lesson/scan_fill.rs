//! The table of the scan-line fill: its edge table, and the active edges of each line.

use super::explanation::{Explanation, Mark, short};
use super::outline::Outline;
use super::table::{Details, Listing, LitPixel, MOST_STEPS, Row, Table, headings, number};
use crate::error::{Error, Result};
use crate::geometry::polygon::{EdgeCrossing, PolygonEdge, edge_table, scan_rows, spans};
use crate::geometry::{FillRule, Point};
use std::ops::Range;

const RULE: &str = "An edge is active from the line through its lower end up to, but not including, the line through \
    its upper end, so level edges are left out. From line to line its x gains 1/m. A pixel is filled if its centre \
    is between two crossings, or on the left one.";
const NONE: &str = "none";
/// The most crossings that one line of explanation lists.
const MOST_LISTED: usize = 6;

#[derive(Clone, Debug)]
pub struct ScanFill {
    outline: Outline,
    pub edges: Vec<PolygonEdge>,
    pub lines: Vec<ScanLine>,
}

#[derive(Clone, Debug)]
pub struct ScanLine {
    pub y: i64,
    pub crossings: Vec<EdgeCrossing>,
    /// The columns that are filled.
    pub spans: Vec<Range<i64>>,
}

/// Refuses an outline that has too many pixels round it to be listed.
pub fn check_area(outline: &Outline) -> Result<()> {
    let size = outline.bounds().size();
    let across = (size.width + 1.0).max(outline.corners.len() as f64);
    if across * (size.height + 1.0) > MOST_STEPS as f64 {
        return Err(Error::new(format!(
            "a traced fill has at most {MOST_STEPS} pixels in the box round it"
        )));
    }
    Ok(())
}

pub fn scan_fill_table(outline: Outline, rule: FillRule) -> Result<Table> {
    check_area(&outline)?;
    let scan = ScanFill::new(outline, rule);
    let rows: Vec<Row> = scan.lines.iter().map(|line| scan.row(line)).collect();
    let count: usize = rows.iter().map(|row| row.plotted.len()).sum();
    let mut notes = vec![RULE.to_owned()];
    if rule == FillRule::NonZero {
        notes.push("Crossings are counted up or down by their edge's direction, and it is inside wherever the count is not 0.".into());
    }
    Ok(Table {
        notes,
        before: Some(scan.edge_listing()),
        columns: headings(&[
            "y",
            "added",
            "removed",
            "active edges and their x",
            "filled",
        ]),
        rows,
        findings: vec![format!("Pixels filled: {count}")],
        figure: Some(scan.outline.figure()),
        setting: scan.outline.marks(),
        ..Table::new(
            "scan-line",
            &scan.outline.subject(),
            Details::ScanFill(scan.clone()),
        )
    })
}

impl ScanFill {
    pub fn new(outline: Outline, rule: FillRule) -> Self {
        let mut edges = edge_table(
            std::slice::from_ref(&outline.corners),
            &(i64::MIN..i64::MAX),
        );
        let mut lines = Vec::new();
        scan_rows(edges.clone(), |y, crossings| {
            let mut filled = Vec::new();
            spans(crossings, rule, |left, right| {
                filled.push(left.ceil() as i64..right.ceil() as i64)
            });
            filled.retain(|span| !span.is_empty());
            lines.push(ScanLine {
                y,
                crossings: crossings.to_vec(),
                spans: filled,
            });
        });
        let order = |edge: &PolygonEdge| {
            (
                edge.rows.start,
                edge.crossing(edge.rows.start).x,
                edge.run_per_rise,
            )
        };
        edges.sort_by(|a, b| {
            order(a)
                .partial_cmp(&order(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        Self {
            outline,
            edges,
            lines,
        }
    }

    pub fn name(&self, side: usize) -> String {
        self.outline.side_name(side)
    }

    fn edge_listing(&self) -> Listing {
        let row = |edge: &PolygonEdge| {
            let Range { start, end } = edge.rows;
            vec![
                self.name(edge.side),
                start.to_string(),
                end.to_string(),
                number(edge.crossing(start).x),
                number(edge.run_per_rise),
            ]
        };
        Listing {
            title: "Edge table",
            columns: headings(&["edge", "y min", "y max", "x at y min", "1/m"]),
            rows: self.edges.iter().map(row).collect(),
        }
    }

    fn names(&self, is_wanted: impl Fn(&PolygonEdge) -> bool) -> String {
        let wanted = self.edges.iter().filter(|edge| is_wanted(edge));
        wanted
            .map(|edge| self.name(edge.side))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn row(&self, line: &ScanLine) -> Row {
        let active = |crossing: &EdgeCrossing| {
            format!("{} {}", self.name(crossing.side), number(crossing.x))
        };
        Row {
            cells: vec![
                line.y.to_string(),
                self.names(|edge| edge.rows.start == line.y),
                self.names(|edge| edge.rows.end == line.y),
                line.crossings
                    .iter()
                    .map(active)
                    .collect::<Vec<_>>()
                    .join(", "),
                line.filled(),
            ],
            plotted: line.pixels().collect(),
            ..Row::default()
        }
    }
}

impl ScanLine {
    pub fn pixels(&self) -> impl Iterator<Item = LitPixel> {
        self.spans
            .iter()
            .cloned()
            .flatten()
            .map(|x| LitPixel::full((x, self.y)))
    }

    fn filled(&self) -> String {
        let span = |span: &Range<i64>| match span.end - 1 {
            last if last == span.start => last.to_string(),
            last => format!("{} to {last}", span.start),
        };
        let spans: Vec<String> = self.spans.iter().map(span).collect();
        if spans.is_empty() {
            NONE.into()
        } else {
            spans.join(", ")
        }
    }
}

pub fn explain(scan: &ScanFill, index: usize) -> Explanation {
    let line = &scan.lines[index];
    let y = line.y as f64;
    let mut marks = vec![Mark::Guide((Point::new(0.0, y), Point::new(1.0, y)))];
    let mut places = Vec::new();
    for crossing in &line.crossings {
        marks.push(Mark::Focus(scan.outline.side(crossing.side)));
        marks.push(Mark::Spot(Point::new(crossing.x, y), short(crossing.x)));
        places.push(short(crossing.x));
    }
    if places.len() > MOST_LISTED {
        places.splice(MOST_LISTED.., ["…".into()]);
    }

    let mut changes = Vec::new();
    for (names, change) in [
        (scan.names(|edge| edge.rows.start == line.y), "Added"),
        (scan.names(|edge| edge.rows.end == line.y), "Removed"),
    ] {
        if !names.is_empty() {
            changes.push(format!("{change}: {names}"));
        }
    }
    let carried = scan
        .edges
        .iter()
        .filter(|edge| edge.rows.start < line.y && line.y < edge.rows.end);
    for edge in carried.take(MOST_LISTED / 2) {
        let step = super::explanation::sum(&[edge.crossing(line.y - 1).x, edge.run_per_rise]);
        changes.push(format!("{}: x ← {step}", scan.name(edge.side)));
    }
    Explanation {
        rule: format!(
            "y = {} is crossed at x = {}, so it fills {}",
            short(y),
            places.join(", "),
            line.filled().replace('-', "−")
        ),
        aside: changes.join(" · "),
        marks,
    }
}
