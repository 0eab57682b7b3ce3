//! What a scene directs besides its picture: cuts, fades, the tube's speed, its knobs, and a melody.
//!
//! All times here are the scene's, which the audience lives through. Only the [`Tempo`] knows the tube's.

mod melody;
mod tempo;
#[cfg(test)]
mod tests;
mod tune;

pub use melody::{Melody, Note, PITCHES};
pub use tempo::{SPEEDS, Tempo};
pub use tune::Tune;

use crate::expression::Amount;
use crate::units::{Interval, Seconds};

/// A time that rounding has left this far short of a cut is after it.
const CUT_SLACK: Seconds = Seconds(1e-9);
/// Light is this power of what the eye takes it for, so a fade by it looks even.
const FADE_GAMMA: f64 = 2.2;

#[derive(Clone, Debug, Default)]
pub struct Script {
    /// One after another from time 0. The last goes on for ever.
    pub chapters: Vec<Chapter>,
    pub tempo: Tempo,
    pub switch_on: Option<Seconds>,
    pub switch_off: Option<Seconds>,
    /// For the shots that have none of their own.
    pub melody: Option<Melody>,
}

/// One shot. Its expressions have `t` from its start.
#[derive(Clone, Debug)]
pub struct Chapter {
    pub span: Interval,
    pub title: Option<String>,
    pub caption: Option<String>,
    pub fade_in: Seconds,
    pub fade_out: Seconds,
    pub knobs: Vec<Knob>,
    pub melody: Option<Melody>,
}

/// A setting of the tubes, for one shot.
#[derive(Clone, Debug)]
pub struct Knob {
    pub key: &'static str,
    pub amount: Amount,
}

impl Script {
    /// The number of the chapter that is on at `time`, if there are any.
    pub fn number_at(&self, time: Seconds) -> Option<usize> {
        let has_begun = |chapter: &Chapter| chapter.span.start <= time + CUT_SLACK;
        self.chapters.partition_point(has_begun).checked_sub(1)
    }

    pub fn chapter_at(&self, time: Seconds) -> Option<&Chapter> {
        Some(&self.chapters[self.number_at(time)?])
    }

    /// The `t` of a shot's items at `time`: from the start of the shot, at its speed.
    pub fn action_time(&self, time: Seconds) -> Seconds {
        let start = self
            .chapter_at(time)
            .map_or(Seconds::ZERO, |chapter| chapter.span.start);
        (self.tempo.tube_time(time) - self.tempo.tube_time(start)).max(Seconds::ZERO)
    }

    pub fn length(&self) -> Option<Seconds> {
        Some(self.chapters.last()?.span.end)
    }

    /// The share of the tube's light that a fade leaves at `time`.
    pub fn light(&self, time: Seconds) -> f64 {
        self.chapter_at(time)
            .map_or(1.0, |chapter| chapter.light(time))
    }

    pub fn turns(&self, key: &str) -> bool {
        self.chapters
            .iter()
            .any(|chapter| chapter.knob(key).is_some())
    }

    /// The value that the shot at `time` gives to a setting, if it gives one.
    pub fn setting(&self, key: &str, time: Seconds) -> Option<f64> {
        let chapter = self.chapter_at(time)?;
        Some(chapter.knob(key)?.amount.at(chapter.elapsed(time)))
    }

    pub fn has_melody(&self) -> bool {
        self.melody.is_some() || self.chapters.iter().any(|chapter| chapter.melody.is_some())
    }

    /// `None` where there is no melody.
    pub fn note_at(&self, time: Seconds) -> Option<Note> {
        if let Some(chapter) = self.chapter_at(time)
            && let Some(melody) = &chapter.melody
        {
            return Some(melody.at(chapter.elapsed(time)));
        }
        Some(self.melody.as_ref()?.at(time))
    }

    /// Its first moment for ever, at full speed and full light.
    pub fn held(&self) -> Self {
        let mut chapters: Vec<Chapter> = self.chapters.iter().take(1).cloned().collect();
        for chapter in &mut chapters {
            chapter.fade_in = Seconds::ZERO;
            chapter.fade_out = Seconds::ZERO;
            for knob in &mut chapter.knobs {
                knob.amount = Amount::Fixed(knob.amount.at(Seconds::ZERO));
            }
        }
        Self {
            chapters,
            ..Self::default()
        }
    }

    pub fn at_full_speed(&self) -> Self {
        Self {
            tempo: Tempo::default(),
            ..self.clone()
        }
    }
}

impl Chapter {
    pub fn elapsed(&self, time: Seconds) -> Seconds {
        (time - self.span.start).max(Seconds::ZERO)
    }

    fn knob(&self, key: &str) -> Option<&Knob> {
        self.knobs.iter().find(|knob| knob.key == key)
    }

    fn light(&self, time: Seconds) -> f64 {
        let share = |from_edge: Seconds, fade: Seconds| {
            if fade > Seconds::ZERO {
                (from_edge / fade).clamp(0.0, 1.0)
            } else {
                1.0
            }
        };
        let risen = share(self.elapsed(time), self.fade_in);
        let left = share(self.span.end - time, self.fade_out);
        risen.min(left).powf(FADE_GAMMA)
    }
}
