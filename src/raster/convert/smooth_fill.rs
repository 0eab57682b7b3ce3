//! Antialiased areas: each pixel is blended by the share of it that is covered.
//!
//! That share is exact along a row, and sampled up it.

use super::{Converter, SLOW_PIXEL};
use crate::geometry::{Chain, FillRule, Point, scan_polygon};
use crate::raster::frame_buffer::Ink;

/// Scan lines through each row of pixels.
const SAMPLES: i64 = 16;
/// A pixel is wholly covered, or not at all, if it is within this of being.
const ROUNDING: f32 = 1e-4;

/// How much of each pixel of one row has been covered.
struct Coverage {
    row: i64,
    first_column: i64,
    /// The rise in coverage at each pixel, so that a span of any length changes only four.
    rises: Vec<f32>,
    /// The first and the last of those that may not be 0.
    touched: Option<[usize; 2]>,
}

impl Coverage {
    fn add(&mut self, left: f64, right: f64) {
        let width = (self.rises.len() - 2) as f64;
        for (edge, sign) in [(left, 1.0), (right, -1.0)] {
            let place = (edge + 0.5 - self.first_column as f64).clamp(0.0, width);
            let index = place as usize;
            let share = sign / SAMPLES as f32;
            self.rises[index] += share * (1.0 - place.fract()) as f32;
            self.rises[index + 1] += share * place.fract() as f32;
            let [first, last] = self.touched.unwrap_or([index; 2]);
            self.touched = Some([first.min(index), last.max(index + 1)]);
        }
    }
}

impl Converter<'_> {
    pub(super) fn smooth_fill(&mut self, rings: &[Chain], rule: FillRule, ink: Ink) {
        if self.columns.is_empty() {
            return;
        }
        let samples = SAMPLES as f64;
        let stretched = |point: &Point| Point::new(point.x, (point.y + 0.5) * samples - 0.5);
        let rings: Vec<Chain> = rings
            .iter()
            .map(|ring| ring.iter().map(stretched).collect())
            .collect();
        let lines = self.rows.start() * SAMPLES..(self.rows.end() + 1) * SAMPLES;
        self.work += super::fill::edge_work(&rings, &lines);
        if self.is_exhausted() {
            return;
        }
        let mut coverage = Coverage {
            row: 0,
            first_column: *self.columns.start(),
            rises: vec![0.0; self.columns.clone().count() + 2],
            touched: None,
        };
        scan_polygon(&rings, rule, lines, |line, left, right| {
            if line / SAMPLES != coverage.row {
                self.blend_row(&mut coverage, ink);
                coverage.row = line / SAMPLES;
            }
            coverage.add(left, right);
        });
        self.blend_row(&mut coverage, ink);
    }

    /// Leaves `coverage` empty.
    fn blend_row(&mut self, coverage: &mut Coverage, ink: Ink) {
        let Some([first, last]) = coverage.touched.take() else {
            return;
        };
        self.work += SLOW_PIXEL * (last - first) as u64;
        let mut share = 0.0;
        for index in first..=last {
            share += std::mem::take(&mut coverage.rises[index]);
            let pixel @ (x, y) = (coverage.first_column + index as i64, coverage.row);
            if share < ROUNDING || !self.admits(pixel) {
                continue;
            }
            if share > 1.0 - ROUNDING {
                self.buffer.span(y, x..x + 1, ink);
            } else {
                self.buffer.blend_area(pixel, ink, share);
            }
        }
    }
}
