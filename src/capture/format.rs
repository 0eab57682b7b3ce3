//! The formats that can be written.

use crate::error::{Error, Result};
use crate::host::files::is_standard_stream;
use crate::notation::{Keyword, keyword};
use std::ffi::OsStr;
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
        if is_standard_stream(path) {
            let error = Error::new("standard output has no extension to pick a format");
            return Err(error.help("add --format raw"));
        }
        let Some(extension) = path.extension() else {
            let names = Self::ALL.iter().map(|format| format.name());
            let error = Error::unknown(Self::KIND, "", names);
            return Err(error.context(format!("{} has no extension", path.display())));
        };
        if extension.eq_ignore_ascii_case("jpg") || extension.eq_ignore_ascii_case("jpeg") {
            let error = Error::new("JPEG is not written, because it smears scan lines and masks");
            return Err(error.help("use .png"));
        }
        if extension.eq_ignore_ascii_case("s16") {
            let error = Error::new(format!(
                "{} is a name for samples, not pictures",
                path.display()
            ));
            return Err(error.help("add --tap signal"));
        }
        Self::parse(&extension.to_string_lossy()).map_err(|error| error.context(path.display()))
    }

    /// The same for the samples of a video signal, which are only ever raw.
    pub fn of_signal(path: &Path) -> Result<Self> {
        let is_for_samples = |extension: &OsStr| {
            extension.eq_ignore_ascii_case("s16") || extension.eq_ignore_ascii_case("raw")
        };
        if path.extension().is_none_or(is_for_samples) {
            return Ok(Self::Raw);
        }
        let error = Error::new(format!("{} is not a name for samples", path.display()));
        Err(error
            .help("--tap signal writes raw samples: use .s16, or keep the name with --format raw"))
    }

    pub fn carries_sound(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm | Self::Mkv | Self::Wav)
    }

    pub fn carries_alpha(self) -> bool {
        matches!(self, Self::Png | Self::Apng | Self::Webm | Self::Mkv)
    }

    /// Whether a file holds one frame.
    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Pfm)
    }
}
