//! RGB to limited-range BT.709 Y′CbCr 4:2:0. Left to ffmpeg, this costs two thirds as much as encoding.

use crate::simd::level;
use crate::units::Resolution;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

/// Weights of red, green and blue, in 65536ths: the BT.709 matrix times 219/255 or 224/255.
const LUMA: [i32; 3] = [11966, 40254, 4064];
const BLUE_DIFFERENCE: [i32; 3] = [-6596, -22188, 28784];
const RED_DIFFERENCE: [i32; 3] = [28784, -26145, -2639];

const LUMA_SHIFT: u32 = 16;
/// Chroma is made from the sum of four pixels.
const CHROMA_SHIFT: u32 = LUMA_SHIFT + 2;
/// The levels of black and of no colour, with a half for rounding.
const LUMA_OFFSET: i32 = (16 << LUMA_SHIFT) + (1 << (LUMA_SHIFT - 1));
const CHROMA_OFFSET: i32 = (128 << CHROMA_SHIFT) + (1 << (CHROMA_SHIFT - 1));

/// Sides rounded up to even numbers, as 4:2:0 needs.
pub fn padded(size: Resolution) -> Resolution {
    Resolution::new(
        size.width.next_multiple_of(2),
        size.height.next_multiple_of(2),
    )
}

/// Fills `planes` with Y′, Cb and Cr for [`padded`] `size`. The padding is black.
pub fn convert(pixels: &[u32], size: Resolution, planes: &mut Vec<u8>) {
    let even = padded(size);
    planes.resize(even.pixels() * 3 / 2, 0);
    let (luma, chroma) = planes.split_at_mut(even.pixels());
    let (blue, red) = chroma.split_at_mut(even.pixels() / 4);
    let mut spare = Vec::new();
    for (index, mut pair) in pixels.chunks(2 * size.width).enumerate() {
        if pair.len() < 2 * even.width {
            pad(pair, size.width, even.width, &mut spare);
            pair = &spare;
        }
        let luma = &mut luma[index * pair.len()..][..pair.len()];
        let squares = index * even.width / 2..(index + 1) * even.width / 2;
        let blue = &mut blue[squares.clone()];
        let red = &mut red[squares];
        dispatch!(level(), simd => convert_pair(simd, pair, luma, blue, red));
    }
}

/// Adds a plane of the top bytes of `pixels`. The padding is clear.
pub fn append_alpha(pixels: &[u32], size: Resolution, planes: &mut Vec<u8>) {
    let even = padded(size);
    let start = planes.len();
    planes.resize(start + even.pixels(), 0);
    for (alphas, row) in planes[start..]
        .chunks_mut(even.width)
        .zip(pixels.chunks(size.width))
    {
        for (alpha, pixel) in alphas.iter_mut().zip(row) {
            *alpha = (pixel >> 24) as u8;
        }
    }
}

/// Makes one or two `rows` into two of `even_width`.
fn pad(rows: &[u32], width: usize, even_width: usize, padded: &mut Vec<u32>) {
    padded.clear();
    padded.resize(2 * even_width, 0);
    for (row, padded) in rows.chunks(width).zip(padded.chunks_mut(even_width)) {
        padded[..width].copy_from_slice(row);
    }
}

#[inline(always)]
fn weigh(weights: [i32; 3], [red, green, blue]: [u32; 3]) -> i32 {
    weights[0] * red as i32 + weights[1] * green as i32 + weights[2] * blue as i32
}

/// Converts a `pair` of rows.
#[simd]
fn convert_pair<S: Simd>(_: S, pair: &[u32], luma: &mut [u8], blue: &mut [u8], red: &mut [u8]) {
    for (luma, pixel) in luma.iter_mut().zip(pair) {
        let levels = [pixel >> 16 & 0xff, pixel >> 8 & 0xff, pixel & 0xff];
        *luma = ((weigh(LUMA, levels) + LUMA_OFFSET) >> LUMA_SHIFT) as u8;
    }
    let (upper, lower) = pair.split_at(pair.len() / 2);
    let (upper, _) = upper.as_chunks::<2>();
    let (lower, _) = lower.as_chunks::<2>();
    let squares = upper.iter().zip(lower);
    for ((blue, red), (upper, lower)) in blue.iter_mut().zip(red).zip(squares) {
        let sum = |mask: u32| {
            (upper[0] & mask) + (upper[1] & mask) + (lower[0] & mask) + (lower[1] & mask)
        };
        // Red and blue are far enough apart to be summed together.
        let red_and_blue = sum(0xff00ff);
        let sums = [red_and_blue >> 16, sum(0xff00) >> 8, red_and_blue & 0xffff];
        *blue = ((weigh(BLUE_DIFFERENCE, sums) + CHROMA_OFFSET) >> CHROMA_SHIFT) as u8;
        *red = ((weigh(RED_DIFFERENCE, sums) + CHROMA_OFFSET) >> CHROMA_SHIFT) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::at_each_simd_level;

    const SIZE: Resolution = Resolution::new(101, 37);
    const EVEN: Resolution = Resolution::new(102, 38);

    /// Y′, Cb and Cr by BT.709's own formulas.
    fn plain(pixels: &[u32], x: usize, y: usize) -> [f64; 3] {
        let is_inside = x < SIZE.width && y < SIZE.height;
        let pixel = if is_inside {
            pixels[y * SIZE.width + x]
        } else {
            0
        };
        let [_, red, green, blue] = pixel.to_be_bytes().map(|level| f64::from(level) / 255.0);
        let luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        [
            16.0 + 219.0 * luma,
            128.0 + 224.0 * (blue - luma) / 1.8556,
            128.0 + 224.0 * (red - luma) / 1.5748,
        ]
    }

    fn plain_planes(pixels: &[u32]) -> Vec<f64> {
        let mut planes = Vec::new();
        for y in 0..EVEN.height {
            planes.extend((0..EVEN.width).map(|x| plain(pixels, x, y)[0]));
        }
        for plane in [1, 2] {
            for y in (0..EVEN.height).step_by(2) {
                for x in (0..EVEN.width).step_by(2) {
                    let square = [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)];
                    let values = square.map(|(x, y)| plain(pixels, x, y)[plane]);
                    planes.push(values.iter().sum::<f64>() / 4.0);
                }
            }
        }
        planes
    }

    #[test]
    fn planes_are_bt709_rounded_to_the_nearest_level() {
        let scrambled = |at: u32| at.wrapping_mul(0x9e37_79b9) >> 8;
        let pixels: Vec<u32> = (0..SIZE.pixels() as u32).map(scrambled).collect();
        let expected = plain_planes(&pixels);
        at_each_simd_level(|name| {
            let mut planes = Vec::new();
            convert(&pixels, SIZE, &mut planes);
            assert_eq!(planes.len(), expected.len());
            for (found, expected) in planes.iter().zip(&expected) {
                assert!((f64::from(*found) - expected).abs() < 0.51, "{name}");
            }
        });
    }
}
