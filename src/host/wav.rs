//! The samples of a WAV file, read where they lie, or of a pipe, through a spool.

use super::files::{cannot_read, cut_off, shrunk};
use super::spool::{Producer, Spool, Supply};
use crate::error::{Error, Result};
use crate::import::wav::Header;
use crate::selection::Trouble;
use crate::sync::lock;
use crate::units::Seconds;
use crate::xy::{Frame, Samples};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex};

const MOST_BYTES_AT_ONCE: usize = 1 << 20;
/// More than this after the stated samples, if it is no chunk or tag, is more samples.
const LONGEST_PADDING: u64 = 4096;

pub fn broken(name: &str, why: impl Display) -> Error {
    Error::new(format!("{name} seems to be a WAV file, but {why}"))
}

/// How long so many `bytes` of samples last.
fn length_of(header: &Header, bytes: u64) -> Seconds {
    Seconds((bytes / header.block() as u64) as f64 / f64::from(header.rate))
}

pub struct WavFile {
    name: String,
    header: Header,
    /// Those that are really there, whatever the header states.
    frames: u64,
    cursor: Mutex<Cursor>,
    trouble: Trouble,
}

struct Cursor {
    file: File,
    /// Kept between reads.
    buffer: Vec<u8>,
}

impl WavFile {
    pub fn open(path: &Path, name: &str, trouble: &Trouble) -> Result<Self> {
        let failed = |cause| cannot_read(path, cause);
        let mut file = File::open(path).map_err(failed)?;
        let header = Header::read(&mut BufReader::new(&file)).map_err(|why| broken(name, why))?;
        let present = file
            .metadata()
            .map_err(failed)?
            .len()
            .saturating_sub(header.offset);
        let stated = header.stated.unwrap_or(present);
        let [found_length, stated_length] =
            [present, stated].map(|bytes| length_of(&header, bytes));

        let mut bytes = stated.min(present);
        if found_length < stated_length {
            trouble.warn(cut_off(name, found_length, stated_length));
        } else if present > stated + LONGEST_PADDING
            && !is_chunk_at(&mut file, header.offset + stated).map_err(failed)?
        {
            // A recorder that was stopped short leaves a header that is out of date.
            trouble.warn(format!(
                "{name} states {:.2} s but has {:.2} s, which is all played",
                stated_length.0, found_length.0
            ));
            bytes = present;
        }
        let frames = bytes / header.block() as u64;
        if frames == 0 {
            return Err(broken(name, "it has no samples"));
        }
        let buffer = Vec::new();
        Ok(Self {
            name: name.into(),
            header,
            frames,
            cursor: Mutex::new(Cursor { file, buffer }),
            trouble: trouble.clone(),
        })
    }

    fn read_all(&self, first: u64, frames: &mut [Frame]) -> io::Result<()> {
        let block = self.header.block();
        let Cursor { file, buffer } = &mut *lock(&self.cursor);
        file.seek(SeekFrom::Start(self.header.offset + first * block as u64))?;
        for part in frames.chunks_mut(MOST_BYTES_AT_ONCE / block) {
            buffer.resize(part.len() * block, 0);
            file.read_exact(buffer)?;
            self.header.decode(buffer, part);
        }
        Ok(())
    }
}

/// Whether a chunk or a tag starts at `offset`, or after a byte of padding.
fn is_chunk_at(file: &mut File, offset: u64) -> io::Result<bool> {
    let mut bytes = [0; 4];
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(&mut bytes)?;
    let is_name = |name: &[u8]| {
        name.iter()
            .all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
    };
    Ok(bytes.windows(3).any(is_name))
}

impl Samples for WavFile {
    fn rate(&self) -> f64 {
        self.header.rate.into()
    }

    fn channels(&self) -> usize {
        self.header.channels
    }

    fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let count = self.frames.saturating_sub(first).min(frames.len() as u64) as usize;
        if count == 0 {
            return 0;
        }
        let Err(cause) = self.read_all(first, &mut frames[..count]) else {
            return count;
        };
        self.trouble.fail(match cause.kind() {
            ErrorKind::UnexpectedEof => shrunk(&self.name),
            _ => Error::cannot("read", &self.name, cause),
        });
        0
    }

    fn length(&self) -> Option<u64> {
        Some(self.frames)
    }
}

/// The samples of a pipe.
pub fn stream(
    pipe: impl Read + Send + 'static,
    name: &str,
    supply: Supply,
    trouble: &Trouble,
) -> Result<Arc<dyn Samples>> {
    let mut pipe = BufReader::new(pipe);
    let header = Header::read(&mut pipe).map_err(|why| broken(name, why))?;
    let producer = WavPipe {
        name: name.into(),
        header,
        samples: pipe.take(header.stated.unwrap_or(u64::MAX)),
    };
    Ok(Spool::start(
        producer,
        header.rate.into(),
        header.channels,
        supply,
        trouble,
    )?)
}

struct WavPipe<R> {
    name: String,
    header: Header,
    samples: R,
}

impl<R: Read + Send + 'static> Producer for WavPipe<R> {
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        let mut block = vec![0; self.header.block()];
        for _ in 0..count {
            match self.samples.read_exact(&mut block) {
                Ok(()) => frames.push(self.header.frame(&block)),
                Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => break,
                Err(cause) => return Err(Error::cannot("read", &self.name, cause)),
            }
        }
        Ok(())
    }

    fn finish(self, found: Seconds, trouble: &Trouble) -> Result<()> {
        if let Some(bytes) = self.header.stated
            && found < length_of(&self.header, bytes)
        {
            trouble.warn(cut_off(&self.name, found, length_of(&self.header, bytes)));
        }
        Ok(())
    }
}
