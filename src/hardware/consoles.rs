//! The picture sizes of consoles and home computers, and the shape of their pixels.

use crate::units::Resolution;

/// At 240 lines a pixel's shape is 12:7 over its clock in subcarrier cycles (Pin Eight, "Dot clock rates").
const NES: f64 = 8.0 / 7.0;
const MEGA_DRIVE: f64 = 32.0 / 35.0;
const APPLE: f64 = 6.0 / 7.0;

#[derive(Clone, Copy)]
enum Shape {
    /// A pixel's width over its height.
    Pixel(f64),
    /// The monitor was set so that the picture filled it.
    FourByThree,
}

struct Console {
    size: Resolution,
    shape: Shape,
}

const fn console(width: usize, height: usize, shape: Shape) -> Console {
    Console {
        size: Resolution::new(width, height),
        shape,
    }
}

/// 256×192 is left out, since machines with three different shapes of pixel share it.
const CONSOLES: &[Console] = &[
    // NES, SNES, Master System and PC Engine
    console(256, 224, Shape::Pixel(NES)),
    console(256, 239, Shape::Pixel(NES)),
    console(256, 240, Shape::Pixel(NES)),
    console(512, 224, Shape::Pixel(NES / 2.0)),
    console(512, 239, Shape::Pixel(NES / 2.0)),
    console(512, 448, Shape::Pixel(NES)),
    console(512, 478, Shape::Pixel(NES)),
    // Mega Drive and Neo Geo
    console(320, 224, Shape::Pixel(MEGA_DRIVE)),
    console(304, 224, Shape::FourByThree),
    // PlayStation, Saturn and Nintendo 64
    console(320, 240, Shape::FourByThree),
    console(352, 224, Shape::FourByThree),
    console(368, 240, Shape::FourByThree),
    console(384, 240, Shape::FourByThree),
    console(512, 240, Shape::FourByThree),
    console(640, 224, Shape::FourByThree),
    console(640, 240, Shape::FourByThree),
    // Arcade boards
    console(288, 224, Shape::FourByThree),
    console(384, 224, Shape::FourByThree),
    // Apple II
    console(280, 192, Shape::Pixel(APPLE)),
    console(560, 192, Shape::Pixel(APPLE / 2.0)),
    // IBM's adapters, Commodore 64, Atari ST and Amiga
    console(160, 200, Shape::FourByThree),
    console(320, 200, Shape::FourByThree),
    console(640, 200, Shape::FourByThree),
    console(640, 350, Shape::FourByThree),
    console(640, 400, Shape::FourByThree),
    console(720, 348, Shape::FourByThree),
    console(720, 350, Shape::FourByThree),
    console(720, 400, Shape::FourByThree),
    console(320, 256, Shape::FourByThree),
    console(640, 256, Shape::FourByThree),
];

pub fn console_sizes() -> impl Iterator<Item = Resolution> {
    CONSOLES.iter().map(|console| console.size)
}

/// The width over the height of a pixel, if pictures of this `size` come from a known machine.
///
/// One that is on its side comes from a monitor that was.
pub fn console_pixel_aspect(size: Resolution) -> Option<f64> {
    let on_its_side = Resolution::new(size.height, size.width);
    upright_pixel_aspect(size).or(upright_pixel_aspect(on_its_side).map(f64::recip))
}

fn upright_pixel_aspect(size: Resolution) -> Option<f64> {
    let console = CONSOLES.iter().find(|console| console.size == size)?;
    Some(match console.shape {
        Shape::Pixel(aspect) => aspect,
        Shape::FourByThree => 4.0 / 3.0 / size.aspect(),
    })
}
