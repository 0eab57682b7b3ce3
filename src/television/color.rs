//! Between gamma-corrected red, green and blue, and luma with two colour differences.

use crate::display_list::luma;
use crate::simd::Lanes;
use fearless_simd::prelude::*;

/// They keep the sum of luma and chroma within a third of white beyond black and white.
const U_SCALE: f32 = 0.492_111;
const V_SCALE: f32 = 0.877_283;

pub fn to_yuv(rgb @ [red, _, blue]: [f32; 3]) -> [f32; 3] {
    let y = luma(rgb);
    [y, U_SCALE * (blue - y), V_SCALE * (red - y)]
}

#[inline(always)]
pub fn to_rgb<S: Simd>([y, u, v]: [Lanes<S>; 3]) -> [Lanes<S>; 3] {
    let green_weight = luma([0.0, 1.0, 0.0]);
    let green_from_u = -luma([0.0, 0.0, 1.0]) / U_SCALE / green_weight;
    let green_from_v = -luma([1.0, 0.0, 0.0]) / V_SCALE / green_weight;
    [
        v.mul_add(1.0 / V_SCALE, y),
        u.mul_add(green_from_u, v.mul_add(green_from_v, y)),
        u.mul_add(1.0 / U_SCALE, y),
    ]
}
