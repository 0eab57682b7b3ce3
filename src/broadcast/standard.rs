//! NTSC-M and PAL-B/G. Times run from the leading edge of a line's sync pulse.

use crate::units::{Hertz, Seconds};

pub const SAMPLES_PER_CYCLE: usize = 4;

/// 140 IRE is one volt.
const IRE: f32 = 1.0 / 140.0;
/// Between the two standards' field rates.
const DIVIDING_RATE: Hertz = Hertz(55.0);

#[derive(Debug, PartialEq)]
pub struct Standard {
    pub name: &'static str,
    pub subcarrier: Hertz,
    pub cycles_per_line: f64,
    pub lines_per_field: f64,
    /// Whether V changes sign from line to line.
    pub alternates: bool,
    /// Of a broadcast channel.
    pub bandwidth: Hertz,
    /// The clock at which a progressive picture's pixels are square.
    pub square_clock: Hertz,

    /// The widths of the three kinds of pulse, and the time that an edge takes from 10% to 90%.
    pub sync: Seconds,
    pub equalising: Seconds,
    pub broad: Seconds,
    pub edge: Seconds,
    /// How many broad pulses a field has. As many equalising ones come before them, and as many after.
    pub broad_pulses: i64,
    pub burst_start: Seconds,
    pub burst_cycles: f64,
    pub picture_start: Seconds,
    pub picture_length: Seconds,
    /// The lines from a field's first broad pulse to its picture, and those of the picture.
    pub top_line: i64,
    pub picture_lines: usize,

    /// In volts. The burst's is half of its swing.
    pub sync_level: f32,
    pub black_level: f32,
    pub white_level: f32,
    pub burst_level: f32,
    /// Degrees from +U towards +V, on a line where V is not reversed.
    pub burst_angle: f32,
}

pub static NTSC: Standard = Standard {
    name: "NTSC",
    subcarrier: Hertz(315e6 / 88.0),
    cycles_per_line: 227.5,
    lines_per_field: 262.5,
    alternates: false,
    bandwidth: Hertz(4.2e6),
    square_clock: Hertz(315e6 / 88.0 * 12.0 / 7.0),
    sync: Seconds(4.7e-6),
    equalising: Seconds(2.3e-6),
    broad: Seconds(27.1e-6),
    edge: Seconds(0.2e-6),
    broad_pulses: 6,
    burst_start: Seconds(5.3e-6),
    burst_cycles: 9.0,
    picture_start: Seconds(9.3e-6),
    picture_length: Seconds(52.75e-6),
    top_line: 19,
    picture_lines: 240,
    sync_level: -40.0 * IRE,
    black_level: 7.5 * IRE,
    white_level: 100.0 * IRE,
    burst_level: 20.0 * IRE,
    burst_angle: 180.0,
};

pub static PAL: Standard = Standard {
    name: "PAL",
    subcarrier: Hertz(4_433_618.75),
    cycles_per_line: 283.7516,
    lines_per_field: 312.5,
    alternates: true,
    bandwidth: Hertz(5e6),
    square_clock: Hertz(7.375e6),
    sync: Seconds(4.7e-6),
    equalising: Seconds(2.35e-6),
    broad: Seconds(27.3e-6),
    edge: Seconds(0.2e-6),
    broad_pulses: 5,
    burst_start: Seconds(5.6e-6),
    burst_cycles: 10.0,
    picture_start: Seconds(10.4e-6),
    picture_length: Seconds(51.95e-6),
    top_line: 22,
    picture_lines: 288,
    sync_level: -0.3,
    black_level: 0.0,
    white_level: 0.7,
    burst_level: 0.15,
    burst_angle: 135.0,
};

impl Standard {
    /// The one whose field rate is nearer.
    pub fn at_field_rate(rate: Hertz) -> &'static Self {
        if rate < DIVIDING_RATE { &PAL } else { &NTSC }
    }

    pub fn sample_rate(&self) -> Hertz {
        Hertz(self.subcarrier.0 * SAMPLES_PER_CYCLE as f64)
    }

    pub fn samples(&self, time: Seconds) -> f64 {
        time.0 * self.sample_rate().0
    }

    pub fn samples_per_line(&self) -> f64 {
        self.cycles_per_line * SAMPLES_PER_CYCLE as f64
    }

    /// The samples from the end of the picture to the next sync pulse.
    pub fn front_porch(&self) -> f64 {
        self.samples_per_line() - self.samples(self.picture_start + self.picture_length)
    }

    /// The lines that a field's broad pulses take.
    pub fn broad_lines(&self) -> f64 {
        self.broad_pulses as f64 / 2.0
    }

    /// The volts from black to white.
    pub fn swing(&self) -> f32 {
        self.white_level - self.black_level
    }

    /// −1 if V is reversed on `line`, counting from one where it is not.
    pub fn v_sign(&self, line: i64) -> f32 {
        if self.alternates && line % 2 != 0 {
            -1.0
        } else {
            1.0
        }
    }
}
