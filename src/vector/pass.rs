//! One pass through the display list, and the making and keeping of passes.

use super::processor::{DisplayProcessor, Trace};
use crate::display_list::{DisplayList, Drawing, Item};
use crate::units::{Hertz, Interval, Seconds};
use std::collections::VecDeque;
use std::sync::Arc;

/// Passes kept so that each is made once, though its afterglow spans several frames.
const KEPT_PASSES: usize = 6;
/// Fewer are kept of passes that are so long that their memory matters, and that take seconds each.
const KEPT_RAMPS: usize = 1_000_000;

/// One cycle of the display.
#[derive(Clone)]
pub struct Pass {
    pub when: Interval,
    pub list: Arc<DisplayList>,
    pub trace: Arc<Trace>,
    pub extent: Extent,
    /// The time that it needs. The last of an epoch is given more.
    pub(super) takes: Seconds,
}

/// How much of its list a pass draws.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// Some items, which are the same in every such pass through one list.
    Standing,
    /// Some items, which depend on what was drawn before.
    Changes,
    /// The pass is a pause.
    Nothing,
}

pub struct PassMaker {
    pub(super) drawing: Arc<dyn Drawing>,
    pub(super) processor: DisplayProcessor,
    /// The least time from one pass to the next.
    pub(super) period: Seconds,
    /// The most recently used last.
    kept: VecDeque<Pass>,
}

impl PassMaker {
    pub(super) fn new(drawing: Arc<dyn Drawing>, processor: DisplayProcessor) -> Self {
        Self {
            drawing,
            period: Hertz(processor.tube().refresh_hz).period(),
            processor,
            kept: VecDeque::new(),
        }
    }

    /// The list of a pass that starts at `start`.
    pub fn list_at(&self, start: Seconds) -> Arc<DisplayList> {
        match self.kept.iter().find(|pass| pass.when.start == start) {
            Some(pass) => Arc::clone(&pass.list),
            None => self.drawing.at(start),
        }
    }

    /// The list as it is one period before `time`.
    pub fn list_before(&self, time: Seconds) -> Arc<DisplayList> {
        self.drawing.at(time - self.period)
    }

    pub fn whole(&self, start: Seconds, list: Arc<DisplayList>) -> Pass {
        self.part(start, &list, Extent::Whole, list.items.iter().enumerate())
    }

    /// A pass through `list` that draws only the items `drawn`, which come with their places in it.
    pub fn part<'a>(
        &'a self,
        start: Seconds,
        list: &Arc<DisplayList>,
        extent: Extent,
        drawn: impl Iterator<Item = (usize, &'a Item)> + Clone,
    ) -> Pass {
        let kept = self.kept_trace(list, extent);
        let trace = kept.unwrap_or_else(|| match extent {
            Extent::Whole => Arc::new(self.processor.trace_whole(&list.items)),
            _ => Arc::new(self.processor.trace(drawn)),
        });
        let takes = self.time_for(&trace);
        Pass {
            when: Interval::new(start, start + takes),
            list: Arc::clone(list),
            trace,
            extent,
            takes,
        }
    }

    pub fn pause(&self, start: Seconds, list: Arc<DisplayList>, length: Seconds) -> Pass {
        Pass {
            when: Interval::new(start, start + length),
            list,
            trace: Arc::new(self.processor.trace(std::iter::empty())),
            extent: Extent::Nothing,
            takes: length,
        }
    }

    /// The time from the start of a pass that draws `trace` to the start of the next.
    pub(super) fn time_for(&self, trace: &Trace) -> Seconds {
        trace.budget().draw_time().max(self.period)
    }

    fn kept_trace(&self, list: &Arc<DisplayList>, extent: Extent) -> Option<Arc<Trace>> {
        if extent == Extent::Changes {
            return None;
        }
        let is_alike = |pass: &&Pass| pass.extent == extent && Arc::ptr_eq(&pass.list, list);
        let alike = self.kept.iter().find(is_alike)?;
        Some(Arc::clone(&alike.trace))
    }

    /// Takes out the kept pass that is in progress at `time`.
    pub(super) fn take(&mut self, time: Seconds) -> Option<Pass> {
        let is_in_progress = |pass: &Pass| pass.when.start <= time && time < pass.when.end;
        let index = self.kept.iter().position(is_in_progress)?;
        self.kept.remove(index)
    }

    pub(super) fn keep(&mut self, pass: Pass) {
        self.kept.retain(|kept| kept.when != pass.when);
        while self.is_full() {
            self.kept.pop_front();
        }
        self.kept.push_back(pass);
    }

    fn is_full(&self) -> bool {
        let ramps = self.kept.iter().map(|pass| pass.trace.voltages.ramps.len());
        self.kept.len() >= KEPT_PASSES || (self.kept.len() > 1 && ramps.sum::<usize>() > KEPT_RAMPS)
    }

    pub(super) fn last_kept(&self) -> Option<&Pass> {
        self.kept.back()
    }
}
