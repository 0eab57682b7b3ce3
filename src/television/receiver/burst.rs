//! The colour oscillator, locked to the burst, with its gain control, its killer and PAL's ident.
//!
//! A phasor is a `Vec2`, and `rotate` multiplies two.

use super::sync::{Separated, around, median};
use crate::broadcast::{SAMPLES_PER_CYCLE, Standard};
use crate::television::carrier::Carrier;
use glam::{Vec2, Vec4};

/// The whole cycles in the middle of the burst that are measured.
const GATED_CYCLES: usize = 6;
/// The loop's time constant, as lines to either side.
const REACH: usize = 8;
/// Colour is killed below this share of the usual burst (−30 dB), or if the bursts agree no better than this.
const FAINTEST: f32 = 0.03;
const LEAST_AGREEMENT: f32 = 0.6;
/// The subcarrier at each sample of a cycle, turning backwards.
const QUARTERS: [Vec2; SAMPLES_PER_CYCLE] = [Vec2::X, Vec2::NEG_Y, Vec2::NEG_X, Vec2::Y];

pub struct ColorLock {
    /// For each line, the direction of +U, and the sign of V.
    references: Vec<Vec2>,
    v_signs: Vec<f32>,
    /// What brings the burst to its standard size.
    gain: f32,
}

impl ColorLock {
    /// `None` if the killer finds no burst.
    pub fn new(signal: &Separated, standard: &Standard) -> Option<Self> {
        let measure = |edge: &f64| measure(signal, standard, *edge);
        let bursts: Vec<Vec2> = signal.edges.iter().map(measure).collect();
        let ident = ident(&bursts, standard);
        let v_sign = |line: usize| standard.v_sign(line as i64 + ident);
        let v_signs: Vec<f32> = (0..bursts.len()).map(v_sign).collect();

        let back_to_u = |sign: &f32| Vec2::from_angle(-sign * standard.burst_angle.to_radians());
        let towards_u = bursts
            .iter()
            .zip(&v_signs)
            .map(|(burst, sign)| burst.rotate(back_to_u(sign)));
        let towards_u: Vec<Vec2> = towards_u.collect();
        let smoothed = |line: usize| {
            let near = &towards_u[around(line, REACH, towards_u.len())];
            near.iter().sum::<Vec2>() / near.len() as f32
        };
        let references: Vec<Vec2> = (0..bursts.len()).map(smoothed).collect();

        let size = median_length(&references);
        let usual = standard.burst_level * signal.amplitude / -standard.sync_level;
        let is_burst = size > FAINTEST * usual && size > LEAST_AGREEMENT * median_length(&bursts);
        is_burst.then(|| Self {
            references: references
                .into_iter()
                .map(Vec2::normalize_or_zero)
                .collect(),
            v_signs,
            gain: standard.burst_level / size,
        })
    }

    /// What to multiply `line` by, from the wire's first sample, so that the mean is U and V in volts.
    ///
    /// The phasor `knobs` turns and scales it.
    pub fn carrier(&self, line: usize, knobs: Vec2) -> Carrier {
        let factor = conjugate(self.references[line]).rotate(knobs) * (2.0 * self.gain);
        QUARTERS.map(|quarter| quarter.rotate(factor) * Vec2::new(1.0, self.v_signs[line]))
    }

    /// The same with PAL's V as it was sent, as a vectorscope shows it.
    pub fn unswitched_carrier(&self, line: usize) -> Carrier {
        self.carrier(line, Vec2::X)
            .map(|step| step * Vec2::new(1.0, self.v_signs[line]))
    }
}

fn measure(signal: &Separated, standard: &Standard, edge: f64) -> Vec2 {
    let length = GATED_CYCLES * SAMPLES_PER_CYCLE;
    let spare = standard.burst_cycles * SAMPLES_PER_CYCLE as f64 - length as f64;
    let start = edge + standard.samples(standard.burst_start) + spare / 2.0;
    let start = signal.wire.within(start.round() as i64, length);
    // The cycles are laid over one another first.
    let (cycles, _) = signal.wire.color()[start..][..length].as_chunks();
    let cycle: Vec4 = cycles.iter().copied().map(Vec4::from_array).sum();
    let term = |sample: usize| QUARTERS[(start + sample) % SAMPLES_PER_CYCLE] * cycle[sample];
    (0..SAMPLES_PER_CYCLE).map(term).sum::<Vec2>() * (2.0 / length as f32)
}

/// 1 if V is reversed on the first line. PAL's burst swings a quarter turn, one way and then the other.
fn ident(bursts: &[Vec2], standard: &Standard) -> i64 {
    let vote =
        |(line, pair): (usize, &[Vec2])| standard.v_sign(line as i64) * pair[0].perp_dot(pair[1]);
    let votes: f32 = bursts.windows(2).enumerate().map(vote).sum();
    i64::from(votes < 0.0)
}

fn conjugate(phasor: Vec2) -> Vec2 {
    Vec2::new(phasor.x, -phasor.y)
}

fn median_length(phasors: &[Vec2]) -> f32 {
    let mut lengths: Vec<f32> = phasors.iter().map(|phasor| phasor.length()).collect();
    median(&mut lengths)
}
