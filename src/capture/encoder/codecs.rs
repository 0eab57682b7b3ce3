//! What ffmpeg is told for each format.

use super::{Format, Quality};

/// BT.709 with limited range, as [`yuv`](super::yuv) makes it.
const COLOR_TAGS: &str = "-pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 \
    -color_trc bt709 -color_range tv -chroma_sample_location center";

pub struct Codec {
    /// The name of ffmpeg's encoder.
    pub name: &'static str,
    /// With spaces between them.
    pub options: String,
}

pub fn picture(format: Format, quality: Quality) -> Codec {
    match format {
        Format::Mp4 => h264(quality),
        Format::Webm => vp9(quality),
        _ => Codec {
            name: "ffv1",
            options: "-level 3 -pix_fmt bgr0".into(),
        },
    }
}

fn h264(quality: Quality) -> Codec {
    let effort = match quality {
        Quality::Low => "-preset veryfast -crf 28",
        Quality::Medium => "-preset veryfast -crf 23",
        Quality::High => "-preset veryfast -crf 17",
        Quality::Best => "-preset slow -crf 12",
    };
    Codec {
        name: "libx264",
        options: format!("{effort} {COLOR_TAGS}"),
    }
}

fn vp9(quality: Quality) -> Codec {
    let effort = match quality {
        Quality::Low => "-crf 42 -deadline realtime -cpu-used 6",
        Quality::Medium => "-crf 34 -deadline realtime -cpu-used 6",
        Quality::High => "-crf 26 -deadline realtime -cpu-used 6",
        Quality::Best => "-crf 16 -deadline good -cpu-used 2",
    };
    Codec {
        name: "libvpx-vp9",
        options: format!("-b:v 0 -row-mt 1 {effort} {COLOR_TAGS}"),
    }
}

/// The lossy ones need 48 kHz or less.
pub fn sound(format: Format, sample_rate: u32) -> Codec {
    let (name, options) = match format {
        Format::Mp4 if sample_rate == 44100 => ("aac", "-b:a 320k -ar 44100".into()),
        Format::Mp4 => ("aac", "-b:a 320k -ar 48000".into()),
        Format::Webm => ("libopus", "-b:a 256k -ar 48000".into()),
        _ => ("pcm_f32le", format!("-ar {sample_rate}")),
    };
    Codec { name, options }
}

pub fn container(format: Format) -> &'static [&'static str] {
    match format {
        Format::Mp4 => &["-movflags", "+faststart", "-f", "mp4"],
        Format::Webm => &["-f", "webm"],
        _ => &["-f", "matroska"],
    }
}
