//! Against kurbo's winding numbers, and by counting work.

use super::*;
use crate::geometry::path_through;
use crate::testing::seeded;
use kurbo::Shape;
use proptest::prelude::*;
use std::f64::consts::TAU;

const WINDOW: Rect = Rect::new(0.0, 0.0, 640.0, 480.0);
const MARGIN: f64 = 0.05;

fn area(level: usize, ring: Chain) -> Area {
    Area {
        level: level as u32,
        rings: vec![ring],
        rule: FillRule::NonZero,
    }
}

fn square(x: f64, y: f64, side: f64) -> Chain {
    let corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side)];
    corners.map(Point::from).into()
}

fn circle(center: Point, radius: f64, corners: usize) -> Chain {
    let angle = |corner: usize| TAU * corner as f64 / corners as f64;
    (0..corners)
        .map(|corner| center + Vec2::from_angle(angle(corner)) * radius)
        .collect()
}

/// From where to where a level line across the window shows, to the nearest unit.
fn shown_at(y: f64, level: u32, areas: &[Area]) -> Vec<[f64; 2]> {
    let mut cover = Cover::new(areas, WINDOW, MARGIN);
    let parts = cover.visible_parts((Point::new(0.0, y), Point::new(640.0, y)), level);
    parts
        .map(|(from, to)| [from.x.round(), to.x.round()])
        .collect()
}

#[test]
fn a_line_shows_along_an_outline_but_not_along_a_seam() {
    let areas = [
        area(1, square(100.0, 100.0, 100.0)),
        area(2, square(150.0, 200.0, 100.0)),
    ];
    assert_eq!(shown_at(150.0, 0, &areas), [[0.0, 100.0], [200.0, 640.0]]);
    assert_eq!(shown_at(150.0, 1, &areas), [[0.0, 640.0]]);
    assert_eq!(shown_at(100.0, 0, &areas), [[0.0, 640.0]]);
    assert_eq!(shown_at(200.0, 0, &areas), [[0.0, 150.0], [200.0, 640.0]]);
}

fn point() -> impl Strategy<Value = Point> {
    (0.0..640.0, 0.0..480.0).prop_map(Point::from)
}

/// Rings that cross themselves and each other, and whether their rule is even-odd.
fn tangle() -> impl Strategy<Value = (Vec<Chain>, bool)> {
    let ring = prop::collection::vec(point(), 3..9);
    (prop::collection::vec(ring, 1..3), any::<bool>())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_line_shows_just_where_no_higher_area_is(
        tangles in prop::collection::vec(tangle(), 1..9),
        lines in prop::collection::vec((point(), point(), 0..8_u32), 10),
    ) {
        let mut areas = Vec::new();
        for (level, (rings, is_even_odd)) in (0..).zip(tangles) {
            let rule = if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
            areas.push(Area { level, rings, rule });
        }
        let contains = |area: &Area, point: Point| {
            let windings = area.rings.iter().map(|ring| path_through(ring.clone(), true).winding(point));
            area.rule.is_inside(windings.sum())
        };
        let mut cover = Cover::new(&areas, WINDOW, 1e-7);
        for (from, to, level) in lines {
            let parts: Vec<Segment> = cover.visible_parts((from, to), level).collect();
            for step in 1..50 {
                let point = from.lerp(to, f64::from(step) / 50.0);
                let is_shown = parts.iter().any(|&(a, b)| (a - point).dot(b - point) <= 0.0);
                let is_covered = areas.iter().any(|area| area.level > level && contains(area, point));
                prop_assert_eq!(is_shown, !is_covered);
            }
        }
    }
}

/// The work of drawing the outline of each of `rings`, laid one on another.
fn work(rings: impl Iterator<Item = Chain>) -> usize {
    let areas: Vec<Area> = rings
        .enumerate()
        .map(|(level, ring)| area(level, ring))
        .collect();
    let mut cover = Cover::new(&areas, WINDOW, MARGIN);
    let mut parts = 0;
    for area in &areas {
        for side in sides(&area.rings[0]) {
            parts += cover.visible_parts(side, area.level).count();
        }
    }
    assert!(parts > 0);
    cover.search.work
}

#[test]
fn ten_times_the_areas_is_about_ten_times_the_work() {
    let map = |count: usize| {
        let across = count.isqrt();
        let side = 480.0 / across as f64;
        let corner = |index: usize| index as f64 * side;
        work((0..across * across).map(|n| square(corner(n % across), corner(n / across), side)))
    };
    let scatter = |count: usize| {
        let center = |n: f64| {
            Point::new(320.0, 240.0) + Vec2::from_angle(2.4 * n) * (n * 0.618).fract() * 90.0
        };
        work((0..count).map(|n| circle(center(n as f64), 5.0, 12)))
    };
    let one_place = |count: usize| work((0..count).map(|_| circle(WINDOW.center(), 5.0, 12)));
    let contours = |count: usize| {
        let levels = count / 50;
        let radius = |n: usize| 230.0 * (levels - n) as f64 / levels as f64;
        work((0..levels).map(|n| circle(WINDOW.center(), radius(n), 400)))
    };
    let coast = |count: usize| {
        work(
            [200.0, 199.0]
                .into_iter()
                .map(|radius| circle(WINDOW.center(), radius, count)),
        )
    };
    let drawings: [(&str, &dyn Fn(usize) -> usize); 5] = [
        ("map", &map),
        ("scatter", &scatter),
        ("one place", &one_place),
        ("contours", &contours),
        ("coast", &coast),
    ];
    for (name, work) in drawings {
        // The depth of the cells adds a logarithm. Testing every area would give 100.
        let ratio = work(30_000) as f64 / work(3000) as f64;
        assert!(ratio < 20.0, "{name}: {ratio}");
    }
}
