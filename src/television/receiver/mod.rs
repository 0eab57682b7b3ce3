//! The receiver. It is set up for a timing, as a set's holds are, and from then on sees only the wire.
//!
//! Its loops settle within a few lines, so each field is worked out afresh from a stretch that starts before
//! its vertical sync. No field depends on the one before, and so a seek gives what playing would have.

mod burst;
mod decoder;
mod demodulator;
mod field;
mod flywheel;
pub(super) mod sync;

pub use field::{Field, MonitoredLine};

use super::format::Window;
use super::wire::Wire;
use crate::broadcast::Timing;
use crate::hardware::Tube;
use decoder::Decoder;
use std::ops::Range;
use std::sync::Arc;
use sync::Separated;

/// A field's stretch has so many lines before its vertical sync, and so many after the next.
const LINES_BEFORE: i64 = 2;
const LINES_AFTER: i64 = 6;
/// The lines at its start in which the vertical sync is looked for first.
const USUAL_SYNC: Range<usize> = 0..5;
/// The least time that the beam takes to fly back to the top, in lines.
const FLYBACK_LINES: f64 = 4.0;

pub struct Receiver {
    timing: Timing,
    window: Window,
    decoder: Arc<Decoder>,
    /// The field oscillator's own period in lines, if sync cannot hold it.
    free_field: Option<f64>,
}

/// A stretch of signal, and where in it the beam starts down the screen.
struct Framed {
    signal: Separated,
    /// In lines from the signal's first edge.
    trigger: f64,
    parity: usize,
}

impl Receiver {
    /// `window` is the part of the signal that the beam is to show.
    pub fn new(tube: &Tube, timing: Timing, window: Window) -> Self {
        Self {
            timing,
            window,
            decoder: Arc::new(Decoder::new(tube, timing.standard)),
            free_field: flywheel::free_field(&timing, tube.v_hold),
        }
    }

    /// The lines from one vertical sweep to the next, if that is not the signal's field.
    pub fn free_field(&self) -> Option<f64> {
        self.free_field
    }

    /// The vertical sweep of this `number`, with the knobs as `tube` has them. `fetch` gives the wire for some lines.
    pub fn field(
        &self,
        number: i64,
        tube: &Tube,
        mut fetch: impl FnMut(Range<i64>) -> Wire,
    ) -> Field {
        let framed = match self.free_field {
            Some(period) => self.untriggered(number, number as f64 * period, &mut fetch),
            None => self.triggered(number, &mut fetch),
        };
        let first_line =
            (framed.trigger + framed.parity as f64 / 2.0).round() as i64 + self.window.top_line;
        let rows = (self.window.scan_lines + self.timing.fields() - 1 - framed.parity)
            / self.timing.fields();
        // An oscillator that runs fast cuts the sweep short.
        let most_rows = self
            .free_field
            .map_or(rows, |period| (period - FLYBACK_LINES) as usize);
        let lines = first_line..first_line + rows.min(most_rows) as i64;
        Field::new(self, framed.signal, lines, framed.parity, tube)
    }

    fn triggered(&self, number: i64, fetch: &mut impl FnMut(Range<i64>) -> Wire) -> Framed {
        let expected = self.timing.vertical_sync(number);
        let on_time = self.untriggered(number, expected, fetch);
        if let Some(trigger) = on_time.signal.vertical_sync(USUAL_SYNC) {
            return self.framed(on_time.signal, trigger);
        }
        // The signal's clock has drifted, or it has been cut.
        let half_field = self.timing.lines_per_field / 2.0;
        let around = self.untriggered(number, expected - half_field, fetch);
        let Some(found) = around.signal.vertical_sync(0..around.signal.edges.len()) else {
            return on_time;
        };
        let moved = self.untriggered(
            number,
            expected - half_field + found - around.trigger,
            fetch,
        );
        self.framed(moved.signal, moved.trigger)
    }

    fn framed(&self, signal: Separated, trigger: f64) -> Framed {
        let is_mid_line = (2.0 * trigger).round() as i64 % 2 != 0;
        Framed {
            signal,
            trigger,
            parity: usize::from(is_mid_line && self.timing.is_interlaced),
        }
    }

    /// A sweep that starts at so many `lines`, whatever the signal does there.
    fn untriggered(
        &self,
        number: i64,
        lines: f64,
        fetch: &mut impl FnMut(Range<i64>) -> Wire,
    ) -> Framed {
        let first = lines.floor() as i64;
        let last = first + self.timing.lines_per_field as i64;
        let signal = Separated::new(fetch(first - LINES_BEFORE..last + LINES_AFTER), self.timing);
        Framed {
            trigger: signal.lines_to(self.timing.place(lines) - signal.wire.first as f64),
            parity: self.timing.parity(number),
            signal,
        }
    }
}
