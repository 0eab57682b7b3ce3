//! Sound and video: through our own decoders where they serve, and otherwise through ffmpeg.

use super::candidate::Candidate;
use super::content::{Content, Reader};
use super::{signature, structure};
use crate::display_list::Held;
use crate::error::{Error, ErrorKind, Result};
use crate::host::numbering::Pattern;
use crate::host::spool::Supply;
use crate::host::video::{Container, Decoded, Medium, Packing, Probed};
use crate::host::{self, wav::WavFile};
use crate::import::wav::{self, Header};
use crate::selection::Kind;
use crate::xy::Samples;
use std::io::BufReader;
use std::path::Path;
use std::sync::Arc;

/// Every use of ffmpeg starts here.
fn container(
    reader: Reader<'_>,
    name: &str,
    medium: Medium,
    packing: Packing,
) -> Result<Container> {
    if reader.options.forbids_programs {
        let error =
            Error::new("that takes ffmpeg, which this program has not allowed a scene to start");
        return Err(error
            .help("`Scene::open_with_ffmpeg` allows it")
            .of_kind(ErrorKind::Unsupported));
    }
    Container::new(name, medium, packing)
}

fn probe(reader: Reader<'_>, candidate: &Candidate, packing: Packing) -> Result<Probed> {
    Probed::new(container(
        reader,
        &candidate.name,
        candidate.medium.clone(),
        packing,
    )?)
}

/// `None` if ffmpeg finds nothing to play in it. The error is that there is no ffmpeg to ask.
pub fn ffmpegs_opinion(reader: Reader<'_>, candidate: &Candidate) -> Result<Option<Probed>> {
    let container = container(
        reader,
        &candidate.name,
        candidate.medium.clone(),
        Packing::Any,
    )?;
    Ok(Probed::new(container)
        .ok()
        .filter(Probed::has_something_to_play))
}

/// For what our own reader has refused with `error`, which stands unless ffmpeg does better.
pub fn second_opinion(reader: Reader<'_>, candidate: Candidate, error: Error) -> Result<Content> {
    match ffmpegs_opinion(reader, &candidate) {
        Ok(Some(probed)) => open(reader, candidate, probed).map_err(|_| error),
        Ok(None) => Err(error),
        Err(refusal) if reader.options.forbids_programs || cfg!(target_family = "wasm") => {
            Err(error.help(refusal.summary()))
        }
        Err(_) => Err(error.help("ffmpeg may be able to read it, if it is installed")),
    }
}

pub fn open(reader: Reader<'_>, candidate: Candidate, probed: Probed) -> Result<Content> {
    // Its place at the start of a pipe would keep every byte in memory.
    drop(candidate.medium);
    let decoded = probed.open(reader.options, reader.trouble);
    let decoded =
        decoded.map_err(|error| error.context(format!("cannot read {}", candidate.name)))?;
    if let Decoded::Video {
        footage,
        sound: None,
    } = &decoded
        && footage.is_one_picture()
    {
        let still = Held::of(&**footage);
        return Ok(Content::Drawing(Kind::Picture, Arc::new(still)));
    }
    Ok(Content::Media(decoded))
}

pub fn video(reader: Reader<'_>, mut candidate: Candidate, packing: Packing) -> Result<Content> {
    make_playable(reader, &mut candidate)?;
    let probed = probe(reader, &candidate, packing).map_err(|error| {
        error.context(format!(
            "{} seems to be video, but cannot be read",
            candidate.name
        ))
    })?;
    open(reader, candidate, probed)
}

/// Copies a pipe to a file if it has one index for all of its data, which is often at the end.
fn make_playable(reader: Reader<'_>, candidate: &mut Candidate) -> Result<()> {
    if !candidate.is_pipe() {
        return Ok(());
    }
    let what = if signature::is_caf(&candidate.head) {
        "a CAF file"
    } else if signature::is_quicktime(&candidate.head)
        && structure::is_fragmented(candidate.peek()?) != Some(true)
    {
        "an MP4 or a MOV"
    } else {
        return Ok(());
    };
    reader.options.announce(&format!(
        "{} is {what}, which must be seen whole, so it is being copied first; \
         Matroska, NUT and MPEG-TS play as they arrive",
        candidate.name
    ));
    candidate.on_disk()?;
    Ok(())
}

/// How it is packed, if it is picture after picture.
pub fn picture_stream(candidate: &Candidate) -> Result<Option<Packing>> {
    Ok(structure::picture_stream(&candidate.head, candidate.peek()?).map(Packing::Pictures))
}

/// Numbered pictures, from the one with the first of `numbers` until there is a gap.
pub fn sequence(
    reader: Reader<'_>,
    path: &Path,
    pattern: &Pattern,
    numbers: &[u64],
) -> Result<Content> {
    let name = path.display().to_string();
    if let Some(pair) = numbers.windows(2).find(|pair| pair[1] != pair[0] + 1) {
        let missing = pattern.path(pair[0] + 1);
        reader.trouble.warn(format!(
            "{name} stops at a gap: there is no {}",
            missing.display()
        ));
    }
    let medium = Medium::File(Arc::new(pattern.for_ffmpeg()));
    let failed = |error: Error| error.context(format!("cannot read {name}"));
    let container = container(reader, &name, medium, Packing::Numbered(numbers[0]))?;
    let probed = Probed::new(container).map_err(failed)?;
    Ok(Content::Media(
        probed
            .open(reader.options, reader.trouble)
            .map_err(failed)?,
    ))
}

pub fn sound(reader: Reader<'_>, mut candidate: Candidate) -> Result<Content> {
    if wav::is_wav(&candidate.head) {
        return match Header::read(&mut BufReader::new(candidate.peek()?)) {
            Ok(_) => wav_samples(reader, candidate).map(as_content),
            Err(why) => {
                let error = host::wav::broken(&candidate.name, why);
                second_opinion(reader, candidate, error)
            }
        };
    }
    let Some(codec) = signature::compressed_sound(&candidate.head) else {
        make_playable(reader, &mut candidate)?;
        let failed =
            |error: Error| error.context(format!("cannot read {} as sound", candidate.name));
        let mut probed = probe(reader, &candidate, Packing::Any).map_err(failed)?;
        probed.keep_only_sound().map_err(failed)?;
        return open(reader, candidate, probed);
    };
    match decompress(reader, &mut candidate)? {
        Ok(samples) => Ok(as_content(samples)),
        Err(why) => {
            let error = candidate.seems_to_be(&format!("{codec}, but cannot be decoded: {why}"));
            second_opinion(reader, candidate, error)
        }
    }
}

fn as_content(samples: Arc<dyn Samples>) -> Content {
    Content::Media(Decoded::Sound(samples))
}

fn wav_samples(reader: Reader<'_>, candidate: Candidate) -> Result<Arc<dyn Samples>> {
    let name = &candidate.name;
    match candidate.medium {
        Medium::File(file) => Ok(Arc::new(WavFile::open(
            (*file).as_ref(),
            name,
            reader.trouble,
        )?)),
        Medium::Pipe(branch) => {
            let supply = Supply::live_if(reader.options.is_live);
            host::wav::stream(branch, name, supply, reader.trouble)
        }
    }
}

/// The inner error is our decoder's refusal.
#[cfg(feature = "codecs")]
fn decompress(reader: Reader<'_>, candidate: &mut Candidate) -> Result<Result<Arc<dyn Samples>>> {
    if candidate.is_pipe() {
        reader.options.announce(&format!(
            "{} is compressed sound, which is read to its end first; WAV plays as it arrives",
            candidate.name
        ));
    }
    let location = candidate.on_disk()?;
    Ok(host::compressed::open(
        &location,
        &candidate.name,
        reader.trouble,
    ))
}

#[cfg(not(feature = "codecs"))]
fn decompress(_: Reader<'_>, _: &mut Candidate) -> Result<Result<Arc<dyn Samples>>> {
    Ok(Err(Error::new(
        "this glowtube was built without the `codecs` feature",
    )))
}
