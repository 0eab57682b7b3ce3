//! The sRGB curve as 32 straight pieces, which AVX-512 can hold in registers and look up with no square root.
//!
//! A piece is chosen by the top bits of a float, four to an octave. It is within a quarter of a level.

use super::tone::{SRGB_TOE, SRGB_TOE_SLOPE};
use crate::simd::{LANES, Lanes, Strip, load, pick};
use fearless_simd::prelude::*;

const PIECES: usize = 2 * LANES;
/// What leaves a float's exponent, and the two bits after it.
const INDEX_SHIFT: u32 = 21;
/// Light is looked up by a key that runs over eight octaves, from this to just under 1.
const BLACK_KEY: f32 = 1.0 / 256.0;
const KEY_RANGE: f32 = 0.996;

/// By the low bits of their indices. A level is a slope times the key, plus an intercept.
struct Pieces {
    slopes: [f32; PIECES],
    intercepts: [f32; PIECES],
}

const TABLE: Pieces = {
    let mut slopes = [0.0; PIECES];
    let mut intercepts = [0.0; PIECES];
    let first = BLACK_KEY.to_bits() >> INDEX_SHIFT;
    let mut index = first;
    while index < first + PIECES as u32 {
        let start = f32::from_bits(index << INDEX_SHIFT) as f64;
        let end = f32::from_bits((index + 1) << INDEX_SHIFT) as f64;
        let slope = (level(end) - level(start)) / (end - start);
        // The curve bulges above its chord, which is lifted to share the error. White stays where it is.
        let bulge = level((start + end) / 2.0) - (level(start) + level(end)) / 2.0;
        let lift = if end < 1.0 { bulge / 2.0 } else { 0.0 };
        slopes[index as usize % PIECES] = slope as f32;
        intercepts[index as usize % PIECES] = (level(start) + lift - slope * start) as f32;
        index += 1;
    }
    Pieces { slopes, intercepts }
};

/// IEC 61966-2-1.
const fn level(key: f64) -> f64 {
    let light = (key - BLACK_KEY as f64) / KEY_RANGE as f64;
    if light <= SRGB_TOE as f64 {
        return 255.0 * SRGB_TOE_SLOPE as f64 * light;
    }
    // The power of 1/2.4 is the twelfth root of the fifth power, and Newton's method can run in a constant.
    let mut root = 1.0;
    let mut step = 0;
    while step < 60 {
        root += (power(light, 5) / power(root, 11) - root) / 12.0;
        step += 1;
    }
    255.0 * (1.055 * root - 0.055)
}

const fn power(base: f64, exponent: u32) -> f64 {
    match exponent {
        0 => 1.0,
        _ => base * power(base, exponent - 1),
    }
}

/// The levels, from 0 to 255, of `light` times `gain`. Only where a strip is a whole run.
#[inline(always)]
pub fn look_up<S: Simd>(simd: S, light: Strip<S>, gain: f32) -> Strip<S> {
    let keys = Lanes::from_slice(simd, light.as_slice()).mul_add(gain * KEY_RANGE, BLACK_KEY);
    let indices = keys.to_bits() >> INDEX_SHIFT;
    let slopes = pick(simd, in_registers(simd, &TABLE.slopes), indices);
    let intercepts = pick(simd, in_registers(simd, &TABLE.intercepts), indices);
    Strip::<S>::from_slice(simd, slopes.mul_add(keys, intercepts).as_slice())
}

#[inline(always)]
fn in_registers<S: Simd>(simd: S, table: &[f32; PIECES]) -> [Lanes<S>; 2] {
    [load(simd, table, 0), load(simd, table, LANES)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_within_a_quarter_of_a_level_and_keeps_black_and_white() {
        let looked_up = |light: f32| {
            let key = light * KEY_RANGE + BLACK_KEY;
            let piece = (key.to_bits() >> INDEX_SHIFT) as usize % PIECES;
            TABLE.slopes[piece] * key + TABLE.intercepts[piece]
        };
        for step in 0..=25_500 {
            let signal = step as f32 / 25_500.0;
            let light = if signal <= 0.04045 {
                signal / 12.92
            } else {
                ((signal + 0.055) / 1.055).powf(2.4)
            };
            assert!((looked_up(light) - 255.0 * signal).abs() < 0.25, "{signal}");
        }
        assert!(looked_up(0.0).abs() < 0.01);
        assert!((looked_up(1.0) - 255.0).abs() < 0.01);
    }
}
