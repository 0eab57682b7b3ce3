//! PNG and PFM, singly or numbered.

use super::{Clip, Destination, Encoder, Output, to_png_bytes};
use crate::capture::output::NumberedFiles;
use crate::error::Result;
use crate::units::Resolution;
use std::io::{self, Write};

type Writer<P> = fn(&mut dyn Write, Resolution, &[P]) -> io::Result<()>;

pub fn png_encoder<W: Write>(
    file: W,
    size: Resolution,
    has_alpha: bool,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, size.width as u32, size.height as u32);
    encoder.set_color(if has_alpha {
        png::ColorType::Rgba
    } else {
        png::ColorType::Rgb
    });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    encoder
}

pub fn write_png(file: &mut dyn Write, size: Resolution, pixels: &[u32]) -> io::Result<()> {
    write_any_png(file, size, pixels, false)
}

pub fn write_png_with_alpha(
    file: &mut dyn Write,
    size: Resolution,
    pixels: &[u32],
) -> io::Result<()> {
    write_any_png(file, size, pixels, true)
}

fn write_any_png(
    file: &mut dyn Write,
    size: Resolution,
    pixels: &[u32],
    has_alpha: bool,
) -> io::Result<()> {
    let mut writer = png_encoder(file, size, has_alpha)
        .write_header()
        .map_err(png_fault)?;
    writer
        .write_image_data(&to_png_bytes(pixels, has_alpha))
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

/// One file for each frame.
pub struct FrameFiles<P> {
    size: Resolution,
    write: Writer<P>,
    files: Files,
}

enum Files {
    One(Destination),
    Numbered(NumberedFiles),
}

impl<P> FrameFiles<P> {
    pub fn new(output: &Output, clip: Clip, write: Writer<P>) -> Result<Self> {
        let files = match output.pattern() {
            Some(pattern) => {
                let numbers = clip.first_frame..clip.first_frame + clip.frames;
                Files::Numbered(NumberedFiles::new(output, pattern, numbers)?)
            }
            None => Files::One(Destination::new(&output.unnumbered())?),
        };
        Ok(Self {
            size: clip.size,
            write,
            files,
        })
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
