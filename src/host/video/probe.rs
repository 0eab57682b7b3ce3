//! What ffprobe says of a container's picture and sound.

use super::container::{Container, Packing};
use crate::display_list::Bitmap;
use crate::error::{Error, Result};
use crate::host::ffmpeg;
use crate::import::enlargement::Inset;
use crate::import::hdr::Transfer;
use crate::units::{Hertz, Resolution, Seconds};
use serde_json::Value;

/// Larger video is shrunk to fit this, by ffmpeg, which does it faster than the frame buffer could.
const LARGEST_VIDEO: Resolution = Resolution::new(720, 576);
const LARGEST_PICTURE: Resolution = Resolution::new(2048, 2048);
/// Video is high-definition if it is as wide as 720p, or has more lines than PAL.
const NARROWEST_HD: u64 = 1280;
const TALLEST_SD: u64 = 576;
/// For video whose frames come at no one rate.
const USUAL_FRAME_RATE: f64 = 60.0;
const FASTEST_FRAME_RATE: f64 = 240.0;
const USUAL_SAMPLE_RATE: f64 = 48_000.0;
const FASTEST_SAMPLE_RATE: f64 = 384_000.0;
/// ffprobe's score, out of 100, for a guess that it does not itself believe.
const DOUBTFUL_SCORE: i64 = 25;
/// Sound that starts no sooner than this before the picture is only an encoder warming up.
const WARM_UP: f64 = 0.1;
/// In frames: more than rounding, and less than a frame left out.
const STRETCHES: std::ops::Range<f64> = 0.15..0.95;
/// Enough packets for a decoder that reorders frames to give its first.
const FIRST_PACKETS: &str = "%+#12";

pub struct Facts {
    pub timeline: Timeline,
    pub picture: Option<PictureFacts>,
    pub sound: Option<SoundFacts>,
    /// Whether some stream had not begun by the end of what was looked at.
    pub is_incomplete: bool,
}

/// How the container's timestamps become our time.
#[derive(Clone, Copy)]
pub struct Timeline {
    /// The timestamp of time zero, for picture and sound alike.
    pub zero: f64,
    /// Whether timestamps can jump where two recordings were joined.
    pub can_jump: bool,
    pub seeking: Seeking,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Seeking {
    /// ffmpeg lands on the key frame before a time.
    Indexed,
    /// It lands somewhere near, and the next key frame may be far off.
    Rough,
    /// There is nothing to go by but decoding from the start.
    Linear,
}

#[derive(Clone, Copy)]
pub struct PictureFacts {
    /// Upright, with square pixels, and shrunk.
    pub size: Resolution,
    pub stored: Stored,
    /// The part of each frame that is decoded, if not all of it.
    pub inset: Option<Inset>,
    /// Frames a second, or fields if it is interlaced.
    pub rate: Hertz,
    pub is_interlaced: bool,
    /// Whether it is in a format for still pictures.
    pub may_be_still: bool,
    /// Whether it is high-definition video that does not say which matrix it uses.
    pub is_untagged_hd: bool,
    pub hdr: Option<Transfer>,
    pub stated_length: Option<Seconds>,
}

/// A frame as the file has it, but upright.
#[derive(Clone, Copy)]
pub struct Stored {
    pub size: Resolution,
    pub pixel_aspect: f64,
    /// Whether the file's lines are now columns.
    is_turned: bool,
}

impl PictureFacts {
    pub fn bitmap(&self) -> Bitmap {
        let rate = (!self.may_be_still).then_some(self.rate);
        let Some(inset) = self.inset else {
            return Bitmap {
                // It may have come to a console's size by chance.
                pixel_aspect: (self.size != self.stored.size).then_some(1.0),
                rate,
                ..Bitmap::whole(self.size)
            };
        };
        let mut bitmap = inset.bitmap(self.size, self.stored.pixel_aspect);
        if !inset.is_enlarged() {
            let cropped = Stored {
                size: inset.pixels,
                ..self.stored
            };
            bitmap.pixels = cropped.shrunk(self.may_be_still);
            if bitmap.pixels != inset.pixels {
                bitmap.pixel_aspect = Some(1.0);
            }
        }
        Bitmap { rate, ..bitmap }
    }
}

#[derive(Clone, Copy)]
pub struct SoundFacts {
    /// Its number among all the streams.
    pub index: u64,
    pub rate: f64,
    pub channels: usize,
    pub stated_length: Option<Seconds>,
}

/// ffprobe's JSON.
struct Probe(Value);

pub fn run(container: &Container) -> Result<Facts> {
    let mut command = ffmpeg::probe();
    command.args(["-of", "json", "-show_streams", "-show_format"]);
    command.args([
        "-show_entries",
        "frame=stream_index,best_effort_timestamp_time,interlaced_frame",
    ]);
    command.args(["-read_intervals", FIRST_PACKETS]);
    container.add_to(&mut command);
    let probe = Probe(serde_json::from_slice(&container.ask(&mut command)?).unwrap_or_default());
    let score = probe.0["format"]["probe_score"].as_i64().unwrap_or(0);
    if container.packing == Packing::Any && score <= DOUBTFUL_SCORE {
        return Err(Error::new("ffmpeg does not know what it is"));
    }

    let mut facts = Facts {
        timeline: probe.timeline(),
        picture: None,
        sound: None,
        is_incomplete: false,
    };
    if let Some(stream) = probe.stream("video") {
        facts.picture = probe.picture(stream, container.packing);
        facts.is_incomplete |= facts.picture.is_none();
    }
    if let Some(stream) = probe.stream("audio") {
        facts.sound = probe.sound(stream);
        facts.is_incomplete |= facts.sound.is_none();
    }
    facts.is_incomplete |= facts.picture.is_none() && facts.sound.is_none();
    Ok(facts)
}

/// That of the first sample that is decoded, which can be later than the first packet's.
pub fn first_sound_timestamp(container: &Container, facts: SoundFacts) -> Result<Option<f64>> {
    let mut command = ffmpeg::probe();
    command.args(["-of", "json", "-select_streams", &facts.index.to_string()]);
    command.args(["-show_entries", "frame=best_effort_timestamp_time"]);
    command.args(["-read_intervals", FIRST_PACKETS]);
    container.add_to(&mut command);
    let answer: Value = serde_json::from_slice(&container.ask(&mut command)?).unwrap_or_default();
    Ok(number(&answer["frames"][0]["best_effort_timestamp_time"]))
}

impl Probe {
    /// The first of its `kind`, or of sound the one that is marked as the default. Cover art is not video.
    fn stream(&self, kind: &str) -> Option<&Value> {
        let streams = self.0["streams"].as_array()?.iter();
        let mut alike = streams.filter(|stream| {
            stream["codec_type"] == kind && stream["disposition"]["attached_pic"] != 1
        });
        let is_default = |stream: &&Value| kind == "audio" && stream["disposition"]["default"] == 1;
        alike.clone().find(is_default).or(alike.next())
    }

    /// The first few that were decoded.
    fn frames<'a>(&'a self, stream: &'a Value) -> impl Iterator<Item = &'a Value> {
        let frames = self.0["frames"].as_array().into_iter().flatten();
        frames.filter(|frame| frame["stream_index"] == stream["index"])
    }

    fn format(&self) -> &str {
        let names = self.0["format"]["format_name"].as_str().unwrap_or_default();
        names.split(',').next().unwrap_or_default()
    }

    fn timeline(&self) -> Timeline {
        let can_jump = matches!(self.format(), "mpegts" | "mpeg");
        let seeking = match self.format() {
            "mov" | "matroska" | "yuv4mpegpipe" | "image2" | "rawvideo" | "dv" => Seeking::Indexed,
            "mpegts" | "mpeg" | "avi" | "flv" | "asf" | "nut" | "mxf" => Seeking::Rough,
            _ => Seeking::Linear,
        };
        Timeline {
            zero: self.zero().unwrap_or(0.0),
            can_jump,
            seeking,
        }
    }

    /// The first picture, or if sound comes well before it a whole number of frames earlier.
    fn zero(&self) -> Option<f64> {
        let video = self.stream("video")?;
        let rate = frame_rate(video, self.is_interlaced(video));
        let stated = number(&video["start_time"]);
        let first_picture = self.first_timestamp(video, rate).or(stated)?;
        let first_sound = self
            .stream("audio")
            .and_then(|audio| number(&audio["start_time"]));
        match first_sound {
            Some(first_sound) if stated.unwrap_or(first_picture) - first_sound > WARM_UP => {
                let frames = ((first_picture - first_sound) * rate).round();
                Some(first_picture - frames / rate)
            }
            _ => Some(first_picture),
        }
    }

    /// Some muxers stretch the first frame a little, and then it is the second that keeps time with the rest.
    fn first_timestamp(&self, video: &Value, rate: f64) -> Option<f64> {
        let mut timestamps = self
            .frames(video)
            .map_while(|frame| number(&frame["best_effort_timestamp_time"]));
        let first = timestamps.next()?;
        let by_second = timestamps
            .next()
            .map_or(first, |second| second - 1.0 / rate);
        let stretch = (by_second - first) * rate;
        Some(if STRETCHES.contains(&stretch) {
            by_second
        } else {
            first
        })
    }

    fn is_interlaced(&self, stream: &Value) -> bool {
        match self.frames(stream).next() {
            Some(frame) => frame["interlaced_frame"] == 1,
            None => matches!(
                stream["field_order"].as_str(),
                Some("tt" | "bb" | "tb" | "bt")
            ),
        }
    }

    fn picture(&self, stream: &Value, packing: Packing) -> Option<PictureFacts> {
        let is_interlaced = self.is_interlaced(stream) && !self.format().ends_with("_pipe");
        let fields = if is_interlaced { 2.0 } else { 1.0 };
        let is_picture_format = self.format().ends_with("_pipe") || self.format() == "ico";
        let is_photograph = stream["nb_frames"] == "1" && self.stream("audio").is_none();
        let is_still =
            is_photograph || is_picture_format && !matches!(packing, Packing::Pictures(_));
        let is_hd =
            stream["width"].as_u64()? >= NARROWEST_HD || stream["height"].as_u64()? > TALLEST_SD;
        let is_tagged = stream["color_space"]
            .as_str()
            .is_some_and(|space| space != "unknown");
        let stored = Stored::of(stream)?;
        Some(PictureFacts {
            size: stored.shrunk(is_still),
            stored,
            inset: None,
            rate: Hertz(frame_rate(stream, is_interlaced) * fields),
            is_interlaced,
            may_be_still: is_still,
            is_untagged_hd: is_hd && !is_tagged && !is_still,
            hdr: match stream["color_transfer"].as_str() {
                Some("arib-std-b67") => Some(Transfer::Hlg),
                Some("smpte2084") => Some(Transfer::Pq),
                _ => None,
            },
            stated_length: self.stated_length(stream),
        })
    }

    fn sound(&self, stream: &Value) -> Option<SoundFacts> {
        let channels = stream["channels"]
            .as_u64()
            .filter(|channels| *channels > 0)?;
        let rate = positive(&stream["sample_rate"]).unwrap_or(USUAL_SAMPLE_RATE);
        Some(SoundFacts {
            index: stream["index"].as_u64()?,
            rate: rate.min(FASTEST_SAMPLE_RATE),
            channels: channels as usize,
            stated_length: self.stated_length(stream),
        })
    }

    /// Only where a header really states it. Elsewhere ffprobe guesses it from the file's size.
    fn stated_length(&self, stream: &Value) -> Option<Seconds> {
        /// What a writer that could not go back leaves in an AVI's header.
        const UNSTATED_FRAMES: f64 = (1 << 30) as f64;
        let length = match self.format() {
            "mov" | "flac" | "mxf" | "mpegts" | "mpeg" => positive(&stream["duration"])?,
            "avi" if stream["codec_type"] == "video" => {
                let frames =
                    positive(&stream["nb_frames"]).filter(|frames| *frames < UNSTATED_FRAMES)?;
                frames * positive(&stream["time_base"])?
            }
            // This is the time at which the stream ends.
            "matroska" => clock(stream["tags"]["DURATION"].as_str()?)? - self.zero().unwrap_or(0.0),
            _ => return None,
        };
        Some(Seconds(length))
    }
}

/// The rate that all the timestamps fit, unless that counts fields or is only the clock's.
fn frame_rate(stream: &Value, is_interlaced: bool) -> f64 {
    let usable = |key: &str| positive(&stream[key]).filter(|rate| *rate <= FASTEST_FRAME_RATE);
    let rate = match (usable("r_frame_rate"), usable("avg_frame_rate")) {
        (Some(base), Some(mean)) if is_interlaced || (base / mean - 2.0).abs() < 0.01 => {
            base.min(mean)
        }
        // From coarse timestamps the base is only a guess, which a header's round rate is better than.
        (Some(base), Some(mean)) if base < 0.99 * mean || base < 1.01 * mean && is_round(mean) => {
            mean
        }
        (base, mean) => base.or(mean).unwrap_or(USUAL_FRAME_RATE),
    };
    rate.max(1.0)
}

/// Whether it is a whole number, or the television rate just below one.
fn is_round(rate: f64) -> bool {
    let is_whole = |rate: f64| (rate - rate.round()).abs() < 1e-4;
    is_whole(rate) || is_whole(rate * 1.001)
}

/// ffprobe writes numbers as `25`, `30000/1001` or `16:9`.
fn number(value: &Value) -> Option<f64> {
    let text = value.as_str()?;
    let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
    let ratio = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
    ratio.is_finite().then_some(ratio)
}

fn positive(value: &Value) -> Option<f64> {
    number(value).filter(|number| *number > 0.0)
}

/// The seconds in `01:02:03.5`.
fn clock(text: &str) -> Option<f64> {
    let mut seconds = 0.0;
    for part in text.split(':') {
        seconds = 60.0 * seconds + part.parse::<f64>().ok()?;
    }
    seconds.is_finite().then_some(seconds)
}

impl Stored {
    fn of(stream: &Value) -> Option<Self> {
        let side = |key: &str| {
            usize::try_from(stream[key].as_u64()?)
                .ok()
                .filter(|side| *side > 0)
        };
        let (width, height) = (side("width")?, side("height")?);
        let pixel_aspect = positive(&stream["sample_aspect_ratio"]).unwrap_or(1.0);
        let is_turned = rotation_degrees(stream).unwrap_or(0) % 180 != 0;
        Some(Self {
            size: if is_turned {
                Resolution::new(height, width)
            } else {
                Resolution::new(width, height)
            },
            pixel_aspect: if is_turned {
                pixel_aspect.recip()
            } else {
                pixel_aspect
            },
            is_turned,
        })
    }

    /// With square pixels, and no larger than a still or a video may be. The file's own lines are kept if they fit.
    fn shrunk(self, is_still: bool) -> Resolution {
        let largest = if is_still {
            LARGEST_PICTURE
        } else {
            LARGEST_VIDEO
        };
        let mut width = self.size.width as f64;
        let mut height = self.size.height as f64;
        if self.is_turned {
            height /= self.pixel_aspect;
        } else {
            width *= self.pixel_aspect;
        }
        let excess = (width / largest.width as f64).max(height / largest.height as f64);
        let shrunk = |side: f64| ((side / excess.max(1.0)).round() as usize).max(1);
        Resolution::new(shrunk(width), shrunk(height))
    }
}

fn rotation_degrees(stream: &Value) -> Option<i64> {
    let mut side_data = stream["side_data_list"].as_array()?.iter();
    side_data.find_map(|data| data["rotation"].as_i64())
}

impl Timeline {
    /// A step between timestamps that is outside these seconds is a jump.
    pub const STEPS: std::ops::Range<f64> = -1.0..10.0;

    /// For `setpts`: our time less `start`, going on by `usual_step` seconds over any jump.
    pub fn expression(&self, start: f64, usual_step: &str) -> String {
        let shifted = format!("PTS-({})/TB", self.zero + start);
        if !self.can_jump {
            return shifted;
        }
        let step = "(PTS-PREV_INPTS)";
        let is_usual = format!(
            "between({step}*TB,{},{})",
            Self::STEPS.start,
            Self::STEPS.end
        );
        let next = format!("PREV_OUTPTS+if({is_usual},{step},{usual_step}/TB)");
        format!("'if(isnan(PREV_INPTS),{shifted},{next})'")
    }
}
