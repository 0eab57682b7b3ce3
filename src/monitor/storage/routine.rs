//! What a storage tube draws in each pass: only what it does not hold, and nothing while it is erased.

use crate::display_list::{DisplayList, Items};
use crate::hardware::Tube;
use crate::units::Seconds;
use crate::vector::{Extent, Pass, PassMaker, Previous, Routine};
use std::sync::Arc;

pub struct DrawChanges {
    /// The length of the erase pulse, which is a pause between passes.
    erase_time: Seconds,
}

impl DrawChanges {
    pub fn new(tube: &Tube) -> Self {
        Self {
            erase_time: Seconds(tube.erase_s),
        }
    }
}

impl Routine for DrawChanges {
    /// The list is drawn again at the start of each epoch, and a seek replays no further back. So epochs
    /// are long: 18 minutes at 60 Hz.
    fn periods_in_epoch(&self) -> f64 {
        65536.0
    }

    fn pass(&self, maker: &PassMaker, start: Seconds, previous: Previous) -> Pass {
        let held = match previous {
            // What a quick seek skipped is as good as erased.
            Previous::Nothing => return maker.whole(start, maker.list_at(start)),
            Previous::PassAt(time) => maker.list_at(time),
            // Nothing counts as drawn, but a page that turns just here is still erased.
            Previous::Epoch => Arc::new(DisplayList {
                palette: None,
                items: Items::default(),
                page: maker.list_before(start).page,
            }),
        };
        let list = maker.list_at(start);
        if held.page != list.page {
            return maker.pause(start, list, self.erase_time);
        }
        let extent = if Arc::ptr_eq(&held, &list) {
            Extent::Standing
        } else {
            Extent::Changes
        };
        maker.part(start, &list, extent, list.items.beyond(&held.items))
    }
}
