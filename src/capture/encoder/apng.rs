//! Animated PNG: lossless, and with frame times as exact as it can hold.

use super::stills::{png_encoder, png_fault};
use super::{Clip, Destination, Encoder, Output, to_png_bytes};
use crate::capture::FrameRate;
use crate::error::Result;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

/// The chunk that holds the number of frames, and of plays.
const CONTROL_CHUNK: [u8; 4] = *b"acTL";
/// It lies within this many bytes of the start.
const HEAD_BYTES: u64 = 256;
const PLAY_FOR_EVER: u32 = 0;

type Writer = png::Writer<BufWriter<File>>;

pub struct Apng {
    destination: Destination,
    writer: Writer,
    frames: u32,
    has_alpha: bool,
}

impl Apng {
    pub fn new(output: &Output, clip: Clip) -> Result<Self> {
        let destination = Destination::seekable(output)?;
        let writer = begin(destination.reopen()?, clip)
            .map_err(|fault| destination.failed(png_fault(fault)))?;
        Ok(Self {
            destination,
            writer,
            frames: 0,
            has_alpha: clip.has_alpha,
        })
    }
}

fn begin(file: File, clip: Clip) -> std::result::Result<Writer, png::EncodingError> {
    let mut encoder = png_encoder(BufWriter::new(file), clip.size, clip.has_alpha);
    // The count comes first in the file but is not known until the end, when it is put right.
    encoder.set_animated(u32::MAX, PLAY_FOR_EVER)?;
    let [seconds, frames] = delay(clip.rate);
    encoder.set_frame_delay(seconds, frames)?;
    encoder.write_header()
}

/// The fraction of two 16-bit numbers that is nearest to a frame's time, in its lowest terms.
fn delay(rate: FrameRate) -> [u16; 2] {
    let mut nearest = [1, u16::MAX];
    let mut least_error = f64::INFINITY;
    for seconds in 1..=u16::MAX {
        let frames = (f64::from(seconds) * rate.per_second()).round() as u16;
        let error = (f64::from(frames) / f64::from(seconds) - rate.per_second()).abs();
        if frames > 0 && error < least_error {
            nearest = [seconds, frames];
            least_error = error;
        }
    }
    nearest
}

impl Encoder<u32> for Apng {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        self.frames += 1;
        self.writer
            .write_image_data(&to_png_bytes(pixels, self.has_alpha))
            .map_err(|fault| self.destination.failed(png_fault(fault)))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let failed = |cause| self.destination.failed(cause);
        self.writer.finish().map_err(png_fault).map_err(failed)?;
        set_frame_count(self.destination.reopen()?, self.frames).map_err(failed)?;
        self.destination.commit()
    }
}

fn set_frame_count(mut file: File, frames: u32) -> io::Result<()> {
    let mut head = Vec::new();
    (&mut file).take(HEAD_BYTES).read_to_end(&mut head)?;
    let mut names = head.windows(CONTROL_CHUNK.len());
    let start = names
        .position(|name| name == CONTROL_CHUNK)
        .ok_or(io::ErrorKind::InvalidData)?;
    let chunk = [
        CONTROL_CHUNK,
        frames.to_be_bytes(),
        PLAY_FOR_EVER.to_be_bytes(),
    ]
    .concat();
    file.seek(SeekFrom::Start(start as u64))?;
    file.write_all(&chunk)?;
    file.write_all(&crc32fast::hash(&chunk).to_be_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delay_is_exact_if_it_can_be_and_otherwise_very_near() {
        let of = |rate: &str| delay(rate.parse().unwrap());
        assert_eq!(of("60"), [1, 60]);
        assert_eq!(of("59.94"), [1001, 60_000]);
        assert_eq!(of("0.01"), [100, 1]);
        assert_eq!(of("1e9"), [1, u16::MAX]);
        let [seconds, frames] = of("119.88").map(f64::from);
        assert!((frames / seconds - 120_000.0 / 1001.0).abs() < 1e-5);
    }
}
