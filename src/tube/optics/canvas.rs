//! What a tube's picture is written to.

use super::tone;
use crate::simd::{LANES, Strip, prefetch};
use crate::tube::tiling::BAND;
use bytemuck::Pod;
use fearless_simd::prelude::*;
use std::ops::Range;

/// What a frame is made of: `0x00RRGGBB` for display, or linear red, green and blue for measuring.
pub trait PixelFormat: Pod + Default + Send + Sync {
    const FOR_DISPLAY: bool;

    /// Turns red, green and blue, times `gain`, into a strip of pixels of row `y`, starting in an even column.
    fn write<S: Simd>(simd: S, y: usize, light: [Strip<S>; 3], gain: f32, pixels: &mut [Self]);

    /// These pixels, if they are for display.
    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]>;
}

impl PixelFormat for u32 {
    const FOR_DISPLAY: bool = true;

    #[inline(always)]
    fn write<S: Simd>(simd: S, y: usize, light: [Strip<S>; 3], gain: f32, pixels: &mut [Self]) {
        tone::show(simd, y, light, gain).store_slice(pixels);
    }

    #[inline(always)]
    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]> {
        Some(pixels)
    }
}

impl PixelFormat for [f32; 3] {
    const FOR_DISPLAY: bool = false;

    #[inline(always)]
    fn write<S: Simd>(
        _: S,
        _: usize,
        [red, green, blue]: [Strip<S>; 3],
        gain: f32,
        pixels: &mut [Self],
    ) {
        for (x, pixel) in pixels.iter_mut().enumerate() {
            *pixel = [red[x], green[x], blue[x]].map(|light| light * gain);
        }
    }

    #[inline(always)]
    fn packed(_: &mut [Self]) -> Option<&mut [u32]> {
        None
    }
}

/// The part of a frame that a tube, a band or a tile fills: `pixels` starts at its top left corner.
pub struct Canvas<'a, P> {
    pub pixels: &'a mut [P],
    /// Pixels from one row of the frame to the next.
    pub stride: usize,
}

impl<P: PixelFormat> Canvas<'_, P> {
    /// The part from column `left` on.
    #[inline(always)]
    pub(super) fn right_of(&mut self, left: usize) -> Canvas<'_, P> {
        Canvas {
            pixels: &mut self.pixels[left..],
            stride: self.stride,
        }
    }

    /// The same canvas, if its pixels are for display.
    #[inline(always)]
    pub(super) fn for_display(&mut self) -> Option<Canvas<'_, u32>> {
        Some(Canvas {
            pixels: P::packed(self.pixels)?,
            stride: self.stride,
        })
    }

    /// One row of the tile in its top left corner.
    #[inline(always)]
    pub(super) fn tile_row<S: Simd>(&mut self, simd: S, row: usize) -> &mut [P; LANES] {
        // The hardware does not foresee so many rows being written a little at a time.
        prefetch(simd, self.pixels, row * self.stride + 2 * LANES);
        let (runs, _) = self.pixels[row * self.stride..][..LANES].as_chunks_mut();
        &mut runs[0]
    }

    /// Copies as much of `tile` as fits into `columns`.
    #[inline(always)]
    pub(super) fn copy_tile(&mut self, columns: Range<usize>, tile: &[[P; LANES]; BAND]) {
        for (pixels, row) in self.pixels.chunks_mut(self.stride).zip(tile) {
            pixels[columns.clone()].copy_from_slice(&row[..columns.len()]);
        }
    }
}
