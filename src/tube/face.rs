//! The face of the tube within the output: its outline, and where the beam lands on it.

use super::tiling::BAND;
use crate::geometry::{Affine, Point, Rect, Vec2, fit, rounded_box};
use crate::hardware::Tube;
use crate::simd::{Floats, LANES, Lanes, counting, level};
use crate::units::Resolution;
use fearless_simd::{dispatch, prelude::*};

/// The least width of a face, over its height.
const NARROWEST_ASPECT: f64 = 0.1;
/// The bulge grows with the square of the distance in half-sizes of the face, up to this. Without a limit
/// a beam that is far off the face would fold back onto it.
const BULGE_LIMIT: f64 = 2.0;

/// The area that the beam is meant to reach, in picture heights from the centre with y up.
///
/// `picture_aspect` is the shape to take if the tube has none of its own.
pub fn picture_bounds(tube: &Tube, picture_aspect: f64) -> Rect {
    let aspect = if tube.aspect > 0.0 {
        tube.aspect.max(NARROWEST_ASPECT)
    } else {
        picture_aspect
    };
    Rect::from_center_size(Point::ZERO, (aspect, 1.0))
}

/// The area of an output of `size`, in its pixels.
pub fn frame(size: Resolution) -> Rect {
    Rect::new(0.0, 0.0, size.width as f64, size.height as f64)
}

/// How a tile lies on the face.
#[derive(Clone, Copy, PartialEq)]
pub enum Outline {
    Outside,
    Edge,
    Inside,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    pub size: Resolution,
    /// The face's bounding box in output pixels.
    pub bounds: Rect,
    /// Output pixels in one picture height.
    pub scale: f64,
    pub curvature: f64,
    /// How much closer the camera is than one that sees the whole tube.
    pub zoom: f64,
    /// The radius of the corners, in output pixels.
    pub corner: f64,
    /// The reciprocals of half the width and half the height.
    per_half: Vec2,
}

impl Face {
    /// As large as fits an output of `size`.
    pub fn new(tube: &Tube, picture_aspect: f64, size: Resolution) -> Self {
        let picture = picture_bounds(tube, picture_aspect);
        Self::placed(tube, fit(picture.width(), frame(size)), size)
    }

    /// With these `bounds` in an output of `size`.
    pub fn placed(tube: &Tube, bounds: Rect, size: Resolution) -> Self {
        Self {
            size,
            bounds,
            scale: bounds.height() * tube.picture,
            curvature: tube.curvature,
            zoom: 1.0,
            corner: (tube.corner * bounds.height()).min(bounds.width() / 2.0),
            per_half: Vec2::new(2.0 / bounds.width(), 2.0 / bounds.height()),
        }
    }

    /// As a camera sees it that is `zoom` times as close, and as near to the pixel `center` as keeps its
    /// view within this one's.
    pub fn zoomed(&self, zoom: f64, center: Point) -> Self {
        if zoom <= 1.0 {
            return *self;
        }
        let frame = frame(self.size);
        let half = frame.size() / (2.0 * zoom);
        let center = Point::new(
            center.x.max(half.width).min(frame.x1 - half.width),
            center.y.max(half.height).min(frame.y1 - half.height),
        );
        self.magnified(zoom, center, self.size)
    }

    /// As a lens of this `power` shows it, in an output of `size` whose middle is the pixel `center`.
    pub fn magnified(&self, power: f64, center: Point, size: Resolution) -> Self {
        let middle = frame(size).center().to_vec2();
        let lens = Affine::translate(-center.to_vec2()).then_scale(power);
        Self {
            size,
            bounds: lens.transform_rect_bbox(self.bounds) + middle,
            scale: self.scale * power,
            curvature: self.curvature,
            zoom: self.zoom * power,
            corner: self.corner * power,
            per_half: self.per_half / power,
        }
    }

    /// Its width over its height.
    pub fn aspect(&self) -> f64 {
        self.bounds.width() / self.bounds.height()
    }

    /// The square of a pixel's distance from the middle, which is 1 in a corner and beyond.
    #[inline(always)]
    pub fn remoteness(&self, pixel: Point) -> f64 {
        let offset = pixel - self.bounds.center();
        let across = Vec2::new(offset.x * self.per_half.x, offset.y * self.per_half.y);
        (across.hypot2() / 2.0).min(1.0)
    }

    /// The same for many at once, given in pixels from the middle.
    #[inline(always)]
    pub fn remoteness_lanes<S: Simd, V: Floats<S>>(&self, x: V, y: V) -> V {
        let x = x * self.per_half.x as f32;
        let y = y * self.per_half.y as f32;
        (x.mul_add(x, y * y) * 0.5).min(1.0)
    }

    /// How much the bulge shortens one coordinate, given the other as a share of the face's half-size.
    pub fn foreshortening(&self, across: f64) -> f64 {
        1.0 - self.curvature * (across * across).min(BULGE_LIMIT)
    }

    /// The same for many at once.
    #[inline(always)]
    pub fn foreshortening_lanes<S: Simd, V: Floats<S>>(&self, across: V) -> V {
        let square = (across * across).min(BULGE_LIMIT as f32);
        square.mul_add(-self.curvature as f32, 1.0)
    }

    /// Output pixels from the top left, for a beam position.
    ///
    /// The beam is bent rather than the picture, so nothing is resampled and the mask cannot beat.
    #[inline]
    pub fn project(&self, beam: Point) -> Point {
        let y = -beam.y * self.scale;
        let x = beam.x * self.scale * self.foreshortening(y * self.per_half.y);
        self.bounds.center() + (x, y * self.foreshortening(x * self.per_half.x))
    }

    /// The same for many at once.
    #[inline(always)]
    pub fn project_lanes<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>) -> [Lanes<S>; 2] {
        let center = self.bounds.center();
        let y = y * -self.scale as f32;
        let x = x * self.scale as f32 * self.foreshortening_lanes(y * self.per_half.y as f32);
        let squeeze = self.foreshortening_lanes(x * self.per_half.x as f32);
        [x + center.x as f32, y.mul_add(squeeze, center.y as f32)]
    }

    /// The beam position that lands on `pixel`.
    pub fn unproject(&self, pixel: Point) -> Point {
        let flat = self.flatten(pixel);
        Point::new(flat.x / self.scale, -flat.y / self.scale)
    }

    /// Where `pixel` would be on a flat face, from its middle.
    #[inline]
    fn flatten(&self, pixel: Point) -> Vec2 {
        let offset = pixel - self.bounds.center();
        let y = offset.y / self.foreshortening(offset.x * self.per_half.x);
        Vec2::new(offset.x / self.foreshortening(y * self.per_half.y), y)
    }

    /// How many pixels `pixel` is outside the outline; inside it is negative.
    #[inline]
    pub fn distance(&self, pixel: Point) -> f64 {
        rounded_box(
            self.flatten(pixel),
            self.bounds.size().to_vec2() / 2.0,
            self.corner,
        )
        .distance
    }

    /// For each tile of `band`.
    pub fn outlines(&self, band: usize) -> Vec<Outline> {
        let tiles = 0..self.size.width.div_ceil(LANES);
        let outline = |tile: usize| dispatch!(level(), simd => self.outline(simd, band, tile));
        tiles.map(outline).collect()
    }

    #[inline(always)]
    fn outline<S: Simd>(&self, simd: S, band: usize, tile: usize) -> Outline {
        // The face is convex and symmetrical, so the first, the last and the most central row decide.
        let first = band * BAND;
        let last = self.size.height.min(first + BAND) - 1;
        let central = (self.bounds.center().y as usize).clamp(first, last);
        let top: Lanes<S> = self.coverage(simd, tile * LANES, first);
        let bottom: Lanes<S> = self.coverage(simd, tile * LANES, last);
        let widest: Lanes<S> = self.coverage(simd, tile * LANES, central);
        if top.min(bottom).reduce_min() >= 1.0 {
            Outline::Inside
        } else if widest.reduce_max() > 0.0 {
            Outline::Edge
        } else {
            Outline::Outside
        }
    }

    /// How much of each pixel in row `y`, from column `left` on, lies on the face.
    #[inline(always)]
    pub fn coverage<S: Simd, V: Floats<S>>(&self, simd: S, left: usize, y: usize) -> V {
        let center = self.bounds.center();
        let half = self.bounds.size() / 2.0;
        let x = counting::<S, V>(simd) + (left as i32 as f32 + 0.5);
        let y = y as i32 as f32 + 0.5;
        let bent_x = (x - center.x as f32).abs();
        let bent_y = V::splat(simd, (y - center.y as f32).abs());
        let flat_y = bent_y / self.foreshortening_lanes(bent_x * (1.0 / half.width as f32));
        let flat_x = bent_x / self.foreshortening_lanes(flat_y * (1.0 / half.height as f32));
        // The signed distance to a rounded rectangle, from that to the rectangle of its corners' centres.
        let dx = flat_x - (half.width - self.corner) as f32;
        let dy = flat_y - (half.height - self.corner) as f32;
        let (out_x, out_y) = (dx.max(0.0), dy.max(0.0));
        let outside = out_x.mul_add(out_x, out_y * out_y).sqrt();
        let inside = dx.max(dy).min(0.0);
        let distance = outside + inside - self.corner as f32;
        (-distance + 0.5).max(0.0).min(1.0)
    }
}
