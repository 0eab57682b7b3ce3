//! Hands a file or a pipe to the reader that its content calls for.

use super::signature::{self, HEAD_BYTES};
use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::host::files::is_standard_stream;
use crate::host::spool::Supply;
use crate::host::video::{self, Location};
use crate::host::{self, compressed, tek_pipe};
use crate::import::{picture, tek, wav};
use crate::notation::{decode_text, read_limited};
use crate::selection::{Kind, ReadOptions};
use crate::xy::Samples;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

const SUPPORTED: &str = "glowtube reads RON scenes, SVG, SVGZ, Tektronix 4014 streams, \
    PNG, JPEG, GIF, WAV, FLAC, MP3, Ogg and video";

pub enum Content {
    Drawing {
        kind: Kind,
        drawing: Arc<dyn Drawing>,
        sound: Option<Arc<dyn Samples>>,
    },
    Sound(Arc<dyn Samples>),
    /// Nothing known here, but text.
    Text(String),
}

pub struct Found {
    pub content: Content,
    pub warning: Option<String>,
}

impl From<Content> for Found {
    fn from(content: Content) -> Self {
        Self {
            content,
            warning: None,
        }
    }
}

fn silent(kind: Kind, drawing: Arc<dyn Drawing>) -> Found {
    let sound = None;
    Found::from(Content::Drawing {
        kind,
        drawing,
        sound,
    })
}

/// What messages call `path`.
pub fn title(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// What is in `path`, which is `-` for standard input.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Found> {
    let candidate = Candidate::open(path, options)?;
    let head = &candidate.head;
    if wav::is_wav(head) {
        candidate.read_wav()
    } else if let Some(codec) = signature::compressed_sound(head) {
        candidate.read_compressed_sound(codec)
    } else if signature::is_video(head) {
        candidate.read_video()
    } else if signature::is_tek_4100(head) {
        let error = candidate.seems_to_be("for a Tektronix 4100, a later protocol");
        Err(error.help("in gnuplot, `set term tek40xx`"))
    } else {
        candidate.read_drawing()
    }
}

/// An open input whose kind is not yet known.
struct Candidate<'a> {
    name: String,
    /// `None` for a pipe or a device.
    file: Option<&'a Path>,
    head: Vec<u8>,
    /// All of it, the head included.
    bytes: Box<dyn Read + Send>,
    options: &'a ReadOptions,
}

impl<'a> Candidate<'a> {
    fn open(path: &'a Path, options: &'a ReadOptions) -> Result<Self> {
        let name = title(path);
        let failed = |cause| Error::cannot("read", &name, cause);
        let is_stdin = is_standard_stream(path);
        let mut rest: Box<dyn Read + Send> = if is_stdin {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(failed)?)
        };
        let head = read_head(&mut rest, options.is_live).map_err(failed)?;
        Ok(Self {
            name,
            file: (!is_stdin && path.is_file()).then_some(path),
            bytes: Box::new(Cursor::new(head.clone()).chain(rest)),
            head,
            options,
        })
    }

    fn is_live_pipe(&self) -> bool {
        self.options.is_live && self.file.is_none()
    }

    fn failed(&self, cause: io::Error) -> Error {
        Error::cannot("read", &self.name, cause)
    }

    fn seems_to_be(&self, what: &str) -> Error {
        Error::new(format!("{} seems to be {what}", self.name))
    }

    fn read_wav(self) -> Result<Found> {
        let Some(path) = self.file else {
            let supply = Supply::live_if(self.is_live_pipe());
            let samples = host::wav::stream(self.bytes, &self.name, supply)?;
            return Ok(Content::Sound(samples).into());
        };
        let file = File::open(path).map_err(|cause| self.failed(cause))?;
        let wav = host::wav::WavFile::open(file, &self.name)?;
        Ok(Found {
            warning: wav.cut_off_warning(&self.name),
            content: Content::Sound(Arc::new(wav)),
        })
    }

    /// For formats that must be sought in, a pipe is copied to a file.
    fn on_disk(&mut self) -> Result<Location> {
        if let Some(path) = self.file {
            return Ok(Arc::new(path.to_owned()));
        }
        let mut copy = host::registry::private_file().map_err(|cause| self.failed(cause))?;
        io::copy(&mut self.bytes, &mut copy).map_err(|cause| self.failed(cause))?;
        Ok(Arc::new(copy.into_temp_path()))
    }

    fn read_compressed_sound(mut self, codec: &str) -> Result<Found> {
        let location = self.on_disk()?;
        let file = File::open((*location).as_ref()).map_err(|cause| self.failed(cause))?;
        let samples = compressed::open(file, &self.name, codec)?;
        Ok(Content::Sound(samples).into())
    }

    fn read_video(mut self) -> Result<Found> {
        let streams = video::open(&self.on_disk()?, &self.name)?;
        let content = match (streams.picture, streams.sound) {
            (Some(drawing), sound) => Content::Drawing {
                kind: Kind::Video,
                drawing,
                sound,
            },
            (None, Some(sound)) => Content::Sound(sound),
            (None, None) => return Err(Error::new(format!("{} has nothing to play", self.name))),
        };
        Ok(content.into())
    }

    fn read_drawing(mut self) -> Result<Found> {
        let ReadOptions { baud, page, .. } = *self.options;
        let head = std::mem::take(&mut self.head);
        let may_be_tek =
            !(picture::is_picture(&head) || signature::is_svg(&head) || signature::is_scene(&head));
        if may_be_tek && tek::is_tek(&head) && self.is_live_pipe() && page.is_none() {
            return Ok(silent(Kind::Tek, tek_pipe::follow(self.bytes, baud)));
        }

        let bytes = read_limited(&mut self.bytes, &self.name)?;
        if picture::is_picture(&bytes) {
            return Ok(silent(Kind::Picture, picture::read(&bytes, &self.name)?));
        }
        if signature::is_svg(&bytes) {
            return self.read_svg(&bytes);
        }
        if may_be_tek && (tek::is_tek(&head) || tek::is_tek(&bytes)) {
            return Ok(silent(
                Kind::Tek,
                tek::read(&bytes, &self.name, baud, page)?,
            ));
        }
        let text = decode_text(&bytes);
        match signature::unsupported(&head, &text) {
            Some(what) => Err(self.seems_to_be(&what).help(SUPPORTED)),
            None => Ok(Content::Text(text).into()),
        }
    }

    #[cfg(feature = "svg")]
    fn read_svg(&self, bytes: &[u8]) -> Result<Found> {
        use crate::import::svg::{self, SvgDrawing};

        let SvgDrawing { still, warning } = svg::read(bytes, &self.name, self.options.hatches)
            .map_err(|error| error.help(SUPPORTED))?;
        Ok(Found {
            warning,
            ..silent(Kind::Svg, Arc::new(still))
        })
    }

    #[cfg(not(feature = "svg"))]
    fn read_svg(&self, _: &[u8]) -> Result<Found> {
        Err(self.seems_to_be("SVG, but this glowtube was built without the `svg` feature"))
    }
}

/// A live pipe may pause after its first few bytes, so those that settle the matter are enough.
fn read_head(reader: &mut impl Read, is_live: bool) -> io::Result<Vec<u8>> {
    let is_enough = |head: &[u8]| is_live && (wav::is_wav(head) || tek::is_tek(head));
    let mut head = vec![0; HEAD_BYTES];
    let mut filled = 0;
    while filled < head.len() && !is_enough(&head[..filled]) {
        match reader.read(&mut head[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    head.truncate(filled);
    Ok(head)
}
