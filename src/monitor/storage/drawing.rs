//! A drawing on a storage tube. After a seek, everything since the last erase is written again.

use super::erasable::Erasable;
use super::routine::DrawChanges;
use super::screen::{ScreenSlot, StorageScreen};
use crate::display_list::Drawing;
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::monitor::kind::{AnyScreen, MonitorKind, Pipeline};
use crate::monitor::{Setup, Shot, Source, vector};
use crate::tube::{Exposure, Face, Repetition};
use crate::units::{Interval, Seconds};
use crate::vector::{Extent, Refresher, TOO_MANY_VECTORS};
use std::sync::Arc;

/// A gap between frames that is shorter than this is written through, and not taken for a seek.
const LONGEST_GAP: Seconds = Seconds(1.0);

pub struct StoredDrawing {
    drawing: Arc<Erasable>,
    refresher: Refresher,
    slot: ScreenSlot,
}

impl StoredDrawing {
    pub fn new(drawing: &Arc<dyn Drawing>, tube: &Tube, setup: Setup, slot: ScreenSlot) -> Self {
        let drawing = Arc::new(Erasable::new(Arc::clone(drawing)));
        let shared: Arc<dyn Drawing> = drawing.clone();
        Self {
            drawing,
            refresher: vector::refresher(&shared, tube, setup, DrawChanges::new(tube)),
            slot,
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
        self.drawing.is_still() && pass.trace.path().is_empty()
    }

    /// After the first pass, only what is written through is drawn.
    fn repetition(&mut self) -> Option<Repetition> {
        if !self.drawing.is_still() {
            return None;
        }
        let since = self.cycle(Seconds::ZERO).end;
        let period = self.cycle(since).length();
        Some(Repetition { since, period })
    }

    fn erase(&mut self, time: Seconds) {
        self.drawing.erase(time);
    }

    fn screen_bytes(&self, tube: &Tube, face: Face) -> usize {
        vector::screen_bytes(tube, face)
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen {
        &mut self
            .slot
            .screen(tube, || vector::dark_screen(tube, face))
            .phosphor
    }

    fn drop_screen(&mut self) {
        self.slot.drop_screen();
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let screen = self.slot.screen(tube, || vector::dark_screen(tube, face));
        let refresher = &mut self.refresher;
        let start = exposure.span().start;
        let missing = gap_before(start, screen).unwrap_or_else(|| {
            strike_first_pass(exposure, screen, refresher);
            screen.erase(start);
            written_since_erase(refresher, start)
        });
        store(screen, refresher, missing);
        if std::mem::take(&mut screen.lacks_marks) {
            let written = written_since_erase(refresher, start);
            store(screen, refresher, written);
        }
        let needs = screen.open(exposure);
        vector::strike(&mut screen.phosphor, refresher, needs);
        store(screen, refresher, exposure.span());
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        super::for_source(source, tube, setup, Some(std::mem::take(&mut self.slot)))
    }
}

/// What the charge lacks to be right at `time`, unless getting there is a seek.
fn gap_before(time: Seconds, screen: &StorageScreen) -> Option<Interval> {
    let until = screen.charged_until?;
    (until <= time && time - until < LONGEST_GAP).then(|| Interval::new(until, time))
}

/// Brings the afterglow up to where a still picture starts to repeat, so that all the rest can be folded.
fn strike_first_pass(exposure: &Exposure, screen: &mut StorageScreen, refresher: &mut Refresher) {
    if let Some(Repetition { since, .. }) = exposure.repetition
        && exposure.span().start - since > Repetition::SHORTEST_FOLDED
    {
        let first_pass = Exposure::single(Interval::new(Seconds::ZERO, since), since);
        let needs = screen.phosphor.open(&first_pass);
        vector::strike(&mut screen.phosphor, refresher, needs);
        screen.phosphor.close();
    }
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
