//! When each pass through the display list starts.
//!
//! A pass starts one refresh period after the last, or when the last has finished if that is later.
//! So the phase depends on everything drawn before. To bound the cost of a seek, time is cut into
//! epochs of whole periods, and a pass starts exactly at the beginning of each.

use super::pass::{Extent, Pass, PassMaker};
use super::processor::DisplayProcessor;
use crate::display_list::Drawing;
use crate::units::{Interval, Seconds};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A quick seek works out this many periods, and takes the list to have fitted before them.
const QUICK_SEEK: f64 = 70.0;
/// The room that a pass and another like it need, in lengths of one: two, less enough for rounding.
const ROOM_FOR_TWO: f64 = 1.999;

/// Decides what each pass draws.
pub trait Routine: Send + Sync {
    fn periods_in_epoch(&self) -> f64;

    fn pass(&self, maker: &PassMaker, start: Seconds, previous: Previous) -> Pass;
}

/// What comes just before a pass.
#[derive(Clone, Copy)]
pub enum Previous {
    /// Switching on, a pause, or time that a quick seek skipped.
    Nothing,
    /// A pass that started at this time.
    PassAt(Seconds),
    /// Another epoch, whose passes may never have been worked out.
    Epoch,
}

/// The routine of a refreshed display: every pass draws the whole list.
pub struct RedrawAll;

impl Routine for RedrawAll {
    /// 137 seconds at 60 Hz.
    fn periods_in_epoch(&self) -> f64 {
        8192.0
    }

    fn pass(&self, maker: &PassMaker, start: Seconds, _: Previous) -> Pass {
        maker.whole(start, maker.list_at(start))
    }
}

pub struct Refresher {
    maker: PassMaker,
    routine: Box<dyn Routine>,
    /// Live, only the look matters, and not that a seek finds the very same phase.
    seeks_quickly: bool,
    /// By number: the one last used, and its neighbours.
    epochs: BTreeMap<u64, Epoch>,
}

impl Refresher {
    pub fn new(
        drawing: Arc<dyn Drawing>,
        processor: DisplayProcessor,
        routine: impl Routine + 'static,
        seeks_quickly: bool,
    ) -> Self {
        Self {
            maker: PassMaker::new(drawing, processor),
            routine: Box::new(routine),
            seeks_quickly,
            epochs: BTreeMap::new(),
        }
    }

    pub fn processor(&self) -> &DisplayProcessor {
        &self.maker.processor
    }

    pub fn is_still(&self) -> bool {
        self.maker.drawing.is_still()
    }

    /// Whether the pass last used needed too many vectors to finish.
    pub fn is_cut_short(&self) -> bool {
        let last = self.maker.last_kept();
        last.is_some_and(|pass| pass.trace.is_cut_short)
    }

    /// The cycle in progress at `time`.
    pub fn pass(&mut self, time: Seconds) -> Pass {
        let time = time.max(Seconds::ZERO);
        let pass = match self.maker.take(time) {
            Some(pass) => pass,
            None if self.is_still() => self.still_pass(time),
            None => self.moving_pass(time),
        };
        self.maker.keep(pass.clone());
        pass
    }

    /// When the passes of a moving picture that lead up to `time` began: after a break, or with the epoch.
    pub fn unbroken_since(&mut self, time: Seconds) -> Seconds {
        self.pass(time);
        let blank = self.blank_epoch(time);
        let epoch = self.epochs.get(&blank.number).unwrap_or(&blank);
        epoch.unbroken_since(time)
    }

    /// Every pass after the first is alike, so there is nothing to replay.
    fn still_pass(&mut self, time: Seconds) -> Pass {
        let first = self.make(Seconds::ZERO, Previous::Nothing);
        let first_end = first.when.end;
        if time < first_end {
            return first;
        }
        self.maker.keep(first);
        let later = self.make(first_end, Previous::PassAt(Seconds::ZERO));
        let length = self.maker.time_for(&later.trace);
        let index = time.steps_since(first_end, length);
        let start = |index: f64| first_end + length * index;
        Pass {
            when: Interval::new(start(index), start(index + 1.0)),
            ..later
        }
    }

    /// Works out the passes of the epoch as far as `time`, unless that has been done.
    fn moving_pass(&mut self, time: Seconds) -> Pass {
        let blank = self.blank_epoch(time);
        let number = blank.number;
        self.epochs.retain(|other, _| other.abs_diff(number) <= 1);
        let mut epoch = self.epochs.remove(&number).unwrap_or(blank);
        if self.seeks_quickly {
            epoch.skip_towards(time, self.maker.period);
        }
        let pass = loop {
            let index = epoch.cycles_ended_by(time);
            let start = epoch.start_of(index);
            let mut pass = self.make(start, epoch.previous(index));
            if index == epoch.cycles.len() {
                epoch.append(&pass);
            }
            pass.when = Interval::new(start, epoch.end_of(&epoch.cycles[index]));
            if time < pass.when.end {
                break pass;
            }
            self.maker.keep(pass);
        };
        self.epochs.insert(number, epoch);
        pass
    }

    fn make(&self, start: Seconds, previous: Previous) -> Pass {
        self.routine.pass(&self.maker, start, previous)
    }

    /// The epoch that `time` lies in, with no cycles worked out.
    fn blank_epoch(&self, time: Seconds) -> Epoch {
        let length = self.maker.period * self.routine.periods_in_epoch();
        let number = time.steps_since(Seconds::ZERO, length);
        Epoch {
            number: number as u64,
            start: length * number,
            length,
            cycles: Vec::new(),
        }
    }
}

/// The timing of one epoch, as far as it has been worked out.
struct Epoch {
    number: u64,
    start: Seconds,
    length: Seconds,
    cycles: Vec<LoggedCycle>,
}

struct LoggedCycle {
    /// From the start of the epoch.
    end: Seconds,
    /// Whether it was a pause or was skipped, so that the next pass has none before it.
    is_break: bool,
}

impl Epoch {
    /// When the cycle `index` starts, from the start of the epoch.
    fn offset_of(&self, index: usize) -> Seconds {
        match index.checked_sub(1) {
            Some(before) => self.cycles[before].end,
            None => Seconds::ZERO,
        }
    }

    fn start_of(&self, index: usize) -> Seconds {
        self.start + self.offset_of(index)
    }

    /// The last cycle ends exactly where the next epoch starts, however the sums round.
    fn end_of(&self, cycle: &LoggedCycle) -> Seconds {
        if cycle.end >= self.length {
            self.length * (self.number + 1) as f64
        } else {
            self.start + cycle.end
        }
    }

    fn cycles_ended_by(&self, time: Seconds) -> usize {
        self.cycles
            .partition_point(|cycle| self.end_of(cycle) <= time)
    }

    fn previous(&self, index: usize) -> Previous {
        match index.checked_sub(1) {
            Some(before) if self.cycles[before].is_break => Previous::Nothing,
            Some(before) => Previous::PassAt(self.start_of(before)),
            None if self.number == 0 => Previous::Nothing,
            None => Previous::Epoch,
        }
    }

    fn unbroken_since(&self, time: Seconds) -> Seconds {
        let breaks = self.cycles.iter().filter(|cycle| cycle.is_break);
        let mut ends = breaks.map(|cycle| self.start + cycle.end);
        ends.rfind(|end| *end <= time).unwrap_or(self.start)
    }

    /// A cycle is stretched to the epoch's end if another like it would not fit before then.
    fn append(&mut self, pass: &Pass) {
        let offset = self.offset_of(self.cycles.len());
        let is_last = offset + pass.takes * ROOM_FOR_TWO > self.length;
        self.cycles.push(LoggedCycle {
            end: if is_last {
                self.length
            } else {
                offset + pass.takes
            },
            is_break: pass.extent == Extent::Nothing,
        });
    }

    /// Logs cycles of one `period` each, until only [`QUICK_SEEK`] periods are left before `time`.
    fn skip_towards(&mut self, time: Seconds, period: Seconds) {
        while self.start_of(self.cycles.len()) + period * QUICK_SEEK < time {
            self.cycles.push(LoggedCycle {
                end: self.offset_of(self.cycles.len()) + period,
                is_break: true,
            });
        }
    }
}
