//! WAV: integer, float, A-law and µ-law samples in RIFF, RIFX and RF64, whole, cut off or of unknown length.
//!
//! Neither hound nor symphonia reads all of these, and neither can read from any point of a file at once.

use crate::xy::{FASTEST_RATE, Frame};
use std::io::{self, Read};

pub fn is_wav(head: &[u8]) -> bool {
    matches!(
        head.first_chunk::<4>(),
        Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64")
    ) && head.get(8..12) == Some(b"WAVE")
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Coding {
    Integer,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    coding: Coding,
    is_big_endian: bool,
    pub rate: u32,
    pub channels: usize,
    /// Bytes in one channel's sample.
    width: usize,
    /// Where the samples start, and how many bytes of them are stated.
    pub offset: u64,
    pub stated: Option<u64>,
}

impl Header {
    /// Reads up to the first sample.
    pub fn read(from: &mut impl Read) -> std::result::Result<Self, String> {
        let cut = |_: io::Error| "it ends before its samples begin".to_owned();
        let mut start = [0; 12];
        from.read_exact(&mut start).map_err(cut)?;
        let is_big_endian = &start[..4] == b"RIFX";
        let number = |bytes: &[u8]| unsigned(bytes, is_big_endian);
        let (mut format, mut long_size, mut offset) = (None, None, 12);
        loop {
            let mut heading = [0; 8];
            from.read_exact(&mut heading).map_err(cut)?;
            let (size, mut body) = (number(&heading[4..]), Vec::new());
            offset += 8;
            if &heading[..4] == b"data" {
                let format: Self = format.ok_or("its samples come before their format")?;
                // A program writing to a pipe cannot go back, so it states nothing or the most that it can.
                let stated = if size == 0xffff_ffff {
                    long_size
                } else {
                    Some(size).filter(|size| !(0x7fff_0000..=0x8000_0000).contains(size))
                };
                return Ok(Self {
                    offset,
                    stated: stated.filter(|size| (1..1 << 62).contains(size)),
                    ..format
                });
            }
            let mut chunk = from.take(size + size % 2);
            (&mut chunk)
                .take(40)
                .read_to_end(&mut body)
                .and_then(|_| io::copy(&mut chunk, &mut io::sink()))
                .map_err(cut)?;
            offset += size + size % 2;
            match &heading[..4] {
                b"ds64" => long_size = body.get(8..16).map(number),
                b"fmt " => format = Some(Self::from_format(&body, is_big_endian)?),
                _ => {}
            }
        }
    }

    fn from_format(body: &[u8], is_big_endian: bool) -> std::result::Result<Self, String> {
        let field = |bytes: std::ops::Range<usize>| {
            body.get(bytes)
                .map(|bytes| unsigned(bytes, is_big_endian))
                .ok_or("its format chunk is too short")
        };
        // The extensible format keeps the real tag at the start of a GUID.
        let tag = if field(0..2)? == 0xfffe {
            field(24..28)?
        } else {
            field(0..2)?
        };
        let (channels, rate, block, bits) = (
            field(2..4)? as usize,
            field(4..8)? as u32,
            field(12..14)? as usize,
            field(14..16)? as usize,
        );
        if channels == 0 || !(1..=FASTEST_RATE).contains(&rate) {
            return Err(format!(
                "it states {channels} channels at a sample rate of {rate} Hz"
            ));
        }
        let width = block / channels;
        let coding = match (tag, width) {
            _ if matches!(tag, 1 | 3)
                && (block % channels != 0 || !(1..=8 * width).contains(&bits)) =>
            {
                return Err(format!(
                    "{channels} channels of {bits} bits do not make blocks of {block} bytes"
                ));
            }
            (1, 1..=8) => Coding::Integer,
            (3, 4 | 8) => Coding::Float,
            (6, 1) => Coding::ALaw,
            (7, 1) => Coding::MuLaw,
            _ => {
                return Err(format!(
                    "its samples are {bits} bits in format {tag:#06x}; only PCM, float, A-law and mu-law are read"
                ));
            }
        };
        Ok(Self {
            coding,
            is_big_endian,
            rate,
            channels,
            width,
            offset: 0,
            stated: None,
        })
    }

    pub fn block(&self) -> usize {
        self.channels * self.width
    }

    /// Turns whole blocks of `bytes` into `frames`.
    pub fn decode(&self, bytes: &[u8], frames: &mut [Frame]) {
        let blocks = frames.iter_mut().zip(bytes.chunks_exact(self.block()));
        // The commonest kind by far gets a loop of its own, in which nothing is left to be decided.
        if matches!(self.coding, Coding::Integer)
            && (self.width, self.channels, self.is_big_endian) == (2, 2, false)
        {
            let sample = |bytes: [u8; 2]| f32::from(i16::from_le_bytes(bytes)) / 32768.0;
            blocks.for_each(|(frame, block)| {
                *frame = [
                    sample([block[0], block[1]]),
                    sample([block[2], block[3]]),
                    0.0,
                ]
            });
        } else {
            blocks.for_each(|(frame, block)| *frame = self.frame(block));
        }
    }

    pub fn frame(&self, block: &[u8]) -> Frame {
        let mut frame = [0.0; 3];
        for (value, bytes) in frame.iter_mut().zip(block.chunks_exact(self.width)) {
            let bits = unsigned(bytes, self.is_big_endian);
            // ITU-T G.711: a sign, a three-bit exponent and a four-bit mantissa, with some bits inverted.
            let parts = |code: u64| {
                (
                    if code & 0x80 == 0 { 1.0 } else { -1.0 },
                    code >> 4 & 7,
                    (code & 15) << 4 | 8,
                )
            };
            *value = match (self.coding, self.width) {
                (Coding::Float, 4) => f32::from_bits(bits as u32),
                (Coding::Float, _) => f64::from_bits(bits) as f32,
                (Coding::Integer, 1) => (bits as f32 - 128.0) / 128.0,
                (Coding::Integer, width) => {
                    (bits << (64 - 8 * width)) as i64 as f32 / 2.0_f32.powi(63)
                }
                (Coding::ALaw, _) => {
                    let (sign, exponent, mantissa) = parts(bits ^ 0x55);
                    -sign
                        * (if exponent == 0 {
                            mantissa
                        } else {
                            (mantissa | 256) << (exponent - 1)
                        }) as f32
                        / 32768.0
                }
                (Coding::MuLaw, _) => {
                    let (sign, exponent, mantissa) = parts(!bits);
                    sign * ((((mantissa | 256) << exponent) / 2) as f32 - 132.0) / 32768.0
                }
            };
        }
        frame
    }
}

fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
    if is_big_endian {
        bytes.iter().fold(0, push)
    } else {
        bytes.iter().rev().fold(0, push)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    const GOOD: &[u8] =
        b"RIFF\x2c\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0data\x04\0\0\0\0\x40\0\x80";

    #[test]
    fn a_plain_header_and_its_samples() {
        let header = Header::read(&mut &GOOD[..]).unwrap();
        assert_eq!(
            (
                header.rate,
                header.offset,
                header.stated,
                header.frame(&GOOD[44..])
            ),
            (44100, 44, Some(4), [0.5, -1.0, 0.0])
        );
    }

    proptest! {
        #![proptest_config(seeded(20_000))]

        #[test]
        fn a_damaged_header_is_refused_or_usable(damage in prop::collection::vec((4..44_usize, any::<u8>()), 1..5), length in 12..49_usize) {
            let mut bytes = GOOD.to_vec();
            damage.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            if let Ok(header) = Header::read(&mut &bytes[..length]) {
                prop_assert!(header.rate > 0 && header.block() > 0 && header.frame(&vec![0x11; header.block()])[0].is_finite());
            }
        }
    }
}
