//! Where a monitor's face is in its frame, for the whole tube and for a camera that closes in.

use super::{Monitor, Silhouette};
use crate::display_list::Camera;
use crate::geometry::{Affine, Point, pixel_bounds};
use crate::hardware::Display;
use crate::tube::{Face, VectorScreen, frame};
use crate::units::{Resolution, Seconds};

/// The refresh that a phosphor's flash is judged at.
const USUAL_PERIOD: Seconds = Seconds(1.0 / 60.0);
/// A close-up in slow motion is stopped down until the flash is so many times white.
const SHOWN_FLASH: f64 = 2.5;
/// The stopping down starts below this speed, and is complete from this zoom on.
const SLOW: f64 = 0.1;
const CLOSE: f64 = 16.0;

impl Monitor {
    /// The width and the height of all that is seen of it, in heights of its face.
    pub fn extent(&self) -> kurbo::Size {
        self.framing.extent()
    }

    /// That width over that height.
    pub fn aspect(&self) -> f64 {
        self.extent().width / self.extent().height
    }

    /// Whether to keep the face in the very middle, though its cabinet is lopsided.
    pub fn center_face(&mut self, is_centered: bool) {
        self.framing.is_centered = is_centered;
        self.framing.face_height = None;
    }

    /// Keeps a centred face as large as it would be in a frame of `size`, though it has more room.
    pub fn confine_face(&mut self, size: Resolution) {
        self.framing.face_height = Some(self.framing.whole_face(&self.tube, size).bounds.height());
    }

    pub fn whole_face(&self) -> Face {
        self.framing.whole_face(&self.tube, self.size)
    }

    /// As the camera saw it in the last frame.
    pub fn face(&self) -> Face {
        self.face_for(self.camera)
    }

    /// That of the last frame.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The camera of this `zoom` that has at the viewer's pixel `to` what `camera` has at `from`, as far as
    /// it can without looking past the frame.
    pub fn moved_camera(&self, camera: Camera, zoom: f64, from: Point, to: Point) -> Camera {
        let whole = self.whole_face();
        let old = self.face_for(camera);
        let to_tube = self.to_viewer().inverse();
        let middle = frame(whole.size).center();
        let held = whole.bounds.center() + (to_tube * from - old.bounds.center()) / old.zoom;
        let new = whole.zoomed(zoom, held - (to_tube * to - middle) / zoom);
        Camera {
            zoom: Some(zoom),
            center: Some(self.scene_to_beam().inverse() * new.unproject(middle)),
        }
    }

    fn face_for(&self, camera: Camera) -> Face {
        let whole = self.whole_face();
        let Some(zoom) = camera.zoom else {
            return whole;
        };
        let beam = camera
            .center
            .map_or(Point::ZERO, |center| self.scene_to_beam() * center);
        whole.zoomed(zoom, whole.project(beam))
    }

    /// From the pixels of [`Self::face`] to the viewer's.
    pub fn to_viewer(&self) -> Affine {
        self.framing.to_viewer(&self.face())
    }

    /// The point of the scene that is at the viewer's `pixel`, if that is on the face and within the scene.
    pub fn scene_at(&self, pixel: Point) -> Option<Point> {
        let face = self.face();
        let pixel = self.to_viewer().inverse() * pixel;
        let point = self.scene_to_beam().inverse() * face.unproject(pixel);
        let scene = pixel_bounds(self.source.drawing().size());
        (face.distance(pixel) <= 0.0 && scene.contains(point)).then_some(point)
    }

    pub fn silhouette(&self) -> Silhouette {
        self.framing.silhouette(self.face())
    }

    /// A screen holds the `whole` face. A vector one may need more pixels for that than the frame has, if it is
    /// to be seen from close up.
    pub(super) fn screen_face(&self, whole: Face) -> Face {
        let is_close = self.is_magnified || self.camera.zoom.is_some_and(|zoom| zoom > 1.0);
        if is_close && self.tube.display == Display::Vector {
            VectorScreen::fine_face(&self.tube, whole)
        } else {
            whole
        }
    }

    /// What the exposure is multiplied by at `speed`.
    ///
    /// In slow motion the beam is hundreds of times white. From afar that makes it easy to find, but it would
    /// fill a close-up with glare.
    pub(super) fn slow_motion_stop(&self, speed: f64) -> f64 {
        let zoom = self.camera.zoom.unwrap_or(1.0);
        if speed >= SLOW || zoom <= 1.0 || self.tube.storage > 0.0 {
            return 1.0;
        }
        let flash = self.tube.phosphor.flash(USUAL_PERIOD) / self.tube.persistence;
        let stop = (speed / SLOW).max(SHOWN_FLASH / flash).min(1.0);
        stop.powf(zoom.log(CLOSE).min(1.0))
    }
}
