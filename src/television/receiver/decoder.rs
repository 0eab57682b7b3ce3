//! Parts luma from chroma along one sweep of the beam, demodulates the chroma, and drives the guns.

use super::burst::Carrier;
use crate::broadcast::{SAMPLES_PER_CYCLE, Standard};
use crate::hardware::{Separation, Tube};
use crate::simd::{ADD, Aligned, Lanes, SET, WIDE, runs, runs_mut, weighted_sum};
use crate::television::color::to_rgb;
use crate::television::filters::{band_pass, blurred_box, lanczos, sampled};
use crate::television::wire::Wire;
use fearless_simd::prelude::*;

/// A sweep starts at one of so many places between two samples, each with filters of its own.
const PHASES: usize = 32;
/// The order of the band-pass that a notch takes from luma: a trap of Q 2 (Philips TDA8362).
const NOTCH_ORDER: usize = 16;
/// A comb's, at every other sample. It is flat across the chroma's sidebands.
const COMB_BAND: [f32; 5] = [-0.0625, -0.25, 0.625, -0.25, -0.0625];
/// Of the line above, the line itself and the line below.
const COMB: [f32; 3] = [-0.25, 0.5, -0.25];
/// In samples. With a box of one cycle, which stops the subcarrier itself, this is a chroma band-pass of Q 3.
const CHROMA_BLUR: f64 = 3.0;
const CHROMA_REACH: usize = 12;
/// The amplifier's blur is kept to so many samples. `sharpness` adds back what a blur of so many takes away.
const WIDEST_BLUR: f64 = 3.5;
const PEAKING_BLUR: f64 = 1.5;
const INTERPOLATOR_LOBES: usize = 3;
/// Samples to each side of a sweep that the filters after the band-pass need, and that it needs beyond those.
const MARGIN: usize = 16;
/// How far past white the amplifier can drive a gun.
const HEADROOM: f32 = 1.2;

pub struct Decoder {
    is_color: bool,
    /// The delay of a comb, which is the standard's line, or two of PAL's: the first with the opposite subcarrier.
    comb_delay: Option<usize>,
    band_pass: Vec<f32>,
    /// For each of the phases.
    luma_filters: Vec<Vec<f32>>,
    chroma_filters: Vec<Quadrature>,
}

/// The demodulator's low-pass filter, moved to before its multipliers, where one serves both U and V.
///
/// The carrier changes its sign every two samples, so the even taps meet one value of it and the odd taps the next.
struct Quadrature {
    /// Each with alternating signs.
    even_and_odd: [Vec<f32>; 2],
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
        let chroma = |late: f64| {
            Quadrature::new(&sampled(CHROMA_REACH, |x| {
                blurred_box(x - late, SAMPLES_PER_CYCLE as f64, CHROMA_BLUR)
            }))
        };
        Self {
            is_color: tube.phosphor.has_colors(),
            comb_delay: is_comb.then(|| (lines * standard.samples_per_line()).round() as usize),
            band_pass: if is_comb {
                COMB_BAND.into()
            } else {
                band_pass(NOTCH_ORDER)
            },
            luma_filters: lateness().map(|late| shifted(&luma, late)).collect(),
            chroma_filters: lateness().map(chroma).collect(),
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
        let [y, u, v] = thirds(signals);
        let [combed, first, second] = thirds(room);
        let start = (sweeping.start * PHASES as f64).round() as i64;
        let phase = start.rem_euclid(PHASES as i64) as usize;
        let furthest_back =
            self.comb_delay.unwrap_or(0) + sweeping.delayed.map_or(0, |delayed| delayed.samples);
        let from = start.div_euclid(PHASES as i64) - (2 * MARGIN + furthest_back) as i64;
        // Where the planes of input start on the wire.
        let from = wire.within(from, plane + 2 * furthest_back) + furthest_back;

        let chroma_filter = &self.chroma_filters[phase];
        let mut luma = &wire.volts[from + MARGIN..];
        if let Some(carrier) = &sweeping.carrier {
            let chroma = self.chroma(simd, wire, from, combed);
            let halves = chroma_filter.apply(simd, chroma, [first, second], length);
            demodulate::<S, SET>(simd, halves, from, carrier, [u, v]);
            if wire.chroma.is_none() {
                let band = &chroma[MARGIN - (self.band_pass.len() - 1)..];
                weighted_sum::<S, SET>(simd, band, 2, &self.band_pass, &mut first[..length + WIDE]);
                for (trapped, whole) in first.iter_mut().zip(luma) {
                    *trapped = whole - *trapped;
                }
                luma = first;
            }
        } else {
            u.fill(0.0);
            v.fill(0.0);
        }
        let filter = &self.luma_filters[phase];
        let luma = &luma[MARGIN - filter.len() / 2..];
        weighted_sum::<S, SET>(simd, luma, 1, filter, &mut y[..length]);

        if let Some(delayed) = &sweeping.delayed {
            let from = from - delayed.samples;
            let chroma = self.chroma(simd, wire, from, combed);
            let halves = chroma_filter.apply(simd, chroma, [first, second], length);
            demodulate::<S, ADD>(simd, halves, from, &delayed.carrier, [u, v]);
        }

        let drives = &mut room[..3 * stride];
        let [red, green, blue] = thirds(drives);
        let guns = runs_mut(red).zip(runs_mut(green)).zip(runs_mut(blue));
        let signals = runs(simd, y).zip(runs(simd, u)).zip(runs(simd, v));
        for (((y, u), v), ((red, green), blue)) in signals.zip(guns) {
            let rgb = to_rgb([(y - sweeping.black) * sweeping.gain, u, v]);
            for (drive, gun) in rgb.into_iter().zip([red, green, blue]) {
                drive.max(0.0).min(HEADROOM).store_array(gun);
            }
        }
        drives
    }

    /// What the demodulator is given, from sample `from`. A comb works it out in `combed`.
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

impl Quadrature {
    /// Where the first tap lies among the samples that it is given.
    const FIRST_TAP: usize = 2 * MARGIN - CHROMA_REACH;

    fn new(taps: &[f32]) -> Self {
        let half = |first: usize| {
            let signs = [1.0, -1.0].into_iter().cycle();
            let taps = taps[first..].iter().step_by(2);
            taps.zip(signs).map(|(tap, sign)| tap * sign).collect()
        };
        Self {
            even_and_odd: [half(0), half(1)],
        }
    }

    /// What each half of the taps makes of `chroma`, for `length` samples, worked out in `room`.
    #[inline(always)]
    fn apply<'a, S: Simd>(
        &self,
        simd: S,
        chroma: &[f32],
        room: [&'a mut [f32]; 2],
        length: usize,
    ) -> [&'a [f32]; 2] {
        let [even, odd] = room;
        let chroma = &chroma[Self::FIRST_TAP..];
        weighted_sum::<S, SET>(simd, chroma, 2, &self.even_and_odd[0], &mut even[..length]);
        weighted_sum::<S, SET>(
            simd,
            &chroma[1..],
            2,
            &self.even_and_odd[1],
            &mut odd[..length],
        );
        [&even[..length], &odd[..length]]
    }
}

/// Multiplies the `halves` of filtered chroma, whose input started at sample `from` of the wire, by the carrier
/// for U and for V.
#[inline(always)]
fn demodulate<S: Simd, const ADDS: bool>(
    simd: S,
    halves: [&[f32]; 2],
    from: usize,
    carrier: &Carrier,
    differences: [&mut [f32]; 2],
) {
    let [even, odd] = halves;
    let first = from + Quadrature::FIRST_TAP;
    for (axis, difference) in differences.into_iter().enumerate() {
        let at_even = Lanes::from_fn(simd, |lane| {
            carrier[(first + lane) % SAMPLES_PER_CYCLE][axis]
        });
        let at_odd = Lanes::from_fn(simd, |lane| {
            carrier[(first + lane + 1) % SAMPLES_PER_CYCLE][axis]
        });
        for ((even, odd), run) in runs(simd, even)
            .zip(runs(simd, odd))
            .zip(runs_mut(difference))
        {
            let mut sum = even.mul_add(at_even, odd * at_odd);
            if ADDS {
                sum += Lanes::load_array_ref(simd, run);
            }
            sum.store_array(run);
        }
    }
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
    let reach = response.len() / 2;
    sampled(reach + INTERPOLATOR_LOBES, |x| {
        let term = |(index, tap): (usize, &f32)| {
            let distance = x - late - (index as f64 - reach as f64);
            f64::from(*tap) * lanczos(distance, INTERPOLATOR_LOBES as f64)
        };
        response.iter().enumerate().map(term).sum()
    })
}
