//! The functions and constants that expressions can use.

use crate::error::{Error, Result};
use crate::geometry::round_half_up;
use Arity::{AtLeast, Either, Exactly, Keyed};
use std::f64::consts::{E, PI, TAU};

/// Takes the arguments, of which there are as many as the parser allowed.
pub type Body = fn(&[f64]) -> f64;

pub struct NamedNumber {
    pub name: &'static str,
    pub value: f64,
}

pub const CONSTANTS: [NamedNumber; 5] = [
    constant("pi", PI),
    constant("tau", TAU),
    constant("e", E),
    constant("true", 1.0),
    constant("false", 0.0),
];

const fn constant(name: &'static str, value: f64) -> NamedNumber {
    NamedNumber { name, value }
}

impl NamedNumber {
    pub fn named(name: &str) -> Option<Self> {
        CONSTANTS
            .into_iter()
            .find(|constant| constant.name.eq_ignore_ascii_case(name))
    }
}

pub struct Function {
    pub name: &'static str,
    pub arity: Arity,
    pub body: Body,
}

/// How many arguments a function takes.
#[derive(Clone, Copy)]
pub enum Arity {
    Exactly(usize),
    Either(usize, usize),
    AtLeast(usize),
    /// A time, and then one pair or more.
    Keyed,
}

impl Arity {
    /// What it takes, in words, if that is not `count` arguments.
    pub fn objection(self, count: usize) -> Option<String> {
        match self {
            Exactly(only) if count != only => Some(only.to_string()),
            Either(fewer, more) if count != fewer && count != more => {
                Some(format!("{fewer} or {more}"))
            }
            AtLeast(least) if count < least => Some(format!("{least} or more")),
            Keyed if count.is_multiple_of(2) => Some("a time and then pairs of".into()),
            Keyed => AtLeast(3).objection(count),
            _ => None,
        }
    }
}

impl Function {
    pub fn named(name: &str) -> Result<&'static Self> {
        let found = FUNCTIONS
            .iter()
            .find(|function| function.name.eq_ignore_ascii_case(name));
        let names = FUNCTIONS.iter().map(|function| function.name);
        found.ok_or_else(|| Error::unknown("function", name, names))
    }
}

const fn function(name: &'static str, arity: Arity, body: Body) -> Function {
    Function { name, arity, body }
}

static FUNCTIONS: &[Function] = &[
    function("sin", Exactly(1), |a| a[0].sin()),
    function("cos", Exactly(1), |a| a[0].cos()),
    function("tan", Exactly(1), |a| a[0].tan()),
    function("asin", Exactly(1), |a| a[0].asin()),
    function("acos", Exactly(1), |a| a[0].acos()),
    function("atan", Exactly(1), |a| a[0].atan()),
    function("atan2", Exactly(2), |a| a[0].atan2(a[1])),
    function("sinh", Exactly(1), |a| a[0].sinh()),
    function("cosh", Exactly(1), |a| a[0].cosh()),
    function("tanh", Exactly(1), |a| a[0].tanh()),
    function("rad", Exactly(1), |a| a[0].to_radians()),
    function("deg", Exactly(1), |a| a[0].to_degrees()),
    function("sqrt", Exactly(1), |a| a[0].sqrt()),
    function("exp", Exactly(1), |a| a[0].exp()),
    function("ln", Exactly(1), |a| a[0].ln()),
    function("log", Exactly(1), |a| a[0].ln()),
    function("log2", Exactly(1), |a| a[0].log2()),
    function("log10", Exactly(1), |a| a[0].log10()),
    function("pow", Exactly(2), power),
    function("hypot", Either(2, 3), |a| {
        a.iter().copied().fold(0.0, f64::hypot)
    }),
    function("abs", Exactly(1), |a| a[0].abs()),
    function("sign", Exactly(1), |a| sign(a[0])),
    function("floor", Exactly(1), |a| a[0].floor()),
    function("ceil", Exactly(1), |a| a[0].ceil()),
    function("round", Exactly(1), |a| round_half_up(a[0])),
    function("fract", Exactly(1), |a| fraction(a[0])),
    function("mod", Exactly(2), modulo),
    function("min", AtLeast(2), |a| {
        a.iter().copied().fold(f64::INFINITY, f64::min)
    }),
    function("max", AtLeast(2), |a| {
        a.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }),
    function("clamp", Exactly(3), |a| a[0].max(a[1]).min(a[2])),
    function("if", Exactly(3), |a| if a[0] != 0.0 { a[1] } else { a[2] }),
    function("step", Exactly(2), |a| f64::from(a[1] >= a[0])),
    function("lerp", Exactly(3), |a| lerp(a[0], a[1], a[2])),
    function("mix", Exactly(3), |a| lerp(a[0], a[1], a[2])),
    function("ramp", Exactly(3), |a| ramp(a[0], a[1], a[2])),
    function("smoothstep", Exactly(3), |a| ease(ramp(a[2], a[0], a[1]))),
    function("ease", Exactly(1), |a| ease(a[0].clamp(0.0, 1.0))),
    function("ease_in", Exactly(1), |a| a[0].clamp(0.0, 1.0).powi(3)),
    function("ease_out", Exactly(1), |a| {
        1.0 - (1.0 - a[0].clamp(0.0, 1.0)).powi(3)
    }),
    function("keys", Keyed, |a| keyed(a, |share| share)),
    function("glide", Keyed, |a| keyed(a, ease)),
    function("tri", Exactly(1), |a| {
        1.0 - (2.0 * fraction(a[0]) - 1.0).abs()
    }),
    function("square", Exactly(1), |a| f64::from(fraction(a[0]) < 0.5)),
    function("random", Either(1, 2), |a| random(a[0], seed(a, 1))),
    function("noise", Either(1, 2), |a| noise(a[0], seed(a, 1))),
    function("noise2", Either(2, 3), |a| noise2(a[0], a[1], seed(a, 2))),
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

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// The optional last argument.
fn seed(arguments: &[f64], index: usize) -> f64 {
    arguments.get(index).copied().unwrap_or(0.0)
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
    let time = arguments[0];
    let (keys, _) = arguments[1..].as_chunks::<2>();
    let [mut start, mut from] = keys[0];
    if time < start {
        return from;
    }
    for &[end, to] in &keys[1..] {
        if time < end {
            return lerp(from, to, curve(ramp(time, start, end)));
        }
        start = end;
        from = to;
    }
    from
}

/// From 0 to 1, by the finaliser of SplitMix64. Scenes depend on these very values.
fn random(index: f64, seed: f64) -> f64 {
    let mix = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    // Adding zero makes −0 the same as 0.
    let seed = (seed + 0.0).to_bits();
    let index = (index + 0.0).to_bits();
    let bits = mix(mix(seed ^ 0x9e37_79b9_7f4a_7c15) ^ index);
    // As many of the top bits as an `f64` holds.
    (bits >> 11) as f64 / (1_u64 << 53) as f64
}

/// From −1 to 1, with a new random value at each whole number.
fn noise(x: f64, seed: f64) -> f64 {
    let left = random(x.floor(), seed);
    let right = random(x.floor() + 1.0, seed);
    2.0 * lerp(left, right, ease(fraction(x))) - 1.0
}

/// Each whole y has a [`noise`] of its own along x.
fn noise2(x: f64, y: f64, seed: f64) -> f64 {
    let below = noise(x, random(y.floor(), seed));
    let above = noise(x, random(y.floor() + 1.0, seed));
    lerp(below, above, ease(fraction(y)))
}
