//! The midpoint circle algorithm, and Bresenham's, which chooses the same pixels.

use crate::raster::Pixel;
use std::ops::RangeInclusive;

/// One pixel of a conic, relative to its centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConicStep {
    pub pixel: Pixel,
    /// The decision value that chose it; `None` for a pixel that needed no decision.
    pub tested: Option<f64>,
    /// An ellipse's region, 1 or 2.
    pub region: u8,
}

/// Visits the octant from (0, `radius`) to the diagonal, for the columns in `columns`.
///
/// Starting part-way gives the same pixels as walking there.
pub fn octant(radius: i64, columns: RangeInclusive<i64>, mut visit: impl FnMut(ConicStep)) {
    let square = |value: i64| i128::from(value).pow(2);
    // Start two columns early: the closed form for y holds only short of the diagonal.
    let mut x = (columns.start() - 2).max(0);
    if 2 * square(x) > square(radius) {
        return;
    }
    // The highest y whose lower midpoint is inside the circle: x² + y² − y < r².
    let root = (square(radius) - square(x)).isqrt() as i64;
    let is_next_inside = square(x) + square(root + 1) - i128::from(root + 1) < square(radius);
    let mut y = root + i64::from(is_next_inside);
    let mut p = (square(x + 1) + square(y) - i128::from(y) - square(radius)) as i64;
    let mut tested = None;
    while x <= *columns.end() {
        if x >= *columns.start() {
            visit(ConicStep {
                pixel: (x, y),
                tested,
                region: 1,
            });
        }
        if x >= y {
            return;
        }
        tested = Some(p as f64);
        x += 1;
        if p >= 0 {
            y -= 1;
            p -= 2 * y;
        }
        p += 2 * x + 1;
    }
}

/// Visits the same octant with the decision value that starts at 3 − 2r.
pub fn bresenham_octant(radius: i64, mut visit: impl FnMut(ConicStep)) {
    let (mut x, mut y) = (0, radius);
    let mut d = 3 - 2 * radius;
    let mut tested = None;
    loop {
        visit(ConicStep {
            pixel: (x, y),
            tested,
            region: 1,
        });
        if x >= y {
            return;
        }
        tested = Some(d as f64);
        if d < 0 {
            d += 4 * x + 6;
        } else {
            d += 4 * (x - y) + 10;
            y -= 1;
        }
        x += 1;
    }
}

/// The four mirror images of `pixel` in the axes.
pub fn quadrants((x, y): Pixel) -> [Pixel; 4] {
    [(x, y), (-x, y), (x, -y), (-x, -y)]
}

/// The eight mirror images of `pixel` in the axes and diagonals.
pub fn octants((x, y): Pixel) -> impl Iterator<Item = Pixel> {
    quadrants((x, y)).into_iter().chain(quadrants((y, x)))
}
