//! Clipping to a convex region, which is the overlap of the half-planes inside its sides.
//!
//! Both algorithms take the sides one at a time, and ask only how deep inside each a point lies.

use super::clip::Segment;
use super::{Chain, Point, Vec2};

/// Everything on one side of a line, and the line itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HalfPlane {
    /// Any point of the line.
    pub on: Point,
    /// At right angles to the line, pointing inside.
    pub inward: Vec2,
}

impl HalfPlane {
    /// What is on the left, going along `side`: the inside, for a counter-clockwise polygon.
    pub fn left_of((from, to): Segment) -> Self {
        Self {
            on: from,
            inward: (to - from).turn_90(),
        }
    }

    /// Positive inside and negative outside. It is the distance from the line if `inward` has length 1.
    pub fn depth(self, point: Point) -> f64 {
        (point - self.on).dot(self.inward)
    }
}

/// How far along a segment, from 0 to 1, it crosses a line, given the depths of its ends.
fn crossing(from_depth: f64, to_depth: f64) -> f64 {
    from_depth / (from_depth - to_depth)
}

/// The part of `polygon` inside `region`, by Sutherland and Hodgman's method: what is left by each side
/// is handed to the next.
///
/// A concave polygon that falls into pieces stays one ring, joined by edges that run along a side.
pub fn sutherland_hodgman(mut polygon: Chain, region: &[HalfPlane]) -> Chain {
    for &side in region {
        if polygon.iter().any(|&vertex| side.depth(vertex) < 0.0) {
            polygon = clip_to_side(&polygon, side, |_| ());
        }
    }
    polygon
}

/// What one edge gives in a pass.
pub struct EdgeStep<'a> {
    pub edge: Segment,
    pub starts_inside: bool,
    pub ends_inside: bool,
    pub output: &'a [Point],
}

/// One pass round `polygon`, from the edge that closes it. Each edge gives the vertices that its case calls for:
///
/// | From | To | Output |
/// |---|---|---|
/// | inside | inside | its end |
/// | inside | outside | the crossing |
/// | outside | inside | the crossing, then its end |
/// | outside | outside | nothing |
pub fn clip_to_side(
    polygon: &[Point],
    side: HalfPlane,
    mut report: impl FnMut(EdgeStep<'_>),
) -> Chain {
    let mut output = Chain::new();
    let starts = polygon.last().into_iter().chain(polygon);
    for (&from, &to) in starts.zip(polygon) {
        let from_depth = side.depth(from);
        let to_depth = side.depth(to);
        let before = output.len();
        // An end that lies on the side is its own crossing.
        if from_depth * to_depth < 0.0 {
            output.push(from.lerp(to, crossing(from_depth, to_depth)));
        }
        if to_depth >= 0.0 {
            output.push(to);
        }
        report(EdgeStep {
            edge: (from, to),
            starts_inside: from_depth >= 0.0,
            ends_inside: to_depth >= 0.0,
            output: &output[before..],
        });
    }
    output
}

/// The part of a segment inside `region`, by Cyrus and Beck's method: from the last place where it
/// enters a side to the first where it leaves one.
///
/// Each side is first moved outwards by a depth of `slack`.
pub fn cyrus_beck((from, to): Segment, region: &[HalfPlane], slack: f64) -> Option<Segment> {
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    for side in region {
        let from_depth = side.depth(from) + slack;
        let to_depth = side.depth(to) + slack;
        match (from_depth >= 0.0, to_depth >= 0.0) {
            (true, true) => {}
            (true, false) => leave = leave.min(crossing(from_depth, to_depth)),
            (false, true) => enter = enter.max(crossing(from_depth, to_depth)),
            (false, false) => return None,
        }
    }
    if enter > leave {
        return None;
    }
    // Interpolating all the way could miss `to` by a rounding.
    let end = if leave < 1.0 {
        from.lerp(to, leave)
    } else {
        to
    };
    Some((from.lerp(to, enter), end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::sides;

    fn points<const N: usize>(pairs: [(i32, i32); N]) -> [Point; N] {
        pairs.map(|(x, y)| Point::new(x.into(), y.into()))
    }

    /// From (0, 0) to (4, 4). The sides are in the order bottom, right, top, left.
    fn square() -> Vec<HalfPlane> {
        let corners = points([(0, 0), (4, 0), (4, 4), (0, 4)]);
        sides(&corners).map(HalfPlane::left_of).collect()
    }

    #[test]
    fn a_polygon_across_one_side_meets_all_four_cases() {
        let polygon = points([(2, 1), (6, 1), (6, 3), (2, 3)]);
        assert_eq!(
            sutherland_hodgman(polygon.into(), &square()),
            points([(2, 1), (4, 1), (4, 3), (2, 3)])
        );
    }

    #[test]
    fn a_polygon_over_a_corner_gains_that_corner() {
        let triangle = points([(2, 2), (10, 2), (2, 10)]);
        assert_eq!(
            sutherland_hodgman(triangle.into(), &square()),
            points([(2, 4), (2, 2), (4, 2), (4, 4)])
        );
    }

    #[test]
    fn the_boundary_is_inside_and_a_polygon_outside_vanishes() {
        let touching = points([(0, 0), (4, 0), (2, 4)]);
        assert_eq!(sutherland_hodgman(touching.into(), &square()), touching);

        let outside = points([(5, 0), (9, 0), (7, 4)]);
        assert_eq!(sutherland_hodgman(outside.into(), &square()), []);
    }

    #[test]
    fn a_segment_is_cut_at_both_ends_or_misses_a_corner() {
        let clip = |ends| cyrus_beck(points(ends).into(), &square(), 0.0);
        assert_eq!(
            clip([(-2, 0), (6, 4)]),
            Some(points([(0, 1), (4, 3)]).into())
        );
        assert_eq!(clip([(-2, 3), (1, 6)]), None);
    }
}
