//! Hands a file or a pipe to the reader that the evidence calls for.
//!
//! Signatures come first, then ffmpeg's opinion, and last Tektronix streams, which have no signature.

use super::candidate::Candidate;
use super::stream::{self, Stream};
use super::{media, signature};
use crate::display_list::Drawing;
use crate::error::{Error, ErrorKind, Result};
use crate::host::signal::RecordedSignal;
use crate::host::tek_pipe;
use crate::host::video::{Decoded, Medium, Packing};
use crate::import::{ilda, obj, picture, tek, wav};
use crate::notation::decode_text;
use crate::scene::Scene;
use crate::selection::{Input, Kind, ReadAs, ReadOptions, Trouble};
use std::path::Path;
use std::sync::Arc;

const SUPPORTED: &str = "glowtube reads RON scenes, SVG, SVGZ, Tektronix 4014 streams, OBJ models, \
    ILDA laser shows, pictures, sound and video; `--as KIND` overrules its guess";

pub enum Content {
    Drawing(Kind, Arc<dyn Drawing>),
    Media(Decoded),
    Stream(Box<Input>),
    /// Nothing known here, but text.
    Text(String),
}

/// What every reader is given.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub options: &'a ReadOptions,
    pub trouble: &'a Trouble,
}

impl Reader<'_> {
    /// What is in `path`, which is `-` for standard input.
    pub fn read(self, path: &Path) -> Result<Content> {
        let is_pipe = !path.is_file();
        let is_enough = |head: &[u8]| match self.options.read_as {
            Some(ReadAs::Tek | ReadAs::Signal(_) | ReadAs::Raw { .. }) => true,
            _ if is_pipe && stream::may_start(head) => true,
            _ => {
                self.options.is_live
                    && (wav::is_wav(head) || is_only_for_ffmpeg(head) || tek::is_tek(head))
            }
        };
        let candidate = Candidate::open(path, is_enough)?;
        if let Some(stream) = Stream::of(self, &candidate)? {
            return Ok(Content::Stream(Box::new(
                stream.open(self, candidate, path)?,
            )));
        }
        match self.options.read_as {
            Some(kind) => self.read_as(kind, candidate),
            None => self.recognise(candidate),
        }
    }

    fn read_as(self, kind: ReadAs, candidate: Candidate) -> Result<Content> {
        match kind {
            ReadAs::Scene => Ok(Content::Text(decode_text(&candidate.bytes()?))),
            ReadAs::Svg => self.svg(&candidate),
            ReadAs::Tek => self.tek(candidate),
            ReadAs::Obj => self.model(&decode_text(&candidate.bytes()?), &candidate.name),
            ReadAs::Ilda => laser_show(&candidate),
            ReadAs::Picture => self.picture(candidate),
            ReadAs::Video => media::video(self, candidate, Packing::Any),
            ReadAs::Sound => media::sound(self, candidate),
            ReadAs::Signal(standard) => {
                let signal = RecordedSignal::open(
                    &candidate.name,
                    candidate.medium,
                    standard,
                    self.options,
                    self.trouble,
                )?;
                Ok(Content::Media(Decoded::Video {
                    footage: Arc::new(signal),
                    sound: None,
                }))
            }
            ReadAs::Raw { size, rate } => {
                media::video(self, candidate, Packing::Raw { size, rate })
            }
        }
    }

    fn recognise(self, candidate: Candidate) -> Result<Content> {
        let head = &candidate.head;
        if head.is_empty() && candidate.is_pipe() {
            return Err(Error::new(format!("{} is empty", candidate.name)));
        }
        if ilda::is_ilda(head) {
            laser_show(&candidate)
        } else if wav::is_wav(head)
            || signature::compressed_sound(head).is_some()
            || signature::is_caf(head)
        {
            media::sound(self, candidate)
        } else if signature::is_video(head) {
            media::video(self, candidate, Packing::Common)
        } else if picture::is_picture(head) {
            match media::picture_stream(&candidate)? {
                Some(packing) => media::video(self, candidate, packing),
                None => self.picture(candidate),
            }
        } else if signature::is_svg(head) {
            self.svg(&candidate)
        } else if signature::is_scene(head) {
            self.read_as(ReadAs::Scene, candidate)
        } else {
            self.without_signature(candidate)
        }
    }

    fn without_signature(self, candidate: Candidate) -> Result<Content> {
        let head = &candidate.head;
        if tek::is_tek_4100(head) {
            let error = candidate.seems_to_be("for a Tektronix 4100, a later protocol");
            return Err(error.help("in gnuplot, `set term tek40xx`"));
        }
        if let Some(what) = signature::foreign_format(head) {
            return Err(candidate.seems_to_be(what).help(SUPPORTED));
        }
        // A terminal's stream may pause for good, and ffmpeg would wait for more of it.
        if self.options.is_live && candidate.is_pipe() && tek::is_tek(head) {
            return self.tek(candidate);
        }
        let mut advice = SUPPORTED.to_owned();
        if signature::is_binary(&decode_text(head)) {
            match media::ffmpegs_opinion(self, &candidate) {
                Ok(Some(probed)) => return media::open(self, candidate, probed),
                Ok(None) => {}
                Err(missing) => advice = format!("{}; {SUPPORTED}", missing.summary()),
            }
        }

        let bytes = candidate.bytes()?;
        if signature::is_svg(&bytes) {
            return self.svg(&candidate);
        }
        if tek::is_tek(head) || tek::is_tek(&bytes) {
            return self.tek(candidate);
        }
        if candidate.name.to_lowercase().ends_with(".s16") {
            advice = "if it is a composite signal, add `--as ntsc` or `--as pal`".into();
        }
        let text = decode_text(&bytes);
        if obj::is_obj(&text) && !text.contains("Scene(") {
            return self.model(&text, &candidate.name);
        }
        match signature::unsupported(head, &text) {
            Some(what) => Err(candidate.seems_to_be(&what).help(advice)),
            None => Ok(Content::Text(text)),
        }
    }

    fn picture(self, candidate: Candidate) -> Result<Content> {
        let bytes = candidate.bytes()?;
        let name = &candidate.name;
        let read = if self.options.restores() {
            picture::read_restored(&bytes, name, |note| self.options.announce(note))
        } else if self.options.is_placed {
            picture::read_as_sprite(&bytes, name)
        } else {
            picture::read(&bytes, name)
        };
        match read {
            Ok(drawing) => Ok(Content::Drawing(Kind::Picture, drawing)),
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                media::second_opinion(self, candidate, error)
            }
            Err(error) => Err(error),
        }
    }

    fn model(self, text: &str, name: &str) -> Result<Content> {
        let model = obj::read(text, name)?;
        if let Some(warning) = model.warning {
            self.trouble.warn(warning);
        }
        Ok(Content::Drawing(
            Kind::Model,
            Arc::new(Scene::turntable(model.solid, name)?),
        ))
    }

    fn tek(self, candidate: Candidate) -> Result<Content> {
        let ReadOptions {
            baud,
            page,
            is_live,
            ..
        } = *self.options;
        let drawing = match candidate.medium {
            Medium::Pipe(branch) if is_live && page.is_none() => tek_pipe::follow(branch, baud),
            _ => tek::read(&candidate.bytes()?, &candidate.name, baud, page)?,
        };
        Ok(Content::Drawing(Kind::Tek, drawing))
    }

    #[cfg(feature = "svg")]
    fn svg(self, candidate: &Candidate) -> Result<Content> {
        let read =
            crate::import::svg::read(&candidate.bytes()?, &candidate.name, self.options.hatches);
        let svg = read.map_err(|error| error.help(SUPPORTED))?;
        if let Some(warning) = svg.warning {
            self.trouble.warn(warning);
        }
        Ok(Content::Drawing(Kind::Svg, Arc::new(svg.still)))
    }

    #[cfg(not(feature = "svg"))]
    fn svg(self, candidate: &Candidate) -> Result<Content> {
        let error =
            candidate.seems_to_be("SVG, but this glowtube was built without the `svg` feature");
        Err(error.of_kind(ErrorKind::Unsupported))
    }
}

fn laser_show(candidate: &Candidate) -> Result<Content> {
    let show = ilda::read(candidate.bytes()?, &candidate.name)?;
    Ok(Content::Drawing(Kind::Laser, Arc::new(show)))
}

/// It takes more of an Ogg file to tell whether it holds nothing but Vorbis.
fn is_only_for_ffmpeg(head: &[u8]) -> bool {
    signature::is_video(head) && !head.starts_with(b"OggS")
}
