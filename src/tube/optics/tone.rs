//! The one tone curve, from linear light to 8-bit sRGB.

use crate::simd::{Floats, HALF, Half, larger, smaller};
use fearless_simd::{i32x8, prelude::*, u32x8};

/// Light is untouched up to here; above it a shoulder closes on 1.
const KNEE: f32 = 0.75;
/// Above this a colour starts to burn out, as on film; `BURN_RANGE` later it is half white.
const BURN_START: f32 = 1.8;
const BURN_RANGE: f32 = 2.6;
/// So far above the start it is white, and the square of this is still finite.
const BURNT_OUT: f32 = 1e3;
/// The sRGB curve is a straight line up to this light, with this slope.
const SRGB_TOE: f32 = 0.003_130_8;
const SRGB_TOE_SLOPE: f32 = 12.92;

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
            *light = burn(simd, *light);
        }
    } else if most.simd_gt(KNEE).any_true() {
        for light in lights {
            *light = dim(simd, *light);
        }
    }
}

/// Scales a colour so that its brightest channel follows the shoulder.
#[inline(always)]
fn dim<S: Simd, V: Floats<S>>(simd: S, light: [V; 3]) -> [V; 3] {
    let peak = larger(brightest(light), V::splat(simd, KNEE));
    let scale = shoulder(simd, peak) * (V::splat(simd, 1.0) / peak);
    let [red, green, blue] = light;
    [red * scale, green * scale, blue * scale]
}

/// The same, and trades the colour for white as it is overexposed.
#[inline(always)]
fn burn<S: Simd, V: Floats<S>>(simd: S, light: [V; 3]) -> [V; 3] {
    const RANGE_SQUARED: f32 = BURN_RANGE * BURN_RANGE;
    let peak = larger(brightest(light), V::splat(simd, KNEE));
    let shown = shoulder(simd, peak);
    let excess = (peak - BURN_START).max(0.0).min(BURNT_OUT);
    let color_share = V::splat(simd, RANGE_SQUARED) / excess.mul_add(excess, RANGE_SQUARED);
    let scale = shown / peak * color_share;
    let white = shown - shown * color_share;
    let [red, green, blue] = light;
    [
        red.mul_add(scale, white),
        green.mul_add(scale, white),
        blue.mul_add(scale, white),
    ]
}

/// What light at or above the knee is shown as.
#[inline(always)]
fn shoulder<S: Simd, V: Floats<S>>(simd: S, light: V) -> V {
    // 1 − (1 − x/4)⁴ leaves the straight part at its own slope, and meets 1 with none.
    let left = light.mul_add(-0.25 / (1.0 - KNEE), 1.0 + 0.25 * KNEE / (1.0 - KNEE));
    let left = larger(left, V::splat(simd, 0.0));
    let square = left * left;
    (square * square).mul_add(KNEE - 1.0, 1.0)
}

/// The sRGB curve, from 0..1 to 0..255 within 0.2 of a level, plus `dither`.
#[inline(always)]
pub fn encode<S: Simd, V: Floats<S>>(simd: S, light: V, dither: V) -> V {
    // A minimax fit in the square root, which is one instruction where a power is dozens. The even and
    // the odd powers are summed while the root is being taken.
    let above_toe = larger(light, V::splat(simd, SRGB_TOE));
    let even = above_toe
        .mul_add(-78.953_52, -240.964_45)
        .mul_add(above_toe, dither - 9.436_877);
    let odd = above_toe.mul_add(214.942_5, 369.222);
    let curve = above_toe.sqrt().mul_add(odd, even);
    smaller(curve, light.mul_add(SRGB_TOE_SLOPE * 255.0, dither))
}

/// Rounds levels down, and packs them as `0x00RRGGBB`.
#[inline(always)]
pub fn pack<S: Simd>([red, green, blue]: [Half<S>; 3]) -> u32x8<S> {
    let red: i32x8<S> = red.to_int();
    let green: i32x8<S> = green.to_int();
    let blue: i32x8<S> = blue.to_int();
    (red << 16 | green << 8 | blue).cast_unsigned()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level;
    use fearless_simd::dispatch;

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
