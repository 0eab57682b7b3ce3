//! One vertical sweep of the beam, with the signal that it shows.

use super::Receiver;
use super::burst::ColorLock;
use super::decoder::{Decoder, Delayed, Sweeping};
use super::flywheel;
use super::sync::{Separated, mean};
use crate::broadcast::{SAMPLES_PER_CYCLE, Timing};
use crate::hardware::Tube;
use crate::simd::Aligned;
use crate::units::Seconds;
use fearless_simd::Simd;
use glam::Vec2;
use std::ops::Range;
use std::sync::Arc;

/// A monitored line is shown from so long before its sync.
const MONITOR_LEAD: Seconds = Seconds(2e-6);
/// A vectorscope's filter, over two cycles less a sample. It stops both luma's level and its slope.
const VECTOR_FILTER: [f32; 7] = [1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0];

pub struct Field {
    /// 1 if its lines fall between those of an interlaced frame's first field.
    pub parity: usize,
    signal: Separated,
    color: Option<ColorLock>,
    /// The line of `signal` that the top sweep shows.
    first_line: i64,
    sweeps: Vec<Sweeping>,
    timing: Timing,
    width: f64,
    decoder: Arc<Decoder>,
}

/// One line, as instruments on the cable would show it.
pub struct MonitoredLine {
    /// The leading edge of its sync, among `volts`.
    pub sync: f64,
    /// Clamped, and scaled so that sync has its standard size.
    pub volts: Vec<f32>,
    /// U and V in volts, once a cycle. There are none without a burst.
    pub colors: Vec<Vec2>,
}

impl Field {
    pub(super) fn new(
        receiver: &Receiver,
        signal: Separated,
        lines: Range<i64>,
        parity: usize,
        tube: &Tube,
    ) -> Self {
        let timing = receiver.timing;
        let standard = timing.standard;
        let lines_before = (signal.wire.first as f64 / timing.samples_per_line) as i64;
        let starts = flywheel::line_starts(&timing, &signal.edges, lines_before, tube.h_hold);
        let color = ColorLock::new(&signal, standard);
        let lock = color.as_ref().filter(|_| receiver.decoder.is_color());
        let volts_per_volt = signal.amplitude / -standard.sync_level;

        // With the delay line, each of two lines gives half.
        let is_delayed = standard.alternates && tube.delay_line;
        let share = if is_delayed { 0.5 } else { 1.0 };
        let knobs = Vec2::from_angle(tube.tint.to_radians() as f32)
            * (share * tube.saturation as f32 / standard.swing());
        let sweep = |line: i64| {
            let line = line.clamp(1, starts.len() as i64 - 1) as usize;
            Sweeping {
                start: starts[line] + receiver.window.left + 0.5,
                black: signal.clamps[line] + standard.black_level * volts_per_volt,
                gain: 1.0 / (standard.swing() * volts_per_volt),
                carrier: lock.map(|lock| lock.carrier(line, knobs)),
                delayed: lock.filter(|_| is_delayed).map(|lock| Delayed {
                    samples: timing.samples_per_line.round() as usize,
                    carrier: lock.carrier(line - 1, knobs),
                }),
            }
        };
        Self {
            parity,
            first_line: lines.start,
            sweeps: lines.map(sweep).collect(),
            signal,
            color,
            timing,
            width: receiver.window.width,
            decoder: Arc::clone(&receiver.decoder),
        }
    }

    pub fn rows(&self) -> usize {
        self.sweeps.len()
    }

    /// Which of its sweeps lies on a `scan_line` of the frame, if any does.
    pub fn row(&self, scan_line: usize) -> Option<usize> {
        let fields = self.timing.fields();
        let row = scan_line / fields;
        (scan_line % fields == self.parity && row < self.sweeps.len()).then_some(row)
    }

    /// The drives of red, then green, then blue along `row`, somewhere in `scratch`. White is 1.
    ///
    /// Each is `stride` long, which is whole runs of lanes.
    #[inline(always)]
    pub fn decode<'a, S: Simd>(
        &self,
        simd: S,
        row: usize,
        stride: usize,
        scratch: &'a mut Aligned,
    ) -> &'a mut [f32] {
        self.decoder
            .decode(simd, &self.signal.wire, &self.sweeps[row], stride, scratch)
    }

    /// The mean current that its luma asks of guns of this `gamma`, as a share of white's. It is sampled.
    pub fn load(&self, gamma: f64) -> f64 {
        const ROW_STEP: usize = 5;
        const COLUMN_STEP: usize = 23;
        let mut currents = Vec::new();
        for sweep in self.sweeps.iter().step_by(ROW_STEP) {
            for column in (0..self.width as usize).step_by(COLUMN_STEP) {
                let luma = mean(
                    self.signal
                        .wire
                        .part(sweep.start + column as f64, SAMPLES_PER_CYCLE),
                );
                let drive = ((luma - sweep.black) * sweep.gain).clamp(0.0, 1.0);
                currents.push(drive.powf(gamma as f32));
            }
        }
        mean(&currents).into()
    }

    /// The line that `row` shows. A row above or below the picture gives one of the vertical interval.
    pub fn monitor(&self, row: i64) -> MonitoredLine {
        let standard = self.timing.standard;
        let wire = &self.signal.wire;
        let line = (self.first_line + row).clamp(0, self.signal.edges.len() as i64 - 1) as usize;
        let edge = self.signal.edges[line];
        let length = self.timing.samples_per_line as usize;
        let start = wire.within((edge - standard.samples(MONITOR_LEAD)) as i64, length);
        let gain = -standard.sync_level / self.signal.amplitude;
        let second_wire = |index: usize| wire.chroma.as_ref().map_or(0.0, |chroma| chroma[index]);
        let volt = |index: usize| {
            (wire.volts[index] + second_wire(index) - self.signal.clamps[line]) * gain
        };

        let mut colors = Vec::new();
        if let Some(lock) = &self.color {
            let carrier = lock.unswitched_carrier(line);
            let term = |(index, tap): (usize, f32)| {
                carrier[index % SAMPLES_PER_CYCLE] * wire.color()[index] * tap
            };
            let whole: f32 = VECTOR_FILTER.iter().sum();
            for first in (start..start + length - VECTOR_FILTER.len()).step_by(SAMPLES_PER_CYCLE) {
                colors.push((first..).zip(VECTOR_FILTER).map(term).sum::<Vec2>() / whole);
            }
        }
        MonitoredLine {
            sync: edge - start as f64,
            volts: (start..start + length).map(volt).collect(),
            colors,
        }
    }
}
