//! Lengths along paths: the start of one, and one path on its way to becoming another.

use super::{BezPath, Chain, Point, flatten, path_through};
use kurbo::{Line, ParamCurve, ParamCurveArclen, PathEl, PathSeg};

/// Lengths are found, and curves flattened, to this share of a path's size.
const ACCURACY: f64 = 2e-4;
/// Two rings are compared at so many places, to find where the second had best start.
const COMPARED: usize = 48;

fn accuracy(path: &BezPath) -> f64 {
    ACCURACY * path.control_box().size().max_side() + f64::MIN_POSITIVE
}

pub fn length(path: &BezPath) -> f64 {
    let accuracy = accuracy(path);
    path.segments()
        .map(|segment| segment.arclen(accuracy))
        .sum()
}

/// So much of `path` as has this `length`.
pub fn start_of(path: &BezPath, mut length: f64) -> BezPath {
    let accuracy = accuracy(path);
    let mut start = BezPath::new();
    let mut first = Point::ZERO;
    let mut at = Point::ZERO;
    for element in path {
        let segment: PathSeg = match element {
            PathEl::MoveTo(to) => {
                first = to;
                at = to;
                start.move_to(to);
                continue;
            }
            PathEl::LineTo(to) => Line::new(at, to).into(),
            PathEl::ClosePath => Line::new(at, first).into(),
            PathEl::QuadTo(a, to) => kurbo::QuadBez::new(at, a, to).into(),
            PathEl::CurveTo(a, b, to) => kurbo::CubicBez::new(at, a, b, to).into(),
        };
        let whole = segment.arclen(accuracy);
        if whole >= length {
            start.push(
                segment
                    .subsegment(0.0..segment.inv_arclen(length, accuracy))
                    .as_path_el(),
            );
            break;
        }
        start.push(element);
        length -= whole;
        at = segment.end();
    }
    start
}

/// A chain, with the share of its length at each point.
pub struct Measured {
    points: Chain,
    shares: Vec<f64>,
    pub length: f64,
}

impl Measured {
    /// `points` must not be empty.
    pub fn new(points: Chain) -> Self {
        let mut length = 0.0;
        let mut shares = vec![0.0];
        for ends in points.windows(2) {
            length += ends[0].distance(ends[1]);
            shares.push(length);
        }
        for share in &mut shares {
            *share /= length.max(f64::MIN_POSITIVE);
        }
        Self {
            points,
            shares,
            length,
        }
    }

    pub fn at(&self, share: f64) -> Point {
        let next = self
            .shares
            .partition_point(|passed| *passed <= share)
            .max(1);
        let Some(&to) = self.points.get(next) else {
            return self.points[next - 1];
        };
        let start = self.shares[next - 1];
        self.points[next - 1].lerp(to, (share - start) / (self.shares[next] - start))
    }

    fn is_ring(&self) -> bool {
        self.length > 0.0 && self.points.first() == self.points.last()
    }

    /// The same ring, from `share` of the way round.
    fn starting_at(&self, share: f64) -> Self {
        let (before, after) = self
            .points
            .split_at(self.shares.partition_point(|passed| *passed <= share));
        let start = [self.at(share)];
        let mut points = [&start, after, before, &start].concat();
        points.dedup();
        Self::new(points)
    }

    /// The same ring, going the way and starting at the place that make it most like `other`.
    fn aligned_with(self, other: &Self) -> Self {
        let places = || (0..COMPARED).map(|place| place as f64 / COMPARED as f64);
        let backwards = Self::new(self.points.iter().rev().copied().collect());
        let mut best = (f64::INFINITY, &self, 0.0);
        for ring in [&self, &backwards] {
            for start in places() {
                let apart = |share: f64| {
                    other
                        .at(share)
                        .distance_squared(ring.at((start + share).fract()))
                };
                let misfit: f64 = places().map(apart).sum();
                if misfit < best.0 {
                    best = (misfit, ring, start);
                }
            }
        }
        let (_, ring, start) = best;
        ring.starting_at(start)
    }
}

/// For each subpath, points of one path with the points of another that they go to.
#[derive(Debug)]
pub struct Morph(Vec<Vec<[Point; 2]>>);

impl Morph {
    /// Subpaths are paired in order. One with no partner shrinks to its middle.
    pub fn new(from: &BezPath, to: &BezPath) -> Self {
        let chains = |path: &BezPath| {
            flatten(path, path.control_box(), accuracy(path))
                .into_iter()
                .map(Measured::new)
        };
        let (mut from, mut to) = (chains(from), chains(to));
        let middle = |chain: &Measured| Measured::new(vec![chain.at(0.0).midpoint(chain.at(0.5))]);
        let mut subpaths = Vec::new();
        loop {
            let (from, to) = match (from.next(), to.next()) {
                (None, None) => return Self(subpaths),
                (Some(from), Some(to)) if from.is_ring() && to.is_ring() => {
                    let to = to.aligned_with(&from);
                    (from, to)
                }
                (Some(from), to) => {
                    let to = to.unwrap_or_else(|| middle(&from));
                    (from, to)
                }
                (None, Some(to)) => (middle(&to), to),
            };
            // Both keep all their corners.
            let mut shares = [&from.shares[..], &to.shares].concat();
            shares.sort_by(f64::total_cmp);
            shares.dedup();
            subpaths.push(
                shares
                    .into_iter()
                    .map(|share| [from.at(share), to.at(share)])
                    .collect(),
            );
        }
    }

    pub fn at(&self, share: f64) -> BezPath {
        let mut path = BezPath::new();
        for pairs in &self.0 {
            let points: Chain = pairs
                .iter()
                .map(|[from, to]| from.lerp(*to, share))
                .collect();
            let has_shrunk = points
                .iter()
                .all(|point| point.distance(points[0]) < f64::from(f32::EPSILON));
            if !has_shrunk {
                path.extend(path_through(points, false));
            }
        }
        path
    }
}
