//! Pictures on a television: their shape, and the signal that carries them.

mod shapes;

use crate::sandbox::Sandbox;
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
