//! Draws the overlays, each in its place, on a frame that already holds the tubes.

use super::Stage;
use super::overlay::captions::{self, TextBlock};
use super::overlay::{
    Overlay, beam, budget, ghost, magnifier, step_grid, step_table, voltages, waveform,
};
use super::painter::{BLACK, Painter};
use super::pane::Pane;
use super::probe::Probe;
use super::strip::{self, Strip};
use crate::geometry::{Point, Rect};
use crate::monitor::Shot;
use crate::units::Seconds;

/// The beam is probed so long before a frame's end, or this share of the frame if that is less.
const PROBE_LEAD: Seconds = Seconds(1e-8);
const PROBE_LEAD_SHARE: f64 = 1e-3;
/// Pixels under and beside the strips that their lettering may touch.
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
        for (index, probe) in probes.iter().enumerate() {
            self.draw_on_tube(
                &mut painter.within(self.seen_area(index)),
                index,
                probe,
                time,
            );
            if are_strips_stale {
                self.draw_strips(painter, index, probe, shot);
            }
        }
        if let Some(stepper) = &self.stepper {
            let area = self.table_area(painter);
            self.clear_for_text(painter, area.inflate(painter.em, 0.0));
            step_table::draw(painter, area, stepper, time);
        }
    }

    fn clear_for_text(&self, painter: &mut Painter<'_>, area: Rect) {
        match &self.backdrop {
            Some(backdrop) => backdrop.clear_for_text(&mut painter.within(area)),
            None => painter.fill(area, BLACK, 1.0),
        }
    }

    fn draw_title(&self, painter: &mut Painter<'_>) {
        let frame = painter.bounds;
        let tubes = self.wipe_face().unwrap_or(self.panes[0].area);
        let size = self.title_size(frame.width(), painter.em);
        let block = TextBlock {
            top_center: Point::new(frame.center().x, tubes.y0 - size.height),
            width: size.width,
        };
        self.clear_for_text(
            painter,
            Rect {
                y0: block.top_center.y,
                y1: tubes.y0,
                ..frame
            },
        );
        captions::title(painter, block, &self.heading);
    }

    fn draw_on_tube(
        &mut self,
        painter: &mut Painter<'_>,
        pane: usize,
        probe: &Probe,
        time: Seconds,
    ) {
        let place = self.panes[pane].placement();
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
            self.draw_magnifier(painter, pane);
        }
    }

    fn draw_magnifier(&mut self, painter: &mut Painter<'_>, pane: usize) {
        let place = self.panes[pane].placement();
        let center = match self.magnified.or(self.panes[pane].monitor.camera().center) {
            Some(point) => place.scene(point),
            None => place.face().center(),
        };
        magnifier::draw(painter, &mut self.panes[pane], center);
    }

    fn draw_strips(&mut self, painter: &mut Painter<'_>, pane: usize, probe: &Probe, shot: &Shot) {
        let is_monitored = self.overlays.has(Overlay::Waveform);
        let reading = is_monitored.then(|| {
            waveform::Reading::new(
                self.panes[pane].monitor.pipeline(),
                shot.nominal,
                last_moment(shot),
            )
        });
        let pane = &self.panes[pane];
        let room = pane.strips;
        if room.is_zero_area() {
            return;
        }
        let touched = Rect {
            y0: room.y0,
            ..room.inflate(STRIP_OVERHANG, STRIP_OVERHANG)
        };
        let painter = &mut painter.within(touched);
        self.clear_for_text(painter, touched);

        let monitor = &pane.monitor;
        let face = pane.placement().face();
        let width = room
            .width()
            .min(face.width().max(strip::USUAL_WIDTH * painter.em));
        let mut top = room.y0;
        for strip in Strip::shown(self.overlays) {
            let height = strip.height(width, painter.em);
            let center = Point::new(room.center().x, top + height / 2.0);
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
                Strip::Voltages => voltages::draw(
                    painter,
                    area,
                    probe,
                    shot.interval,
                    monitor.whole_face().aspect(),
                ),
                Strip::Waveform => {
                    if let Some(reading) = &reading {
                        // It is the last strip, and makes do with the height that is left.
                        waveform::draw(painter, area.intersect(painter.bounds), reading);
                    }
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
