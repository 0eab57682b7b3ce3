//! The direct-view storage tube: flood guns keep lit whatever the writing beam has charged.
//!
//! [`routine`] decides what each pass draws and when the tube is erased. [`screen`] turns strokes into
//! charge, and gives an erase its flash. [`drawing`] and [`signal`] join those to the two kinds of source,
//! and write the picture again after a seek.

mod drawing;
mod routine;
mod screen;
mod signal;

use super::kind::MonitorKind;
use super::{Setup, Source};
use crate::hardware::Tube;
use drawing::StoredDrawing;
use screen::StorageScreen;
use signal::StoredSignal;

/// Whether a vector tube is a storage tube.
pub fn suits(tube: &Tube) -> bool {
    tube.storage > 0.0
}

pub fn for_source(
    source: &Source,
    tube: &Tube,
    setup: Setup,
    screen: Option<StorageScreen>,
) -> Box<dyn MonitorKind> {
    match source {
        Source::Drawing(drawing) => Box::new(StoredDrawing::new(drawing, tube, setup, screen)),
        Source::Signal(track) => Box::new(StoredSignal::new(track, tube, screen)),
    }
}
