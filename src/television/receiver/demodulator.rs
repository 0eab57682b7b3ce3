//! From chroma to U and V.
//!
//! The low-pass filter is moved to before the multipliers, where one serves both. The carrier changes its sign
//! every two samples, so the even taps meet one value of it and the odd taps the next.

use crate::broadcast::SAMPLES_PER_CYCLE;
use crate::simd::{LANES, Lanes, load, runs_mut};
use crate::television::carrier::{Carrier, in_lanes};
use crate::television::filters::{blurred_box, sampled};
use fearless_simd::prelude::*;

/// In samples. With a box of one cycle and the decoder's take-off, this is a chroma band-pass of Q 3.
const BLUR: f64 = 2.2;
const TAPS: usize = 2 * Demodulator::REACH + 1;

pub struct Demodulator {
    /// Each with the carrier's sign.
    taps: [f32; TAPS],
}

impl Demodulator {
    /// The samples that it needs to each side.
    pub const REACH: usize = 9;

    /// For points that are `late` by a share of a sample.
    pub fn new(late: f64) -> Self {
        const SIGNS: [f32; SAMPLES_PER_CYCLE] = [1.0, 1.0, -1.0, -1.0];
        let low_pass = sampled(Self::REACH, |x| {
            blurred_box(x - late, SAMPLES_PER_CYCLE as f64, BLUR)
        });
        Self {
            taps: std::array::from_fn(|tap| low_pass[tap] * SIGNS[tap % SAMPLES_PER_CYCLE]),
        }
    }

    /// `chroma` starts at sample `first` of the wire, and [`Self::REACH`] before `u` and `v`.
    #[inline(always)]
    pub fn apply<S: Simd, const ADDS: bool>(
        &self,
        simd: S,
        chroma: &[f32],
        first: usize,
        carrier: &Carrier,
        [u, v]: [&mut [f32]; 2],
    ) {
        let at_even = in_lanes(simd, carrier, first);
        let at_odd = in_lanes(simd, carrier, first + 1);
        for (index, (u, v)) in runs_mut(u).zip(runs_mut(v)).enumerate() {
            let [even, odd] = self.filter(simd, &chroma[index * LANES..][..LANES + TAPS - 1]);
            for (axis, run) in [u, v].into_iter().enumerate() {
                let mut sum = even.mul_add(at_even[axis], odd * at_odd[axis]);
                if ADDS {
                    sum += Lanes::load_array_ref(simd, run);
                }
                sum.store_array(run);
            }
        }
    }

    /// What the even taps and the odd taps make of one run of `chroma`.
    #[inline(always)]
    fn filter<S: Simd>(&self, simd: S, chroma: &[f32]) -> [Lanes<S>; 2] {
        let mut sums = [Lanes::splat(simd, 0.0); 2];
        for (tap, &weight) in self.taps.iter().enumerate() {
            sums[tap % 2] = load(simd, chroma, tap).mul_add(weight, sums[tap % 2]);
        }
        sums
    }
}
