//! The one tone curve, from linear light to 8-bit sRGB.

use super::band::{LANES, Lanes, load, store};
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
    // 1 − (1 − x/4)⁴ leaves the straight part at its own slope, and meets 1 with none.
    let left = brightest.mul_add(-0.25 / (1.0 - KNEE), 1.0 + 0.25 * KNEE / (1.0 - KNEE)).max(0.0);
    let shown = ((left * left) * (left * left)).mul_add(KNEE - 1.0, 1.0);
    let scale = shown / brightest;
    if !brightest.simd_gt(BURN_START).any_true() {
        return [red * scale, green * scale, blue * scale];
    }
    let burn = (brightest - BURN_START).max(0.0).min(1e3);
    let color = Lanes::splat(simd, BURN_RANGE * BURN_RANGE) / burn.mul_add(burn, BURN_RANGE * BURN_RANGE);
    let (scale, white) = (scale * color, shown - shown * color);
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

/// Bayer's ordered dither, by row and column.
const DITHER: [[f32; 2]; 2] = [[0.125, 0.625], [0.875, 0.375]];

#[inline(always)]
pub fn dither<S: Simd>(simd: S, y: usize) -> Lanes<S> {
    Lanes::from_fn(simd, |x| DITHER[y % 2][x % 2])
}

/// The whole way from light to pixel for a phosphor of one colour, which is a function of one number.
///
/// It is indexed by the top bits of a float, whose steps grow with the light much as sRGB's do.
pub struct ToneTable(Vec<[u32; ToneTable::ENTRIES]>);

impl ToneTable {
    /// Sixteen octaves up from `FLOOR`, which is added to the light so that the table starts at zero.
    const ENTRIES: usize = 16 << 7;
    const FLOOR: f32 = 1.0 / 512.0;

    /// `base` is the light that is there with no beam.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, color: [f32; 3], base: [f32; 3]) -> Self {
        let mut tables = vec![[0; Self::ENTRIES]; 4];
        for (table, &dither) in tables.iter_mut().zip(DITHER.as_flattened()) {
            for (first, entries) in (0..).step_by(LANES).zip(table.chunks_mut(LANES)) {
                let light = Lanes::from_fn(simd, |lane| {
                    f32::from_bits(Self::FLOOR.to_bits() + ((first + lane as u32) << 16)) - Self::FLOOR
                });
                let light = [
                    light.mul_add(color[0], base[0]),
                    light.mul_add(color[1], base[1]),
                    light.mul_add(color[2], base[2]),
                ];
                pack(compress(simd, light), Lanes::splat(simd, dither)).cast_unsigned().store_slice(entries);
            }
        }
        Self(tables)
    }

    /// Turns whole runs of lanes of row `y` into pixels, and `light` into scrap.
    #[inline(always)]
    pub fn show<S: Simd>(&self, simd: S, y: usize, light: &mut [f32], pixels: &mut [u32]) {
        for at in (0..light.len()).step_by(LANES) {
            let bits = (load(simd, light, at) + Self::FLOOR).min(127.0).to_bits() - (Self::FLOOR.to_bits() - 0x8000);
            store(Lanes::from_bits(bits >> 16), light, at);
        }
        let (even, odd) = (&self.0[y % 2 * 2], &self.0[y % 2 * 2 + 1]);
        for (pixels, indices) in pixels.as_chunks_mut::<4>().0.iter_mut().zip(light.as_chunks::<4>().0) {
            let [a, b, c, d] = indices.map(|index| index.to_bits() as usize % Self::ENTRIES);
            *pixels = [even[a], odd[b], even[c], odd[d]];
        }
    }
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
    fn the_table_agrees_with_the_curve_to_a_level() {
        let (color, mut pixels) = ([0.1, 1.0, 0.3], [0; 512]);
        let lights: Vec<f32> = (0..512).map(|step| (step as f32 / 150.0).powi(4)).collect();
        dispatch!(Level::new(), simd => ToneTable::new(simd, color, [0.0; 3]).show(simd, 0, &mut lights.clone(), &mut pixels));
        for (light, pixel) in lights.into_iter().zip(pixels) {
            let [_, levels @ ..] = pixel.to_be_bytes();
            assert!(
                levels.into_iter().zip(shown(color.map(|share| share * light))).all(|(a, b)| a.abs_diff(b) <= 1),
                "{light}"
            );
        }
    }

    #[test]
    fn hue_is_kept_until_overexposure_turns_it_white() {
        assert!(matches!(shown([0.0, 1.2, 0.0]), [0, 250..=255, 0]));
        assert_eq!(shown([0.0, 1e30, 0.0]), [255; 3]);
    }
}
