//! An XY monitor: a signal moves the beam itself, with no display list and no refresh.

use super::kind::{self, AnyScreen, MonitorKind, Pipeline};
use super::{Setup, Shot, Source};
use crate::display_list::Drawing;
use crate::geometry::{Affine, fit, map_rect, pixel_bounds};
use crate::hardware::Tube;
use crate::tube::{Exposure, Face, VectorScreen, picture_bounds};
use crate::units::{Hertz, Interval, Seconds};
use crate::vector::XyDriver;
use crate::xy::{Track, TrackFigure};

/// Stands in for a refresh rate.
const NOMINAL_RATE: Hertz = Hertz(60.0);

pub struct XyKind {
    driver: XyDriver,
    scene_to_beam: Affine,
    screen: Option<VectorScreen>,
}

impl XyKind {
    pub fn new(track: &Track, tube: &Tube, screen: Option<VectorScreen>) -> Self {
        Self {
            driver: XyDriver::new(track.clone(), tube),
            scene_to_beam: scene_to_beam(track, tube),
            screen,
        }
    }
}

impl MonitorKind for XyKind {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Xy(&mut self.driver)
    }

    fn scene_to_beam(&self) -> Affine {
        self.scene_to_beam
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        nominal_cycle(time)
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        shot.camera()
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
        self.driver.bursts(needs, |burst| screen.strike(&[burst]));
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        kind::refreshed(source, tube, setup, self.screen.take())
    }
}

/// A signal has no refresh cycles, and is cut into sixtieths of a second instead.
pub fn nominal_cycle(time: Seconds) -> Interval {
    let period = NOMINAL_RATE.period();
    let index = time.steps_since(Seconds::ZERO, period);
    Interval::new(period * index, period * (index + 1.0))
}

/// A signal's scene is the square that a raster would draw it in.
pub fn scene_to_beam(track: &Track, tube: &Tube) -> Affine {
    let scene = pixel_bounds(TrackFigure(track.clone()).size());
    map_rect(scene, fit(1.0, picture_bounds(tube, 1.0)))
}

/// A screen whose reference white suits a signal.
pub fn dark_screen(tube: &Tube, face: Face) -> VectorScreen {
    VectorScreen::new(tube, face, XyDriver::REFERENCE_SPEED, NOMINAL_RATE)
}

pub fn screen_bytes(tube: &Tube, face: Face) -> usize {
    VectorScreen::bytes(tube, face, NOMINAL_RATE)
}
