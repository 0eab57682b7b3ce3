//! A scene that goes round while the clock goes on, so that the afterglow and the sound have no break.

use crate::display_list::{Camera, DisplayList, Drawing};
use crate::script::Script;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

pub struct Looped {
    pub original: Arc<dyn Drawing>,
    pub period: Seconds,
}

impl Drawing for Looped {
    fn size(&self) -> Resolution {
        self.original.size()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        self.original.at(time.within(self.period()))
    }

    fn is_still(&self) -> bool {
        self.original.is_still()
    }

    fn period(&self) -> Option<Seconds> {
        Some(self.period)
    }

    fn camera(&self, time: Seconds) -> Camera {
        self.original.camera(time.within(self.period()))
    }

    fn script(&self) -> Option<&Arc<Script>> {
        self.original.script()
    }
}
