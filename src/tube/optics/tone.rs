//! The one tone curve, from linear light to 8-bit sRGB: a camera's response.
//!
//! No stretch of it is level. Past the knee the brightest channel closes slowly on 1, the others catch up
//! with it, and at last even a pure colour burns out to white. So a line has a pale core and a saturated fringe.

use crate::simd::{Floats, LANES, Strip, StripBits, StripInts, larger, smaller};
use fearless_simd::prelude::*;

/// Light is untouched up to here. Above it, each doubling about halves what is left to 1.
pub const KNEE: f32 = 0.7;
/// From where a colour starts to burn out, it is half white after this many times as much light more.
const BURN_RANGE: f32 = 2.0;
/// Brighter light is shown as this is: white. Its square is still finite.
const BURNT_OUT: f32 = 1e6;
/// The sRGB curve is a straight line up to this light, with this slope.
const SRGB_TOE: f32 = 0.003_130_8;
const SRGB_TOE_SLOPE: f32 = 12.92;

/// The largest of red, green and blue.
#[inline(always)]
pub fn brightest<S: Simd, V: Floats<S>>([red, green, blue]: [V; 3]) -> V {
    larger(larger(red, green), blue)
}

/// A colour that has been fitted into 0..1.
#[derive(Clone, Copy)]
pub struct Toned<V> {
    pub color: [V; 3],
    /// What the light was multiplied by, before it was made paler.
    pub scale: V,
}

/// Fits any light into 0..1. Above `burnout` it starts to turn white, as on film.
#[inline(always)]
pub fn compress<S: Simd, V: Floats<S>>(simd: S, light: [V; 3], burnout: f32) -> [V; 3] {
    let most = brightest(light);
    if most.simd_gt(burnout).any_true() {
        burn(simd, light, burnout).color
    } else if most.simd_gt(KNEE).any_true() {
        shoulder(simd, light).color
    } else {
        light
    }
}

/// The brightest channel follows a hyperbola that leaves the straight part at its own slope.
#[inline(always)]
pub fn shoulder<S: Simd, V: Floats<S>>(simd: S, light: [V; 3]) -> Toned<V> {
    let peak = larger(brightest(light), V::splat(simd, KNEE));
    // It is shown as `above / below`. One division serves for that and for the peak's reciprocal.
    let above = peak - KNEE * KNEE;
    let below = peak + (1.0 - 2.0 * KNEE);
    let reciprocal = V::splat(simd, 1.0) / (below * peak);
    let scale = above * reciprocal;
    // A sensor's channels fill up one by one, so the weaker ones lose less.
    let lost = -scale + 1.0;
    let lift = lost * lost * scale;
    let gain = scale + lift;
    let falloff = -(lift * below * reciprocal);
    let [red, green, blue] = light;
    Toned {
        color: [
            red.mul_add(falloff, gain) * red,
            green.mul_add(falloff, gain) * green,
            blue.mul_add(falloff, gain) * blue,
        ],
        scale,
    }
}

/// The same, and trades the colour for white as it is overexposed.
#[inline(always)]
pub fn burn<S: Simd, V: Floats<S>>(simd: S, [red, green, blue]: [V; 3], burnout: f32) -> Toned<V> {
    let range_squared = (BURN_RANGE * burnout).powi(2);
    let most = V::splat(simd, BURNT_OUT);
    let light = [
        smaller(red, most),
        smaller(green, most),
        smaller(blue, most),
    ];
    let Toned { color, scale } = shoulder(simd, light);
    let peak = brightest(light);
    let excess = (peak - burnout).max(0.0);
    let color_share = V::splat(simd, range_squared) / excess.mul_add(excess, range_squared);
    let shown = peak * scale;
    let white = shown - shown * color_share;
    Toned {
        color: [
            color[0].mul_add(color_share, white),
            color[1].mul_add(color_share, white),
            color[2].mul_add(color_share, white),
        ],
        scale,
    }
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
pub fn pack<S: Simd>([red, green, blue]: [Strip<S>; 3]) -> StripBits<S> {
    let red: StripInts<S> = red.to_int();
    let green: StripInts<S> = green.to_int();
    let blue: StripInts<S> = blue.to_int();
    (red << 16 | green << 8 | blue).cast_unsigned()
}

/// Bayer's ordered dither for row `y`, from an even column. It keeps faint halos from banding.
#[inline(always)]
pub fn dither<S: Simd>(simd: S, y: usize) -> Strip<S> {
    const ROWS: [[[f32; 2]; LANES / 2]; 2] =
        [[[0.125, 0.625]; LANES / 2], [[0.875, 0.375]; LANES / 2]];
    Strip::<S>::from_slice(simd, &ROWS[y % 2].as_flattened()[..Strip::<S>::LEN])
}

/// Light that `gain` brings into 0..1, as pixels of row `y`, starting in an even column.
#[inline(always)]
pub fn show<S: Simd>(simd: S, y: usize, light: [Strip<S>; 3], gain: f32) -> StripBits<S> {
    let dither = dither(simd, y);
    let mut levels = light;
    for level in &mut levels {
        *level = encode(simd, *level * gain, dither);
    }
    pack::<S>(levels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level;
    use fearless_simd::dispatch;

    fn packed<S: Simd>(simd: S, light: [f32; 3]) -> u32 {
        let splat = |value| Strip::<S>::splat(simd, value);
        let light = compress(simd, light.map(splat), 1.8);
        pack::<S>(light.map(|light| encode(simd, light, splat(0.5))))[0]
    }

    fn shown(light: [f32; 3]) -> [u8; 3] {
        let packed = dispatch!(level(), simd => packed(simd, light));
        let [spare, red, green, blue] = packed.to_be_bytes();
        assert_eq!(spare, 0);
        [red, green, blue]
    }

    #[test]
    fn below_the_knee_the_curve_is_srgb() {
        for level in 0..=217_u8 {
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
    fn a_pure_colour_stays_pure_until_overexposure_turns_it_white() {
        assert!(matches!(shown([0.0, 1.7, 0.0]), [0, 245..=250, 0]));
        assert_eq!(shown([0.0, 1e30, 0.0]), [255; 3]);
    }

    #[test]
    fn twice_the_light_is_always_brighter_or_paler() {
        for color in [[1.0; 3], [0.0, 1.0, 0.0], [1.0, 0.3, 0.0], [0.2, 0.4, 1.0]] {
            let at = |stop: i32| shown(color.map(|share| share * (stop as f32 / 2.0).exp2()));
            for half_stops in -12..=5 {
                let (dim, bright) = (at(half_stops), at(half_stops + 2));
                assert!((0..3).all(|channel| bright[channel] >= dim[channel]));
                assert_ne!(dim, bright, "{color:?} at {half_stops} half stops");
            }
        }
    }
}
