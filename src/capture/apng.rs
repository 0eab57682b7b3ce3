//! Animated PNG: lossless, and with exact frame times.

use super::stills::{png_encoder, png_fault};
use super::{Clip, Destination, Encoder, to_rgb};
use crate::error::Result;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

pub struct Apng {
    destination: Destination,
    writer: png::Writer<BufWriter<File>>,
    frames: u32,
}

impl Apng {
    pub fn new(path: &Path, clip: Clip) -> Result<Self> {
        let destination = Destination::seekable(path)?;
        let mut encoder = png_encoder(BufWriter::new(destination.reopen()?), clip.size);
        let excess = clip
            .rate
            .frames
            .max(clip.rate.seconds)
            .div_ceil(u16::MAX.into());
        let [seconds, frames] =
            [clip.rate.seconds, clip.rate.frames].map(|part| (part / excess).max(1) as u16);
        // The count comes first in the file but is not known until the end, when it is put right.
        let begun = encoder
            .set_animated(u32::MAX, 0)
            .and_then(|()| encoder.set_frame_delay(seconds, frames));
        let writer = begun
            .and_then(|()| encoder.write_header())
            .map_err(|fault| destination.failed(png_fault(fault)))?;
        Ok(Self {
            destination,
            writer,
            frames: 0,
        })
    }
}

impl Encoder<u32> for Apng {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        self.frames += 1;
        self.writer
            .write_image_data(&to_rgb(pixels))
            .map_err(|fault| self.destination.failed(png_fault(fault)))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self {
            destination,
            writer,
            frames,
        } = *self;
        let file = destination.reopen()?;
        writer
            .finish()
            .map_err(png_fault)
            .and_then(|()| set_frame_count(file, frames))
            .map_err(|cause| destination.failed(cause))?;
        destination.commit()
    }
}

fn set_frame_count(mut file: File, frames: u32) -> io::Result<()> {
    let mut head = Vec::new();
    (&mut file).take(256).read_to_end(&mut head)?;
    let at = head
        .windows(4)
        .position(|name| name == b"acTL")
        .ok_or(io::ErrorKind::InvalidData)?;
    let chunk = [*b"acTL", frames.to_be_bytes(), [0; 4]].concat();
    file.seek(SeekFrom::Start(at as u64))?;
    file.write_all(&chunk)?;
    file.write_all(&crc32fast::hash(&chunk).to_be_bytes())
}
