//! Where the pixels of a mode lie in a television signal.

use crate::broadcast::{SAMPLES_PER_CYCLE, Standard, Timing};
use crate::hardware::Mode;
use crate::units::{Hertz, Resolution};
use std::ops::{Range, RangeInclusive};

/// What a set can be brought to lock to, as shares of its standard's rates.
const LINE_RATES: RangeInclusive<f64> = 0.96..=1.04;
const FIELD_RATES: RangeInclusive<f64> = 0.92..=1.08;
/// A picture may be so much longer than the standard's, which cuts its ends off. BT.601's 720 pixels are.
const LONGEST_PICTURE: f64 = 1.04;
/// The fewest lines from the start of the vertical sync to the picture.
const VERTICAL_RETRACE: i64 = 14;
/// A machine divides one crystal, so its line is whole twelfths of a cycle. A modeline rounds that by so much.
const CYCLE_PARTS: f64 = 12.0;
const MODELINE_ROUNDING: f64 = 1e-3;

/// A rectangle of a signal, the same in every frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// The whole lines from the vertical sync to its first.
    pub top_line: i64,
    /// In a frame.
    pub scan_lines: usize,
    /// In samples, from the leading edge of sync.
    pub left: f64,
    pub width: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub timing: Timing,
    /// Four times the subcarrier. That keeps step with the lines, if those are locked to a video.
    pub sample_rate: Hertz,
    pub picture: Window,
    /// Whether every other frame is one pixel short.
    pub drops_a_dot: bool,
}

impl Format {
    /// `None` if no television could take `mode`.
    pub fn of(mode: &Mode) -> Option<Self> {
        let timing = timing_of(mode)?;
        let sample_rate = Hertz(mode.line_rate().0 * timing.samples_per_line);
        let width = mode.resolution.width as f64 * sample_rate.0 / mode.pixel_clock().0;
        let active = active_part(&timing);
        let mut picture = Window::centered(&timing, mode.scan_lines(), width);
        if width > (active.end - active.start) * LONGEST_PICTURE
            || picture.top_line < VERTICAL_RETRACE
        {
            return None;
        }
        if let Some(degrees) = mode.quirks.first_pixel_phase {
            let cycle = SAMPLES_PER_CYCLE as f64;
            let wanted = degrees / 360.0 * cycle;
            picture.left = wanted + ((picture.left - wanted) / cycle).round() * cycle;
        }
        Some(Self {
            timing,
            sample_rate,
            picture,
            drops_a_dot: mode.quirks.drops_a_dot,
        })
    }

    /// The standard's whole picture, in a signal of this `timing`.
    pub fn whole(timing: Timing) -> Self {
        let standard = timing.standard;
        let width = standard.samples(standard.picture_length).round();
        Self {
            timing,
            sample_rate: standard.sample_rate(),
            picture: Window::centered(&timing, standard.picture_lines * timing.fields(), width),
            drops_a_dot: false,
        }
    }

    /// What a set shows whose face is so many times as wide and as tall as the picture, as far as the signal goes.
    pub fn seen(&self, across: f64, down: f64) -> Window {
        let picture = self.picture;
        let active = active_part(&self.timing);
        let widest = picture.width.max(active.end - active.start);
        let width = (picture.width * across).clamp(picture.width, widest).ceil();
        let fields = self.timing.fields();
        let lines = picture.scan_lines.div_ceil(fields);
        let room = self.timing.standard.picture_lines.saturating_sub(lines) / 2;
        let wanted = (lines as f64 * (down - 1.0) / 2.0).round().max(0.0) as usize;
        let margin = wanted.min(room);
        Window {
            top_line: picture.top_line - margin as i64,
            scan_lines: picture.scan_lines + 2 * margin * fields,
            left: picture.left - (width - picture.width) / 2.0,
            width,
        }
    }

    /// The line on which the picture of `field` starts.
    pub(super) fn first_line(&self, field: i64) -> i64 {
        self.timing.vertical_sync(field).ceil() as i64 + self.picture.top_line
    }

    /// Those whose pictures have a part in `lines`.
    pub fn fields_in(&self, lines: &Range<i64>) -> Range<i64> {
        let height = self.picture.scan_lines.div_ceil(self.timing.fields()) as i64;
        let first = self.timing.field_at(lines.start as f64);
        let last = self.timing.field_at(lines.end as f64);
        let is_over = self.first_line(first) + height <= lines.start;
        let has_begun = self.first_line(last) < lines.end;
        first + i64::from(is_over)..last + i64::from(has_begun)
    }
}

impl Window {
    fn centered(timing: &Timing, scan_lines: usize, width: f64) -> Self {
        let standard = timing.standard;
        let lines = scan_lines.div_ceil(timing.fields()) as i64;
        let top_line = standard.top_line + (standard.picture_lines as i64 - lines).div_euclid(2);
        let active = active_part(timing);
        Self {
            top_line: top_line.min(end_of_picture(timing) - lines),
            scan_lines,
            left: (active.start + active.end - width) / 2.0,
            width,
        }
    }

    /// With a pixel for each sample.
    pub fn resolution(&self) -> Resolution {
        Resolution::new(self.width.round() as usize, self.scan_lines)
    }
}

/// The samples of a line that are not blanked, from the leading edge of its sync.
pub(super) fn active_part(timing: &Timing) -> Range<f64> {
    let standard = timing.standard;
    standard.samples(standard.picture_start)..timing.samples_per_line - standard.front_porch()
}

/// The whole lines from a vertical sync to the next field's equalising pulses.
fn end_of_picture(timing: &Timing) -> i64 {
    let shortest_field = if timing.is_interlaced {
        timing.lines_per_field
    } else {
        timing.lines_per_field.floor()
    };
    (shortest_field - timing.standard.broad_lines()).floor() as i64
}

fn timing_of(mode: &Mode) -> Option<Timing> {
    let standard = Standard::at_field_rate(mode.field_rate());
    let cycles = standard.subcarrier.0 / mode.stated_line_rate().0;
    let in_parts = (cycles * CYCLE_PARTS).round() / CYCLE_PARTS;
    let is_locked = (cycles - in_parts).abs() < MODELINE_ROUNDING;
    let timing = Timing {
        samples_per_line: if is_locked { in_parts } else { cycles } * SAMPLES_PER_CYCLE as f64,
        lines_per_field: mode.lines_per_field(),
        is_interlaced: mode.fields == 2,
        ..Timing::of(standard)
    };
    let can_lock = LINE_RATES.contains(&(standard.cycles_per_line / cycles))
        && FIELD_RATES.contains(&(mode.field_rate().0 / Timing::of(standard).field_rate().0));
    // Only a half line makes one field's lines fall between the other's.
    let can_interlace = !timing.is_interlaced || timing.lines_per_field.fract() == 0.5;
    (can_lock && can_interlace).then_some(timing)
}
