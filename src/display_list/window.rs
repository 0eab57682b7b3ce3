//! Clip windows: rectangles that may have been turned, and their intersections.

use crate::geometry::clip::Segment;
use crate::geometry::{Affine, Point, Rect, Vec2};

/// A convex area, boundary included, outside which nothing is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClipWindow {
    /// Each side as a point on it and its inward unit normal.
    sides: Vec<(Point, Vec2)>,
}

/// Lets a point that lies on a side count as inside despite rounding.
const SLACK: f64 = 1e-9;

impl ClipWindow {
    /// The part of this window that is also inside `rectangle` after `transform`.
    pub fn narrowed(&self, rectangle: Rect, transform: Affine) -> Self {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let handedness = transform.determinant().signum();
        let across = Vec2::new(d, -c).normalize() * handedness;
        let up = Vec2::new(-b, a).normalize() * handedness;
        let (low, high) = (
            transform * rectangle.origin(),
            transform * Point::new(rectangle.x1, rectangle.y1),
        );
        let new_sides = [(low, across), (low, up), (high, -across), (high, -up)];
        Self {
            sides: self.sides.iter().copied().chain(new_sides).collect(),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.sides
            .iter()
            .all(|&(on, inward)| (point - on).dot(inward) >= -SLACK)
    }

    /// The part of `segment` inside the window (Cyrus and Beck).
    pub fn clip(&self, (from, to): Segment) -> Option<Segment> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for &(on, inward) in &self.sides {
            let (start, end) = (
                (from - on).dot(inward) + SLACK,
                (to - on).dot(inward) + SLACK,
            );
            match (start >= 0.0, end >= 0.0) {
                (true, true) => {}
                (true, false) => leave = leave.min(start / (start - end)),
                (false, true) => enter = enter.max(start / (start - end)),
                (false, false) => return None,
            }
        }
        (enter <= leave).then(|| {
            (
                from.lerp(to, enter),
                if leave < 1.0 {
                    from.lerp(to, leave)
                } else {
                    to
                },
            )
        })
    }
}
