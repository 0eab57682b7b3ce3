//! A tube's clock against its source's, which differ where a scene's shots have speeds of their own.
//!
//! A monitor is asked for frames by the source's time. Its pipeline and its screen know only the tube's.

use super::{Shot, Source};
use crate::display_list::{DisplayList, Drawing};
use crate::hardware::Tube;
use crate::script::{Script, Tempo};
use crate::units::{Interval, Resolution, Seconds};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Clock {
    script: Arc<Script>,
    /// After which the source starts again.
    period: Option<Seconds>,
}

/// A drawing by the tube's time.
struct Retimed {
    original: Arc<dyn Drawing>,
    clock: Clock,
}

impl Clock {
    pub fn of(source: &Source) -> Self {
        match source {
            Source::Drawing(drawing) => Self {
                script: drawing.script().cloned().unwrap_or_default(),
                period: drawing.period(),
            },
            Source::Signal(_) => Self::default(),
        }
    }

    fn tempo(&self) -> &Tempo {
        &self.script.tempo
    }

    /// The number of the shot that is on at the source's `time`.
    pub fn chapter_at(&self, time: Seconds) -> Option<usize> {
        self.script.number_at(time.within(self.period))
    }

    /// The share of the light that a fade leaves at the source's `time`.
    pub(super) fn light(&self, time: Seconds) -> f64 {
        self.script.light(time.within(self.period))
    }

    pub(super) fn directed(&self, tube: &Tube) -> Tube {
        tube.directed(&self.script)
    }

    pub(super) fn retimed(&self, source: &Source) -> Source {
        match source {
            Source::Drawing(drawing) if !self.tempo().is_even() => {
                Source::Drawing(Arc::new(Retimed {
                    original: Arc::clone(drawing),
                    clock: self.clone(),
                }))
            }
            _ => source.clone(),
        }
    }

    pub(super) fn tube_period(&self) -> Option<Seconds> {
        Some(self.tempo().tube_time_until(self.period?))
    }

    pub fn tube_time(&self, time: Seconds) -> Seconds {
        if self.tempo().is_even() {
            return time;
        }
        let within = time.within(self.period);
        rounds(time - within, self.period, self.tube_period()) + self.tempo().tube_time(within)
    }

    pub fn source_time(&self, tube_time: Seconds) -> Seconds {
        if self.tempo().is_even() {
            return tube_time;
        }
        let within = tube_time.within(self.tube_period());
        rounds(tube_time - within, self.tube_period(), self.period)
            + self.tempo().scene_time(within)
    }

    /// The tube's part in a frame. One that lies across a cut ends there.
    pub fn tube_shot(&self, shot: &Shot) -> Shot {
        if self.tempo().is_even() {
            return *shot;
        }
        let start = shot.interval.start.within(self.period);
        let cut = self
            .script
            .chapter_at(start)
            .map(|chapter| chapter.span.end);
        let ends = [cut.filter(|cut| *cut > start), self.period]
            .into_iter()
            .flatten();
        let end = ends.fold(start + shot.interval.length(), Seconds::min);

        let earlier = rounds(shot.interval.start - start, self.period, self.tube_period());
        let opens = earlier + self.tempo().tube_time(start);
        let closes = earlier + self.tempo().tube_time_until(end);
        let speed = self.tempo().speed(Interval::new(start, end).middle());
        Shot {
            interval: Interval::new(opens, closes.max(Seconds(opens.0.next_up()))),
            speed: shot.speed * speed,
            nominal: shot.nominal * speed,
            ..*shot
        }
    }
}

/// As many of the period `to` as `time` is of the period `from`.
fn rounds(time: Seconds, from: Option<Seconds>, to: Option<Seconds>) -> Seconds {
    from.zip(to)
        .map_or(Seconds::ZERO, |(from, to)| to * (time / from).round())
}

impl Drawing for Retimed {
    fn size(&self) -> Resolution {
        self.original.size()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        self.original.at(self.clock.source_time(time))
    }

    fn is_still(&self) -> bool {
        self.original.is_still()
    }

    fn period(&self) -> Option<Seconds> {
        self.clock.tube_period()
    }
}
