//! Video and its sound, decoded by ffmpeg as they are played.

use super::ffmpeg::{self, Process};
use super::spool::{Spool, Supply, next_frame};
use crate::display_list::{DisplayList, Drawing, Image};
use crate::error::{Error, Result};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use crate::xy::Samples;
use serde_json::Value;
use std::collections::VecDeque;
use std::io::{BufReader, Read};
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};

/// Larger video is shrunk to fit this, by ffmpeg, which does it faster than the frame buffer could.
const LARGEST: Resolution = Resolution::new(720, 576);
/// Containers that hold everything in one file. A playlist could name any file or address.
const CONTAINERS: &str = "mov,matroska,avi,mpeg,mpegts,flv,asf,ogg,yuv4mpegpipe,nut";
/// Frames kept for the second tube and for afterglow, and the most that are decoded rather than sought past.
const KEPT_FRAMES: usize = 12;
const LONGEST_SKIP: u64 = 120;

pub fn is_video(head: &[u8]) -> bool {
    let starts: [&[u8]; 7] = [
        b"\x1a\x45\xdf\xa3",
        b"\0\0\x01\xba",
        b"FLV\x01",
        b"\x30\x26\xb2\x75",
        b"YUV4MPEG2",
        b"nut/",
        b"OggS",
    ];
    let is_transport_stream = head.len() > 564
        && head.iter().step_by(188).all(|byte| *byte == 0x47)
        && head.iter().any(|byte| *byte > 127);
    matches!(head.get(4..8), Some(b"ftyp" | b"moov" | b"mdat"))
        || head.get(8..12) == Some(b"AVI ")
        || is_transport_stream
        || starts.iter().any(|start| head.starts_with(start))
}

/// A file for ffmpeg to read: the user's own, or a copy of a pipe that lasts as long as this does.
pub type Location = Arc<dyn AsRef<Path> + Send + Sync>;

struct Video {
    file: Location,
    size: Resolution,
    /// Frames a second.
    rate: f64,
    duration: Option<Seconds>,
    reel: Mutex<Reel>,
}

#[derive(Default)]
struct Reel {
    decoder: Option<(Process, ChildStdout)>,
    /// The number of the frame that the decoder gives next.
    next: u64,
    /// The frames just before that.
    recent: VecDeque<Arc<DisplayList>>,
    /// The first frame found not to exist.
    end: Option<u64>,
    warnings: Vec<String>,
}

fn with_input<'a>(command: &'a mut Command, file: &Location) -> &'a mut Command {
    command
        .args([
            "-protocol_whitelist",
            "file",
            "-format_whitelist",
            CONTAINERS,
            "-i",
        ])
        .arg(ffmpeg::file((**file).as_ref()))
        .stdout(Stdio::piped())
}

/// The picture and the sound, each if there is one.
pub type Streams = (Option<Arc<dyn Drawing>>, Option<Arc<dyn Samples>>);

pub fn open(file: &Location, name: &str) -> Result<Streams> {
    let damaged =
        |error: Error| error.context(format!("{name} seems to be video, but cannot be read"));
    let report = ffmpeg::output(with_input(
        ffmpeg::probe().args(["-of", "json", "-show_streams", "-show_format"]),
        file,
    ))
    .map_err(damaged)?;
    let report: Value = serde_json::from_slice(&report).unwrap_or_default();
    let stream = |kind: &str| {
        report["streams"].as_array()?.iter().find(|stream| {
            stream["codec_type"] == kind && stream["disposition"]["attached_pic"] != 1
        })
    };
    let picture = stream("video").map(|stream| {
        let rate = ratio(&stream["avg_frame_rate"])
            .or(ratio(&stream["r_frame_rate"]))
            .unwrap_or(25.0)
            .clamp(1.0, 120.0);
        let duration = ratio(&report["format"]["duration"]).map(Seconds);
        let size = size(stream).ok_or_else(|| damaged(Error::new("it states no size")))?;
        let video = Video {
            file: Arc::clone(file),
            size,
            rate,
            duration,
            reel: Mutex::default(),
        };
        let is_empty = video.at(Seconds::ZERO).items.is_empty();
        if is_empty {
            Err(damaged(Error::new(
                video
                    .take_warnings()
                    .pop()
                    .unwrap_or("it has no frames".into()),
            )))
        } else {
            Ok(Arc::new(video) as _)
        }
    });
    let sound = stream("audio").map(|stream| sound(file, stream));
    match (picture.transpose()?, sound.transpose()?) {
        (None, None) => Err(damaged(Error::new("it has neither picture nor sound"))),
        streams => Ok(streams),
    }
}

/// ffprobe writes numbers as `25`, `30000/1001` or `16:9`.
fn ratio(value: &Value) -> Option<f64> {
    let text = value.as_str()?;
    let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
        .filter(|ratio| ratio.is_finite() && *ratio > 0.0)
}

/// Upright, with square pixels, and no larger than [`LARGEST`].
fn size(stream: &Value) -> Option<Resolution> {
    let (width, height) = (
        stream["width"].as_f64()? * ratio(&stream["sample_aspect_ratio"]).unwrap_or(1.0),
        stream["height"].as_f64()?,
    );
    let turned = stream["side_data_list"]
        .as_array()
        .into_iter()
        .flatten()
        .find_map(|data| data["rotation"].as_i64())
        .unwrap_or(0);
    let (width, height) = if turned % 180 == 0 {
        (width, height)
    } else {
        (height, width)
    };
    let shrink = (width / LARGEST.width as f64)
        .max(height / LARGEST.height as f64)
        .max(1.0);
    Some(Resolution::new(
        (width / shrink).round() as usize,
        (height / shrink).round() as usize,
    ))
    .filter(|size| size.pixels() > 0)
}

fn sound(file: &Location, stream: &Value) -> Result<Arc<dyn Samples>> {
    let (rate, channels) = (
        ratio(&stream["sample_rate"])
            .unwrap_or(48000.0)
            .min(384_000.0),
        if stream["channels"] == 1 { 1 } else { 2 },
    );
    let options = format!(
        "-map 0:a:0 -af aresample=async=1:first_pts=0 -ar {rate} -ac {channels} -f f32le pipe:1"
    );
    let (process, pipe) =
        Process::piped(with_input(&mut ffmpeg::command(), file).args(options.split(' ')))?;
    let (spool, feeder) = Spool::new(rate, channels, Supply::Whole)?;
    let (mut pipe, mut bytes, alive) = (BufReader::new(pipe), [0; 4], (process, Arc::clone(file)));
    let mut values = std::iter::from_fn(move || {
        _ = &alive;
        pipe.read_exact(&mut bytes)
            .ok()
            .map(|()| f32::from_le_bytes(bytes))
    });
    feeder.drain(
        std::iter::from_fn(move || next_frame(&mut values, channels)),
        None,
    );
    Ok(spool)
}

impl Video {
    fn seek(&self, reel: &mut Reel, frame: u64) -> Result<()> {
        let (rate, Resolution { width, height }, mut command) =
            (self.rate, self.size, ffmpeg::command());
        // Frames are numbered from the start of the file however far in the seek lands, so that parts join up.
        let (from, filter) = (
            frame as f64 / rate,
            format!(
                "fps={rate}:start_time={},scale={width}:{height}:flags=area",
                frame as f64 / rate
            ),
        );
        if from > 1.0 {
            command.args([
                "-copyts",
                "-start_at_zero",
                "-ss",
                &(from - 1.0).to_string(),
            ]);
        }
        with_input(&mut command, &self.file)
            .args(["-map", "0:V:0", "-vf", &filter])
            .args("-vsync passthrough -f rawvideo -pix_fmt rgba pipe:1".split(' '));
        *reel = Reel {
            decoder: Some(Process::piped(&mut command)?),
            next: frame,
            recent: VecDeque::new(),
            ..std::mem::take(reel)
        };
        Ok(())
    }

    fn frame(&self, reel: &mut Reel, frame: u64) -> Result<()> {
        if frame + (reel.recent.len() as u64) < reel.next
            || frame > reel.next + LONGEST_SKIP
            || reel.decoder.is_none() && frame >= reel.next
        {
            self.seek(reel, frame.saturating_sub(2))?;
        }
        while reel.next <= frame
            && let Some((process, pipe)) = &mut reel.decoder
        {
            let mut bytes = vec![0; 4 * self.size.pixels()];
            if pipe.read_exact(&mut bytes).is_err() {
                let outcome = process.wait();
                (reel.decoder, reel.end) = (None, Some(reel.next));
                return outcome;
            }
            reel.recent.push_back(Arc::new(DisplayList::picture(
                self.size,
                Image::from_rgba(self.size, bytes),
            )));
            reel.recent
                .drain(..reel.recent.len().saturating_sub(KEPT_FRAMES));
            reel.next += 1;
        }
        Ok(())
    }
}

impl Drawing for Video {
    fn size(&self) -> Resolution {
        self.size
    }

    /// After the end the screen is dark.
    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let (reel, frame) = (&mut *lock(&self.reel), (time.0 * self.rate + 1e-6) as u64);
        if reel.end.is_none_or(|end| frame < end)
            && let Err(error) = self.frame(reel, frame)
        {
            reel.end = Some(reel.end.unwrap_or(frame));
            reel.warnings.push(error.summary());
        }
        let age = reel.next.checked_sub(frame + 1);
        age.and_then(|age| reel.recent.iter().rev().nth(age as usize))
            .cloned()
            .unwrap_or_default()
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.duration
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.reel).warnings)
    }
}
