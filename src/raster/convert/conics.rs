//! Thin circles, ellipses and their arcs, by the midpoint algorithms.

use super::ellipse::{LARGEST_RADIUS, Quadrant};
use super::line::nearest_pixel;
use super::{Converter, SLOW_PIXEL, circle, snap};
use crate::display_list::{Ellipse, LineAlgorithm, Pen};
use crate::geometry::Point;
use crate::raster::Pixel;
use crate::raster::frame_buffer::Ink;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// Within this, a float holds every whole number of pixels.
const FARTHEST_CENTER: f64 = 1e15;
/// Bresenham's circle walks all of its octant, seen or not, so a larger one is left to the midpoint algorithm.
const LARGEST_WALKED: i64 = 4096;
/// The work of finding whether a pixel is on an arc.
const ANGLE_WORK: u64 = 2 * SLOW_PIXEL;
/// Radians by which an arc is extended at each end, so that rounding does not lose its end pixels.
const ANGLE_SLACK: f64 = 1e-9;

impl Converter<'_> {
    /// `ellipse` in whole pixels, unless it is too large for the midpoint algorithms.
    pub(super) fn snapped(&self, ellipse: Ellipse) -> Option<Ellipse> {
        let [x_scale, _, _, y_scale, ..] = self.to_buffer.as_coeffs();
        let center = snap(self.to_buffer * ellipse.center);
        let radii = Point::new(ellipse.radii.x * x_scale, ellipse.radii.y * y_scale);
        let radii = snap(radii).to_vec2();
        let fits = radii.x.max(radii.y) <= LARGEST_RADIUS as f64
            && center.x.abs().max(center.y.abs()) < FARTHEST_CENTER;
        fits.then_some(Ellipse {
            center,
            radii,
            ..ellipse
        })
    }

    /// Draws a `conic` that has been [snapped](Self::snapped).
    pub(super) fn conic(&mut self, conic: Ellipse, pen: &Pen, ink: Ink) {
        let (center_x, center_y) = nearest_pixel(conic.center);
        let (rx, ry) = nearest_pixel(conic.radii.to_point());
        let columns = distances(center_x, &self.columns);
        let rows = distances(center_y, &self.rows);
        let is_whole = conic.is_whole();
        let mut plot_mirrored = |pixel: Pixel| {
            for (x, y) in circle::quadrants(pixel) {
                if !is_whole {
                    self.work += ANGLE_WORK;
                    let angle = (y as f64 * rx as f64).atan2(x as f64 * ry as f64);
                    if !spans(&conic, angle) {
                        continue;
                    }
                }
                self.plot((center_x + x, center_y + y), ink);
            }
        };
        let transposed = |(x, y): Pixel| (y, x);
        if rx == ry && pen.algorithm == Some(LineAlgorithm::Bresenham) && rx <= LARGEST_WALKED {
            circle::bresenham_octant(rx, |step| {
                plot_mirrored(step.pixel);
                plot_mirrored(transposed(step.pixel));
            });
        } else if rx == ry {
            circle::octant(rx, columns, |step| plot_mirrored(step.pixel));
            circle::octant(rx, rows, |step| plot_mirrored(transposed(step.pixel)));
        } else {
            Quadrant::new(rx, ry).walk_within(columns, rows, |step| plot_mirrored(step.pixel));
        }
    }
}

/// The distances from `center`, on either side, that fall in `range`.
fn distances(center: i64, range: &RangeInclusive<i64>) -> RangeInclusive<i64> {
    let (low, high) = (range.start() - center, range.end() - center);
    low.max(-high).max(0)..=high.max(-low)
}

/// Whether `arc` takes in `angle`.
fn spans(arc: &Ellipse, angle: f64) -> bool {
    let from_start = (angle - arc.start) * arc.sweep.signum() + ANGLE_SLACK;
    from_start.rem_euclid(TAU) <= arc.sweep.abs() + 2.0 * ANGLE_SLACK
}
