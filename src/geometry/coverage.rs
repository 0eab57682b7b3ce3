//! Smooth lines on a pixel grid, for what is not drawn by a beam: scales, labels, stored charge.

use super::clip::{Segment, clip_line};
use super::{Point, Rect};
use std::ops::Range;

/// Stands in for the squared length of a line that has none, so that it is drawn as a dot.
const LEAST_SQUARED_LENGTH: f64 = 1e-12;
/// A line that rises by less than this is taken as level.
const LEAST_RISE: f64 = 1e-9;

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
    let reach = width.max(1.0) / 2.0 + 0.5;
    let strength = width.min(1.0);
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
    let per_squared_length = 1.0 / along.hypot2().max(LEAST_SQUARED_LENGTH);
    let x_at = |y: f64| a.x + along.x * ((y - a.y) / along.y).clamp(0.0, 1.0);

    for y in pixels_near(a.y, b.y, reach, &rows) {
        let center = y as f64 + 0.5;
        let touched = if along.y.abs() < LEAST_RISE {
            pixels_near(a.x, b.x, reach, &columns)
        } else {
            pixels_near(x_at(center - reach), x_at(center + reach), reach, &columns)
        };
        for x in touched {
            let offset = Point::new(x as f64 + 0.5, center) - a;
            let nearest = along * (offset.dot(along) * per_squared_length).clamp(0.0, 1.0);
            let distance = (offset - nearest).hypot2().sqrt();
            let coverage = (reach - distance).min(1.0) * strength;
            if coverage > 0.0 {
                cover(x, y, coverage as f32);
            }
        }
    }
}

/// The rows or columns of `limit` that are within `reach` of the stretch between `a` and `b`.
fn pixels_near(a: f64, b: f64, reach: f64, limit: &Range<usize>) -> Range<usize> {
    let first = (a.min(b) - reach) as usize;
    let end = (a.max(b) + reach + 1.0) as usize;
    first.max(limit.start)..end.min(limit.end)
}
