//! A raster monitor: a video controller sweeps a frame buffer over the screen.

use super::kind::{AnyScreen, MonitorKind, Pipeline, in_batches};
use super::{Setup, Shot, Source};
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::raster::{Layout, Subject, TOO_MANY_PIXELS, VideoController};
use crate::tube::{Exposure, Face, RasterScreen};
use crate::units::{Interval, Seconds};

pub struct RasterKind {
    controller: VideoController,
    screen: Option<RasterScreen>,
}

impl RasterKind {
    pub fn new(source: &Source, tube: &Tube, setup: Setup, screen: Option<RasterScreen>) -> Self {
        let drawing = source.drawing();
        let placing = setup.placing().turned(setup.rotation);
        let layout = Layout::new(tube, Subject::of(&*drawing), placing);
        Self {
            controller: VideoController::new(drawing, tube, layout, setup.algorithm),
            screen,
        }
    }

    fn parts(&mut self, tube: &Tube, face: Face) -> (&mut VideoController, &mut RasterScreen) {
        let layout = self.controller.layout();
        let dark = || RasterScreen::new(tube, face, &layout.mode, layout.raster);
        let screen = self.screen.get_or_insert_with(dark);
        (&mut self.controller, screen)
    }
}

impl MonitorKind for RasterKind {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Raster(&mut self.controller)
    }

    fn picture_aspect(&self, _: &Source) -> f64 {
        let raster = self.controller.layout().raster;
        raster.width() / raster.height()
    }

    fn scene_to_beam(&self) -> Affine {
        let layout = self.controller.layout();
        layout.buffer_to_beam() * layout.scene_to_buffer
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        self.controller.cycle(time)
    }

    fn overload(&self) -> Option<&'static str> {
        self.controller.is_cut_short().then_some(TOO_MANY_PIXELS)
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        let fields = self.controller.layout().mode.fields;
        shot.exposure(fields, |time| self.cycle(time))
    }

    fn screen_bytes(&self, tube: &Tube, _: Face) -> usize {
        RasterScreen::bytes(tube, &self.controller.layout().mode)
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen {
        let (_, screen) = self.parts(tube, face);
        screen
    }

    fn drop_screen(&mut self) {
        self.screen = None;
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let (controller, screen) = self.parts(tube, face);
        let needs = screen.open(exposure);
        let scan_at = |time| {
            let cycle = controller.cycle(time);
            (controller.scan(cycle.start, needs.end), cycle.end)
        };
        in_batches(needs, scan_at, |scans| screen.strike(scans));
        if tube.swell > 0.0 {
            let picture = controller.picture_at(exposure.span().middle());
            screen.set_load(picture.buffer.load());
        }
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        Box::new(Self::new(source, tube, setup, self.screen.take()))
    }
}
