//! What ffprobe says of a file's first picture and first sound.

use super::{Location, add_input};
use crate::error::{Error, Result};
use crate::host::ffmpeg;
use crate::units::{Resolution, Seconds};
use serde_json::Value;

/// Larger video is shrunk to fit this, by ffmpeg, which does it faster than the frame buffer could.
const LARGEST: Resolution = Resolution::new(720, 576);
const USUAL_FRAME_RATE: f64 = 25.0;
const FASTEST_FRAME_RATE: f64 = 120.0;
const USUAL_SAMPLE_RATE: f64 = 48_000.0;
const FASTEST_SAMPLE_RATE: f64 = 384_000.0;

pub struct Facts {
    pub picture: Option<PictureFacts>,
    pub sound: Option<SoundFacts>,
}

#[derive(Clone, Copy)]
pub struct PictureFacts {
    /// Upright, with square pixels, and no larger than [`LARGEST`].
    pub size: Resolution,
    /// Frames a second.
    pub rate: f64,
    pub duration: Option<Seconds>,
}

#[derive(Clone, Copy)]
pub struct SoundFacts {
    pub rate: f64,
    pub channels: usize,
}

pub fn run(file: &Location) -> Result<Facts> {
    let mut command = ffmpeg::probe();
    command.args(["-of", "json", "-show_streams", "-show_format"]);
    add_input(&mut command, file);
    let report: Value = serde_json::from_slice(&ffmpeg::output(&mut command)?).unwrap_or_default();

    let duration = number(&report["format"]["duration"]).map(Seconds);
    let picture = first_stream(&report, "video").map(|stream| picture_facts(stream, duration));
    Ok(Facts {
        picture: picture.transpose()?,
        sound: first_stream(&report, "audio").map(sound_facts),
    })
}

/// Cover art does not count as video.
fn first_stream<'a>(report: &'a Value, kind: &str) -> Option<&'a Value> {
    let mut streams = report["streams"].as_array()?.iter();
    streams
        .find(|stream| stream["codec_type"] == kind && stream["disposition"]["attached_pic"] != 1)
}

fn picture_facts(stream: &Value, duration: Option<Seconds>) -> Result<PictureFacts> {
    let rate = number(&stream["avg_frame_rate"]).or(number(&stream["r_frame_rate"]));
    Ok(PictureFacts {
        size: size(stream).ok_or_else(|| Error::new("it states no size"))?,
        rate: rate
            .unwrap_or(USUAL_FRAME_RATE)
            .clamp(1.0, FASTEST_FRAME_RATE),
        duration,
    })
}

fn sound_facts(stream: &Value) -> SoundFacts {
    let rate = number(&stream["sample_rate"]).unwrap_or(USUAL_SAMPLE_RATE);
    SoundFacts {
        rate: rate.min(FASTEST_SAMPLE_RATE),
        channels: if stream["channels"] == 1 { 1 } else { 2 },
    }
}

/// A number above 0. ffprobe writes them as `25`, `30000/1001` or `16:9`.
fn number(value: &Value) -> Option<f64> {
    let text = value.as_str()?;
    let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
    let ratio = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
    (ratio.is_finite() && ratio > 0.0).then_some(ratio)
}

fn size(stream: &Value) -> Option<Resolution> {
    let pixel_aspect = number(&stream["sample_aspect_ratio"]).unwrap_or(1.0);
    let mut width = stream["width"].as_f64()? * pixel_aspect;
    let mut height = stream["height"].as_f64()?;
    if rotation_degrees(stream).unwrap_or(0) % 180 != 0 {
        std::mem::swap(&mut width, &mut height);
    }
    let excess = (width / LARGEST.width as f64).max(height / LARGEST.height as f64);
    let shrunk = |side: f64| (side / excess.max(1.0)).round() as usize;
    let size = Resolution::new(shrunk(width), shrunk(height));
    (size.pixels() > 0).then_some(size)
}

fn rotation_degrees(stream: &Value) -> Option<i64> {
    let mut side_data = stream["side_data_list"].as_array()?.iter();
    side_data.find_map(|data| data["rotation"].as_i64())
}
