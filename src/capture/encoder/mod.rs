//! Encoders. Each writes beside its destination and takes its place only when it is complete.

mod apng;
mod codecs;
mod gif;
mod palette;
mod raw;
mod stills;
mod video;
mod wav;
mod yuv;

pub use stills::{FrameFiles, write_pfm, write_png};
pub use wav::Wav;

use super::{Destination, Format, FrameRate, Output, Quality};
use crate::error::{Error, Result};
use crate::notation::Keyword;
use crate::units::Resolution;
use crate::xy::Frame;

/// What every encoder is told.
#[derive(Clone, Copy, Debug)]
pub struct Clip {
    pub format: Format,
    pub size: Resolution,
    pub rate: FrameRate,
    /// The number of its first frame, in a longer clip that it is a part of.
    pub first_frame: u64,
    /// The most frames that it can have.
    pub frames: u64,
    pub quality: Quality,
    /// Whether the top byte of a pixel is its transparency, with its colour premultiplied.
    pub has_alpha: bool,
    /// Of its sound, if it has any.
    pub sample_rate: Option<u32>,
}

/// Takes frames of `P` pixels. Dropping it unfinished leaves nothing behind.
pub trait Encoder<P>: Send {
    fn frame(&mut self, pixels: &[P]) -> Result<()>;

    /// Takes the next of the sound, if the format carries any.
    fn sound(&mut self, _frames: &[Frame]) -> Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()>;
}

impl Clip {
    /// An encoder of display pixels.
    pub fn encoder(self, output: &Output) -> Result<Box<dyn Encoder<u32>>> {
        Ok(match self.format {
            Format::Png if self.has_alpha => {
                Box::new(FrameFiles::new(output, self, stills::write_png_with_alpha)?)
            }
            Format::Png => Box::new(FrameFiles::new(output, self, write_png)?),
            Format::Gif => Box::new(gif::Gif::new(output, self)?),
            Format::Apng => Box::new(apng::Apng::new(output, self)?),
            Format::Raw => Box::new(raw::Raw(Destination::new(output)?)),
            Format::Mp4 | Format::Webm | Format::Mkv => {
                Box::new(video::VideoFile::new(output, self)?)
            }
            Format::Pfm | Format::Wav => {
                let name = self.format.name();
                return Err(Error::new(format!("{name} does not hold display pixels")));
            }
        })
    }

    /// What the user should know of how the format will change the clip.
    pub fn notice(self) -> Option<String> {
        match self.format {
            Format::Gif => gif::notice(self),
            Format::Mp4 | Format::Webm => video::notice(self),
            _ => None,
        }
    }
}

/// Red, green and blue.
fn channels(pixel: u32) -> [u8; 3] {
    let [_, red, green, blue] = pixel.to_be_bytes();
    [red, green, blue]
}

fn to_rgb(pixels: &[u32]) -> Vec<u8> {
    pixels.iter().flat_map(|pixel| channels(*pixel)).collect()
}

/// The pixel as `0xAARRGGBB`, with its colour no longer premultiplied.
fn straight(pixel: u32) -> u32 {
    let opacity = !pixel >> 24;
    if opacity == 0 || opacity == 255 {
        return opacity << 24 | pixel & 0xff_ffff;
    }
    let own = |level: u8| ((u32::from(level) * 255 + opacity / 2) / opacity).min(255) as u8;
    let [red, green, blue] = channels(pixel).map(own);
    u32::from_be_bytes([opacity as u8, red, green, blue])
}

/// The bytes of a PNG's rows.
fn to_png_bytes(pixels: &[u32], has_alpha: bool) -> Vec<u8> {
    if !has_alpha {
        return to_rgb(pixels);
    }
    pixels
        .iter()
        .flat_map(|pixel| straight(*pixel).rotate_left(8).to_be_bytes())
        .collect()
}
