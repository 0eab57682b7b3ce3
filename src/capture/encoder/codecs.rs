//! What ffmpeg is told for each format, given the encoders that it has.

use super::{Clip, Format, Quality};
use crate::error::{Error, Result};

/// BT.709 with limited range, as [`yuv`](super::yuv) makes it.
pub const COLOR_TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 \
    -color_range tv -chroma_sample_location center";
/// FFV1's third version cuts a frame into slices, which some versions of ffmpeg get wrong if it is smaller.
const SMALLEST_SLICED_SIDE: usize = 32;
const OPENH264: &str = "libopenh264";
const MACROBLOCK: usize = 16;

pub struct Codec {
    /// The name of ffmpeg's encoder.
    pub name: &'static str,
    /// With spaces between them.
    pub options: String,
}

impl Codec {
    fn new(name: &'static str, options: impl Into<String>) -> Self {
        let options = options.into();
        Self { name, options }
    }
}

/// The first of the `wanted` codecs that is among ffmpeg's `encoders`.
fn choose(wanted: Vec<Codec>, encoders: &[String], format: Format) -> Result<Codec> {
    let error = Error::new(format!("this ffmpeg has no `{}` encoder", wanted[0].name));
    let advice = match format {
        Format::Mp4 => "record `.webm` or `.mkv` instead, or install an ffmpeg that has it",
        _ => "record `.mp4`, `.gif` or `.apng` instead, or install an ffmpeg that has it",
    };
    let is_present = |codec: &Codec| encoders.iter().any(|name| name == codec.name);
    wanted
        .into_iter()
        .find(is_present)
        .ok_or(error.help(advice))
}

pub fn picture(clip: Clip, encoders: &[String]) -> Result<Codec> {
    let shortest_side = clip.size.width.min(clip.size.height);
    let is_tiny = shortest_side < SMALLEST_SLICED_SIDE;
    let wanted = match clip.format {
        Format::Mp4 => vec![x264(clip), openh264(clip)],
        Format::Webm => vec![vp9(clip)],
        _ => {
            let version = if is_tiny { 1 } else { 3 };
            vec![Codec::new(
                "ffv1",
                format!("-level {version} -pix_fmt {}", pixel_format(clip)),
            )]
        }
    };
    let codec = choose(wanted, encoders, clip.format)?;
    if codec.name == OPENH264 && shortest_side.next_multiple_of(2) < MACROBLOCK {
        let error = Error::new(format!(
            "this ffmpeg's H.264 encoder needs at least {MACROBLOCK}x{MACROBLOCK} pixels"
        ));
        return Err(error.help("record `.webm` or `.mkv` instead"));
    }
    Ok(codec)
}

/// Of the frames that ffmpeg is given, which it keeps.
pub fn pixel_format(clip: Clip) -> &'static str {
    match (clip.format, clip.has_alpha) {
        (Format::Mkv, false) => "bgr0",
        (Format::Mkv, true) => "bgra",
        (_, false) => "yuv420p",
        (_, true) => "yuva420p",
    }
}

fn lossy(name: &'static str, effort: &str, clip: Clip) -> Codec {
    Codec::new(
        name,
        format!("{effort} -pix_fmt {} {COLOR_TAGS}", pixel_format(clip)),
    )
}

fn x264(clip: Clip) -> Codec {
    let effort = match clip.quality {
        Quality::Low => "-preset veryfast -crf 28",
        Quality::Medium => "-preset veryfast -crf 23",
        Quality::High => "-preset veryfast -crf 17",
        Quality::Best => "-preset slow -crf 12",
    };
    lossy("libx264", effort, clip)
}

/// It has no constant quality, so it is given a ceiling on its quantiser and all the bits that that takes.
fn openh264(clip: Clip) -> Codec {
    let quantiser = match clip.quality {
        Quality::Low => 30,
        Quality::Medium => 25,
        Quality::High => 20,
        Quality::Best => 14,
    };
    let effort = format!("-qmin {quantiser} -qmax {quantiser} -b:v 50M -allow_skip_frames 0");
    lossy(OPENH264, &effort, clip)
}

fn vp9(clip: Clip) -> Codec {
    let effort = match clip.quality {
        Quality::Low => "-crf 42 -deadline realtime -cpu-used 6",
        Quality::Medium => "-crf 34 -deadline realtime -cpu-used 6",
        Quality::High => "-crf 26 -deadline realtime -cpu-used 6",
        Quality::Best => "-crf 16 -deadline good -cpu-used 2",
    };
    lossy("libvpx-vp9", &format!("-b:v 0 -row-mt 1 {effort}"), clip)
}

/// The lossy ones need 48 kHz or less.
pub fn sound(format: Format, sample_rate: u32, encoders: &[String]) -> Result<Codec> {
    let wanted = match format {
        Format::Mp4 if sample_rate == 44100 => vec![Codec::new("aac", "-b:a 320k -ar 44100")],
        Format::Mp4 => vec![Codec::new("aac", "-b:a 320k -ar 48000")],
        Format::Webm => vec![
            Codec::new("libopus", "-b:a 256k -ar 48000"),
            Codec::new("opus", "-b:a 256k -ar 48000 -strict experimental"),
        ],
        _ => vec![Codec::new("pcm_f32le", format!("-ar {sample_rate}"))],
    };
    choose(wanted, encoders, format)
}

/// Unless it is told to be exact, Matroska gives each file and track a random number.
pub fn container(format: Format) -> &'static [&'static str] {
    match format {
        Format::Mp4 => &["-movflags", "+faststart", "-f", "mp4"],
        Format::Webm => &["-fflags", "+bitexact", "-f", "webm"],
        _ => &["-fflags", "+bitexact", "-f", "matroska"],
    }
}
