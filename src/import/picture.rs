//! PNG, JPEG and GIF, still or animated.

use crate::display_list::{DisplayList, Drawing, Image, Still};
use crate::error::{Error, Result};
use crate::units::{Resolution, Seconds};
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageError, ImageFormat, ImageReader,
    ImageResult, RgbaImage,
};
use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

/// In one picture, or in all the frames of an animation. More is refused before its memory is taken.
const MOST_PIXELS: u64 = 64 << 20;
const MOST_FRAMES: usize = 100_000;
/// As in browsers, a GIF's delay of less than this means that none was chosen.
const SHORTEST_GIF_DELAY: Seconds = Seconds(0.02);
const SHORTEST_PNG_DELAY: Seconds = Seconds(1e-4);
const DEFAULT_DELAY: Seconds = Seconds(0.1);

pub fn is_picture(bytes: &[u8]) -> bool {
    matches!(
        image::guess_format(bytes),
        Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Gif)
    )
}

/// Frames that repeat for ever.
struct Animation {
    size: Resolution,
    frames: Vec<AnimationFrame>,
}

struct AnimationFrame {
    end: Seconds,
    list: Arc<DisplayList>,
}

pub fn read(bytes: &[u8], name: &str) -> Result<Arc<dyn Drawing>> {
    let damaged = |cause| damaged(name, cause);
    let format = image::guess_format(bytes).map_err(damaged)?;
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let size = Resolution::new(width as usize, height as usize);
    if !(1..=MOST_PIXELS).contains(&pixels(size)) {
        return Err(too_large(name, &format!("is {size}")));
    }

    let Some(frames) = frames(bytes, format).map_err(damaged)? else {
        let image = upright(decoder).map_err(damaged)?;
        return Ok(Arc::new(Still::picture(image)));
    };
    let animation = Animation::decode(frames, format, size, name)?;
    match &animation.frames[..] {
        [] => Err(Error::new(format!(
            "{name} seems to be a picture, but has no frames"
        ))),
        [only] => Ok(Arc::new(Still {
            size,
            list: Arc::clone(&only.list),
        })),
        _ => Ok(Arc::new(animation)),
    }
}

fn damaged(name: &str, cause: ImageError) -> Error {
    let error = Error::new(format!(
        "{name} seems to be a picture, but cannot be read: {cause}"
    ));
    match cause {
        ImageError::Unsupported(_) => error.unsupported(),
        _ => error,
    }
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
fn upright(mut decoder: impl ImageDecoder) -> ImageResult<Image> {
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(to_image(picture.into_rgba8()))
}

/// The frames of a GIF or an animated PNG.
fn frames(bytes: &[u8], format: ImageFormat) -> ImageResult<Option<Frames<'_>>> {
    Ok(match format {
        ImageFormat::Gif => {
            let mut decoder = GifDecoder::new(Cursor::new(bytes))?;
            decoder.set_limits(image::Limits::default())?;
            Some(decoder.into_frames())
        }
        ImageFormat::Png => {
            let decoder = PngDecoder::new(Cursor::new(bytes))?;
            if decoder.is_apng()? {
                Some(decoder.apng()?.into_frames())
            } else {
                None
            }
        }
        _ => None,
    })
}

fn to_image(picture: RgbaImage) -> Image {
    let size = Resolution::new(picture.width() as usize, picture.height() as usize);
    Image::from_rgba(size, picture.into_raw())
}

fn delay(frame: &image::Frame, format: ImageFormat) -> Seconds {
    let stated = Seconds(Duration::from(frame.delay()).as_secs_f64());
    let shortest = match format {
        ImageFormat::Gif => SHORTEST_GIF_DELAY,
        _ => SHORTEST_PNG_DELAY,
    };
    if stated < shortest {
        DEFAULT_DELAY
    } else {
        stated
    }
}

impl Animation {
    fn decode(
        source: Frames<'_>,
        format: ImageFormat,
        size: Resolution,
        name: &str,
    ) -> Result<Self> {
        let mut frames = Vec::new();
        let mut end = Seconds::ZERO;
        for frame in source {
            let count = frames.len();
            if (count as u64 + 1) * pixels(size) > MOST_PIXELS || count == MOST_FRAMES {
                let error = too_large(name, &format!("has more than {count} frames of {size}"));
                return Err(error.help("convert it to MP4, which is streamed"));
            }
            let frame = frame.map_err(|cause| damaged(name, cause))?;
            end += delay(&frame, format);
            let list = Arc::new(DisplayList::picture(size, to_image(frame.into_buffer())));
            frames.push(AnimationFrame { end, list });
        }
        Ok(Self { size, frames })
    }
}

impl Drawing for Animation {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let time = Seconds(time.0 % self.duration().unwrap_or_default().0);
        let ended = self.frames.partition_point(|frame| frame.end <= time);
        let index = ended.min(self.frames.len() - 1);
        Arc::clone(&self.frames[index].list)
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.frames.last().map(|frame| frame.end)
    }
}
