//! How a picture meets the face.

use super::{WHITE, paint};
use crate::sandbox::Sandbox;
use image::RgbImage;

/// A flat 4:3 face that fills a frame of 800 by 600.
const FLAT: &str = "--tube ideal-raster --set aspect=1.33333 --size 800x600";

/// The lit pixels along the middle row and the middle column.
fn lit_size(picture: &RgbImage) -> [usize; 2] {
    let (width, height) = picture.dimensions();
    let is_lit = |x, y| picture.get_pixel(x, y)[1] > 100;
    [
        (0..width).filter(|&x| is_lit(x, height / 2)).count(),
        (0..height).filter(|&y| is_lit(width / 2, y)).count(),
    ]
}

#[track_caller]
fn assert_lit(picture: &RgbImage, expected: [usize; 2], what: &str) {
    let found = lit_size(picture);
    let is_close = (0..2).all(|axis| found[axis].abs_diff(expected[axis]) <= 4);
    assert!(is_close, "{what}: {found:?} for {expected:?}");
}

#[test]
fn a_consoles_picture_has_its_pixels_shape_and_any_other_has_square_ones() {
    let sandbox = Sandbox::new();
    for (size, expected) in [
        ((256, 224), [784, 600]),
        ((512, 224), [784, 600]),
        ((320, 224), [784, 600]),
        ((256, 240), [784, 600]),
        ((320, 200), [800, 600]),
        ((640, 200), [800, 600]),
        ((280, 192), [750, 600]),
        ((224, 288), [450, 600]),
        ((160, 144), [667, 600]),
        ((400, 200), [800, 400]),
    ] {
        paint(&sandbox, "p.png", size, |_, _| WHITE);
        assert_lit(
            &sandbox.picture(&format!("p.png {FLAT}")),
            expected,
            &format!("{size:?}"),
        );
        let buffer = sandbox.picture(&format!("p.png {FLAT} --tap framebuffer"));
        assert_eq!(buffer.dimensions(), size);
    }
}

#[test]
fn the_fit_and_the_pixel_aspect_overrule() {
    let sandbox = Sandbox::new();
    let is_in_square = |x, y| (78..178).contains(&x) && (62..162).contains(&y);
    paint(&sandbox, "p.png", (256, 224), |x, y| {
        [255 * u8::from(is_in_square(x, y)); 3]
    });
    for (options, expected) in [
        ("", [306, 268]),
        ("--pixel-aspect 1:1", [268, 268]),
        ("--pixel-aspect 2", [312, 156]),
        ("--fit fill", [312, 268]),
        ("--pixel-aspect 1:1 --fit crop", [312, 312]),
        ("--pixel-aspect 2/1 --fit crop", [536, 268]),
    ] {
        for mode in ["", "--mode 1024x768"] {
            let picture = sandbox.picture(&format!("p.png {FLAT} {options} {mode}"));
            assert_lit(&picture, expected, &format!("{options} {mode}"));
        }
    }
    for bad in ["0:1", "-8:7", "8:", "wide", "9:1", "nan"] {
        sandbox.refuses(
            &format!("record p.png --pixel-aspect {bad} -o o.png"),
            2,
            "--pixel-aspect",
        );
    }
}

#[test]
fn a_scene_of_a_consoles_size_stays_undistorted() {
    let sandbox = Sandbox::new();
    let all = r#"Rectangle(at: (-9, -9), size: (999, 999), fill: "white")"#;
    sandbox.write("c.ron", format!("Scene(size: (256, 224), items: [{all}])"));
    assert_lit(
        &sandbox.picture(&format!("c.ron {FLAT}")),
        [686, 600],
        "a scene",
    );
}
