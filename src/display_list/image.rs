//! A rectangular array of pixels.

use crate::units::Resolution;

/// Gamma-encoded red, green, blue and opacity, row by row from the top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    size: Resolution,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    /// `pixels` is cut or padded with transparency to fill `size`.
    pub fn new(size: Resolution, mut pixels: Vec<[u8; 4]>) -> Self {
        pixels.resize(size.pixels(), [0; 4]);
        Self { size, pixels }
    }

    /// From four bytes for each pixel.
    pub fn from_rgba(size: Resolution, bytes: Vec<u8>) -> Self {
        let pixels = match bytemuck::try_cast_vec(bytes) {
            Ok(pixels) => pixels,
            // The memory can be reused only if it holds a whole number of pixels.
            Err((_, bytes)) => bytes.as_chunks().0.to_vec(),
        };
        Self::new(size, pixels)
    }

    pub fn size(&self) -> Resolution {
        self.size
    }

    pub fn is_opaque(&self) -> bool {
        // With no early exit, this is done many pixels at a time.
        self.pixels
            .iter()
            .fold(255, |all, [.., opacity]| all & opacity)
            == 255
    }

    pub fn row(&self, from_top: usize) -> &[[u8; 4]] {
        &self.pixels[from_top * self.size.width..][..self.size.width]
    }
}
