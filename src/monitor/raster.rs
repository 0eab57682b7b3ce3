//! A raster monitor: a video controller sweeps a frame buffer over the screen.

use super::kind::{AnyScreen, MonitorKind, Pipeline, in_batches};
use super::{Setup, Shot, Source};
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::raster::{Cadence, Layout, RasterPipeline, Subject, TOO_MANY_PIXELS, notes};
use crate::tube::{Exposure, Face, RasterScreen, Repetition};
use crate::units::{Interval, Seconds};

pub struct RasterKind {
    pipeline: RasterPipeline,
    notes: Vec<String>,
    screen: Option<RasterScreen>,
}

impl RasterKind {
    pub fn new(source: &Source, tube: &Tube, setup: Setup, screen: Option<RasterScreen>) -> Self {
        let drawing = source.drawing();
        let placing = setup.placing().turned(setup.rotation);
        let subject = Subject::of(&*drawing);
        let layout = Layout::new(tube, subject, placing);
        Self {
            notes: notes(tube, subject, placing, &layout),
            pipeline: RasterPipeline::new(drawing, tube, layout, setup.algorithm),
            screen,
        }
    }

    fn parts(&mut self, tube: &Tube, face: Face) -> (&mut RasterPipeline, &mut RasterScreen) {
        let pipeline = &mut self.pipeline;
        let dark = || RasterScreen::new(tube, face, pipeline.scan(), pipeline.raster());
        let screen = self.screen.get_or_insert_with(dark);
        (pipeline, screen)
    }

    fn layout(&self) -> &Layout {
        self.pipeline.controller.layout()
    }
}

impl MonitorKind for RasterKind {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Raster(&mut self.pipeline)
    }

    fn picture_aspect(&self, _: &Source) -> f64 {
        let raster = self.layout().raster;
        raster.width() / raster.height()
    }

    fn scene_to_beam(&self) -> Affine {
        let layout = self.layout();
        layout.buffer_to_beam() * layout.scene_to_buffer
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        self.pipeline.cycle(time)
    }

    fn overload(&self) -> Option<&'static str> {
        self.pipeline
            .controller
            .is_cut_short()
            .then_some(TOO_MANY_PIXELS)
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        let fields = self.layout().mode.fields;
        if self.layout().cadence == Cadence::Fields {
            shot.exposure_by_fields(fields, |time| self.pipeline.field(time))
        } else {
            shot.exposure(fields, |time| self.pipeline.cycle(time))
        }
    }

    /// A subcarrier's dots crawl, even over a still picture.
    fn is_unvarying(&mut self, exposure: &Exposure) -> bool {
        exposure.is_whole_cycles && self.pipeline.television.is_none()
    }

    fn repetition(&mut self) -> Option<Repetition> {
        self.pipeline.television.is_none().then(|| Repetition {
            since: Seconds::ZERO,
            period: self.cycle(Seconds::ZERO).length(),
        })
    }

    fn screen_bytes(&self, tube: &Tube, _: Face) -> usize {
        RasterScreen::bytes(tube, self.pipeline.scan())
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen {
        let (_, screen) = self.parts(tube, face);
        screen
    }

    fn drop_screen(&mut self) {
        self.screen = None;
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let (pipeline, screen) = self.parts(tube, face);
        let needs = screen.open(exposure);
        let controller = &mut pipeline.controller;
        if let Some(television) = &mut pipeline.television {
            let field_at = |time| {
                (
                    television.sweep(time, controller),
                    television.field(time).end,
                )
            };
            in_batches(needs, field_at, |fields| screen.strike(fields));
        } else {
            let scan_at = |time| {
                let cycle = controller.cycle(time);
                (controller.scan(cycle.start, needs.end), cycle.end)
            };
            in_batches(needs, scan_at, |scans| screen.strike(scans));
        }
        if tube.swell > 0.0 {
            screen.set_load(pipeline.load(exposure.span().middle()));
        }
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        Box::new(Self::new(source, tube, setup, self.screen.take()))
    }
}
