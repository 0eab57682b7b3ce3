//! Watches a clip for flashing that breaks criterion 2.3.1 of WCAG 2.2, the three-flash rule.
//!
//! The frame is taken to fill a screen on which a 10° field is a third of each side, as the rule does.

use crate::units::Resolution;
use glam::{Vec2, Vec3};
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
const LEAST_CHANGE: f32 = 0.1;
const BRIGHTEST_DARKER: f32 = 0.8;
/// A red flash: one state is at least 80% red, and the other is over 0.2 away in the CIE 1976 UCS diagram.
const SATURATED_RED: f32 = 0.8;
const LEAST_COLOR_CHANGE: f32 = 0.2;
/// Black has no place in that diagram. It is taken to be a grey this faint, as on a real screen, which every
/// colour is seen over.
const BLACK_LEVEL: f32 = 0.001;
/// A red that hardly rises above that, at sRGB level 15 or less, is not seen as red.
const FAINTEST_RED: f32 = 5.0 * BLACK_LEVEL;
/// The chromaticity of sRGB's red, as u′ and v′.
const PURE_RED: Vec2 = Vec2::new(0.4507, 0.5229);

/// The rows of the matrix from linear sRGB to CIE XYZ (IEC 61966-2-1).
const TO_X: Vec3 = Vec3::new(0.4124, 0.3576, 0.1805);
const TO_Y: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
const TO_Z: Vec3 = Vec3::new(0.0193, 0.1192, 0.9505);

/// The light of each sRGB level.
static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| match level as f32 / 255.0 {
        signal @ ..=0.04045 => signal / 12.92,
        signal => ((signal + 0.055) / 1.055).powf(2.4),
    })
});

/// The changes of one kind in one place. Only a change against the last one counts.
#[derive(Clone, Default)]
struct Changes {
    was_rising: Option<bool>,
    /// When those of the last second happened.
    times: VecDeque<f64>,
}

impl Changes {
    /// Says whether there is a change at `time`, given whether the value has gone far enough either way.
    fn count(&mut self, has_risen: bool, has_fallen: bool, time: f64) -> bool {
        self.times.retain(|change| *change > time - WINDOW);
        let rises = has_risen && self.was_rising != Some(true);
        let falls = has_fallen && self.was_rising != Some(false);
        if rises || falls {
            self.was_rising = Some(rises);
            self.times.push_back(time);
        }
        rises || falls
    }

    fn are_too_many(&self) -> bool {
        self.times.len() > MOST_CHANGES
    }
}

#[derive(Clone, Default)]
struct LuminanceSwings {
    /// The extremes since the last change.
    lowest: Option<f32>,
    highest: Option<f32>,
    changes: Changes,
}

impl LuminanceSwings {
    fn is_flashing(&mut self, light: Vec3, time: f64) -> bool {
        let luminance = light.dot(TO_Y);
        let lowest = self.lowest.get_or_insert(luminance);
        let highest = self.highest.get_or_insert(luminance);
        *lowest = lowest.min(luminance);
        *highest = highest.max(luminance);
        let counts = |darker: f32, lighter: f32| {
            lighter - darker >= LEAST_CHANGE && darker < BRIGHTEST_DARKER
        };
        if self.changes.count(
            counts(*lowest, luminance),
            counts(luminance, *highest),
            time,
        ) {
            *lowest = luminance;
            *highest = luminance;
        }
        self.changes.are_too_many()
    }
}

/// A rise is a change to saturated red, and a fall is one from it.
#[derive(Clone, Default)]
struct RedSwings {
    /// Since the last change: the purest of the saturated reds, and the colour furthest from red.
    reddest: Option<Vec2>,
    least_red: Option<Vec2>,
    changes: Changes,
}

impl RedSwings {
    fn is_flashing(&mut self, light: Vec3, time: f64) -> bool {
        let color = chromaticity(light + BLACK_LEVEL);
        let is_red = light.x >= FAINTEST_RED.max(SATURATED_RED * light.element_sum());
        let is_far = |other: Vec2| other.distance(color) > LEAST_COLOR_CHANGE;
        let has_risen = is_red && self.least_red.is_some_and(is_far);
        let has_fallen = self.reddest.is_some_and(is_far);
        if self.changes.count(has_risen, has_fallen, time) {
            self.reddest = None;
            self.least_red = None;
        }
        let is_redder = |other: Vec2| other.distance(PURE_RED) < color.distance(PURE_RED);
        if is_red && !self.reddest.is_some_and(is_redder) {
            self.reddest = Some(color);
        }
        if self.least_red.is_none_or(is_redder) {
            self.least_red = Some(color);
        }
        self.changes.are_too_many()
    }
}

/// The u′ and v′ of linear `light`.
fn chromaticity(light: Vec3) -> Vec2 {
    let [x, y, z] = [TO_X, TO_Y, TO_Z].map(|row| row.dot(light));
    Vec2::new(4.0 * x, 9.0 * y) / (x + 15.0 * y + 3.0 * z)
}

#[derive(Clone, Default)]
struct Cell {
    luminance: LuminanceSwings,
    redness: RedSwings,
}

impl Cell {
    fn is_flashing(&mut self, light: [f32; 3], time: f64) -> bool {
        let flashes = self.luminance.is_flashing(light.into(), time);
        let flashes_red = self.redness.is_flashing(light.into(), time);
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
        breaks_against(0, color, side, hertz)
    }

    fn breaks_against(background: u32, color: u32, side: usize, hertz: f64) -> bool {
        let size = Resolution::new(SIDE, SIDE);
        let mut meter = FlashMeter::new();
        for frame in 0..180 {
            let time = f64::from(frame) / 60.0;
            let mut pixels = vec![background; size.pixels()];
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

    #[test]
    fn a_red_flash_is_a_change_of_colour_to_or_from_saturated_red() {
        assert!(breaks_against(0x0000c0, 0x440000, SIDE, 5.0));
        assert!(breaks_against(0x440000, 0x0000c0, SIDE, 5.0));
        assert!(!breaks_against(0x0000c0, 0x440000, SIDE, 3.0));
        // Green against blue is as great a change, but has no red.
        assert!(!breaks_against(0x0000c0, 0x004400, SIDE, 5.0));
        // Red against brown is too small a one, and a red too faint to see is none.
        assert!(!breaks_against(0x784800, 0x900000, SIDE, 5.0));
        assert!(!breaks(0x080000, SIDE, 5.0));
    }
}
