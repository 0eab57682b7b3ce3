//! PNG and PFM, singly or numbered.

use super::{Destination, Encoder, to_rgb};
use crate::capture::destination::folder_of;
use crate::error::Result;
use crate::host::files::{cannot_write, write_failed};
use crate::host::scratch;
use crate::units::Resolution;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

type Writer<P> = fn(&mut dyn Write, Resolution, &[P]) -> io::Result<()>;

pub fn png_encoder<W: Write>(file: W, size: Resolution) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, size.width as u32, size.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    encoder
}

pub fn write_png(file: &mut dyn Write, size: Resolution, pixels: &[u32]) -> io::Result<()> {
    let mut writer = png_encoder(file, size).write_header().map_err(png_fault)?;
    writer
        .write_image_data(&to_rgb(pixels))
        .map_err(png_fault)?;
    writer.finish().map_err(png_fault)
}

/// Keeps the kind of a failure to write, so that a closed pipe is still known for one.
pub fn png_fault(fault: png::EncodingError) -> io::Error {
    match fault {
        png::EncodingError::IoError(cause) => cause,
        other => io::Error::other(other),
    }
}

/// A negative scale means little-endian, and rows run from the bottom.
pub fn write_pfm(file: &mut dyn Write, size: Resolution, pixels: &[[f32; 3]]) -> io::Result<()> {
    write!(file, "PF\n{} {}\n-1.0\n", size.width, size.height)?;
    for row in pixels.chunks(size.width).rev() {
        let lights = row.as_flattened().iter();
        let bytes: Vec<u8> = lights.flat_map(|light| light.to_le_bytes()).collect();
        file.write_all(&bytes)?;
    }
    Ok(())
}

/// A file name with `%d` or `%04d` in it.
pub struct Pattern {
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let digits = match width.as_bytes() {
                [] => 0,
                [b'0', digit @ b'0'..=b'9'] => usize::from(digit - b'0'),
                _ => return None,
            };
            Some(Self {
                before: name[..at].into(),
                digits,
                after: after.into(),
            })
        })
    }

    fn name(&self, number: u64) -> String {
        let digits = self.digits;
        format!("{}{number:0digits$}{}", self.before, self.after)
    }
}

/// One file for each frame.
pub struct FrameFiles<P> {
    size: Resolution,
    write: Writer<P>,
    files: Files,
}

enum Files {
    One(Destination),
    Numbered(Numbered),
}

/// Files that wait in a hidden folder until the last has been written.
struct Numbered {
    pattern: Pattern,
    folder: PathBuf,
    staging: TempDir,
    count: u64,
}

impl Numbered {
    fn new(path: &Path, pattern: Pattern) -> Result<Self> {
        let folder = folder_of(path);
        let staging =
            scratch::folder_in(folder).map_err(|cause| cannot_write(path, cause.kind()))?;
        Ok(Self {
            pattern,
            folder: folder.into(),
            staging,
            count: 0,
        })
    }

    fn add(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let name = self.pattern.name(self.count);
        self.count += 1;
        let failed = |cause| write_failed(&self.folder.join(&name), &cause);
        let file = File::create(self.staging.path().join(&name)).map_err(failed)?;
        let mut file = BufWriter::new(file);
        write(&mut file).map_err(failed)?;
        file.flush().map_err(failed)
    }

    fn commit(self) -> Result<()> {
        for number in 0..self.count {
            let name = self.pattern.name(number);
            let target = self.folder.join(&name);
            fs::rename(self.staging.path().join(&name), &target)
                .map_err(|cause| write_failed(&target, &cause))?;
        }
        Ok(())
    }
}

impl<P> FrameFiles<P> {
    pub fn new(path: &Path, size: Resolution, write: Writer<P>) -> Result<Self> {
        let files = match Pattern::of(path) {
            Some(pattern) => Files::Numbered(Numbered::new(path, pattern)?),
            None => Files::One(Destination::new(path)?),
        };
        Ok(Self { size, write, files })
    }
}

impl<P> Encoder<P> for FrameFiles<P> {
    fn frame(&mut self, pixels: &[P]) -> Result<()> {
        let write = |file: &mut dyn Write| (self.write)(file, self.size, pixels);
        match &mut self.files {
            Files::One(destination) => destination.write_with(write),
            Files::Numbered(numbered) => numbered.add(write),
        }
    }

    fn finish(self: Box<Self>) -> Result<()> {
        match self.files {
            Files::One(destination) => destination.commit(),
            Files::Numbered(numbered) => numbered.commit(),
        }
    }
}
