//! Dragging the ends of lines, and aiming the magnifier.

use super::Player;
use crate::geometry::Point;
use crate::raster::line::nearest_pixel;
use crate::stage::Overlay;
use crate::window::edits::{Edited, Handle, handles};

/// How near, in pixels, the pointer must be to pick up an end.
const REACH: f64 = 14.0;

impl Player {
    /// Tells of the pointer's place in the frame, and whether its button is down.
    pub fn point(&mut self, mouse: Option<Point>, is_down: bool) {
        let has_moved = std::mem::replace(&mut self.mouse, mouse) != mouse;
        let Some((mouse, pane)) = mouse.and_then(|mouse| {
            Some((
                mouse,
                self.stage
                    .panes
                    .iter()
                    .position(|pane| pane.area.contains(mouse))?,
            ))
        }) else {
            self.held = self.held.filter(|_| is_down);
            return;
        };
        if self.stage.overlays.has(Overlay::Magnifier) {
            self.stage.magnified = Some(self.stage.panes[pane].placement().to_scene(mouse));
        }
        match self.held {
            _ if !is_down => self.held = None,
            None => {
                self.held = self
                    .nearest_handle(mouse, pane)
                    .map(|handle| (handle, pane))
            }
            Some((handle, pane)) if has_moved => {
                let Some((pane, drawing)) = self.stage.panes.get(pane).zip(self.input.drawing())
                else {
                    return;
                };
                let (x, y) = nearest_pixel(pane.placement().to_scene(mouse));
                self.edits
                    .get_or_insert_with(|| Edited::new(drawing.clone()))
                    .ends
                    .insert(handle, Point::new(x as f64, y as f64));
                self.chosen = Some(handle.0);
                self.notify(format!("({x}, {y})"));
                self.switch();
            }
            Some(_) => {}
        }
    }

    fn nearest_handle(&mut self, mouse: Point, pane: usize) -> Option<Handle> {
        let (place, list) = (
            self.stage.panes[pane].placement(),
            self.stage.list(self.transport.shot.interval.start)?,
        );
        let distances =
            handles(&list).map(|(handle, end)| (handle, place.scene(end).distance(mouse)));
        distances
            .filter(|end| end.1 < REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|end| end.0)
    }

    /// Where the end being dragged is, on every tube.
    pub(super) fn handle_marks(&self) -> Vec<Point> {
        let end = self
            .held
            .and_then(|(handle, _)| self.edits.as_ref()?.ends.get(&handle));
        end.into_iter()
            .flat_map(|end| {
                self.stage
                    .panes
                    .iter()
                    .map(|pane| pane.placement().scene(*end))
            })
            .collect()
    }
}
