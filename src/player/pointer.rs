//! Dragging the ends of lines or a close-up, and aiming the magnifier.

use super::Player;
use super::edits::{Handle, handles};
use crate::geometry::Point;
use crate::raster::line::nearest_pixel;
use crate::stage::Overlay;

/// How near the pointer must be to pick up an end: this many pixels, or this share of a large picture's height.
const REACH: f64 = 14.0;
const REACH_SHARE: f64 = 1.0 / 60.0;

#[derive(Default)]
pub struct Pointer {
    /// In the picture's pixels.
    pub place: Option<Point>,
    is_down: bool,
    held: Option<Grip>,
    /// The pane that the button went down on.
    pressed_pane: Option<usize>,
    pub grips: Grips,
    /// The item last dragged.
    pub chosen: Option<usize>,
}

/// The end of a line that is under the pointer or is being dragged.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grips {
    /// Where it is on each tube, in the picture's pixels. Empty if there is no such end.
    pub places: Vec<Point>,
    pub is_held: bool,
}

#[derive(Clone, Copy)]
struct Grip {
    handle: Handle,
    /// In the scene.
    end: Point,
    /// The pane that it was picked up in.
    pane: usize,
}

impl Pointer {
    /// For when the items are no longer the same.
    pub fn forget_items(&mut self) {
        self.held = None;
        self.chosen = None;
    }
}

impl Player {
    pub(super) fn point(&mut self, place: Option<Point>, is_down: bool) {
        let before = self.pointer.place;
        let has_moved = before != place;
        let is_pressed = is_down && !self.pointer.is_down;
        self.pointer.place = place;
        self.pointer.is_down = is_down;
        if !is_down {
            self.pointer.held = None;
        }
        let Some(place) = place else { return };
        self.aim_magnifier(place);
        if is_pressed {
            self.pointer.held = self.grip_at(place);
            self.pointer.pressed_pane = self.view.stage.pane_at(place);
        } else if has_moved && let Some(grip) = self.pointer.held {
            self.drag(grip, place);
        } else if has_moved
            && is_down
            && let (Some(pane), Some(before)) = (self.pointer.pressed_pane, before)
        {
            self.pan(pane, before, place);
        }
    }

    /// The point of the scene under a `place` in the picture, by the tube that is there or else by the first.
    pub fn scene_at(&self, place: Point) -> Point {
        let stage = &self.view.stage;
        let pane = stage.pane_at(place).unwrap_or(0);
        stage.panes[pane].placement().to_scene(place)
    }

    fn aim_magnifier(&mut self, place: Point) {
        let stage = &mut self.view.stage;
        if (stage.overlays.has(Overlay::Magnifier) || stage.overlays.has(Overlay::Memory))
            && let Some(pane) = stage.pane_at(place)
        {
            stage.magnified = Some(stage.panes[pane].placement().to_scene(place));
        }
    }

    fn grip_at(&mut self, place: Point) -> Option<Grip> {
        let input = &self.showing.input;
        if input.stepper.is_some() || input.drawing().is_none() || input.is_streamed {
            return None;
        }
        let reach = REACH.max(REACH_SHARE * self.picture().size.height as f64);
        let stage = &mut self.view.stage;
        let pane = stage.pane_at(place)?;
        let list = stage.list(self.transport.shot.interval.start)?;
        let placement = stage.panes[pane].placement();
        let mut nearest = None;
        let mut least_distance = reach;
        for (handle, end) in handles(&list) {
            let distance = placement.scene(end).distance(place);
            if distance < least_distance {
                least_distance = distance;
                nearest = Some(Grip { handle, end, pane });
            }
        }
        nearest
    }

    fn drag(&mut self, grip: Grip, place: Point) {
        let Some(pane) = self.view.stage.panes.get(grip.pane) else {
            return;
        };
        let Some(edits) = self.showing.edit() else {
            return;
        };
        // The pointer can leave the tube, but the end stays where it can be picked up again.
        let face = pane.placement().face();
        let place = Point::new(
            place.x.clamp(face.x0, face.x1),
            place.y.clamp(face.y0, face.y1),
        );
        let (x, y) = nearest_pixel(pane.placement().to_scene(place));
        let end = Point::new(x as f64, y as f64);
        edits.ends.insert(grip.handle, end);
        self.pointer.held = Some(Grip { end, ..grip });
        self.pointer.chosen = Some(grip.handle.item);
        self.notify(format!("({x}, {y})"));
        self.switch();
    }

    /// Finds the end that is held or could be, in the frame that has just been drawn.
    pub(super) fn find_grips(&mut self) {
        let hovered = self.pointer.place.filter(|_| !self.pointer.is_down);
        let grip = self.pointer.held.or_else(|| self.grip_at(hovered?));
        let mut places = Vec::new();
        if let Some(grip) = grip {
            for pane in &self.view.stage.panes {
                places.push(pane.placement().scene(grip.end));
            }
        }
        let is_held = self.pointer.held.is_some();
        self.pointer.grips = Grips { places, is_held };
    }
}
