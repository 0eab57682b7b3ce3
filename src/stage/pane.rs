//! One monitor in its place in the frame.

use crate::geometry::clip::Segment;
use crate::geometry::{Affine, Point, Rect};
use crate::monitor::Monitor;
use crate::tube::Face;

/// A line is bent into this many pieces for each picture height of its length, up to the most.
const PIECES_IN_HEIGHT: f64 = 12.0;
const MOST_PIECES: f64 = 32.0;

pub struct Pane {
    pub monitor: Monitor,
    /// Whole pixels of the frame.
    pub area: Rect,
    /// Where its captions and other strips go.
    pub(super) strips: Rect,
    /// Their em, which is less than the frame's if they would not fit.
    pub(super) strip_em: f64,
}

/// Takes positions on a tube to pixels of the frame, and back.
#[derive(Clone, Copy)]
pub struct Placement {
    face: Face,
    /// From the pixels of the face to those of the frame, and back.
    to_frame: Affine,
    to_face: Affine,
    area: Rect,
    scene_to_beam: Affine,
}

impl Pane {
    /// The height of a unit of the scene, over that of the monitor.
    pub(super) fn scale(&self) -> f64 {
        let [_, _, across, upward, ..] = self.monitor.scene_to_beam().as_coeffs();
        across.hypot(upward) * self.monitor.chosen_tube().picture / self.monitor.extent().height
    }

    pub fn placement(&self) -> Placement {
        let to_frame = self
            .monitor
            .to_viewer()
            .then_translate(self.area.origin().to_vec2());
        Placement {
            face: self.monitor.face(),
            to_frame,
            to_face: to_frame.inverse(),
            area: self.area,
            scene_to_beam: self.monitor.scene_to_beam(),
        }
    }
}

impl Placement {
    /// The bounding box of what is seen of the face.
    pub fn face(&self) -> Rect {
        self.to_frame
            .transform_rect_bbox(self.face.bounds)
            .intersect(self.area)
    }

    /// The pixel for a position in picture heights.
    pub fn beam(&self, beam: Point) -> Point {
        self.to_frame * self.face.project(beam)
    }

    /// The pixel for a point of the scene.
    pub fn scene(&self, point: Point) -> Point {
        self.beam(self.scene_to_beam * point)
    }

    pub fn to_beam(self, pixel: Point) -> Point {
        self.face.unproject(self.to_face * pixel)
    }

    pub fn to_scene(self, pixel: Point) -> Point {
        self.scene_to_beam.inverse() * self.to_beam(pixel)
    }

    /// The straight pieces that a beam's line is bent into.
    pub fn bent(self, from: Point, to: Point) -> impl Iterator<Item = Segment> {
        let pieces = (from.distance(to) * PIECES_IN_HEIGHT).clamp(1.0, MOST_PIECES) as u32;
        let at = move |piece: u32| self.beam(from.lerp(to, f64::from(piece) / f64::from(pieces)));
        (0..pieces).map(move |piece| (at(piece), at(piece + 1)))
    }
}
