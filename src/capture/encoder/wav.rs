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

impl Wav {
    /// `frames` is how many there will be at most.
    pub fn new(output: &Output, sample_rate: u32, channels: usize, frames: u64) -> Result<Self> {
        let frame_bytes = (channels * size_of::<i16>()) as u64;
        if frames.saturating_mul(frame_bytes) >= MOST_SAMPLE_BYTES {
            let error = Error::new("the sound would pass the 4 GiB that a WAV file can hold");
            return Err(error.help("shorten it, or lower --sample-rate"));
        }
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
