//! Uncompressed frames, one after another: Y4M, PPM or PGM, and raw. Each is read without a byte of the next.

#[cfg(test)]
mod tests;
mod y4m;

pub use y4m::Y4m;

use crate::display_list::{Bitmap, DisplayList, Drawing, Image, Origin};
use crate::error::{Error, Result};
use crate::hardware::LARGEST_FRAME_BUFFER;
use crate::units::{Hertz, Resolution, Seconds};
use image::codecs::pnm::PnmDecoder;
use image::{DynamicImage, ImageDecoder, ImageError};
use std::io::{self, BufRead, ErrorKind};
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// After its header.
    Y4m(Y4m),
    /// Each frame has its own.
    Pnm { rate: Hertz },
    /// Blue, green, red and an unused byte.
    Raw { size: Resolution, rate: Hertz },
}

/// One picture of a video.
pub struct Frame {
    bitmap: Bitmap,
    list: Arc<DisplayList>,
}

#[derive(Debug)]
pub enum Flaw {
    /// The stream ends inside the frame.
    CutShort,
    Damaged(Error),
}

pub fn is_pnm(head: &[u8]) -> bool {
    matches!(head, [b'P', b'5' | b'6', space, ..] if space.is_ascii_whitespace())
}

impl Layout {
    pub fn rate(self) -> Hertz {
        match self {
            Self::Y4m(y4m) => y4m.rate,
            Self::Pnm { rate } | Self::Raw { rate, .. } => rate,
        }
    }

    /// `None` is the end of the stream.
    pub fn read(self, reader: &mut impl BufRead) -> std::result::Result<Option<Frame>, Flaw> {
        // A sender may end each frame of a format that has headers as it would a line.
        while !matches!(self, Self::Raw { .. })
            && reader
                .fill_buf()?
                .first()
                .is_some_and(u8::is_ascii_whitespace)
        {
            reader.consume(1);
        }
        if reader.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let (image, pixel_aspect) = match self {
            Self::Y4m(y4m) => (y4m.read_frame(reader)?, y4m.pixel_aspect),
            Self::Pnm { .. } => (read_pnm(reader)?, None),
            Self::Raw { size, .. } => (read_raw(reader, size)?, None),
        };
        Ok(Some(Frame {
            bitmap: Bitmap {
                pixel_aspect,
                rate: Some(self.rate()),
                ..Bitmap::whole(image.size())
            },
            list: Arc::new(DisplayList::picture(image.size(), image)),
        }))
    }
}

fn checked(size: Resolution) -> Result<Resolution> {
    size.checked(LARGEST_FRAME_BUFFER).map_err(Error::new)
}

fn read_pnm(reader: &mut impl BufRead) -> std::result::Result<Image, Flaw> {
    if !reader.fill_buf()?.starts_with(b"P") {
        let error = Error::new("it does not start with P6 or P5");
        return Err(error
            .help("the frame before may be too long, or other output may have got in")
            .into());
    }
    let decoder = PnmDecoder::new(reader)?;
    let (width, height) = decoder.dimensions();
    let size = checked(Resolution::new(width as usize, height as usize))?;
    let bytes = DynamicImage::from_decoder(decoder)?.into_rgba8().into_raw();
    Ok(Image::from_rgba(size, bytes))
}

fn read_raw(reader: &mut impl BufRead, size: Resolution) -> std::result::Result<Image, Flaw> {
    let mut pixels = vec![[0; 4]; checked(size)?.pixels()];
    reader.read_exact(pixels.as_flattened_mut())?;
    for pixel in &mut pixels {
        let [blue, green, red, _] = *pixel;
        *pixel = [red, green, blue, u8::MAX];
    }
    Ok(Image::new(size, pixels))
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self::Damaged(error)
    }
}

impl From<io::Error> for Flaw {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            ErrorKind::UnexpectedEof => Self::CutShort,
            _ => Self::Damaged(Error::new(cause.to_string())),
        }
    }
}

impl From<ImageError> for Flaw {
    fn from(cause: ImageError) -> Self {
        match cause {
            ImageError::IoError(cause) => cause.into(),
            _ => Self::Damaged(Error::new(cause.to_string())),
        }
    }
}

impl Drawing for Frame {
    fn size(&self) -> Resolution {
        self.bitmap.pixels
    }

    fn origin(&self) -> Origin {
        Origin::Bitmap(self.bitmap)
    }

    fn at(&self, _: Seconds) -> Arc<DisplayList> {
        Arc::clone(&self.list)
    }

    fn is_still(&self) -> bool {
        true
    }
}
