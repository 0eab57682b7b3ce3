//! Where a signal's lines and fields fall. Line 0 starts with the first broad pulse of field 0.

use super::Standard;
use crate::units::Hertz;

/// A line is taken to start so many samples before its sync, in the quiet of the front porch.
const LEAD: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub standard: &'static Standard,
    pub samples_per_line: f64,
    /// If it is not whole and there is no interlace, each field starts with the next whole line.
    pub lines_per_field: f64,
    pub is_interlaced: bool,
    /// The sample at the leading edge of line 0's sync.
    pub origin: f64,
}

impl Timing {
    pub fn of(standard: &'static Standard) -> Self {
        Self {
            standard,
            samples_per_line: standard.samples_per_line(),
            lines_per_field: standard.lines_per_field,
            is_interlaced: true,
            origin: 0.0,
        }
    }

    /// In a frame.
    pub fn fields(&self) -> usize {
        1 + usize::from(self.is_interlaced)
    }

    pub fn samples_per_field(&self) -> f64 {
        self.samples_per_line * self.lines_per_field
    }

    pub fn samples_per_frame(&self) -> f64 {
        self.samples_per_field() * self.fields() as f64
    }

    /// With the subcarrier at its standard frequency.
    pub fn field_rate(&self) -> Hertz {
        Hertz(self.standard.sample_rate().0 / self.samples_per_field())
    }

    /// The place, in samples, of a point that is so many `lines` on.
    pub fn place(&self, lines: f64) -> f64 {
        self.origin + lines * self.samples_per_line
    }

    /// The first sample that belongs to `line`.
    pub fn first_sample(&self, line: i64) -> i64 {
        (self.place(line as f64) - LEAD).ceil() as i64
    }

    /// Where the first broad pulse of `field` starts, in lines.
    pub fn vertical_sync(&self, field: i64) -> f64 {
        let lines = field as f64 * self.lines_per_field;
        if self.is_interlaced {
            lines
        } else {
            lines.ceil()
        }
    }

    /// The field whose vertical sync is the last to start by so many `lines`.
    pub fn field_at(&self, lines: f64) -> i64 {
        let field = (lines / self.lines_per_field).floor() as i64;
        field - i64::from(self.vertical_sync(field) > lines)
    }

    /// 1 for a field whose lines fall between those of the one before.
    pub fn parity(&self, field: i64) -> usize {
        field.rem_euclid(self.fields() as i64) as usize
    }
}
