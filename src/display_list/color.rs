//! Colours as a video signal carries them.

use crate::error::{Error, Result, nearest};
use crate::notation::Quoted;
use serde::{Deserialize, Deserializer, de};
use std::fmt;

/// The shares of red, green and blue in luma, out of the whole (ITU-R BT.601).
const LUMA_WEIGHTS: [u32; 3] = [299, 587, 114];
const LUMA_WHOLE: u32 = 1000;

/// The signal that a monochrome set would be sent, unrounded.
#[inline(always)]
pub fn luma([red, green, blue]: [f32; 3]) -> f32 {
    let weight = |channel: usize| LUMA_WEIGHTS[channel] as f32 / LUMA_WHOLE as f32;
    weight(0) * red + weight(1) * green + weight(2) * blue
}

/// Gamma-encoded red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 3]);

impl Color {
    /// In levels.
    pub fn distance_squared(self, other: Self) -> u32 {
        let channels = self.0.into_iter().zip(other.0);
        channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    }

    /// All three guns at full drive.
    pub const WHITE: Self = Self([255; 3]);

    /// Reads an opaque CSS colour, such as `orange`, `#33ff66` or `hsl(120, 100%, 50%)`.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        match csscolorparser::parse(text).map(|color| color.to_rgba8()) {
            Ok([red, green, blue, 255]) => Ok(Self([red, green, blue])),
            Ok(_) => Err(Error::new(format!("the colour `{text}` is transparent"))
                .help("give an opaque colour; a beam is dimmed with `intensity`")),
            Err(_) => Err(unknown_color(text)),
        }
    }

    /// From channels that run from 0 to 1.
    pub(crate) fn from_unit(channels: [f64; 3]) -> Self {
        Self(channels.map(|channel| (channel * 255.0).round() as u8))
    }

    /// The light of each channel, taking it as sRGB.
    pub(crate) fn to_linear(self) -> [f64; 3] {
        self.0.map(|level| match f64::from(level) / 255.0 {
            signal @ ..=0.04045 => signal / 12.92,
            signal => ((signal + 0.055) / 1.055).powf(2.4),
        })
    }

    /// The signal that a monochrome set would be sent.
    pub(crate) fn luma(self) -> u8 {
        let weighted = |channel: usize| LUMA_WEIGHTS[channel] * u32::from(self.0[channel]);
        let sum = weighted(0) + weighted(1) + weighted(2);
        ((sum + LUMA_WHOLE / 2) / LUMA_WHOLE) as u8
    }

    /// This colour seen through `filter`.
    pub(crate) fn tinted(self, filter: Self) -> Self {
        Self(std::array::from_fn(|gun| {
            let product = u16::from(self.0[gun]) * u16::from(filter.0[gun]);
            ((product + 127) / 255) as u8
        }))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}

fn unknown_color(text: &str) -> Error {
    let mut names: Vec<&str> = csscolorparser::NAMED_COLORS
        .keys()
        .map(|name| name.as_str())
        .collect();
    names.sort_unstable();
    let help = match nearest(text, names) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "write \"#rrggbb\", \"#rgb\" or a CSS colour name".into(),
    };
    Error::new(format!("unknown colour `{text}`")).help(help)
}

impl<'de> Deserialize<'de> for Color {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::parse(&Quoted::deserialize(from)?.text)
            .map_err(|error| de::Error::custom(error.summary()))
    }
}

/// Moves the `0x00RRGGBB` pixel `from` the given share of the way to `to`, and with it any transparency in
/// its top byte.
pub fn mix_packed(from: u32, to: u32, share: f32) -> u32 {
    mix_in_steps(from, to, (share.clamp(0.0, 1.0) * 256.0) as u32)
}

/// The same for a `share` out of 256.
#[inline]
pub fn mix_in_steps(from: u32, to: u32, share: u32) -> u32 {
    const EVERY_OTHER: u32 = 0x00ff_00ff;
    // Every other byte is far enough apart to be multiplied together.
    let mix = |shift: u32| {
        let sum =
            (from >> shift & EVERY_OTHER) * (256 - share) + (to >> shift & EVERY_OTHER) * share;
        (sum >> 8 & EVERY_OTHER) << shift
    };
    mix(0) | mix(8)
}

/// Each channel from whichever `0x00RRGGBB` pixel has more of it. The top byte is that of `under`.
pub fn lighter(under: u32, over: u32) -> u32 {
    let channel = |mask: u32| (under & mask).max(over & mask);
    under & 0xff00_0000 | channel(0xff0000) | channel(0x00ff00) | channel(0x0000ff)
}
