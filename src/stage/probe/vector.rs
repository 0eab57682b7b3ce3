//! A probe on a display processor.

use super::TimeSpent;
use crate::stage::quantities::bytes;
use crate::tube::Stroke;
use crate::units::{Interval, Seconds};
use crate::vector::{Extent, Pass};

pub struct VectorProbe {
    pub(super) pass: Pass,
    is_stored: bool,
}

impl VectorProbe {
    pub(super) fn refreshed(pass: Pass) -> Self {
        Self {
            pass,
            is_stored: false,
        }
    }

    pub(super) fn stored(pass: Pass) -> Self {
        Self {
            pass,
            is_stored: true,
        }
    }

    pub(super) fn ramps(&self) -> &[Stroke] {
        &self.pass.trace.voltages.ramps
    }

    /// The vector in progress at `time`, with the dark moves that lead to it.
    pub(super) fn vector_at(&self, time: Seconds) -> Interval {
        let cycle = self.pass.when;
        let ends = || {
            let lit = self.ramps().iter().filter(|ramp| ramp.is_lit());
            lit.map(|ramp| cycle.start + Seconds(ramp.end()))
        };
        let start = ends().rfind(|end| *end <= time).unwrap_or(cycle.start);
        let end = ends().find(|end| *end > time).unwrap_or(cycle.end);
        Interval::new(start, end.min(cycle.end))
    }

    pub(super) fn status(&self, time: Seconds) -> String {
        let pass = &self.pass;
        if pass.extent == Extent::Nothing {
            return "erasing".into();
        }
        let Some(ramp) = pass.trace.ramp_at(time - pass.when.start) else {
            return "idle until the next refresh".into();
        };
        let items = &pass.list.items;
        let index = pass.trace.voltages.items[ramp] as usize;
        let name = items
            .get(index)
            .map_or("item", |item| item.primitive.name());
        let action = action(&self.ramps()[ramp]);
        format!("item {} of {}, {name}: {action}", index + 1, items.len())
    }

    pub(super) fn time_spent(&self) -> TimeSpent {
        let budget = self.pass.trace.budget();
        TimeSpent::new(self.pass.when, budget.lit_time, budget.blank_time)
    }

    pub(super) fn facts(&self) -> String {
        if self.is_stored {
            let items = self.pass.list.items.len();
            return format!("vector · stored, no refresh · {items} items");
        }
        let hertz = 1.0 / self.pass.when.length().0;
        let memory = bytes(self.pass.trace.budget().bytes);
        format!("vector · {hertz:.1} Hz · display list {memory}")
    }
}

fn action(ramp: &Stroke) -> &'static str {
    let moves = ramp.from != ramp.to;
    if ramp.is_lit() {
        if moves { "draw" } else { "dwell" }
    } else if moves {
        "move"
    } else {
        "settle"
    }
}
