//! Scan conversion: from the items of a display list to the pixels of a frame buffer.
//!
//! [`line`], [`circle`] and [`ellipse`] are the textbook algorithms, step by step, which the lessons share.
//! A [`Converter`] applies them to each kind of item, with its pen and its clipping: [`thin_lines`],
//! [`wide_lines`], [`conics`], [`fill`], [`smooth_fill`], [`seed_fill`] and [`pixel_array`], which has a [`scaler`] for video.

pub mod circle;
mod conics;
pub mod ellipse;
mod fill;
pub mod line;
mod pixel_array;
mod scaler;
pub mod seed_fill;
mod smooth_fill;
#[cfg(test)]
mod tests;
mod thin_lines;
mod wide_lines;

use super::Pixel;
use super::frame_buffer::{FrameBuffer, Ink};
use crate::display_list::{ClipWindow, Fill, Item, LineAlgorithm, Pen, Primitive};
use crate::geometry::{Affine, Chain, Point, Rect, pixel_bounds, round_half_up};
use crate::units::Resolution;
use line::nearest_pixel;
use std::ops::RangeInclusive;

/// How far, in pixels, the chords of a curve may stray from it.
const TOLERANCE: f64 = 0.12;
/// Curves are followed so many pixels beyond the buffer.
const MARGIN: f64 = 2.0;

/// The work of a pixel that is tested or blended on its own, and of one edge in one row of a fill.
const SLOW_PIXEL: u64 = 8;

/// Draws the items of a scene into a frame buffer, and counts the work.
pub struct Converter<'a> {
    buffer: &'a mut FrameBuffer,
    to_buffer: Affine,
    to_scene: Affine,
    /// The part of the buffer that the scene covers, in whole pixels.
    columns: RangeInclusive<i64>,
    rows: RangeInclusive<i64>,
    clip: Option<&'a ClipWindow>,
    algorithm: LineAlgorithm,
    /// Whether pixel arrays are video, to be scaled smoothly.
    pub is_smooth: bool,
    /// While an antialiased wide line is drawn, its pieces, which are then filled as one.
    pieces: Option<Vec<Chain>>,
    /// The work done, in pixels of a plain line. Once it passes what is allowed, nothing more is drawn.
    pub work: u64,
    pub allowed: u64,
}

impl<'a> Converter<'a> {
    /// `algorithm` draws the lines that name none of their own.
    pub fn new(
        buffer: &'a mut FrameBuffer,
        scene: Resolution,
        to_buffer: Affine,
        algorithm: LineAlgorithm,
    ) -> Self {
        let area = to_buffer
            .transform_rect_bbox(pixel_bounds(scene))
            .intersect(pixel_bounds(buffer.size()));
        Self {
            buffer,
            to_buffer,
            to_scene: to_buffer.inverse(),
            columns: area.x0.ceil() as i64..=area.x1.floor() as i64,
            rows: area.y0.ceil() as i64..=area.y1.floor() as i64,
            clip: None,
            algorithm,
            is_smooth: false,
            pieces: None,
            work: 0,
            allowed: u64::MAX,
        }
    }

    pub fn draw(&mut self, item: &'a Item) {
        let pen = &item.pen;
        if pen.intensity <= 0.0 || self.is_exhausted() {
            return;
        }
        self.clip = item.clip.as_deref();
        let ink = self.buffer.ink(pen.shade(), pen.intensity);
        match &item.primitive {
            Primitive::Pixels { image, placement } => self.pixel_array(image, *placement, pen),
            Primitive::Seed(seed) => self.seed_fill(seed, ink),
            Primitive::Point(at) if pen.is_wide() => self.wide_lines(&[vec![*at; 2]], pen, ink),
            Primitive::Point(at) => self.plot(nearest_pixel(self.to_buffer * *at), ink),
            Primitive::Line(from, to) if !pen.is_wide() => {
                self.thin_line(&[self.to_buffer * *from, self.to_buffer * *to], pen, ink);
            }
            _ => self.shape(item, ink),
        }
    }

    /// The fill of `item`, and then its outline.
    fn shape(&mut self, item: &Item, ink: Ink) {
        let pen = &item.pen;
        let is_outlined = item.fill.is_none_or(|fill| fill.outlined);
        // A thin outline runs between whole pixels, and a fill must meet it there or leave pinholes.
        let is_snapped = is_outlined && !pen.is_wide() && self.algorithm(pen) != LineAlgorithm::Wu;
        if let Primitive::Ellipse(ellipse) = item.primitive
            && is_snapped
            && pen.dashes().is_none()
            && let Some(conic) = self.snapped(ellipse)
        {
            if let Some(fill) = item.fill {
                let rings =
                    Primitive::Ellipse(conic).chains(Affine::IDENTITY, self.window(), TOLERANCE);
                self.fill_item(&rings, fill, pen);
            }
            return self.conic(conic, pen, ink);
        }
        let chains = item
            .primitive
            .chains(self.to_buffer, self.window(), TOLERANCE);
        match item.fill {
            Some(fill) if is_snapped => self.fill_item(&snap_all(&chains), fill, pen),
            Some(fill) => self.fill_item(&chains, fill, pen),
            None => {}
        }
        if is_outlined && pen.is_wide() {
            self.wide_outline(&item.primitive, pen, ink);
        } else if is_outlined {
            for chain in &chains {
                self.thin_line(chain, pen, ink);
            }
        }
    }

    fn fill_item(&mut self, rings: &[Chain], fill: Fill, pen: &Pen) {
        let ink = self.buffer.ink(fill.shade(), pen.intensity);
        if pen.is_antialiased {
            self.smooth_fill(rings, fill.rule, ink);
        } else {
            self.fill(rings, fill.rule, ink);
        }
    }

    fn algorithm(&self, pen: &Pen) -> LineAlgorithm {
        let usual = if pen.is_antialiased {
            LineAlgorithm::Wu
        } else {
            self.algorithm
        };
        pen.algorithm.unwrap_or(usual)
    }

    /// Pixels of the buffer in one unit of the scene.
    fn scale(&self) -> f64 {
        self.to_buffer.determinant().sqrt()
    }

    /// Where curves have to be followed closely.
    fn window(&self) -> Rect {
        pixel_bounds(self.buffer.size()).inflate(MARGIN, MARGIN)
    }

    fn is_exhausted(&self) -> bool {
        self.work >= self.allowed
    }

    /// Whether a pixel is in the scene and in the item's clip window.
    #[inline]
    fn admits(&self, (x, y): Pixel) -> bool {
        let is_in =
            |clip: &ClipWindow| clip.contains(self.to_scene * Point::new(x as f64, y as f64));
        self.columns.contains(&x) && self.rows.contains(&y) && self.clip.is_none_or(is_in)
    }

    #[inline]
    fn plot(&mut self, pixel: Pixel, ink: Ink) {
        self.work += SLOW_PIXEL / 2;
        if self.admits(pixel) {
            self.buffer.plot(pixel, ink);
        }
    }
}

fn snap(point: Point) -> Point {
    Point::new(round_half_up(point.x), round_half_up(point.y))
}

fn snap_all(chains: &[Chain]) -> Vec<Chain> {
    let snapped = |chain: &Chain| chain.iter().copied().map(snap).collect();
    chains.iter().map(snapped).collect()
}
