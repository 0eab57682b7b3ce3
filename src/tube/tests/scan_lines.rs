//! Scan lines: each pixel is a box, blurred by a narrow and a wide spot.

use super::plain::{PlainFace, PlainLight, misconvergence, near, spot_variance};
use super::{SIZES, bare, each_pixel, face, farthest, measure};
use crate::hardware::{Mode, Tube};
use crate::simd::Aligned;
use crate::testing::at_each_simd_level;
use crate::tube::{Exposure, RasterScreen, Sweep, picture_bounds};
use crate::units::{Interval, Resolution, Seconds};
use fearless_simd::Simd;

/// A test card of blocks, thin lines, ramps and black, with some of each along every side.
pub struct Card {
    mode: Mode,
}

impl Card {
    fn new(tube: &Tube, resolution: Resolution) -> Self {
        Self {
            mode: tube.mode.resized(resolution),
        }
    }

    pub fn usual(tube: &Tube) -> Self {
        Self::new(tube, Resolution::new(160, 120))
    }

    fn current(&self, column: usize, line: usize, gun: usize) -> f32 {
        let across = column * 40 / self.mode.resolution.width;
        let down = line * 30 / self.mode.scan_lines();
        match (across / 5 + down / 4) % 4 {
            0 => f32::from((across + gun).is_multiple_of(3)),
            1 => ((across * 7 + down * 3 + gun * 5) % 11) as f32 / 10.0,
            _ => 0.0,
        }
    }

    /// A screen that has been exposed to one cycle of it.
    pub fn screen(&self, tube: &Tube, size: Resolution) -> RasterScreen {
        let raster = picture_bounds(tube, size.aspect());
        let cycle = self.mode.cycle();
        let mut screen = RasterScreen::new(tube, face(tube, size), &self.mode, raster);
        screen.open(&Exposure::single(
            Interval::new(Seconds::ZERO, cycle),
            cycle,
        ));
        screen.strike(std::slice::from_ref(self));
        screen
    }

    /// The light that such a screen should give.
    pub fn plain_light(&self, tube: &Tube, size: Resolution) -> PlainLight {
        let face = PlainFace::new(tube, size);
        let mut light = PlainLight::dark(size);
        let pitch = face.scale / self.mode.scan_lines() as f64;
        let variance = |pitches: f64| spot_variance((pitches * pitch).max(tube.spot * face.scale));
        // A share √I of the current I goes to the wide spot.
        let narrow = PlainSpot {
            variance: variance(tube.line_dim),
            variance_across: variance(tube.line_dim),
            energy: |current| current - current.powf(1.5),
        };
        let wide = PlainSpot {
            variance: variance(tube.line_bright),
            // Wide enough not to beat after the tone curve.
            variance_across: variance(tube.line_bright).max(1.38 * 1.38 * (pitch / 6.0).min(1.0)),
            energy: |current| current.powf(1.5),
        };
        for line in 0..self.mode.scan_lines() {
            self.add_line(tube, &face, line, &narrow, &mut light);
            self.add_line(tube, &face, line, &wide, &mut light);
        }
        light
    }

    fn add_line(
        &self,
        tube: &Tube,
        face: &PlainFace,
        line: usize,
        spot: &PlainSpot,
        light: &mut PlainLight,
    ) {
        let columns = self.mode.resolution.width as f64;
        let lines = self.mode.scan_lines() as f64;
        let pitch = face.scale / lines;
        let flat_y = (line as f64 + 0.5 - lines / 2.0) * pitch;
        let width = face.scale * face.half.x / face.half.y / columns * face.width_share(flat_y);
        let reach = 5.0 * spot.variance_across.sqrt();
        for gun in 0..3 {
            for x in light.columns.clone() {
                let across = face.offset(x, 0).x;
                // In pixels of the card, from the start of the line.
                let place =
                    (across - misconvergence(tube, gun) * face.scale) / width + columns / 2.0;
                let left_of = |edge: i32| spot.share_left_of((f64::from(edge) - place) * width);
                let energy: f64 = near(place, reach / width)
                    .filter(|column| (0..columns as i32).contains(column))
                    .map(|column| {
                        let current = self.current(column as usize, line, gun);
                        (spot.energy)(current.into()) * (left_of(column + 1) - left_of(column))
                    })
                    .sum();
                // Where the bulge crowds the lines, each gives less.
                let squeeze = face.height_share(across);
                for y in near(face.center.y + flat_y * squeeze, reach) {
                    let profile = spot.bell(face.offset(x, y).y - flat_y * squeeze);
                    light.add(x, y, gun, energy * profile * pitch * squeeze);
                }
            }
        }
    }
}

impl Sweep for Card {
    fn start(&self, line: usize) -> Seconds {
        self.mode.line_start(line)
    }

    fn signal_id(&self, _: usize) -> Option<usize> {
        Some(0)
    }

    fn current_roots<S: Simd>(
        &self,
        _: S,
        line: usize,
        gun: usize,
        roots: &mut [f32],
        _: &[f32],
        _: &mut Aligned,
    ) {
        for (index, root) in roots.iter_mut().enumerate() {
            *root = self.current(index, line, gun).sqrt();
        }
    }
}

struct PlainSpot {
    variance: f64,
    variance_across: f64,
    /// Its part of a beam current.
    energy: fn(f64) -> f64,
}

impl PlainSpot {
    /// Along the line it is a Gaussian.
    fn share_left_of(&self, distance: f64) -> f64 {
        (1.0 + libm::erf(distance / (2.0 * self.variance).sqrt())) / 2.0
    }

    /// Across the line it is (1 − d²/19σ²)⁸, with an area of 1.
    fn bell(&self, distance: f64) -> f64 {
        // The integral of (1 − x²)⁸ from −1 to 1.
        const AREA: f64 = 65_536.0 / 109_395.0;
        let half_width = (19.0 * self.variance_across).sqrt();
        let base = (1.0 - (distance / half_width).powi(2)).max(0.0);
        base.powi(8) / (AREA * half_width)
    }
}

fn check(tube: &Tube, resolution: Resolution) {
    let card = Card::new(tube, resolution);
    for size in SIZES {
        let plain_face = PlainFace::new(tube, size);
        let expected = card.plain_light(tube, size).seen(tube, size);
        at_each_simd_level(|level| {
            let found = measure(tube, &card.screen(tube, size), size);
            let mut errors_on_face = Vec::new();
            for (((x, y), found), expected) in each_pixel(size).zip(found).zip(&expected) {
                let error = farthest(found, *expected);
                // A hard edge is placed within a seventh of a pixel.
                assert!(
                    error < 0.09,
                    "{size} at {x}, {y}, {level}: {found:?} for {expected:?}"
                );
                if plain_face.coverage(x, y) > 0.0 {
                    errors_on_face.push(error);
                }
            }
            let mean = errors_on_face.iter().sum::<f64>() / errors_on_face.len() as f64;
            assert!(mean < 0.005, "{size}, {level}: {mean} on average");
        });
    }
}

#[test]
fn scan_lines_follow_a_curved_face_and_each_guns_miss() {
    let tube = Tube {
        curvature: 0.1,
        convergence: 0.004,
        ..bare("tv-ntsc")
    };
    check(&tube, Resolution::new(80, 60));
}

#[test]
fn large_pixels_are_boxes_blurred_by_the_spot() {
    check(&bare("pvm"), Resolution::new(30, 24));
}

#[test]
fn pixels_finer_than_the_output_are_averaged_by_the_spot() {
    check(&bare("tv-ntsc"), Resolution::new(900, 300));
}

/// The filter has a loop of its own for each of the usual numbers of taps.
#[test]
fn pixels_about_as_wide_as_the_spot_are_blurred_by_it() {
    for width in (120..=280).step_by(40) {
        check(&bare("tv-ntsc"), Resolution::new(width, 60));
    }
}

#[test]
fn overscan_is_cut_off_by_the_outline() {
    let tube = Tube {
        picture: 1.1,
        ..bare("pvm")
    };
    check(&tube, Resolution::new(160, 120));
}

#[test]
fn one_gun_draws_scan_lines_as_three_do() {
    check(&bare("amber"), Resolution::new(160, 120));
}
