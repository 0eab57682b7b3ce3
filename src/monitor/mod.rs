//! A source, a pipeline and a tube on one clock: "give me the frame for this interval".

mod pipeline;
mod shutter;
#[cfg(test)]
mod tests;

pub use pipeline::Pipeline;
pub use shutter::{Shot, Shutter};

use crate::display_list::{Drawing, LineAlgorithm};
use crate::geometry::{Affine, fit, map_rect, pixel_bounds};
use crate::hardware::Tube;
use crate::tube::{Canvas, Exposure, Face, Optics, Pixel, picture_bounds};
use crate::units::{Resolution, Seconds};
use crate::xy::{Figure, Track};
use pipeline::Screen;
use std::sync::Arc;

/// What a monitor shows.
#[derive(Clone)]
pub enum Source {
    Drawing(Arc<dyn Drawing>),
    Signal(Track),
}

impl Source {
    /// A signal has display lists too, for a raster.
    pub fn drawing(&self) -> Arc<dyn Drawing> {
        match self {
            Self::Drawing(drawing) => Arc::clone(drawing),
            Self::Signal(track) => Arc::new(Figure(track.clone())),
        }
    }

    fn aspect(&self) -> f64 {
        if let Self::Drawing(drawing) = self {
            drawing.size().aspect()
        } else {
            1.0
        }
    }

    fn is_still(&self) -> bool {
        matches!(self, Self::Drawing(drawing) if drawing.is_still())
    }
}

/// What is chosen about a monitor apart from its tube.
#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    /// The frame buffer's size, if not the scene's or the mode's.
    pub resolution: Option<Resolution>,
    /// For lines that name no algorithm.
    pub algorithm: LineAlgorithm,
    /// Whether to seek quickly rather than exactly.
    pub is_live: bool,
}

pub struct Monitor {
    source: Source,
    tube: Tube,
    setup: Setup,
    pipeline: Pipeline,
    size: Resolution,
    /// Made when the first frame needs it, and again after any change to it.
    glow: Option<Glow>,
}

struct Glow {
    screen: Screen,
    optics: Optics,
    /// What the screen holds, and whether that is how a still picture will look from now on.
    exposed: Option<(Exposure, bool)>,
    /// Whether the glass has scattered that for display, or for measuring.
    scattered: Option<bool>,
}

impl Monitor {
    pub fn new(source: Source, tube: Tube, setup: Setup, size: Resolution) -> Self {
        Self {
            pipeline: Pipeline::new(&source, &tube, setup),
            source,
            tube,
            setup,
            size,
            glow: None,
        }
    }

    pub fn tube(&self) -> &Tube {
        &self.tube
    }

    pub fn pipeline(&mut self) -> &mut Pipeline {
        &mut self.pipeline
    }

    /// The face's width over its height.
    pub fn aspect(&self) -> f64 {
        let picture = match &self.pipeline {
            Pipeline::Raster(controller) => {
                controller.layout().raster.width() / controller.layout().raster.height()
            }
            _ => self.source.aspect(),
        };
        picture_bounds(&self.tube, picture).width()
    }

    pub fn face(&self) -> Face {
        Face::new(&self.tube, self.aspect(), self.size)
    }

    /// From scene units to picture heights.
    pub fn scene_to_beam(&self) -> Affine {
        match &self.pipeline {
            Pipeline::Raster(controller) => {
                controller.layout().buffer_to_beam() * controller.layout().scene_to_buffer
            }
            Pipeline::Vector(refresher) => refresher.processor().scene_to_beam(),
            Pipeline::Xy(_) => map_rect(
                pixel_bounds(self.source.drawing().size()),
                fit(1.0, picture_bounds(&self.tube, 1.0)),
            ),
        }
    }

    pub fn resize(&mut self, size: Resolution) {
        if size != self.size {
            (self.size, self.glow) = (size, None);
        }
    }

    /// Shows another source of the same size, while the glow of the old one fades.
    pub fn switch(&mut self, source: Source) {
        self.pipeline = Pipeline::new(&source, &self.tube, self.setup);
        self.source = source;
        self.glow.iter_mut().for_each(|glow| glow.exposed = None);
    }

    /// The time from which a still picture changes no more.
    pub fn settled_at(&mut self) -> Seconds {
        let first = self.pipeline.cycle(Seconds::ZERO).end;
        let second = self.pipeline.cycle(first).end;
        second + self.glow().0.screen.settling_time()
    }

    /// Gathers the light of `shot`, and says whether the picture may have changed.
    pub fn expose(&mut self, shot: &Shot) -> bool {
        let mut exposure = self.pipeline.exposure(&self.tube, shot);
        // A moving picture soon makes new afterglow, and the keys must not wait for the old.
        if self.setup.is_live && !self.source.is_still() {
            exposure.longest_replay = Seconds(1.0);
        }
        let is_settled = self.source.is_still()
            && exposure.span().start >= self.settled_at()
            && self.is_unvarying(&exposure);
        let (glow, pipeline, tube) = self.glow();
        match glow.exposed {
            Some((last, was_settled))
                if last.gates == exposure.gates || was_settled && is_settled =>
            {
                false
            }
            _ => {
                pipeline.expose(tube, &mut glow.screen, &exposure);
                (glow.exposed, glow.scattered) = (Some((exposure, is_settled)), None);
                true
            }
        }
    }

    /// Whether every such exposure of a still picture is alike. A storage tube's is once the beam rests.
    fn is_unvarying(&mut self, exposure: &Exposure) -> bool {
        match &mut self.pipeline {
            Pipeline::Vector(refresher) if self.tube.storage > 0.0 => refresher
                .pass(exposure.span().start)
                .trace
                .path()
                .is_empty(),
            _ => exposure.is_whole_cycles,
        }
    }

    /// Does what can be done of developing without the frame, so that two monitors can do it at once.
    pub fn prepare<P: Pixel>(&mut self) {
        let (
            Glow {
                screen,
                optics,
                scattered,
                ..
            },
            ..,
        ) = self.glow();
        if scattered.replace(P::FOR_DISPLAY) != Some(P::FOR_DISPLAY) {
            optics.scatter::<P>(screen.emission());
        }
    }

    /// Writes the picture that was last exposed.
    pub fn develop<P: Pixel>(&mut self, canvas: Canvas<'_, P>) {
        self.prepare::<P>();
        let (Glow { screen, optics, .. }, ..) = self.glow();
        optics.develop(screen.emission(), canvas);
    }

    fn glow(&mut self) -> (&mut Glow, &mut Pipeline, &Tube) {
        let face = self.face();
        let new = || Glow {
            screen: self.pipeline.screen(&self.tube, face),
            optics: Optics::new(&self.tube, face),
            exposed: None,
            scattered: None,
        };
        (
            self.glow.get_or_insert_with(new),
            &mut self.pipeline,
            &self.tube,
        )
    }
}
