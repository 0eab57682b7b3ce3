//! Raw frames: blue, green, red and an unused byte.

use super::{Destination, Encoder};
use crate::error::Result;
use std::borrow::Cow;

pub struct Raw(pub Destination);

pub fn to_bytes(pixels: &[u32]) -> Cow<'_, [u8]> {
    if cfg!(target_endian = "little") {
        Cow::Borrowed(bytemuck::cast_slice(pixels))
    } else {
        pixels
            .iter()
            .flat_map(|pixel| pixel.to_le_bytes())
            .collect()
    }
}

impl Encoder<u32> for Raw {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        self.0.write_with(|file| file.write_all(&to_bytes(pixels)))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.0.commit()
    }
}
