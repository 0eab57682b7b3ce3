//! Encoders. Each writes beside its destination and takes its place only when it is complete.

mod apng;
mod destination;
mod ffmpeg;
mod flash;
mod gif;
mod palette;
mod rate;
mod stills;
#[cfg(feature = "window")]
mod take;
mod wav;
mod yuv;

pub use destination::{Destination, fresh_name};
pub use flash::FlashMeter;
pub use rate::FrameRate;
pub use stills::{FrameFiles, Pattern, write_pfm, write_png};
#[cfg(feature = "window")]
pub use take::{Finishing, Take};
pub use wav::Wav;

use crate::error::{Error, Result};
use crate::notation::{Keyword, keyword};
use crate::units::Resolution;
use crate::xy::Frame;
use std::path::Path;

keyword! {
    Format: "output format" {
        Png = "png",
        Gif = "gif",
        Apng = "apng",
        Mp4 = "mp4",
        Webm = "webm",
        Mkv = "mkv",
        Wav = "wav",
        Pfm = "pfm",
        Raw = "raw",
    }
}

keyword! {
    /// For MP4 and WebM.
    #[derive(Default)]
    Quality: "quality" {
        Low = "low",
        Medium = "medium",
        #[default]
        High = "high",
        Best = "best",
    }
}

impl Format {
    /// The format that the extension of `path` names.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension() {
            Some(extension)
                if ["jpg", "jpeg"]
                    .iter()
                    .any(|jpeg| extension.eq_ignore_ascii_case(jpeg)) =>
            {
                Err(
                    Error::new("JPEG is not written, because it smears scan lines and masks")
                        .help("use .png"),
                )
            }
            Some(extension) => Self::parse(&extension.to_string_lossy())
                .map_err(|error| error.context(path.display())),
            None if path == Path::new("-") => Err(Error::new(
                "standard output has no extension to pick a format",
            )
            .help("add --format raw")),
            None => Err(Error::unknown(
                "output format",
                "",
                Self::ALL.iter().map(|format| format.name()),
            )
            .context(format!("{} has no extension", path.display()))),
        }
    }

    pub fn carries_sound(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm | Self::Mkv | Self::Wav)
    }

    /// Whether a file holds one frame.
    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Pfm)
    }
}

/// What every encoder is told.
#[derive(Clone, Copy, Debug)]
pub struct Clip {
    pub size: Resolution,
    pub rate: FrameRate,
    pub quality: Quality,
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

/// An encoder of display pixels.
pub fn encoder(path: &Path, format: Format, clip: Clip) -> Result<Box<dyn Encoder<u32>>> {
    Ok(match format {
        Format::Png => Box::new(FrameFiles::new(path, clip.size, write_png)?),
        Format::Gif => Box::new(gif::Gif::new(path, clip)?),
        Format::Apng => Box::new(apng::Apng::new(path, clip)?),
        Format::Raw => Box::new(Destination::new(path)?),
        Format::Mp4 | Format::Webm | Format::Mkv => {
            Box::new(ffmpeg::Video::new(path, format, clip)?)
        }
        Format::Pfm | Format::Wav => {
            return Err(Error::new(format!(
                "{} does not hold display pixels",
                format.name()
            )));
        }
    })
}

/// What the user should know of how `format` will change `clip`.
pub fn notice(format: Format, clip: Clip) -> Option<String> {
    match format {
        Format::Gif => gif::notice(clip),
        Format::Mp4 | Format::Webm | Format::Mkv => ffmpeg::notice(format, clip),
        _ => None,
    }
}

/// Raw frames: blue, green, red and an unused byte.
impl Encoder<u32> for Destination {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        self.write_with(|file| match cfg!(target_endian = "little") {
            true => file.write_all(bytemuck::cast_slice(pixels)),
            false => file.write_all(
                &pixels
                    .iter()
                    .flat_map(|pixel| pixel.to_le_bytes())
                    .collect::<Vec<u8>>(),
            ),
        })
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.commit()
    }
}

fn to_rgb(pixels: &[u32]) -> Vec<u8> {
    pixels
        .iter()
        .flat_map(|pixel| [(pixel >> 16) as u8, (pixel >> 8) as u8, *pixel as u8])
        .collect()
}
