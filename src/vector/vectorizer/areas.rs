//! Areas as vectors: a fill is hatched, and a pixel array is drawn in rows.

use super::{MOST_ABREAST, PACKING, Vectorizer, reverse};
use crate::display_list::{Color, Image, Pen};
use crate::geometry::clip::clip_line;
use crate::geometry::{Affine, Chain, FillRule, Point, scan_polygon};
use crate::vector::guns::Guns;
use std::f64::consts::FRAC_PI_4;

/// The smallest pixel that is worth drawing, in standard deviations of the spot.
const FINEST_PIXEL: f64 = 1.6;

impl Vectorizer<'_> {
    /// Diagonal lines, back and forth, so that they cannot be taken for scan lines.
    pub(super) fn hatch(&mut self, rings: &[Chain], rule: FillRule, guns: Guns) {
        let from_rows = Affine::rotate(FRAC_PI_4) * Affine::scale(self.tube.hatch);
        let to_rows = from_rows.inverse();
        let rings: Vec<Chain> = rings
            .iter()
            .map(|ring| ring.iter().map(|&point| to_rows * point).collect())
            .collect();
        let area = to_rows.transform_rect_bbox(self.window);
        let rows = area.y0 as i64..area.y1 as i64 + 1;
        scan_polygon(&rings, rule, rows, |row, left, right| {
            let at = |x: f64| from_rows * Point::new(x.clamp(area.x0, area.x1), row as f64);
            let line = if row % 2 == 0 {
                (at(left), at(right))
            } else {
                (at(right), at(left))
            };
            if let Some((from, to)) = clip_line(line, self.window)
                && from != to
            {
                self.push((from, to), guns);
            }
        });
    }

    /// Rows of modulated intensity, back and forth, and no finer than the spot can show.
    pub(super) fn pixel_array(&mut self, image: &Image, placement: Affine, pen: &Pen) {
        let size = image.size();
        let [across_x, across_y, up_x, up_y, ..] = placement.as_coeffs();
        let (width, height) = (across_x.hypot(across_y), up_x.hypot(up_y));
        let columns = self.resolvable(size.width, width);
        let rows = self.rows_for(size.height, height);
        let dimming = (PACKING * height / rows as f64 / self.line_width()).min(1.0);
        let intensity = pen.intensity * dimming as f32;
        for row in 0..rows {
            let y = 1.0 - (row as f64 + 0.5) / rows as f64;
            let at = |column: usize| placement * Point::new(column as f64 / columns as f64, y);
            if clip_line((at(0), at(columns)), self.window).is_none() {
                continue;
            }
            let source = image.row(nearest(row, rows, size.height));
            let pixels: Vec<[u8; 4]> = (0..columns)
                .map(|column| source[nearest(column, columns, size.width)])
                .collect();
            let first = self.vectors.len();
            let mut column = 0;
            for run in pixels.chunk_by(|a, b| a == b) {
                if let Some(line) = clip_line((at(column), at(column + run.len())), self.window) {
                    self.push(line, self.pixel_guns(run[0], intensity, pen));
                }
                column += run.len();
            }
            if row % 2 == 1 {
                reverse(&mut self.vectors[first..]);
            }
        }
    }

    /// How many of the `pixels` along `length` the spot can tell apart.
    fn resolvable(&self, pixels: usize, length: f64) -> usize {
        let most = (length / (FINEST_PIXEL * self.tube.spot)).ceil() as usize;
        pixels.min(most).max(1)
    }

    /// Tall pixels get several rows each, as an area gets hatching.
    fn rows_for(&self, pixels: usize, height: f64) -> usize {
        let rows = self.resolvable(pixels, height);
        let repeats = (height / rows as f64 / self.tube.hatch).ceil();
        rows * repeats.clamp(1.0, MOST_ABREAST) as usize
    }

    fn pixel_guns(&self, [red, green, blue, opacity]: [u8; 4], intensity: f32, pen: &Pen) -> Guns {
        let mut color = Color([red, green, blue]).tinted(pen.color);
        if !self.tube.phosphor.has_colors() && color != pen.color {
            color = Color([color.luma(); 3]);
        }
        self.guns(color, intensity * f32::from(opacity) / 255.0, pen)
    }
}

/// Which of `pixels` lies under the middle of number `index` of `count` equal parts.
fn nearest(index: usize, count: usize, pixels: usize) -> usize {
    (2 * index + 1) * pixels / (2 * count)
}
