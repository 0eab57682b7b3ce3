//! Pictures on a television: their shape, and the signal that carries them.

pub mod enlargements;
mod sets;
mod shapes;
mod signals;

use crate::sandbox::{Sandbox, levels_apart};
use image::{Rgb, RgbImage};

const WHITE: [u8; 3] = [255; 3];

fn paint(
    sandbox: &Sandbox,
    name: &str,
    (width, height): (u32, u32),
    color: impl Fn(u32, u32) -> [u8; 3],
) {
    let picture = RgbImage::from_fn(width, height, |x, y| Rgb(color(x, y)));
    picture.save(sandbox.path(name)).unwrap();
}

/// White, then yellow, cyan, green, magenta, red and blue at 75%, then black.
const BARS: [[u8; 3]; 8] = [
    WHITE,
    [191, 191, 0],
    [0, 191, 191],
    [0, 191, 0],
    [191, 0, 191],
    [191, 0, 0],
    [0, 0, 191],
    [0; 3],
];

fn paint_bars(sandbox: &Sandbox, name: &str) {
    paint(sandbox, name, (320, 240), |x, _| BARS[x as usize / 40]);
}

/// That the middle of each bar is within so many `levels` of its colour.
#[track_caller]
fn assert_bars(picture: &RgbImage, levels: u8, what: &str) {
    for (index, bar) in (0..).zip(BARS) {
        let found = picture.get_pixel(picture.width() * (2 * index + 1) / 16, picture.height() / 2);
        assert!(
            levels_apart(&found.0, &bar) <= levels,
            "{what}: {found:?} for {bar:?}"
        );
    }
}

#[test]
fn a_screenshot_keeps_its_pixels_on_a_machine_with_more_lines() {
    let sandbox = Sandbox::new();
    let stripes = RgbImage::from_fn(256, 224, |x, y| image::Rgb([255 * ((x + y) % 2) as u8; 3]));
    stripes.save(sandbox.path("game.png")).unwrap();
    let buffer = sandbox.picture("game.png --tube tv-pal --mode nes-pal --tap framebuffer");
    assert!(image::imageops::crop_imm(&buffer, 0, 8, 256, 224).to_image() == stripes);
}
