//! Copies a pixel array into the frame buffer, at any size and angle.
//!
//! Enlarging repeats pixels, so that pixel art stays sharp. Shrinking averages them in linear light.

use super::{Converter, SLOW_PIXEL};
use crate::display_list::{Color, Image, Pen};
use crate::geometry::{Affine, Point, Rect, map_rect, pixel_bounds};
use crate::raster::Pixel;
use crate::raster::transfer::Transfer;
use crate::units::Resolution;

/// The most samples averaged along each side of a pixel when a picture is shrunk.
const MOST_SAMPLES: f64 = 8.0;
/// A pixel that covers no more than this beyond a whole number of the picture's takes no further sample.
const SAMPLE_SLACK: f64 = 0.05;
/// A sample on the border of two of the picture's pixels takes the later, however it has been rounded.
const TIE: f64 = 1e-9;
/// Copying a pixel is as much work as filling so many.
const COPY_WORK: u64 = 4;
/// A picture is placed by where this square goes.
const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

impl Converter<'_> {
    pub(super) fn pixel_array(&mut self, image: &Image, placement: Affine, pen: &Pen) {
        let size = image.size();
        let to_buffer = self.to_buffer * placement;
        let whole_image = Rect::new(0.0, 0.0, size.width as f64, size.height as f64);
        let to_image = map_rect(UNIT_SQUARE, whole_image) * to_buffer.inverse();
        if !to_image.is_finite() {
            return;
        }
        let is_plain = pen.color == Color::WHITE && pen.intensity == 1.0;
        if is_plain
            && self.clip.is_none()
            && let Some(corner) = one_for_one(to_image)
        {
            return self.copy(image, corner);
        }
        if is_plain && self.is_smooth && self.clip.is_none() && self.try_scale(image, to_image) {
            return;
        }
        let area = to_buffer
            .transform_rect_bbox(UNIT_SQUARE)
            .intersect(pixel_bounds(self.buffer.size()))
            .expand();
        self.resample(&ImageSampler::new(image, to_image), area, pen);
    }

    /// Copies what lies in the scene of `image`, a row at a time.
    fn copy(&mut self, image: &Image, (left, bottom): Pixel) {
        let Resolution { width, height } = image.size();
        let first = left.max(*self.columns.start());
        let last = (left + width as i64 - 1).min(*self.columns.end());
        if first > last {
            return;
        }
        let columns = (first - left) as usize..=(last - left) as usize;
        let top = bottom + height as i64 - 1;
        for y in bottom.max(*self.rows.start())..=top.min(*self.rows.end()) {
            let row = &image.row((top - y) as usize)[columns.clone()];
            self.buffer.copy_row((first, y), row);
        }
        self.work += self
            .buffer
            .span_work(COPY_WORK * image.size().pixels() as u64);
    }

    fn resample(&mut self, sampler: &ImageSampler<'_>, area: Rect, pen: &Pen) {
        self.work += area.area() as u64 * u64::from(sampler.count()) * SLOW_PIXEL;
        for y in area.y0 as i64..=area.y1 as i64 {
            for x in area.x0 as i64..=area.x1 as i64 {
                if self.admits((x, y)) {
                    let transfer = self.buffer.transfer();
                    let Texel { color, opacity } = sampler.pixel(x as f64, y as f64, transfer);
                    let color = transfer.dimmed(color.tinted(pen.color), pen.intensity);
                    self.buffer.blend((x, y), color, opacity / 255.0);
                }
            }
        }
    }
}

/// Where the picture's lower left pixel lands, if its pixels fall one for one on the buffer's.
fn one_for_one(to_image: Affine) -> Option<Pixel> {
    const ROUNDING: f64 = 1e-9;
    const FARTHEST: f64 = 1e9;
    let [a, b, c, d, x, y] = to_image.as_coeffs();
    let is_upright = (a - 1.0).abs() + b.abs() + c.abs() + (d - 1.0).abs() < ROUNDING;
    let is_near = x.abs().max(y.abs()) < FARTHEST;
    (is_upright && is_near).then(|| (-x.floor() as i64, -y.floor() as i64))
}

struct Texel {
    color: Color,
    /// From 0 to 255.
    opacity: f32,
}

/// A picture as the frame buffer's pixels see it.
struct ImageSampler<'a> {
    image: &'a Image,
    to_image: Affine,
    /// Samples along each side of a pixel.
    across: u32,
    up: u32,
}

impl<'a> ImageSampler<'a> {
    fn new(image: &'a Image, to_image: Affine) -> Self {
        let [a, b, c, d, ..] = to_image.as_coeffs();
        let samples = |step: f64| (step - SAMPLE_SLACK).ceil().clamp(1.0, MOST_SAMPLES) as u32;
        Self {
            image,
            to_image,
            across: samples(a.hypot(b)),
            up: samples(c.hypot(d)),
        }
    }

    fn count(&self) -> u32 {
        self.across * self.up
    }

    /// What the picture has at a point of the buffer. Outside it is clear.
    #[inline]
    fn point(&self, x: f64, y: f64) -> Texel {
        let Resolution { width, height } = self.image.size();
        let at = self.to_image * Point::new(x, y) + (TIE, TIE);
        let is_inside = (0.0..width as f64).contains(&at.x) && (0.0..height as f64).contains(&at.y);
        let [red, green, blue, opacity] = if is_inside {
            self.image.row(height - 1 - at.y as usize)[at.x as usize]
        } else {
            [0; 4]
        };
        Texel {
            color: Color([red, green, blue]),
            opacity: opacity.into(),
        }
    }

    /// Its mean over the pixel with that centre.
    #[inline]
    fn pixel(&self, x: f64, y: f64, transfer: &Transfer) -> Texel {
        if self.count() == 1 {
            return self.point(x, y);
        }
        let offset = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count) - 0.5;
        let mut light = [0.0; 3];
        let mut opacity = 0.0;
        for row in 0..self.up {
            for column in 0..self.across {
                let texel = self.point(x + offset(column, self.across), y + offset(row, self.up));
                for (sum, part) in light.iter_mut().zip(transfer.decode(texel.color)) {
                    *sum += part * texel.opacity;
                }
                opacity += texel.opacity;
            }
        }
        Texel {
            color: transfer.encode(light.map(|sum| sum / opacity.max(1.0))),
            opacity: opacity / self.count() as f32,
        }
    }
}
