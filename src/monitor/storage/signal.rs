//! A signal on a storage tube. Nothing erases it, so after a seek only its last few seconds are written again.

use super::screen::StorageScreen;
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::monitor::kind::{AnyScreen, MonitorKind, Pipeline};
use crate::monitor::{Setup, Shot, Source, xy};
use crate::tube::{Exposure, Face};
use crate::units::{Interval, Seconds};
use crate::vector::XyDriver;
use crate::xy::Track;

const LONGEST_REPLAY: Seconds = Seconds(5.0);

pub struct StoredSignal {
    driver: XyDriver,
    scene_to_beam: Affine,
    screen: Option<StorageScreen>,
}

impl StoredSignal {
    pub fn new(track: &Track, tube: &Tube, screen: Option<StorageScreen>) -> Self {
        Self {
            driver: XyDriver::new(track.clone(), tube),
            scene_to_beam: xy::scene_to_beam(track, tube),
            screen,
        }
    }
}

impl MonitorKind for StoredSignal {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Xy(&mut self.driver)
    }

    fn scene_to_beam(&self) -> Affine {
        self.scene_to_beam
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        xy::nominal_cycle(time)
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        shot.camera()
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &dyn AnyScreen {
        let screen = self.screen.get_or_insert_with(|| dark_screen(tube, face));
        &screen.phosphor
    }

    fn drop_screen(&mut self) {
        self.screen = None;
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let screen = self.screen.get_or_insert_with(|| dark_screen(tube, face));
        let span = exposure.span();
        if screen.charged_until != Some(span.start) {
            replay_until(span.start, screen, &mut self.driver);
        }
        let needs = screen.open(exposure);
        self.driver.bursts(needs, |burst| {
            screen.phosphor.strike(&[burst]);
            screen.store(burst, span);
        });
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        super::for_source(source, tube, setup, self.screen.take())
    }
}

fn dark_screen(tube: &Tube, face: Face) -> StorageScreen {
    StorageScreen::new(tube, xy::dark_screen(tube, face))
}

fn replay_until(time: Seconds, screen: &mut StorageScreen, driver: &mut XyDriver) {
    let written = Interval::new((time - LONGEST_REPLAY).max(Seconds::ZERO), time);
    screen.erase(time);
    driver.bursts(written, |burst| screen.store(burst, written));
}
