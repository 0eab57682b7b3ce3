//! Smooth lines and text on a finished frame.

use super::lettering::{Shaped, glyph_images};
use crate::display_list::font::Align;
use crate::display_list::{lighter, mix_packed};
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{self, Point, Rect, Vec2, cover_line};
use crate::units::Resolution;
use std::f64::consts::TAU;
use std::ops::Range;

pub const BLACK: u32 = 0;
pub const BRIGHT: u32 = 0xe8ecf0;
/// For lesser text. On black its contrast is over 12 to 1.
pub const SOFT: u32 = 0xc0cad6;
pub const MUTED: u32 = 0x8f98a3;
pub const FAINT: u32 = 0x3a4048;
pub const AMBER: u32 = 0xffb840;
pub const CYAN: u32 = 0x50c8ff;
pub const GREEN: u32 = 0x60e890;
pub const RED: u32 = 0xff6050;

/// A frame is at least this many ems high and wide, unless an em would have fewer pixels than [`SMALLEST_EM`].
const EMS_DOWN: f64 = 48.0;
const EMS_ACROSS: f64 = 64.0;
const SMALLEST_EM: f64 = 7.0;
const HAIRLINES_IN_EM: f64 = 13.0;
/// In hairlines.
const RING_WIDTH: f64 = 1.4;
/// The longest step from one dash to the next in ems, and the shares of that step that a dash covers.
const DASH_PITCH: f64 = 0.8;
const DASH: Range<f64> = 0.2..0.7;

/// How to write a line of text.
#[derive(Clone, Copy)]
pub struct TextStyle {
    pub align: Align,
    /// Of a capital, in pixels.
    pub height: f64,
    /// The text shrinks to be no wider than this.
    pub room: f64,
    pub color: u32,
}

pub struct Painter<'a> {
    pixels: &'a mut [u32],
    stride: usize,
    /// Nothing is drawn outside this.
    pub bounds: Rect,
    /// The height of ordinary capitals, in pixels; other sizes follow it.
    pub em: f64,
}

impl<'a> Painter<'a> {
    pub fn new(pixels: &'a mut [u32], size: Resolution) -> Self {
        Self {
            pixels,
            stride: size.width,
            bounds: Rect::new(0.0, 0.0, size.width as f64, size.height as f64),
            em: em(size),
        }
    }

    /// A painter for part of this one's area.
    pub fn within(&mut self, area: Rect) -> Painter<'_> {
        Painter {
            pixels: self.pixels,
            stride: self.stride,
            bounds: self.bounds.intersect(area),
            em: self.em,
        }
    }

    /// The columns and the rows of `area` that may be drawn on.
    fn ranges(&self, area: Rect) -> (Range<usize>, Range<usize>) {
        let area = area.intersect(self.bounds).round();
        if area.is_zero_area() {
            (0..0, 0..0)
        } else {
            (
                area.x0 as usize..area.x1 as usize,
                area.y0 as usize..area.y1 as usize,
            )
        }
    }

    /// Changes every pixel of `area`, given its centre and its colour.
    pub fn shade(&mut self, area: Rect, mut color: impl FnMut(Point, u32) -> u32) {
        let (columns, rows) = self.ranges(area);
        for y in rows {
            let row = &mut self.pixels[y * self.stride..][columns.clone()];
            for (x, pixel) in columns.clone().zip(row) {
                *pixel = color(Point::new(x as f64 + 0.5, y as f64 + 0.5), *pixel);
            }
        }
    }

    pub fn fill(&mut self, area: Rect, color: u32, opacity: f32) {
        self.shade(area, |_, old| mix_packed(old, color, opacity));
    }

    /// A line that only ever brightens, so that joints do not show and the beam's own light wins.
    pub fn line(&mut self, ends: Segment, width: f64, color: u32) {
        let (columns, rows) = self.ranges(self.bounds);
        cover_line(ends, width, columns, rows, |x, y, coverage| {
            let pixel = &mut self.pixels[y * self.stride + x];
            *pixel = lighter(*pixel, mix_packed(BLACK, color, coverage.sqrt()));
        });
    }

    /// A [`Self::line`] through each of `points` in turn.
    pub fn polyline(&mut self, points: &[Point], width: f64, color: u32) {
        for ends in points.windows(2) {
            self.line((ends[0], ends[1]), width, color);
        }
    }

    /// A line that covers what is under it.
    pub fn stroke(&mut self, ends: Segment, width: f64, color: u32) {
        let (columns, rows) = self.ranges(self.bounds);
        cover_line(ends, width, columns, rows, |x, y, coverage| {
            let pixel = &mut self.pixels[y * self.stride + x];
            *pixel = mix_packed(*pixel, color, coverage);
        });
    }

    pub fn dashed(&mut self, ends: Segment, color: u32) {
        let Some((from, to)) = clip_line(ends, self.bounds) else {
            return;
        };
        let dashes = (from.distance(to) / (DASH_PITCH * self.em)).ceil().max(1.0);
        for dash in 0..dashes as u32 {
            let at = |share: f64| from.lerp(to, (f64::from(dash) + share) / dashes);
            self.line((at(DASH.start), at(DASH.end)), self.hairline(), color);
        }
    }

    pub fn hairline(&self) -> f64 {
        (self.em / HAIRLINES_IN_EM).max(1.0)
    }

    pub fn outline(&mut self, corners: &[Point], width: f64, color: u32) {
        for side in geometry::sides(corners) {
            self.stroke(side, width, color);
        }
    }

    pub fn ring(&mut self, center: Point, radius: f64, color: u32) {
        // So many sides stray from the circle by less than a tenth of a pixel.
        let sides = (8.0 * radius.sqrt()).max(12.0) as u32;
        let corners: Vec<Point> = (0..sides)
            .map(|side| TAU * f64::from(side) / f64::from(sides))
            .map(|angle| center + Vec2::from_angle(angle) * radius)
            .collect();
        self.outline(&corners, RING_WIDTH * self.hairline(), color);
    }

    /// One line of text on the baseline through `at`.
    pub fn text(&mut self, text: &str, at: Point, style: TextStyle) {
        let line = Shaped::new(text);
        // Whole pixels give capitals a sharp top.
        let height = style.height.floor().min(style.room / line.width).max(0.0);
        let before = match style.align {
            Align::Left => 0.0,
            Align::Center => line.width / 2.0,
            Align::Right => line.width,
        };
        for glyph in glyph_images(&line, at - (before * height, 0.0), height) {
            self.shade(glyph.area, |pixel, old| {
                mix_packed(old, style.color, glyph.opacity(pixel))
            });
        }
    }
}

/// The height of ordinary capitals in a frame of `size`.
pub fn em(size: Resolution) -> f64 {
    let by_height = size.height as f64 / EMS_DOWN;
    let by_width = size.width as f64 / EMS_ACROSS;
    by_height.min(by_width).max(SMALLEST_EM)
}
