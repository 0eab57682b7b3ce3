//! What a tube's picture is written to.

use super::tone;
use crate::simd::{HALF, Half};
use fearless_simd::prelude::*;

/// What a frame is made of: `0x00RRGGBB` for display, or linear red, green and blue for measuring.
pub trait Pixel: Copy + Default + Send + Sync {
    const FOR_DISPLAY: bool;

    /// Turns red, green and blue into pixels of row `y`, starting in an even column.
    fn write<S: Simd>(simd: S, y: usize, light: [Half<S>; 3], pixels: &mut [Self; HALF]);

    /// These pixels, if they are for display.
    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]>;
}

impl Pixel for u32 {
    const FOR_DISPLAY: bool = true;

    #[inline(always)]
    fn write<S: Simd>(simd: S, y: usize, light: [Half<S>; 3], pixels: &mut [Self; HALF]) {
        tone::show(simd, y, light).store_array(pixels);
    }

    #[inline(always)]
    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]> {
        Some(pixels)
    }
}

impl Pixel for [f32; 3] {
    const FOR_DISPLAY: bool = false;

    #[inline(always)]
    fn write<S: Simd>(_: S, _: usize, [red, green, blue]: [Half<S>; 3], pixels: &mut [Self; HALF]) {
        pixels
            .iter_mut()
            .enumerate()
            .for_each(|(x, pixel)| *pixel = [red[x], green[x], blue[x]]);
    }

    #[inline(always)]
    fn packed(_: &mut [Self]) -> Option<&mut [u32]> {
        None
    }
}

/// The part of a frame that one tube fills: `pixels` starts at its top left corner.
pub struct Canvas<'a, P> {
    pub pixels: &'a mut [P],
    /// Pixels from one row of the frame to the next.
    pub stride: usize,
}
