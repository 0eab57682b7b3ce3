//! Vector strokes: a Gaussian spot that moves along the path.

use super::plain::{PlainFace, PlainLight, gaussian, misconvergence, near, spot_variance};
use super::{SIZES, bare, each_pixel, face, farthest, measure};
use crate::geometry::Point;
use crate::hardware::Tube;
use crate::testing::at_each_simd_level;
use crate::tube::{Burst, Exposure, Stroke, VectorScreen};
use crate::units::{Hertz, Interval, Resolution, Seconds};

/// A line of full current peaks at white when drawn this often, at this many picture heights a second.
const REFRESH: Hertz = Hertz(60.0);
const SPEED: f64 = 360.0;
/// Where the beam rests for a while.
const DOT: [f32; 2] = [0.352, 0.203];

fn point([x, y]: [f32; 2]) -> Point {
    Point::new(x.into(), y.into())
}

/// Long and short strokes in several colours, one of them defocused. Then some that cross each side and
/// corner, and run along the bottom and the right, where the bands and the tiles are partial.
fn strokes() -> Vec<Stroke> {
    let mut strokes: Vec<Stroke> = Vec::new();
    let mut draw_to = |to: [f32; 2], duration: f32| {
        let index = strokes.len();
        strokes.push(Stroke {
            start: strokes.last().map_or(0.0, Stroke::end),
            duration,
            from: strokes.last().map_or([-0.4, -0.3], |last| last.to),
            to,
            current: [1.0, (index % 2) as f32, 0.3],
            defocus: if index == 3 { 2.2 } else { 1.0 },
            stores: false,
        });
    };
    draw_to([0.35, 0.2], 2e-3);
    draw_to(DOT, 1e-5);
    draw_to(DOT, 1e-4);
    draw_to([-0.2, 0.25], 2e-3);
    draw_to([-0.21, -0.1], 1e-3);
    draw_to([1.5, 0.0], 2e-3);
    draw_to([0.61, 0.6], 1e-4);
    draw_to([0.65, -0.49], 2e-3);
    draw_to([-0.7, -0.47], 2e-3);
    draw_to([-0.6, 0.52], 2e-3);
    draw_to([0.5, 0.46], 1.5e-3);
    draw_to([0.1, -0.7], 1.5e-3);
    strokes
}

/// A screen that has been exposed to one refresh of the strokes.
pub fn screen(tube: &Tube, size: Resolution) -> VectorScreen {
    let period = REFRESH.period();
    let mut screen = VectorScreen::new(tube, face(tube, size), SPEED, REFRESH);
    screen.open(&Exposure::single(
        Interval::new(Seconds::ZERO, period),
        period,
    ));
    screen.strike(&[Burst {
        origin: Seconds::ZERO,
        strokes: &strokes(),
    }]);
    screen.close();
    screen
}

/// The light that such a screen should give, if its glass is clear.
pub fn plain_light(tube: &Tube, size: Resolution) -> PlainLight {
    const STEPS: u32 = 2000;
    let face = PlainFace::new(tube, size);
    let mut light = PlainLight::dark(size);
    // Light times square pixels, for each second of full current.
    let power = SPEED / gaussian(0.0, tube.spot.powi(2)) * face.scale.powi(2);
    for stroke in strokes() {
        let [from, to] = [stroke.from, stroke.to].map(point);
        let variance = spot_variance(tube.spot * face.scale * f64::from(stroke.defocus));
        for step in 0..STEPS {
            let beam = from.lerp(to, (f64::from(step) + 0.5) / f64::from(STEPS));
            for gun in 0..3 {
                let mut spot = face.center + face.landing(beam);
                spot.x += misconvergence(tube, gun) * face.scale;
                let charge = f64::from(stroke.current[gun] * stroke.duration) / f64::from(STEPS);
                if is_near_face(tube, &face, beam) && is_near_frame(size, spot) {
                    add_spot(&mut light, size, gun, spot, variance, charge * power);
                }
            }
        }
    }
    light
}

/// The beam is lost 3 pixels beyond the flat face, with an allowance for what the bulge draws in.
fn is_near_face(tube: &Tube, face: &PlainFace, beam: Point) -> bool {
    let limit = |half: f64| (half * (1.0 + 4.0 * tube.curvature) + 3.0) / face.scale;
    beam.x.abs() < limit(face.half.x) && beam.y.abs() < limit(face.half.y)
}

/// It is also lost 2 pixels beyond the frame, however wide the spot is.
fn is_near_frame(size: Resolution, spot: Point) -> bool {
    let is_near = |at: f64, length: usize| (-2.0..length as f64 + 2.0).contains(&at);
    is_near(spot.x, size.width) && is_near(spot.y, size.height)
}

/// The share of a spot at height `middle` that falls on `row`.
///
/// A point is laid down on three rows by a quadratic B-spline, whose variance is ¼, and is then blurred by
/// the rest of the spot. What is laid down above or below the frame is lost.
fn share_of_row(size: Resolution, row: i32, middle: f64, variance: f64) -> f64 {
    let from_middle = |row: i32| f64::from(row) + 0.5 - middle;
    let spline = |distance: f64| match distance.abs() {
        close @ ..0.5 => 0.75 - close.powi(2),
        far => (1.5 - far).max(0.0).powi(2) / 2.0,
    };
    let lost: f64 = near(middle, 1.5)
        .filter(|laid| !(0..size.height as i32).contains(laid))
        .map(|laid| spline(from_middle(laid)) * gaussian((row - laid).into(), variance - 0.25))
        .sum();
    gaussian(from_middle(row), variance) - lost
}

fn add_spot(
    light: &mut PlainLight,
    size: Resolution,
    gun: usize,
    spot: Point,
    variance: f64,
    energy: f64,
) {
    let reach = 6.0 * variance.sqrt();
    let across: Vec<f64> = near(spot.x, reach)
        .map(|x| gaussian(f64::from(x) + 0.5 - spot.x, variance))
        .collect();
    for y in near(spot.y, reach) {
        let row_energy = energy * share_of_row(size, y, spot.y, variance);
        for (x, share) in near(spot.x, reach).zip(&across) {
            light.add(x, y, gun, row_energy * share);
        }
    }
}

/// Shares of white, or of the light where that is brighter.
struct Tolerance {
    on_lines: f64,
    /// Within a pixel and a half of where the beam rests.
    on_dot: f64,
    /// Within 12 pixels of the outline.
    at_edge: f64,
}

const USUAL: Tolerance = Tolerance {
    on_lines: 0.02,
    on_dot: 0.02,
    at_edge: 0.02,
};

fn check(tube: &Tube, tolerance: &Tolerance) {
    for size in SIZES {
        let plain_face = PlainFace::new(tube, size);
        let dot = plain_face.landing(point(DOT));
        let expected = plain_light(tube, size).seen(tube, size);
        at_each_simd_level(|level| {
            let found = measure(tube, &screen(tube, size), size);
            for (((x, y), found), expected) in each_pixel(size).zip(found).zip(&expected) {
                let from_dot = (plain_face.offset(x as i32, y as i32) - dot).hypot();
                let allowed = if from_dot < 1.5 {
                    tolerance.on_dot
                } else if plain_face.depth(x, y) < 12.0 {
                    tolerance.at_edge
                } else {
                    tolerance.on_lines
                };
                let error =
                    farthest(found, *expected) / expected.iter().copied().fold(1.0, f64::max);
                assert!(
                    error < allowed,
                    "{size} at {x}, {y}, {level}: {found:?} for {expected:?}"
                );
            }
        });
    }
}

#[test]
fn strokes_are_a_moving_gaussian_for_each_gun() {
    let tube = Tube {
        spot: 0.005,
        convergence: 0.004,
        ..bare("color-vector")
    };
    check(&tube, &USUAL);
}

#[test]
fn a_spot_of_the_least_width_is_nearly_gaussian() {
    // It is mostly the B-spline that lays it down, whose peak is flatter: on a dot, in both directions.
    let tolerance = Tolerance {
        on_lines: 0.06,
        on_dot: 0.072,
        at_edge: 0.06,
    };
    check(&bare("scope"), &tolerance);
}

#[test]
fn the_widest_spot_is_a_moving_gaussian() {
    let tube = Tube {
        spot: 0.02,
        ..bare("scope")
    };
    // Its points are nearly 4 pixels apart, so a path that leaves the frame is not cut off exactly there.
    let tolerance = Tolerance {
        at_edge: 0.065,
        ..USUAL
    };
    check(&tube, &tolerance);
}
