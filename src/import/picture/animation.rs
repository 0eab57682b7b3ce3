//! The frames of a GIF, a PNG or a WebP, as far as they go.

use super::gamma::Gamma;
use super::{MOST_PIXELS, damaged, pixels, to_image, too_large};
use crate::display_list::{Bitmap, DisplayList, Drawing, Origin};
use crate::error::{Error, Result};
use crate::import::enlargement::{self, Inset};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::{
    AnimationDecoder, Frames, ImageDecoder, ImageError, ImageFormat, ImageResult, RgbaImage,
};
use std::borrow::Cow;
use std::io::Cursor;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const MOST_FRAMES: usize = 100_000;
/// As in browsers, a delay of less than this means that none was chosen.
const SHORTEST_GIF_DELAY: Seconds = Seconds(0.02);
const SHORTEST_WEBP_DELAY: Seconds = Seconds(0.011);
const SHORTEST_PNG_DELAY: Seconds = Seconds(1e-4);
const DEFAULT_DELAY: Seconds = Seconds(0.1);

const GIF_TRAILER: u8 = 0x3b;
/// A RIFF chunk's name and its size.
const CHUNK_HEADING: usize = 8;
const FIRST_WEBP_CHUNK: usize = 12;
/// The byte that says what an extended WebP holds, and its bits for the metadata that follows the frames.
const WEBP_FLAGS: usize = FIRST_WEBP_CHUNK + CHUNK_HEADING;
const WEBP_IS_ANIMATED: u8 = 0x02;
const WEBP_HAS_METADATA: u8 = 0x0c;

/// A file with an end that its decoder will accept.
pub struct Mended<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Whether something is missing that the decoder will now not miss.
    is_cut_off: bool,
}

pub fn mend_end(bytes: &[u8], format: ImageFormat) -> Mended<'_> {
    let mut mended = Mended {
        bytes: bytes.into(),
        is_cut_off: false,
    };
    if format == ImageFormat::Gif && bytes.last() != Some(&GIF_TRAILER) {
        mended.bytes.to_mut().push(GIF_TRAILER);
    } else if format == ImageFormat::WebP && is_cut_off_animated_webp(bytes) {
        let kept = mended.bytes.to_mut();
        kept[WEBP_FLAGS] &= !WEBP_HAS_METADATA;
        kept.truncate(end_of_whole_chunks(bytes));
        mended.is_cut_off = true;
    }
    mended
}

fn is_cut_off_animated_webp(bytes: &[u8]) -> bool {
    let has_flag = |flags: &u8| flags & WEBP_IS_ANIMATED != 0;
    let is_animated = bytes.get(WEBP_FLAGS).is_some_and(has_flag)
        && bytes[FIRST_WEBP_CHUNK..].starts_with(b"VP8X");
    is_animated && chunk_end(bytes, 0).is_none()
}

fn end_of_whole_chunks(bytes: &[u8]) -> usize {
    let mut end = FIRST_WEBP_CHUNK;
    while let Some(next) = chunk_end(bytes, end) {
        // Chunks start on even bytes.
        end = next.next_multiple_of(2);
    }
    end
}

/// Where the RIFF chunk at `start` ends, if it is all there.
fn chunk_end(bytes: &[u8], start: usize) -> Option<usize> {
    let size = u32::from_le_bytes(*bytes.get(start + 4..)?.first_chunk()?);
    let end = (start + CHUNK_HEADING).checked_add(size as usize)?;
    (end <= bytes.len()).then_some(end)
}

/// Decoded frames, of which there is one at least.
pub struct Reel {
    pub frames: Vec<TimedImage>,
    pub warning: Option<String>,
}

pub struct TimedImage {
    pub picture: RgbaImage,
    pub end: Seconds,
}

impl Reel {
    /// `None` for a file that is not made of frames.
    pub fn decode(
        file: &Mended<'_>,
        format: ImageFormat,
        size: Resolution,
        gamma: Gamma,
        name: &str,
    ) -> Result<Option<Self>> {
        let damaged = |cause| damaged(name, cause);
        let Some(source) = frames(&file.bytes, format).map_err(damaged)? else {
            return Ok(None);
        };
        let mut frames = Vec::new();
        let mut end = Seconds::ZERO;
        let mut is_cut_off = file.is_cut_off;
        for frame in source {
            let count = frames.len();
            if (count as u64 + 1) * pixels(size) > MOST_PIXELS || count == MOST_FRAMES {
                let error = too_large(name, &format!("has more than {count} frames of {size}"));
                return Err(error.help("convert it to MP4, which is streamed"));
            }
            let frame = match frame {
                Ok(frame) => frame,
                Err(ImageError::Decoding(_) | ImageError::IoError(_)) if count > 0 => {
                    is_cut_off = true;
                    break;
                }
                Err(cause) => return Err(damaged(cause)),
            };
            end += delay(&frame, format);
            let picture = gamma.to_srgb(frame.into_buffer().into());
            frames.push(TimedImage { picture, end });
        }
        if frames.is_empty() {
            return Err(Error::new(format!(
                "{name} seems to be a picture, but has no frames"
            )));
        }
        let warning = is_cut_off.then(|| {
            let count = frames.len();
            format!(
                "{name} is cut off or damaged after frame {count}, at {:.2} s",
                end.0
            )
        });
        Ok(Some(Self { frames, warning }))
    }

    fn size(&self) -> Resolution {
        let (width, height) = self.frames[0].picture.dimensions();
        Resolution::new(width as usize, height as usize)
    }

    /// Goes by a few frames from all through it.
    pub fn find_inset(&self) -> Option<Inset> {
        if !enlargement::may_hold_inset(self.size()) {
            return None;
        }
        let parts = self
            .frames
            .chunks(self.frames.len().div_ceil(enlargement::MOST_FRAMES));
        let middles = parts.map(|part| to_image(part[part.len() / 2].picture.clone()));
        Inset::find(&Vec::from_iter(middles), 1.0)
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
        ImageFormat::WebP => {
            let decoder = WebPDecoder::new(Cursor::new(bytes))?;
            decoder.has_animation().then(|| decoder.into_frames())
        }
        _ => None,
    })
}

fn delay(frame: &image::Frame, format: ImageFormat) -> Seconds {
    let stated = Seconds(Duration::from(frame.delay()).as_secs_f64());
    let shortest = match format {
        ImageFormat::Gif => SHORTEST_GIF_DELAY,
        ImageFormat::WebP => SHORTEST_WEBP_DELAY,
        _ => SHORTEST_PNG_DELAY,
    };
    if stated < shortest {
        DEFAULT_DELAY
    } else {
        stated
    }
}

/// Frames that repeat for ever. One alone is a still.
pub struct Animation {
    size: Resolution,
    bitmap: Bitmap,
    frames: Vec<AnimationFrame>,
    warning: Mutex<Option<String>>,
}

struct AnimationFrame {
    end: Seconds,
    list: Arc<DisplayList>,
}

impl Animation {
    pub fn new(reel: Reel, inset: Option<Inset>) -> Self {
        let size = reel.size();
        let bitmap = inset.map_or(Bitmap::whole(size), |inset| inset.bitmap(size, 1.0));
        let listed = |frame: TimedImage| {
            let mut image = to_image(frame.picture);
            if let Some(inset) = inset {
                image = inset.restore(&image);
            }
            AnimationFrame {
                end: frame.end,
                list: Arc::new(DisplayList::picture_over(bitmap.area, image)),
            }
        };
        Self {
            size,
            bitmap,
            frames: reel.frames.into_iter().map(listed).collect(),
            warning: Mutex::new(reel.warning),
        }
    }
}

impl Drawing for Animation {
    fn size(&self) -> Resolution {
        self.size
    }

    fn origin(&self) -> Origin {
        Origin::Bitmap(self.bitmap)
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let time = Seconds(self.duration().map_or(0.0, |duration| time.0 % duration.0));
        let ended = self.frames.partition_point(|frame| frame.end <= time);
        let index = ended.min(self.frames.len() - 1);
        Arc::clone(&self.frames[index].list)
    }

    fn is_still(&self) -> bool {
        self.frames.len() == 1
    }

    fn duration(&self) -> Option<Seconds> {
        let last = self.frames.last()?;
        (!self.is_still()).then_some(last.end)
    }

    fn take_warnings(&self) -> Vec<String> {
        Vec::from_iter(lock(&self.warning).take())
    }
}
