//! WAV, as 16-bit PCM: the kind that every player and oscilloscope tool reads.

use super::Destination;
use crate::error::{Error, Result};
use crate::xy::Frame;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

pub struct Wav {
    writer: hound::WavWriter<BufWriter<File>>,
    destination: Destination,
    channels: usize,
}

fn fault(destination: &Destination, fault: hound::Error) -> Error {
    destination.failed(if let hound::Error::IoError(cause) = fault {
        cause
    } else {
        io::Error::other(fault)
    })
}

impl Wav {
    /// `frames` is how many there will be at most.
    pub fn new(path: &Path, sample_rate: u32, channels: usize, frames: u64) -> Result<Self> {
        if frames * 2 * channels as u64 >= u64::from(u32::MAX) - 100 {
            return Err(
                Error::new("the sound would pass the 4 GiB that a WAV file can hold")
                    .help("shorten it, or lower --sample-rate"),
            );
        }
        let destination = Destination::seekable(path)?;
        let spec = hound::WavSpec {
            channels: channels as u16,
            sample_rate,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let writer = hound::WavWriter::new(BufWriter::new(destination.reopen()?), spec)
            .map_err(|cause| fault(&destination, cause))?;
        Ok(Self {
            writer,
            destination,
            channels,
        })
    }

    pub fn write(&mut self, frames: &[Frame]) -> Result<()> {
        let mut values = frames.iter().flat_map(|frame| &frame[..self.channels]);
        values
            .try_for_each(|value| self.writer.write_sample((value * 32768.0).round() as i16))
            .map_err(|cause| fault(&self.destination, cause))
    }

    pub fn finish(self) -> Result<()> {
        self.writer
            .finalize()
            .map_err(|cause| fault(&self.destination, cause))?;
        self.destination.commit()
    }
}
