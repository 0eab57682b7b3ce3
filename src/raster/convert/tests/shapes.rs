//! Fills, dashes, widths and arcs.

use super::{convert, item, lit};
use crate::display_list::LineAlgorithm::Bresenham;
use crate::display_list::{Color, Ellipse, Fill, Item, LineStyle, Pen, Primitive};
use crate::geometry::{BezPath, FillRule, Point, Vec2, path_through};
use crate::testing::seeded;
use crate::units::Resolution;
use proptest::prelude::*;

fn filled(path: BezPath, rule: FillRule) -> Item {
    Item {
        fill: Some(Fill {
            rule,
            color: Color::WHITE,
            entry: None,
            outlined: false,
            hatched: true,
            hides: false,
        }),
        ..item(Primitive::Path(path))
    }
}

#[track_caller]
fn assert_draws(item: &Item, expected: &[&str]) {
    let size = Resolution::new(expected[0].len(), expected.len());
    let buffer = convert(size, Bresenham, item);
    let character = |&pixel: &u32| if pixel == 0 { '.' } else { '#' };
    let row = |y: usize| buffer.row(y).iter().map(character).collect();
    let found: Vec<String> = (0..size.height).map(row).collect();
    assert_eq!(found, expected);
}

#[test]
fn a_hole_depends_on_the_fill_rule() {
    let rings = BezPath::from_svg("M0 0H5V3H0Z M1 1H4V2H1Z").unwrap();
    assert_draws(
        &filled(rings.clone(), FillRule::EvenOdd),
        &["#####", "#...#", "#####"],
    );
    assert_draws(
        &filled(rings, FillRule::NonZero),
        &["#####", "#####", "#####"],
    );
}

#[test]
fn styles_widths_and_arcs() {
    let line = |pen: Pen| Item {
        pen,
        ..item(Primitive::Line(Point::new(12.0, 1.0), Point::new(0.0, 1.0)))
    };
    let dashed = line(Pen {
        style: LineStyle::Dashed,
        ..Pen::default()
    });
    assert_draws(&dashed, &["..####...####", "............."]);
    assert_draws(
        &line(Pen {
            width: 3.0,
            ..Pen::default()
        }),
        &["....", "####", "####", "####"],
    );
    let arc = Ellipse {
        center: Point::new(2.0, 2.0),
        radii: Vec2::new(2.0, 2.0),
        start: 0.0,
        sweep: 90_f64.to_radians(),
    };
    assert_draws(
        &item(Primitive::Ellipse(arc)),
        &["..##.", "....#", "....#", ".....", "....."],
    );
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn neighbours_share_an_edge_with_no_gap_and_no_overlap(
        top in 1.0..30.0,
        bottom in 1.0..30.0,
        is_whole: bool,
    ) {
        let [top, bottom] = [top, bottom].map(|x: f64| if is_whole { x.round() } else { x });
        let side = |x: f64| {
            let corners = [(x, 0.0), (bottom, 0.0), (top, 20.0), (x, 20.0)].map(Point::from);
            let polygon = filled(path_through(corners, true), FillRule::EvenOdd);
            lit(Resolution::new(40, 30), Bresenham, &polygon)
        };
        let (left, right) = (side(0.0), side(32.0));
        prop_assert!(left.is_disjoint(&right));
        prop_assert_eq!(left.len() + right.len(), 32 * 20);
    }
}
