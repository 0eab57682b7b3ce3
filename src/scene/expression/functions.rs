//! The functions and constants that expressions can use.

use crate::geometry::round_half_up;
use std::f64::consts::{E, PI, TAU};
use std::ops::RangeInclusive;

pub type Function = fn(&[f64]) -> f64;

pub const CONSTANTS: [(&str, f64); 5] = [
    ("pi", PI),
    ("tau", TAU),
    ("e", E),
    ("true", 1.0),
    ("false", 0.0),
];

pub const MANY: usize = usize::MAX;

/// Name, number of arguments, and body.
pub static FUNCTIONS: &[(&str, RangeInclusive<usize>, Function)] = &[
    ("sin", 1..=1, |a| a[0].sin()),
    ("cos", 1..=1, |a| a[0].cos()),
    ("tan", 1..=1, |a| a[0].tan()),
    ("asin", 1..=1, |a| a[0].asin()),
    ("acos", 1..=1, |a| a[0].acos()),
    ("atan", 1..=1, |a| a[0].atan()),
    ("atan2", 2..=2, |a| a[0].atan2(a[1])),
    ("sinh", 1..=1, |a| a[0].sinh()),
    ("cosh", 1..=1, |a| a[0].cosh()),
    ("tanh", 1..=1, |a| a[0].tanh()),
    ("rad", 1..=1, |a| a[0].to_radians()),
    ("deg", 1..=1, |a| a[0].to_degrees()),
    ("sqrt", 1..=1, |a| a[0].sqrt()),
    ("exp", 1..=1, |a| a[0].exp()),
    ("ln", 1..=1, |a| a[0].ln()),
    ("log", 1..=1, |a| a[0].ln()),
    ("log2", 1..=1, |a| a[0].log2()),
    ("log10", 1..=1, |a| a[0].log10()),
    ("pow", 2..=2, power),
    ("hypot", 2..=3, |a| a.iter().copied().fold(0.0, f64::hypot)),
    ("abs", 1..=1, |a| a[0].abs()),
    (
        "sign",
        1..=1,
        |a| if a[0] == 0.0 { 0.0 } else { a[0].signum() },
    ),
    ("floor", 1..=1, |a| a[0].floor()),
    ("ceil", 1..=1, |a| a[0].ceil()),
    ("round", 1..=1, |a| round_half_up(a[0])),
    ("fract", 1..=1, |a| fraction(a[0])),
    ("mod", 2..=2, modulo),
    ("min", 2..=MANY, |a| {
        a.iter().copied().fold(f64::INFINITY, f64::min)
    }),
    ("max", 2..=MANY, |a| {
        a.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }),
    ("clamp", 3..=3, |a| a[0].max(a[1]).min(a[2])),
    ("if", 3..=3, |a| if a[0] != 0.0 { a[1] } else { a[2] }),
    ("step", 2..=2, |a| f64::from(a[1] >= a[0])),
    ("lerp", 3..=3, |a| lerp(a[0], a[1], a[2])),
    ("mix", 3..=3, |a| lerp(a[0], a[1], a[2])),
    ("ramp", 3..=3, |a| ramp(a[0], a[1], a[2])),
    ("smoothstep", 3..=3, |a| ease(ramp(a[2], a[0], a[1]))),
    ("ease", 1..=1, |a| ease(a[0].clamp(0.0, 1.0))),
    ("ease_in", 1..=1, |a| a[0].clamp(0.0, 1.0).powi(3)),
    ("ease_out", 1..=1, |a| {
        1.0 - (1.0 - a[0].clamp(0.0, 1.0)).powi(3)
    }),
    ("keys", 3..=MANY, |a| keyed(a, |share| share)),
    ("glide", 3..=MANY, |a| keyed(a, ease)),
    ("tri", 1..=1, |a| 1.0 - (2.0 * fraction(a[0]) - 1.0).abs()),
    ("square", 1..=1, |a| f64::from(fraction(a[0]) < 0.5)),
    ("random", 1..=2, |a| {
        random(a[0], a.get(1).copied().unwrap_or(0.0))
    }),
    ("noise", 1..=2, |a| {
        noise(a[0], a.get(1).copied().unwrap_or(0.0))
    }),
    ("noise2", 2..=3, |a| {
        noise2(a[0], a[1], a.get(2).copied().unwrap_or(0.0))
    }),
];

pub fn power(a: &[f64]) -> f64 {
    if a[1] == 2.0 {
        a[0] * a[0]
    } else {
        a[0].powf(a[1])
    }
}

/// Has the divisor's sign, so that a falling value wraps round as a rising one does.
pub fn modulo(a: &[f64]) -> f64 {
    a[0] - a[1] * (a[0] / a[1]).floor()
}

fn fraction(x: f64) -> f64 {
    x - x.floor()
}

fn lerp(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

fn ramp(x: f64, start: f64, end: f64) -> f64 {
    if start == end {
        f64::from(x >= end)
    } else {
        ((x - start) / (end - start)).clamp(0.0, 1.0)
    }
}

fn ease(share: f64) -> f64 {
    share * share * (3.0 - 2.0 * share)
}

/// A time, then pairs of a time and the value at that time.
fn keyed(arguments: &[f64], curve: fn(f64) -> f64) -> f64 {
    let (time, (keys, _)) = (arguments[0], arguments[1..].as_chunks::<2>());
    match keys.iter().position(|key| time < key[0]) {
        Some(0) => keys[0][1],
        Some(next) => lerp(
            keys[next - 1][1],
            keys[next][1],
            curve(ramp(time, keys[next - 1][0], keys[next][0])),
        ),
        None => keys[keys.len() - 1][1],
    }
}

/// From 0 to 1, by the finaliser of SplitMix64. Scenes depend on these very values.
fn random(index: f64, seed: f64) -> f64 {
    let mix = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    // Adding zero makes −0 the same as 0.
    let bits = mix(mix((seed + 0.0).to_bits() ^ 0x9e37_79b9_7f4a_7c15) ^ (index + 0.0).to_bits());
    (bits >> 11) as f64 / (1_u64 << 53) as f64
}

/// From −1 to 1, with a new random value at each whole number.
fn noise(x: f64, seed: f64) -> f64 {
    2.0 * lerp(
        random(x.floor(), seed),
        random(x.floor() + 1.0, seed),
        ease(fraction(x)),
    ) - 1.0
}

fn noise2(x: f64, y: f64, seed: f64) -> f64 {
    lerp(
        noise(x, random(y.floor(), seed)),
        noise(x, random(y.floor() + 1.0, seed)),
        ease(fraction(y)),
    )
}
