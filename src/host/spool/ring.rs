//! Frames of sound in a temporary file.

use crate::xy::Frame;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const FRAME_BYTES: u64 = size_of::<Frame>() as u64;

/// A file in which each frame takes the place of the one `capacity` before it.
pub struct Ring {
    file: File,
    pub capacity: u64,
}

impl Ring {
    pub fn new(capacity: u64) -> io::Result<Self> {
        // It has no name, so nothing is left of it however the program ends.
        let file = tempfile::tempfile()?;
        Ok(Self { file, capacity })
    }

    pub fn read(&mut self, first: u64, frames: &mut [Frame]) -> io::Result<()> {
        self.each_stretch(first, frames.len(), |file, part| {
            file.read_exact(bytemuck::cast_slice_mut(&mut frames[part]))
        })
    }

    pub fn write(&mut self, first: u64, frames: &[Frame]) -> io::Result<()> {
        self.each_stretch(first, frames.len(), |file, part| {
            file.write_all(bytemuck::cast_slice(&frames[part]))
        })
    }

    /// Calls `transfer` for each stretch of the file that `count` frames from `first` lie in.
    fn each_stretch(
        &mut self,
        first: u64,
        count: usize,
        mut transfer: impl FnMut(&mut File, Range<usize>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut done = 0;
        while done < count {
            let place = (first + done as u64) % self.capacity;
            let length = (self.capacity - place).min((count - done) as u64) as usize;
            self.file.seek(SeekFrom::Start(place * FRAME_BYTES))?;
            transfer(&mut self.file, done..done + length)?;
            done += length;
        }
        Ok(())
    }
}
