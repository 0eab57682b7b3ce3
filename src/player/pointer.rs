//! Dragging the ends of lines, and aiming the magnifier.

use super::Player;
use super::edits::{Handle, handles};
use crate::geometry::Point;
use crate::raster::line::nearest_pixel;
use crate::stage::Overlay;

/// How near, in pixels, the pointer must be to pick up an end.
const REACH: f64 = 14.0;

#[derive(Default)]
pub struct Pointer {
    /// In the frame's pixels.
    place: Option<Point>,
    grip: Option<Grip>,
    /// The item last dragged.
    pub chosen: Option<usize>,
}

#[derive(Clone, Copy)]
struct Grip {
    handle: Handle,
    /// The pane that it was picked up in.
    pane: usize,
}

impl Pointer {
    /// For when the items are no longer the same.
    pub fn forget_items(&mut self) {
        self.grip = None;
        self.chosen = None;
    }
}

impl Player {
    /// Tells of the pointer's place in the frame, and whether its button is down.
    pub fn point(&mut self, place: Option<Point>, is_down: bool) {
        let has_moved = self.pointer.place != place;
        self.pointer.place = place;
        if !is_down {
            self.pointer.grip = None;
        }
        let Some(place) = place else { return };
        let stage = &mut self.view.stage;
        let Some(pane) = stage.pane_at(place) else {
            return;
        };
        if stage.overlays.has(Overlay::Magnifier) {
            stage.magnified = Some(stage.panes[pane].placement().to_scene(place));
        }
        match self.pointer.grip {
            None if is_down => self.pointer.grip = self.grip_at(place, pane),
            Some(grip) if has_moved => self.drag(grip, place),
            _ => {}
        }
    }

    fn grip_at(&mut self, place: Point, pane: usize) -> Option<Grip> {
        let list = self.view.stage.list(self.transport.shot.interval.start)?;
        let placement = self.view.stage.panes[pane].placement();
        let mut nearest = None;
        let mut least_distance = REACH;
        for (handle, end) in handles(&list) {
            let distance = placement.scene(end).distance(place);
            if distance < least_distance {
                least_distance = distance;
                nearest = Some(Grip { handle, pane });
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
        let (x, y) = nearest_pixel(pane.placement().to_scene(place));
        edits
            .ends
            .insert(grip.handle, Point::new(x as f64, y as f64));
        self.pointer.chosen = Some(grip.handle.item);
        self.notify(format!("({x}, {y})"));
        self.switch();
    }

    /// Where the end being dragged is, on every tube.
    pub(super) fn grip_marks(&self) -> Option<Vec<Point>> {
        let handle = self.pointer.grip?.handle;
        let end = *self.showing.edits.as_ref()?.ends.get(&handle)?;
        let panes = self.view.stage.panes.iter();
        Some(panes.map(|pane| pane.placement().scene(end)).collect())
    }
}
