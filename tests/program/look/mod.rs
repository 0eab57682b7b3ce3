//! How a tube looks, measured from the pixels that `record` writes.

mod cabinet;
mod close_up;
mod faults;
mod in_time;
mod response;

use crate::sandbox::{Sandbox, floats};
use image::RgbImage;
use std::ops::Range;

const COLOR_RASTERS: [&str; 6] = ["vga", "tv-ntsc", "tv-pal", "pvm", "arcade", "cga"];
const WHITE: &str = r#"Rectangle(at: (-9, -9), size: (999, 999), fill: "white")"#;

/// It has `white.ron`, and `items` as `a.ron`.
fn sandbox_with(items: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("white.ron", format!("Scene(items: [{WHITE}])"));
    sandbox.write("a.ron", format!("Scene(items: [{items}])"));
    sandbox
}

/// Linear red, green and blue, by row from the top.
struct Light {
    width: usize,
    height: usize,
    pixels: Vec<[f64; 3]>,
}

impl Light {
    /// What the tube gives off.
    fn measured(sandbox: &Sandbox, arguments: &str) -> Self {
        sandbox.run(&format!("record {arguments} -o light.pfm"));
        let file = sandbox.read("light.pfm");
        let parts: Vec<&[u8]> = file.splitn(4, |byte| *byte == b'\n').collect();
        let (width, height) = str::from_utf8(parts[1]).unwrap().split_once(' ').unwrap();
        let width: usize = width.parse().unwrap();
        let values = floats(parts[3]);
        let rows = values.as_chunks::<3>().0.chunks(width).rev();
        Self {
            width,
            height: height.parse().unwrap(),
            pixels: rows.flatten().map(|pixel| pixel.map(f64::from)).collect(),
        }
    }

    /// What a display gives off for a picture.
    fn shown(picture: &RgbImage) -> Self {
        let decode = |level: u8| match f64::from(level) / 255.0 {
            signal @ ..=0.04045 => signal / 12.92,
            signal => ((signal + 0.055) / 1.055).powf(2.4),
        };
        Self {
            width: picture.width() as usize,
            height: picture.height() as usize,
            pixels: picture.pixels().map(|pixel| pixel.0.map(decode)).collect(),
        }
    }

    /// The mean of its channels.
    fn at(&self, x: usize, y: usize) -> f64 {
        self.pixels[y * self.width + x].iter().sum::<f64>() / 3.0
    }

    fn mean_of(&self, columns: Range<usize>, rows: Range<usize>) -> f64 {
        let count = columns.len() * rows.len();
        let row = |y: usize| columns.clone().map(|x| self.at(x, y)).sum::<f64>();
        rows.map(row).sum::<f64>() / count as f64
    }

    fn mean(&self) -> f64 {
        self.mean_of(0..self.width, 0..self.height)
    }

    /// The columns and the rows that have light above `least`.
    fn lit_box(&self, least: f64) -> (Range<usize>, Range<usize>) {
        let places = (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)));
        let (xs, ys): (Vec<usize>, Vec<usize>) =
            places.filter(|&(x, y)| self.at(x, y) > least).unzip();
        let span = |all: &[usize]| *all.iter().min().unwrap()..all.iter().max().unwrap() + 1;
        (span(&xs), span(&ys))
    }
}

/// The mean of one `channel` of `picture` along `columns`, for each of `rows`.
fn row_levels(
    picture: &RgbImage,
    channel: usize,
    columns: Range<u32>,
    rows: Range<u32>,
) -> Vec<f64> {
    let row = |y: u32| {
        columns
            .clone()
            .map(|x| f64::from(picture[(x, y)][channel]))
            .sum::<f64>()
    };
    rows.map(|y| row(y) / columns.len() as f64).collect()
}

fn spread(values: &[f64]) -> f64 {
    let highest = values.iter().copied().fold(f64::MIN, f64::max);
    highest - values.iter().copied().fold(f64::MAX, f64::min)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64, what: &str) {
    assert!(
        (found / expected - 1.0).abs() < share,
        "{what}: {found} for {expected}"
    );
}
