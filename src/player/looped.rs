//! A scene that goes round while the clock goes on, so that the afterglow and the sound have no break.

use crate::display_list::{DisplayList, Drawing};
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
        self.original.at(Seconds(time.0 % self.period.0))
    }

    fn is_still(&self) -> bool {
        self.original.is_still()
    }
}
