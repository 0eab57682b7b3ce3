//! The face of the tube within the output: its outline, and where the beam lands on it.

use super::tiling::BAND;
use crate::geometry::{Point, Rect, fit};
use crate::hardware::Tube;
use crate::simd::{LANES, Lanes, counting, level};
use crate::units::Resolution;
use fearless_simd::{dispatch, prelude::*};

/// The area that the beam is meant to reach, in picture heights from the centre with y up.
///
/// `picture_aspect` is the shape to take if the tube has none of its own.
pub fn picture_bounds(tube: &Tube, picture_aspect: f64) -> Rect {
    let aspect = if tube.aspect > 0.0 {
        tube.aspect.max(0.1)
    } else {
        picture_aspect
    };
    Rect::from_center_size(Point::ZERO, (aspect, 1.0))
}

/// How a tile lies on the face.
#[derive(Clone, Copy, PartialEq)]
pub enum Outline {
    Outside,
    Edge,
    Inside,
}

#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub size: Resolution,
    /// The face's bounding box in output pixels.
    pub bounds: Rect,
    /// Output pixels in one picture height.
    pub scale: f64,
    pub curvature: f64,
    /// Output pixels.
    corner: f64,
    /// The reciprocals of half the width and half the height.
    per_half: (f64, f64),
}

impl Face {
    pub fn new(tube: &Tube, picture_aspect: f64, size: Resolution) -> Self {
        let picture = picture_bounds(tube, picture_aspect);
        let bounds = fit(
            picture.width(),
            Rect::new(0.0, 0.0, size.width as f64, size.height as f64),
        );
        let corner = (tube.corner * bounds.height()).min(bounds.width() / 2.0);
        Self {
            size,
            bounds,
            scale: bounds.height() * tube.picture,
            curvature: tube.curvature,
            corner,
            per_half: (2.0 / bounds.width(), 2.0 / bounds.height()),
        }
    }

    /// How much the bulge shortens one coordinate, given the other as a share of the face's half-size.
    pub fn foreshortening(&self, across: f64) -> f64 {
        1.0 - self.curvature * (across * across).min(2.0)
    }

    /// Output pixels from the top left, for a beam position.
    ///
    /// The beam is bent rather than the picture, so nothing is resampled and the mask cannot beat.
    #[inline]
    pub fn project(&self, beam: Point) -> Point {
        let y = -beam.y * self.scale;
        let x = beam.x * self.scale * self.foreshortening(y * self.per_half.1);
        self.bounds.center() + (x, y * self.foreshortening(x * self.per_half.0))
    }

    /// The same for many at once.
    #[inline(always)]
    pub fn project_lanes<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>) -> [Lanes<S>; 2] {
        let (center, bend, y) = (
            self.bounds.center(),
            -self.curvature as f32,
            y * -self.scale as f32,
        );
        let up = y * self.per_half.1 as f32;
        let x = x * self.scale as f32 * (up * up).min(2.0).mul_add(bend, 1.0);
        let across = x * self.per_half.0 as f32;
        [
            x + center.x as f32,
            y.mul_add(
                (across * across).min(2.0).mul_add(bend, 1.0),
                center.y as f32,
            ),
        ]
    }

    /// The beam position that lands on `pixel`.
    pub fn unproject(&self, pixel: Point) -> Point {
        let offset = pixel - self.bounds.center();
        let y = offset.y / self.foreshortening(2.0 * offset.x / self.bounds.width());
        let x = offset.x / self.foreshortening(2.0 * y / self.bounds.height());
        Point::new(x / self.scale, -y / self.scale)
    }

    /// For each tile of `band`.
    pub fn outlines(&self, band: usize) -> Vec<Outline> {
        // The face is convex and symmetrical, so the first, the last and the most central row decide.
        let (first, last) = (band * BAND, self.size.height.min((band + 1) * BAND) - 1);
        let outline = |tile: usize| {
            dispatch!(level(), simd => {
                if self.coverage(simd, tile, first).min(self.coverage(simd, tile, last)).reduce_min() >= 1.0 {
                    Outline::Inside
                } else if self.coverage(simd, tile, (self.size.height / 2).clamp(first, last)).reduce_max() > 0.0 {
                    Outline::Edge
                } else {
                    Outline::Outside
                }
            })
        };
        (0..self.size.width.div_ceil(LANES)).map(outline).collect()
    }

    /// How much of each pixel in row `y` of a `tile` lies on the face.
    #[inline(always)]
    pub fn coverage<S: Simd>(&self, simd: S, tile: usize, y: usize) -> Lanes<S> {
        let (x, y) = (
            counting(simd) + ((tile * LANES) as i32 as f32 + 0.5),
            y as i32 as f32 + 0.5,
        );
        let (center, half) = (self.bounds.center(), self.bounds.size() / 2.0);
        let (x, y) = ((x - center.x as f32).abs(), (y - center.y as f32).abs());
        let across = x * (1.0 / half.width as f32);
        let flat_y = Lanes::splat(simd, y)
            / (across * across)
                .min(2.0)
                .mul_add(-self.curvature as f32, 1.0);
        let up = flat_y * (1.0 / half.height as f32);
        let flat_x = x / (up * up).min(2.0).mul_add(-self.curvature as f32, 1.0);
        // The signed distance to a rounded rectangle.
        let (dx, dy) = (
            flat_x - (half.width - self.corner) as f32,
            flat_y - (half.height - self.corner) as f32,
        );
        let (out_x, out_y) = (dx.max(0.0), dy.max(0.0));
        let distance =
            out_x.mul_add(out_x, out_y * out_y).sqrt() + dx.max(dy).min(0.0) - self.corner as f32;
        (-distance + 0.5).max(0.0).min(1.0)
    }
}
