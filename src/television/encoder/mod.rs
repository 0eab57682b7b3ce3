//! The encoder: each line is its [`pulses`], its burst, and its [`picture`].
//!
//! With θ the subcarrier's phase, the picture is Y + U sin θ + V cos θ.

mod picture;
mod pulses;

use super::carrier::{Carrier, in_lanes};
use super::format::{Format, active_part};
use super::wire::Wire;
use crate::broadcast::SAMPLES_PER_CYCLE;
use crate::simd::{Aligned, LANES, Lanes, level, prefetch_all};
use fearless_simd::{dispatch, prelude::*};
use glam::Vec2;
use picture::{Modulator, Placed};
use pulses::Pulse;
use std::f32::consts::TAU;
use std::ops::Range;

/// The pixels that the NES drops are each two thirds of a cycle.
const DOT_CYCLES: f32 = 2.0 / 3.0;
/// Black's pedestal starts so many lines above the standard's picture.
const LINES_ABOVE: i64 = 2;

/// One line's samples, and where they lie.
struct Line<'a> {
    number: i64,
    /// The leading edge of its sync, among `volts`.
    sync: f64,
    /// From its first sample.
    carrier: Carrier,
    /// How many it has. The wires have room for whole runs.
    length: usize,
    volts: &'a mut [f32],
    /// S-Video's second wire.
    chroma: Option<&'a mut [f32]>,
}

/// The signal of `lines`. `row` gives the pixels of a field, for a scan line counted over the whole frame.
pub fn encode<'a>(
    format: &Format,
    lines: Range<i64>,
    is_s_video: bool,
    row: impl Fn(i64, usize) -> &'a [u32],
) -> Wire {
    let first = format.timing.first_sample(lines.start);
    let length = (format.timing.first_sample(lines.end) - first) as usize;
    let mut wire = Wire {
        first,
        volts: Vec::with_capacity(length),
        chroma: is_s_video.then(|| Vec::with_capacity(length)),
    };
    let mut modulator = Modulator::new(format.timing.standard);
    let mut space = Aligned::default();
    // A field is encoded in too little time to be worth waking other threads for.
    for number in lines {
        let mut line = Line::blank(format, number, is_s_video, &mut space);
        let placed = line.picture(format, &row);
        dispatch!(level(), simd => {
            let end = wire.volts.len();
            prefetch_all(simd, &wire.volts, end..end + line.length);
            line.add_pulses(simd, format);
            line.add_burst(simd, format);
            if let Some(placed) = &placed {
                modulator.add(simd, placed, &mut line);
            }
        });
        line.append_to(&mut wire);
    }
    wire
}

fn carrier(format: &Format, line: i64, first_sample: i64) -> Carrier {
    // A frame that is a pixel short is, to a set, one whose subcarrier has slipped by as much.
    let dropped_dots = if format.drops_a_dot {
        format.timing.field_at(line as f64).div_euclid(2) % 3
    } else {
        0
    };
    let v_sign = format.timing.standard.v_sign(line);
    let quarter = first_sample % SAMPLES_PER_CYCLE as i64;
    let cycles = quarter as f32 / SAMPLES_PER_CYCLE as f32 - dropped_dots as f32 * DOT_CYCLES;
    let (sine, cosine) = (TAU * cycles).sin_cos();
    // Each sample is a quarter of a turn on from the last.
    let turns = [
        [sine, cosine],
        [cosine, -sine],
        [-sine, -cosine],
        [-cosine, sine],
    ];
    turns.map(|[sine, cosine]| Vec2::new(sine, v_sign * cosine))
}

impl<'space> Line<'space> {
    /// The line of this `number`, at the level of blanking.
    fn blank(format: &Format, number: i64, is_s_video: bool, space: &'space mut Aligned) -> Self {
        let timing = &format.timing;
        let first = timing.first_sample(number);
        let length = (timing.first_sample(number + 1) - first) as usize;
        let room = length.next_multiple_of(LANES);
        let wires = space.first(if is_s_video { 2 * room } else { room });
        wires.fill(0.0);
        let (volts, chroma) = wires.split_at_mut(room);
        Self {
            number,
            sync: timing.place(number as f64) - first as f64,
            carrier: carrier(format, number, first),
            length,
            volts,
            chroma: is_s_video.then_some(chroma),
        }
    }

    fn append_to(&self, wire: &mut Wire) {
        wire.volts.extend_from_slice(&self.volts[..self.length]);
        if let (Some(wire), Some(chroma)) = (&mut wire.chroma, &self.chroma) {
            wire.extend_from_slice(&chroma[..self.length]);
        }
    }

    /// Whichever wire takes the colour and the burst.
    #[inline(always)]
    fn color_wire(&mut self) -> &mut [f32] {
        self.chroma.as_deref_mut().unwrap_or(self.volts)
    }

    #[inline(always)]
    fn add_pulses<S: Simd>(&mut self, simd: S, format: &Format) {
        let timing = &format.timing;
        let standard = timing.standard;
        for half in [0.0, 0.5] {
            if let Some(pulse) = Pulse::at(timing, self.number as f64 + half) {
                let start = self.sync + half * timing.samples_per_line;
                let span = start..start + pulse.samples(standard);
                let tip = Lanes::splat(simd, standard.sync_level);
                pulses::add(simd, self.volts, span, tip, standard);
            }
        }
        let below_sync = self.number - timing.vertical_sync(self.field(format)).ceil() as i64;
        let is_in_picture =
            below_sync >= format.picture.top_line.min(standard.top_line - LINES_ABOVE);
        if is_in_picture && Pulse::at(timing, self.number as f64) == Some(Pulse::Line) {
            let black = Lanes::splat(simd, standard.black_level);
            pulses::add(simd, self.volts, self.active_part(format), black, standard);
        }
    }

    #[inline(always)]
    fn add_burst<S: Simd>(&mut self, simd: S, format: &Format) {
        let standard = format.timing.standard;
        if !pulses::has_burst(&format.timing, self.number) {
            return;
        }
        let start = self.sync + standard.samples(standard.burst_start);
        let span = start..start + standard.burst_cycles * SAMPLES_PER_CYCLE as f64;
        let color = standard.burst_level * Vec2::from_angle(standard.burst_angle.to_radians());
        let [sine, cosine] = in_lanes(simd, &self.carrier, 0);
        let burst = sine * color.x + cosine * color.y;
        pulses::add(simd, self.color_wire(), span, burst, standard);
    }

    fn field(&self, format: &Format) -> i64 {
        format.timing.field_at(self.number as f64)
    }

    /// It is cut short where equalising pulses start half way along.
    fn active_part(&self, format: &Format) -> Range<f64> {
        let timing = &format.timing;
        let whole = active_part(timing);
        let lost = match Pulse::at(timing, self.number as f64 + 0.5) {
            Some(_) => timing.samples_per_line / 2.0,
            None => 0.0,
        };
        self.sync + whole.start..self.sync + whole.end - lost
    }

    fn picture<'a>(
        &self,
        format: &Format,
        row: impl Fn(i64, usize) -> &'a [u32],
    ) -> Option<Placed<'a>> {
        let field = self.field(format);
        let from_top = usize::try_from(self.number - format.first_line(field)).ok()?;
        let scan_line = from_top * format.timing.fields() + format.timing.parity(field);
        (scan_line < format.picture.scan_lines).then(|| Placed {
            pixels: row(field, scan_line),
            left: self.sync + format.picture.left,
            width: format.picture.width,
            unblanked: self.active_part(format),
        })
    }
}
