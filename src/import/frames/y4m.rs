//! YUV4MPEG2 with eight bits: a line of tags, and then for each frame a line and its planes.

use super::{Flaw, checked};
use crate::display_list::Image;
use crate::error::{Error, Result};
use crate::units::{Hertz, Resolution};
use std::io::{BufRead, Read};
use std::ops::RangeInclusive;

const SIGNATURE: &str = "YUV4MPEG2";
const LONGEST_LINE: u64 = 1024;
const USUAL_RATE: Hertz = Hertz(25.0);
const RATES: RangeInclusive<f64> = 0.001..=1000.0;
const PIXEL_ASPECTS: RangeInclusive<f64> = 0.01..=100.0;
/// The shares of red and of blue in luma.
const BT_601: [f32; 2] = [0.299, 0.114];
const BT_709: [f32; 2] = [0.2126, 0.0722];
/// From so many columns, or over so many rows, untagged video is high-definition.
const LEAST_HD_WIDTH: usize = 1280;
const MOST_SD_HEIGHT: usize = 576;
/// The levels of limited range.
const BLACK: f32 = 16.0;
const LUMA_LEVELS: f32 = 219.0;
const CHROMA_LEVELS: f32 = 224.0;
const NO_CHROMA: u8 = 128;

#[derive(Clone, Copy, Debug)]
pub struct Y4m {
    size: Resolution,
    pub(super) rate: Hertz,
    pub(super) pixel_aspect: Option<f64>,
    /// The pixels that share a sample of chroma, if there is any.
    block: Option<Resolution>,
    is_full_range: bool,
    /// Whether it has the tag that converters write, ffmpeg among them. Those send a film as fast as they can.
    pub is_converted: bool,
}

impl Y4m {
    pub fn starts(head: &[u8]) -> bool {
        head.starts_with(SIGNATURE.as_bytes())
    }

    pub fn read_header(reader: &mut impl BufRead) -> Result<Self> {
        let line = read_line(reader).map_err(|_| Error::new("its header does not end"))?;
        let mut y4m = Self {
            size: Resolution::new(0, 0),
            rate: USUAL_RATE,
            pixel_aspect: None,
            block: Some(Resolution::new(2, 2)),
            is_full_range: false,
            is_converted: false,
        };
        for tag in line.split_ascii_whitespace().skip(1) {
            y4m.take(tag)
                .ok_or_else(|| Error::new(format!("only ffmpeg could read its tag `{tag}`")))?;
        }
        checked(y4m.size)?;
        Ok(y4m)
    }

    fn take(&mut self, tag: &str) -> Option<()> {
        match tag.split_at_checked(1)? {
            ("W", width) => self.size.width = width.parse().ok()?,
            ("H", height) => self.size.height = height.parse().ok()?,
            ("F" | "A", "0:0") => {}
            ("F", rate) => self.rate = Hertz(ratio(rate, &RATES)?),
            // Square is also what a sender says that does not know.
            ("A", aspect) => {
                self.pixel_aspect =
                    Some(ratio(aspect, &PIXEL_ASPECTS)?).filter(|aspect| *aspect != 1.0)
            }
            ("C", "420" | "420jpeg" | "420mpeg2" | "420paldv") => {}
            ("C", "411") => self.block = Some(Resolution::new(4, 1)),
            ("C", "422") => self.block = Some(Resolution::new(2, 1)),
            ("C", "444") => self.block = Some(Resolution::new(1, 1)),
            ("C", "mono") => self.block = None,
            ("C", _) => return None,
            ("X", "COLORRANGE=FULL") => self.is_full_range = true,
            ("X", remark) => self.is_converted |= remark.starts_with("YSCSS="),
            _ => {}
        }
        Some(())
    }

    pub(super) fn read_frame(self, reader: &mut impl BufRead) -> std::result::Result<Image, Flaw> {
        if !read_line(reader)?.starts_with("FRAME") {
            return Err(Error::new("it does not start with FRAME").into());
        }
        let Resolution { width, height } = self.size;
        let block = self.block.unwrap_or(self.size);
        let chroma_width = width.div_ceil(block.width);
        let mut luma = vec![0; width * height];
        let mut blue = vec![NO_CHROMA; chroma_width * height.div_ceil(block.height)];
        let mut red = blue.clone();
        reader.read_exact(&mut luma)?;
        if self.block.is_some() {
            reader.read_exact(&mut blue)?;
            reader.read_exact(&mut red)?;
        }

        let to_rgba = self.conversion();
        let mut pixels = Vec::with_capacity(luma.len());
        for (row, luma) in luma.chunks(width).enumerate() {
            let first = row / block.height * chroma_width;
            let chroma = blue[first..].iter().zip(&red[first..]);
            for (luma, (&blue, &red)) in luma.chunks(block.width).zip(chroma) {
                pixels.extend(luma.iter().map(|&luma| to_rgba(luma, blue, red)));
            }
        }
        Ok(Image::new(self.size, pixels))
    }

    /// From Y, Cb and Cr.
    fn conversion(self) -> impl Fn(u8, u8, u8) -> [u8; 4] {
        let is_hd = self.size.width >= LEAST_HD_WIDTH || self.size.height > MOST_SD_HEIGHT;
        let [of_red, of_blue] = if is_hd { BT_709 } else { BT_601 };
        let per_green = (1.0 - of_red - of_blue).recip();
        let (black, luma_gain, chroma_gain) = if self.is_full_range {
            (0.0, 1.0, 1.0)
        } else {
            (BLACK, 255.0 / LUMA_LEVELS, 255.0 / CHROMA_LEVELS)
        };
        move |luma, blue, red| {
            let luma = (f32::from(luma) - black) * luma_gain;
            let difference =
                |chroma: u8| (f32::from(chroma) - f32::from(NO_CHROMA)) * 2.0 * chroma_gain;
            let red = luma + (1.0 - of_red) * difference(red);
            let blue = luma + (1.0 - of_blue) * difference(blue);
            let green = (luma - of_red * red - of_blue * blue) * per_green;
            [red, green, blue, 255.0].map(|level| (level + 0.5) as u8)
        }
    }
}

fn read_line(reader: &mut impl BufRead) -> std::result::Result<String, Flaw> {
    let mut line = Vec::new();
    let length = reader.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
    match line.last() {
        Some(b'\n') => Ok(String::from_utf8_lossy(&line).into()),
        _ if (length as u64) < LONGEST_LINE => Err(Flaw::CutShort),
        _ => Err(Error::new("it does not start with FRAME").into()),
    }
}

/// From `above:below`.
fn ratio(text: &str, valid: &RangeInclusive<f64>) -> Option<f64> {
    let (above, below) = text.split_once(':')?;
    let ratio = f64::from(above.parse::<u32>().ok()?) / f64::from(below.parse::<u32>().ok()?);
    valid.contains(&ratio).then_some(ratio)
}
