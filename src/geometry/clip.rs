//! Clipping a line to a rectangle. Both algorithms report their steps, for `glowtube trace`.

use super::{Point, Rect};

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
    const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];

    fn bit(self) -> u8 {
        1 << self as u8
    }

    /// Where the line through `a` and `b` crosses this side of `window`.
    fn crossing(self, (a, b): Segment, window: Rect) -> Point {
        let at_x = |x: f64| Point::new(x, interpolate(x, (a.x, a.y), (b.x, b.y)));
        let at_y = |y: f64| Point::new(interpolate(y, (a.y, a.x), (b.y, b.x)), y);
        match self {
            Self::Left => at_x(window.x0),
            Self::Right => at_x(window.x1),
            Self::Bottom => at_y(window.y0),
            Self::Top => at_y(window.y1),
        }
    }
}

/// The value at `x` on the line through two `(x, value)` pairs.
fn interpolate(x: f64, a: (f64, f64), b: (f64, f64)) -> f64 {
    // Start from whichever of the ends and the middle is nearest: a far end has lost the small digits.
    let middle = (0.5 * a.0 + 0.5 * b.0, 0.5 * a.1 + 0.5 * b.1);
    let nearer = |p: (f64, f64), q: (f64, f64)| {
        if (q.0 - x).abs() < (p.0 - x).abs() {
            q
        } else {
            p
        }
    };
    let anchor = nearer(nearer(a, b), middle);
    anchor.1 + (x - anchor.0) * ((0.5 * b.1 - 0.5 * a.1) / (0.5 * b.0 - 0.5 * a.0))
}

/// The sides of `window` that `point` lies beyond, as the bits top, bottom, right, left.
pub fn outcode(point: Point, window: Rect) -> u8 {
    let beyond = [
        point.x < window.x0,
        point.x > window.x1,
        point.y < window.y0,
        point.y > window.y1,
    ];
    Edge::ALL
        .iter()
        .zip(beyond)
        .map(|(edge, beyond)| edge.bit() * u8::from(beyond))
        .sum()
}

/// One round of Cohen-Sutherland clipping.
#[derive(Clone, Copy, Debug)]
pub struct OutcodeStep {
    pub segment: Segment,
    pub outcodes: [u8; 2],
    /// The end (0 or 1) that is moved and the side it is moved to; `None` in the last round.
    pub cut: Option<(usize, Edge)>,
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
        let end = usize::from(outcodes[0] == 0);
        let rejected = outcodes[0] & outcodes[1] != 0;
        let edge = Edge::ALL
            .into_iter()
            .find(|edge| !rejected && outcodes[end] & edge.bit() != 0);
        report(OutcodeStep {
            segment: ends.into(),
            outcodes,
            cut: edge.map(|edge| (end, edge)),
        });
        match edge {
            Some(edge) => ends[end] = edge.crossing(segment, window),
            None => return (!rejected).then_some(ends.into()),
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
    pub p: f64,
    pub q: f64,
    /// The parameters at which the line enters and leaves, after this side.
    pub range: (f64, f64),
}

/// The part of `segment` inside `window`, by Liang and Barsky's parametric method.
pub fn liang_barsky(
    (a, b): Segment,
    window: Rect,
    mut report: impl FnMut(ParametricStep),
) -> Option<Segment> {
    let d = b - a;
    let tests = [
        (-d.x, a.x - window.x0),
        (d.x, window.x1 - a.x),
        (-d.y, a.y - window.y0),
        (d.y, window.y1 - a.y),
    ];
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    let mut outside = false;
    for (edge, (p, q)) in Edge::ALL.into_iter().zip(tests) {
        if p < 0.0 {
            enter = enter.max(q / p);
        } else if p > 0.0 {
            leave = leave.min(q / p);
        } else {
            outside |= q < 0.0;
        }
        report(ParametricStep {
            edge,
            p,
            q,
            range: (enter, leave),
        });
    }
    (!outside && enter <= leave).then(|| (a + d * enter, a + d * leave))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    const WINDOW: Rect = Rect::new(0.0, 0.0, 10.0, 8.0);

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn both_algorithms_keep_the_same_part(ends in [-20.0..30.0, -20.0..30.0, -20.0..30.0, -20.0..30.0]) {
            let segment = (Point::new(ends[0], ends[1]), Point::new(ends[2], ends[3]));
            match (clip_line(segment, WINDOW), liang_barsky(segment, WINDOW, |_| ())) {
                (Some(a), Some(b)) => prop_assert!(a.0.distance(b.0) + a.1.distance(b.1) < 1e-9),
                (a, b) => prop_assert_eq!(a, b),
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
