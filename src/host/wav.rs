//! The samples of a WAV file, read where they lie, or of a pipe, through a spool.

use super::spool::{Spool, Supply};
use crate::error::{Error, Result};
use crate::import::wav::Header;
use crate::sync::lock;
use crate::xy::{Frame, Samples};
use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

const MOST_BYTES_AT_ONCE: usize = 1 << 20;

fn broken(name: &str, why: impl Display) -> Error {
    Error::new(format!("{name} seems to be a WAV file, but {why}"))
}

pub struct WavFile {
    header: Header,
    /// Those that are really there, which may be fewer than the header states.
    frames: u64,
    reader: Mutex<Reader>,
}

struct Reader {
    file: File,
    /// Kept between reads.
    buffer: Vec<u8>,
}

impl WavFile {
    pub fn open(file: File, name: &str) -> Result<Self> {
        let size = file.metadata().map_err(|cause| broken(name, cause))?.len();
        let header = Header::read(&mut BufReader::new(&file)).map_err(|why| broken(name, why))?;
        let present = size.saturating_sub(header.offset);
        let frames = header.stated.unwrap_or(present).min(present) / header.block() as u64;
        if frames == 0 {
            return Err(broken(name, "it has no samples"));
        }
        let buffer = Vec::new();
        Ok(Self {
            header,
            frames,
            reader: Mutex::new(Reader { file, buffer }),
        })
    }

    pub fn cut_off_warning(&self, name: &str) -> Option<String> {
        let stated_frames = self.header.stated? / self.header.block() as u64;
        if stated_frames <= self.frames {
            return None;
        }
        let found = self.frames as f64 / self.rate();
        let stated = stated_frames as f64 / self.rate();
        Some(format!(
            "{name} is cut off: it has {found:.2} s of the {stated:.2} s that it states"
        ))
    }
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
        let block = self.header.block();
        let Reader { file, buffer } = &mut *lock(&self.reader);
        let start = SeekFrom::Start(self.header.offset + first * block as u64);
        if file.seek(start).is_err() {
            return 0;
        }
        let mut done = 0;
        for part in frames[..count].chunks_mut(MOST_BYTES_AT_ONCE / block) {
            buffer.resize(part.len() * block, 0);
            if file.read_exact(buffer).is_err() {
                break;
            }
            self.header.decode(buffer, part);
            done += part.len();
        }
        done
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
) -> Result<Arc<dyn Samples>> {
    let mut pipe = BufReader::new(pipe);
    let header = Header::read(&mut pipe).map_err(|why| broken(name, why))?;
    let mut data = pipe.take(header.stated.unwrap_or(u64::MAX));
    let mut block = vec![0; header.block()];
    let frames = std::iter::from_fn(move || {
        data.read_exact(&mut block).ok()?;
        Some(header.frame(&block))
    });
    let stated_frames = header.stated.map(|bytes| bytes / header.block() as u64);
    let spool = Spool::new(header.rate.into(), header.channels, supply)?;
    spool.fill_from(frames, stated_frames);
    Ok(spool)
}
