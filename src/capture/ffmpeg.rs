//! MP4, WebM and MKV through the system's ffmpeg, which encodes while the next frame is rendered.

use super::{Clip, Destination, Encoder, Format, Quality, yuv};
use crate::error::{Error, Result};
use crate::import::ffmpeg;
use crate::notation::Keyword;
use std::io::{self, Write};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::JoinHandle;

pub struct Video {
    // Declared first, so that it is stopped before the files that it writes are removed.
    process: ffmpeg::Process,
    destination: Destination,
    format: Format,
    clip: Clip,
    frames: SyncSender<Vec<u8>>,
    /// Buffers that have been written, for using again.
    spent: Receiver<Vec<u8>>,
    feeder: JoinHandle<io::Result<()>>,
}

pub fn notice(format: Format, clip: Clip) -> Option<String> {
    let even = yuv::padded(clip.size);
    (format != Format::Mkv && even != clip.size)
        .then(|| format!("{} needs even sides, so {} is padded to {even}", format.name(), clip.size))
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
                if quality == Quality::Best { "slow" } else { "veryfast" },
                [28, 23, 17, 12][level]
            ),
        ),
        Format::Webm => (
            "libvpx-vp9",
            format!(
                "-b:v 0 -crf {} -row-mt 1 -deadline {} {tags}",
                [42, 34, 26, 16][level],
                if quality == Quality::Best { "good -cpu-used 2" } else { "realtime -cpu-used 6" }
            ),
        ),
        _ => ("ffv1", "-level 3 -pix_fmt bgr0".into()),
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
        ffmpeg::require_encoders(&[codec])
            .map_err(|error| error.context(format!("cannot write {}", path.display())))?;
        let destination = Destination::seekable(path)?;
        let (layout, size) =
            if format == Format::Mkv { ("bgr0", clip.size) } else { ("yuv420p", yuv::padded(clip.size)) };
        let Clip { rate, .. } = clip;
        let mut command = ffmpeg::command();
        command.args(
            format!("-f rawvideo -pix_fmt {layout} -s {size} -framerate {}/{}", rate.frames, rate.seconds).split(' '),
        );
        if format != Format::Mkv {
            // Said of the input too, or newer versions would convert to match the output's tags.
            command.args("-colorspace bt709 -color_range tv".split(' '));
        }
        command.args(format!("-i pipe:0 -c:v {codec} {options} {} -y", container(format)).split(' '));
        command.arg(ffmpeg::file(destination.staged_path())).stdin(Stdio::piped());
        let mut process = ffmpeg::Process::start(&mut command)?;

        let mut pipe = process.stdin().ok_or_else(|| Error::new("ffmpeg has no input pipe"))?;
        let ((frames, queue), (returned, spent)) = (sync_channel::<Vec<u8>>(2), channel());
        let feeder = std::thread::spawn(move || {
            queue.into_iter().try_for_each(|frame| pipe.write_all(&frame).map(|()| _ = returned.send(frame)))
        });
        Ok(Self { process, destination, format, clip, frames, spent, feeder })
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
        self.frames.send(bytes).or_else(|_| self.process.wait().and(Err(Error::new("ffmpeg stopped taking frames"))))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self { mut process, destination, frames, feeder, .. } = *self;
        drop(frames);
        let fed = feeder.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into()));
        process.wait()?;
        fed.map_err(|cause| Error::new(format!("ffmpeg stopped taking frames: {cause}")))?;
        destination.commit()
    }
}
