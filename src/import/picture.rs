//! PNG, JPEG and GIF.

use crate::display_list::{Image, Still};
use crate::error::{Error, Result};
use crate::units::Resolution;
use image::{DynamicImage, ImageDecoder, ImageReader};
use std::io::Cursor;

/// Larger pictures are refused before their memory is taken.
const MOST_PIXELS: u64 = 64 << 20;

pub fn is_picture(bytes: &[u8]) -> bool {
    image::guess_format(bytes).is_ok_and(|format| format.reading_enabled())
}

pub fn read(bytes: &[u8], name: &str) -> Result<Still> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::new(format!("{name} seems to be a picture, but cannot be read: {cause}"))
    };
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|cause| damaged(&cause))?;
    let mut decoder = reader.into_decoder().map_err(|cause| damaged(&cause))?;
    let (width, height) = decoder.dimensions();
    if !(1..=MOST_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        return Err(Error::new(format!("{name} is {width}x{height}; the limit is {} megapixels", MOST_PIXELS >> 20)));
    }
    let orientation = decoder.orientation().map_err(|cause| damaged(&cause))?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(|cause| damaged(&cause))?;
    picture.apply_orientation(orientation);
    let size = Resolution::new(picture.width() as usize, picture.height() as usize);
    Ok(Still::picture(Image::new(size, picture.into_rgba8().as_chunks().0.to_vec())))
}
