//! The midpoint circle and ellipse.

use super::{item, lit, parse_pixels, point, within};
use crate::display_list::LineAlgorithm::Bresenham;
use crate::display_list::{Ellipse, Primitive};
use crate::raster::Pixel;
use crate::raster::circle::{self, ConicStep};
use crate::raster::ellipse::Quadrant;
use crate::testing::seeded;
use crate::units::Resolution;
use proptest::prelude::*;
use std::collections::BTreeSet;

fn conic(center: Pixel, radii: Pixel, size: Resolution) -> BTreeSet<Pixel> {
    let ellipse = Ellipse::whole(point(center), point(radii).to_vec2());
    lit(size, Bresenham, &item(Primitive::Ellipse(ellipse)))
}

fn pixels(steps: &[ConicStep]) -> Vec<Pixel> {
    steps.iter().map(|step| step.pixel).collect()
}

fn decisions(steps: &[ConicStep]) -> Vec<f64> {
    steps.iter().filter_map(|step| step.tested).collect()
}

#[test]
fn the_circle_matches_the_worked_table() {
    let mut steps = Vec::new();
    circle::octant(10, 0..=10, |step| steps.push(step));
    let expected = parse_pixels("0,10 1,10 2,10 3,10 4,9 5,9 6,8 7,7");
    assert_eq!(pixels(&steps), expected);
    assert_eq!(decisions(&steps), [-9.0, -6.0, -1.0, 6.0, -3.0, 8.0, 5.0]);
    assert_eq!(conic((12, 12), (10, 10), Resolution::new(25, 25)).len(), 56);
}

#[test]
fn the_ellipse_matches_the_worked_table_and_reaches_a_thin_tip() {
    let mut steps = Vec::new();
    Quadrant::new(8, 6).walk(|step| steps.push(step));
    let expected = parse_pixels("0,6 1,6 2,6 3,6 4,5 5,5 6,4 7,3 8,2 8,1 8,0");
    assert_eq!(pixels(&steps), expected);
    let expected = [-332, -224, -44, 208, -108, 288, 244, -23, 361, 297];
    assert_eq!(decisions(&steps), expected.map(f64::from));
    assert!(conic((12, 2), (10, 1), Resolution::new(25, 5)).contains(&(22, 2)));
}

fn assert_closed_and_symmetric(rx: i64, ry: i64) {
    let lit = conic((65, 65), (rx, ry), Resolution::new(131, 131));
    let lit: BTreeSet<Pixel> = lit.iter().map(|(x, y)| (x - 65, y - 65)).collect();
    let is_mirrored = |&(x, y): &Pixel| lit.contains(&(-x, y)) && lit.contains(&(x, -y));
    assert!(lit.iter().all(is_mirrored), "{rx} by {ry}");
    // The quadrant is one unbroken chain from axis to axis, so its mirror images close the curve.
    let in_quadrant = |&(x, y): &Pixel| x >= 0 && y >= 0;
    let mut quadrant: Vec<Pixel> = lit.into_iter().filter(in_quadrant).collect();
    quadrant.sort_by_key(|&(x, y)| (x, -y));
    assert_eq!(quadrant.first(), Some(&(0, ry)));
    assert_eq!(quadrant.last(), Some(&(rx, 0)));
    for pair in quadrant.windows(2) {
        let step = point(pair[1]) - point(pair[0]);
        assert!(step.x <= 1.0 && step.y.abs() <= 1.0, "{rx} by {ry}");
    }
}

#[test]
fn every_small_ellipse_is_closed_and_symmetric() {
    for rx in 0..=64 {
        for ry in 0..=64 {
            assert_closed_and_symmetric(rx, ry);
        }
    }
}

#[test]
fn conics_a_billion_units_across_are_drawn_where_they_cross_the_screen() {
    const FAR: i64 = 1_000_000_000;
    let size = Resolution::new(8, 8);
    let row: BTreeSet<Pixel> = (0..8).map(|x| (x, 3)).collect();
    for (rx, ry) in [(FAR, FAR), (FAR, FAR / 2), (FAR * 100, FAR * 100)] {
        assert_eq!(conic((4, 3 - ry), (rx, ry), size), row, "{rx} by {ry}");
    }
    let column: BTreeSet<Pixel> = (0..8).map(|y| (3, y)).collect();
    assert_eq!(conic((3 - FAR, 4), (FAR, FAR / 2), size), column);
}

/// The pixels of one quadrant, walked from end to end.
fn whole_quadrant(rx: i64, ry: i64) -> Vec<Pixel> {
    let mut quadrant = Vec::new();
    if rx == ry {
        circle::octant(rx, 0..=rx, |step| {
            let (x, y) = step.pixel;
            quadrant.extend([(x, y), (y, x)]);
        });
    } else {
        Quadrant::new(rx, ry).walk(|step| quadrant.push(step.pixel));
    }
    quadrant
}

fn any_radius() -> impl Strategy<Value = i64> {
    prop_oneof![0..40_i64, 0..3000_i64]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn clipping_never_changes_a_conics_visible_pixels(
        rx in any_radius(),
        ry in any_radius(),
        is_circle: bool,
        share in 0.0..1.0,
    ) {
        let ry = if is_circle { rx } else { ry };
        let quadrant = whole_quadrant(rx, ry);
        // The buffer is centred on one pixel of the curve.
        let size = Resolution::new(16, 16);
        let (seen_x, seen_y) = quadrant[(share * quadrant.len() as f64) as usize];
        let (center_x, center_y) = (8 - seen_x, 8 - seen_y);
        let mirrored = quadrant.into_iter().flat_map(circle::quadrants);
        let whole = mirrored.map(|(x, y)| (x + center_x, y + center_y));
        prop_assert_eq!(conic((center_x, center_y), (rx, ry), size), within(size, whole));
    }
}
