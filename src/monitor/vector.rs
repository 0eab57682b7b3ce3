//! A refreshed vector monitor: a display processor draws the whole list, over and over, unless the drawing
//! times the beam itself.

use super::kind::{self, AnyScreen, MonitorKind, Pipeline, in_batches};
use super::{Setup, Shot, Source};
use crate::display_list::{Drawing, TimedPath};
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::tube::{Burst, Exposure, Face, VectorScreen};
use crate::units::{Hertz, Interval, Seconds};
use crate::vector::{
    DisplayProcessor, Pass, RedrawAll, Refresher, Routine, TOO_MANY_VECTORS, reference_speed,
};
use std::sync::Arc;

pub struct VectorKind {
    refresher: Refresher,
    timed_path: Option<Arc<dyn TimedPath>>,
    screen: Option<VectorScreen>,
}

impl VectorKind {
    pub fn new(
        drawing: &Arc<dyn Drawing>,
        tube: &Tube,
        setup: Setup,
        screen: Option<VectorScreen>,
    ) -> Self {
        Self {
            refresher: refresher(drawing, tube, setup, RedrawAll),
            timed_path: drawing.timed_path(),
            screen,
        }
    }
}

impl MonitorKind for VectorKind {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Vector(&mut self.refresher)
    }

    fn scene_to_beam(&self) -> Affine {
        self.refresher.processor().scene_to_beam()
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        self.refresher.pass(time).when
    }

    fn overload(&self) -> Option<&'static str> {
        self.refresher.is_cut_short().then_some(TOO_MANY_VECTORS)
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        if self.timed_path.is_some() {
            return shot.camera();
        }
        let fields = 1;
        shot.exposure(fields, |time| self.cycle(time))
    }

    fn screen_bytes(&self, tube: &Tube, face: Face) -> usize {
        screen_bytes(tube, face)
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen {
        self.screen.get_or_insert_with(|| dark_screen(tube, face))
    }

    fn drop_screen(&mut self) {
        self.screen = None;
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let screen = self.screen.get_or_insert_with(|| dark_screen(tube, face));
        let needs = screen.open(exposure);
        match &self.timed_path {
            Some(path) => {
                let processor = self.refresher.processor();
                processor.follow(&**path, needs, |burst| screen.strike(&[burst]));
            }
            None => strike(screen, &mut self.refresher, needs),
        }
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        kind::refreshed(source, tube, setup, self.screen.take())
    }
}

pub fn refresher(
    drawing: &Arc<dyn Drawing>,
    tube: &Tube,
    setup: Setup,
    routine: impl Routine + 'static,
) -> Refresher {
    let processor = DisplayProcessor::new(tube, drawing.size());
    // A still picture that is erased starts to move, and its passes are quick to work out.
    let seeks_quickly = setup.is_live && !drawing.is_still();
    Refresher::new(Arc::clone(drawing), processor, routine, seeks_quickly)
}

/// A screen whose reference white suits the tube's vector generator.
pub fn dark_screen(tube: &Tube, face: Face) -> VectorScreen {
    VectorScreen::new(tube, face, reference_speed(tube), Hertz(tube.refresh_hz))
}

pub fn screen_bytes(tube: &Tube, face: Face) -> usize {
    VectorScreen::bytes(tube, face, Hertz(tube.refresh_hz))
}

/// Strikes an open screen with every pass in `span`.
pub fn strike(screen: &mut VectorScreen, refresher: &mut Refresher, span: Interval) {
    passes_in_batches(refresher, span, |passes| {
        let bursts: Vec<Burst<'_>> = passes.iter().map(burst).collect();
        screen.strike(&bursts);
    });
}

pub fn passes_in_batches(refresher: &mut Refresher, span: Interval, take: impl FnMut(&[Pass])) {
    let pass_at = |time| {
        let pass = refresher.pass(time);
        let end = pass.when.end;
        (pass, end)
    };
    in_batches(span, pass_at, take);
}

pub fn burst(pass: &Pass) -> Burst<'_> {
    Burst {
        origin: pass.when.start,
        strokes: pass.trace.path(),
    }
}
