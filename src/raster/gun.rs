//! The electron gun: its current is a power of its drive.

use crate::simd::{LANES, Lanes, prefetch, runs_mut};
use fearless_simd::{i32x16, prelude::*};

/// The layout of an `f32`.
const MANTISSA_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;

/// Turns `drives`, which are whole runs of lanes and not negative, into the square roots of currents.
///
/// This work needs no memory, so meanwhile it asks for the `energy` that they will go to: two values for each.
#[inline(always)]
pub fn to_current_roots<S: Simd>(simd: S, gamma: f32, drives: &mut [f32], energy: &[f32]) {
    let half_way = drives.len();
    // Two short loops, because one long one would wait on itself.
    for (index, run) in runs_mut(drives).enumerate() {
        prefetch(simd, energy, index * LANES);
        (log2(Lanes::load_array_ref(simd, run)) * (gamma / 2.0)).store_array(run);
    }
    for (index, run) in runs_mut(drives).enumerate() {
        prefetch(simd, energy, half_way + index * LANES);
        exp2(simd, Lanes::load_array_ref(simd, run)).store_array(run);
    }
}

/// Within 0.00002, for values that are not negative. Zero gives −127.
#[inline(always)]
fn log2<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    const MANTISSA: i32 = (1 << MANTISSA_BITS) - 1;
    const ONE: i32 = EXPONENT_BIAS << MANTISSA_BITS;
    let bits: i32x16<S> = value.bitcast();
    let exponent: Lanes<S> = ((bits >> MANTISSA_BITS) - EXPONENT_BIAS).to_float();
    let x = ((bits & MANTISSA) | ONE).bitcast::<Lanes<S>>() - 1.0;
    // A polynomial for log₂(1 + x), two terms at a time.
    let square = x * x;
    x.mul_add(0.045_153_525, -0.193_587_65)
        .mul_add(square, x.mul_add(0.415_616_78, -0.709_100_07))
        .mul_add(square, x.mul_add(1.441_917_4, exponent))
}

/// Within 0.001%, and exactly zero where it would be below 2⁻¹⁵.
#[inline(always)]
fn exp2<S: Simd>(simd: S, power: Lanes<S>) -> Lanes<S> {
    const LEAST_POWER: f32 = -15.0;
    let whole = power.floor();
    let x = power - whole;
    // A polynomial for 2ˣ.
    let fraction = x
        .mul_add(0.013_704_349, 0.051_739_722)
        .mul_add(x * x, x.mul_add(0.241_552_31, 0.693_003_6))
        .mul_add(x, 1.0);
    let exponent = whole.to_int::<i32x16<S>>() << MANTISSA_BITS;
    let value = (fraction.bitcast::<i32x16<S>>() + exponent).bitcast();
    power
        .simd_gt(LEAST_POWER)
        .select(value, Lanes::splat(simd, 0.0))
}
