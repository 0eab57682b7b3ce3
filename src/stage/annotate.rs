//! Draws the overlays, each in its place, on a frame that already holds the tubes.

use super::graph::StepPage;
use super::overlay::captions::{self, TextBlock};
use super::overlay::{
    Overlay, beam, budget, clock, ghost, inside, magnifier, memory, voltages, waveform,
};
use super::painter::{BLACK, BRIGHT, Painter};
use super::pane::Pane;
use super::probe::Probe;
use super::strip::{self, Strip};
use super::{Heading, Stage};
use crate::geometry::{Point, Rect};
use crate::monitor::Shot;
use crate::units::Seconds;

/// The beam is probed so long before a frame's end, or this share of the frame if that is less.
const PROBE_LEAD: Seconds = Seconds(1e-8);
const PROBE_LEAD_SHARE: f64 = 1e-3;
/// Pixels under and beside the strips that their lettering may touch.
const STRIP_OVERHANG: f64 = 2.0;
/// Of the ring round the pixel whose value is asked for, in ems.
const POINTER_RADIUS: f64 = 0.7;

impl Stage {
    pub(super) fn annotate(&mut self, shot: &Shot, painter: &mut Painter<'_>) {
        let chapter = self.clock().chapter_at(shot.interval.start);
        let shot = &self.clock().tube_shot(shot);
        let time = last_moment(shot);
        if let Some(stepper) = &self.stepper {
            StepPage::new(painter.bounds, painter.em).draw(painter, stepper, time);
        } else {
            self.draw_heading(painter, shot, chapter);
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
    }

    fn clear_for_text(&self, painter: &mut Painter<'_>, area: Rect) {
        match &self.backdrop {
            Some(backdrop) => backdrop.clear_for_text(&mut painter.within(area)),
            None => painter.fill(area, BLACK, 1.0),
        }
    }

    /// The clock is just over the tubes, and the title over that.
    fn draw_heading(&self, painter: &mut Painter<'_>, shot: &Shot, chapter: Option<usize>) {
        let first = &self.panes[0];
        let tubes = self.wipe_face().unwrap_or(first.area);
        let mut bottom = if first.strips.is_zero_area() {
            tubes.y0
        } else {
            tubes.y0.min(first.strips.y0)
        };
        if self.overlays.has(Overlay::Clock) {
            let top = bottom - clock::HEIGHT * painter.em;
            let area = Rect::new(painter.bounds.x0, top, painter.bounds.x1, bottom);
            self.clear_for_text(painter, area);
            clock::draw(painter, area, shot);
            bottom = top;
        }
        if self.has_title() && self.written.is_none() {
            self.draw_title(painter, self.heading.during(chapter), bottom);
        }
    }

    fn draw_title(&self, painter: &mut Painter<'_>, heading: &Heading, bottom: f64) {
        let Some((_, size)) = self.title_room else {
            return;
        };
        let frame = painter.bounds;
        let block = TextBlock {
            top_center: Point::new(frame.center().x, bottom - size.height),
            width: size.width,
        };
        self.clear_for_text(
            painter,
            Rect {
                y0: block.top_center.y,
                y1: bottom,
                ..frame
            },
        );
        captions::title(painter, block, heading);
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
        if self.overlays.has(Overlay::Beam) {
            beam::ring(painter, place, probe, time);
        }
        if self.overlays.has(Overlay::Memory)
            && matches!(probe, Probe::Raster(_))
            && let Some(point) = self.magnified.or(self.panes[pane].monitor.camera().center)
        {
            painter.ring(place.scene(point), POINTER_RADIUS * painter.em, BRIGHT);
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
        let room = self.panes[pane].strips;
        if room.is_zero_area() {
            return;
        }
        let touched = Rect {
            y0: room.y0,
            ..room.inflate(STRIP_OVERHANG, STRIP_OVERHANG)
        };
        let painter = &mut painter.within(touched);
        self.clear_for_text(painter, touched);

        let face = self.panes[pane].placement().face();
        let width = room
            .width()
            .min(face.width().max(strip::USUAL_WIDTH * painter.em));
        painter.em = self.panes[pane].strip_em;
        let mut top = room.y0;
        let spare = room.height() - Strip::total_height(self.overlays, room.width(), painter.em);
        for strip in Strip::shown(self.overlays) {
            let mut height = strip.height(width, painter.em);
            // There is always more of it to show.
            if strip == Strip::Memory {
                height += spare.max(0.0);
            }
            let center = Point::new(room.center().x, top + height / 2.0);
            let area = Rect::from_center_size(center, (width, height));
            self.draw_strip(painter, strip, area, pane, probe, shot);
            top = area.y1;
        }
    }

    fn draw_strip(
        &mut self,
        painter: &mut Painter<'_>,
        strip: Strip,
        area: Rect,
        pane: usize,
        probe: &Probe,
        shot: &Shot,
    ) {
        let monitor = &mut self.panes[pane].monitor;
        let aspect = monitor.whole_face().aspect();
        let time = last_moment(shot);
        let block = TextBlock {
            top_center: Point::new(area.center().x, area.y0),
            width: area.width(),
        };
        match strip {
            Strip::Captions => {
                captions::captions(painter, block, &monitor.chosen_tube().name, &probe.facts())
            }
            Strip::Status => captions::status(painter, block, &probe.status(time)),
            Strip::Budget => budget::draw(painter, area, probe),
            Strip::Voltages => voltages::draw(painter, area, probe, shot.interval, aspect),
            Strip::Waveform => {
                let reading = waveform::Reading::new(monitor.pipeline(), shot.nominal, time);
                waveform::draw(painter, area, &reading);
            }
            Strip::Memory => {
                let pointed_at = self.magnified.or(monitor.camera().center);
                let recollection =
                    memory::Recollection::new(monitor, probe, shot, time, pointed_at);
                memory::draw(painter, area, probe, &recollection);
            }
            Strip::Inside => inside::draw(
                painter,
                area,
                probe,
                monitor.chosen_tube(),
                aspect,
                shot.interval,
                time,
            ),
        }
    }
}

/// The last moment of the frame, and not the first of the next.
fn last_moment(shot: &Shot) -> Seconds {
    shot.interval.end - (shot.interval.length() * PROBE_LEAD_SHARE).min(PROBE_LEAD)
}
