//! Points, transforms, curves, clipping and projection. Coordinates are `f64`, with y up.

pub mod arcs;
pub mod clip;
pub mod convex;
mod coverage;
mod flatten;
pub mod hiding;
pub mod measure;
pub mod occlusion;
pub mod polygon;
mod rotation;
pub mod solid;
pub mod space;
pub mod spline;

use crate::units::Resolution;

pub use coverage::cover_line;
pub use flatten::{Chain, flatten};
pub use kurbo::{Affine, BezPath, Point, Rect, Vec2};
pub use polygon::{FillRule, scan_polygon, winding};
pub use rotation::Rotation;

/// Rounds to the nearest whole number; halves go up, for negative numbers too.
pub fn round_half_up(value: f64) -> f64 {
    let below = value.floor();
    // `(value + 0.5).floor()` would carry the largest number below one half up to 1.
    if value - below >= 0.5 {
        below + 1.0
    } else {
        below
    }
}

/// The largest rectangle of the given aspect ratio that is centred in `bounds`.
pub fn fit(aspect: f64, bounds: Rect) -> Rect {
    let height = bounds.height().min(bounds.width() / aspect);
    Rect::from_center_size(bounds.center(), (height * aspect, height))
}

/// The transform that carries the rectangle `from` onto the rectangle `to`.
pub fn map_rect(from: Rect, to: Rect) -> Affine {
    let (x, y) = (to.width() / from.width(), to.height() / from.height());
    Affine::new([x, 0.0, 0.0, y, to.x0 - from.x0 * x, to.y0 - from.y0 * y])
}

/// The area covered by a grid of pixels whose centres lie on whole numbers.
pub fn pixel_bounds(size: Resolution) -> Rect {
    Rect::new(
        -0.5,
        -0.5,
        size.width as f64 - 0.5,
        size.height as f64 - 0.5,
    )
}

/// Each of `ring` with the next, and the last with the first.
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

/// Straight lines through `points`, and back to the first if `closed`.
pub fn path_through(points: impl IntoIterator<Item = Point>, closed: bool) -> BezPath {
    let mut path = BezPath::new();
    for point in points {
        if path.elements().is_empty() {
            path.move_to(point)
        } else {
            path.line_to(point)
        }
    }
    if closed && !path.elements().is_empty() {
        path.close_path();
    }
    path
}

/// Where a point is, from an outline.
#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    /// Negative inside.
    pub distance: f64,
    /// The direction in which that grows.
    pub outward: Vec2,
}

/// For a rectangle with round corners that reaches `half` each way from the origin.
#[inline]
pub fn rounded_box(point: Vec2, half: Vec2, radius: f64) -> Clearance {
    let radius = radius.min(half.x).min(half.y);
    // From the rectangle of the corners' centres.
    let x = point.x.abs() - (half.x - radius);
    let y = point.y.abs() - (half.y - radius);
    let (distance, outward) = if x > 0.0 && y > 0.0 {
        let length = (x * x + y * y).sqrt();
        (length, Vec2::new(x, y) / length)
    } else if x > y {
        (x, Vec2::new(1.0, 0.0))
    } else {
        (y, Vec2::new(0.0, 1.0))
    };
    Clearance {
        distance: distance - radius,
        outward: Vec2::new(outward.x.copysign(point.x), outward.y.copysign(point.y)),
    }
}
