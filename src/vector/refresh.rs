//! When each pass through the display list starts.
//!
//! A pass starts one refresh period after the last, or when the last has finished if that is later.
//! So the phase depends on everything drawn before. To bound the cost of a seek, time is cut into
//! epochs of whole periods, and a pass starts exactly at the beginning of each.

use super::processor::{DisplayProcessor, Trace};
use crate::display_list::{Beam, DisplayList, Drawing, Item, Items};
use crate::units::{Hertz, Interval, Seconds};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

/// Periods in an epoch: 137 seconds at 60 Hz. A storage tube redraws its list at the start of each,
/// and a seek replays no further back, so its epochs are longer: 18 minutes.
const EPOCH: f64 = 8192.0;
const STORAGE_EPOCH: f64 = 65536.0;
/// Passes kept so that each is made once, though its afterglow spans several frames.
const KEPT_PASSES: usize = 6;
/// Fewer are kept of passes that are so long that their memory matters, and that take seconds each.
const KEPT_RAMPS: usize = 1_000_000;
/// A quick seek works out this many periods, and takes the list to have fitted before them.
const QUICK_SEEK: f64 = 70.0;

/// One cycle of the display.
#[derive(Clone)]
pub struct Pass {
    pub when: Interval,
    pub list: Arc<DisplayList>,
    pub trace: Arc<Trace>,
    pub is_stored: bool,
    /// A storage tube spends this cycle on its erase pulse.
    pub erases: bool,
    /// A storage tube found nothing new in the list.
    is_repeat: bool,
}

/// A cycle's end, from the start of its epoch, and whether it erased.
type Logged = (Seconds, bool);

pub struct Refresher {
    drawing: Arc<dyn Drawing>,
    processor: DisplayProcessor,
    period: Seconds,
    is_storage: bool,
    /// Live, only the look matters, and not that a seek finds the very same phase.
    seeks_quickly: bool,
    logs: BTreeMap<u64, Vec<Logged>>,
    /// The most recently used last.
    passes: VecDeque<Pass>,
}

impl Refresher {
    pub fn new(
        drawing: Arc<dyn Drawing>,
        processor: DisplayProcessor,
        seeks_quickly: bool,
    ) -> Self {
        let (period, is_storage) = (
            Hertz(processor.tube().refresh_hz).period(),
            processor.tube().storage > 0.0,
        );
        Self {
            drawing,
            processor,
            period,
            is_storage,
            seeks_quickly,
            logs: BTreeMap::new(),
            passes: VecDeque::new(),
        }
    }

    pub fn processor(&self) -> &DisplayProcessor {
        &self.processor
    }

    /// Whether the pass last used needed too many vectors to finish.
    pub fn is_cut_short(&self) -> bool {
        self.passes
            .back()
            .is_some_and(|pass| pass.trace.is_cut_short)
    }

    /// The cycle in progress at `time`.
    pub fn pass(&mut self, time: Seconds) -> Pass {
        let time = time.max(Seconds::ZERO);
        let known = self
            .passes
            .iter()
            .position(|pass| pass.when.start <= time && time < pass.when.end);
        let pass = match known.and_then(|index| self.passes.remove(index)) {
            Some(pass) => pass,
            None if self.drawing.is_still() => self.still_pass(time),
            None => self.logged_pass(time),
        };
        self.remember(pass.clone());
        pass
    }

    /// The stretch of time before `time` in which a storage tube was given what it then holds.
    pub fn written_since_erase(&mut self, time: Seconds) -> Interval {
        if self.drawing.is_still() {
            return Interval::new(Seconds::ZERO, self.pass(Seconds::ZERO).when.end.min(time));
        }
        self.pass(time);
        let (epoch, start) = self.epoch(time);
        let log = self.logs.get(&epoch).map_or(&[][..], Vec::as_slice);
        let erased = log
            .iter()
            .rfind(|(end, erased)| *erased && start + *end <= time);
        Interval::new(start + erased.map_or(Seconds::ZERO, |entry| entry.0), time)
    }

    fn remember(&mut self, pass: Pass) {
        self.passes.retain(|kept| kept.when != pass.when);
        let ramps = |passes: &VecDeque<Pass>| {
            passes
                .iter()
                .map(|kept| kept.trace.voltages.ramps.len())
                .sum::<usize>()
        };
        while self.passes.len() >= KEPT_PASSES
            || self.passes.len() > 1 && ramps(&self.passes) > KEPT_RAMPS
        {
            self.passes.pop_front();
        }
        self.passes.push_back(pass);
    }

    fn epoch_length(&self) -> Seconds {
        self.period
            * if self.is_storage {
                STORAGE_EPOCH
            } else {
                EPOCH
            }
    }

    fn epoch(&self, time: Seconds) -> (u64, Seconds) {
        let length = self.epoch_length();
        let epoch = time.steps_since(Seconds::ZERO, length);
        (epoch as u64, length * epoch)
    }

    /// Every pass after the first is alike, so there is nothing to replay.
    fn still_pass(&mut self, time: Seconds) -> Pass {
        let first = self.make(Seconds::ZERO, None);
        if time < first.when.end {
            return first;
        }
        self.remember(first.clone());
        let later = self.make(first.when.end, Some(first.list));
        let length = later.trace.budget().draw_time().max(self.period);
        let index = time.steps_since(first.when.end, length);
        Pass {
            when: Interval::new(
                first.when.end + length * index,
                first.when.end + length * (index + 1.0),
            ),
            ..later
        }
    }

    fn logged_pass(&mut self, time: Seconds) -> Pass {
        let (epoch, start) = self.epoch(time);
        let (length, end) = (
            self.epoch_length(),
            self.epoch_length() * (epoch + 1) as f64,
        );
        self.logs.retain(|other, _| other.abs_diff(epoch) <= 1);
        let mut log = self.logs.remove(&epoch).unwrap_or_default();
        let reached = |log: &[Logged]| log.last().map_or(Seconds::ZERO, |entry| entry.0);
        while self.seeks_quickly && start + reached(&log) + self.period * QUICK_SEEK < time {
            // To a storage tube, what was skipped is as good as erased.
            log.push((reached(&log) + self.period, true));
        }
        let absolute = |offset: Seconds| {
            if offset >= length {
                end
            } else {
                start + offset
            }
        };
        let pass = loop {
            let index = log.partition_point(|entry| absolute(entry.0) <= time);
            let begins = reached(&log[..index]);
            let before = match log[..index].split_last() {
                _ if !self.is_storage => None,
                Some((&(_, false), earlier)) => Some(self.list_at(start + reached(earlier))),
                Some((&(_, true), _)) => None,
                // Nothing counts as drawn, but a page that turns just here is still erased.
                None => (epoch > 0).then(|| {
                    Arc::new(DisplayList {
                        items: Items::default(),
                        page: self.drawing.at(start - self.period).page,
                    })
                }),
            };
            let pass = self.make(start + begins, before);
            if index == log.len() {
                // A cycle is stretched to the epoch's end if another like it would not fit before then.
                let takes = self.duration(&pass);
                log.push((
                    if begins + takes * 1.999 > length {
                        length
                    } else {
                        begins + takes
                    },
                    pass.erases,
                ));
            }
            let pass = Pass {
                when: Interval::new(start + begins, absolute(log[index].0)),
                ..pass
            };
            if time < pass.when.end {
                break pass;
            }
            self.remember(pass);
        };
        self.logs.insert(epoch, log);
        pass
    }

    fn list_at(&self, start: Seconds) -> Arc<DisplayList> {
        let known = self.passes.iter().find(|pass| pass.when.start == start);
        known.map_or_else(|| self.drawing.at(start), |pass| Arc::clone(&pass.list))
    }

    fn duration(&self, pass: &Pass) -> Seconds {
        if pass.erases {
            Seconds(self.processor.tube().erase_s)
        } else {
            pass.trace.budget().draw_time().max(self.period)
        }
    }

    /// The pass that starts at `start`. A storage tube leaves out what it drew from the list `before`.
    fn make(&self, start: Seconds, before: Option<Arc<DisplayList>>) -> Pass {
        let list = self.list_at(start);
        let before = before.filter(|_| self.is_storage);
        let erases = before
            .as_ref()
            .is_some_and(|before| before.page != list.page);
        let is_unchanged = before
            .as_ref()
            .is_some_and(|before| Arc::ptr_eq(before, &list));
        let reusable = |pass: &&Pass| {
            Arc::ptr_eq(&pass.list, &list) && (!self.is_storage || is_unchanged && pass.is_repeat)
        };
        let trace = self.passes.iter().find(reusable).map_or_else(
            || {
                let is_drawn = |index: usize, item: &Item| {
                    before
                        .as_ref()
                        .is_some_and(|before| before.items.get(index) == Some(item))
                };
                let items = list.items.iter().enumerate();
                let fresh = items.filter(|(index, item)| {
                    !erases
                        && (item.pen.beam == Beam::WriteThrough
                            || !is_unchanged && !is_drawn(*index, item))
                });
                Arc::new(self.processor.trace(fresh))
            },
            |pass| Arc::clone(&pass.trace),
        );
        let pass = Pass {
            when: Interval::default(),
            list,
            trace,
            is_stored: self.is_storage,
            erases,
            is_repeat: is_unchanged,
        };
        Pass {
            when: Interval::new(start, start + self.duration(&pass)),
            ..pass
        }
    }
}
