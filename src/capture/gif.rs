//! Looping GIFs with one palette. Frames wait on disk until the whole clip's colours are known.

use super::palette::{Histogram, Palette};
use super::{Clip, Destination, Encoder};
use crate::error::{Error, Result};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

/// Delays are in hundredths of a second, and browsers play a delay of 1 as 10.
const TICKS: u64 = 100;
const SHORTEST_DELAY: u64 = 2;
/// The palette entry for a pixel that has not changed.
const UNCHANGED: u8 = 255;

pub struct Gif {
    destination: Destination,
    clip: Clip,
    /// Each frame's start in ticks, its length in bytes, and its compressed difference from the last.
    spool: BufWriter<File>,
    previous: Vec<u32>,
    histogram: Histogram,
    offered: u64,
    kept: u64,
    /// The first tick at which another frame can start.
    free_from: u64,
}

pub fn notice(clip: Clip) -> Option<String> {
    let most = TICKS / SHORTEST_DELAY;
    (clip.rate.per_second() > most as f64).then(|| {
        format!(
            "a GIF plays at most {most} frames a second, so some are left out to keep true time"
        )
    })
}

impl Gif {
    pub fn new(path: &Path, clip: Clip) -> Result<Self> {
        if clip.size.width.max(clip.size.height) > usize::from(u16::MAX) {
            return Err(Error::new("a GIF's sides are at most 65535 pixels"));
        }
        let destination = Destination::seekable(path)?;
        let spool = BufWriter::new(destination.scratch()?.into_file());
        Ok(Self {
            destination,
            clip,
            spool,
            previous: vec![0; clip.size.pixels()],
            histogram: Histogram::new(),
            offered: 0,
            kept: 0,
            free_from: 0,
        })
    }
}

impl Encoder<u32> for Gif {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        let due = self.clip.rate.ticks(self.offered, TICKS);
        self.offered += 1;
        // A frame may start a tick late, but one that would fall further behind is left out.
        let start = due.max(self.free_from);
        if start > due + 1 {
            return Ok(());
        }
        (self.free_from, self.kept) = (start + SHORTEST_DELAY, self.kept + 1);
        self.histogram.add(pixels);
        self.previous
            .iter_mut()
            .zip(pixels)
            .for_each(|(previous, pixel)| *previous ^= pixel);
        let packed = lz4_flex::compress(bytemuck::cast_slice(&self.previous));
        self.previous.copy_from_slice(pixels);
        let heading = [start, packed.len() as u64];
        let written = self
            .spool
            .write_all(bytemuck::bytes_of(&heading))
            .and_then(|()| self.spool.write_all(&packed));
        written.map_err(|cause| self.destination.failed(cause))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self {
            mut destination,
            clip,
            spool,
            histogram,
            offered,
            kept,
            free_from,
            ..
        } = *self;
        destination.write_with(|file| {
            let mut spool = spool.into_inner()?;
            spool.rewind()?;
            let end = clip.rate.ticks(offered, TICKS).max(free_from);
            encode(
                file,
                clip,
                histogram.into_palette(UNCHANGED.into()),
                BufReader::new(spool),
                kept,
                end,
            )
        })?;
        destination.commit()
    }
}

fn encode(
    file: &mut dyn Write,
    clip: Clip,
    mut palette: Palette,
    mut spool: impl Read,
    frames: u64,
    end: u64,
) -> io::Result<()> {
    let fault = |fault: gif::EncodingError| {
        if let gif::EncodingError::Io(cause) = fault {
            cause
        } else {
            io::Error::other(fault)
        }
    };
    let (width, count) = (clip.size.width, clip.size.pixels());
    let mut colors = palette.to_rgb();
    colors.resize(3 * 256, 0);
    let mut encoder =
        gif::Encoder::new(file, width as u16, clip.size.height as u16, &colors).map_err(fault)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(fault)?;

    let (mut pixels, mut difference, mut shown) = (
        vec![0_u32; count],
        vec![0_u32; count],
        vec![UNCHANGED; count],
    );
    let (mut heading, mut packed, mut indices) = ([0_u64; 2], Vec::new(), vec![0; count]);
    spool.read_exact(bytemuck::bytes_of_mut(&mut heading))?;
    for frame in 0..frames {
        let [start, length] = heading;
        packed.resize(length as usize, 0);
        spool.read_exact(&mut packed)?;
        lz4_flex::decompress_into(&packed, bytemuck::cast_slice_mut(&mut difference))
            .map_err(io::Error::other)?;
        if frame + 1 < frames {
            spool.read_exact(bytemuck::bytes_of_mut(&mut heading))?
        } else {
            heading[0] = end
        }

        for (at, index) in indices.iter_mut().enumerate() {
            pixels[at] ^= difference[at];
            let entry = if frame > 0 && difference[at] == 0 {
                shown[at]
            } else {
                palette.index(pixels[at], at % width, at / width)
            };
            *index = if std::mem::replace(&mut shown[at], entry) == entry {
                UNCHANGED
            } else {
                entry
            };
        }
        let changes = |row: &[u8]| row.iter().any(|index| *index != UNCHANGED);
        let top = indices.chunks(width).position(changes).unwrap_or(0);
        let bottom = indices.chunks(width).rposition(changes).unwrap_or(0) + 1;
        let frame = gif::Frame {
            delay: (heading[0] - start).min(u16::MAX.into()) as u16,
            transparent: (frame > 0).then_some(UNCHANGED),
            top: top as u16,
            width: width as u16,
            height: (bottom - top) as u16,
            buffer: Cow::Borrowed(&indices[top * width..bottom * width]),
            ..gif::Frame::default()
        };
        encoder.write_frame(&frame).map_err(fault)?;
    }
    encoder.into_inner().map(drop).map_err(fault)
}
