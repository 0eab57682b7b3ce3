//! Smooth lines on a pixel grid, for what is not drawn by a beam: scales, labels, stored charge.

use super::clip::{Segment, clip_line};
use super::{Point, Rect};
use std::ops::Range;

/// Calls `cover(x, y, coverage)` for the pixels that a round-ended line of `width` touches.
///
/// Pixel (x, y) has its centre at (x + ½, y + ½).
pub fn cover_line(
    segment: Segment,
    width: f64,
    columns: Range<usize>,
    rows: Range<usize>,
    mut cover: impl FnMut(usize, usize, f32),
) {
    // A line thinner than a pixel cannot get narrower, only fainter.
    let (reach, strength) = (width.max(1.0) / 2.0 + 0.5, width.min(1.0));
    let area = Rect::new(
        columns.start as f64,
        rows.start as f64,
        columns.end as f64,
        rows.end as f64,
    );
    let Some((a, b)) = clip_line(segment, area.inflate(reach + 1.0, reach + 1.0)) else {
        return;
    };
    let along = b - a;
    let per_length = 1.0 / along.hypot2().max(1e-12);
    let within = |low: f64, high: f64, limit: &Range<usize>| {
        ((low - reach) as usize).max(limit.start)..((high + reach + 1.0) as usize).min(limit.end)
    };
    for y in within(a.y.min(b.y), a.y.max(b.y), &rows) {
        let center = y as f64 + 0.5;
        let x_at = |y: f64| a.x + along.x * ((y - a.y) / along.y).clamp(0.0, 1.0);
        let (first, last) = if along.y.abs() < 1e-9 {
            (a.x, b.x)
        } else {
            (x_at(center - reach), x_at(center + reach))
        };
        for x in within(first.min(last), first.max(last), &columns) {
            let offset = Point::new(x as f64 + 0.5, center) - a;
            let apart = offset - along * (offset.dot(along) * per_length).clamp(0.0, 1.0);
            let coverage = (reach - apart.hypot2().sqrt()).min(1.0) * strength;
            if coverage > 0.0 {
                cover(x, y, coverage as f32);
            }
        }
    }
}
