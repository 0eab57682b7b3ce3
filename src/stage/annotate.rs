//! Draws the overlays, each in its place, on a frame that already holds the tubes.

use super::Stage;
use super::layout::{Strip, TITLE_HEIGHT};
use super::overlay::captions::{self, TextBlock};
use super::overlay::{Overlay, beam, budget, ghost, magnifier, step_grid, step_table, voltages};
use super::painter::{BLACK, Painter};
use super::pane::Pane;
use super::probe::Probe;
use crate::geometry::{Point, Rect};
use crate::monitor::Shot;
use crate::units::Seconds;

/// The beam is probed so long before a frame's end, or this share of the frame if that is less.
const PROBE_LEAD: Seconds = Seconds(1e-8);
const PROBE_LEAD_SHARE: f64 = 1e-3;
/// Strips are as wide as the face, but no narrower than this where the pane has room. In ems.
const NARROWEST_STRIP: f64 = 36.0;
/// Pixels under the strips that their lettering may touch.
const STRIP_OVERHANG: f64 = 2.0;
/// To the left and the right of step mode's table, in ems.
const TABLE_LEFT_MARGIN: f64 = 2.5;
const TABLE_RIGHT_MARGIN: f64 = 2.0;

impl Stage {
    pub(super) fn annotate(&mut self, shot: &Shot, painter: &mut Painter<'_>) {
        let time = last_moment(shot);
        if self.has_title() && self.written.is_none() {
            self.draw_title(painter);
        }
        let probe = |pane: &mut Pane| Probe::new(pane.monitor.pipeline(), time);
        let probes: Vec<Probe> = self.panes.iter_mut().map(probe).collect();

        // Lettering is slow, and captions seldom change.
        let facts = Some(probes.iter().map(Probe::facts).collect());
        let are_strips_stale = self.written != facts
            || Strip::shown(self.overlays).any(|strip| strip != Strip::Captions);
        self.written = facts;
        if are_strips_stale {
            self.clear_strips(painter);
        }
        for (pane, probe) in self.panes.iter().zip(&probes) {
            self.draw_on_tube(&mut painter.within(pane.area), pane, probe, time);
            if are_strips_stale {
                self.draw_strips(painter, pane, probe, shot);
            }
        }
        if let Some(stepper) = &self.stepper {
            step_table::draw(painter, self.table_area(painter), stepper, time);
        }
    }

    fn draw_title(&self, painter: &mut Painter<'_>) {
        let frame = painter.bounds;
        let top = self.panes[0].area.y0 - TITLE_HEIGHT * painter.em;
        let block = TextBlock {
            top_center: Point::new(frame.center().x, top),
            width: frame.width() - 2.0 * painter.em,
        };
        let title = &self.heading.title;
        let notice = &self.heading.caption;
        captions::title(painter, block, title, notice);
    }

    fn draw_on_tube(&self, painter: &mut Painter<'_>, pane: &Pane, probe: &Probe, time: Seconds) {
        let place = pane.placement();
        if self.overlays.has(Overlay::Ghost) {
            ghost::draw(painter, place, probe);
        }
        if self.overlays.has(Overlay::Moves) {
            beam::moves(painter, place, probe, time);
        }
        if let Some(stepper) = &self.stepper {
            step_grid::draw(painter, place, stepper, time);
        }
        if self.overlays.has(Overlay::Beam) {
            beam::ring(painter, place, probe, time);
        }
        if self.overlays.has(Overlay::Magnifier) {
            let center = match self.magnified {
                Some(point) => place.scene(point),
                None => place.face().center(),
            };
            magnifier::draw(painter, pane.area, center);
        }
    }

    fn clear_strips(&self, painter: &mut Painter<'_>) {
        let top = self.panes[0].area.y1;
        let bottom = top + Strip::total_height(self.overlays, painter.em) + STRIP_OVERHANG;
        painter.fill(Rect::new(0.0, top, painter.bounds.x1, bottom), BLACK, 1.0);
    }

    fn draw_strips(&self, painter: &mut Painter<'_>, pane: &Pane, probe: &Probe, shot: &Shot) {
        let monitor = &pane.monitor;
        let narrowest = pane.area.width().min(NARROWEST_STRIP * painter.em);
        let width = pane.placement().face().width().max(narrowest);
        let mut top = pane.area.y1;
        for strip in Strip::shown(self.overlays) {
            let height = strip.height(painter.em);
            let center = Point::new(pane.area.center().x, top + height / 2.0);
            let area = Rect::from_center_size(center, (width, height));
            let block = TextBlock {
                top_center: Point::new(area.center().x, top),
                width,
            };
            match strip {
                Strip::Captions => {
                    captions::captions(painter, block, &monitor.tube().name, &probe.facts())
                }
                Strip::Status => captions::status(painter, block, &probe.status(last_moment(shot))),
                Strip::Budget => budget::draw(painter, area, probe),
                Strip::Voltages => {
                    voltages::draw(painter, area, probe, shot.interval, monitor.aspect())
                }
            }
            top = area.y1;
        }
    }

    /// Step mode's table takes the place of a second tube.
    fn table_area(&self, painter: &Painter<'_>) -> Rect {
        let tube = self.panes[0].area;
        Rect {
            x0: tube.x1 + TABLE_LEFT_MARGIN * painter.em,
            x1: painter.bounds.x1 - TABLE_RIGHT_MARGIN * painter.em,
            ..tube
        }
    }
}

/// The last moment of the frame, and not the first of the next.
fn last_moment(shot: &Shot) -> Seconds {
    shot.interval.end - (shot.interval.length() * PROBE_LEAD_SHARE).min(PROBE_LEAD)
}
