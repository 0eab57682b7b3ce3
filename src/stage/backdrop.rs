//! What is behind the tubes: a colour, a picture, or nothing at all.
//!
//! Where there is nothing, a pixel's top byte is its transparency and its colour is premultiplied.

use super::painter::{BLACK, Painter};
use super::pane::Pane;
use crate::display_list::{Color, Image, mix_packed};
use crate::geometry::{Point, Rect};
use crate::tube::Face;
use crate::units::Resolution;
use image::imageops::{self, FilterType};
use image::{ImageBuffer, Rgba};
use rayon::prelude::*;
use std::sync::Arc;

const CLEAR: u32 = 0xff00_0000;
/// Lettering is pale, so behind it a background of more than this mean luma is darkened by this share.
const LIGHTEST_BEHIND_TEXT: u64 = 56;
const DARKENING: f32 = 0.75;
/// A distance from the bulging outline is no more than this many times the true one.
const DISTANCE_SLACK: f64 = 2.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Background {
    Color(Color),
    /// It covers the frame, and is cropped to do so.
    Picture {
        name: String,
        image: Arc<Image>,
    },
    Clear,
}

/// A background at one size of frame.
pub struct Backdrop {
    pub size: Resolution,
    pub pixels: Vec<u32>,
    /// For each pane.
    mattes: Vec<Option<Matte>>,
}

/// What is seen of the background round one monitor.
struct Matte {
    face: Face,
    /// The pixels in which its pane is seen, and what is added to each.
    area: Rect,
    pixels: Vec<u32>,
}

impl Backdrop {
    pub fn new(background: &Background, size: Resolution) -> Self {
        let pixels = match background {
            Background::Color(Color([red, green, blue])) => {
                vec![u32::from_be_bytes([0, *red, *green, *blue]); size.pixels()]
            }
            Background::Picture { image, .. } => covering(image, size),
            Background::Clear => vec![CLEAR; size.pixels()],
        };
        Self {
            size,
            pixels,
            mattes: Vec::new(),
        }
    }

    fn at(&self, pixel: Point) -> u32 {
        self.pixels[pixel.y as usize * self.size.width + pixel.x as usize]
    }

    /// Puts it round the monitor of pane number `index`, which has been drawn on black in `area` of `frame`.
    pub fn surround(&mut self, index: usize, pane: &Pane, area: Rect, frame: &mut [u32]) {
        if area.is_zero_area() {
            return;
        }
        self.mattes
            .resize_with(self.mattes.len().max(index + 1), || None);
        let face = pane.monitor.face();
        let kept = self.mattes[index]
            .take()
            .filter(|matte| matte.face == face && matte.area == area);
        let matte = kept.unwrap_or_else(|| self.matte(pane, area));

        let width = area.width() as usize;
        let rows = frame[area.y0 as usize * self.size.width..].par_chunks_mut(self.size.width);
        rows.zip(matte.pixels.par_chunks(width))
            .for_each(|(row, behind)| {
                let bytes: &mut [u8] =
                    bytemuck::cast_slice_mut(&mut row[area.x0 as usize..][..width]);
                for (byte, behind) in bytes.iter_mut().zip(bytemuck::cast_slice(behind)) {
                    *byte = byte.saturating_add(*behind);
                }
            });
        self.mattes[index] = Some(matte);
    }

    fn matte(&self, pane: &Pane, area: Rect) -> Matte {
        let silhouette = pane.monitor.silhouette();
        let corner = pane.area.origin().to_vec2();
        let mut pixels = vec![0; area.area() as usize];
        let rows = pixels.par_chunks_mut(area.width() as usize).enumerate();
        rows.for_each(|(y, row)| {
            // Far from the outline, one distance holds for many pixels.
            let mut distance = 0.0_f64;
            let mut holds_for = 0;
            for (x, behind) in row.iter_mut().enumerate() {
                let pixel = area.origin() + (x as f64 + 0.5, y as f64 + 0.5);
                if holds_for == 0 {
                    distance = silhouette.distance(pixel - corner);
                    holds_for = (distance.abs() / DISTANCE_SLACK).max(1.0) as usize;
                }
                holds_for -= 1;
                let covered = if pane.area.contains(pixel) {
                    0.5 - distance
                } else {
                    0.0
                };
                *behind = mix_packed(self.at(pixel), BLACK, covered as f32);
            }
        });
        Matte {
            face: pane.monitor.face(),
            area,
            pixels,
        }
    }

    /// Makes all of the `painter`'s area ready for lettering.
    pub fn clear_for_text(&self, painter: &mut Painter<'_>) {
        let area = painter.bounds;
        let mut total_luma = 0;
        painter.shade(area, |pixel, _| {
            let behind = self.at(pixel);
            let [_, color @ ..] = behind.to_be_bytes();
            total_luma += u64::from(Color(color).luma());
            behind
        });
        if total_luma > LIGHTEST_BEHIND_TEXT * area.area() as u64 {
            painter.fill(area, BLACK, DARKENING);
        }
    }
}

/// The middle of `image`, at the largest size that covers a frame of `size`. Where it is clear there is black.
fn covering(image: &Image, size: Resolution) -> Vec<u32> {
    let own = image.size();
    let scale = (own.width as f64 / size.width as f64).min(own.height as f64 / size.height as f64);
    let cropped =
        |side: usize, most: usize| ((side as f64 * scale).round() as usize).clamp(1, most);
    let (width, height) = (
        cropped(size.width, own.width),
        cropped(size.height, own.height),
    );
    let (left, top) = ((own.width - width) / 2, (own.height - height) / 2);
    let middle = ImageBuffer::from_fn(width as u32, height as u32, |x, y| {
        let [red, green, blue, opacity] = image.row(top + y as usize)[left + x as usize];
        let Color([red, green, blue]) = Color([red, green, blue]).tinted(Color([opacity; 3]));
        Rgba([0, red, green, blue])
    });
    let resized = imageops::resize(
        &middle,
        size.width as u32,
        size.height as u32,
        FilterType::CatmullRom,
    );
    resized
        .pixels()
        .map(|pixel| u32::from_be_bytes(pixel.0))
        .collect()
}
