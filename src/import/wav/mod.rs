//! WAV: integer, float, A-law and µ-law samples in RIFF, RIFX and RF64, whole, cut off or of unknown length.
//!
//! Neither hound nor symphonia reads all of these, and neither can read from any point of a file at once.

mod coding;
#[cfg(test)]
mod tests;

use crate::xy::{FASTEST_RATE, Frame};
use coding::{ByteOrder, Coding, FULL_SCALE_16};
use std::io::{self, Read};
use std::ops::{Range, RangeInclusive};

/// The container's name, its size and `WAVE`.
const PREAMBLE: usize = 12;
/// A chunk's name and its size.
const CHUNK_HEADING: usize = 8;
/// No chunk before the samples has anything that is needed beyond this.
const LONGEST_BODY: u64 = 40;

/// In place of a size: it is in the `ds64` chunk, or else unknown.
const SIZE_ELSEWHERE: u64 = 0xffff_ffff;
/// A program writing to a pipe cannot go back, so it states nothing or the most that it can.
const PLACEHOLDER_SIZES: RangeInclusive<u64> = 0x7fff_0000..=0x8000_0000;
const CREDIBLE_SIZES: Range<u64> = 1..1 << 62;

const TAG_PCM: u64 = 1;
const TAG_FLOAT: u64 = 3;
const TAG_A_LAW: u64 = 6;
const TAG_MU_LAW: u64 = 7;
/// The real tag is at the start of a GUID further on.
const TAG_EXTENSIBLE: u64 = 0xfffe;

pub fn is_wav(head: &[u8]) -> bool {
    let is_riff = matches!(
        head.first_chunk(),
        Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64")
    );
    is_riff && head.get(8..PREAMBLE) == Some(b"WAVE")
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    coding: Coding,
    order: ByteOrder,
    pub rate: u32,
    pub channels: usize,
    /// Bytes in one channel's sample.
    width: usize,
    /// Where the samples start.
    pub offset: u64,
    /// How many bytes of samples there are said to be.
    pub stated: Option<u64>,
}

impl Header {
    /// Reads up to the first sample. An error is the end of a sentence about the file.
    pub fn read(from: &mut impl Read) -> Result<Self, String> {
        let cut_off = |_: io::Error| "it ends before its samples begin".to_owned();
        let mut preamble = [0; PREAMBLE];
        from.read_exact(&mut preamble).map_err(cut_off)?;
        let order = if preamble.starts_with(b"RIFX") {
            ByteOrder::BigEndian
        } else {
            ByteOrder::LittleEndian
        };

        let mut format: Option<Self> = None;
        let mut long_size = None;
        let mut offset = PREAMBLE as u64;
        loop {
            let mut heading = [0; CHUNK_HEADING];
            from.read_exact(&mut heading).map_err(cut_off)?;
            offset += CHUNK_HEADING as u64;
            let (name, size) = heading.split_at(4);
            let size = order.unsigned(size);
            if name == b"data" {
                let format = format.ok_or("its samples come before their format")?;
                let stated = stated_size(size, long_size);
                return Ok(Self {
                    offset,
                    stated,
                    ..format
                });
            }

            let padded_size = size + size % 2;
            let body = read_body(from, padded_size).map_err(cut_off)?;
            offset += padded_size;
            match name {
                b"ds64" => long_size = body.get(8..16).map(|bytes| order.unsigned(bytes)),
                b"fmt " => format = Some(Self::from_format(&body, order)?),
                _ => {}
            }
        }
    }

    fn from_format(body: &[u8], order: ByteOrder) -> Result<Self, String> {
        let field = |place: Range<usize>| match body.get(place) {
            Some(bytes) => Ok(order.unsigned(bytes)),
            None => Err("its format chunk is too short"),
        };
        let tag = match field(0..2)? {
            // Big-endian, the tag is the second half of a 32-bit number; but sox puts it in the first.
            TAG_EXTENSIBLE => match field(24..26)? {
                0 => field(26..28)?,
                tag => tag,
            },
            tag => tag,
        };
        let channels = field(2..4)? as usize;
        let rate = field(4..8)? as u32;
        let block = field(12..14)? as usize;
        let bits = field(14..16)? as usize;
        if channels == 0 || !(1..=FASTEST_RATE).contains(&rate) {
            return Err(format!(
                "it states {channels} channels at a sample rate of {rate} Hz"
            ));
        }

        let width = block / channels;
        let fits = block.is_multiple_of(channels) && (1..=8 * width).contains(&bits);
        if matches!(tag, TAG_PCM | TAG_FLOAT) && !fits {
            return Err(format!(
                "{channels} channels of {bits} bits do not make blocks of {block} bytes"
            ));
        }
        let Some(coding) = coding_for(tag, width) else {
            return Err(format!(
                "its samples are {bits} bits in format {tag:#06x}; only PCM, float, A-law and mu-law are read"
            ));
        };
        Ok(Self {
            coding,
            order,
            rate,
            channels,
            width,
            offset: 0,
            stated: None,
        })
    }

    /// Bytes in one sample of every channel.
    pub fn block(&self) -> usize {
        self.channels * self.width
    }

    /// Turns whole blocks of `bytes` into `frames`.
    pub fn decode(&self, bytes: &[u8], frames: &mut [Frame]) {
        let is_plain_stereo = self.coding == Coding::Signed
            && self.order == ByteOrder::LittleEndian
            && self.width == 2
            && self.channels == 2;
        if is_plain_stereo {
            return decode_plain_stereo(bytes, frames);
        }
        for (frame, block) in frames.iter_mut().zip(bytes.chunks_exact(self.block())) {
            *frame = self.frame(block);
        }
    }

    /// Decodes one block.
    pub fn frame(&self, block: &[u8]) -> Frame {
        let mut frame = [0.0; 3];
        for (value, bytes) in frame.iter_mut().zip(block.chunks_exact(self.width)) {
            *value = self.coding.value(self.order.unsigned(bytes), self.width);
        }
        frame
    }
}

/// The commonest kind by far gets a loop of its own, in which nothing is left to be decided.
fn decode_plain_stereo(bytes: &[u8], frames: &mut [Frame]) {
    let sample = |low: u8, high: u8| f32::from(i16::from_le_bytes([low, high])) / FULL_SCALE_16;
    let (blocks, _) = bytes.as_chunks::<4>();
    for (frame, block) in frames.iter_mut().zip(blocks) {
        *frame = [sample(block[0], block[1]), sample(block[2], block[3]), 0.0];
    }
}

/// Gives the start of a chunk of `size` bytes, and skips the rest.
fn read_body(from: &mut impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut chunk = from.take(size);
    let mut body = Vec::new();
    chunk.by_ref().take(LONGEST_BODY).read_to_end(&mut body)?;
    io::copy(&mut chunk, &mut io::sink())?;
    Ok(body)
}

/// The size of the samples, from their own chunk or from `ds64`, unless the writer did not know it.
fn stated_size(size: u64, long_size: Option<u64>) -> Option<u64> {
    if PLACEHOLDER_SIZES.contains(&size) {
        return None;
    }
    let size = if size == SIZE_ELSEWHERE {
        long_size?
    } else {
        size
    };
    CREDIBLE_SIZES.contains(&size).then_some(size)
}

fn coding_for(tag: u64, width: usize) -> Option<Coding> {
    match (tag, width) {
        (TAG_PCM, 1) => Some(Coding::Unsigned8),
        (TAG_PCM, 2..=8) => Some(Coding::Signed),
        (TAG_FLOAT, 4) => Some(Coding::Float32),
        (TAG_FLOAT, 8) => Some(Coding::Float64),
        (TAG_A_LAW, 1) => Some(Coding::ALaw),
        (TAG_MU_LAW, 1) => Some(Coding::MuLaw),
        _ => None,
    }
}
