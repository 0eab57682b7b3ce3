//! What a frame buffer of each depth keeps of a colour, as `0x00RRGGBB`.

use super::Pixel;
use super::dither::{between_steps, is_among};
use super::transfer::Transfer;
use crate::display_list::{Color, luma};
use crate::hardware::Depth;

const BLACK: u32 = 0x000000;
const WHITE: u32 = 0xffffff;
/// From black to full drive, in a palette of three, three and two bits.
const RED_STEPS: u32 = 7;
const GREEN_STEPS: u32 = 7;
const BLUE_STEPS: u32 = 3;

/// IBM's colour monitor dims the green of dark yellow, which makes it brown.
pub const CGA: [u32; 16] = [
    0x000000, 0x0000aa, 0x00aa00, 0x00aaaa, 0xaa0000, 0xaa00aa, 0xaa5500, 0xaaaaaa, 0x555555,
    0x5555ff, 0x55ff55, 0x55ffff, 0xff5555, 0xff55ff, 0xffff55, 0xffffff,
];

/// What is stored for `color` at a `pixel` of an area. One bit can only show a shade as a pattern.
#[inline]
pub fn area_color(depth: Depth, transfer: &Transfer, color: Color, pixel: Pixel) -> u32 {
    let [red, green, blue] = color.0.map(u32::from);
    let round = |level: u32, steps: u32| (level * steps + 127) / 255 * 255 / steps;
    match depth {
        Depth::OneBit if is_among(luma(transfer.decode(color)), pixel) => WHITE,
        Depth::OneBit => BLACK,
        Depth::Cga => nearest(&CGA, color),
        Depth::Palette => {
            round(red, RED_STEPS) << 16 | round(green, GREEN_STEPS) << 8 | round(blue, BLUE_STEPS)
        }
        Depth::TrueColor => red << 16 | green << 8 | blue,
    }
}

/// What is stored for a line of `color`, which stays visible however few colours there are.
#[inline]
pub fn line_color(depth: Depth, transfer: &Transfer, color: Color) -> u32 {
    if color.0 == [0; 3] {
        return BLACK;
    }
    match depth {
        Depth::OneBit => WHITE,
        Depth::Cga => nearest(&CGA[1..], color),
        Depth::Palette | Depth::TrueColor => area_color(depth, transfer, color, (0, 0)),
    }
}

/// The same as [`area_color`], mixing what the depth lacks.
#[inline]
pub fn dithered_color(depth: Depth, transfer: &Transfer, color: Color, pixel: Pixel) -> u32 {
    let [red, green, blue] = color.0;
    let mix = |level: u8, steps: u32| between_steps(level, steps, transfer, pixel);
    match depth {
        Depth::Cga => transfer.mixtures().color(color, transfer, pixel),
        Depth::Palette => {
            mix(red, RED_STEPS) << 16 | mix(green, GREEN_STEPS) << 8 | mix(blue, BLUE_STEPS)
        }
        Depth::OneBit | Depth::TrueColor => area_color(depth, transfer, color, pixel),
    }
}

fn nearest(palette: &[u32], color: Color) -> u32 {
    let distance = |&entry: &u32| unpack(entry).distance_squared(color);
    palette
        .iter()
        .copied()
        .min_by_key(distance)
        .unwrap_or(BLACK)
}

#[inline]
pub fn unpack(stored: u32) -> Color {
    let [_, red, green, blue] = stored.to_be_bytes();
    Color([red, green, blue])
}
