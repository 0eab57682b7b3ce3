//! Smooth lines and text on a finished frame.

use crate::display_list::font::{Align, stroke_text, text_width};
use crate::display_list::{lighter, mix_packed};
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{self, Affine, BezPath, Point, Rect, Vec2, cover_line, flatten};
use crate::units::Resolution;
use std::ops::Range;

pub const BRIGHT: u32 = 0xe8ecf0;
pub const MUTED: u32 = 0x8f98a3;
pub const FAINT: u32 = 0x3a4048;
pub const AMBER: u32 = 0xffb840;
pub const CYAN: u32 = 0x50c8ff;
pub const GREEN: u32 = 0x60e890;
pub const RED: u32 = 0xff6050;

/// The width of a character in fixed-pitch text, in heights of a capital.
pub const PITCH: f64 = 0.86;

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
            for (x, pixel) in columns
                .clone()
                .zip(&mut self.pixels[y * self.stride..][columns.clone()])
            {
                *pixel = color(Point::new(x as f64 + 0.5, y as f64 + 0.5), *pixel);
            }
        }
    }

    pub fn fill(&mut self, area: Rect, color: u32, opacity: f32) {
        self.shade(area, |_, old| mix_packed(old, color, opacity));
    }

    /// The pixel under `point`, or black outside.
    pub fn pixel(&self, point: Point) -> u32 {
        if self.bounds.contains(point) {
            self.pixels[point.y as usize * self.stride + point.x as usize]
        } else {
            0
        }
    }

    /// A line that only ever brightens, so that joints do not show and the beam's own light wins.
    pub fn line(&mut self, ends: Segment, width: f64, color: u32) {
        let (columns, rows) = self.ranges(self.bounds);
        cover_line(ends, width, columns, rows, |x, y, coverage| {
            let pixel = &mut self.pixels[y * self.stride + x];
            *pixel = lighter(*pixel, mix_packed(0, color, coverage.sqrt()));
        });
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
        let dashes = (from.distance(to) / (0.8 * self.em)).ceil().max(1.0);
        for dash in 0..dashes as u32 {
            let at = |share: f64| from.lerp(to, (f64::from(dash) + share) / dashes);
            self.line((at(0.2), at(0.7)), self.hairline(), color);
        }
    }

    pub fn hairline(&self) -> f64 {
        (self.em / 13.0).max(1.0)
    }

    pub fn outline(&mut self, corners: &[Point], width: f64, color: u32) {
        geometry::sides(corners).for_each(|side| self.stroke(side, width, color));
    }

    pub fn ring(&mut self, center: Point, radius: f64, color: u32) {
        let sides = (8.0 * radius.sqrt()).max(12.0) as u32;
        let corner = |side: u32| {
            center
                + Vec2::from_angle(std::f64::consts::TAU * f64::from(side) / f64::from(sides))
                    * radius
        };
        self.outline(
            &(0..sides).map(corner).collect::<Vec<_>>(),
            1.4 * self.hairline(),
            color,
        );
    }

    /// One line of text on the baseline through `at`, no taller than `height` and no wider than `room`.
    pub fn text(
        &mut self,
        text: &str,
        at: Point,
        align: Align,
        (height, room): (f64, f64),
        color: u32,
    ) {
        let height = height.min(room / text_width(text).max(1e-9));
        self.letter(stroke_text(text, align), at, (height, height), color);
    }

    fn letter(&mut self, strokes: BezPath, at: Point, (width, height): (f64, f64), color: u32) {
        let path = Affine::new([width, 0.0, 0.0, -height, at.x, at.y]) * strokes;
        for chain in flatten(&path, self.bounds, 1.0) {
            chain
                .windows(2)
                .for_each(|ends| self.line((ends[0], ends[1]), (height / 11.0).max(0.8), color));
        }
    }

    /// Text whose characters line up in columns, as an error's excerpt needs.
    pub fn fixed_text(&mut self, text: &str, at: Point, height: f64, color: u32) {
        let fits = ((self.bounds.x1 - at.x) / (PITCH * height)).ceil() as usize;
        for (column, c) in text
            .chars()
            .take(fits)
            .enumerate()
            .filter(|(_, c)| *c != ' ')
        {
            let center = at + ((column as f64 + 0.5) * PITCH * height, 0.0);
            // Wide letters are squeezed into their column.
            let letter = c.to_string();
            self.letter(
                stroke_text(&letter, Align::Center),
                center,
                (
                    height * (1.05 * PITCH / text_width(&letter)).min(1.0),
                    height,
                ),
                color,
            );
        }
    }
}

/// The height of ordinary capitals in a frame of `size`.
pub fn em(size: Resolution) -> f64 {
    (size.height as f64 / 48.0)
        .min(size.width as f64 / 64.0)
        .max(7.0)
}
