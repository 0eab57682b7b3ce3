//! The whole way from light to pixel for a phosphor of one colour, as a table.
//!
//! It is indexed by the top half of a float, whose steps grow with the light much as sRGB's do. So no index
//! can be out of bounds, and the pages that no light reaches are never touched.

use super::palette::Palette;
use super::tone;
use crate::simd::{LANES, Lanes, Strip, level, smaller};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

const INDICES: usize = 1 << 16;
/// Which half of a float, in memory, is its top.
const TOP_HALF: usize = if cfg!(target_endian = "little") { 1 } else { 0 };
/// The bottom half of the float that is in the middle of those with one index.
const MIDDLE: u32 = 0x8000;

pub struct ToneTable {
    /// The dither repeats in two rows and two columns, so this is by row, then index, then column.
    pixels: Vec<[u32; 2]>,
}

impl ToneTable {
    /// Light is looked up with this added, so that the steps near black are not needlessly fine.
    pub const FLOOR: f32 = 1.0 / 512.0;
    /// Brighter light is shown as this is.
    const CEILING: f32 = 511.0;

    /// For the first layer of `palette`.
    pub fn new(palette: &Palette) -> Self {
        let mut pixels = vec![[0; 2]; 2 * INDICES];
        dispatch!(level(), simd => tabulate(simd, palette, &mut pixels));
        Self { pixels }
    }

    /// What [`Self::show`] takes, for light that has `FLOOR` added.
    #[inline(always)]
    pub fn key<S: Simd>(simd: S, light: Lanes<S>) -> Lanes<S> {
        smaller(light, Lanes::splat(simd, Self::CEILING))
    }

    /// Turns `keys` into pixels of row `y`, starting in an even column.
    #[inline(always)]
    pub fn show(&self, y: usize, keys: &[f32; LANES], pixels: &mut [u32; LANES]) {
        let table = &self.pixels[y % 2 * INDICES..][..INDICES];
        let keys: &[[u16; 2]; LANES] = bytemuck::cast_ref(keys);
        for (x, (pixel, halves)) in pixels.iter_mut().zip(keys).enumerate() {
            *pixel = table[usize::from(halves[TOP_HALF])][x % 2];
        }
    }
}

#[simd]
fn tabulate<S: Simd>(simd: S, palette: &Palette, pixels: &mut [[u32; 2]]) {
    let color = palette.layers[0];
    let ambient = palette.ambient;
    // Each index takes two lanes, one for each column.
    let at_once = Strip::<S>::LEN / 2;
    // One step early, as rounding may take black just below the floor.
    let first = (ToneTable::FLOOR.to_bits() >> 16) - 1;
    let last = ToneTable::CEILING.to_bits() >> 16;
    for (y, entries) in pixels.chunks_mut(INDICES).enumerate() {
        for index in (first..=last).step_by(at_once) {
            let key = |lane: usize| f32::from_bits((index + lane as u32 / 2) << 16 | MIDDLE);
            let light = (Strip::<S>::from_fn(simd, key) - ToneTable::FLOOR).max(0.0);
            let colored = [
                light.mul_add(color[0], ambient[0]),
                light.mul_add(color[1], ambient[1]),
                light.mul_add(color[2], ambient[2]),
            ];
            let shown = tone::show(simd, y, tone::compress(simd, colored, palette.burnout), 1.0);
            shown.store_slice(entries[index as usize..][..at_once].as_flattened_mut());
        }
    }
}
