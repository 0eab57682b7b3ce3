//! What a file or a pipe holds, as told by its content.

use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::host::spool::Supply;
use crate::host::{self, compressed, tek_pipe, video};
use crate::import::{picture, tek, wav};
use crate::notation::{decode_text, read_limited};
use crate::xy::Samples;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

pub const SUPPORTED: &str = "glowtube reads RON scenes, SVG, SVGZ, Tektronix 4014 streams, PNG, JPEG, GIF, WAV, FLAC, MP3, Ogg and video";
/// Bytes looked at to tell what a file is.
const HEAD: u64 = 4096;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether a pipe is played as it arrives, instead of being read to its end first.
    pub is_live: bool,
    /// Whether a vector tube hatches an SVG's fills, instead of outlining them.
    pub hatches: bool,
    pub baud: Option<f64>,
    /// From 1.
    pub page: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Picture,
    Video,
    Svg,
    Tek,
}

pub enum Content {
    /// With its soundtrack, if it has one.
    Drawing(Kind, Arc<dyn Drawing>, Option<Arc<dyn Samples>>),
    Sound(Arc<dyn Samples>),
    /// Nothing known here, but text.
    Text(String),
}

/// What is in `path`, which is `-` for standard input, and anything that the user should be warned of.
pub fn open(path: &Path, options: Options) -> Result<(Content, Option<String>)> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin {
        "standard input".into()
    } else {
        path.display().to_string()
    };
    let failed = |cause: io::Error| Error::cannot("read", &name, cause);
    let mut reader: Box<dyn Read + Send> = if is_stdin {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(failed)?)
    };
    let (is_file, head) = (
        !is_stdin && path.is_file(),
        read_head(&mut reader, options.is_live).map_err(failed)?,
    );
    let mut whole = Cursor::new(head.clone()).chain(reader);
    let is_live = options.is_live && !is_file;

    if wav::is_wav(&head) {
        return match is_file {
            true => host::wav::open(File::open(path).map_err(failed)?, &name)
                .map(|(samples, warning)| (Content::Sound(samples), warning)),
            false => Ok((
                Content::Sound(host::wav::stream(
                    whole,
                    &name,
                    if is_live { Supply::Live } else { Supply::Whole },
                )?),
                None,
            )),
        };
    } else if compressed::kind(&head).is_some() || video::is_video(&head) {
        // These formats must be sought in, so a pipe is copied to a file.
        let file: video::Location = if is_file {
            Arc::new(path.to_owned())
        } else {
            Arc::new(copy(&mut whole).map_err(failed)?)
        };
        return Ok((seekable(&file, &head, &name)?, None));
    }
    if head.windows(3).take(64).any(|bytes| bytes == b"\x1b%!") {
        return Err(Error::new(format!(
            "{name} seems to be for a Tektronix 4100, a later protocol"
        ))
        .help("in gnuplot, `set term tek40xx`"));
    }
    let drawing = |kind, drawing| Ok((Content::Drawing(kind, drawing, None), None));
    let is_known = picture::is_picture(&head)
        || is_svg(&head)
        || decode_text(&head)
            .lines()
            .any(|line| line.trim_start().starts_with("Scene("));
    if !is_known && tek::is_tek(&head) && is_live && options.page.is_none() {
        return drawing(Kind::Tek, tek_pipe::follow(whole, options.baud));
    }
    let bytes = read_limited(whole, &name)?;
    if picture::is_picture(&bytes) {
        drawing(Kind::Picture, picture::read(&bytes, &name)?)
    } else if is_svg(&bytes) {
        read_svg(&bytes, &name, options)
    } else if !is_known && (tek::is_tek(&head) || tek::is_tek(&bytes)) {
        drawing(
            Kind::Tek,
            tek::read(&bytes, &name, options.baud, options.page)?,
        )
    } else {
        let text = decode_text(&bytes);
        unsupported(&head, &text).map_or(Ok((Content::Text(text), None)), |kind| {
            Err(Error::new(format!("{name} seems to be {kind}")).help(SUPPORTED))
        })
    }
}

/// A live pipe may pause after its first few bytes, so those that settle the matter are enough.
fn read_head(reader: &mut impl Read, is_live: bool) -> io::Result<Vec<u8>> {
    let (mut head, mut filled) = (vec![0; HEAD as usize], 0);
    while filled < head.len()
        && !(is_live && (wav::is_wav(&head[..filled]) || tek::is_tek(&head[..filled])))
    {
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

fn copy(reader: &mut impl Read) -> io::Result<tempfile::TempPath> {
    let mut file = tempfile::NamedTempFile::new()?;
    io::copy(reader, &mut file)?;
    file.rewind().map(|()| file.into_temp_path())
}

/// Compressed sound, or whatever ffmpeg finds.
fn seekable(file: &video::Location, head: &[u8], name: &str) -> Result<Content> {
    let has = |codec: &[u8]| head.windows(codec.len()).any(|bytes| bytes == codec);
    if let Some(kind) = compressed::kind(head)
        .filter(|kind| *kind != "Ogg" || has(b"\x01vorbis") && !has(b"\x80theora"))
    {
        let opened =
            File::open((**file).as_ref()).map_err(|cause| Error::cannot("read", name, cause))?;
        return compressed::open(opened, name, kind).map(Content::Sound);
    }
    match video::open(file, name)? {
        (Some(picture), sound) => Ok(Content::Drawing(Kind::Video, picture, sound)),
        (None, sound) => sound
            .map(Content::Sound)
            .ok_or_else(|| Error::new(format!("{name} has nothing to play"))),
    }
}

fn is_svg(bytes: &[u8]) -> bool {
    let text = decode_text(&bytes[..bytes.len().min(1 << 16)]);
    let text = text.trim_start().to_lowercase();
    bytes.starts_with(&[0x1f, 0x8b])
        || text.starts_with('<')
            && (text.contains("<svg") || text.contains(":svg"))
            && !text.contains("<html")
}

#[cfg(feature = "svg")]
fn read_svg(bytes: &[u8], name: &str, options: Options) -> Result<(Content, Option<String>)> {
    let (still, warning) = crate::import::svg::read(bytes, name, options.hatches)
        .map_err(|error| error.help(SUPPORTED))?;
    Ok((Content::Drawing(Kind::Svg, Arc::new(still), None), warning))
}

#[cfg(not(feature = "svg"))]
fn read_svg(_: &[u8], name: &str, _: Options) -> Result<(Content, Option<String>)> {
    Err(Error::new(format!(
        "{name} seems to be SVG, but this glowtube was built without the `svg` feature"
    )))
}

/// What a file is, if it is plainly not a scene either.
fn unsupported(head: &[u8], text: &str) -> Option<String> {
    let signatures: [(&[u8], &str); 6] = [
        (b"%PDF", "a PDF document"),
        (b"%!", "PostScript"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"ILDA", "an ILDA laser file"),
        (b"FORM", "AIFF sound"),
        (b"\x7fELF", "a program"),
    ];
    let known = signatures
        .into_iter()
        .find(|signature| head.starts_with(signature.0))
        .map(|signature| signature.1.to_owned());
    let picture = || {
        image::guess_format(head)
            .ok()
            .map(|format| format!("a {} picture", format!("{format:?}").to_uppercase()))
    };
    known
        .or_else(picture)
        .or_else(|| match text.trim_start().chars().next() {
            _ if text.contains("Scene") => None,
            _ if text
                .chars()
                .take(HEAD as usize)
                .any(|c| c.is_control() && !c.is_whitespace()) =>
            {
                Some("binary data of no known kind".into())
            }
            Some('<') => Some("XML or HTML, but not SVG".into()),
            Some('{' | '[') if !text.contains('(') => Some("JSON".into()),
            Some(_) if !text.contains('(') && !text.trim_start().starts_with("//") => {
                Some("plain text".into())
            }
            _ => None,
        })
}
