//! MP4, WebM and MKV through the system's ffmpeg, which encodes while the next frame is rendered.

use super::codecs::{COLOR_TAGS, Codec};
use super::{Clip, Destination, Encoder, Format, Output, codecs, raw, straight, yuv};
use crate::error::{Error, Result};
use crate::host::ffmpeg::{self, Process};
use crate::notation::Keyword;
use crate::xy::Frame;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::JoinHandle;
use tempfile::NamedTempFile;

const QUEUED_FRAMES: usize = 2;

pub struct VideoFile {
    // Declared first, so that it is stopped before the files that it writes are removed.
    process: Process,
    destination: Destination,
    parts: Option<Parts>,
    clip: Clip,
    pipe: FramePipe,
}

pub fn notice(clip: Clip) -> Option<String> {
    let even = yuv::padded(clip.size);
    let name = clip.format.name();
    (even != clip.size).then(|| {
        format!(
            "{name} needs even sides, so {} is padded to {even}",
            clip.size
        )
    })
}

impl VideoFile {
    pub fn new(output: &Output, clip: Clip) -> Result<Self> {
        let refused =
            |error: Error| error.context(format!("cannot write {}", output.path.display()));
        let encoders = ffmpeg::encoders().map_err(refused)?;
        let codec = codecs::picture(clip, &encoders).map_err(refused)?;
        let destination = Destination::seekable(output)?;
        let mut parts = None;
        if let Some(sample_rate) = clip.sample_rate {
            let codec = codecs::sound(clip.format, sample_rate, &encoders).map_err(refused)?;
            parts = Some(Parts::new(&destination, sample_rate, codec)?);
        }
        let written = match &parts {
            Some(parts) => parts.silent.path(),
            None => destination.staged_path(),
        };
        let mut process = Process::start(&mut picture_command(clip, &codec, written))?;
        let stdin = process
            .stdin()
            .ok_or_else(|| Error::new("ffmpeg has no input pipe"))?;
        Ok(Self {
            process,
            destination,
            parts,
            clip,
            pipe: FramePipe::start(stdin),
        })
    }
}

/// Encodes the frames on its standard input to `output`.
fn picture_command(clip: Clip, codec: &Codec, output: &Path) -> Command {
    let mut command = ffmpeg::command();
    command.stdin(Stdio::piped()).args(["-f", "rawvideo"]);
    command.args(["-pix_fmt", codecs::pixel_format(clip)]);
    if clip.format == Format::Mkv {
        command.args(["-s", &clip.size.to_string()]);
    } else {
        command.args(["-s", &yuv::padded(clip.size).to_string()]);
        // Said of the input too, or newer versions would convert, or leave the output untagged.
        command.args(COLOR_TAGS.split(' '));
    }
    let rate = format!("{}/{}", clip.rate.frames, clip.rate.seconds);
    command.args(["-framerate", &rate, "-i", "pipe:0"]);

    command
        .args(["-c:v", codec.name])
        .args(codec.options.split(' '));
    command.args(codecs::container(clip.format));
    command.arg("-y").arg(ffmpeg::file(output));
    command
}

impl Encoder<u32> for VideoFile {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        let mut bytes = self.pipe.spent.try_recv().unwrap_or_default();
        let straightened: Vec<u32>;
        let mut pixels = pixels;
        if self.clip.has_alpha {
            straightened = pixels.iter().map(|pixel| straight(*pixel)).collect();
            pixels = &straightened;
        }
        if self.clip.format == Format::Mkv {
            (*raw::to_bytes(pixels)).clone_into(&mut bytes);
        } else {
            yuv::convert(pixels, self.clip.size, &mut bytes);
            if self.clip.has_alpha {
                yuv::append_alpha(pixels, self.clip.size, &mut bytes);
            }
        }
        if self.pipe.frames.send(bytes).is_err() {
            self.process.wait()?;
            return Err(Error::new("ffmpeg stopped taking frames"));
        }
        Ok(())
    }

    fn sound(&mut self, frames: &[Frame]) -> Result<()> {
        match &mut self.parts {
            Some(parts) => parts
                .add(frames)
                .map_err(|cause| self.destination.failed(cause)),
            None => Ok(()),
        }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let fed = self.pipe.finish();
        self.process.wait()?;
        fed.map_err(|cause| Error::new(format!("ffmpeg stopped taking frames: {cause}")))?;
        if let Some(parts) = self.parts {
            parts.join(self.clip.format, &self.destination)?;
        }
        self.destination.commit()
    }
}

/// A thread that writes frames to ffmpeg.
struct FramePipe {
    frames: SyncSender<Vec<u8>>,
    /// Buffers that have been written, for using again.
    spent: Receiver<Vec<u8>>,
    thread: JoinHandle<io::Result<()>>,
}

impl FramePipe {
    fn start(mut pipe: ChildStdin) -> Self {
        let (frames, queue) = sync_channel::<Vec<u8>>(QUEUED_FRAMES);
        let (returned, spent) = channel();
        let thread = std::thread::spawn(move || {
            for frame in queue {
                pipe.write_all(&frame)?;
                _ = returned.send(frame);
            }
            Ok(())
        });
        Self {
            frames,
            spent,
            thread,
        }
    }

    fn finish(self) -> io::Result<()> {
        drop(self.frames);
        self.thread
            .join()
            .unwrap_or(Err(io::ErrorKind::Other.into()))
    }
}

/// With sound, the silent video and the samples are kept apart until the end.
struct Parts {
    silent: NamedTempFile,
    /// Stereo, as little-endian floats.
    samples: BufWriter<NamedTempFile>,
    sample_rate: u32,
    codec: Codec,
}

impl Parts {
    fn new(destination: &Destination, sample_rate: u32, codec: Codec) -> Result<Self> {
        Ok(Self {
            silent: destination.scratch()?,
            samples: BufWriter::new(destination.scratch()?),
            sample_rate,
            codec,
        })
    }

    fn add(&mut self, frames: &[Frame]) -> io::Result<()> {
        for [left, right, _] in frames {
            self.samples.write_all(&left.to_le_bytes())?;
            self.samples.write_all(&right.to_le_bytes())?;
        }
        Ok(())
    }

    fn join(mut self, format: Format, destination: &Destination) -> Result<()> {
        self.samples
            .flush()
            .map_err(|cause| destination.failed(cause))?;
        let mut command = ffmpeg::command();
        command.arg("-i").arg(ffmpeg::file(self.silent.path()));
        command.args([
            "-f",
            "f32le",
            "-ac",
            "2",
            "-ar",
            &self.sample_rate.to_string(),
        ]);
        command
            .arg("-i")
            .arg(ffmpeg::file(self.samples.get_ref().path()));

        let codec = &self.codec;
        command
            .args(["-c:v", "copy", "-c:a", codec.name])
            .args(codec.options.split(' '));
        command.args(codecs::container(format));
        command
            .arg("-y")
            .arg(ffmpeg::file(destination.staged_path()));
        ffmpeg::output(&mut command)?;
        Ok(())
    }
}
