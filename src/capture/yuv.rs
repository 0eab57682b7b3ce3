//! RGB to limited-range BT.709 Y′CbCr 4:2:0. Left to ffmpeg, this costs two thirds as much as encoding.

use crate::simd::level;
use crate::units::Resolution;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

/// Weights of red, green and blue, in 65536ths: the BT.709 matrix times 219/255 or 224/255.
const LUMA: [i32; 3] = [11966, 40254, 4064];
const BLUE_DIFFERENCE: [i32; 3] = [-6596, -22188, 28784];
const RED_DIFFERENCE: [i32; 3] = [28784, -26145, -2639];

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
    let rows = luma.chunks_mut(2 * even.width).zip(
        blue.chunks_mut(even.width / 2)
            .zip(red.chunks_mut(even.width / 2)),
    );
    for (mut pair, (luma, (blue, red))) in pixels.chunks(2 * size.width).zip(rows) {
        if pair.len() < 2 * even.width {
            spare.clear();
            for row in pair.chunks(size.width) {
                spare.extend(row.iter().copied().chain([0]).take(even.width));
            }
            spare.resize(2 * even.width, 0);
            pair = &spare;
        }
        dispatch!(level(), simd => convert_rows(simd, pair, luma, blue, red));
    }
}

#[simd]
fn convert_rows<S: Simd>(_: S, pair: &[u32], luma: &mut [u8], blue: &mut [u8], red: &mut [u8]) {
    let weigh = |[r, g, b]: [i32; 3], [red, green, blue]: [u32; 3]| {
        r * red as i32 + g * green as i32 + b * blue as i32
    };
    for (luma, pixel) in luma.iter_mut().zip(pair) {
        *luma = ((weigh(LUMA, [pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255]) + (33 << 15))
            >> 16) as u8;
    }
    let (upper, lower) = pair.split_at(pair.len() / 2);
    let squares = upper
        .as_chunks::<2>()
        .0
        .iter()
        .zip(lower.as_chunks::<2>().0);
    for ((blue, red), (upper, lower)) in blue.iter_mut().zip(red).zip(squares) {
        // Red and blue are far enough apart to be summed together.
        let sum = |mask: u32| {
            (upper[0] & mask) + (upper[1] & mask) + (lower[0] & mask) + (lower[1] & mask)
        };
        let sums = [
            sum(0xff00ff) >> 16,
            sum(0xff00) >> 8,
            sum(0xff00ff) & 0xffff,
        ];
        *blue = ((weigh(BLUE_DIFFERENCE, sums) + (257 << 17)) >> 18) as u8;
        *red = ((weigh(RED_DIFFERENCE, sums) + (257 << 17)) >> 18) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::at_each_simd_level;

    #[test]
    fn planes_are_bt709_rounded_to_the_nearest_level() {
        let size = Resolution::new(101, 37);
        let pixels: Vec<u32> = (0..size.pixels() as u32)
            .map(|at| at.wrapping_mul(0x9e37_79b9) >> 8)
            .collect();
        let plain = |x: usize, y: usize| {
            let pixel = if x < size.width && y < size.height {
                pixels[y * size.width + x]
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
        };
        let square = |plane: usize, at: usize| {
            (0..4)
                .map(|part| plain(at % 51 * 2 + part % 2, at / 51 * 2 + part / 2)[plane] / 4.0)
                .sum()
        };
        let luma = (0..102 * 38).map(|at| plain(at % 102, at / 102)[0]);
        let expected: Vec<f64> = luma
            .chain((0..2 * 51 * 19).map(|at| square(1 + at / (51 * 19), at % (51 * 19))))
            .collect();
        at_each_simd_level(|name| {
            let mut planes = Vec::new();
            convert(&pixels, size, &mut planes);
            assert_eq!(planes.len(), expected.len());
            assert!(
                planes
                    .iter()
                    .zip(&expected)
                    .all(|(found, expected)| (f64::from(*found) - expected).abs() < 0.51),
                "{name}"
            );
        });
    }
}
