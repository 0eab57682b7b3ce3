//! Splines and other smooth curves, as Bézier paths.

use super::{BezPath, Point, path_through};
use std::ops::{Add, Mul};

/// How many cubics stand in for a Bézier curve of higher degree, for each of its control points.
const PIECES_PER_POINT: usize = 4;

/// The point at `u` on the Bézier curve of any degree with these control points (de Casteljau).
pub fn de_casteljau<V: Copy + Add<Output = V> + Mul<f64, Output = V>>(
    mut points: Vec<V>,
    u: f64,
) -> V {
    for level in (1..points.len()).rev() {
        for index in 0..level {
            points[index] = points[index] * (1.0 - u) + points[index + 1] * u;
        }
    }
    points[0]
}

/// One Bézier curve whose degree is one less than the number of `points`.
pub fn bezier(points: &[Point]) -> BezPath {
    let mut path = path_through(points.first().copied(), false);
    match *points {
        [] | [_] => {}
        [_, to] => path.line_to(to),
        [_, control, to] => path.quad_to(control, to),
        [_, first, second, to] => path.curve_to(first, second, to),
        _ => {
            let vectors: Vec<_> = points.iter().map(|point| point.to_vec2()).collect();
            return interpolate(PIECES_PER_POINT * points.len(), |u| {
                de_casteljau(vectors.clone(), u).to_point()
            });
        }
    }
    path
}

/// Cubic pieces that each meet `curve`, a function on 0..=1, at four evenly spaced points.
pub fn interpolate(pieces: usize, curve: impl Fn(f64) -> Point) -> BezPath {
    let mut path = path_through([curve(0.0)], false);
    for piece in 0..pieces {
        let sample = |third: usize| curve((3 * piece + third) as f64 / (3 * pieces) as f64);
        let [a, b, c, d] = [0, 1, 2, 3].map(|third| sample(third).to_vec2());
        // The control points of the one cubic that passes through all four.
        let first = (b * 18.0 - a * 5.0 - c * 9.0 + d * 2.0) / 6.0;
        let second = (c * 18.0 - d * 5.0 - b * 9.0 + a * 2.0) / 6.0;
        path.curve_to(first.to_point(), second.to_point(), d.to_point());
    }
    path
}

/// The uniform cubic B-spline of `points`. An open one has its ends tripled, so that it reaches them.
pub fn b_spline(points: &[Point], closed: bool) -> BezPath {
    piecewise(points, closed, 2, b_spline_piece)
}

/// Control points at the thirds of the middle side; each end is midway to the next side's nearer third.
fn b_spline_piece([a, b, c, d]: [Point; 4]) -> [Point; 4] {
    let first = b.lerp(c, 1.0 / 3.0);
    let second = b.lerp(c, 2.0 / 3.0);
    let from = a.lerp(b, 2.0 / 3.0).midpoint(first);
    let to = second.midpoint(c.lerp(d, 1.0 / 3.0));
    [from, first, second, to]
}

/// The uniform Catmull-Rom spline through every one of `points`.
pub fn catmull_rom(points: &[Point], closed: bool) -> BezPath {
    piecewise(points, closed, 1, catmull_rom_piece)
}

/// From `b` to `c`. The tangent at each is parallel to the chord between its neighbours.
fn catmull_rom_piece([a, b, c, d]: [Point; 4]) -> [Point; 4] {
    [b, b + (c - a) / 6.0, c - (d - b) / 6.0, c]
}

/// One cubic for each run of four points, after wrapping round or repeating the ends `padding` times.
fn piecewise(
    points: &[Point],
    closed: bool,
    padding: isize,
    to_bezier: impl Fn([Point; 4]) -> [Point; 4],
) -> BezPath {
    let count = points.len() as isize;
    if count < 2 {
        return path_through(points.iter().copied(), false);
    }
    let point = |index: isize| {
        let index = if closed {
            index.rem_euclid(count)
        } else {
            index.clamp(0, count - 1)
        };
        points[index as usize]
    };
    let run_starts = if closed {
        -1..count - 1
    } else {
        -padding..count + padding - 3
    };

    let mut path = BezPath::new();
    for first in run_starts {
        let [from, a, b, to] = to_bezier([0, 1, 2, 3].map(|offset| point(first + offset)));
        if path.elements().is_empty() {
            path.move_to(from);
        }
        path.curve_to(a, b, to);
    }
    if closed {
        path.close_path();
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::ParamCurve;

    const POINTS: [Point; 5] = [
        Point::new(0.0, 0.0),
        Point::new(6.0, 12.0),
        Point::new(18.0, 6.0),
        Point::new(24.0, 18.0),
        Point::new(30.0, 0.0),
    ];

    fn knots(path: &BezPath) -> Vec<Point> {
        path.elements()
            .iter()
            .filter_map(|element| element.end_point())
            .collect()
    }

    #[test]
    fn catmull_rom_passes_through_its_points() {
        assert_eq!(knots(&catmull_rom(&POINTS, false)), POINTS);
    }

    #[test]
    fn a_b_spline_reaches_its_ends_and_weights_neighbours_one_four_one() {
        let knots = knots(&b_spline(&POINTS, false));
        for (index, expected) in [(0, POINTS[0]), (2, Point::new(7.0, 9.0)), (6, POINTS[4])] {
            assert!(knots[index].distance(expected) < 1e-9, "{knots:?}");
        }
    }

    #[test]
    fn a_quartic_follows_the_bernstein_polynomials() {
        // The middle of the eleventh of twenty pieces.
        let u: f64 = 10.5 / 20.0;
        let binomials = [1.0, 4.0, 6.0, 4.0, 1.0];
        let mut expected = Point::ZERO;
        for (k, point) in POINTS.iter().enumerate() {
            let weight = binomials[k] * u.powi(k as i32) * (1.0 - u).powi(4 - k as i32);
            expected += point.to_vec2() * weight;
        }

        let piece = bezier(&POINTS).segments().nth(10).unwrap();
        assert!(piece.eval(0.5).distance(expected) < 1e-4);
    }
}
