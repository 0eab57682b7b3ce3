//! A source, a pipeline and a tube on one clock: "give me the frame for this interval".

mod kind;
mod memory;
mod raster;
mod shutter;
mod storage;
#[cfg(test)]
mod tests;
mod vector;
mod xy;

pub use kind::Pipeline;
pub use memory::check_memory;
pub use shutter::{Shot, Shutter};
pub use xy::nominal_cycle;

use crate::display_list::{Drawing, LineAlgorithm};
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::tube::{Canvas, Exposure, Face, Optics, PixelFormat, picture_bounds};
use crate::units::{Resolution, Seconds};
use crate::xy::{Track, TrackFigure};
use kind::{AnyScreen, MonitorKind};
use std::sync::Arc;

/// Live, a moving picture soon makes new afterglow, and the keys must not wait for more of the old than this.
const LONGEST_LIVE_REPLAY: Seconds = Seconds(1.0);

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
            Self::Signal(track) => Arc::new(TrackFigure(track.clone())),
        }
    }

    fn aspect(&self) -> f64 {
        match self {
            Self::Drawing(drawing) => drawing.size().aspect(),
            Self::Signal(_) => 1.0,
        }
    }

    fn is_still(&self) -> bool {
        matches!(self, Self::Drawing(drawing) if drawing.is_still())
    }
}

/// What is chosen about a monitor apart from its tube.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    size: Resolution,
    kind: Box<dyn MonitorKind>,
    /// Made with the screen, when the first frame of a size needs them.
    development: Option<Development>,
}

/// The optics in front of the screen, and how far the screen's light has got through them.
struct Development {
    optics: Optics,
    exposed: Option<Exposed>,
    /// The [`PixelFormat::FOR_DISPLAY`] of the pixels for which the glass has scattered that light.
    scattered_for_display: Option<bool>,
}

/// What the screen holds.
#[derive(Clone, Copy)]
struct Exposed {
    exposure: Exposure,
    /// Whether that is how a still picture will look from then on.
    is_settled: bool,
}

impl Exposed {
    fn looks_like(&self, other: &Self) -> bool {
        self.exposure.gates == other.exposure.gates || (self.is_settled && other.is_settled)
    }
}

impl Monitor {
    pub fn new(source: Source, tube: Tube, setup: Setup, size: Resolution) -> Self {
        Self {
            kind: kind::for_source(&source, &tube, setup),
            source,
            tube,
            setup,
            size,
            development: None,
        }
    }

    pub fn tube(&self) -> &Tube {
        &self.tube
    }

    pub fn pipeline(&mut self) -> Pipeline<'_> {
        self.kind.pipeline()
    }

    /// What to tell the user, if the picture last drawn was too much for the pipeline.
    pub fn overload(&self) -> Option<&'static str> {
        self.kind.overload()
    }

    /// The face's width over its height.
    pub fn aspect(&self) -> f64 {
        picture_bounds(&self.tube, self.kind.picture_aspect(&self.source)).width()
    }

    pub fn face(&self) -> Face {
        Face::new(&self.tube, self.aspect(), self.size)
    }

    /// From scene units to picture heights.
    pub fn scene_to_beam(&self) -> Affine {
        self.kind.scene_to_beam()
    }

    pub fn resize(&mut self, size: Resolution) {
        if size != self.size {
            self.size = size;
            self.kind.drop_screen();
            self.development = None;
        }
    }

    /// Shows another source of the same size, while the glow of the old one fades.
    pub fn switch(&mut self, source: Source) {
        self.kind = self.kind.successor(&source, &self.tube, self.setup);
        self.source = source;
        if let Some(development) = &mut self.development {
            development.exposed = None;
        }
    }

    /// Starts to erase a storage tube at `time`, which has not been exposed yet. Other tubes take no notice.
    pub fn erase(&mut self, time: Seconds) {
        self.kind.erase(time);
    }

    /// The bytes that frames of `size` will take, beyond those that are held now.
    pub fn more_bytes_for(&self, size: Resolution) -> usize {
        let held = match self.development {
            Some(_) => self.bytes_for(self.size),
            None => 0,
        };
        self.bytes_for(size).saturating_sub(held)
    }

    fn bytes_for(&self, size: Resolution) -> usize {
        let face = Face::new(&self.tube, self.aspect(), size);
        self.kind.screen_bytes(&self.tube, face) + Optics::bytes(&self.tube, face)
    }

    /// The time from which a still picture changes no more.
    pub fn settled_at(&mut self) -> Seconds {
        let first = self.kind.cycle(Seconds::ZERO);
        let second = self.kind.cycle(first.end);
        let (screen, _) = self.screen();
        second.end + screen.settling_time()
    }

    /// Gathers the light of `shot`, and says whether the picture may have changed.
    pub fn expose(&mut self, shot: &Shot) -> bool {
        let mut exposure = self.kind.exposure(shot);
        if self.source.is_still() {
            exposure.repetition = self.kind.repetition();
        }
        if self.setup.is_live && exposure.repetition.is_none() {
            exposure.longest_replay = LONGEST_LIVE_REPLAY;
        }
        let wanted = Exposed {
            exposure,
            is_settled: self.is_settled(&exposure),
        };
        let (_, development) = self.screen();
        if development
            .exposed
            .is_some_and(|held| held.looks_like(&wanted))
        {
            return false;
        }
        development.exposed = Some(wanted);
        development.scattered_for_display = None;
        let face = self.face();
        self.kind.expose(&self.tube, face, &exposure);
        true
    }

    fn is_settled(&mut self, exposure: &Exposure) -> bool {
        self.source.is_still()
            && exposure.span().start >= self.settled_at()
            && self.kind.is_unvarying(exposure)
    }

    /// Does what can be done of developing without the frame, so that two monitors can do it at once.
    pub fn prepare<P: PixelFormat>(&mut self) {
        let (screen, development) = self.screen();
        if development.scattered_for_display != Some(P::FOR_DISPLAY) {
            development.optics.scatter::<P>(screen);
            development.scattered_for_display = Some(P::FOR_DISPLAY);
        }
    }

    /// Writes the picture that was last exposed.
    pub fn develop<P: PixelFormat>(&mut self, canvas: Canvas<'_, P>) {
        self.prepare::<P>();
        let (screen, development) = self.screen();
        development.optics.develop(screen, canvas);
    }

    /// The screen and what is in front of it. They are made together, so that they have the same face.
    fn screen(&mut self) -> (&dyn AnyScreen, &mut Development) {
        let face = self.face();
        let development = self.development.get_or_insert_with(|| Development {
            optics: Optics::new(&self.tube, face),
            exposed: None,
            scattered_for_display: None,
        });
        (self.kind.screen(&self.tube, face), development)
    }
}
