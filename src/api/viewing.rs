//! Where the camera is, and what a pixel of its frame shows.

use super::{Crt, Feed};
use crate::display_list::{Camera, Origin};
use crate::geometry::{Affine, Point, Rect, map_rect, pixel_bounds};

impl Crt {
    /// Shows the tube in its housing, or bare, as it starts.
    ///
    /// ```
    /// # use glowtube::{Crt, Tube};
    /// let mut crt = Crt::new(&Tube::preset("vectrex")?, 240, 320)?;
    /// assert!(crt.locate([120.0, 20.0]).is_none() && crt.locate([8.0, 160.0]).is_some());
    /// crt.set_cabinet(true);
    /// assert!(crt.locate([8.0, 160.0]).is_none());
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    pub fn set_cabinet(&mut self, has_cabinet: bool) {
        if has_cabinet != self.has_cabinet {
            self.has_cabinet = has_cabinet;
            self.rebuild(self.tube().clone());
        }
    }

    /// From the next frame on, the camera is `zoom` times as close, from 1 to 64, about `center`. That is in the units
    /// that [`locate`](Self::locate) gives. Whichever is `None` is left to the scene, or else is as for the whole tube.
    ///
    /// ```
    /// # use glowtube::{Crt, DisplayList, Tube};
    /// let mut crt = Crt::new(&Tube::preset("pvm")?, 320, 240)?;
    /// crt.show(&DisplayList::new(320, 240));
    /// crt.set_zoom(Some(16.0), Some([100.0, 50.0]));
    /// crt.advance(std::time::Duration::from_millis(17));
    /// let [x, y] = crt.locate([159.5, 119.5]).unwrap();
    /// assert_eq!([x.round(), y.round()], [100.0, 50.0]);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    pub fn set_zoom(&mut self, zoom: Option<f32>, center: Option<[f32; 2]>) {
        let center =
            center.map(|[x, y]| self.to_callers_units().inverse() * Point::new(x.into(), y.into()));
        let camera = Camera {
            zoom: zoom.map(|zoom| Camera::held_zoom(zoom.into())),
            center: center.filter(|center| center.is_finite()),
        };
        let is_close = |camera: Camera| camera.zoom.is_some_and(|zoom| zoom > 1.0);
        let old = std::mem::replace(&mut self.monitor.asked_camera, camera);
        // A vector tube has a finer screen for close-ups.
        if is_close(old) != is_close(camera) {
            self.rebuild(self.tube().clone());
        }
    }

    /// The point of the picture that is at `pixel` of the last frame, for a mouse or a light gun. `None` if that is
    /// off the picture.
    ///
    /// `pixel` is a column and a row from the top, with centres on whole numbers. So is the answer for a frame buffer.
    /// For a list, a path or a scene it is in their units, and for samples from −1 to 1.
    ///
    /// ```
    /// # use glowtube::{Crt, Tube};
    /// let mut crt = Crt::new(&Tube::preset("tv-ntsc")?, 640, 480)?;
    /// crt.show_pixels(256, 224, &vec![0; 256 * 224])?;
    /// let [column, row] = crt.locate([320.0, 60.0]).unwrap();
    /// assert!((126.0..130.0).contains(&column) && (15.0..35.0).contains(&row));
    /// assert_eq!(crt.locate([0.0, 0.0]), None);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    #[must_use]
    pub fn locate(&self, [column, row]: [f32; 2]) -> Option<[f32; 2]> {
        let pixel = Point::new(f64::from(column) + 0.5, f64::from(row) + 0.5);
        let point = self.to_callers_units() * self.monitor.scene_at(pixel)?;
        Some([point.x as f32, point.y as f32])
    }

    /// From those of the scene.
    fn to_callers_units(&self) -> Affine {
        let drawing = self.monitor.source().drawing();
        let size = drawing.size();
        match (&self.feed, drawing.origin()) {
            (Feed::Samples(_), _) => map_rect(pixel_bounds(size), Rect::new(-1.0, -1.0, 1.0, 1.0)),
            (_, Origin::Bitmap(_)) => {
                Affine::FLIP_Y.then_translate((0.0, size.height as f64 - 1.0).into())
            }
            _ => Affine::IDENTITY,
        }
    }
}
