//! Scan conversion against worked tables, its properties, and whole pictures in characters.

mod conics;
mod lines;
mod shapes;

use super::Converter;
use crate::display_list::{Item, LineAlgorithm, Pen, Primitive};
use crate::geometry::{Affine, Point};
use crate::hardware::Depth;
use crate::raster::Pixel;
use crate::raster::frame_buffer::FrameBuffer;
use crate::raster::transfer::Transfer;
use crate::units::Resolution;
use std::collections::BTreeSet;
use std::sync::Arc;

const GAMMA: f64 = 2.2;

fn point((x, y): Pixel) -> Point {
    Point::new(x as f64, y as f64)
}

/// Pixels that are written as `x,y x,y ...`.
fn parse_pixels(text: &str) -> Vec<Pixel> {
    let pixel = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    text.split(' ').map(pixel).collect()
}

/// Those of `pixels` that are in a buffer of `size`.
fn within(size: Resolution, pixels: impl IntoIterator<Item = Pixel>) -> BTreeSet<Pixel> {
    let (columns, rows) = (0..size.width as i64, 0..size.height as i64);
    let is_inside = |(x, y): &Pixel| columns.contains(x) && rows.contains(y);
    pixels.into_iter().filter(is_inside).collect()
}

fn item(primitive: Primitive) -> Item {
    Item {
        primitive,
        pen: Pen::default(),
        fill: None,
        clip: None,
    }
}

fn convert(size: Resolution, algorithm: LineAlgorithm, item: &Item) -> FrameBuffer {
    let mut buffer = FrameBuffer::new(size, Depth::TrueColor, Arc::new(Transfer::new(GAMMA)));
    Converter::new(&mut buffer, size, Affine::IDENTITY, algorithm).draw(item);
    buffer
}

fn lit(size: Resolution, algorithm: LineAlgorithm, item: &Item) -> BTreeSet<Pixel> {
    let buffer = convert(size, algorithm, item);
    let mut lit = BTreeSet::new();
    for y in 0..size.height {
        for (x, &pixel) in buffer.row(size.height - 1 - y).iter().enumerate() {
            if pixel != 0 {
                lit.insert((x as i64, y as i64));
            }
        }
    }
    lit
}
