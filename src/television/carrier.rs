//! The subcarrier, as the encoder and the receiver multiply by it.

use crate::broadcast::SAMPLES_PER_CYCLE;
use crate::simd::Lanes;
use fearless_simd::prelude::*;
use glam::Vec2;

/// Its values for U and for V at each sample of a cycle.
pub type Carrier = [Vec2; SAMPLES_PER_CYCLE];

/// Those for U and those for V, from sample `first` on.
#[inline(always)]
pub fn in_lanes<S: Simd>(simd: S, carrier: &Carrier, first: usize) -> [Lanes<S>; 2] {
    let cycle: Carrier = std::array::from_fn(|index| carrier[(first + index) % SAMPLES_PER_CYCLE]);
    [
        Lanes::from_fn(simd, |lane| cycle[lane % SAMPLES_PER_CYCLE].x),
        Lanes::from_fn(simd, |lane| cycle[lane % SAMPLES_PER_CYCLE].y),
    ]
}
