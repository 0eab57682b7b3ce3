//! Watches a clip for flashing that breaks WCAG 2.3.1, the three-flash rule.
//!
//! The frame is taken to fill a screen on which a 10° field is a third of each side, as the rule does.

use crate::units::Resolution;
use std::collections::VecDeque;
use std::sync::LazyLock;

/// Cells across and down, and samples along each side of one. Finer patterns are exempt anyway.
const CELLS: usize = 24;
const SAMPLES: usize = 7;
/// The side of a 10° field, in cells. The rule is broken when over a quarter of one flashes.
const FIELD: usize = CELLS / 3;
/// Three flashes are six changes.
const MOST_CHANGES: usize = 6;
/// One second, less enough that rounding cannot fit another change into it.
const WINDOW: f64 = 1.0 - 1e-9;

/// A general flash: relative luminance changes by a tenth, and the darker state is below 0.8.
const GENERAL: Threshold = Threshold {
    change: 0.1,
    darker_below: 0.8,
};
/// WCAG 2.0's red flash: (R − G − B) × 320 changes by 20, where red is 80% of the colour.
const RED: Threshold = Threshold {
    change: 20.0,
    darker_below: f32::INFINITY,
};
const RED_SCALE: f32 = 320.0;
const SATURATED_RED: f32 = 0.8;

/// The light of each sRGB level.
static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| match level as f32 / 255.0 {
        signal @ ..=0.04045 => signal / 12.92,
        signal => ((signal + 0.055) / 1.055).powf(2.4),
    })
});

struct Threshold {
    change: f32,
    darker_below: f32,
}

/// Counts the swings of one quantity.
#[derive(Clone)]
struct Swings {
    /// The extremes since the last change.
    lowest: f32,
    highest: f32,
    was_rising: Option<bool>,
    /// When the changes of the last second happened.
    changes: VecDeque<f64>,
}

impl Default for Swings {
    fn default() -> Self {
        Self {
            lowest: f32::INFINITY,
            highest: f32::NEG_INFINITY,
            was_rising: None,
            changes: VecDeque::new(),
        }
    }
}

impl Swings {
    /// Only a change against the last one counts.
    fn is_flashing(&mut self, value: f32, time: f64, threshold: &Threshold) -> bool {
        self.lowest = self.lowest.min(value);
        self.highest = self.highest.max(value);
        let counts = |darker: f32, lighter: f32| {
            lighter - darker >= threshold.change && darker < threshold.darker_below
        };
        let rises = self.was_rising != Some(true) && counts(self.lowest, value);
        let falls = self.was_rising != Some(false) && counts(value, self.highest);
        if rises || falls {
            self.lowest = value;
            self.highest = value;
            self.was_rising = Some(rises);
            self.changes.push_back(time);
        }
        self.changes.retain(|change| *change > time - WINDOW);
        self.changes.len() > MOST_CHANGES
    }
}

#[derive(Clone, Default)]
struct Cell {
    luminance: Swings,
    redness: Swings,
}

impl Cell {
    fn is_flashing(&mut self, [red, green, blue]: [f32; 3], time: f64) -> bool {
        let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        let is_red = red >= SATURATED_RED * (red + green + blue);
        let redness = if is_red {
            (red - green - blue) * RED_SCALE
        } else {
            0.0
        };
        let flashes = self.luminance.is_flashing(luminance, time, &GENERAL);
        let flashes_red = self.redness.is_flashing(redness, time, &RED);
        flashes || flashes_red
    }
}

pub struct FlashMeter {
    cells: Vec<Cell>,
    /// The first time in the clip at which it broke the rule.
    pub first_breach: Option<f64>,
}

impl FlashMeter {
    pub fn new() -> Self {
        Self {
            cells: vec![Cell::default(); CELLS * CELLS],
            first_breach: None,
        }
    }

    /// `time` is in seconds of the clip.
    pub fn watch(&mut self, pixels: &[u32], size: Resolution, time: f64) {
        if self.first_breach.is_some() {
            return;
        }
        let lights = mean_lights(pixels, size);
        let cells = self.cells.iter_mut().zip(lights);
        let flashing: Vec<bool> = cells
            .map(|(cell, light)| cell.is_flashing(light, time))
            .collect();
        if flashing.contains(&true) && fills_a_quarter_of_a_field(&flashing) {
            self.first_breach = Some(time);
        }
    }
}

/// The linear red, green and blue of each cell.
fn mean_lights(pixels: &[u32], size: Resolution) -> [[f32; 3]; CELLS * CELLS] {
    const ALONG_A_SIDE: usize = CELLS * SAMPLES;
    let linear = &*LINEAR;
    let place = |sample: usize, length: usize| (2 * sample + 1) * length / (2 * ALONG_A_SIDE);
    let columns: [usize; ALONG_A_SIDE] = std::array::from_fn(|sample| place(sample, size.width));

    let mut sums = [[0.0_f32; 3]; CELLS * CELLS];
    for down in 0..ALONG_A_SIDE {
        let row = &pixels[place(down, size.height) * size.width..];
        let row_of_cells = &mut sums[down / SAMPLES * CELLS..];
        for (sum, columns) in row_of_cells.iter_mut().zip(columns.chunks(SAMPLES)) {
            for &x in columns {
                let [_, red, green, blue] = row[x].to_be_bytes();
                sum[0] += linear[usize::from(red)];
                sum[1] += linear[usize::from(green)];
                sum[2] += linear[usize::from(blue)];
            }
        }
    }
    sums.map(|sum| sum.map(|channel| channel / (SAMPLES * SAMPLES) as f32))
}

fn fills_a_quarter_of_a_field(flashing: &[bool]) -> bool {
    for top in 0..=CELLS - FIELD {
        for left in 0..=CELLS - FIELD {
            let rows = flashing.chunks(CELLS).skip(top).take(FIELD);
            let field = rows.flat_map(|row| &row[left..left + FIELD]);
            if 4 * field.filter(|is_flashing| **is_flashing).count() > FIELD * FIELD {
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 96;
    const WHITE: u32 = 0xffffff;

    /// Whether a square of this `color` and `side` that blinks at `hertz` breaks the rule.
    fn breaks(color: u32, side: usize, hertz: f64) -> bool {
        let size = Resolution::new(SIDE, SIDE);
        let mut meter = FlashMeter::new();
        for frame in 0..180 {
            let time = f64::from(frame) / 60.0;
            let mut pixels = vec![0; size.pixels()];
            if (time * hertz + 1e-9).fract() < 0.5 {
                for row in pixels.chunks_mut(SIDE).take(side) {
                    row[..side].fill(color);
                }
            }
            meter.watch(&pixels, size, time);
        }
        meter.first_breach.is_some()
    }

    #[test]
    fn the_rule_needs_rate_area_and_contrast_together() {
        assert!(breaks(WHITE, SIDE, 4.0));
        assert!(!breaks(WHITE, SIDE, 3.0));
        assert!(breaks(WHITE, 20, 10.0));
        assert!(!breaks(WHITE, 16, 10.0));
        assert!(!breaks(0x505050, SIDE, 10.0));
    }

    #[test]
    fn a_dim_red_flash_counts_too() {
        assert!(breaks(0x900000, SIDE, 10.0));
    }
}
