//! The commands that move the camera, and that change how the monitors stand.

use super::Player;
use super::commands::Direction;
use crate::display_list::{Camera, Color};
use crate::geometry::{Point, Rotation};
use crate::stage::Background;

/// Clicks of the wheel that double the zoom.
const CLICKS_IN_OCTAVE: f64 = 3.0;
/// A zoom is rounded to hundredths and a centre to ten-thousandths, which keeps an export's command short.
const ZOOM_DIVISIONS: f64 = 1e2;
const CENTER_DIVISIONS: f64 = 1e4;

impl Player {
    /// What the user has asked for, and otherwise where the scene has the camera now.
    pub(super) fn camera(&self) -> Camera {
        let drawing = self.showing.input.source.drawing();
        self.showing
            .sides
            .camera
            .or(drawing.camera(self.place_in_input()))
    }

    pub(super) fn zoom(&mut self, direction: Direction) {
        let clicks = (self.camera().zoom.unwrap_or(1.0).log2() * CLICKS_IN_OCTAVE).round();
        let zoom = ((clicks + f64::from(direction.sign())) / CLICKS_IN_OCTAVE).exp2();
        self.zoom_about(zoom, self.pointer.place);
    }

    /// What is at the picture's pixel `anchor` stays there.
    pub(super) fn zoom_about(&mut self, zoom: f64, anchor: Option<Point>) {
        let stage = &self.view.stage;
        let under = anchor.and_then(|anchor| Some((stage.pane_at(anchor)?, anchor)));
        let (pane, anchor) = under.unwrap_or((0, stage.panes[0].area.center()));
        self.move_camera(
            pane,
            Camera::held_zoom(rounded(zoom, ZOOM_DIVISIONS)),
            anchor,
            anchor,
        );
    }

    /// Drags what `pane` shows `from` one of the picture's pixels `to` another.
    pub(super) fn pan(&mut self, pane: usize, from: Point, to: Point) {
        if let Some(zoom) = self.camera().zoom.filter(|zoom| *zoom > 1.0) {
            self.move_camera(pane, zoom, from, to);
        }
    }

    fn move_camera(&mut self, pane: usize, zoom: f64, from: Point, to: Point) {
        let Some(pane) = self.view.stage.panes.get(pane) else {
            return;
        };
        let corner = pane.area.origin().to_vec2();
        let mut camera = pane
            .monitor
            .moved_camera(self.camera(), zoom, from - corner, to - corner);
        let round = |center: Point| {
            Point::new(
                rounded(center.x, CENTER_DIVISIONS),
                rounded(center.y, CENTER_DIVISIONS),
            )
        };
        camera.center = camera.center.map(round);

        self.showing.sides.camera = Camera::default();
        // The whole tube needs asking for only if the scene would zoom.
        if zoom > 1.0 || self.camera().zoom.is_some() {
            self.showing.sides.camera = camera;
        }
    }

    pub(super) fn toggle_cabinet(&mut self) {
        self.showing.sides.setup.has_cabinet ^= true;
        self.restage();
    }

    pub(super) fn set_rotation(&mut self, rotation: Rotation) {
        self.showing.sides.setup.rotation = rotation;
        self.restage();
    }

    pub(super) fn set_background(&mut self, color: Option<Color>) {
        self.showing.sides.background = color.map(Background::Color);
        self.restage();
    }
}

fn rounded(value: f64, divisions: f64) -> f64 {
    (value * divisions).round() / divisions
}
