//! The waveform against the standards' numbers, and what the receiver makes of it.

mod artefacts;
mod receiving;
mod waveform;

use super::{Cable, Field, Format, Receiver, Wire, encode, to_yuv};
use crate::hardware::{Link, Mode, Tube};
use crate::simd::{Aligned, LANES, level};
use fearless_simd::dispatch;
use std::ops::Range;

const WHITE: u32 = 0xffffff;
/// Grey, yellow, cyan, green, magenta, red, blue and black, at 75%.
const BARS: [u32; 8] = [
    0xbfbfbf, 0xbfbf00, 0x00bfbf, 0x00bf00, 0xbf00bf, 0xbf0000, 0x0000bf, 0,
];

/// A mode that sends the same row on every line, and a set with a flat response.
struct Bench {
    format: Format,
    row: Vec<u32>,
    tube: Tube,
}

impl Bench {
    fn new(mode: &str, pixel: impl Fn(usize) -> u32) -> Self {
        let mode = Mode::parse(mode).unwrap();
        Self {
            format: Format::of(&mode).unwrap(),
            row: (0..mode.resolution.width).map(pixel).collect(),
            tube: Tube::preset("tv-ntsc").unwrap(),
        }
        .with("sharpness", "0")
    }

    fn bars(mode: &str) -> Self {
        let width = Mode::parse(mode).unwrap().resolution.width;
        Self::new(mode, |x| BARS[x * BARS.len() / width])
    }

    fn with(mut self, key: &str, value: &str) -> Self {
        self.tube.set(key, value).unwrap();
        self
    }

    fn wire(&self, lines: Range<i64>) -> Wire {
        let sent = encode(
            &self.format,
            lines,
            self.tube.signal == Link::SVideo,
            |_, _| &self.row,
        );
        Cable::new(&self.tube, self.format.timing.standard).carry(sent)
    }

    fn field(&self, number: i64) -> Field {
        self.field_after(number, |_| ())
    }

    /// With `change` done to the wire on its way.
    fn field_after(&self, number: i64, change: impl Fn(&mut Wire)) -> Field {
        let receiver = Receiver::new(&self.tube, self.format.timing, self.format.picture);
        receiver.field(number, &self.tube, |lines| {
            let mut wire = self.wire(lines);
            change(&mut wire);
            wire
        })
    }

    /// The guns' drive at each sample of a `row`, in levels of 255.
    fn decoded(&self, field: &Field, row: usize) -> Vec<[f32; 3]> {
        let width = self.format.picture.resolution().width;
        let stride = width.next_multiple_of(LANES);
        let scratch = &mut Aligned::default();
        scratch.first(16 * stride).fill(f32::NAN);
        let drives = dispatch!(level(), simd => field.decode(simd, row, stride, scratch));
        let pixel = |x: usize| [0, 1, 2].map(|gun| 255.0 * drives[gun * stride + x]);
        (0..width).map(pixel).collect()
    }

    fn middle_row(&self) -> Vec<[f32; 3]> {
        self.decoded(&self.field(0), 100)
    }
}

/// The middle third of a bar's samples.
fn bar<T>(row: &[T], index: usize) -> &[T] {
    let third = |thirds: usize| (3 * index + thirds) * row.len() / (3 * BARS.len());
    &row[third(1)..third(2)]
}

fn levels(pixel: u32) -> [f32; 3] {
    let [_, red, green, blue] = pixel.to_be_bytes();
    [red, green, blue].map(f32::from)
}

fn mean_color(pixels: &[[f32; 3]]) -> [f32; 3] {
    [0, 1, 2].map(|gun| pixels.iter().map(|pixel| pixel[gun]).sum::<f32>() / pixels.len() as f32)
}

/// In degrees from +U towards +V.
fn hue(rgb: [f32; 3]) -> f32 {
    let [_, u, v] = to_yuv(rgb);
    v.atan2(u).to_degrees()
}

fn chroma(rgb: [f32; 3]) -> f32 {
    let [_, u, v] = to_yuv(rgb);
    u.hypot(v)
}

fn degrees_apart(a: f32, b: f32) -> f32 {
    ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// From the darkest luma to the lightest.
fn luma_range(pixels: &[[f32; 3]]) -> f32 {
    let lumas = pixels.iter().map(|pixel| to_yuv(*pixel)[0]);
    lumas.clone().fold(f32::MIN, f32::max) - lumas.fold(f32::MAX, f32::min)
}

/// The most that any sample in the middle of a bar is from the bar's colour.
fn worst_bar_error(row: &[[f32; 3]]) -> f32 {
    let mut worst = 0.0_f32;
    for (index, color) in BARS.into_iter().enumerate() {
        for pixel in bar(row, index) {
            for (found, sent) in pixel.iter().zip(levels(color)) {
                assert!(found.is_finite());
                worst = worst.max((found - sent).abs());
            }
        }
    }
    worst
}
