//! Parts luma from chroma along one sweep of the beam, demodulates the chroma, and drives the guns.

use super::demodulator::Demodulator;
use crate::broadcast::Standard;
use crate::hardware::{Separation, Tube};
use crate::simd::{ADD, Aligned, LANES, SET, WIDE, prefetch, runs, runs_mut, weighted_sum};
use crate::television::carrier::Carrier;
use crate::television::color::to_rgb;
use crate::television::filters::{band_pass, lanczos, sampled};
use crate::television::wire::Wire;
use fearless_simd::prelude::*;

/// A sweep starts at one of so many places between two samples, each with filters of its own.
const PHASES: usize = 32;
/// The order of the band-pass that a notch takes from luma: a trap of Q 2 (Philips TDA8362).
const NOTCH_ORDER: usize = 16;
/// So much of that comes first, and also takes off the chroma for the demodulator.
const TAKE_OFF_ORDER: usize = 4;
/// A comb's, at every other sample. It is flat across the chroma's sidebands.
const COMB_BAND: [f32; 5] = [-0.0625, -0.25, 0.625, -0.25, -0.0625];
/// Of the line above, the line itself and the line below.
const COMB: [f32; 3] = [-0.25, 0.5, -0.25];
/// The amplifier's blur is kept to so many samples. `sharpness` adds back what a blur of so many takes away.
const WIDEST_BLUR: f64 = 3.5;
const PEAKING_BLUR: f64 = 1.5;
const INTERPOLATOR_LOBES: usize = 3;
/// The luma filter ends where its taps stay below this: a twentieth of a level.
const LEAST_TAP: f64 = 2e-4;
/// Samples to each side of a sweep that the filters after the band-pass need, and that it needs beyond those.
const MARGIN: usize = 16;
/// How far past white the amplifier can drive a gun.
const HEADROOM: f32 = 1.2;

pub struct Decoder {
    is_color: bool,
    /// The samples in a line of the standard.
    line_length: usize,
    /// The delay of a comb, which is the standard's line, or two of PAL's: the first with the opposite subcarrier.
    comb_delay: Option<usize>,
    take_off: Vec<f32>,
    rest_of_notch: Vec<f32>,
    /// For each of the phases.
    luma_filters: Vec<Vec<f32>>,
    demodulators: Vec<Demodulator>,
}

/// What the rest of the receiver has found out for one sweep.
#[derive(Clone, Copy)]
pub struct Sweeping {
    /// The middle of its first pixel, among the wire's samples.
    pub start: f64,
    /// The wire's volts at black, and the drive for each volt more.
    pub black: f32,
    pub gain: f32,
    /// These give drive, not volts. `None` if colour is killed.
    pub carrier: Option<Carrier>,
    pub delayed: Option<Delayed>,
}

/// The line before, from PAL's delay line.
#[derive(Clone, Copy)]
pub struct Delayed {
    pub samples: usize,
    pub carrier: Carrier,
}

impl Decoder {
    pub fn new(tube: &Tube, standard: &Standard) -> Self {
        let is_comb = tube.decoder == Separation::Comb;
        let lines = if standard.alternates { 2.0 } else { 1.0 };
        let luma = luma_response(tube, standard);
        let lateness = || (0..PHASES).map(|phase| phase as f64 / PHASES as f64);
        Self {
            is_color: tube.phosphor.has_colors(),
            line_length: standard.samples_per_line() as usize,
            comb_delay: is_comb.then(|| (lines * standard.samples_per_line()).round() as usize),
            take_off: band_pass(TAKE_OFF_ORDER),
            rest_of_notch: band_pass(NOTCH_ORDER - TAKE_OFF_ORDER),
            luma_filters: lateness().map(|late| shifted(&luma, late)).collect(),
            demodulators: lateness().map(Demodulator::new).collect(),
        }
    }

    /// A monochrome set has no use for the burst, and so no trap either.
    pub fn is_color(&self) -> bool {
        self.is_color
    }

    /// The drives of red, then green, then blue, each `stride` long, somewhere in `scratch`.
    #[inline(always)]
    pub fn decode<'a, S: Simd>(
        &self,
        simd: S,
        wire: &Wire,
        sweeping: &Sweeping,
        stride: usize,
        scratch: &'a mut Aligned,
    ) -> &'a mut [f32] {
        let length = stride.next_multiple_of(WIDE);
        let plane = length + 2 * WIDE;
        let (signals, room) = scratch.first(6 * plane).split_at_mut(3 * plane);
        let [y, u, v] = thirds(signals).map(|signal| &mut signal[..length]);
        let [combed, band, trapped] = thirds(room);
        let band = &mut band[..length + 4 * MARGIN];
        let trapped = &mut trapped[..length + 2 * MARGIN];
        let start = (sweeping.start * PHASES as f64).round() as i64;
        let phase = start.rem_euclid(PHASES as i64) as usize;
        let furthest_back =
            self.comb_delay.unwrap_or(0) + sweeping.delayed.map_or(0, |delayed| delayed.samples);
        let from = start.div_euclid(PHASES as i64) - (2 * MARGIN + furthest_back) as i64;
        // Where the planes of input start on the wire.
        let from = wire.within(from, plane + 2 * furthest_back) + furthest_back;

        let demodulator = &self.demodulators[phase];
        // The take-off's first value is for a sample as far in as its taps reach.
        let unused = 2 * MARGIN - TAKE_OFF_ORDER - Demodulator::REACH;
        let first_tap = from + 2 * MARGIN - Demodulator::REACH;
        let mut luma = &wire.volts[from + MARGIN..];
        if let Some(carrier) = &sweeping.carrier {
            let chroma = self.chroma(simd, wire, from, combed);
            weighted_sum::<S, SET>(simd, chroma, 2, &self.take_off, band);
            demodulator.apply::<S, SET>(simd, &band[unused..], first_tap, carrier, [u, v]);
            if wire.chroma.is_none() {
                self.trap(simd, luma, chroma, band, trapped);
                luma = trapped;
            }
        } else {
            u.fill(0.0);
            v.fill(0.0);
        }
        let filter = &self.luma_filters[phase];
        weighted_sum::<S, SET>(simd, &luma[MARGIN - filter.len() / 2..], 1, filter, y);

        if let Some(Delayed { samples, carrier }) = &sweeping.delayed {
            let chroma = self.chroma(simd, wire, from - samples, combed);
            weighted_sum::<S, SET>(simd, chroma, 2, &self.take_off, band);
            demodulator.apply::<S, ADD>(
                simd,
                &band[unused..],
                first_tap - samples,
                carrier,
                [u, v],
            );
        }

        let drives = &mut room[..3 * stride];
        let [red, green, blue] = thirds(drives);
        let guns = runs_mut(red).zip(runs_mut(green)).zip(runs_mut(blue));
        let signals = runs(simd, y).zip(runs(simd, u)).zip(runs(simd, v));
        let mut next_line = from + self.line_length;
        for (((y, u), v), ((red, green), blue)) in signals.zip(guns) {
            prefetch(simd, &wire.volts, next_line);
            next_line += LANES;
            let rgb = to_rgb([(y - sweeping.black) * sweeping.gain, u, v]);
            for (drive, gun) in rgb.into_iter().zip([red, green, blue]) {
                drive.max(0.0).min(HEADROOM).store_array(gun);
            }
        }
        drives
    }

    /// Sets `luma` to `whole` less its chroma. The take-off has made `band` of `chroma`, which starts a margin earlier.
    #[inline(always)]
    fn trap<S: Simd>(
        &self,
        simd: S,
        whole: &[f32],
        chroma: &[f32],
        band: &[f32],
        luma: &mut [f32],
    ) {
        let (input, taps) = match self.comb_delay {
            Some(_) => (&chroma[MARGIN - (COMB_BAND.len() - 1)..], &COMB_BAND[..]),
            None => (&band[MARGIN - NOTCH_ORDER..], &self.rest_of_notch[..]),
        };
        weighted_sum::<S, SET>(simd, input, 2, taps, luma);
        for (luma, whole) in luma.iter_mut().zip(whole) {
            *luma = whole - *luma;
        }
    }

    /// What the take-off is given, from sample `from`. A comb works it out in `combed`.
    #[inline(always)]
    fn chroma<'a, S: Simd>(
        &self,
        simd: S,
        wire: &'a Wire,
        from: usize,
        combed: &'a mut [f32],
    ) -> &'a [f32] {
        match self.comb_delay {
            Some(delay) if wire.chroma.is_none() => {
                weighted_sum::<S, SET>(simd, &wire.volts[from - delay..], delay, &COMB, combed);
                combed
            }
            _ => &wire.color()[from..][..combed.len()],
        }
    }
}

#[inline(always)]
fn thirds(values: &mut [f32]) -> [&mut [f32]; 3] {
    let (first, rest) = values.split_at_mut(values.len() / 3);
    let (second, third) = rest.split_at_mut(first.len());
    [first, second, third]
}

/// The video amplifier's taps, with the peaking that `sharpness` asks for.
fn luma_response(tube: &Tube, standard: &Standard) -> Vec<f32> {
    let blur = tube.video_blur(standard.sample_rate()).min(WIDEST_BLUR);
    let softer = if tube.sharpness == 0.0 {
        blur
    } else {
        blur.hypot(PEAKING_BLUR)
    };
    let reach = (3.0 * softer).round() as usize;
    let gaussian = |sigma: f64| {
        sampled(reach, |x| {
            (-x * x / (2.0 * sigma * sigma).max(f64::MIN_POSITIVE)).exp()
        })
    };
    let peaked = |(plain, soft): (f32, f32)| plain + tube.sharpness as f32 * (plain - soft);
    gaussian(blur)
        .into_iter()
        .zip(gaussian(softer))
        .map(peaked)
        .collect()
}

/// The taps of `response`, for a point that is `late` by a share of a sample.
fn shifted(response: &[f32], late: f64) -> Vec<f32> {
    let middle = response.len() / 2;
    let tap = |x: f64| {
        let term = |(index, tap): (usize, &f32)| {
            let distance = x - late - (index as f64 - middle as f64);
            f64::from(*tap) * lanczos(distance, INTERPOLATOR_LOBES as f64)
        };
        response.iter().enumerate().map(term).sum::<f64>()
    };
    let matters =
        |&apart: &usize| tap(apart as f64).abs().max(tap(-(apart as f64)).abs()) > LEAST_TAP;
    let reach = (0..=middle + INTERPOLATOR_LOBES).rfind(matters);
    sampled(reach.unwrap_or(0), tap)
}
