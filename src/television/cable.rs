//! What happens to a signal on its way to the set.

use super::filters::{lanczos, sampled};
use super::wire::Wire;
use crate::broadcast::Standard;
use crate::hardware::{Link, Tube};
use crate::noise::white;
use crate::simd::{SET, WIDE, level, weighted_sum};
use crate::units::Seconds;
use fearless_simd::{Simd, dispatch};
use rayon::prelude::*;

/// An echo off something 250 m behind the aerial.
const ECHO_DELAY: Seconds = Seconds(1.68e-6);
/// Even a good channel has this much noise, as a share of white: 44 dB down.
const TUNER_NOISE: f64 = 0.006;
/// The tuner's filter is half way down so far beyond the channel's nominal bandwidth.
const CUTOFF_RATIO: f64 = 1.06;
const FILTER_REACH: usize = 9;
/// The samples at the start of a stretch that go to feed the echo and the filter, and are lost.
const RUN_UP: usize = 64;
const CHUNK: usize = 64 * WIDE;

pub struct Cable {
    /// The most that noise moves a sample, in volts.
    noise: f32,
    ghost: f32,
    delay: usize,
    filter: Vec<f32>,
}

impl Cable {
    pub fn new(tube: &Tube, standard: &Standard) -> Self {
        let is_rf = tube.signal == Link::Rf;
        let deviation = tube.noise.hypot(if is_rf { TUNER_NOISE } else { 0.0 });
        let zeros_per_sample = 2.0 * CUTOFF_RATIO * standard.bandwidth.0 / standard.sample_rate().0;
        let lobes = (FILTER_REACH + 1) as f64 * zeros_per_sample;
        let reach = if is_rf { FILTER_REACH } else { 0 };
        Self {
            // Even noise reaches √3 times its deviation.
            noise: (deviation * 3.0_f64.sqrt()) as f32 * standard.white_level,
            ghost: tube.ghost as f32,
            delay: standard.samples(ECHO_DELAY).round() as usize,
            filter: sampled(reach, |x| lanczos(x * zeros_per_sample, lobes)),
        }
    }

    /// What arrives of `wire`, which may be a little shorter at each end.
    pub fn carry(&self, wire: Wire) -> Wire {
        if self.noise == 0.0 && self.ghost == 0.0 {
            return wire;
        }
        Wire {
            first: wire.first + RUN_UP as i64,
            volts: self.carry_one(&wire.volts, wire.first, 0),
            chroma: wire
                .chroma
                .map(|chroma| self.carry_one(&chroma, wire.first, 1)),
        }
    }

    /// Noise depends on nothing but the sample's number and the `seed`.
    fn carry_one(&self, sent: &[f32], first: i64, seed: i32) -> Vec<f32> {
        let reach = self.filter.len() / 2;
        let mut arrived = vec![0.0; (sent.len() - RUN_UP - reach) / WIDE * WIDE];
        let chunks = arrived.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each_init(Vec::new, |spoilt, (index, out)| {
            let start = RUN_UP + index * CHUNK - reach;
            spoilt.resize(out.len() + 2 * reach, 0.0);
            let number = (first + start as i64) as i32;
            let with_echo = &sent[start - self.delay..];
            dispatch!(level(), simd => self.spoil(simd, with_echo, number, seed, spoilt, out));
        });
        arrived
    }

    /// `sent` starts an echo's delay before sample `number`.
    #[inline(always)]
    fn spoil<S: Simd>(
        &self,
        simd: S,
        sent: &[f32],
        number: i32,
        seed: i32,
        spoilt: &mut [f32],
        out: &mut [f32],
    ) {
        let paths = sent[self.delay..].iter().zip(sent);
        for (index, (sum, (direct, echo))) in spoilt.iter_mut().zip(paths).enumerate() {
            let noise = white(number.wrapping_add(index as i32), seed);
            *sum = direct + self.ghost * echo + self.noise * noise;
        }
        weighted_sum::<S, SET>(simd, spoilt, 1, &self.filter, out);
    }
}
