//! The direct-view storage tube: flood guns keep lit whatever the writing beam has charged.
//!
//! [`routine`] decides what each pass draws and when the tube is erased. [`screen`] turns strokes into
//! charge, and gives an erase its flash. [`drawing`] and [`signal`] join those to the two kinds of source,
//! and write the picture again after a seek. [`marks`] carries it to a screen of another size, and
//! [`erasable`] lets a drawing be erased by hand.

mod drawing;
mod erasable;
mod marks;
mod routine;
mod screen;
mod signal;

use super::kind::MonitorKind;
use super::{Setup, Source};
use crate::hardware::{Display, Tube};
use drawing::StoredDrawing;
use screen::ScreenSlot;
use signal::StoredSignal;

pub fn suits(tube: &Tube) -> bool {
    tube.display == Display::Vector && tube.storage > 0.0
}

pub fn for_source(
    source: &Source,
    tube: &Tube,
    setup: Setup,
    slot: Option<ScreenSlot>,
) -> Box<dyn MonitorKind> {
    let slot = slot.unwrap_or_else(|| ScreenSlot::new(setup.is_live));
    match source {
        Source::Drawing(drawing) => Box::new(StoredDrawing::new(drawing, tube, setup, slot)),
        Source::Signal(track) => Box::new(StoredSignal::new(track, tube, slot)),
    }
}
