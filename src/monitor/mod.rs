//! A source, a pipeline and a tube on one clock: "give me the frame for this interval".

mod clock;
mod framing;
mod kind;
mod memory;
mod raster;
mod shutter;
mod storage;
#[cfg(test)]
mod tests;
mod vector;
mod viewing;
mod xy;

pub use clock::Clock;
pub use framing::Silhouette;
pub use kind::Pipeline;
pub use memory::check_memory;
pub use shutter::{Shot, Shutter};
pub use xy::nominal_cycle;

use crate::display_list::{Camera, DisplayList, Drawing, LineAlgorithm, Turned};
use crate::geometry::{Affine, Point, Rotation};
use crate::hardware::Tube;
use crate::raster::{Fit, Placing};
use crate::tube::{Afterglow, Canvas, Drive, Exposure, Face, Optics, PixelFormat, picture_bounds};
use crate::units::{Resolution, Seconds};
use crate::xy::{Track, TrackFigure};
use framing::Framing;
use kind::{AnyScreen, MonitorKind};
use std::sync::Arc;

/// Live, a moving picture soon makes new afterglow, and the keys must not wait for more of the old than this.
const LONGEST_LIVE_REPLAY: Seconds = Seconds(1.0);

/// The optics divide by the exposure, so a fade leaves this much of it.
const DARKEST_FADE: f64 = 1e-9;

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

    fn camera(&self, time: Seconds) -> Camera {
        match self {
            Self::Drawing(drawing) => drawing.camera(time),
            Self::Signal(_) => Camera::default(),
        }
    }

    /// What a monitor that has this `rotation` must be given, to show this upright.
    fn turned(&self, rotation: Rotation) -> Self {
        match self {
            _ if rotation == Rotation::None => self.clone(),
            Self::Drawing(drawing) => {
                Self::Drawing(Arc::new(Turned::new(Arc::clone(drawing), rotation)))
            }
            Self::Signal(track) => {
                let mut track = track.clone();
                track.knobs.rotation = rotation;
                Self::Signal(track)
            }
        }
    }
}

/// What is chosen about a monitor apart from its tube.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Setup {
    /// The frame buffer's size, if not the scene's or the mode's.
    pub resolution: Option<Resolution>,
    /// How a picture or a video meets the face, and the shape of its pixels.
    pub fit: Option<Fit>,
    pub pixel_aspect: Option<f64>,
    pub is_interlaced: Option<bool>,
    /// For lines that name no algorithm.
    pub algorithm: LineAlgorithm,
    /// Whether to seek quickly rather than exactly.
    pub is_live: bool,
    pub has_cabinet: bool,
    /// Of the whole monitor, clockwise. The picture stays upright.
    pub rotation: Rotation,
}

impl Setup {
    pub fn placing(self) -> Placing {
        Placing {
            resolution: self.resolution,
            fit: self.fit,
            pixel_aspect: self.pixel_aspect,
            is_interlaced: self.is_interlaced,
        }
    }
}

pub struct Monitor {
    source: Source,
    clock: Clock,
    /// As it was chosen, and then as the source's script has it.
    chosen: Tube,
    tube: Tube,
    /// The same with its settings as they are in the last frame.
    tuned: Tube,
    setup: Setup,
    /// As the viewer has it.
    size: Resolution,
    framing: Framing,
    /// What the user asks of the camera, which wins over what the source asks.
    pub asked_camera: Camera,
    /// Whether [`Self::magnify`] will be called.
    pub is_magnified: bool,
    /// That of the last frame.
    camera: Camera,
    kind: Box<dyn MonitorKind>,
    /// Made with the screen, when the first frame of a size needs them.
    development: Option<Development>,
    /// The pixels of a monitor that is not upright, before they are turned.
    unturned: Vec<u32>,
    /// For the next screen that is made.
    inherited: Option<Afterglow>,
}

/// The optics in front of the screen, and how far the screen's light has got through them.
struct Development {
    /// As the screen has it.
    face: Face,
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
    pub fn new(source: Source, chosen: Tube, setup: Setup, size: Resolution) -> Self {
        let clock = Clock::of(&source);
        let tube = clock.directed(&chosen);
        let turned = clock.retimed(&source).turned(setup.rotation);
        let kind = kind::for_source(&turned, &tube, setup);
        let aspect = picture_bounds(&tube, kind.picture_aspect(&turned)).width();
        Self {
            kind,
            framing: Framing::new(&tube, aspect, setup.has_cabinet, setup.rotation),
            source,
            clock,
            chosen,
            tuned: tube.at(Seconds::ZERO),
            tube,
            setup,
            size,
            asked_camera: Camera::default(),
            is_magnified: false,
            camera: Camera::default(),
            development: None,
            unturned: Vec::new(),
            inherited: None,
        }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn chosen_tube(&self) -> &Tube {
        &self.chosen
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Its times are the tube's.
    pub fn pipeline(&mut self) -> Pipeline<'_> {
        self.kind.pipeline()
    }

    /// What to tell the user, if the picture last drawn was too much for the pipeline.
    pub fn overload(&self) -> Option<&'static str> {
        self.kind.overload()
    }

    /// What to tell the user of how it has been set up.
    pub fn notes(&self) -> &[String] {
        self.kind.notes()
    }

    /// From scene units to picture heights.
    pub fn scene_to_beam(&self) -> Affine {
        let size = self.source.drawing().size();
        self.kind.scene_to_beam() * Turned::transform(size, self.setup.rotation)
    }

    /// The source's own list at `time`, if the pipeline has only a turned one.
    pub fn upright_list(&self, time: Seconds) -> Option<Arc<DisplayList>> {
        (self.setup.rotation != Rotation::None).then(|| self.source.drawing().at(time))
    }

    pub fn size(&self) -> Resolution {
        self.size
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
        self.clock = Clock::of(&source);
        let turned = self.clock.retimed(&source).turned(self.setup.rotation);
        self.kind = self.kind.successor(&turned, &self.tube, self.setup);
        self.source = source;
        if let Some(development) = &mut self.development {
            development.exposed = None;
        }
    }

    /// Takes over what the phosphor of `old` holds, whatever its tube, source and size were. For a new monitor.
    pub fn succeed(&mut self, mut old: Self) {
        self.inherited = match old.development {
            Some(Development { face, .. }) => old.kind.screen(&old.tube, face).afterglow(),
            None => old.inherited,
        };
        if storage::suits(&old.tube) && storage::suits(&self.tube) {
            old.kind.drop_screen();
            let turned = self.clock.retimed(&self.source).turned(self.setup.rotation);
            self.kind = old.kind.successor(&turned, &self.tube, self.setup);
        }
    }

    /// Starts to erase a storage tube at `time`, which has not been exposed yet. Other tubes take no notice.
    pub fn erase(&mut self, time: Seconds) {
        self.kind.erase(self.clock.tube_time(time));
    }

    /// The bytes that frames of `size` will take, beyond those that are held now.
    pub fn more_bytes_for(&self, size: Resolution) -> usize {
        let held = self
            .development
            .as_ref()
            .map_or(0, |held| self.bytes_for(held.face));
        let whole = self.framing.whole_face(&self.tube, size);
        // A cabinet keeps up to a frame of its own, and so does a monitor that is turned.
        let copies = usize::from(self.setup.has_cabinet)
            + usize::from(self.setup.rotation != Rotation::None);
        let screen = self.bytes_for(self.screen_face(whole)).saturating_sub(held);
        screen + copies * size.pixels() * size_of::<[f32; 3]>()
    }

    fn bytes_for(&self, face: Face) -> usize {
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
        let seen_before = self.face();
        self.camera = self
            .asked_camera
            .or(self.source.camera(shot.interval.start));
        let light = self.clock.light(shot.interval.start);
        let shot = &self.clock.tube_shot(shot);
        let mut exposure = self.kind.exposure(shot);
        exposure.loops_after = self.clock.tube_period();
        if self.is_still() {
            exposure.repetition = self.kind.repetition();
        }
        if self.setup.is_live && exposure.repetition.is_none() {
            exposure.longest_replay = LONGEST_LIVE_REPLAY;
        }
        let wanted = Exposed {
            exposure,
            is_settled: self.is_settled(&exposure),
        };
        let time = shot.interval.start.within(exposure.loops_after);
        let is_retuned = self.retune(
            time,
            self.slow_motion_stop(shot.speed) * light.max(DARKEST_FADE),
        );
        let is_on = Drive::new(&self.tube).is_on(time);
        let (_, development) = self.screen();
        let is_switched = development.optics.set_pilot_light(is_on);
        if development
            .exposed
            .is_some_and(|held| held.looks_like(&wanted))
        {
            return is_retuned || is_switched || self.face() != seen_before;
        }
        development.exposed = Some(wanted);
        development.scattered_for_display = None;
        let face = development.face;
        self.kind.expose(&self.tube, face, &exposure);
        true
    }

    /// Moves the settings on to `time`, with the exposure multiplied by `stop`, and says whether any has changed.
    fn retune(&mut self, time: Seconds, stop: f64) -> bool {
        if self.tube.motions.is_empty() && self.tuned.exposure == self.tube.exposure * stop {
            return false;
        }
        let mut tuned = self.tube.at(time);
        tuned.exposure *= stop;
        if tuned == self.tuned {
            return false;
        }
        let (screen, development) = self.screen();
        development.retune(screen, &tuned);
        self.tuned = tuned;
        true
    }

    fn is_still(&self) -> bool {
        self.source.is_still() && self.tube.is_steady()
    }

    fn is_settled(&mut self, exposure: &Exposure) -> bool {
        self.is_still()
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
        self.develop_for(self.face(), canvas);
    }

    /// The same through a lens of this `power`, in a square of `side` pixels whose middle is the viewer's pixel `center`.
    pub fn magnify(&mut self, power: f64, center: Point, side: usize) -> Vec<u32> {
        let center = self.to_viewer().inverse() * center;
        let lens = self
            .face()
            .magnified(power, center, Resolution::new(side, side));
        let mut pixels = vec![0; side * side];
        self.develop_for(
            lens,
            Canvas {
                pixels: &mut pixels,
                stride: side,
            },
        );
        pixels
    }

    fn develop_for<P: PixelFormat>(&mut self, camera: Face, canvas: Canvas<'_, P>) {
        if self.setup.rotation == Rotation::None {
            return self.develop_upright(camera, canvas);
        }
        let mut words = std::mem::take(&mut self.unturned);
        let count = camera.size.pixels() * size_of::<P>() / size_of::<u32>();
        words.resize(count.max(words.len()), 0);
        let pixels: &mut [P] = bytemuck::cast_slice_mut(&mut words[..count]);
        let stride = camera.size.width;
        self.develop_upright(camera, Canvas { pixels, stride });
        self.framing.turn(&camera, pixels, canvas);
        self.unturned = words;
    }

    fn develop_upright<P: PixelFormat>(&mut self, camera: Face, canvas: Canvas<'_, P>) {
        self.prepare::<P>();
        let Some(development) = &mut self.development else {
            return;
        };
        let screen = self.kind.screen(&self.tube, development.face);
        screen.aim(camera);
        development.optics.aim(&self.tuned, camera);
        development.optics.develop(screen, canvas);
    }

    /// The screen and what is in front of it. They are made together, so that they have the same face.
    fn screen(&mut self) -> (&mut dyn AnyScreen, &mut Development) {
        let face = self.screen_face(self.whole_face());
        if self.development.take_if(|old| old.face != face).is_some() {
            self.kind.drop_screen();
        }
        let screen = self.kind.screen(&self.tube, face);
        if let Some(afterglow) = self.inherited.take() {
            screen.inherit(&afterglow);
        }
        let development = self.development.get_or_insert_with(|| {
            let cabinet = self.setup.has_cabinet.then_some(self.setup.rotation);
            let mut development = Development {
                face,
                optics: Optics::new(&self.tube, face, cabinet),
                exposed: None,
                scattered_for_display: None,
            };
            development.retune(screen, &self.tuned);
            development
        });
        (screen, development)
    }
}

impl Development {
    fn retune(&mut self, screen: &mut dyn AnyScreen, tube: &Tube) {
        screen.retune(tube);
        self.optics.retune(tube);
        self.scattered_for_display = None;
    }
}
