//! The scan-line polygon algorithm, with an edge table and an active edge list.

use super::clip::Segment;
use super::{Chain, Point, sides};
use std::ops::Range;

/// A crossing that is this near a whole number is on it.
const ROUNDING: f64 = 1e-10;

/// Which points count as inside an outline that crosses or encloses itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// A ray from the point crosses the outline an odd number of times.
    #[default]
    EvenOdd,
    /// The outline winds round the point.
    NonZero,
}

impl FillRule {
    /// Whether a point is inside, given how many times the outline winds round it.
    pub fn is_inside(self, winding: i32) -> bool {
        match self {
            Self::EvenOdd => winding % 2 != 0,
            Self::NonZero => winding != 0,
        }
    }
}

/// What a side adds to the winding number of `point`: 1 if it rises past on the right, −1 if it falls.
pub fn winding((a, b): Segment, point: Point) -> i32 {
    let starts_below = a.y <= point.y;
    let ends_below = b.y <= point.y;
    let leftness = (b - a).cross(point - a);
    if starts_below && !ends_below && leftness > 0.0 {
        1
    } else if !starts_below && ends_below && leftness < 0.0 {
        -1
    } else {
        0
    }
}

/// An entry of the edge table.
#[derive(Clone, Debug)]
pub struct PolygonEdge {
    /// Its place among the sides of all the rings.
    pub side: usize,
    /// The rows that it crosses.
    pub rows: Range<i64>,
    lower_end: Point,
    pub run_per_rise: f64,
    /// 1 if it runs upwards, and −1 if downwards.
    winding: i32,
}

/// Where an active edge meets a row.
#[derive(Clone, Copy, Debug)]
pub struct EdgeCrossing {
    pub side: usize,
    pub x: f64,
    winding: i32,
}

impl PolygonEdge {
    /// The edge from `a` to `b`, if it crosses any of `rows`.
    fn new(side: usize, (a, b): Segment, rows: &Range<i64>) -> Option<Self> {
        let runs_up = a.y < b.y;
        let (low, high) = if runs_up { (a, b) } else { (b, a) };
        let first = (low.y.ceil() as i64).max(rows.start);
        let end = (high.y.ceil() as i64).min(rows.end);
        (first < end).then(|| Self {
            side,
            rows: first..end,
            lower_end: low,
            run_per_rise: (high.x - low.x) / (high.y - low.y),
            winding: if runs_up { 1 } else { -1 },
        })
    }

    pub fn crossing(&self, row: i64) -> EdgeCrossing {
        let x = self.lower_end.x + (row as f64 - self.lower_end.y) * self.run_per_rise;
        // A slope such as a third is rounded, and must not take a pixel's centre to the wrong side of the edge.
        let whole = x.round();
        EdgeCrossing {
            side: self.side,
            x: if (x - whole).abs() < ROUNDING {
                whole
            } else {
                x
            },
            winding: self.winding,
        }
    }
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
    scan_rows(edge_table(rings, &rows), |row, crossings| {
        spans(crossings, rule, |left, right| span(row, left, right));
    });
}

/// The edges that cross any of `rows`, the lowest last.
pub fn edge_table(rings: &[Chain], rows: &Range<i64>) -> Vec<PolygonEdge> {
    let all_sides = rings.iter().flat_map(|ring| sides(ring)).enumerate();
    let mut edges: Vec<PolygonEdge> = all_sides
        .filter_map(|(side, ends)| PolygonEdge::new(side, ends, rows))
        .collect();
    edges.sort_by_key(|edge| std::cmp::Reverse(edge.rows.start));
    edges
}

/// Visits each row that an edge table reaches, with the crossings of its active edges from left to right.
pub fn scan_rows(mut waiting: Vec<PolygonEdge>, mut visit: impl FnMut(i64, &[EdgeCrossing])) {
    let mut active: Vec<PolygonEdge> = Vec::new();
    let mut crossings: Vec<EdgeCrossing> = Vec::new();
    let Some(first) = waiting.last().map(|edge| edge.rows.start) else {
        return;
    };
    for row in first.. {
        while let Some(edge) = waiting.pop_if(|edge| edge.rows.start == row) {
            active.push(edge);
        }
        active.retain(|edge| row < edge.rows.end);
        if active.is_empty() && waiting.is_empty() {
            return;
        }
        crossings.clear();
        crossings.extend(active.iter().map(|edge| edge.crossing(row)));
        crossings.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        visit(row, &crossings);
    }
}

/// Calls `span(left, right)` for each stretch between `crossings` that is inside.
pub fn spans(crossings: &[EdgeCrossing], rule: FillRule, mut span: impl FnMut(f64, f64)) {
    let mut winding = 0;
    let mut left = 0.0;
    for crossing in crossings {
        let was_inside = rule.is_inside(winding);
        winding += crossing.winding;
        let is_inside = rule.is_inside(winding);
        if is_inside && !was_inside {
            left = crossing.x;
        } else if was_inside && !is_inside {
            span(left, crossing.x);
        }
    }
}
