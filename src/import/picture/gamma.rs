//! Brings a PNG that states its own gamma to sRGB, which every other picture is taken to be.

use image::{DynamicImage, ImageFormat, RgbaImage};
use std::io::Cursor;
use std::ops::RangeInclusive;

/// Programs that mean sRGB write 1/2.2, rounded in one way or another.
const AS_GOOD_AS_SRGB: RangeInclusive<f32> = 0.44..=0.47;
/// Beyond these a picture would be all black or all white, so the chunk is a mistake.
const CREDIBLE: RangeInclusive<f32> = 0.1..=10.0;
/// An 8-bit level times this is the same level in 16 bits.
const WIDENING: u16 = 257;

#[derive(Clone, Copy)]
pub enum Gamma {
    Srgb,
    /// A sample is the light raised to this power.
    Power(f32),
}

impl Gamma {
    pub fn of(bytes: &[u8], format: ImageFormat) -> Self {
        if format == ImageFormat::Png
            && let Some(power) = stated_power(bytes)
            && CREDIBLE.contains(&power)
            && !AS_GOOD_AS_SRGB.contains(&power)
        {
            Self::Power(power)
        } else {
            Self::Srgb
        }
    }

    pub fn to_srgb(self, picture: DynamicImage) -> RgbaImage {
        let Self::Power(power) = self else {
            return picture.into_rgba8();
        };
        let level = |sample: u16| srgb_level((f32::from(sample) / 65535.0).powf(1.0 / power));
        let color = picture.color();
        let is_deep = color.bytes_per_pixel() > color.channel_count();
        if !is_deep {
            let levels: Vec<u8> = (0..=255).map(|sample| level(sample * WIDENING)).collect();
            let mut picture = picture.into_rgba8();
            for pixel in picture.pixels_mut() {
                for sample in &mut pixel.0[..3] {
                    *sample = levels[usize::from(*sample)];
                }
            }
            return picture;
        }

        // Linear light needs all 16 bits in the shadows, so it is converted before it is rounded.
        let levels: Vec<u8> = (0..=u16::MAX).map(level).collect();
        let mut picture = picture.into_rgba16();
        for pixel in picture.pixels_mut() {
            for sample in &mut pixel.0[..3] {
                *sample = u16::from(levels[usize::from(*sample)]) * WIDENING;
            }
        }
        DynamicImage::from(picture).into_rgba8()
    }
}

/// From `gAMA`, unless a chunk that outranks it is there.
fn stated_power(bytes: &[u8]) -> Option<f32> {
    let reader = png::Decoder::new(Cursor::new(bytes)).read_info().ok()?;
    let info = reader.info();
    let is_outranked = info.srgb.is_some()
        || info.icc_profile.is_some()
        || info.coding_independent_code_points.is_some();
    if is_outranked {
        return None;
    }
    Some(info.gama_chunk?.into_value())
}

/// The curve of IEC 61966-2-1.
fn srgb_level(light: f32) -> u8 {
    let signal = if light <= 0.003_130_8 {
        12.92 * light
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    };
    (255.0 * signal).round() as u8
}
