//! Ordered dither: a colour that a frame buffer lacks, as a fixed pattern of those that it has.
//!
//! The pattern's mean is right in linear light, and it stays put from frame to frame.

use super::Pixel;
use super::depth::{CGA, unpack};
use super::transfer::Transfer;
use crate::display_list::{Color, luma};
use glam::Vec3;
use std::sync::OnceLock;

/// The pixels in Bayer's pattern of 8 by 8.
const RANKS: usize = 64;
/// CGA's mixtures are worked out for so many steps of each gun, among which are its own levels.
const STEPS: usize = 30;
/// Each has so many parts.
const PARTS: usize = 16;
/// The share of the error so far that each next part makes up. All of it would mix in colours that clash.
const ERROR_SHARE: f32 = 0.5;

/// From 0 to 63: the bits of x ^ y and of y, interleaved and reversed.
fn rank((x, y): Pixel) -> usize {
    let mut rank = 0;
    for bit in 0..3 {
        rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
    }
    rank as usize
}

/// Whether `pixel` is among this `share` of them all.
pub fn is_among(share: f32, pixel: Pixel) -> bool {
    share * RANKS as f32 > rank(pixel) as f32 + 0.5
}

/// One of the two levels round `level`, of those that so many `steps` make.
pub fn between_steps(level: u8, steps: u32, transfer: &Transfer, pixel: Pixel) -> u32 {
    let of_step = |step: u32| step.min(steps) * 255 / steps;
    let below = (u32::from(level) * steps + steps - 1) / 255;
    let ends = [of_step(below), of_step(below + 1)];
    let [low, high, wanted] = transfer.decode(Color([ends[0] as u8, ends[1] as u8, level]));
    ends[usize::from(is_among((wanted - low) / (high - low), pixel))]
}

/// Knoll's pattern dither for IBM's sixteen colours. A mixture is worked out when it is first wanted.
#[derive(Debug)]
pub struct Mixtures(Vec<OnceLock<[u8; PARTS]>>);

impl Mixtures {
    pub fn new() -> Self {
        Self(vec![OnceLock::new(); (STEPS + 1).pow(3)])
    }

    pub fn color(&self, color: Color, transfer: &Transfer, pixel: Pixel) -> u32 {
        let steps = color
            .0
            .map(|level| (usize::from(level) * STEPS + 127) / 255);
        let index = steps
            .iter()
            .fold(0, |index, step| index * (STEPS + 1) + step);
        let rounded = Color(steps.map(|step| (step * 255 / STEPS) as u8));
        let parts = self.0[index].get_or_init(|| mixture(rounded, transfer));
        CGA[usize::from(parts[rank(pixel) * PARTS / RANKS])]
    }
}

/// Entries of the palette, from the darkest to the lightest.
fn mixture(color: Color, transfer: &Transfer) -> [u8; PARTS] {
    let palette = CGA.map(|entry| Vec3::from(transfer.decode(unpack(entry))));
    let wanted = Vec3::from(transfer.decode(color));
    let mut error = Vec3::ZERO;
    let mut parts = [0; PARTS];
    for part in &mut parts {
        let aim = wanted + ERROR_SHARE * error;
        let distance = |entry: usize| palette[entry].distance_squared(aim);
        let nearest = (0..palette.len()).min_by(|a, b| distance(*a).total_cmp(&distance(*b)));
        *part = nearest.unwrap_or(0) as u8;
        error += wanted - palette[usize::from(*part)];
    }
    let lightness = |part: &u8| luma(palette[usize::from(*part)].into());
    parts.sort_by(|a, b| lightness(a).total_cmp(&lightness(b)));
    parts
}
