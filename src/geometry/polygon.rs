//! The scan-line polygon algorithm, with an edge table and an active edge list.

use super::{Chain, sides};
use std::ops::Range;

/// Which points count as inside an outline that crosses or encloses itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// A ray from the point crosses the outline an odd number of times.
    #[default]
    EvenOdd,
    /// The outline winds round the point.
    NonZero,
}

struct Edge {
    rows: Range<i64>,
    /// The lower end.
    x: f64,
    y: f64,
    run_per_rise: f64,
    winding: i32,
}

/// Calls `span(y, left, right)` for each stretch of a whole-numbered row that lies inside `rings`.
///
/// An edge owns the row through its lower end but not its upper, and is evaluated from the lower end
/// whichever way it runs, so neighbours that share it agree exactly on where it is.
pub fn scan_polygon(
    rings: &[Chain],
    rule: FillRule,
    rows: Range<i64>,
    mut span: impl FnMut(i64, f64, f64),
) {
    let mut waiting = edge_table(rings, &rows);
    let mut active: Vec<Edge> = Vec::new();
    let mut crossings: Vec<(f64, i32)> = Vec::new();
    let first = waiting.last().map_or(rows.end, |edge| edge.rows.start);
    for row in first..rows.end {
        while let Some(edge) = waiting.pop_if(|edge| edge.rows.start == row) {
            active.push(edge);
        }
        active.retain(|edge| row < edge.rows.end);
        if active.is_empty() && waiting.is_empty() {
            return;
        }
        crossings.clear();
        crossings.extend(active.iter().map(|edge| {
            (
                edge.x + (row as f64 - edge.y) * edge.run_per_rise,
                edge.winding,
            )
        }));
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let inside = |winding: i32| {
            if rule == FillRule::EvenOdd {
                winding % 2 != 0
            } else {
                winding != 0
            }
        };
        let (mut winding, mut left) = (0, 0.0);
        for &(x, turn) in &crossings {
            match (inside(winding), inside(winding + turn)) {
                (false, true) => left = x,
                (true, false) => span(row, left, x),
                _ => {}
            }
            winding += turn;
        }
    }
}

/// The edges that cross any of `rows`, the lowest last.
fn edge_table(rings: &[Chain], rows: &Range<i64>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for ring in rings {
        for (a, b) in sides(ring) {
            let (low, high, winding) = if a.y < b.y { (a, b, 1) } else { (b, a, -1) };
            let crossed =
                (low.y.ceil() as i64).max(rows.start)..(high.y.ceil() as i64).min(rows.end);
            if !crossed.is_empty() {
                let run_per_rise = (high.x - low.x) / (high.y - low.y);
                edges.push(Edge {
                    rows: crossed,
                    x: low.x,
                    y: low.y,
                    run_per_rise,
                    winding,
                });
            }
        }
    }
    edges.sort_by_key(|edge| std::cmp::Reverse(edge.rows.start));
    edges
}
