//! Clip paths, applied once to the geometry. Lines are cut exactly; areas are cut to the clip's convex hull.

use crate::geometry::clip::Segment;
use crate::geometry::convex::{HalfPlane, sutherland_hodgman};
use crate::geometry::{Chain, FillRule, Point, Rect, sides, winding};

/// A ring that fills this share of its hull is taken to be convex.
const CONVEX_SHARE: f64 = 0.999;
/// A point this near a side is inside, because a frame is usually drawn exactly on the edge of its own clip.
const ON_SIDE: f64 = 1e-3;

/// One shape of a clip path.
pub struct ClipShape {
    pub rings: Vec<Chain>,
    pub rule: FillRule,
}

/// The union of some shapes.
pub struct ClipPath {
    shapes: Vec<ClipShape>,
    /// `None` if it encloses nothing.
    hull: Option<Vec<HalfPlane>>,
    /// Whether the hull is the clip itself.
    pub is_convex: bool,
}

impl ClipShape {
    fn sides(&self) -> impl Iterator<Item = Segment> {
        self.rings.iter().flat_map(|ring| sides(ring))
    }

    fn contains(&self, point: Point) -> bool {
        let winding = self.sides().map(|side| winding(side, point)).sum();
        self.rule.is_inside(winding)
    }
}

impl ClipPath {
    pub fn new(shapes: Vec<ClipShape>) -> Self {
        let points = shapes.iter().flat_map(|shape| shape.rings.concat());
        let corners = convex_hull(points.collect());
        if corners.len() < 3 {
            return Self {
                shapes,
                hull: None,
                is_convex: true,
            };
        }
        let is_convex = if let [shape] = &shapes[..]
            && let [ring] = &shape.rings[..]
        {
            signed_area(ring).abs() >= CONVEX_SHARE * signed_area(&corners)
        } else {
            false
        };
        let hull = Some(sides(&corners).map(HalfPlane::left_of).collect());
        Self {
            shapes,
            hull,
            is_convex,
        }
    }

    pub fn rectangle(Rect { x0, y0, x1, y1 }: Rect) -> Self {
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
        Self::new(vec![ClipShape {
            rings: vec![corners.into()],
            rule: FillRule::NonZero,
        }])
    }

    /// The number of sides that every segment must be tested against.
    pub fn cost(&self) -> usize {
        self.sides().count()
    }

    fn sides(&self) -> impl Iterator<Item = Segment> {
        self.shapes.iter().flat_map(ClipShape::sides)
    }

    fn contains(&self, point: Point) -> bool {
        self.shapes.iter().any(|shape| shape.contains(point))
            || self.sides().any(|side| lies_on(side, point))
    }

    /// The parts of `chains` inside.
    pub fn cut_lines(&self, chains: &[Chain]) -> Vec<Chain> {
        let mut parts: Vec<Chain> = Vec::new();
        let mut cuts = Vec::new();
        for &[from, to] in chains.iter().flat_map(|chain| chain.array_windows()) {
            cuts.clear();
            cuts.extend(self.sides().filter_map(|side| crossing((from, to), side)));
            cuts.extend([0.0, 1.0]);
            cuts.sort_by(f64::total_cmp);

            // Between two cuts, the segment is all inside or all outside.
            let at = |share: f64| {
                if share == 1.0 {
                    to
                } else {
                    from.lerp(to, share)
                }
            };
            for shares in cuts.array_windows() {
                let [start, end] = shares.map(at);
                if !self.contains(start.midpoint(end)) {
                    continue;
                }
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
        match &self.hull {
            Some(hull) => sutherland_hodgman(ring, hull),
            None => Chain::new(),
        }
    }
}

/// The corners of the least convex polygon round `points`, counter-clockwise (Andrew's monotone chain).
fn convex_hull(mut points: Vec<Point>) -> Chain {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = half_hull(&points);
    points.reverse();
    hull.extend(half_hull(&points));
    hull
}

/// The way through sorted `points` that only ever turns left, less its last, which starts the other half.
fn half_hull(points: &[Point]) -> Chain {
    let mut half = Chain::new();
    for &point in points {
        while let [.., a, b] = half[..]
            && (b - a).cross(point - a) <= 0.0
        {
            half.pop();
        }
        half.push(point);
    }
    half.pop();
    half
}

/// Positive for a counter-clockwise ring.
fn signed_area(ring: &[Point]) -> f64 {
    let parallelograms = sides(ring).map(|(a, b)| a.to_vec2().cross(b.to_vec2()));
    parallelograms.sum::<f64>() / 2.0
}

fn lies_on((a, b): Segment, point: Point) -> bool {
    let is_in_line = (b - a).cross(point - a).abs() <= ON_SIDE * (b - a).length();
    is_in_line && (point - a).dot(point - b) < 0.0
}

/// How far along the first segment it crosses the second, if it does so between its ends.
fn crossing((from, to): Segment, (a, b): Segment) -> Option<f64> {
    let across = (to - from).cross(b - a);
    let along_first = (a - from).cross(b - a) / across;
    let along_second = (a - from).cross(to - from) / across;
    let crosses = along_first > 0.0 && along_first < 1.0 && (0.0..=1.0).contains(&along_second);
    crosses.then_some(along_first)
}
