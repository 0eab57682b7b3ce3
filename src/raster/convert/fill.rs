//! Filled polygons, a span of each row at a time.

use super::{Converter, SLOW_PIXEL};
use crate::geometry::{Chain, FillRule, Point, scan_polygon, sides};
use crate::raster::frame_buffer::Ink;
use std::ops::Range;

/// Setting up an edge is as much work as following it for so many rows.
const EDGE_SETUP: f64 = 4.0;

impl Converter<'_> {
    /// Lights the pixels whose centres are inside `rings`, or on a left or bottom edge.
    pub(super) fn fill(&mut self, rings: &[Chain], rule: FillRule, ink: Ink) {
        let rows = *self.rows.start()..self.rows.end() + 1;
        self.work += edge_work(rings, &rows);
        if self.is_exhausted() {
            return;
        }
        scan_polygon(rings, rule, rows, |y, left, right| {
            let start = (left.ceil() as i64).max(*self.columns.start());
            let end = (right.ceil() as i64).min(self.columns.end() + 1);
            self.span(y, start..end, ink);
        });
    }

    #[inline]
    fn span(&mut self, y: i64, columns: Range<i64>, ink: Ink) {
        let length = (columns.end - columns.start).max(0) as u64;
        self.work += self.buffer.span_work(length);
        if self.clip.is_none() {
            return self.buffer.span(y, columns, ink);
        }
        self.work += length;
        // A clip window is convex, so what it leaves of a span is one span.
        let mut inside = columns.filter(|&x| self.admits((x, y)));
        if let Some(first) = inside.next() {
            let last = inside.next_back().unwrap_or(first);
            self.buffer.span(y, first..last + 1, ink);
        }
    }
}

/// The work of following the edges of `rings` through `rows`.
pub(super) fn edge_work(rings: &[Chain], rows: &Range<i64>) -> u64 {
    let height = |point: Point| point.y.clamp(rows.start as f64, rows.end as f64);
    let edges = rings.iter().flat_map(|ring| sides(ring));
    let crossings = edges.map(|(from, to)| (height(from) - height(to)).abs() + EDGE_SETUP);
    SLOW_PIXEL * crossings.sum::<f64>() as u64
}
