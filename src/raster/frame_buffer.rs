//! The memory that holds a raster's picture.

use super::Pixel;
use super::depth::{area_color, dithered_color, line_color, unpack};
use super::memory::Entries;
use super::transfer::Transfer;
use crate::display_list::{Color, Palette, Shade};
use crate::hardware::Depth;
use crate::units::Resolution;
use std::ops::Range;
use std::sync::Arc;

/// A pixel of a clear sheet that nothing has been drawn on.
const CLEAR: u32 = u32::MAX;
/// Where values cannot be mixed, a pixel is drawn if so much of it is covered.
const MOSTLY_COVERED: f32 = 0.5;
/// Filling so many pixels is the work of one pixel of a line, and dithering one is the work of so many.
const FILLED_FOR_ONE: u64 = 12;
const DITHER_WORK: u64 = 4;

/// A colour made ready for one frame buffer.
#[derive(Clone, Copy, Debug)]
pub struct Ink {
    color: Color,
    /// What a line of it leaves in a pixel.
    pub(super) stored: u32,
}

/// Pixels as `0x00RRGGBB`, by row from the top, holding only what the depth can keep.
#[derive(Clone, Debug)]
pub struct FrameBuffer {
    size: Resolution,
    depth: Depth,
    /// Whether an area of one colour is a pattern of others.
    is_dithered: bool,
    transfer: Arc<Transfer>,
    pixels: Vec<u32>,
    /// While there is one, the pixels are the numbers of its entries.
    palette: Option<Arc<Palette>>,
    /// Whether it is a clear sheet, and whether what was drawn on it depended on a clear pixel.
    is_sheet: bool,
    needs_backing: bool,
}

impl FrameBuffer {
    pub fn new(size: Resolution, depth: Depth, transfer: Arc<Transfer>) -> Self {
        Self {
            size,
            depth,
            is_dithered: depth == Depth::OneBit,
            transfer,
            pixels: vec![0; size.pixels()],
            palette: None,
            is_sheet: false,
            needs_backing: false,
        }
    }

    /// One that mixes the colours that it lacks, as one of a single bit always does.
    pub(super) fn into_dithered(mut self) -> Self {
        self.is_dithered = self.depth != Depth::TrueColor;
        self
    }

    /// A buffer for drawing on now, to be laid over another later.
    pub(super) fn into_clear_sheet(mut self) -> Self {
        self.pixels.fill(CLEAR);
        self.is_sheet = true;
        self
    }

    /// Whether this sheet is no use, because what was drawn on it depends on what lies under it.
    pub(super) fn needs_backing(&self) -> bool {
        self.needs_backing
    }

    /// Whether what its pixels hold is known. If not, it is noted that they were wanted.
    pub(super) fn can_be_read(&mut self) -> bool {
        self.needs_backing |= self.is_sheet;
        !self.is_sheet
    }

    /// What is drawn from now on is stored as an entry of `palette`, if there is one.
    pub(super) fn set_palette(&mut self, palette: Option<Arc<Palette>>) {
        self.palette = palette;
    }

    /// Replaces each entry by its colour, as far as the depth can show that, and gives the entries.
    pub(super) fn look_up(&mut self) -> Option<Entries> {
        let palette = self.palette.take()?;
        let numbers: Vec<u8> = self.pixels.iter().map(|number| *number as u8).collect();
        // The entries themselves can be any colour, on an adapter that has a table.
        let depth = if self.depth == Depth::Palette {
            Depth::TrueColor
        } else {
            self.depth
        };
        let rows = self.pixels.chunks_mut(self.size.width).rev();
        for (y, row) in (0..).zip(rows) {
            for (x, pixel) in (0..).zip(row) {
                *pixel = area_color(
                    depth,
                    &self.transfer,
                    palette.colors[*pixel as usize],
                    (x, y),
                );
            }
        }
        Some(Entries { palette, numbers })
    }

    pub(super) fn lay_over(&mut self, sheet: &Self) {
        for (under, &over) in self.pixels.iter_mut().zip(&sheet.pixels) {
            *under = if over == CLEAR { *under } else { over };
        }
    }

    /// The work of filling `length` pixels, in pixels of a line.
    pub(super) fn span_work(&self, length: u64) -> u64 {
        if self.is_dithered {
            DITHER_WORK * length
        } else {
            length / FILLED_FOR_ONE
        }
    }

    pub fn size(&self) -> Resolution {
        self.size
    }

    pub(super) fn depth(&self) -> Depth {
        self.depth
    }

    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub(super) fn pixels_mut(&mut self) -> &mut [u32] {
        &mut self.pixels
    }

    pub fn row(&self, from_top: usize) -> &[u32] {
        &self.pixels[from_top * self.size.width..][..self.size.width]
    }

    /// The linear light that each pixel asks for.
    pub fn to_light(&self, light: &mut [[f32; 3]]) {
        for (light, &pixel) in light.iter_mut().zip(&self.pixels) {
            *light = self.transfer.decode(unpack(pixel));
        }
    }

    /// The mean current that it asks of the guns, as a share of white's. A large buffer is sampled.
    pub fn load(&self) -> f64 {
        const MOST_SAMPLES: usize = 8000;
        // An odd step goes through every column in turn.
        let step = (self.pixels.len() / MOST_SAMPLES) | 1;
        let samples = self.pixels.iter().step_by(step);
        let count = samples.len();
        let currents = samples.flat_map(|&pixel| self.transfer.decode(unpack(pixel)));
        f64::from(currents.sum::<f32>()) / (3 * count) as f64
    }

    pub(super) fn transfer(&self) -> &Transfer {
        &self.transfer
    }

    pub(super) fn clear(&mut self) {
        self.pixels.fill(0);
    }

    pub(super) fn ink(&self, shade: Shade, intensity: f32) -> Ink {
        let color = self.transfer.dimmed(shade.color, intensity);
        let stored = match &self.palette {
            Some(palette) => shade.entry.unwrap_or_else(|| palette.nearest(color)).into(),
            None => line_color(self.depth, &self.transfer, color),
        };
        Ink { color, stored }
    }

    /// What `pixel` holds. Outside the buffer it is 0.
    #[inline]
    pub(super) fn stored(&self, pixel: Pixel) -> u32 {
        self.index(pixel).map_or(0, |index| self.pixels[index])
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

    /// Lays red, green, blue and opacity over the pixels from `first` on, which must all be in the buffer.
    pub(super) fn copy_row(&mut self, first: Pixel, pixels: &[[u8; 4]]) {
        // With no early exit, this is done many pixels at a time.
        let is_opaque = || pixels.iter().fold(255, |all, [.., opacity]| all & opacity) == 255;
        if self.depth == Depth::TrueColor
            && self.palette.is_none()
            && is_opaque()
            && let Some(at) = self.index(first)
        {
            for (stored, pixel) in self.pixels[at..].iter_mut().zip(pixels) {
                *stored = u32::from_be_bytes(*pixel) >> 8;
            }
            return;
        }
        let (left, y) = first;
        for (x, &[red, green, blue, opacity]) in (left..).zip(pixels) {
            let coverage = f32::from(opacity) / 255.0;
            self.blend((x, y), Color([red, green, blue]), coverage);
        }
    }

    /// Covers the share `coverage` of a pixel with `color`, mixing in linear light.
    pub(super) fn blend(&mut self, pixel: Pixel, color: Color, coverage: f32) {
        let Some(index) = self.index(pixel).filter(|_| coverage > 0.0) else {
            return;
        };
        if let Some(palette) = &self.palette {
            if coverage >= MOSTLY_COVERED {
                self.pixels[index] = palette.nearest(color).into();
            }
            return;
        }
        let mixed = if coverage < 1.0 {
            self.needs_backing |= self.pixels[index] == CLEAR;
            let old = self.transfer.decode(unpack(self.pixels[index]));
            let new = self.transfer.decode(color);
            let light = std::array::from_fn(|gun| old[gun] + (new[gun] - old[gun]) * coverage);
            self.transfer.encode(light)
        } else {
            color
        };
        let stored = if self.is_dithered {
            dithered_color
        } else {
            area_color
        };
        self.pixels[index] = stored(self.depth, &self.transfer, mixed, pixel);
    }

    /// The same for a line, which one bit does not dither.
    pub(super) fn blend_ink(&mut self, pixel: Pixel, ink: Ink, coverage: f32) {
        if self.depth != Depth::OneBit {
            self.blend_area(pixel, ink, coverage);
        } else if coverage >= MOSTLY_COVERED {
            self.plot(pixel, ink);
        }
    }

    /// The same for the edge of an area.
    pub(super) fn blend_area(&mut self, pixel: Pixel, ink: Ink, coverage: f32) {
        if self.palette.is_none() {
            self.blend(pixel, ink.color, coverage);
        } else if coverage >= MOSTLY_COVERED {
            self.plot(pixel, ink);
        }
    }

    /// Fills `columns` of row `y`, which must all be in the buffer.
    pub(super) fn span(&mut self, y: i64, columns: Range<i64>, ink: Ink) {
        if columns.is_empty() {
            return;
        }
        let Some(first) = self.index((columns.start, y)) else {
            return;
        };
        if self.palette.is_some() {
            self.pixels[first..][..(columns.end - columns.start) as usize].fill(ink.stored);
        } else if self.is_dithered {
            for x in columns {
                self.blend((x, y), ink.color, 1.0);
            }
        } else {
            let stored = area_color(self.depth, &self.transfer, ink.color, (0, 0));
            self.pixels[first..][..(columns.end - columns.start) as usize].fill(stored);
        }
    }
}
