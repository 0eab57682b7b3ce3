//! Sync pulses, and which lines have a burst.

use crate::broadcast::{Standard, Timing};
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

/// The samples of a pulse that is half way up at the ends of `span`, each with its height from 0 to 1.
pub fn envelope(span: Range<f64>, standard: &Standard) -> impl Iterator<Item = (usize, f32)> {
    let edge = (standard.samples(standard.edge) * WHOLE_EDGE) as f32;
    let (start, end) = (span.start as f32, span.end as f32);
    let samples = (start - edge / 2.0) as i32..(end + edge / 2.0) as i32 + 1;
    samples.map(move |index| {
        let inside = (index as f32 - start).min(end - index as f32);
        let share = (inside / edge + 0.5).clamp(0.0, 1.0);
        (index as usize, share * share * (3.0 - 2.0 * share))
    })
}

/// Adds such a pulse of this `level`.
pub fn add_level(volts: &mut [f32], span: Range<f64>, level: f32, standard: &Standard) {
    /// More samples than an edge takes.
    const EDGE: usize = 8;
    let flat = span.start as usize + EDGE..span.end as usize - EDGE;
    let rise = envelope(span.clone(), standard).take_while(|(index, _)| *index < flat.start);
    let fall = envelope((flat.end - EDGE) as f64..span.end, standard);
    for (index, height) in rise.chain(fall.filter(|(index, _)| *index >= flat.end)) {
        volts[index] += level * height;
    }
    for volt in &mut volts[flat] {
        *volt += level;
    }
}
