//! The cost of the arcs in SVG path data, found before a reader turns them into curves.
//!
//! kurbo, which usvg uses too, makes more curves the larger an arc is, with no limit.

use super::{Point, Vec2};
use svgtypes::{PathParser, PathSegment};

/// The most curves that the arcs of one drawing may become.
pub const MOST_ARC_CURVES: f64 = 4e6;

/// About how many curves an ellipse of `radius` becomes.
pub fn curves_for_radius(radius: f64) -> f64 {
    (11.0 * radius.abs()).powf(1.0 / 6.0)
}

/// The same for the arcs in `data`, as far as it is valid.
pub fn curves_for_arcs(data: &str) -> f64 {
    let (mut curves, mut start, mut at) = (0.0, Point::ZERO, Point::ZERO);
    if !data.contains(['a', 'A']) {
        return curves;
    }
    for segment in PathParser::from(data).map_while(Result::ok) {
        let (from, origin) = (at, if segment.is_abs() { Point::ZERO } else { at });
        at = match segment {
            PathSegment::ClosePath { .. } => start,
            PathSegment::HorizontalLineTo { x, .. } => Point::new(origin.x + x, at.y),
            PathSegment::VerticalLineTo { y, .. } => Point::new(at.x, origin.y + y),
            PathSegment::MoveTo { x, y, .. }
            | PathSegment::LineTo { x, y, .. }
            | PathSegment::CurveTo { x, y, .. }
            | PathSegment::SmoothCurveTo { x, y, .. }
            | PathSegment::Quadratic { x, y, .. }
            | PathSegment::SmoothQuadratic { x, y, .. }
            | PathSegment::EllipticalArc { x, y, .. } => origin + Vec2::new(x, y),
        };
        match segment {
            PathSegment::MoveTo { .. } => start = at,
            // Radii that cannot span the chord are scaled up until they do; with no radius, an arc is a line.
            PathSegment::EllipticalArc { rx, ry, .. } if rx.abs().min(ry.abs()) > 1e-5 => {
                let growth = (from.distance(at) / rx.abs().min(ry.abs())).max(1.0);
                curves += curves_for_radius(rx.abs().max(ry.abs()) * growth);
            }
            _ => {}
        }
    }
    curves
}
