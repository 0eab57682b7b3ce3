//! A signal on a storage tube. Only its user erases it, so after a seek only its last few seconds are written again.

use super::screen::{ScreenSlot, StorageScreen};
use crate::geometry::Affine;
use crate::hardware::Tube;
use crate::monitor::kind::{AnyScreen, MonitorKind, Pipeline};
use crate::monitor::{Setup, Shot, Source, xy};
use crate::tube::{Exposure, Face};
use crate::units::{Interval, Seconds};
use crate::vector::XyDriver;
use crate::xy::Track;

const LONGEST_REPLAY: Seconds = Seconds(5.0);

pub struct StoredSignal {
    driver: XyDriver,
    scene_to_beam: Affine,
    slot: ScreenSlot,
    erase_time: Seconds,
    /// The erase pulses that have been asked for, during which nothing is stored.
    pulses: Vec<Interval>,
}

impl StoredSignal {
    pub fn new(track: &Track, tube: &Tube, slot: ScreenSlot) -> Self {
        Self {
            driver: XyDriver::new(track.clone(), tube),
            scene_to_beam: xy::scene_to_beam(track, tube),
            slot,
            erase_time: Seconds(tube.erase_s),
            pulses: Vec::new(),
        }
    }
}

impl MonitorKind for StoredSignal {
    fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::Xy(&mut self.driver)
    }

    fn scene_to_beam(&self) -> Affine {
        self.scene_to_beam
    }

    fn cycle(&mut self, time: Seconds) -> Interval {
        xy::nominal_cycle(time)
    }

    fn exposure(&mut self, shot: &Shot) -> Exposure {
        shot.camera()
    }

    /// A pulse that is under way runs its course.
    fn erase(&mut self, time: Seconds) {
        let is_under_way = |pulse: &Interval| (pulse.start..pulse.end).contains(&time);
        if !self.pulses.iter().any(is_under_way) {
            self.pulses
                .push(Interval::new(time, time + self.erase_time));
        }
    }

    fn screen_bytes(&self, tube: &Tube, face: Face) -> usize {
        xy::screen_bytes(tube, face)
    }

    fn screen(&mut self, tube: &Tube, face: Face) -> &mut dyn AnyScreen {
        &mut self
            .slot
            .screen(tube, || xy::dark_screen(tube, face))
            .phosphor
    }

    fn drop_screen(&mut self) {
        self.slot.drop_screen();
    }

    fn expose(&mut self, tube: &Tube, face: Face, exposure: &Exposure) {
        let screen = self.slot.screen(tube, || xy::dark_screen(tube, face));
        let span = exposure.span();
        let missing = missing_before(span.start, screen);
        if let Some(written) = apply_pulses(&self.pulses, missing, screen) {
            self.driver
                .bursts(written, |burst| screen.store(burst, written));
        }
        let needs = screen.open(exposure);
        let written = apply_pulses(&self.pulses, span, screen);
        self.driver.bursts(needs, |burst| {
            screen.phosphor.strike(&[burst]);
            if let Some(written) = written {
                screen.store(burst, written);
            }
        });
        screen.close();
    }

    fn successor(&mut self, source: &Source, tube: &Tube, setup: Setup) -> Box<dyn MonitorKind> {
        super::for_source(source, tube, setup, Some(std::mem::take(&mut self.slot)))
    }
}

/// What must be written for the charge to be right at `time`. After a seek, the screen is wiped first.
fn missing_before(time: Seconds, screen: &mut StorageScreen) -> Interval {
    let earliest = (time - LONGEST_REPLAY).max(Seconds::ZERO);
    match screen.charged_until {
        Some(until) if (earliest..=time).contains(&until) => Interval::new(until, time),
        _ => {
            screen.erase(time);
            Interval::new(earliest, time)
        }
    }
}

/// Gives the screen the `pulses` that overlap `span`, and says what is left of it after them.
fn apply_pulses(
    pulses: &[Interval],
    span: Interval,
    screen: &mut StorageScreen,
) -> Option<Interval> {
    let mut start = span.start;
    for &pulse in pulses {
        if pulse.start < span.end && span.start < pulse.end {
            screen.pulse(pulse, span);
            start = start.max(pulse.end);
        }
    }
    (start < span.end).then(|| Interval::new(start, span.end))
}
