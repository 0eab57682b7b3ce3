//! Sync pulses, and which lines have a burst.

use crate::broadcast::{Standard, Timing};
use crate::simd::{LANES, Lanes, counting, runs_mut};
use fearless_simd::prelude::*;
use std::ops::Range;

/// A smooth step takes so many times as long in all as it does from 10% to 90%.
const WHOLE_EDGE: f64 = 1.64;
/// PAL leaves the burst off so many lines, which start three or four before the vertical sync.
const BURSTLESS_LINES: i64 = 9;
const BURSTLESS_LEAD: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pulse {
    Line,
    Equalising,
    Broad,
}

impl Pulse {
    /// The one that starts at a whole or a half number of `lines`.
    pub fn at(timing: &Timing, lines: f64) -> Option<Self> {
        let train = timing.standard.broad_lines();
        let since_sync = lines - timing.vertical_sync(timing.field_at(lines + train));
        if (0.0..train).contains(&since_sync) {
            Some(Self::Broad)
        } else if since_sync < 2.0 * train {
            Some(Self::Equalising)
        } else {
            (lines.fract() == 0.0).then_some(Self::Line)
        }
    }

    pub fn samples(self, standard: &Standard) -> f64 {
        standard.samples(match self {
            Self::Line => standard.sync,
            Self::Equalising => standard.equalising,
            Self::Broad => standard.broad,
        })
    }
}

pub fn has_burst(timing: &Timing, line: i64) -> bool {
    let standard = timing.standard;
    let has_line_sync = Pulse::at(timing, line as f64) == Some(Pulse::Line);
    if !standard.alternates {
        return has_line_sync;
    }
    // Bruch's sequence: the bursts on either side of the gap have V the right way up.
    let field = timing.field_at((line + BURSTLESS_LEAD) as f64);
    let earliest = timing.vertical_sync(field).ceil() as i64 - BURSTLESS_LEAD;
    let first = earliest + i64::from(standard.v_sign(earliest) > 0.0);
    has_line_sync && !(first..first + BURSTLESS_LINES).contains(&line)
}

/// Adds a pulse that is half way up at the ends of `span`. Its `level` repeats in each run of `volts`.
#[inline(always)]
pub fn add<S: Simd>(
    simd: S,
    volts: &mut [f32],
    span: Range<f64>,
    level: Lanes<S>,
    standard: &Standard,
) {
    let edge = (standard.samples(standard.edge) * WHOLE_EDGE) as f32;
    let (start, end) = (span.start as f32, span.end as f32);
    let first = (start - edge) as usize / LANES * LANES;
    let until = ((end + edge) as usize)
        .next_multiple_of(LANES)
        .min(volts.len());
    let mut places = counting::<S, Lanes<S>>(simd) + first as f32;
    for run in runs_mut(&mut volts[first..until]) {
        let inside = (places - start).min(-places + end);
        let share = inside.mul_add(edge.recip(), 0.5).max(0.0).min(1.0);
        let height = share * share * share.mul_add(-2.0, 3.0);
        height
            .mul_add(level, Lanes::load_array_ref(simd, run))
            .store_array(run);
        places += LANES as f32;
    }
}
