//! Pictures as bytes with a stride, on their way in and out.

use crate::display_list::Image;
use crate::error::{Error, Result};
use crate::hardware::LARGEST_FRAME_BUFFER;
use crate::tube::Canvas;
use crate::units::Resolution;
use rayon::prelude::*;
use std::ops::RangeInclusive;

const PIXEL_BYTES: usize = 4;
const OPAQUE: u8 = 255;
const PIXEL_ASPECTS: RangeInclusive<f64> = 0.01..=100.0;

/// The order of a pixel's four bytes in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// Red, green, blue, alpha.
    Rgba,
    /// Blue, green, red, alpha.
    Bgra,
}

/// A frame buffer in the caller's memory, for [`Crt::show_frame`](super::Crt::show_frame). Its alpha is ignored.
///
/// ```
/// use glowtube::{ChannelOrder, Crt, Frame, Tube};
///
/// let mut crt = Crt::new(&Tube::preset("tv-ntsc")?, 640, 480)?;
/// let stride = 4096;
/// let memory = [255, 0, 0, 0].repeat(stride / 4 * 448);
///
/// // A game goes from its usual mode to an interlaced one, with no dark frame between.
/// for (width, height, pixel_aspect) in [(256, 224, 8.0 / 7.0), (512, 448, 8.0 / 7.0)] {
///     let frame = Frame::new(&memory, width, height, stride, ChannelOrder::Bgra)?;
///     crt.show_frame(&frame.pixel_aspect(pixel_aspect).interlaced(height > 240));
///     let pixels = crt.advance(std::time::Duration::from_millis(34));
///     assert!(pixels[240 * 640 + 320] & 0xff > 150);
/// }
/// # Ok::<(), glowtube::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Frame<'a> {
    bytes: &'a [u8],
    order: ChannelOrder,
    pub(super) rows: Rows,
    pub(super) pixel_aspect: Option<f64>,
    pub(super) is_interlaced: Option<bool>,
}

impl<'a> Frame<'a> {
    /// Rows go from the top, and start `stride` bytes apart.
    ///
    /// # Errors
    /// If a side is 0 or above 4096, `stride` is less than a row, or `bytes` ends before the last row does.
    pub fn new(
        bytes: &'a [u8],
        width: usize,
        height: usize,
        stride: usize,
        order: ChannelOrder,
    ) -> Result<Self> {
        Ok(Self {
            bytes,
            order,
            rows: Rows::new(frame_buffer(width, height)?, stride, bytes.len())?,
            pixel_aspect: None,
            is_interlaced: None,
        })
    }

    /// A pixel's width over its height, which is held within 0.01 to 100. By default a picture of a console's size has
    /// that console's, and any other has square pixels.
    pub fn pixel_aspect(self, aspect: f32) -> Self {
        let (least, most) = PIXEL_ASPECTS.into_inner();
        Self {
            pixel_aspect: (!aspect.is_nan()).then(|| f64::from(aspect).clamp(least, most)),
            ..self
        }
    }

    /// Whether a raster scans the even rows in one field and the odd ones in the next, each from the latest frame.
    /// By default only a television does, for 400 rows or more. A tube with a `fixed_mode` keeps its own scan.
    pub fn interlaced(self, is_interlaced: bool) -> Self {
        Self {
            is_interlaced: Some(is_interlaced),
            ..self
        }
    }

    pub(super) fn image(&self) -> Image {
        let Rows { size, stride } = self.rows;
        let mut pixels = Vec::with_capacity(size.pixels());
        for row in self.bytes.chunks(stride).take(size.height) {
            let (row, _) = row[..self.rows.row_bytes()].as_chunks();
            match self.order {
                ChannelOrder::Rgba => pixels.extend(
                    row.iter()
                        .map(|&[red, green, blue, _]| [red, green, blue, OPAQUE]),
                ),
                ChannelOrder::Bgra => pixels.extend(
                    row.iter()
                        .map(|&[blue, green, red, _]| [red, green, blue, OPAQUE]),
                ),
            }
        }
        Image::new(size, pixels)
    }
}

impl std::fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Frame")
            .field("size", &self.rows.size)
            .field("order", &self.order)
            .finish_non_exhaustive()
    }
}

pub(super) fn frame_buffer(width: usize, height: usize) -> Result<Resolution> {
    Resolution::new(width, height)
        .checked(LARGEST_FRAME_BUFFER)
        .map_err(Error::new)
}

/// Where a picture lies in bytes that are known to hold it.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub size: Resolution,
    stride: usize,
}

impl Rows {
    /// In so many bytes as `length`.
    pub fn new(size: Resolution, stride: usize, length: usize) -> Result<Self> {
        let rows = Self { size, stride };
        if stride < rows.row_bytes() {
            return Err(Error::new(format!(
                "a row of {} pixels has {} bytes, so the stride cannot be {stride}",
                size.width,
                rows.row_bytes()
            )));
        }
        if length < rows.bytes() {
            return Err(Error::new(format!(
                "{size} pixels at a stride of {stride} need {} bytes, not {length}",
                rows.bytes()
            )));
        }
        // A single row may have been given any stride at all.
        let stride = stride.min(rows.bytes());
        Ok(Self { size, stride })
    }

    fn row_bytes(self) -> usize {
        self.size.width * PIXEL_BYTES
    }

    fn bytes(self) -> usize {
        let before_the_last = self.stride.saturating_mul(self.size.height - 1);
        before_the_last.saturating_add(self.row_bytes())
    }

    /// `None` if they are not aligned.
    pub fn as_canvas(self, bytes: &mut [u8]) -> Option<Canvas<'_, u32>> {
        let pixels = bytemuck::try_cast_slice_mut(&mut bytes[..self.bytes()]).ok()?;
        self.stride.is_multiple_of(PIXEL_BYTES).then_some(Canvas {
            pixels,
            stride: self.stride / PIXEL_BYTES,
        })
    }

    pub fn copy(self, pixels: &[u32], bytes: &mut [u8]) {
        for (row, pixels) in bytes
            .chunks_mut(self.stride)
            .zip(pixels.chunks(self.size.width))
        {
            row[..self.row_bytes()].copy_from_slice(bytemuck::cast_slice(pixels));
        }
    }

    /// From `0x00RRGGBB` words.
    pub fn reorder(self, bytes: &mut [u8], order: ChannelOrder) {
        const ALPHA: u32 = 0xff00_0000;
        let rows = bytes[..self.bytes()].par_chunks_mut(self.stride);
        rows.for_each(|row| {
            let (pixels, _) = row[..self.row_bytes()].as_chunks_mut();
            for pixel in pixels {
                let word = u32::from_ne_bytes(*pixel) | ALPHA;
                *pixel = match order {
                    ChannelOrder::Rgba => word.rotate_left(8).to_be_bytes(),
                    ChannelOrder::Bgra => word.to_le_bytes(),
                };
            }
        });
    }
}
