//! Clipping a line to a rectangle. Both algorithms report their steps, for `glowtube trace`.

use super::{Point, Rect};

/// A straight line from one point to another.
pub type Segment = (Point, Point);

/// One side of a clip window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Left,
    Right,
    Bottom,
    Top,
}

impl Edge {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];

    fn bit(self) -> u8 {
        1 << self as u8
    }

    /// Whether `point` is on the outer side of this side of `window`.
    fn excludes(self, point: Point, window: Rect) -> bool {
        match self {
            Self::Left => point.x < window.x0,
            Self::Right => point.x > window.x1,
            Self::Bottom => point.y < window.y0,
            Self::Top => point.y > window.y1,
        }
    }

    /// Where the line through `a` and `b` crosses this side of `window`.
    fn crossing(self, (a, b): Segment, window: Rect) -> Point {
        match self {
            Self::Left => point_at_x(window.x0, a, b),
            Self::Right => point_at_x(window.x1, a, b),
            Self::Bottom => point_at_y(window.y0, a, b),
            Self::Top => point_at_y(window.y1, a, b),
        }
    }
}

/// The point of the line through `a` and `b` that has this `x`.
fn point_at_x(x: f64, a: Point, b: Point) -> Point {
    // Halving first keeps sums and differences of the largest numbers finite.
    let half_a = a.to_vec2() * 0.5;
    let half_b = b.to_vec2() * 0.5;
    let middle = (half_a + half_b).to_point();
    let slope = (half_b.y - half_a.y) / (half_b.x - half_a.x);

    // Start from whichever of the ends and the middle is nearest: a far end has lost the small digits.
    let mut anchor = a;
    for candidate in [b, middle] {
        if (candidate.x - x).abs() < (anchor.x - x).abs() {
            anchor = candidate;
        }
    }
    Point::new(x, anchor.y + (x - anchor.x) * slope)
}

fn point_at_y(y: f64, a: Point, b: Point) -> Point {
    let transposed = |point: Point| Point::new(point.y, point.x);
    transposed(point_at_x(y, transposed(a), transposed(b)))
}

/// The sides of `window` that `point` lies beyond, as the bits top, bottom, right, left.
pub fn outcode(point: Point, window: Rect) -> u8 {
    let mut code = 0;
    for edge in Edge::ALL {
        code |= edge.bit() * u8::from(edge.excludes(point, window));
    }
    code
}

/// One round of Cohen-Sutherland clipping.
#[derive(Clone, Copy, Debug)]
pub struct OutcodeStep {
    pub segment: Segment,
    pub outcodes: [u8; 2],
    /// `None` in the last round.
    pub cut: Option<OutcodeCut>,
}

/// The move of one end onto a side of the window.
#[derive(Clone, Copy, Debug)]
pub struct OutcodeCut {
    /// 0 or 1.
    pub end: usize,
    pub edge: Edge,
}

/// The part of `segment` inside `window`, by Cohen and Sutherland's outcodes.
pub fn cohen_sutherland(
    segment: Segment,
    window: Rect,
    mut report: impl FnMut(OutcodeStep),
) -> Option<Segment> {
    let mut ends = [segment.0, segment.1];
    // Four cuts suffice; only rounding on a line that grazes a corner could ask for more.
    for _ in 0..=4 {
        let outcodes = ends.map(|end| outcode(end, window));
        let is_rejected = outcodes[0] & outcodes[1] != 0;
        // The first end that is outside is moved to the first side that it lies beyond.
        let end = if outcodes[0] != 0 { 0 } else { 1 };
        let edge = if is_rejected {
            None
        } else {
            Edge::ALL
                .into_iter()
                .find(|edge| outcodes[end] & edge.bit() != 0)
        };
        report(OutcodeStep {
            segment: ends.into(),
            outcodes,
            cut: edge.map(|edge| OutcodeCut { end, edge }),
        });
        match edge {
            Some(edge) => ends[end] = edge.crossing(segment, window),
            None if is_rejected => return None,
            None => return Some(ends.into()),
        }
    }
    None
}

/// The part of `segment` inside `window`.
pub fn clip_line(segment: Segment, window: Rect) -> Option<Segment> {
    cohen_sutherland(segment, window, |_| ())
}

/// Liang and Barsky's test against one side.
#[derive(Clone, Copy, Debug)]
pub struct ParametricStep {
    pub edge: Edge,
    /// How fast the line moves outwards across this side.
    pub p: f64,
    /// How far inside this side the line starts.
    pub q: f64,
    /// The parameter at which the line enters, as far as is known after this side.
    pub enter: f64,
    /// The same for where it leaves.
    pub leave: f64,
}

/// The part of `segment` inside `window`, by Liang and Barsky's parametric method.
pub fn liang_barsky(
    (a, b): Segment,
    window: Rect,
    mut report: impl FnMut(ParametricStep),
) -> Option<Segment> {
    let along = b - a;
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    let mut is_parallel_outside = false;
    for edge in Edge::ALL {
        let (p, q) = match edge {
            Edge::Left => (-along.x, a.x - window.x0),
            Edge::Right => (along.x, window.x1 - a.x),
            Edge::Bottom => (-along.y, a.y - window.y0),
            Edge::Top => (along.y, window.y1 - a.y),
        };
        if p < 0.0 {
            enter = enter.max(q / p);
        } else if p > 0.0 {
            leave = leave.min(q / p);
        } else if q < 0.0 {
            is_parallel_outside = true;
        }
        report(ParametricStep {
            edge,
            p,
            q,
            enter,
            leave,
        });
    }
    let is_visible = !is_parallel_outside && enter <= leave;
    is_visible.then(|| (a + along * enter, a + along * leave))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    const WINDOW: Rect = Rect::new(0.0, 0.0, 10.0, 8.0);

    fn point_near_the_window() -> impl Strategy<Value = Point> {
        (-20.0..30.0, -20.0..30.0).prop_map(|(x, y)| Point::new(x, y))
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn both_algorithms_keep_the_same_part(
            from in point_near_the_window(),
            to in point_near_the_window(),
        ) {
            let by_outcodes = clip_line((from, to), WINDOW);
            let by_parameter = liang_barsky((from, to), WINDOW, |_| ());
            if let (Some((a, b)), Some((c, d))) = (by_outcodes, by_parameter) {
                prop_assert!(a.distance(c) + b.distance(d) < 1e-9);
            } else {
                prop_assert_eq!(by_outcodes, by_parameter);
            }
        }
    }

    #[test]
    fn an_astronomical_line_keeps_its_place() {
        let clipped = clip_line(
            (Point::new(-1e300, -1e300), Point::new(1e300, 1e300)),
            WINDOW,
        );
        assert_eq!(clipped, Some((Point::ZERO, Point::new(8.0, 8.0))));
    }
}
