//! A drawing on a storage tube. After a seek, everything since the last erase is written again.

use super::routine::DrawChanges;
use super::screen::StorageScreen;
use crate::display_list::Drawing;
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::monitor::kind::{AnyScreen, MonitorKind, Pipeline};
use crate::monitor::{Setup, Shot, Source, vector};
use crate::tube::{Exposure, Face};
use crate::units::{Interval, Seconds};
use crate::vector::{Extent, Refresher, TOO_MANY_VECTORS};
use std::sync::Arc;

/// A gap between frames that is shorter than this is written through, and not taken for a seek.
const LONGEST_GAP: Seconds = Seconds(1.0);

pub struct StoredDrawing {
    refresher: Refresher,
    screen: Option<StorageScreen>,
}

impl StoredDrawing {
    pub fn new(
        drawing: &Arc<dyn Drawing>,
        tube: &Tube,
        setup: Setup,
        screen: Option<StorageScreen>,
    ) -> Self {
        Self {
            refresher: vector::refresher(drawing, tube, setup, DrawChanges::new(tube)),
            screen,
        }
    }
}

impl MonitorKind for StoredDrawing {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Storage(&mut self.refresher)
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

    /// A stored picture has no refresh to be steadied.
    fn exposure(&mut self, shot: &Shot) -> Exposure {
        shot.camera()
    }

    /// So it is once the beam rests.
    fn is_unvarying(&mut self, exposure: &Exposure) -> bool {
        let pass = self.refresher.pass(exposure.span().start);
        pass.trace.path().is_empty()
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
        let refresher = &mut self.refresher;
        bring_charge_to(exposure.span().start, screen, refresher);
        let needs = screen.open(exposure);
        vector::strike(&mut screen.phosphor, refresher, needs);
        store(screen, refresher, exposure.span());
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        super::for_source(source, tube, setup, self.screen.take())
    }
}

fn dark_screen(tube: &Tube, face: Face) -> StorageScreen {
    StorageScreen::new(tube, vector::dark_screen(tube, face))
}

fn bring_charge_to(time: Seconds, screen: &mut StorageScreen, refresher: &mut Refresher) {
    let missing = match screen.charged_until {
        Some(until) if until <= time && time - until < LONGEST_GAP => Interval::new(until, time),
        _ => {
            screen.erase(time);
            written_since_erase(refresher, time)
        }
    };
    store(screen, refresher, missing);
}

/// The stretch of time in which the tube was given what it holds at `time`.
fn written_since_erase(refresher: &mut Refresher, time: Seconds) -> Interval {
    if refresher.is_still() {
        let first = refresher.pass(Seconds::ZERO);
        Interval::new(Seconds::ZERO, first.when.end.min(time))
    } else {
        Interval::new(refresher.unbroken_since(time), time)
    }
}

/// Applies the writing and erasing of `span` to the charge.
fn store(screen: &mut StorageScreen, refresher: &mut Refresher, span: Interval) {
    vector::passes_in_batches(refresher, span, |passes| {
        for pass in passes {
            if pass.extent == Extent::Nothing {
                screen.pulse(pass.when, span);
            }
            screen.store(vector::burst(pass), span);
        }
    });
}
