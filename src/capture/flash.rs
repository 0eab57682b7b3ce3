//! Watches a clip for flashing that breaks WCAG 2.3.1, the three-flash rule.
//!
//! The frame is taken to fill a screen on which a 10° field is a third of each side, as the rule does.

use crate::units::Resolution;
use std::collections::VecDeque;
use std::sync::LazyLock;

/// Cells across and down, and samples along each side of one. Finer patterns are exempt anyway.
const CELLS: usize = 24;
const SAMPLES: usize = 7;
const FIELD: usize = CELLS / 3;
/// Three flashes are six changes.
const MOST_CHANGES: usize = 6;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| match level as f32 / 255.0 {
        signal @ ..=0.04045 => signal / 12.92,
        signal => ((signal + 0.055) / 1.055).powf(2.4),
    })
});

/// Counts the swings of one quantity.
#[derive(Clone, Default)]
struct Swings {
    /// The lowest and highest values since the last change.
    range: Option<(f32, f32)>,
    was_rising: Option<bool>,
    /// When the changes of the last second happened.
    changes: VecDeque<f64>,
}

impl Swings {
    /// A change is one of `least` or more, against the last one, whose lower end is below `ceiling`.
    fn is_flashing(&mut self, value: f32, time: f64, least: f32, ceiling: f32) -> bool {
        let (low, high) = self.range.map_or((value, value), |(low, high)| {
            (low.min(value), high.max(value))
        });
        let rises = self.was_rising != Some(true) && value - low >= least && low < ceiling;
        let falls = self.was_rising != Some(false) && high - value >= least && value < ceiling;
        self.range = Some(if rises || falls {
            (value, value)
        } else {
            (low, high)
        });
        if rises || falls {
            self.was_rising = Some(rises);
            self.changes.push_back(time);
        }
        while self
            .changes
            .pop_front_if(|change| *change <= time - 1.0 + 1e-9)
            .is_some()
        {}
        self.changes.len() > MOST_CHANGES
    }
}

pub struct FlashMeter {
    /// For each cell: its luminance, and its redness.
    cells: Vec<[Swings; 2]>,
    /// The first time in the clip at which it broke the rule.
    pub first_breach: Option<f64>,
}

impl FlashMeter {
    pub fn new() -> Self {
        Self {
            cells: vec![Default::default(); CELLS * CELLS],
            first_breach: None,
        }
    }

    /// `time` is in seconds of the clip.
    pub fn watch(&mut self, pixels: &[u32], size: Resolution, time: f64) {
        if self.first_breach.is_some() {
            return;
        }
        let (linear, mut lights) = (&*LINEAR, [[0.0_f32; 3]; CELLS * CELLS]);
        let place =
            |sample: usize, length: usize| (2 * sample + 1) * length / (2 * CELLS * SAMPLES);
        let columns: [usize; CELLS * SAMPLES] =
            std::array::from_fn(|sample| place(sample, size.width));
        for down in 0..CELLS * SAMPLES {
            let row = &pixels[place(down, size.height) * size.width..];
            for (light, columns) in lights[down / SAMPLES * CELLS..]
                .iter_mut()
                .zip(columns.chunks(SAMPLES))
            {
                for [blue, green, red, _] in columns.iter().map(|&x| row[x].to_le_bytes()) {
                    *light = [
                        light[0] + linear[usize::from(red)],
                        light[1] + linear[usize::from(green)],
                        light[2] + linear[usize::from(blue)],
                    ];
                }
            }
        }
        let flashing = self
            .cells
            .iter_mut()
            .zip(lights)
            .map(|([luminance, redness], sums)| {
                let [red, green, blue] = sums.map(|sum| sum / (SAMPLES * SAMPLES) as f32);
                // WCAG 2.0's measure of a red flash: (R − G − B) × 320 changing by more than 20.
                let excess = if red >= 0.8 * (red + green + blue) {
                    (red - green - blue) * 320.0
                } else {
                    0.0
                };
                luminance.is_flashing(
                    0.2126 * red + 0.7152 * green + 0.0722 * blue,
                    time,
                    0.1,
                    0.8,
                ) | redness.is_flashing(excess, time, 20.0, f32::INFINITY)
            });
        let flashing: Vec<bool> = flashing.collect();
        let in_field = |x: usize, y: usize| {
            (y..y + FIELD)
                .flat_map(|y| &flashing[y * CELLS + x..][..FIELD])
                .filter(|cell| **cell)
                .count()
        };
        if flashing.contains(&true)
            && (0..=CELLS - FIELD)
                .any(|y| (0..=CELLS - FIELD).any(|x| 4 * in_field(x, y) > FIELD * FIELD))
        {
            self.first_breach = Some(time);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks(color: u32, side: usize, hertz: f64) -> bool {
        let (mut meter, size) = (FlashMeter::new(), Resolution::new(96, 96));
        for frame in 0..180 {
            let is_on = (f64::from(frame) * hertz / 60.0 + 1e-9).fract() < 0.5;
            let pixels: Vec<u32> = (0..size.pixels())
                .map(|at| {
                    if is_on && at % 96 < side && at / 96 < side {
                        color
                    } else {
                        0
                    }
                })
                .collect();
            meter.watch(&pixels, size, f64::from(frame) / 60.0);
        }
        meter.first_breach.is_some()
    }

    #[test]
    fn the_rule_needs_rate_area_and_contrast_together() {
        assert!(breaks(0xffffff, 96, 4.0) && breaks(0xffffff, 20, 10.0));
        assert!(
            !breaks(0xffffff, 96, 3.0)
                && !breaks(0xffffff, 16, 10.0)
                && !breaks(0x505050, 96, 10.0)
        );
        assert!(breaks(0x900000, 96, 10.0), "a dim red flash counts too");
    }
}
