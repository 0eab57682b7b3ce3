//! What each kind of monitor must do, and which kind suits a source and a tube.
//!
//! A kind owns its pipeline and its screen. To add one, implement [`MonitorKind`] in a file of its own
//! and choose it in [`for_source`].

use super::raster::RasterKind;
use super::shutter::Shot;
use super::vector::VectorKind;
use super::xy::XyKind;
use super::{Setup, Source, storage};
use crate::geometry::Affine;
use crate::hardware::{Display, Tube};
use crate::raster::RasterPipeline;
use crate::tube::{Afterglow, Emission, Exposure, Face, RasterScreen, Repetition, VectorScreen};
use crate::units::{Interval, Seconds};
use crate::vector::{Refresher, XyDriver};

/// Cycles handed to a screen at once. It bounds the memory of a long exposure or a seek.
const BATCH: usize = 6;

/// A way of driving the beam, with the screen that suits it.
///
/// The two have different lives: a new size needs a new screen, and a new source a new pipeline.
pub trait MonitorKind: Send + Sync {
    fn pipeline(&mut self) -> Pipeline<'_>;

    /// The picture's width over its height.
    fn picture_aspect(&self, source: &Source) -> f64 {
        source.aspect()
    }

    /// From scene units to picture heights.
    fn scene_to_beam(&self) -> Affine;

    /// The refresh cycle in progress at `time`.
    fn cycle(&mut self, time: Seconds) -> Interval;

    /// What to tell the user, if the picture last drawn was too much for the pipeline.
    fn overload(&self) -> Option<&'static str> {
        None
    }

    /// What to tell the user of how it has been set up.
    fn notes(&self) -> &[String] {
        &[]
    }

    /// The light that `shot` gathers.
    fn exposure(&mut self, shot: &Shot) -> Exposure;

    /// Whether every such exposure of a still picture is alike.
    fn is_unvarying(&mut self, exposure: &Exposure) -> bool {
        exposure.is_whole_cycles
    }

    /// How the beam's path repeats, given that the source is still.
    fn repetition(&mut self) -> Option<Repetition> {
        Some(Repetition {
            since: Seconds::ZERO,
            period: self.cycle(Seconds::ZERO).length(),
        })
    }

    /// Starts to erase a storage tube at `time`.
    fn erase(&mut self, _time: Seconds) {}

    /// The bytes that a screen for `face` takes.
    fn screen_bytes(&self, tube: &Tube, face: Face) -> usize;

    /// The screen. If there is none, a dark one is made for `face`.
    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen;

    fn drop_screen(&mut self);

    /// Drives the beam over [`Self::screen`] for as long as `exposure` needs.
    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure);

    /// The kind that shows `source` on the same tube. It takes over the screen, glow and all.
    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind>;
}

pub fn for_source(source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
    match tube.display {
        Display::Raster => Box::new(RasterKind::new(source, tube, setup, None)),
        Display::Vector if storage::suits(tube) => storage::for_source(source, tube, setup, None),
        Display::Vector => refreshed(source, tube, setup, None),
    }
}

/// The kind for a vector tube that stores nothing.
pub fn refreshed(
    source: &Source,
    tube: &Tube,
    setup: Setup,
    screen: Option<VectorScreen>,
) -> Box<dyn MonitorKind> {
    match source {
        Source::Drawing(drawing) => Box::new(VectorKind::new(drawing, tube, setup, screen)),
        Source::Signal(track) => Box::new(XyKind::new(track, tube, screen)),
    }
}

/// A monitor's pipeline, lent so that it can be probed or tapped.
pub enum Pipeline<'a> {
    Raster(&'a mut RasterPipeline),
    Vector(&'a mut Refresher),
    /// A vector pipeline whose passes draw only what the tube does not hold. A pause is an erase.
    Storage(&'a mut Refresher),
    Xy(&'a mut XyDriver),
}

impl Pipeline<'_> {
    /// Does the pipeline's own work for the cycle in which `span` ends, and keeps the result for when it is exposed.
    #[cfg(feature = "bench")]
    pub fn look_ahead(self, span: Interval) {
        let time = Seconds(span.end.0.next_down());
        match self {
            Self::Raster(raster) => _ = raster.controller.picture_at(time),
            Self::Vector(refresher) | Self::Storage(refresher) => {
                _ = refresher.pass(time).trace.path();
            }
            Self::Xy(_) => {}
        }
    }
}

/// What a monitor needs of a screen, however it is driven.
pub trait AnyScreen: Emission {
    /// The time after which a steady picture has its final brightness.
    fn settling_time(&self) -> Seconds;

    /// Takes on those of the settings of `tube` that can change in time.
    fn retune(&mut self, tube: &Tube);

    /// From now on its light is given at the pixels of `camera`.
    fn aim(&mut self, camera: Face);

    /// `None` if it has never been exposed.
    fn afterglow(&self) -> Option<Afterglow>;

    /// For a screen that is still dark.
    fn inherit(&mut self, afterglow: &Afterglow);
}

impl AnyScreen for RasterScreen {
    fn settling_time(&self) -> Seconds {
        RasterScreen::settling_time(self)
    }

    fn retune(&mut self, tube: &Tube) {
        RasterScreen::retune(self, tube);
    }

    fn aim(&mut self, camera: Face) {
        RasterScreen::aim(self, camera);
    }

    fn afterglow(&self) -> Option<Afterglow> {
        RasterScreen::afterglow(self)
    }

    fn inherit(&mut self, afterglow: &Afterglow) {
        RasterScreen::inherit(self, afterglow);
    }
}

impl AnyScreen for VectorScreen {
    fn settling_time(&self) -> Seconds {
        VectorScreen::settling_time(self)
    }

    fn retune(&mut self, tube: &Tube) {
        VectorScreen::retune(self, tube);
    }

    fn aim(&mut self, camera: Face) {
        VectorScreen::aim(self, camera);
    }

    fn afterglow(&self) -> Option<Afterglow> {
        VectorScreen::afterglow(self)
    }

    fn inherit(&mut self, afterglow: &Afterglow) {
        VectorScreen::inherit(self, afterglow);
    }
}

/// Hands every cycle in `span` to `take`. `cycle_at` gives the one in progress at a time, and when it ends.
pub fn in_batches<T>(
    span: Interval,
    mut cycle_at: impl FnMut(Seconds) -> (T, Seconds),
    mut take: impl FnMut(&[T]),
) {
    let mut batch = Vec::with_capacity(BATCH);
    let mut time = span.start;
    while time < span.end {
        let (cycle, end) = cycle_at(time);
        batch.push(cycle);
        time = end.max(Seconds(time.0.next_up()));
        if batch.len() == BATCH || time >= span.end {
            take(&batch);
            batch.clear();
        }
    }
}
