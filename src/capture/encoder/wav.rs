//! WAV, as 16-bit PCM: the kind that every player and oscilloscope tool reads.

use super::{Destination, Output};
use crate::error::{Error, Result};
use crate::xy::Frame;
use std::fs::File;
use std::io::{self, BufWriter};

const FULL_SCALE: f32 = 32768.0;
/// Sizes are stated in 32 bits, and the header counts too.
const MOST_SAMPLE_BYTES: u64 = u32::MAX as u64 - 100;

pub struct Wav {
    writer: hound::WavWriter<BufWriter<File>>,
    destination: Destination,
    channels: usize,
}

fn io_fault(fault: hound::Error) -> io::Error {
    match fault {
        hound::Error::IoError(cause) => cause,
        other => io::Error::other(other),
    }
}

fn check_length(frames: u64, channels: usize) -> Result<()> {
    let frame_bytes = (channels * size_of::<i16>()) as u64;
    if frames.saturating_mul(frame_bytes) < MOST_SAMPLE_BYTES {
        return Ok(());
    }
    let error = Error::new("the sound would pass the 4 GiB that a WAV file can hold");
    Err(error.help("shorten it, or lower --sample-rate"))
}

impl Wav {
    /// `frames` is how many there are known to be.
    pub fn new(output: &Output, sample_rate: u32, channels: usize, frames: u64) -> Result<Self> {
        check_length(frames, channels)?;
        let destination = Destination::seekable(output)?;
        let spec = hound::WavSpec {
            channels: channels as u16,
            sample_rate,
            bits_per_sample: i16::BITS as u16,
            sample_format: hound::SampleFormat::Int,
        };
        let writer = hound::WavWriter::new(BufWriter::new(destination.reopen()?), spec)
            .map_err(|fault| destination.failed(io_fault(fault)))?;
        Ok(Self {
            writer,
            destination,
            channels,
        })
    }

    pub fn write(&mut self, frames: &[Frame]) -> Result<()> {
        check_length(
            u64::from(self.writer.duration()) + frames.len() as u64,
            self.channels,
        )?;
        for value in frames.iter().flat_map(|frame| &frame[..self.channels]) {
            self.writer
                .write_sample((value * FULL_SCALE).round() as i16)
                .map_err(|fault| self.destination.failed(io_fault(fault)))?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.writer
            .finalize()
            .map_err(|fault| self.destination.failed(io_fault(fault)))?;
        self.destination.commit()
    }
}
