//! The one tone curve, from linear light to 8-bit sRGB.

use crate::simd::{Floats, HALF, Half, LANES, Lanes, larger, level, smaller};
use fearless_simd::{dispatch, i32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;

/// Light is untouched up to here; above it a shoulder closes on 1.
const KNEE: f32 = 0.75;
/// Above this a colour starts to burn out, as on canvas; `BURN_RANGE` later it is half white.
const BURN_START: f32 = 1.8;
const BURN_RANGE: f32 = 2.6;

/// The largest of red, green and blue.
#[inline(always)]
pub fn brightest<S: Simd, V: Floats<S>>([red, green, blue]: [V; 3]) -> V {
    larger(larger(red, green), blue)
}

/// Fits any light into 0..1, keeping its hue until it is overexposed.
#[inline(always)]
pub fn compress<S: Simd, V: Floats<S>>(simd: S, light: [V; 3]) -> [V; 3] {
    let mut lights = [light];
    compress_all(simd, brightest(light), &mut lights);
    lights[0]
}

/// The same for several, if in each lane none is brighter than `most`.
#[inline(always)]
pub fn compress_all<S: Simd, V: Floats<S>>(simd: S, most: V, lights: &mut [[V; 3]]) {
    if most.simd_gt(BURN_START).any_true() {
        for light in lights {
            let (brightest, shown) = shoulder(simd, *light);
            let burn = (brightest - BURN_START).max(0.0).min(1e3);
            let color = V::splat(simd, BURN_RANGE * BURN_RANGE)
                / burn.mul_add(burn, BURN_RANGE * BURN_RANGE);
            let ([red, green, blue], scale, white) =
                (*light, shown / brightest * color, shown - shown * color);
            *light = [
                red.mul_add(scale, white),
                green.mul_add(scale, white),
                blue.mul_add(scale, white),
            ];
        }
    } else if most.simd_gt(KNEE).any_true() {
        for light in lights {
            let ([red, green, blue], (brightest, shown)) = (*light, shoulder(simd, *light));
            let scale = shown * (V::splat(simd, 1.0) / brightest);
            *light = [red * scale, green * scale, blue * scale];
        }
    }
}

/// The brightest channel, or the knee if that is more, and what it is shown as.
#[inline(always)]
fn shoulder<S: Simd, V: Floats<S>>(simd: S, light: [V; 3]) -> (V, V) {
    let brightest = larger(brightest(light), V::splat(simd, KNEE));
    // 1 − (1 − x/4)⁴ leaves the straight part at its own slope, and meets 1 with none.
    let left = larger(
        brightest.mul_add(-0.25 / (1.0 - KNEE), 1.0 + 0.25 * KNEE / (1.0 - KNEE)),
        V::splat(simd, 0.0),
    );
    (
        brightest,
        ((left * left) * (left * left)).mul_add(KNEE - 1.0, 1.0),
    )
}

/// The sRGB curve, from 0..1 to 0..255 within 0.2 of a level, plus `dither`.
#[inline(always)]
pub fn encode<S: Simd, V: Floats<S>>(simd: S, light: V, dither: V) -> V {
    // A minimax fit in the square root, which is one instruction where a power is dozens. The even and
    // the odd powers are summed while the root is being taken.
    let above_toe = larger(light, V::splat(simd, 0.003_130_8));
    let even = above_toe
        .mul_add(-78.953_52, -240.964_45)
        .mul_add(above_toe, dither - 9.436_877);
    let curve = above_toe
        .sqrt()
        .mul_add(above_toe.mul_add(214.942_5, 369.222), even);
    smaller(curve, light.mul_add(12.92 * 255.0, dither))
}

/// Rounds levels down, and packs them as `0x00RRGGBB`.
#[inline(always)]
pub fn pack<S: Simd>([red, green, blue]: [Half<S>; 3]) -> u32x8<S> {
    (red.to_int::<i32x8<S>>() << 16 | green.to_int::<i32x8<S>>() << 8 | blue.to_int::<i32x8<S>>())
        .cast_unsigned()
}

/// Bayer's ordered dither for row `y`, from an even column. It keeps faint halos from banding.
#[inline(always)]
pub fn dither<S: Simd>(simd: S, y: usize) -> Half<S> {
    const ROWS: [[[f32; 2]; HALF / 2]; 2] =
        [[[0.125, 0.625]; HALF / 2], [[0.875, 0.375]; HALF / 2]];
    Half::from_slice(simd, ROWS[y % 2].as_flattened())
}

/// Light in 0..1 as pixels of row `y`, starting in an even column.
#[inline(always)]
pub fn show<S: Simd>(simd: S, y: usize, [red, green, blue]: [Half<S>; 3]) -> u32x8<S> {
    let dither = dither(simd, y);
    pack([
        encode(simd, red, dither),
        encode(simd, green, dither),
        encode(simd, blue, dither),
    ])
}

/// The whole way from light to pixel for a phosphor of one colour, which is a function of one number.
///
/// It is indexed by the top half of a float, whose steps grow with the light much as sRGB's do. So no index
/// can be out of bounds, and the pages that no light reaches are never touched.
pub struct ToneTable(Vec<[u32; 2]>);

impl ToneTable {
    /// Light is looked up with this added, so that the steps near black are not needlessly fine.
    pub const FLOOR: f32 = 1.0 / 512.0;
    const CEILING: f32 = 127.0;
    const INDICES: usize = 1 << 16;

    /// `base` is the light that is there with no beam.
    pub fn new(color: [f32; 3], base: [f32; 3]) -> Self {
        let mut table = Self(vec![[0; 2]; 2 * Self::INDICES]);
        dispatch!(level(), simd => tabulate(simd, color, base, &mut table));
        table
    }

    /// What [`Self::show`] takes, for light that has `FLOOR` added.
    #[inline(always)]
    pub fn key<S: Simd>(simd: S, light: Lanes<S>) -> Lanes<S> {
        smaller(light, Lanes::splat(simd, Self::CEILING))
    }

    /// Turns `keys` into pixels of row `y`, starting in an even column.
    #[inline(always)]
    pub fn show(&self, y: usize, keys: &[f32; LANES], pixels: &mut [u32; LANES]) {
        let (table, high) = (
            &self.0[y % 2 * Self::INDICES..][..Self::INDICES],
            usize::from(cfg!(target_endian = "little")),
        );
        for (x, (pixel, halves)) in pixels
            .iter_mut()
            .zip(bytemuck::cast_ref::<_, [[u16; 2]; LANES]>(keys))
            .enumerate()
        {
            *pixel = table[usize::from(halves[high])][x % 2];
        }
    }
}

#[simd]
fn tabulate<S: Simd>(simd: S, color: [f32; 3], base: [f32; 3], table: &mut ToneTable) {
    // One step early, as rounding may take black just below the floor.
    let (first, last) = (
        (ToneTable::FLOOR.to_bits() >> 16) - 1,
        ToneTable::CEILING.to_bits() >> 16,
    );
    for (y, entries) in table.0.chunks_mut(ToneTable::INDICES).enumerate() {
        for index in (first..=last).step_by(HALF / 2) {
            let middle = |lane: usize| f32::from_bits((index + lane as u32 / 2) << 16 | 0x8000);
            let light = (Half::from_fn(simd, middle) - ToneTable::FLOOR).max(0.0);
            let light = [
                light.mul_add(color[0], base[0]),
                light.mul_add(color[1], base[1]),
                light.mul_add(color[2], base[2]),
            ];
            show(simd, y, compress(simd, light))
                .store_slice(entries[index as usize..][..HALF / 2].as_flattened_mut());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(light: [f32; 3]) -> [u8; 3] {
        let packed = dispatch!(level(), simd => {
            let light = compress(simd, light.map(|value| Half::splat(simd, value)));
            pack(light.map(|light| encode(simd, light, Half::splat(simd, 0.5))))[0]
        });
        let [spare, red, green, blue] = packed.to_be_bytes();
        assert_eq!(spare, 0);
        [red, green, blue]
    }

    #[test]
    fn below_the_knee_the_curve_is_srgb() {
        for level in 0..=224_u8 {
            let signal = f32::from(level) / 255.0;
            let light = if signal <= 0.04045 {
                signal / 12.92
            } else {
                ((signal + 0.055) / 1.055).powf(2.4)
            };
            assert_eq!(shown([light, 0.0, light]), [level, 0, level]);
        }
    }

    #[test]
    fn hue_is_kept_until_overexposure_turns_it_white() {
        assert!(matches!(shown([0.0, 1.2, 0.0]), [0, 250..=255, 0]));
        assert_eq!(shown([0.0, 1e30, 0.0]), [255; 3]);
    }
}
