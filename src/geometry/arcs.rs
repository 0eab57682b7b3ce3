//! The cost of the arcs in SVG path data, found before a reader turns them into curves.
//!
//! kurbo, which usvg uses too, makes more curves the larger an arc is, with no limit.

use super::{Point, Vec2};
use svgtypes::{PathParser, PathSegment};

/// The most curves that the arcs of one drawing may become.
pub const MOST_ARC_CURVES: f64 = 4e6;

/// An arc with a radius no larger than this is drawn as a line.
const LEAST_RADIUS: f64 = 1e-5;

/// About how many curves an ellipse of `radius` becomes: they grow with its sixth root.
pub fn curves_for_radius(radius: f64) -> f64 {
    (11.0 * radius.abs()).powf(1.0 / 6.0)
}

/// The same for the arcs in `data`, as far as it is valid.
pub fn curves_for_arcs(data: &str) -> f64 {
    if !data.contains(['a', 'A']) {
        return 0.0;
    }
    let mut curves = 0.0;
    let mut subpath_start = Point::ZERO;
    let mut from = Point::ZERO;
    for segment in PathParser::from(data).map_while(Result::ok) {
        let to = end_of(segment, from, subpath_start);
        match segment {
            PathSegment::MoveTo { .. } => subpath_start = to,
            PathSegment::EllipticalArc { rx, ry, .. } => {
                curves += curves_for_arc(Vec2::new(rx.abs(), ry.abs()), from.distance(to));
            }
            _ => {}
        }
        from = to;
    }
    curves
}

fn curves_for_arc(radii: Vec2, chord: f64) -> f64 {
    let shorter = radii.x.min(radii.y);
    let longer = radii.x.max(radii.y);
    if shorter > LEAST_RADIUS {
        // Radii that cannot span the chord are scaled up until they do.
        let growth = (chord / shorter).max(1.0);
        curves_for_radius(longer * growth)
    } else {
        0.0
    }
}

/// Where `segment` leaves the pen, which is at `from`.
fn end_of(segment: PathSegment, from: Point, subpath_start: Point) -> Point {
    let origin = if segment.is_abs() { Point::ZERO } else { from };
    match segment {
        PathSegment::ClosePath { .. } => subpath_start,
        PathSegment::HorizontalLineTo { x, .. } => Point::new(origin.x + x, from.y),
        PathSegment::VerticalLineTo { y, .. } => Point::new(from.x, origin.y + y),
        PathSegment::MoveTo { x, y, .. }
        | PathSegment::LineTo { x, y, .. }
        | PathSegment::CurveTo { x, y, .. }
        | PathSegment::SmoothCurveTo { x, y, .. }
        | PathSegment::Quadratic { x, y, .. }
        | PathSegment::SmoothQuadratic { x, y, .. }
        | PathSegment::EllipticalArc { x, y, .. } => origin + Vec2::new(x, y),
    }
}
