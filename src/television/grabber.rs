//! Decodes the frames of a recorded signal into pictures, for displays that have no receiver.

use super::format::Format;
use super::receiver::Receiver;
use super::wire::Wire;
use crate::broadcast::{Timing, Waveform};
use crate::display_list::Image;
use crate::error::Result;
use crate::hardware::{Separation, Tube};
use crate::simd::{Aligned, LANES, level};
use fearless_simd::dispatch;

pub struct Grabber {
    format: Format,
    /// A set with nothing wrong with it.
    tube: Tube,
    receiver: Receiver,
}

impl Grabber {
    pub fn new(timing: Timing) -> Result<Self> {
        let format = Format::whole(timing);
        let tube = Tube {
            decoder: Separation::Comb,
            ..Tube::preset("pvm")?
        };
        Ok(Self {
            receiver: Receiver::new(&tube, timing, format.picture),
            format,
            tube,
        })
    }

    pub fn frame(&self, waveform: &dyn Waveform, number: i64) -> Image {
        let timing = &self.format.timing;
        let size = self.format.picture.resolution();
        let stride = size.width.next_multiple_of(LANES);
        let mut scratch = Aligned::default();
        let mut pixels = vec![[0, 0, 0, u8::MAX]; size.pixels()];
        let fields = timing.fields() as i64;
        for field_number in number * fields..(number + 1) * fields {
            let fetch = |lines| Wire::read(waveform, timing, None, lines);
            let field = self.receiver.field(field_number, &self.tube, fetch);
            for (scan_line, pixels) in pixels.chunks_mut(size.width).enumerate() {
                if let Some(row) = field.row(scan_line) {
                    let drives =
                        dispatch!(level(), simd => field.decode(simd, row, stride, &mut scratch));
                    quantise(drives, pixels);
                }
            }
        }
        Image::new(size, pixels)
    }
}

fn quantise(drives: &[f32], pixels: &mut [[u8; 4]]) {
    for (gun, drives) in drives.chunks(drives.len() / 3).enumerate() {
        for (pixel, drive) in pixels.iter_mut().zip(drives) {
            pixel[gun] = (drive * 255.0 + 0.5) as u8;
        }
    }
}
