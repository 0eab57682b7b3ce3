//! The memory that holds a raster's picture.

use super::Pixel;
use super::line::Walk;
use crate::display_list::Color;
use crate::hardware::Depth;
use crate::units::Resolution;
use std::ops::Range;
use std::sync::Arc;

/// IBM's colour monitor dims the green of dark yellow, which makes it brown.
const CGA: [u32; 16] = [
    0x000000, 0x0000aa, 0x00aa00, 0x00aaaa, 0xaa0000, 0xaa00aa, 0xaa5500, 0xaaaaaa, 0x555555,
    0x5555ff, 0x55ff55, 0x55ffff, 0xff5555, 0xff55ff, 0xffff55, 0xffffff,
];

/// A pixel of a clear sheet that nothing has been drawn on.
const CLEAR: u32 = u32::MAX;

/// Converts between signal levels and light for a gun of a given gamma.
#[derive(Debug)]
pub struct Transfer {
    gamma: f32,
    light: [f32; 256],
}

impl Transfer {
    pub fn new(gamma: f64) -> Self {
        Self {
            gamma: gamma as f32,
            light: std::array::from_fn(|level| (level as f64 / 255.0).powf(gamma) as f32),
        }
    }

    pub fn decode(&self, color: Color) -> [f32; 3] {
        color.0.map(|level| self.light[usize::from(level)])
    }

    /// A frame buffer cannot overdrive the gun, so light above 1 is scaled down with its hue kept.
    pub fn encode(&self, light: [f32; 3]) -> Color {
        let scale = 1.0 / light.into_iter().fold(1.0, f32::max);
        let level = |light: f32| {
            if light > 0.0 {
                (light * scale).powf(1.0 / self.gamma) * 255.0 + 0.5
            } else {
                0.0
            }
        };
        Color(light.map(|light| level(light) as u8))
    }

    /// `color` at a linear `intensity`.
    pub fn dimmed(&self, color: Color, intensity: f32) -> Color {
        if intensity == 1.0 {
            color
        } else {
            self.encode(self.decode(color).map(|light| light * intensity))
        }
    }
}

/// A colour made ready for one frame buffer.
#[derive(Clone, Copy, Debug)]
pub struct Ink {
    color: Color,
    stored: u32,
}

/// Pixels as `0x00RRGGBB`, by row from the top, holding only what the depth can keep.
#[derive(Clone, Debug)]
pub struct FrameBuffer {
    size: Resolution,
    depth: Depth,
    transfer: Arc<Transfer>,
    pixels: Vec<u32>,
    /// Whether something has been blended with a clear pixel.
    needs_backing: bool,
}

impl FrameBuffer {
    pub fn new(size: Resolution, depth: Depth, transfer: Arc<Transfer>) -> Self {
        Self {
            size,
            depth,
            transfer,
            pixels: vec![0; size.pixels()],
            needs_backing: false,
        }
    }

    /// A buffer for drawing on now, to be laid over another later.
    pub(super) fn into_clear_sheet(mut self) -> Self {
        self.pixels.fill(CLEAR);
        self
    }

    /// Whether this sheet is no use, because what was drawn on it depends on what lies under it.
    pub(super) fn needs_backing(&self) -> bool {
        self.needs_backing
    }

    pub(super) fn lay_over(&mut self, sheet: &Self) {
        self.pixels
            .iter_mut()
            .zip(&sheet.pixels)
            .for_each(|(under, &over)| *under = if over == CLEAR { *under } else { over });
    }

    /// The work of filling `length` pixels, in pixels of a line.
    pub(super) fn span_work(&self, length: u64) -> u64 {
        if self.depth == Depth::OneBit {
            4 * length
        } else {
            length / 12
        }
    }

    pub fn size(&self) -> Resolution {
        self.size
    }

    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub fn row(&self, from_top: usize) -> &[u32] {
        &self.pixels[from_top * self.size.width..][..self.size.width]
    }

    /// The linear light that each pixel asks for.
    pub fn to_light(&self, light: &mut [[f32; 3]]) {
        light
            .iter_mut()
            .zip(&self.pixels)
            .for_each(|(light, pixel)| *light = self.transfer.decode(unpack(*pixel)));
    }

    pub(super) fn transfer(&self) -> &Transfer {
        &self.transfer
    }

    pub(super) fn clear(&mut self) {
        self.pixels.fill(0);
    }

    /// For lines, which stay visible however few colours there are.
    pub(super) fn ink(&self, color: Color, intensity: f32) -> Ink {
        let color = self.transfer.dimmed(color, intensity);
        let stored = match self.depth {
            _ if color.0 == [0; 3] => 0,
            Depth::OneBit => 0xffffff,
            Depth::Cga => nearest(&CGA[1..], color),
            Depth::Palette | Depth::TrueColor => self.shade(color, (0, 0)),
        };
        Ink { color, stored }
    }

    /// What is stored for `color` in an area. One bit can only show a shade as a pattern.
    fn shade(&self, color: Color, (x, y): Pixel) -> u32 {
        let [red, green, blue] = color.0.map(u32::from);
        let round = |level: u32, steps: u32| (level * steps + 127) / 255 * 255 / steps;
        match self.depth {
            Depth::OneBit => {
                let [red, green, blue] = self.transfer.decode(color);
                let bayer = (0..3).fold(0, |rank, bit| {
                    rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1
                });
                if (0.299 * red + 0.587 * green + 0.114 * blue) * 64.0 > bayer as f32 + 0.5 {
                    0xffffff
                } else {
                    0
                }
            }
            Depth::Cga => nearest(&CGA, color),
            Depth::Palette => round(red, 7) << 16 | round(green, 7) << 8 | round(blue, 3),
            Depth::TrueColor => red << 16 | green << 8 | blue,
        }
    }

    #[inline]
    fn index(&self, (x, y): Pixel) -> Option<usize> {
        let (x, y) = (x as usize, y as usize);
        (x < self.size.width && y < self.size.height)
            .then(|| (self.size.height - 1 - y) * self.size.width + x)
    }

    #[inline]
    pub(super) fn plot(&mut self, pixel: Pixel, ink: Ink) {
        if let Some(index) = self.index(pixel) {
            self.pixels[index] = ink.stored;
        }
    }

    pub(super) fn line(&mut self, walk: &Walk, ink: Ink) {
        walk.paint(&mut self.pixels, self.size, ink.stored);
    }

    /// Lays red, green, blue and opacity over the pixels from `first` on, which must all be in the buffer.
    pub(super) fn copy_row(&mut self, first: Pixel, pixels: &[[u8; 4]]) {
        let is_plain = self.depth == Depth::TrueColor
            && pixels.iter().fold(255, |all, pixel| all & pixel[3]) == 255;
        if let Some(at) = self.index(first).filter(|_| is_plain) {
            return self.pixels[at..]
                .iter_mut()
                .zip(pixels)
                .for_each(|(out, pixel)| *out = u32::from_be_bytes(*pixel) >> 8);
        }
        for (x, &[red, green, blue, opacity]) in (first.0..).zip(pixels) {
            self.blend(
                (x, first.1),
                Color([red, green, blue]),
                f32::from(opacity) / 255.0,
            );
        }
    }

    /// Covers the share `coverage` of a pixel with `color`, mixing in linear light.
    pub(super) fn blend(&mut self, pixel: Pixel, color: Color, coverage: f32) {
        let Some(index) = self.index(pixel).filter(|_| coverage > 0.0) else {
            return;
        };
        let mixed = if coverage < 1.0 {
            self.needs_backing |= self.pixels[index] == CLEAR;
            let (old, new) = (
                self.transfer.decode(unpack(self.pixels[index])),
                self.transfer.decode(color),
            );
            self.transfer
                .encode([0, 1, 2].map(|gun| old[gun] + (new[gun] - old[gun]) * coverage))
        } else {
            color
        };
        self.pixels[index] = self.shade(mixed, pixel);
    }

    pub(super) fn blend_ink(&mut self, pixel: Pixel, ink: Ink, coverage: f32) {
        match self.depth {
            Depth::OneBit if coverage >= 0.5 => self.plot(pixel, ink),
            Depth::OneBit => {}
            _ => self.blend(pixel, ink.color, coverage),
        }
    }

    /// Fills `columns` of row `y`, which must all be in the buffer.
    pub(super) fn span(&mut self, y: i64, columns: Range<i64>, ink: Ink) {
        let Some(first) = self
            .index((columns.start, y))
            .filter(|_| !columns.is_empty())
        else {
            return;
        };
        if self.depth == Depth::OneBit {
            columns.for_each(|x| self.blend((x, y), ink.color, 1.0));
        } else {
            let stored = self.shade(ink.color, (0, 0));
            self.pixels[first..][..(columns.end - columns.start) as usize].fill(stored);
        }
    }
}

/// The bytes that real hardware would need for `size` pixels.
pub fn memory(size: Resolution, depth: Depth) -> usize {
    let bits = match depth {
        Depth::OneBit => 1,
        Depth::Cga => 4,
        Depth::Palette => 8,
        Depth::TrueColor => 24,
    };
    (size.width * bits).div_ceil(8) * size.height
}

fn unpack(stored: u32) -> Color {
    let [_, red, green, blue] = stored.to_be_bytes();
    Color([red, green, blue])
}

fn nearest(palette: &[u32], color: Color) -> u32 {
    let distance = |entry: &u32| -> u32 {
        unpack(*entry)
            .0
            .iter()
            .zip(color.0)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum()
    };
    palette.iter().copied().min_by_key(distance).unwrap_or(0)
}
