//! The traced algorithms against plain versions that share no code with them.

use super::table::Table;
use super::*;
use crate::display_list::{Connectivity, LineAlgorithm};
use crate::geometry::{FillRule, Point, Rect};
use crate::notation::Keyword;
use crate::raster::Pixel;
use crate::testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

const REACH: i64 = 14;

fn lit(table: &Table) -> BTreeSet<Pixel> {
    table.lit().map(|lit| lit.pixel).collect()
}

fn corners() -> impl Strategy<Value = Vec<Pixel>> {
    vec((-REACH..REACH, -REACH..REACH), 4..9)
        .prop_filter("open", |corners| corners.first() != corners.last())
}

fn outline(corners: &[Pixel]) -> Outline {
    Outline::new(corners.iter().copied().map(center).collect()).unwrap()
}

fn each_pixel() -> impl Iterator<Item = Pixel> {
    (-REACH - 1..=REACH).flat_map(|y| (-REACH - 1..=REACH).map(move |x| (x, y)))
}

/// Of a point just to the right of `pixel` and a hair above it, in whole numbers.
fn winding(corners: &[Pixel], (x, y): Pixel) -> i64 {
    let mut count = 0;
    for (index, &(x0, y0)) in corners.iter().enumerate() {
        let (x1, y1) = corners[(index + 1) % corners.len()];
        let direction = (y1 - y0).signum();
        let is_to_the_right = direction * ((x0 - x) * (y1 - y0) + (y - y0) * (x1 - x0)) > 0;
        if (y0 <= y) != (y1 <= y) && is_to_the_right {
            count += direction;
        }
    }
    count
}

/// Each open pixel's component, by merging labels until none changes.
fn components(open: &BTreeSet<Pixel>, reach: i64) -> BTreeMap<Pixel, Pixel> {
    let mut labels: BTreeMap<Pixel, Pixel> = open.iter().map(|&pixel| (pixel, pixel)).collect();
    loop {
        let before = labels.clone();
        for &(x, y) in open {
            for (right, up) in
                (-1..=1_i64).flat_map(|right| (-1..=1_i64).map(move |up| (right, up)))
            {
                if let Some(&label) = labels
                    .get(&(x + right, y + up))
                    .filter(|_| right.abs() + up.abs() <= reach)
                {
                    labels.insert((x, y), label.min(labels[&(x, y)]));
                }
            }
        }
        if labels == before {
            return labels;
        }
    }
}

fn signed_area(ring: &[Point]) -> f64 {
    let next = |index: usize| ring[(index + 1) % ring.len()];
    (0..ring.len())
        .map(|index| ring[index].x * next(index).y - next(index).x * ring[index].y)
        .sum::<f64>()
        / 2.0
}

/// The signed area of `ring` within `window`, by Green's theorem over many short pieces that are clamped to it.
fn signed_area_within(ring: &[Point], window: Rect) -> f64 {
    const PIECES: u32 = 4000;
    let mut clamped = Vec::new();
    for (index, from) in ring.iter().enumerate() {
        for piece in 0..PIECES {
            let point = from.lerp(
                ring[(index + 1) % ring.len()],
                f64::from(piece) / f64::from(PIECES),
            );
            clamped.push(Point::new(
                point.x.clamp(window.x0, window.x1),
                point.y.clamp(window.y0, window.y1),
            ));
        }
    }
    signed_area(&clamped)
}

/// The number after the last `=`.
fn result_of(rule: &str) -> f64 {
    rule.rsplit("= ")
        .next()
        .unwrap()
        .replace('−', "-")
        .parse()
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_scan_line_fill_lights_the_pixels_that_are_in_the_polygon(corners in corners()) {
        for rule in [FillRule::EvenOdd, FillRule::NonZero] {
            let is_inside = |pixel: &Pixel| match rule {
                FillRule::EvenOdd => winding(&corners, *pixel) % 2 != 0,
                FillRule::NonZero => winding(&corners, *pixel) != 0,
            };
            let table = scan_fill_table(outline(&corners), rule).unwrap();
            prop_assert_eq!(lit(&table), each_pixel().filter(is_inside).collect::<BTreeSet<_>>());
        }
    }

    #[test]
    fn a_seed_fill_lights_the_seeds_connected_component(corners in corners(), seed in (-4..4_i64, -4..4_i64)) {
        for (connectivity, reach) in [(Connectivity::Four, 1), (Connectivity::Eight, 2)] {
            let Ok(table) = seed_fill_table(Filler::Flood, &outline(&corners), seed, connectivity) else {
                continue;
            };
            let around = outline(&corners).bounds().inflate(1.5, 1.5);
            let is_open = |pixel: &Pixel| around.contains(center(*pixel)) && !table.given.contains(pixel);
            let labels = components(&each_pixel().filter(is_open).collect(), reach);
            let component: BTreeSet<Pixel> = labels.keys().copied().filter(|pixel| labels[pixel] == labels[&seed]).collect();
            prop_assert_eq!(table.rows.len(), component.len());
            prop_assert_eq!(lit(&table), component);
        }
    }

    #[test]
    fn a_clipped_polygon_has_the_area_that_was_in_the_window(corners in corners(), low in (-9..3, -9..3), size in (0..12, 0..12)) {
        let window = Rect::from_origin_size((f64::from(low.0), f64::from(low.1)), (f64::from(size.0), f64::from(size.1)));
        let outline = outline(&corners);
        let Details::PolygonClipping(clipping) = clip_polygon_table(&outline, window).unwrap().details else {
            unreachable!();
        };
        prop_assert!(clipping.kept().iter().all(|point| window.inflate(1e-9, 1e-9).contains(*point)));
        prop_assert!((signed_area(clipping.kept()) - signed_area_within(&outline.corners, window)).abs() < 1e-3);
    }

    #[test]
    fn both_circles_choose_the_same_pixels(radius in 0..3000_i64, middle in (-50..50_i64, -50..50_i64)) {
        let [midpoint, bresenham] = [CircleAlgorithm::Midpoint, CircleAlgorithm::Bresenham].map(|algorithm| circle_table(algorithm, radius, middle).unwrap());
        prop_assert_eq!(lit(&midpoint), lit(&bresenham));
        for (p, d) in midpoint.rows.iter().zip(&bresenham.rows) {
            prop_assert_eq!(p.decision.map(|p| 2.0 * p + 1.0), d.decision);
        }
        for pixel in lit(&bresenham) {
            prop_assert!((center(pixel).distance(center(middle)) - radius as f64).abs() < 0.5 + 0.5 / radius.max(1) as f64);
        }
    }

    #[test]
    fn a_steps_rule_comes_to_the_next_decision_value(to in (-30..30_i64, -30..30_i64), radii in (1..40_i64, 1..40_i64)) {
        let line = |algorithm| line_table(algorithm, (Point::ZERO, center(to))).unwrap();
        let circle = |algorithm| circle_table(algorithm, radii.0, to).unwrap();
        for table in [
            line(LineAlgorithm::Bresenham),
            line(LineAlgorithm::Midpoint),
            circle(CircleAlgorithm::Midpoint),
            circle(CircleAlgorithm::Bresenham),
            ellipse_table(radii.0, radii.1, to).unwrap(),
        ] {
            for (index, pair) in table.rows.windows(2).enumerate().skip(1) {
                let is_new_region = table.columns[0] == "region" && pair[0].cells[0] != pair[1].cells[0];
                if let Some(next) = pair[1].decision.filter(|_| !is_new_region) {
                    prop_assert_eq!(result_of(&table.explain(index).rule), next, "{}", table.title);
                }
            }
        }
    }

    #[test]
    fn every_row_of_every_table_has_a_reason(corners in corners()) {
        let outline = outline(&corners);
        let ends = (outline.corners[0] + (0.25, -0.5), outline.corners[1]);
        let window = Rect::new(-5.0, -4.0, 6.0, 7.0);
        let mut tables: Vec<Table> = LineAlgorithm::ALL.iter().map(|algorithm| line_table(*algorithm, ends).unwrap()).collect();
        tables.push(compare(&tables));
        tables.extend(Clipper::ALL.iter().map(|clipper| clip_table(*clipper, ends, window).unwrap()));
        tables.extend([point_table(ends.0).unwrap(), clip_polygon_table(&outline, window).unwrap()]);
        tables.extend(seed_fill_table(Filler::Boundary, &outline, (0, 0), Connectivity::Four));
        tables.push(scan_fill_table(outline, FillRule::EvenOdd).unwrap());
        for table in tables {
            for index in 0..table.rows.len() {
                let Explanation { rule, aside, marks } = table.explain(index);
                prop_assert!(!rule.is_empty() && !marks.is_empty() && !(rule + &aside).contains("NaN"), "{}", table.title);
            }
        }
    }
}

#[test]
fn the_textbooks_line_is_explained_as_a_course_would() {
    let table = line_table(
        LineAlgorithm::Bresenham,
        (Point::new(20.0, 10.0), Point::new(30.0, 18.0)),
    )
    .unwrap();
    let second = table.explain(2);
    assert_eq!(second.rule, "p = 2 ≥ 0, so y steps; p ← 2 + 16 − 20 = −2");
    assert!(second.aside.starts_with("d₁ = 0.6, d₂ = 0.4"));
    assert_eq!(
        table.explain(3).rule,
        "p = −2 < 0, so y stays; p ← −2 + 16 = 14"
    );
}
