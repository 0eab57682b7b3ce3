//! Where ffmpeg finds a file's bytes, and what it may take them for.

use crate::error::{Error, Result};
use crate::host::ffmpeg::{self, Output};
use crate::host::files::Snapshot;
use crate::host::tee::Branch;
use crate::units::Resolution;
use std::io::Read;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

/// What the signatures that we know stand for.
const COMMON: &str = "mov,matroska,avi,mpeg,mpegts,flv,asf,ogg,yuv4mpegpipe,nut";
/// Playlists and scripts, which could name any file or address, and what would take any text for a picture.
const NEVER: [&str; 22] = [
    "adf",
    "applehttp",
    "avisynth",
    "bin",
    "concat",
    "dash",
    "dvdvideo",
    "hls",
    "idf",
    "image2",
    "imf",
    "lavfi",
    "mlv",
    "rtp",
    "rtsp",
    "sap",
    "sdp",
    "svg_pipe",
    "tty",
    "vapoursynth",
    "vobsub",
    "xbin",
];

/// A file for ffmpeg to read: the user's own, or a copy of a pipe that lasts as long as this does.
pub type Location = Arc<dyn AsRef<Path> + Send + Sync>;

#[derive(Clone)]
pub enum Medium {
    File(Location),
    Pipe(Branch),
}

/// How the bytes are laid out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packing {
    /// In one of the containers whose signatures we know.
    Common,
    /// In any way that ffmpeg knows and that keeps everything in one file.
    Any,
    /// As picture after picture, which this demuxer reads.
    Pictures(&'static str),
    /// In numbered files, from this one on.
    Numbered(u64),
    /// As `--format raw` writes them.
    Raw { size: Resolution, rate: f64 },
}

#[derive(Clone)]
pub struct Container {
    /// What messages call it.
    pub name: String,
    pub medium: Medium,
    pub packing: Packing,
    /// For ffmpeg, before the input's name.
    options: Vec<String>,
    opened_as: Option<Snapshot>,
}

impl Container {
    pub fn new(name: &str, medium: Medium, packing: Packing) -> Result<Self> {
        let options = match packing {
            Packing::Common => format!("-format_whitelist {COMMON}"),
            Packing::Any => format!("-format_whitelist {}", harmless_demuxers()?),
            Packing::Pictures(demuxer) => format!("-f {demuxer}"),
            Packing::Numbered(first) => format!("-f image2 -start_number {first}"),
            Packing::Raw { size, rate } => {
                format!("-f rawvideo -pixel_format bgr0 -video_size {size} -framerate {rate}")
            }
        };
        let opened_as = match &medium {
            Medium::File(file) => Snapshot::of((**file).as_ref()),
            Medium::Pipe(_) => None,
        };
        Ok(Self {
            name: name.into(),
            medium,
            packing,
            options: options.split(' ').map(String::from).collect(),
            opened_as,
        })
    }

    /// Has ffmpeg look at this many seconds before it decides what the streams are.
    pub fn with_analysis(mut self, seconds: u32) -> Self {
        self.options.push("-analyzeduration".into());
        self.options.push(format!("{seconds}000000"));
        self
    }

    /// Makes this the input of `command`. Options for the output can follow.
    pub fn add_to(&self, command: &mut Command) {
        command.args(&self.options).arg("-protocol_whitelist");
        match &self.medium {
            Medium::File(file) => command
                .args(["file", "-i"])
                .arg(ffmpeg::file((**file).as_ref())),
            Medium::Pipe(_) => command.args(["pipe", "-i", "pipe:0"]),
        };
    }

    /// Starts a `command` that this has been added to. A pipe is given to it.
    pub fn start(self, command: &mut Command) -> Result<Output> {
        match self.medium {
            Medium::File(_) => Output::of(command),
            Medium::Pipe(branch) => Output::fed(command, branch),
        }
    }

    /// Starts such a `command`. A pipe is only peeked at.
    pub fn peek(&self, command: &mut Command) -> Result<Output> {
        match &self.medium {
            Medium::File(_) => Output::of(command),
            Medium::Pipe(branch) => Output::fed(command, branch.peek()),
        }
    }

    /// The same, to its end. Gives what it wrote.
    pub fn ask(&self, command: &mut Command) -> Result<Vec<u8>> {
        let mut output = self.peek(command)?;
        let mut bytes = Vec::new();
        output
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::cannot("read", &self.name, cause))?;
        output.wait()?;
        Ok(bytes)
    }

    /// Something that says, once a decoder has ended, whether it was given all of the bytes.
    pub fn delivery(&self) -> Delivery {
        let name = self.name.clone();
        match &self.medium {
            Medium::File(file) => {
                // This also keeps the copy of a pipe for as long as it is being decoded.
                let file = Arc::clone(file);
                let opened_as = self.opened_as.clone();
                Box::new(move || match &opened_as {
                    Some(snapshot) => snapshot.check((*file).as_ref(), &name),
                    None => Ok(()),
                })
            }
            Medium::Pipe(branch) => {
                let gauge = branch.gauge();
                Box::new(move || match gauge.failure() {
                    Some(cause) => Err(Error::cannot("read", &name, cause)),
                    None => Ok(()),
                })
            }
        }
    }
}

pub type Delivery = Box<dyn Fn() -> Result<()> + Send>;

/// Their names, with commas.
fn harmless_demuxers() -> Result<String> {
    let listing = ffmpeg::output(ffmpeg::probe().arg("-demuxers"))?;
    let listing = String::from_utf8_lossy(&listing);
    let mut harmless = Vec::new();
    // After a rule, each line has flags, of which `d` marks a device, and then the names.
    for line in listing
        .lines()
        .skip_while(|line| !line.trim().starts_with("--"))
        .skip(1)
    {
        if let Some(names) = line.split_whitespace().nth(1)
            && names != "d"
            && !names.split(',').any(|name| NEVER.contains(&name))
        {
            harmless.push(names);
        }
    }
    Ok(harmless.join(","))
}
