//! The samples of a WAV file, read where they lie, or of a pipe, through a spool.

use super::spool::{Spool, Supply};
use crate::error::{Error, Result};
use crate::import::wav::Header;
use crate::sync::lock;
use crate::xy::{Frame, Samples};
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

fn broken(name: &str, why: &str) -> Error {
    Error::new(format!("{name} seems to be a WAV file, but {why}"))
}

/// A file, read where it lies.
struct WavFile {
    header: Header,
    frames: u64,
    file: Mutex<(File, Vec<u8>)>,
}

/// The samples, and a warning if the file is cut off.
pub fn open(mut file: File, name: &str) -> Result<(Arc<dyn Samples>, Option<String>)> {
    let size = file
        .seek(SeekFrom::End(0))
        .and_then(|size| file.rewind().map(|()| size))
        .map_err(|cause| broken(name, &cause.to_string()))?;
    let header = Header::read(&mut BufReader::new(&file)).map_err(|why| broken(name, &why))?;
    let (present, block) = (size.saturating_sub(header.offset), header.block() as u64);
    let frames = header.stated.unwrap_or(present).min(present) / block;
    if frames == 0 {
        return Err(broken(name, "it has no samples"));
    }
    let seconds = |bytes: u64| (bytes / block) as f64 / f64::from(header.rate);
    let cut_off = header.stated.filter(|stated| stated / block > frames);
    let warning = cut_off.map(|stated| {
        format!(
            "{name} is cut off: it has {:.2} s of the {:.2} s that it states",
            seconds(present),
            seconds(stated)
        )
    });
    Ok((
        Arc::new(WavFile {
            header,
            frames,
            file: Mutex::new((file, Vec::new())),
        }),
        warning,
    ))
}

/// The samples of a pipe.
pub fn stream(
    from: impl Read + Send + 'static,
    name: &str,
    supply: Supply,
) -> Result<Arc<dyn Samples>> {
    let mut from = BufReader::new(from);
    let header = Header::read(&mut from).map_err(|why| broken(name, &why))?;
    let (spool, feeder) = Spool::new(header.rate.into(), header.channels, supply)?;
    let (mut from, mut block) = (
        from.take(header.stated.unwrap_or(u64::MAX)),
        vec![0; header.block()],
    );
    let frames = std::iter::from_fn(move || {
        from.read_exact(&mut block)
            .ok()
            .map(|()| header.frame(&block))
    });
    feeder.drain(
        frames,
        header.stated.map(|stated| stated / header.block() as u64),
    );
    Ok(spool)
}

impl Samples for WavFile {
    fn rate(&self) -> f64 {
        self.header.rate.into()
    }

    fn channels(&self) -> usize {
        self.header.channels
    }

    fn read(&self, first: u64, frames: &mut [Frame]) -> usize {
        let (count, block) = (
            self.frames.saturating_sub(first).min(frames.len() as u64) as usize,
            self.header.block(),
        );
        let (file, bytes) = &mut *lock(&self.file);
        if count == 0
            || file
                .seek(SeekFrom::Start(self.header.offset + first * block as u64))
                .is_err()
        {
            return 0;
        }
        let mut done = 0;
        for part in frames[..count].chunks_mut((1 << 20) / block) {
            bytes.resize(part.len() * block, 0);
            if file.read_exact(bytes).is_err() {
                break;
            }
            self.header.decode(bytes, part);
            done += part.len();
        }
        done
    }

    fn length(&self, _: bool) -> Option<u64> {
        Some(self.frames)
    }
}
