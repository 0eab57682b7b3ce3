//! Lays out one or two monitors in a frame, with their overlays. The window and recordings both get their frames here.

mod overlay;
mod painter;
mod pane;
mod panels;
mod probe;
mod quantities;

pub use overlay::{Overlay, Overlays};
pub use painter::{AMBER, Painter, RED};
pub use pane::Pane;
pub use panels::text_box;
pub use probe::{Probe, Stride};
pub use quantities::{bytes, duration};

use crate::display_list::DisplayList;
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::lesson::Stepper;
use crate::monitor::{Monitor, Shot};
use crate::tube::{Canvas, Pixel};
use crate::units::{Resolution, Seconds};
use overlay::{instruments, steps};
use painter::{BRIGHT, MUTED, em};
use rayon::prelude::*;
use std::sync::Arc;

/// What goes under each tube, and its height in capitals.
const STRIPS: [(Overlay, f64); 4] = [
    (Overlay::Captions, 4.0),
    (Overlay::Status, 1.7),
    (Overlay::Budget, 2.5),
    (Overlay::Voltages, 9.0),
];
const TITLE_HEIGHT: f64 = 4.4;

pub struct Stage {
    pub panes: Vec<Pane>,
    pub overlays: Overlays,
    /// A title, and what to notice.
    pub heading: [String; 2],
    /// Step mode, whose table takes the place of a second tube.
    pub stepper: Option<Stepper>,
    /// The point of the scene under the magnifier; the centre if `None`.
    pub magnified: Option<Point>,
    /// The captions that the frame's margins hold, once they and the title have been written.
    written: Option<Vec<String>>,
    /// What the frame was last drawn for, if it still holds that.
    drawn: Option<(Resolution, Overlays, Option<Point>, Option<Seconds>)>,
    /// Whether the tubes have changed since then.
    has_changed: bool,
    /// The warnings that have been given.
    warned: Vec<&'static str>,
}

impl Stage {
    pub fn new(monitors: Vec<Monitor>, overlays: Overlays) -> Self {
        let panes = monitors
            .into_iter()
            .map(|monitor| Pane {
                monitor,
                area: Rect::ZERO,
            })
            .collect();
        Self {
            panes,
            overlays,
            heading: Default::default(),
            stepper: None,
            magnified: None,
            written: None,
            drawn: None,
            has_changed: false,
            warned: Vec::new(),
        }
    }

    /// The display list that the first tube is showing at `time`.
    pub fn list(&mut self, time: Seconds) -> Option<Arc<DisplayList>> {
        Probe::new(self.panes[0].monitor.pipeline(), time).list()
    }

    /// Gives each monitor its place in a frame of `size`.
    pub fn arrange(&mut self, size: Resolution) {
        let (em, frame) = (
            em(size),
            Rect::new(0.0, 0.0, size.width as f64, size.height as f64),
        );
        let strips = self.strips(em);
        let title = if self.has_title() {
            TITLE_HEIGHT * em
        } else {
            0.0
        };
        let margin = if strips + title > 0.0 {
            (0.6 * em).floor()
        } else {
            0.0
        };
        let column = (frame.width()
            / (self.panes.len() + usize::from(self.stepper.is_some())) as f64)
            .floor();
        let width = (column - 2.0 * margin).max(1.0);
        // Captions stay close under the tubes, however tall the frame.
        let tallest = self
            .panes
            .iter()
            .map(|pane| width / pane.monitor.aspect())
            .fold(0.0, f64::max)
            .ceil();
        let room = (frame.height() - strips - title - margin)
            .max(frame.height() / 3.0)
            .max(1.0)
            .floor();
        let height = if margin > 0.0 {
            room.min(tallest)
        } else {
            room
        };
        let top = (title.max(margin) + (room - height) / 2.0)
            .min(frame.height() - height)
            .floor();
        for (index, pane) in self.panes.iter_mut().enumerate() {
            let left = (column * index as f64 + margin).min(frame.width() - width);
            pane.area = Rect::from_origin_size((left, top), (width, height));
            pane.monitor
                .resize(Resolution::new(width as usize, height as usize));
        }
    }

    /// The height of what goes under each tube.
    fn strips(&self, em: f64) -> f64 {
        STRIPS
            .iter()
            .filter(|strip| self.overlays.has(strip.0))
            .map(|strip| strip.1 * em)
            .sum()
    }

    fn has_title(&self) -> bool {
        self.overlays.has(Overlay::Title) && self.heading.iter().any(|line| !line.is_empty())
    }

    /// What the user should be told, each thing once.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let (overloads, known) = (
            self.panes
                .iter_mut()
                .filter_map(|pane| pane.monitor.overload()),
            self.warned.len(),
        );
        for warning in overloads {
            self.warned
                .extend((!self.warned.contains(&warning)).then_some(warning));
        }
        self.warned[known..]
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    /// Does all of a frame that needs no pixels to write to, so that the last frame's can still be in use.
    pub fn expose<P: Pixel>(&mut self, shot: &Shot, size: Resolution) {
        self.arrange(size);
        let expose = |pane: &mut Pane| {
            let has_changed = pane.monitor.expose(shot);
            pane.monitor.prepare::<P>();
            has_changed
        };
        self.has_changed |= self
            .panes
            .par_iter_mut()
            .map(expose)
            .reduce(|| false, |a, b| a | b);
    }

    /// Fills `frame` with the tubes alone, unless it already holds this very picture. Says whether it did.
    pub fn develop<P: Pixel>(&mut self, shot: &Shot, size: Resolution, frame: &mut [P]) -> bool {
        self.expose::<P>(shot, size);
        let (follows, has_changed) = (
            self.overlays.follow_the_beam() || self.stepper.is_some(),
            std::mem::take(&mut self.has_changed),
        );
        let wanted = Some((
            size,
            self.overlays,
            self.magnified,
            follows.then_some(shot.interval.end),
        ));
        let is_laid_out = self
            .drawn
            .is_some_and(|drawn| (drawn.0, drawn.1) == (size, self.overlays))
            && self.stepper.is_none();
        if std::mem::replace(&mut self.drawn, wanted) == wanted && !has_changed {
            return false;
        }

        if !is_laid_out {
            frame.fill(P::default());
            self.written = None;
        }
        for pane in &mut self.panes {
            let pixels = &mut frame[pane.area.y0 as usize * size.width + pane.area.x0 as usize..];
            pane.monitor.develop(Canvas {
                pixels,
                stride: size.width,
            });
        }
        true
    }

    /// The same with the overlays.
    pub fn render(&mut self, shot: &Shot, size: Resolution, frame: &mut [u32]) -> bool {
        let is_new = self.develop(shot, size, frame);
        if is_new && (self.overlays != Overlays::default() || self.stepper.is_some()) {
            self.annotate(shot, &mut Painter::new(frame, size));
        }
        is_new
    }

    fn annotate(&mut self, shot: &Shot, painter: &mut Painter<'_>) {
        let (em, frame, has) = (painter.em, painter.bounds, |overlay| {
            self.overlays.has(overlay)
        });
        // The last moment of the frame, not the first of the next.
        let time = shot.interval.end - (shot.interval.length() * 1e-3).min(Seconds(1e-8));
        if self.has_title() && self.written.is_none() {
            let (x, y, room) = (
                frame.center().x,
                self.panes[0].area.y0 - TITLE_HEIGHT * em,
                frame.width() - 2.0 * em,
            );
            painter.text(
                &self.heading[0],
                Point::new(x, y + 1.9 * em),
                Align::Center,
                (1.15 * em, room),
                BRIGHT,
            );
            painter.text(
                &self.heading[1],
                Point::new(x, y + 3.6 * em),
                Align::Center,
                (0.85 * em, room),
                MUTED,
            );
        }
        let probes: Vec<Probe> = self
            .panes
            .iter_mut()
            .map(|pane| Probe::new(pane.monitor.pipeline(), time))
            .collect();
        let captions = Some(probes.iter().map(Probe::facts).collect());
        // Lettering is slow, and captions seldom change.
        let is_kept = std::mem::replace(&mut self.written, captions) == self.written
            && !STRIPS[1..].iter().any(|strip| has(strip.0));
        if !is_kept {
            let top = self.panes[0].area.y1;
            painter.fill(
                Rect::new(0.0, top, frame.x1, top + self.strips(em) + 2.0),
                0,
                1.0,
            );
        }
        for (pane, probe) in self.panes.iter().zip(probes) {
            let place = pane.placement();
            let tube = &mut painter.within(pane.area);
            if has(Overlay::Ghost) {
                instruments::ghost(tube, place, &probe);
            }
            if has(Overlay::Moves) {
                instruments::moves(tube, place, &probe, time);
            }
            if let Some(stepper) = &self.stepper {
                steps::on_tube(tube, place, stepper, time);
            }
            if has(Overlay::Beam) {
                instruments::beam(tube, place, &probe, time);
            }
            if has(Overlay::Magnifier) {
                panels::magnifier(
                    tube,
                    self.magnified
                        .map_or(place.face().center(), |point| place.scene(point)),
                    pane.area.height() / 4.5,
                );
            }
            let mut top = pane.area.y1;
            for (overlay, height) in STRIPS.into_iter().filter(|strip| has(strip.0) && !is_kept) {
                let width = place.face().width().max(pane.area.width().min(36.0 * em));
                let area = Rect::from_center_size(
                    (pane.area.center().x, top + height * em / 2.0),
                    (width, height * em),
                );
                let mut label = |text: &str, down: f64, size: f64, color: u32| {
                    painter.text(
                        text,
                        Point::new(area.center().x, top + down * em),
                        Align::Center,
                        (size * em, width),
                        color,
                    );
                };
                match overlay {
                    Overlay::Captions => {
                        label(&pane.monitor.tube().name, 1.7, 1.05, BRIGHT);
                        label(&probe.facts(), 3.3, 0.85, MUTED);
                    }
                    Overlay::Status => label(&probe.status(time), 1.1, 0.85, AMBER),
                    Overlay::Budget => instruments::budget(painter, area, &probe),
                    _ => instruments::voltages(
                        painter,
                        area,
                        &probe,
                        shot.interval,
                        pane.monitor.aspect() / 2.0,
                    ),
                }
                top = area.y1;
            }
        }
        if let Some(stepper) = &self.stepper {
            let tube = self.panes[0].area;
            steps::table(
                painter,
                Rect::new(tube.x1 + 2.5 * em, tube.y0, frame.x1 - 2.0 * em, tube.y1),
                stepper,
                time,
            );
        }
    }
}
