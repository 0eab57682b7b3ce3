//! PNG, JPEG, GIF, WebP, BMP, TIFF, TGA and PNM, still or animated.

mod animation;
mod gamma;
mod ink;
mod jpeg;
mod recognize;
#[cfg(test)]
mod tests;

use crate::display_list::{Drawing, Image};
use crate::error::{Error, ErrorKind, Result};
use crate::units::{Resolution, Seconds};
use animation::{Animation, Reel, TimedImage};
use gamma::Gamma;
use image::codecs::tga::TgaDecoder;
use image::error::UnsupportedErrorKind;
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult, RgbaImage,
};
use std::io::Cursor;
use std::sync::Arc;

/// In one picture, or in all the frames of an animation. More is refused before its memory is taken.
const MOST_PIXELS: u64 = 64 << 20;

/// Whether `head` starts with the header of a picture that [`read`] knows.
pub fn is_picture(head: &[u8]) -> bool {
    recognize::format(head).is_some()
}

/// The picture as it is to be seen alone on a dark screen, where dark ink on transparency must glow.
pub fn read(bytes: &[u8], name: &str) -> Result<Arc<dyn Drawing>> {
    let mut reel = decode(bytes, name)?;
    ink::illuminate(&mut reel.frames);
    Ok(Arc::new(Animation::new(reel, None)))
}

/// The same without any black bars or enlargement, of which `announce` is told.
pub fn read_restored(
    bytes: &[u8],
    name: &str,
    announce: impl FnOnce(&str),
) -> Result<Arc<dyn Drawing>> {
    let mut reel = decode(bytes, name)?;
    ink::illuminate(&mut reel.frames);
    let inset = reel.find_inset();
    if let Some(inset) = inset {
        announce(&inset.note(name));
    }
    Ok(Arc::new(Animation::new(reel, inset)))
}

/// The picture in its own colours, to be laid over something else.
pub fn read_as_sprite(bytes: &[u8], name: &str) -> Result<Arc<dyn Drawing>> {
    Ok(Arc::new(Animation::new(decode(bytes, name)?, None)))
}

/// The first frame, in its own colours. One that is damaged is refused.
pub fn read_first(bytes: &[u8], name: &str) -> Result<Image> {
    let mut reel = decode(bytes, name)?;
    match reel.warning {
        Some(warning) => Err(Error::new(warning)),
        None => Ok(to_image(reel.frames.swap_remove(0).picture)),
    }
}

fn decode(bytes: &[u8], name: &str) -> Result<Reel> {
    let damaged = |cause| damaged(name, cause);
    let Some(format) = likeliest_format(bytes) else {
        let message =
            format!("{name} is not a PNG, JPEG, GIF, WebP, BMP, TIFF, TGA or PNM picture");
        return Err(Error::new(message).of_kind(ErrorKind::Unsupported));
    };
    let mended = animation::mend_end(bytes, format);
    let reader = ImageReader::with_format(Cursor::new(&*mended.bytes), format);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let size = Resolution::new(width as usize, height as usize);
    if !(1..=MOST_PIXELS).contains(&pixels(size)) {
        return Err(too_large(name, &format!("is {size}")));
    }

    let gamma = Gamma::of(bytes, format);
    if let Some(reel) = Reel::decode(&mended, format, size, gamma, name)? {
        return Ok(reel);
    }
    let mut picture = gamma.to_srgb(upright(decoder).map_err(damaged)?);
    if matches!(format, ImageFormat::Bmp | ImageFormat::Tga) {
        fill_unused_alpha(&mut picture);
    }
    let is_cut_off = format == ImageFormat::Jpeg && jpeg::is_cut_off(bytes);
    let end = Seconds::ZERO;
    Ok(Reel {
        frames: vec![TimedImage { picture, end }],
        warning: is_cut_off
            .then(|| format!("{name} is cut off, so part of the picture is missing")),
    })
}

/// A header that is no evidence is still worth a try, once the file is said to be a picture.
fn likeliest_format(bytes: &[u8]) -> Option<ImageFormat> {
    let tga = || TgaDecoder::new(bytes).is_ok().then_some(ImageFormat::Tga);
    recognize::format(bytes)
        .or_else(|| image::guess_format(bytes).ok())
        .or_else(tga)
}

fn damaged(name: &str, cause: ImageError) -> Error {
    let unread = |why: String| {
        Error::new(format!(
            "{name} seems to be a picture, but cannot be read: {why}"
        ))
    };
    let ImageError::Unsupported(unsupported) = &cause else {
        return unread(cause.to_string());
    };
    let why = match unsupported.kind() {
        // Some are whole sentences, which the crate would put in the middle of another.
        UnsupportedErrorKind::GenericFeature(feature) => {
            format!("glowtube's own reader lacks a feature of it ({feature})")
        }
        _ => cause.to_string(),
    };
    unread(why).of_kind(ErrorKind::Unsupported)
}

fn too_large(name: &str, what: &str) -> Error {
    let megapixels = MOST_PIXELS >> 20;
    Error::new(format!(
        "{name} {what}; the limit is {megapixels} megapixels in all"
    ))
}

/// In 64 bits, which hold whatever a header can claim.
fn pixels(size: Resolution) -> u64 {
    size.width as u64 * size.height as u64
}

/// A still picture, turned as its metadata asks.
fn upright(mut decoder: impl ImageDecoder) -> ImageResult<DynamicImage> {
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// Many programs write 32 bits for each pixel, and leave the fourth byte at zero.
fn fill_unused_alpha(picture: &mut RgbaImage) {
    if picture.pixels().all(|pixel| pixel[3] == 0) {
        for pixel in picture.pixels_mut() {
            pixel[3] = u8::MAX;
        }
    }
}

fn to_image(picture: RgbaImage) -> Image {
    let size = Resolution::new(picture.width() as usize, picture.height() as usize);
    Image::from_rgba(size, picture.into_raw())
}
