//! Clip windows: rectangles that may have been turned, and their intersections.

use crate::geometry::clip::Segment;
use crate::geometry::convex::{HalfPlane, cyrus_beck, sutherland_hodgman};
use crate::geometry::{Affine, Chain, Point, Rect, Vec2};

/// Lets a point that lies on a side count as inside despite rounding.
const SLACK: f64 = 1e-9;

/// A convex area, boundary included, outside which nothing is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClipWindow {
    /// Their normals have length 1, so depths are in scene units.
    sides: Vec<HalfPlane>,
}

impl ClipWindow {
    /// The part of this window that is also inside `rectangle` after `transform`.
    pub fn narrowed(&self, rectangle: Rect, transform: Affine) -> Self {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let handedness = transform.determinant().signum();
        let across = Vec2::new(d, -c).normalize() * handedness;
        let up = Vec2::new(-b, a).normalize() * handedness;
        let low = transform * rectangle.origin();
        let high = transform * Point::new(rectangle.x1, rectangle.y1);

        let mut sides = self.sides.clone();
        for (on, inward) in [(low, across), (low, up), (high, -across), (high, -up)] {
            sides.push(HalfPlane { on, inward });
        }
        Self { sides }
    }

    /// `transform` must keep lengths and angles.
    pub fn transformed(&self, transform: Affine) -> Self {
        let side = |side: &HalfPlane| HalfPlane {
            on: transform * side.on,
            inward: transform * (side.on + side.inward) - transform * side.on,
        };
        Self {
            sides: self.sides.iter().map(side).collect(),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.sides.iter().all(|side| side.depth(point) >= -SLACK)
    }

    /// The part of the area within `ring` that is inside the window.
    pub fn clip_area(&self, ring: Chain) -> Chain {
        sutherland_hodgman(ring, &self.sides)
    }

    /// The part of `segment` inside the window.
    pub fn clip(&self, segment: Segment) -> Option<Segment> {
        cyrus_beck(segment, &self.sides, SLACK)
    }
}
