//! How a monitor stands in its part of the frame: in its cabinet or bare, upright or turned, whole or close.
//!
//! The tube is worked out the right way up, and its pixels are turned last.

use crate::geometry::{Affine, Point, Rect, Rotation, fit, map_rect};
use crate::hardware::Tube;
use crate::tube::{CabinetShape, Canvas, Face, PixelFormat, frame};
use crate::units::Resolution;
use rayon::prelude::*;

/// Pixels are turned in squares of this side, which stay in the cache.
const SQUARE: usize = 32;

pub struct Framing {
    /// The face's width over its height.
    aspect: f64,
    cabinet: Option<CabinetShape>,
    rotation: Rotation,
    /// Whether the face is in the very middle, though its cabinet is lopsided.
    pub is_centered: bool,
    /// The height of a face that is centred, in pixels, if it is not to be as large as fits.
    pub face_height: Option<f64>,
}

/// What a monitor hides of whatever is behind it.
pub struct Silhouette {
    face: Face,
    cabinet: Option<CabinetShape>,
    to_tube: Affine,
}

impl Framing {
    pub fn new(tube: &Tube, aspect: f64, has_cabinet: bool, rotation: Rotation) -> Self {
        Self {
            aspect,
            cabinet: has_cabinet.then(|| CabinetShape::new(tube, aspect)),
            rotation,
            is_centered: false,
            face_height: None,
        }
    }

    fn face_bounds(&self) -> Rect {
        Rect::from_center_size(Point::ZERO, (self.aspect, 1.0))
    }

    /// All that must fit, in face heights from the middle of the face.
    fn bounds(&self) -> Rect {
        let Some(bounds) = self.cabinet.as_ref().map(CabinetShape::bounds) else {
            return self.face_bounds();
        };
        if self.is_centered {
            bounds.union(bounds.scale_from_origin(-1.0).abs())
        } else {
            bounds
        }
    }

    /// The same as the viewer has it.
    pub fn extent(&self) -> kurbo::Size {
        let turned = self.rotation.turn(self.bounds().size().to_vec2());
        kurbo::Size::new(turned.x.abs(), turned.y.abs())
    }

    /// The whole face, for a frame of `size`.
    pub fn whole_face(&self, tube: &Tube, size: Resolution) -> Face {
        let size = self.rotation.turn_size(size);
        if let Some(height) = self.face_height {
            let bounds =
                Rect::from_center_size(frame(size).center(), (height * self.aspect, height));
            return Face::placed(tube, bounds, size);
        }
        if self.cabinet.is_none() {
            return Face::new(tube, self.aspect, size);
        }
        let bounds = self.bounds();
        let placed = fit(bounds.width() / bounds.height(), frame(size));
        let face = map_rect(bounds, placed).transform_rect_bbox(self.face_bounds());
        Face::placed(tube, face, size)
    }

    /// From the pixels of `face` to the viewer's.
    pub fn to_viewer(&self, face: &Face) -> Affine {
        let turned = frame(self.rotation.turn_size(face.size));
        self.rotation
            .about(frame(face.size).center(), turned.center())
    }

    pub fn silhouette(&self, face: Face) -> Silhouette {
        Silhouette {
            face,
            cabinet: self.cabinet.clone(),
            to_tube: self.to_viewer(&face).inverse(),
        }
    }

    /// Copies the `pixels` of `face` to where the viewer has them on `canvas`.
    pub fn turn<P: PixelFormat>(&self, face: &Face, pixels: &[P], canvas: Canvas<'_, P>) {
        let size = self.rotation.turn_size(face.size);
        let to_tube = self.to_viewer(face).inverse();
        let index = |x: usize, y: usize| {
            let pixel = to_tube * Point::new(x as f64 + 0.5, y as f64 + 0.5);
            pixel.y.floor() as isize * face.size.width as isize + pixel.x.floor() as isize
        };
        let step = index(1, 0) - index(0, 0);
        let rows = &mut canvas.pixels[..(size.height - 1) * canvas.stride + size.width];
        let bands = rows.par_chunks_mut(SQUARE * canvas.stride).enumerate();
        bands.for_each(|(band, rows)| {
            for left in (0..size.width).step_by(SQUARE) {
                let columns = left..size.width.min(left + SQUARE);
                for (y, row) in (band * SQUARE..).zip(rows.chunks_mut(canvas.stride)) {
                    let mut source = index(left, y);
                    for pixel in &mut row[columns.clone()] {
                        *pixel = pixels[source as usize];
                        source += step;
                    }
                }
            }
        });
    }
}

impl Silhouette {
    /// How far one of the viewer's pixels is outside it. Inside it is negative.
    pub fn distance(&self, pixel: Point) -> f64 {
        let pixel = self.to_tube * pixel;
        let Some(cabinet) = &self.cabinet else {
            return self.face.distance(pixel);
        };
        let height = self.face.bounds.height();
        let place = (pixel - self.face.bounds.center()) / height;
        cabinet.outline(place.to_point()).distance * height
    }
}
