//! PNG and PFM, singly or numbered.

use super::destination::{Destination, folder_of};
use super::{Encoder, to_rgb};
use crate::error::Result;
use crate::host::files::{cannot_write, write_failed};
use crate::host::scratch;
use crate::units::Resolution;
use std::io::{self, Write};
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
        .and_then(|()| writer.finish())
        .map_err(png_fault)
}

/// Keeps the kind of a failure to write, so that a closed pipe is still known for one.
pub fn png_fault(fault: png::EncodingError) -> io::Error {
    if let png::EncodingError::IoError(cause) = fault {
        cause
    } else {
        io::Error::other(fault)
    }
}

/// A negative scale means little-endian, and rows run from the bottom.
pub fn write_pfm(file: &mut dyn Write, size: Resolution, pixels: &[[f32; 3]]) -> io::Result<()> {
    write!(file, "PF\n{} {}\n-1.0\n", size.width, size.height)?;
    let bytes = |row: &[[f32; 3]]| {
        row.as_flattened()
            .iter()
            .flat_map(|light| light.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    pixels
        .chunks(size.width)
        .rev()
        .try_for_each(|row| file.write_all(&bytes(row)))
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
            let (digits, after) = name[at + 1..].split_once('d')?;
            let is_width = digits.is_empty() || digits.len() == 2 && digits.starts_with('0');
            Some(Self {
                before: name[..at].into(),
                digits: format!("0{digits}").parse().ok().filter(|_| is_width)?,
                after: after.into(),
            })
        })
    }

    fn name(&self, number: u64) -> String {
        format!(
            "{}{number:0digits$}{}",
            self.before,
            self.after,
            digits = self.digits
        )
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
    Numbered {
        pattern: Pattern,
        folder: PathBuf,
        staging: TempDir,
        count: u64,
    },
}

impl<P> FrameFiles<P> {
    pub fn new(path: &Path, size: Resolution, write: Writer<P>) -> Result<Self> {
        let files = match Pattern::of(path) {
            Some(pattern) => {
                let folder = folder_of(path);
                let staging =
                    scratch::folder_in(folder).map_err(|cause| cannot_write(path, cause.kind()))?;
                Files::Numbered {
                    pattern,
                    folder: folder.into(),
                    staging,
                    count: 0,
                }
            }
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
            Files::Numbered {
                pattern,
                folder,
                staging,
                count,
            } => {
                let name = pattern.name(*count);
                *count += 1;
                let file =
                    std::fs::File::create(staging.path().join(&name)).map(io::BufWriter::new);
                file.and_then(|mut file| write(&mut file).and_then(|()| file.flush()))
                    .map_err(|cause| write_failed(&folder.join(name), &cause))
            }
        }
    }

    fn finish(self: Box<Self>) -> Result<()> {
        match self.files {
            Files::One(destination) => destination.commit(),
            Files::Numbered {
                pattern,
                folder,
                staging,
                count,
            } => (0..count)
                .map(|number| pattern.name(number))
                .try_for_each(|name| {
                    std::fs::rename(staging.path().join(&name), folder.join(&name))
                        .map_err(|cause| write_failed(&folder.join(name), &cause))
                }),
        }
    }
}
