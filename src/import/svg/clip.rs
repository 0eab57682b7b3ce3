//! Clip paths, applied once to the geometry. Lines are cut exactly; areas are cut to the clip's convex hull.

use crate::geometry::convex::{HalfPlane, sutherland_hodgman};
use crate::geometry::{Chain, Point, Rect, sides};

/// The union of some outlines.
pub struct Clip {
    /// Each outline's closed rings, and whether it is filled by the even-odd rule.
    outlines: Vec<(Vec<Chain>, bool)>,
    /// Counter-clockwise.
    hull: Vec<Point>,
    /// Whether the hull is the clip itself.
    pub is_convex: bool,
}

fn area(ring: &[Point]) -> f64 {
    sides(ring)
        .map(|(a, b)| a.to_vec2().cross(b.to_vec2()))
        .sum::<f64>()
        / 2.0
}

impl Clip {
    pub fn new(outlines: Vec<(Vec<Chain>, bool)>) -> Self {
        // Andrew's monotone chain.
        let mut points: Vec<Point> = outlines
            .iter()
            .flat_map(|outline| outline.0.concat())
            .collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut hull: Vec<Point> = Vec::new();
        for _ in 0..2 {
            let base = hull.len();
            for &point in &points {
                while let [.., a, b] = hull[base..]
                    && (b - a).cross(point - a) <= 0.0
                {
                    hull.pop();
                }
                hull.push(point);
            }
            hull.pop();
            points.reverse();
        }
        let is_convex = matches!(&outlines[..], [(rings, _)] if rings.len() == 1 && area(&rings[0]).abs() >= 0.999 * area(&hull))
            || hull.len() < 3;
        Self {
            outlines,
            hull,
            is_convex,
        }
    }

    pub fn rectangle(area: Rect) -> Self {
        let corners = [
            (area.x0, area.y0),
            (area.x1, area.y0),
            (area.x1, area.y1),
            (area.x0, area.y1),
        ]
        .map(Point::from);
        Self::new(vec![(vec![corners.into()], false)])
    }

    /// The number of sides that every segment must be tested against.
    pub fn cost(&self) -> usize {
        self.sides().count()
    }

    fn sides(&self) -> impl Iterator<Item = (Point, Point)> {
        self.outlines
            .iter()
            .flat_map(|outline| &outline.0)
            .flat_map(|ring| sides(ring))
    }

    fn contains(&self, point: Point) -> bool {
        let turn = |(a, b): (Point, Point)| match (
            (a.y <= point.y, b.y <= point.y),
            (b - a).cross(point - a),
        ) {
            ((true, false), side) if side > 0.0 => 1,
            ((false, true), side) if side < 0.0 => -1,
            _ => 0,
        };
        let winding = |rings: &[Chain]| {
            rings
                .iter()
                .flat_map(|ring| sides(ring))
                .map(turn)
                .sum::<i32>()
        };
        // A frame is usually drawn exactly on the edge of its own clip.
        let is_on = |(a, b): (Point, Point)| {
            (b - a).cross(point - a).abs() <= 1e-3 * (b - a).length()
                && (point - a).dot(point - b) < 0.0
        };
        self.outlines.iter().any(|(rings, is_even_odd)| {
            if *is_even_odd {
                winding(rings) % 2 != 0
            } else {
                winding(rings) != 0
            }
        }) || self.sides().any(is_on)
    }

    /// The parts of `chains` inside.
    pub fn cut_lines(&self, chains: &[Chain]) -> Vec<Chain> {
        let (mut parts, mut cuts) = (Vec::<Chain>::new(), Vec::new());
        for (from, to) in chains
            .iter()
            .flat_map(|chain| chain.windows(2))
            .map(|ends| (ends[0], ends[1]))
        {
            let crossing = |(a, b): (Point, Point)| {
                let across = (to - from).cross(b - a);
                let (along, on_side) = (
                    (a - from).cross(b - a) / across,
                    (a - from).cross(to - from) / across,
                );
                (along > 0.0 && along < 1.0 && (0.0..=1.0).contains(&on_side)).then_some(along)
            };
            cuts.clear();
            cuts.extend(self.sides().filter_map(crossing).chain([0.0, 1.0]));
            cuts.sort_by(f64::total_cmp);
            let at = |share: f64| {
                if share == 1.0 {
                    to
                } else {
                    from.lerp(to, share)
                }
            };
            for (start, end) in cuts
                .windows(2)
                .map(|pair| (at(pair[0]), at(pair[1])))
                .filter(|piece| self.contains(piece.0.midpoint(piece.1)))
            {
                match parts.last_mut() {
                    Some(part) if part.last() == Some(&start) => part.push(end),
                    _ => parts.push(vec![start, end]),
                }
            }
        }
        parts
    }

    /// The part of `ring` within the hull.
    pub fn cut_area(&self, ring: Chain) -> Chain {
        if self.hull.len() < 3 {
            return Chain::new();
        }
        let region: Vec<HalfPlane> = sides(&self.hull).map(HalfPlane::left_of).collect();
        sutherland_hodgman(ring, &region)
    }
}
