//! Samples that are read where they lie.

use super::{Store, to_samples};
use crate::error::{Error, Result};
use crate::host::files::shrunk;
use crate::host::video::Location;
use crate::selection::Trouble;
use crate::sync::lock;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::sync::Mutex;

const SAMPLE_BYTES: u64 = size_of::<i16>() as u64;

pub struct SampleFile {
    file: Mutex<File>,
    length: u64,
    name: String,
    trouble: Trouble,
}

impl SampleFile {
    pub fn open(path: Location, name: &str, trouble: Trouble) -> Result<Self> {
        let failed = |cause| Error::cannot("read", name, cause);
        let file = File::open((*path).as_ref()).map_err(failed)?;
        Ok(Self {
            length: file.metadata().map_err(failed)?.len() / SAMPLE_BYTES,
            file: Mutex::new(file),
            name: name.into(),
            trouble,
        })
    }
}

impl Store for SampleFile {
    fn read(&self, first: u64, samples: &mut [f32]) {
        let first = first.min(self.length);
        let count = (self.length - first).min(samples.len() as u64);
        let mut bytes = vec![0; (count * SAMPLE_BYTES) as usize];
        let mut file = lock(&self.file);
        let sought = file.seek(SeekFrom::Start(first * SAMPLE_BYTES));
        match sought.and_then(|_| file.read_exact(&mut bytes)) {
            Ok(()) => {
                for (sample, value) in samples.iter_mut().zip(to_samples(&bytes)) {
                    *sample = value.into();
                }
            }
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                self.trouble.fail(shrunk(&self.name))
            }
            Err(cause) => self.trouble.fail(Error::cannot("read", &self.name, cause)),
        }
    }

    fn shortfall(&self, wanted: u64) -> Option<u64> {
        Some(self.length).filter(|length| *length < wanted)
    }

    fn arrived(&self) -> u64 {
        self.length
    }

    fn length(&self) -> Option<u64> {
        Some(self.length)
    }
}
