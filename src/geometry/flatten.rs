//! Curves to straight segments, at a cost that follows what can be seen.

use super::{BezPath, Point, Rect};
use kurbo::{CubicBez, ParamCurve, PathEl, QuadBez};

/// Points joined by straight lines. A closed chain repeats its first point at the end.
pub type Chain = Vec<Point>;

/// Halvings after which a curve is taken as straight: enough for one 10^19 times the window's size.
const DEEPEST: u32 = 32;
/// A curve that needs more steps than this is halved first, so that a half out of sight can be skipped.
const MOST_STEPS: f64 = 16.0;

/// The subpaths of `path` as chains that stray from it by at most `tolerance` inside `window`.
///
/// Outside the window a curve is replaced by its chord, which leaves fills inside it unchanged.
/// kurbo's flattener has no window, so it would cut a huge circle into millions of pieces.
pub fn flatten(path: &BezPath, window: Rect, tolerance: f64) -> Vec<Chain> {
    let flattener = Flattener { window, tolerance };
    let mut chains: Vec<Chain> = Vec::new();
    for &element in path.elements() {
        if let PathEl::MoveTo(point) = element {
            chains.push(vec![point]);
        } else if let Some(chain) = chains.last_mut() {
            flattener.add_element(element, chain);
        }
    }
    chains
}

struct Flattener {
    window: Rect,
    tolerance: f64,
}

impl Flattener {
    fn add_element(&self, element: PathEl, chain: &mut Chain) {
        let from = chain[chain.len() - 1];
        match element {
            PathEl::MoveTo(to) | PathEl::LineTo(to) => chain.push(to),
            PathEl::QuadTo(a, to) => self.add_curve(QuadBez::new(from, a, to).raise(), 0, chain),
            PathEl::CurveTo(a, b, to) => self.add_curve(CubicBez::new(from, a, b, to), 0, chain),
            PathEl::ClosePath if chain.len() == 1 || from != chain[0] => chain.push(chain[0]),
            PathEl::ClosePath => {}
        }
    }

    /// Adds all but the first point of `curve`, which has been halved `depth` times.
    fn add_curve(&self, curve: CubicBez, depth: u32, chain: &mut Chain) {
        let CubicBez { p0, p1, p2, p3 } = curve;
        let hull = Rect::from_points(p0, p3).union_pt(p1).union_pt(p2);
        // Wang's bound: n equal steps stray by at most 3/4 of the largest second difference over n².
        let first_bend = ((p2 - p1) - (p1 - p0)).length();
        let second_bend = ((p3 - p2) - (p2 - p1)).length();
        let steps = (0.75 * first_bend.max(second_bend) / self.tolerance)
            .sqrt()
            .ceil();

        if !hull.overlaps(self.window) || !steps.is_finite() || depth == DEEPEST {
            chain.push(p3);
        } else if steps > MOST_STEPS {
            let (first, second) = curve.subdivide();
            self.add_curve(first, depth + 1, chain);
            self.add_curve(second, depth + 1, chain);
        } else {
            chain.extend((1..steps as u32).map(|step| curve.eval(f64::from(step) / steps)));
            chain.push(p3);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::{Circle, Shape};

    #[test]
    fn chords_stay_within_the_tolerance() {
        let path = Circle::new(Point::ZERO, 100.0).to_path(1e-6);
        let chains = flatten(&path, Rect::new(-200.0, -200.0, 200.0, 200.0), 0.1);
        for chord in chains[0].windows(2) {
            let radius = chord[0].midpoint(chord[1]).distance(Point::ZERO);
            assert!((99.9..=100.001).contains(&radius), "{radius}");
        }
    }

    #[test]
    fn a_huge_curve_costs_only_its_visible_part() {
        let path = Circle::new((0.0, 1e12), 1e12).to_path(1e9);
        let chains = flatten(&path, Rect::new(-10.0, -10.0, 10.0, 10.0), 0.1);
        assert!(chains[0].len() < 200);
    }
}
