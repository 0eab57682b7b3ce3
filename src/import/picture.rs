//! PNG, JPEG and GIF, still or animated.

use crate::display_list::{DisplayList, Drawing, Image, Still};
use crate::error::{Error, Result};
use crate::units::{Resolution, Seconds};
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageFormat, ImageReader, ImageResult,
    RgbaImage,
};
use std::io::Cursor;
use std::sync::Arc;

/// In one picture, or in all the frames of an animation. More is refused before its memory is taken.
const MOST_PIXELS: u64 = 64 << 20;
const MOST_FRAMES: usize = 100_000;

pub fn is_picture(bytes: &[u8]) -> bool {
    matches!(
        image::guess_format(bytes),
        Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Gif)
    )
}

/// Frames that repeat for ever.
struct Animation {
    size: Resolution,
    /// Each with the time at which it ends.
    frames: Vec<(Seconds, Arc<DisplayList>)>,
}

pub fn read(bytes: &[u8], name: &str) -> Result<Arc<dyn Drawing>> {
    let damaged = |cause: image::ImageError| {
        Error::new(format!(
            "{name} seems to be a picture, but cannot be read: {cause}"
        ))
    };
    let too_large = |what: String| {
        Error::new(format!(
            "{name} {what}; the limit is {} megapixels in all",
            MOST_PIXELS >> 20
        ))
    };
    let format = image::guess_format(bytes).map_err(damaged)?;
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format)
        .into_decoder()
        .map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if !(1..=MOST_PIXELS).contains(&pixels) {
        return Err(too_large(format!("is {width}x{height}")));
    }
    let Some(frames) = frames(bytes, format).map_err(damaged)? else {
        let orientation = decoder.orientation().map_err(damaged)?;
        let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        picture.apply_orientation(orientation);
        return Ok(Arc::new(Still::picture(to_image(picture.into_rgba8()))));
    };
    let mut animation = Animation {
        size: Resolution::new(width as usize, height as usize),
        frames: Vec::new(),
    };
    for frame in frames {
        if (animation.frames.len() as u64 + 1) * pixels > MOST_PIXELS
            || animation.frames.len() == MOST_FRAMES
        {
            return Err(too_large(format!(
                "has more than {} frames of {width}x{height}",
                animation.frames.len()
            ))
            .help("convert it to MP4, which is streamed"));
        }
        let frame = frame.map_err(damaged)?;
        // As in browsers, a GIF's delay of under 20 ms means that none was chosen.
        let delay = std::time::Duration::from(frame.delay()).as_secs_f64();
        let delay = Seconds(
            if delay
                < if format == ImageFormat::Gif {
                    0.02
                } else {
                    1e-4
                }
            {
                0.1
            } else {
                delay
            },
        );
        let list = DisplayList::picture(animation.size, to_image(frame.into_buffer()));
        animation.frames.push((
            animation.duration().unwrap_or_default() + delay,
            Arc::new(list),
        ));
    }
    match &animation.frames[..] {
        [] => Err(Error::new(format!(
            "{name} seems to be a picture, but has no frames"
        ))),
        [(_, list)] => Ok(Arc::new(Still {
            size: animation.size,
            list: Arc::clone(list),
        })),
        _ => Ok(Arc::new(animation)),
    }
}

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
    Image::from_rgba(
        Resolution::new(picture.width() as usize, picture.height() as usize),
        picture.into_raw(),
    )
}

impl Drawing for Animation {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let time = time.0 % self.duration().unwrap_or_default().0;
        Arc::clone(
            &self.frames[self
                .frames
                .partition_point(|frame| frame.0.0 <= time)
                .min(self.frames.len() - 1)]
            .1,
        )
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.frames.last().map(|frame| frame.0)
    }
}
