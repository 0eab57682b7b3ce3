//! Ellipses and their arcs, kept as such so that a raster can draw them by the midpoint algorithms.

use crate::geometry::{Affine, BezPath, Point, Vec2};
use kurbo::Shape;
use std::f64::consts::TAU;

/// How far the curves of a path may stray from the ellipse, in scene units.
const TOLERANCE: f64 = 1e-3;
/// The same for a huge one, as a share of its radius. The curves grow with the sixth root of that
/// ratio, so even this costs only a few dozen.
const RELATIVE_TOLERANCE: f64 = 1e-11;
/// A tilt no larger than this, for each unit of the product of the radii, is only rounding.
const NEGLIGIBLE_TILT: f64 = 1e-12;

/// An ellipse with its axes along x and y, or an arc of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    pub center: Point,
    pub radii: Vec2,
    /// Radians of the parameter in (rx cos a, ry sin a).
    pub start: f64,
    /// Radians, counter-clockwise if positive; a full turn is the whole ellipse.
    pub sweep: f64,
}

impl Ellipse {
    pub fn whole(center: Point, radii: Vec2) -> Self {
        Self {
            center,
            radii,
            start: 0.0,
            sweep: TAU,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.sweep.abs() >= TAU
    }

    pub fn to_path(self) -> BezPath {
        let tolerance = (self.radii.x.max(self.radii.y) * RELATIVE_TOLERANCE).max(TOLERANCE);
        let sweep = self.sweep.clamp(-TAU, TAU);
        let arc = kurbo::Arc::new(self.center, self.radii, self.start, sweep, 0.0);
        let mut path = arc.to_path(tolerance);
        if self.is_whole() {
            path.close_path();
        }
        path
    }

    /// This after `transform`, if its axes still lie along x and y.
    pub(super) fn transformed(self, transform: Affine) -> Option<Self> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        // The images of the two semi-axes.
        let first = Vec2::new(a, b) * self.radii.x;
        let second = Vec2::new(c, d) * self.radii.y;
        let radii = Vec2::new(first.x.hypot(second.x), first.y.hypot(second.y));

        let tilt = first.x * first.y + second.x * second.y;
        let is_upright = tilt.abs() <= NEGLIGIBLE_TILT * radii.x * radii.y;
        if !is_upright && tilt.is_finite() {
            return None;
        }
        let to_start = first * self.start.cos() + second * self.start.sin();
        Some(Self {
            center: transform * self.center,
            radii,
            start: (to_start.y * radii.x).atan2(to_start.x * radii.y),
            sweep: self.sweep * transform.determinant().signum(),
        })
    }
}
