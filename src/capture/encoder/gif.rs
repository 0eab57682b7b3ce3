//! Looping GIFs with one palette. Frames wait on disk until the whole clip's colours are known.

use super::palette::{Histogram, Palette};
use super::{Clip, Destination, Encoder, Output};
use crate::error::{Error, Result};
use crate::units::Resolution;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

/// Delays are in hundredths of a second, and browsers play a delay of 1 as 10.
const TICKS: u64 = 100;
const SHORTEST_DELAY: u64 = 2;
const PALETTE_ENTRIES: usize = 256;
/// The palette entry for a pixel that has not changed.
const UNCHANGED: u8 = 255;

pub struct Gif {
    destination: Destination,
    clip: Clip,
    /// Each frame's length in bytes, and its compressed difference from the last.
    spool: BufWriter<File>,
    previous: Vec<u32>,
    histogram: Histogram,
    frames_offered: u64,
    /// The tick at which each frame that is kept starts.
    starts: Vec<u64>,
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
    pub fn new(output: &Output, clip: Clip) -> Result<Self> {
        if clip.size.width.max(clip.size.height) > usize::from(u16::MAX) {
            return Err(Error::new("a GIF's sides are at most 65535 pixels"));
        }
        let destination = Destination::seekable(output)?;
        let spool = BufWriter::new(destination.scratch()?.into_file());
        Ok(Self {
            destination,
            clip,
            spool,
            previous: vec![0; clip.size.pixels()],
            histogram: Histogram::new(),
            frames_offered: 0,
            starts: Vec::new(),
        })
    }

    /// The tick at which the next frame is due.
    fn due(&self) -> u64 {
        self.clip.rate.ticks(self.frames_offered, TICKS)
    }

    /// The first tick at which it can start.
    fn next_start(&self) -> u64 {
        let free_from = self.starts.last().map_or(0, |start| start + SHORTEST_DELAY);
        self.due().max(free_from)
    }

    fn put_aside(&mut self, pixels: &[u32]) -> io::Result<()> {
        for (previous, pixel) in self.previous.iter_mut().zip(pixels) {
            *previous ^= pixel;
        }
        let packed = lz4_flex::compress(bytemuck::cast_slice(&self.previous));
        self.previous.copy_from_slice(pixels);
        self.spool.write_all(&packed.len().to_ne_bytes())?;
        self.spool.write_all(&packed)
    }
}

impl Encoder<u32> for Gif {
    fn frame(&mut self, pixels: &[u32]) -> Result<()> {
        let start = self.next_start();
        let lateness = start - self.due();
        self.frames_offered += 1;
        // A frame may start a tick late, but one that would fall further behind is left out.
        if lateness > 1 {
            return Ok(());
        }
        self.starts.push(start);
        self.histogram.add(pixels);
        self.put_aside(pixels)
            .map_err(|cause| self.destination.failed(cause))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let end = self.next_start();
        self.starts.push(end);
        let Self {
            mut destination,
            spool,
            clip,
            starts,
            histogram,
            ..
        } = *self;
        let palette = histogram.into_palette(UNCHANGED.into());
        destination.write_with(|file| {
            let mut spool = spool.into_inner()?;
            spool.rewind()?;
            let replay = Replay::new(BufReader::new(spool), clip.size, palette);
            encode(file, replay, &starts).map_err(|fault| match fault {
                gif::EncodingError::Io(cause) => cause,
                other => io::Error::other(other),
            })
        })?;
        destination.commit()
    }
}

/// `edges` are the ticks at which each frame starts, and at which the last ends.
fn encode(
    file: &mut dyn Write,
    mut replay: Replay,
    edges: &[u64],
) -> std::result::Result<(), gif::EncodingError> {
    let Resolution { width, height } = replay.size;
    let mut colors = replay.palette.to_rgb();
    colors.resize(3 * PALETTE_ENTRIES, 0);
    let mut encoder = gif::Encoder::new(file, width as u16, height as u16, &colors)?;
    encoder.set_repeat(gif::Repeat::Infinite)?;

    for (number, edge) in edges.windows(2).enumerate() {
        let entries = replay.next_frame()?;
        let has_changed = |row: &[u8]| row.iter().any(|entry| *entry != UNCHANGED);
        let top = entries.chunks(width).position(has_changed).unwrap_or(0);
        let bottom = entries.chunks(width).rposition(has_changed).unwrap_or(0) + 1;
        encoder.write_frame(&gif::Frame {
            delay: (edge[1] - edge[0]).min(u16::MAX.into()) as u16,
            transparent: (number > 0).then_some(UNCHANGED),
            top: top as u16,
            width: width as u16,
            height: (bottom - top) as u16,
            buffer: Cow::Borrowed(&entries[top * width..bottom * width]),
            ..gif::Frame::default()
        })?;
    }
    encoder.into_inner()?;
    Ok(())
}

/// Reads the frames back from the spool, as palette entries.
struct Replay {
    spool: BufReader<File>,
    size: Resolution,
    palette: Palette,
    packed: Vec<u8>,
    difference: Vec<u32>,
    pixels: Vec<u32>,
    /// What a viewer shows so far; `UNCHANGED` before the first frame.
    shown: Vec<u8>,
    changes: Vec<u8>,
}

impl Replay {
    fn new(spool: BufReader<File>, size: Resolution, palette: Palette) -> Self {
        Self {
            spool,
            size,
            palette,
            packed: Vec::new(),
            difference: vec![0; size.pixels()],
            pixels: vec![0; size.pixels()],
            shown: vec![UNCHANGED; size.pixels()],
            changes: vec![UNCHANGED; size.pixels()],
        }
    }

    fn next_frame(&mut self) -> io::Result<&[u8]> {
        self.read_difference()?;
        self.changes.fill(UNCHANGED);
        let width = self.size.width;
        for (at, &difference) in self.difference.iter().enumerate() {
            if difference == 0 && self.shown[at] != UNCHANGED {
                continue;
            }
            self.pixels[at] ^= difference;
            let entry = self.palette.entry(self.pixels[at], at % width, at / width);
            if entry != self.shown[at] {
                self.shown[at] = entry;
                self.changes[at] = entry;
            }
        }
        Ok(&self.changes)
    }

    fn read_difference(&mut self) -> io::Result<()> {
        let mut length = [0; size_of::<usize>()];
        self.spool.read_exact(&mut length)?;
        self.packed.resize(usize::from_ne_bytes(length), 0);
        self.spool.read_exact(&mut self.packed)?;
        let difference = bytemuck::cast_slice_mut(&mut self.difference);
        lz4_flex::decompress_into(&self.packed, difference).map_err(io::Error::other)?;
        Ok(())
    }
}
