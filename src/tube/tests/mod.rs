//! Each fast kernel against a plain formula in `f64`, with every set of vector instructions that the
//! machine has. The formulas share no code with the kernels, and cover the frame out to its edges.

mod glass;
mod mask;
mod outline;
mod plain;
mod scan_lines;
mod strokes;
mod tone;

use super::{Canvas, Emission, Face, Optics, PixelFormat};
use crate::hardware::{Display, Mask, Tube};
use crate::units::Resolution;
use scan_lines::Card;

/// No side is a whole number of tiles or bands. A 4:3 face fills the first, and leaves bars in the second.
const SIZES: [Resolution; 2] = [Resolution::new(333, 250), Resolution::new(325, 283)];

/// `name` with clear glass, no mask and a phosphor so brief that one whole cycle gives off all its light.
fn bare(name: &str) -> Tube {
    Tube {
        glow: 0.0,
        halation: 0.0,
        tail: 0.0,
        corner_focus: 0.0,
        corner_convergence: 0.0,
        corner_dimming: 0.0,
        swell: 0.0,
        mask: Mask::None,
        persistence: 1e-4,
        ..Tube::preset(name).unwrap()
    }
}

fn face(tube: &Tube, size: Resolution) -> Face {
    Face::new(tube, size.aspect(), size)
}

/// A screen that has been exposed to the test card or the test strokes, whichever suits `tube`.
fn exposed(tube: &Tube, size: Resolution) -> Box<dyn Emission> {
    match tube.display {
        Display::Raster => Box::new(Card::usual(tube).screen(tube, size)),
        Display::Vector => Box::new(strokes::screen(tube, size)),
    }
}

/// The pixels that the optics of `tube` make of `screen`.
fn develop<P: PixelFormat>(tube: &Tube, screen: &dyn Emission, size: Resolution) -> Vec<P> {
    let mut pixels = vec![P::default(); size.pixels()];
    let canvas = Canvas {
        pixels: &mut pixels,
        stride: size.width,
    };
    let mut optics = Optics::new(tube, face(tube, size), None);
    optics.aim(tube, face(tube, size));
    optics.scatter::<P>(screen);
    optics.develop(screen, canvas);
    pixels
}

/// The same as linear light.
fn measure(tube: &Tube, screen: &dyn Emission, size: Resolution) -> Vec<[f64; 3]> {
    let pixels = develop::<[f32; 3]>(tube, screen, size);
    // A NaN would slip through every search for the largest error.
    assert!(pixels.as_flattened().iter().all(|light| light.is_finite()));
    pixels.iter().map(|light| light.map(f64::from)).collect()
}

/// The column and row of each pixel, in the order of a frame.
fn each_pixel(size: Resolution) -> impl Iterator<Item = (usize, usize)> {
    (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (x, y)))
}

/// The largest difference in any channel.
fn farthest(found: [f64; 3], expected: [f64; 3]) -> f64 {
    (0..3)
        .map(|channel| (found[channel] - expected[channel]).abs())
        .fold(0.0, f64::max)
}
