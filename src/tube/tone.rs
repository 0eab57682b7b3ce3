//! The one tone curve, from linear light to 8-bit sRGB.

use super::band::Lanes;
use fearless_simd::{i32x16, prelude::*};

/// Light is untouched up to here; above it a shoulder closes on 1.
const KNEE: f32 = 0.75;
/// Above this a colour starts to burn out, as on film; `BURN_RANGE` later it is half white.
const BURN_START: f32 = 1.8;
const BURN_RANGE: f32 = 2.6;

/// Fits any light into 0..1, keeping its hue until it is overexposed.
#[inline(always)]
pub fn compress<S: Simd>(simd: S, light: [Lanes<S>; 3]) -> [Lanes<S>; 3] {
    let [red, green, blue] = light;
    let brightest = red.max(green).max(blue);
    if !brightest.simd_gt(KNEE).any_true() {
        return light;
    }
    let brightest = brightest.max(KNEE);
    let over = ((brightest - KNEE) * (1.0 / (1.0 - KNEE))).min(1e3);
    let shown = (over / over.mul_add(over, 1.0).sqrt()).mul_add(1.0 - KNEE, KNEE);
    let burn = (brightest - BURN_START).max(0.0).min(1e3);
    let color = Lanes::splat(simd, BURN_RANGE * BURN_RANGE) / burn.mul_add(burn, BURN_RANGE * BURN_RANGE);
    let (scale, white) = (shown * color / brightest, shown - shown * color);
    [red.mul_add(scale, white), green.mul_add(scale, white), blue.mul_add(scale, white)]
}

/// The sRGB curve, from 0..1 to 0..255, within 0.2 of a level.
#[inline(always)]
fn encode<S: Simd>(light: Lanes<S>) -> Lanes<S> {
    // A minimax fit in the square root, which is one instruction where a power is dozens.
    let root = light.max(0.003_130_8).sqrt();
    let curve =
        root.mul_add(-78.953_52, 214.942_5).mul_add(root, -240.964_45).mul_add(root, 369.222).mul_add(root, -9.436_877);
    curve.min(light * (12.92 * 255.0))
}

/// Packs light in 0..1 as `0x00RRGGBB`. `dither`, in 0..1, keeps faint halos from banding.
#[inline(always)]
pub fn pack<S: Simd>([red, green, blue]: [Lanes<S>; 3], dither: Lanes<S>) -> i32x16<S> {
    let red: i32x16<S> = (encode(red) + dither).to_int();
    let green: i32x16<S> = (encode(green) + dither).to_int();
    let blue: i32x16<S> = (encode(blue) + dither).to_int();
    (red << 16) | (green << 8) | blue
}

/// An ordered dither for a row: Bayer's 4 by 4 matrix.
#[inline(always)]
pub fn dither<S: Simd>(simd: S, y: usize) -> Lanes<S> {
    const BAYER: [[f32; 4]; 4] =
        [[0.0, 8.0, 2.0, 10.0], [12.0, 4.0, 14.0, 6.0], [3.0, 11.0, 1.0, 9.0], [15.0, 7.0, 13.0, 5.0]];
    Lanes::from_fn(simd, |x| (BAYER[y % 4][x % 4] + 0.5) / 16.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};

    fn shown(light: [f32; 3]) -> [u8; 3] {
        let packed = dispatch!(Level::new(), simd => {
            pack(compress(simd, light.map(|value| Lanes::splat(simd, value))), Lanes::splat(simd, 0.5))[0]
        });
        let [spare, red, green, blue] = packed.to_be_bytes();
        assert_eq!(spare, 0);
        [red, green, blue]
    }

    #[test]
    fn below_the_knee_the_curve_is_srgb() {
        for level in 0..=224_u8 {
            let signal = f32::from(level) / 255.0;
            let light = if signal <= 0.04045 { signal / 12.92 } else { ((signal + 0.055) / 1.055).powf(2.4) };
            assert_eq!(shown([light, 0.0, light]), [level, 0, level]);
        }
    }

    #[test]
    fn hue_is_kept_until_overexposure_turns_it_white() {
        assert!(matches!(shown([0.0, 1.2, 0.0]), [0, 250..=255, 0]));
        assert_eq!(shown([0.0, 1e30, 0.0]), [255; 3]);
    }
}
