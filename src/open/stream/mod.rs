//! Tells a stream of scenes or frames from a single one, and opens it.

mod frames;
mod scenes;

use super::candidate::Candidate;
use super::content::Reader;
use super::{media, signature};
use crate::error::{Error, Result};
use crate::host::ffmpeg;
use crate::host::stream::{Arrivals, Newest, Picture, Rewind, Sequence};
use crate::host::video::Medium;
use crate::import::frames::{Layout, Y4m, is_pnm};
use crate::notation::Splitter;
use crate::selection::{Footage, Input, ReadAs};
use crate::units::Hertz;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

/// In a window, a pipe that is still open this long after its first picture is taken to have more.
const PATIENCE: Duration = Duration::from_millis(300);
/// Of pictures that state none: as ffmpeg takes them, and when they are live.
const FILM_RATE: Hertz = Hertz(25.0);
const LIVE_RATE: Hertz = Hertz(60.0);
const BUFFER_BYTES: usize = 1 << 16;
/// Pictures are kept for so many exposures: a frame looks back over its own, while the next is being made ready.
const EXPOSURES_KEPT: f64 = 3.0;

type Bytes = BufReader<Box<dyn Read + Send>>;

#[derive(Clone, Copy)]
pub enum Stream {
    Scenes,
    Frames(Layout),
}

/// Whether `head` is enough to tell that a stream of scenes or of pictures may follow.
pub fn may_start(head: &[u8]) -> bool {
    is_pnm(head) || starts_scenes(head)
}

fn starts_scenes(head: &[u8]) -> bool {
    let is_markup = head.trim_ascii_start().starts_with(b"<");
    !head.contains(&0) && !is_markup && signature::is_scene(head)
}

impl Stream {
    /// `None` for a single scene or picture, and for frames that are better left to ffmpeg.
    pub fn of(reader: Reader<'_>, candidate: &Candidate) -> Result<Option<Self>> {
        let options = reader.options;
        let head = &candidate.head;
        let is_live = options.is_live && candidate.is_pipe();
        let takes_frames = is_live || !ffmpeg::is_installed();
        let bytes = || candidate.peek().map(buffered);
        Ok(match options.read_as {
            _ if options.is_placed => None,
            None | Some(ReadAs::Scene) if starts_scenes(head) => {
                has_more(is_live, bytes()?, is_a_second_scene_in).then_some(Self::Scenes)
            }
            None | Some(ReadAs::Video)
                if is_pnm(head)
                    && (takes_frames || media::picture_stream(candidate)?.is_none()) =>
            {
                let rate = if is_live { LIVE_RATE } else { FILM_RATE };
                let stream = Self::Frames(Layout::Pnm { rate });
                let look = if candidate.is_pipe() {
                    is_anything_after_the_first
                } else {
                    is_a_second_picture_in
                };
                has_more(is_live, bytes()?, look).then_some(stream)
            }
            None | Some(ReadAs::Video) if takes_frames && Y4m::starts(head) => {
                match Y4m::read_header(&mut bytes()?) {
                    Ok(y4m) if !y4m.is_converted || !ffmpeg::is_installed() => {
                        Some(Self::Frames(Layout::Y4m(y4m)))
                    }
                    Err(error) if !ffmpeg::is_installed() => {
                        return Err(error.context(format!("cannot read {}", candidate.name)));
                    }
                    _ => None,
                }
            }
            Some(ReadAs::Raw { size, rate }) if takes_frames => Some(Self::Frames(Layout::Raw {
                size,
                rate: Hertz(rate),
            })),
            _ => None,
        })
    }

    /// Files that its scenes place are found beside `path`.
    pub fn open(self, reader: Reader<'_>, candidate: Candidate, path: &Path) -> Result<Input> {
        match self {
            Self::Scenes => scenes::open(reader, candidate, path),
            Self::Frames(layout) => frames::open(reader, candidate, layout),
        }
    }
}

fn buffered(reader: Box<dyn Read + Send>) -> Bytes {
    BufReader::with_capacity(BUFFER_BYTES, reader)
}

/// `look` reads one picture, says so, and then finds out whether there is another.
fn has_more(is_live: bool, bytes: Bytes, look: fn(Bytes, &dyn Fn()) -> bool) -> bool {
    if !is_live {
        return look(bytes, &|| {});
    }
    let (tell_of_first, first) = mpsc::channel();
    let (tell_of_more, more) = mpsc::channel();
    std::thread::spawn(move || {
        let is_there_more = look(bytes, &|| _ = tell_of_first.send(()));
        _ = tell_of_more.send(is_there_more);
    });
    _ = first.recv();
    more.recv_timeout(PATIENCE).unwrap_or(true)
}

fn is_a_second_scene_in(bytes: Bytes, tell_of_first: &dyn Fn()) -> bool {
    let mut splitter = Splitter::new(bytes);
    while splitter.openings() < 2 && matches!(splitter.next_piece(), Ok(Some(_))) {
        tell_of_first();
    }
    splitter.openings() >= 2
}

fn is_a_second_picture_in(bytes: Bytes, tell_of_first: &dyn Fn()) -> bool {
    byte_after_the_first(bytes, tell_of_first) == Some(b'P')
}

/// A file may have anything at its end, but in a pipe that is a sender's mistake, to be told of.
fn is_anything_after_the_first(bytes: Bytes, tell_of_first: &dyn Fn()) -> bool {
    byte_after_the_first(bytes, tell_of_first).is_some()
}

fn byte_after_the_first(mut bytes: Bytes, tell_of_first: &dyn Fn()) -> Option<u8> {
    Layout::Pnm { rate: FILM_RATE }.read(&mut bytes).ok()?;
    tell_of_first();
    let mut rest = bytes.bytes().map_while(io::Result::ok);
    rest.find(|byte| !byte.is_ascii_whitespace())
}

/// What a stream is read from.
struct Supply {
    name: String,
    bytes: Bytes,
    /// Opens a file again.
    reopen: Option<Box<dyn Fn() -> io::Result<Bytes> + Send + Sync>>,
}

impl Supply {
    /// It takes the pipe itself, since a place at its start would keep every byte in memory.
    fn of(candidate: Candidate) -> Result<Self> {
        let name = candidate.name;
        Ok(match candidate.medium {
            Medium::Pipe(branch) => Self {
                name,
                bytes: buffered(Box::new(branch)),
                reopen: None,
            },
            Medium::File(file) => {
                let open = move || Ok(buffered(Box::new(File::open((*file).as_ref())?)));
                Self {
                    bytes: open().map_err(|cause| Error::cannot("read", &name, cause))?,
                    name,
                    reopen: Some(Box::new(open)),
                }
            }
        })
    }
}

/// A stream whose first good picture has been read.
struct Begun {
    /// How many before that could not be.
    skipped: usize,
    first: Picture,
    rest: Arrivals,
    rate: Hertz,
    rewind: Option<Rewind>,
}

impl Begun {
    fn is_live(&self, reader: Reader<'_>) -> bool {
        reader.options.is_live && self.rewind.is_none()
    }

    fn footage(self, reader: Reader<'_>) -> Result<Arc<dyn Footage>> {
        if self.is_live(reader) {
            return Ok(Newest::follow(self.first, self.rest, self.rate)?);
        }
        let start = std::iter::repeat_n(None, self.skipped).chain([Some(Arc::clone(&self.first))]);
        let all = Box::new(start.chain(self.rest));
        let span = reader.options.longest_exposure * EXPOSURES_KEPT;
        Ok(Arc::new(Sequence::new(
            self.first,
            all,
            self.rate,
            span,
            self.rewind,
        )))
    }
}
