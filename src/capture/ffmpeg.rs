//! MP4, WebM and MKV through the system's ffmpeg, which encodes while the next frame is rendered.

use super::{Clip, Destination, Encoder, Format, Quality, yuv};
use crate::error::{Error, Result};
use crate::host::ffmpeg;
use crate::notation::Keyword;
use crate::xy::Frame;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::JoinHandle;
use tempfile::NamedTempFile;

pub struct Video {
    // Declared first, so that it is stopped before the files that it writes are removed.
    process: ffmpeg::Process,
    destination: Destination,
    /// With sound, the silent video and the samples are kept apart until the end, and then joined.
    parts: Option<(NamedTempFile, BufWriter<NamedTempFile>)>,
    format: Format,
    clip: Clip,
    frames: SyncSender<Vec<u8>>,
    /// Buffers that have been written, for using again.
    spent: Receiver<Vec<u8>>,
    feeder: JoinHandle<io::Result<()>>,
}

pub fn notice(format: Format, clip: Clip) -> Option<String> {
    let even = yuv::padded(clip.size);
    (format != Format::Mkv && even != clip.size).then(|| {
        format!(
            "{} needs even sides, so {} is padded to {even}",
            format.name(),
            clip.size
        )
    })
}

/// The video encoder's name, and its options.
fn video_codec(format: Format, quality: Quality) -> (&'static str, String) {
    let level = quality as usize;
    let tags = "-pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv -chroma_sample_location center";
    match format {
        Format::Mp4 => (
            "libx264",
            format!(
                "-preset {} -crf {} {tags}",
                if quality == Quality::Best {
                    "slow"
                } else {
                    "veryfast"
                },
                [28, 23, 17, 12][level]
            ),
        ),
        Format::Webm => (
            "libvpx-vp9",
            format!(
                "-b:v 0 -crf {} -row-mt 1 -deadline {} {tags}",
                [42, 34, 26, 16][level],
                if quality == Quality::Best {
                    "good -cpu-used 2"
                } else {
                    "realtime -cpu-used 6"
                }
            ),
        ),
        _ => ("ffv1", "-level 3 -pix_fmt bgr0".into()),
    }
}

/// The sound encoder's name, and its options. The lossy ones need 48 kHz or less.
fn sound_codec(format: Format, sample_rate: u32) -> (&'static str, String) {
    match format {
        Format::Mp4 => (
            "aac",
            format!(
                "-b:a 320k -ar {}",
                if sample_rate == 44100 { 44100 } else { 48000 }
            ),
        ),
        Format::Webm => ("libopus", "-b:a 256k -ar 48000".into()),
        _ => ("pcm_f32le", format!("-ar {sample_rate}")),
    }
}

fn container(format: Format) -> &'static str {
    match format {
        Format::Mp4 => "-movflags +faststart -f mp4",
        Format::Webm => "-f webm",
        _ => "-f matroska",
    }
}

impl Video {
    pub fn new(path: &Path, format: Format, clip: Clip) -> Result<Self> {
        let (codec, options) = video_codec(format, clip.quality);
        let codecs: Vec<&str> = clip
            .sample_rate
            .map(|rate| sound_codec(format, rate).0)
            .into_iter()
            .chain([codec])
            .collect();
        ffmpeg::require_encoders(&codecs)
            .map_err(|error| error.context(format!("cannot write {}", path.display())))?;
        let destination = Destination::seekable(path)?;
        let parts = clip
            .sample_rate
            .map(|_| {
                Ok::<_, Error>((
                    destination.scratch()?,
                    BufWriter::new(destination.scratch()?),
                ))
            })
            .transpose()?;
        let (layout, size) = if format == Format::Mkv {
            ("bgr0", clip.size)
        } else {
            ("yuv420p", yuv::padded(clip.size))
        };
        let Clip { rate, .. } = clip;
        let mut command = ffmpeg::command();
        command.args(
            format!(
                "-f rawvideo -pix_fmt {layout} -s {size} -framerate {}/{}",
                rate.frames, rate.seconds
            )
            .split(' '),
        );
        if format != Format::Mkv {
            // Said of the input too, or newer versions would convert to match the output's tags.
            command.args("-colorspace bt709 -color_range tv".split(' '));
        }
        command
            .args(format!("-i pipe:0 -c:v {codec} {options} {} -y", container(format)).split(' '));
        command
            .arg(ffmpeg::file(
                parts
                    .as_ref()
                    .map_or(destination.staged_path(), |parts| parts.0.path()),
            ))
            .stdin(Stdio::piped());
        let mut process = ffmpeg::Process::start(&mut command)?;

        let mut pipe = process
            .stdin()
            .ok_or_else(|| Error::new("ffmpeg has no input pipe"))?;
        let ((frames, queue), (returned, spent)) = (sync_channel::<Vec<u8>>(2), channel());
        let feeder = std::thread::spawn(move || {
            queue
                .into_iter()
                .try_for_each(|frame| pipe.write_all(&frame).map(|()| _ = returned.send(frame)))
        });
        Ok(Self {
            process,
            destination,
            parts,
            format,
            clip,
            frames,
            spent,
            feeder,
        })
    }
}

impl Encoder<u32> for Video {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        let mut bytes = self.spent.try_recv().unwrap_or_default();
        if self.format == Format::Mkv {
            bytes.clear();
            bytes.extend(pixels.iter().flat_map(|pixel| pixel.to_le_bytes()));
        } else {
            yuv::convert(pixels, self.clip.size, &mut bytes);
        }
        self.frames.send(bytes).or_else(|_| {
            self.process
                .wait()
                .and(Err(Error::new("ffmpeg stopped taking frames")))
        })
    }

    fn sound(&mut self, frames: &[Frame]) -> Result<()> {
        let Some((_, samples)) = &mut self.parts else {
            return Ok(());
        };
        let written = frames
            .iter()
            .flat_map(|frame| &frame[..2])
            .try_for_each(|value| samples.write_all(&value.to_le_bytes()));
        written.map_err(|cause| self.destination.failed(cause))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self {
            mut process,
            destination,
            parts,
            format,
            clip,
            frames,
            feeder,
            ..
        } = *self;
        drop(frames);
        let fed = feeder
            .join()
            .unwrap_or_else(|_| Err(io::ErrorKind::Other.into()));
        process.wait()?;
        fed.map_err(|cause| Error::new(format!("ffmpeg stopped taking frames: {cause}")))?;
        if let Some(((silent, mut samples), rate)) = parts.zip(clip.sample_rate) {
            samples.flush().map_err(|cause| destination.failed(cause))?;
            let ((codec, options), mut command) = (sound_codec(format, rate), ffmpeg::command());
            command.arg("-i").arg(ffmpeg::file(silent.path()));
            command
                .args(format!("-f f32le -ar {rate} -ac 2 -i").split(' '))
                .arg(ffmpeg::file(samples.get_ref().path()));
            command.args(
                format!("-c:v copy -c:a {codec} {options} {} -y", container(format)).split(' '),
            );
            ffmpeg::output(command.arg(ffmpeg::file(destination.staged_path())))?;
        }
        destination.commit()
    }
}
