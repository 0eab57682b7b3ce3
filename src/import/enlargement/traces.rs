//! Lightness along some of the frames' rows or columns, so that each axis can be studied alone.

use super::area::Span;
use crate::display_list::Image;

/// From each frame. They meet every row of a console's picture, and most of its columns.
const MOST_TRACES: usize = 320;
/// A difference of so many levels is rounding or noise. Over a wider reach there is more of it.
const NOISE: u32 = 5;
const WIDE_NOISE: u32 = 14;

pub struct Traces {
    /// In pixels, of each trace.
    pub length: usize,
    levels: Vec<u8>,
}

impl Traces {
    pub fn across(frames: &[Image]) -> Self {
        let size = frames[0].size();
        let mut levels = Vec::new();
        for frame in frames {
            for y in spread_over(size.height) {
                levels.extend(frame.row(y).iter().map(luma));
            }
        }
        let length = size.width;
        Self { length, levels }
    }

    pub fn down(frames: &[Image]) -> Self {
        let size = frames[0].size();
        let length = size.height;
        let columns = Vec::from_iter(spread_over(size.width));
        let mut levels = vec![0; frames.len() * columns.len() * length];
        for (frame, levels) in frames.iter().zip(levels.chunks_mut(columns.len() * length)) {
            for y in 0..length {
                let row = frame.row(y);
                for (trace, x) in columns.iter().enumerate() {
                    levels[trace * length + y] = luma(&row[*x]);
                }
            }
        }
        Self { length, levels }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.levels.chunks(self.length)
    }

    /// The energy of the change from each pixel to the next. Repeating pixels puts it between the cells.
    pub fn steps(&self) -> Vec<f64> {
        self.energy(NOISE, |[before, after]| before.abs_diff(after))
    }

    /// The energy of the change of slope, from the second pixel on. Interpolating puts it in the cells' middles.
    pub fn bends(&self) -> Vec<f64> {
        self.energy(NOISE, |[before, here, after]| {
            (before + after).abs_diff(2 * here)
        })
    }

    /// The same over two pixels each way, from the third pixel on. It is less sharp, but stands above a codec's noise.
    pub fn wide_bends(&self) -> Vec<f64> {
        self.energy(WIDE_NOISE, |[before, _, here, _, after]| {
            (before + after).abs_diff(2 * here)
        })
    }

    fn energy<const N: usize>(&self, noise: u32, change: impl Fn([u32; N]) -> u32) -> Vec<f64> {
        let mut sums = vec![0_u64; self.length + 1 - N];
        for trace in self.iter() {
            for (sum, window) in sums.iter_mut().zip(trace.windows(N)) {
                let levels = std::array::from_fn(|index| u32::from(window[index]));
                *sum += u64::from(change(levels).saturating_sub(noise).pow(2));
            }
        }
        sums.into_iter().map(|sum| sum as f64).collect()
    }
}

fn spread_over(side: usize) -> impl Iterator<Item = usize> {
    Span::between(0, side).centres(side.min(MOST_TRACES))
}

/// Over black, with BT.601's weights in 256ths. Codecs keep this at full resolution, unlike colour.
fn luma(pixel: &[u8; 4]) -> u8 {
    let [red, green, blue, opacity] = pixel.map(u32::from);
    let weighted = 77 * red + 150 * green + 29 * blue;
    ((weighted * (opacity + 1)) >> 16) as u8
}
