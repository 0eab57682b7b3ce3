//! The outline of the face, which every pixel's light is cut to.

use super::plain::{PlainFace, colored};
use super::{SIZES, bare, each_pixel, measure};
use crate::hardware::Tube;
use crate::testing::at_each_simd_level;
use crate::tube::Emission;
use crate::tube::coarse_light::Cells;
use crate::tube::tiling::{TILES, Tile};
use crate::units::Resolution;

/// An even light of 1 everywhere.
struct Flood;

impl Emission for Flood {
    fn coarse_light(&self, _: Cells<'_>) {}

    fn light(&self, _: usize, _: usize, _: &mut [Tile; TILES]) {}

    fn flood(&self) -> f32 {
        1.0
    }
}

fn check(tube: &Tube, size: Resolution) {
    let face = PlainFace::new(tube, size);
    let [_, green, _] = colored(tube, [1.0; 3]);
    at_each_simd_level(|level| {
        for ((x, y), light) in each_pixel(size).zip(measure(tube, &Flood, size)) {
            let found = light[1] / green;
            let expected = face.coverage(x, y);
            assert!(
                (found - expected).abs() < 1e-4,
                "{size} at {x}, {y}, {level}: {found} for {expected}"
            );
        }
    });
}

#[test]
fn the_outline_is_a_rounded_rectangle_bent_by_the_bulge() {
    let shaped = |aspect: f64, corner: f64, curvature: f64| Tube {
        aspect,
        corner,
        curvature,
        ..bare("ideal-vector")
    };
    let whole_frame = shaped(0.0, 0.0, 0.0);
    let round = shaped(1.0, 0.5, 0.0);
    let bulging = shaped(4.0 / 3.0, 0.1, 0.12);
    let wide = shaped(3.0, 0.02, 0.05);
    let less_than_a_tile = Resolution::new(13, 9);
    for tube in [whole_frame, round, bulging, wide] {
        for size in SIZES.into_iter().chain([less_than_a_tile]) {
            check(&tube, size);
        }
    }
}
