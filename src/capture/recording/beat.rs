//! The flicker of a figure that is traced a few times in each frame, but not a whole number of times.

use super::schedule::Schedule;
use crate::units::Seconds;
use crate::xy::Track;

/// Figures in each second of the clip. A slower one flickers on any screen.
const SLOWEST_FIGURE: f64 = 20.0;
/// How far from a whole number the figures in a frame must be, to beat.
const LEAST_REMAINDER: f64 = 0.01;
/// Figures in a frame. With more, one more or less makes little difference to its brightness.
const MOST_FIGURES: f64 = 4.0;
/// A faster figure is given a frame for every two or more.
const FASTEST_SUGGESTED: f64 = 90.0;

/// What to tell the user, if the flashing that `track` shows by `time` in the clip is such a beat.
pub fn advice(track: &Track, schedule: &Schedule, time: f64) -> Option<String> {
    let fps = schedule.rate.per_second();
    let time = schedule.start + Seconds(time * schedule.speed);
    let shortest = Seconds(schedule.speed / (MOST_FIGURES * fps));
    let (hertz, verb) = match track.period_before(time) {
        Some(period) => (settled(schedule.speed / period.0), "cures"),
        None => {
            let period = track.rough_period_before(time, shortest)?;
            ((schedule.speed / period.0).round(), "may cure")
        }
    };
    let figures = hertz / fps;
    let is_whole = figures >= 0.5 && (figures - figures.round()).abs() < LEAST_REMAINDER;
    if hertz < SLOWEST_FIGURE || is_whole || figures > MOST_FIGURES {
        return None;
    }
    let cure = hertz / (hertz / FASTEST_SUGGESTED).ceil();
    Some(format!(
        "the figure's {} Hz beats against {} frames a second, which `--fps {}` {verb}",
        rounded(hertz),
        rounded(fps),
        rounded(cure)
    ))
}

/// To two decimal places, as television rates are written.
fn rounded(rate: f64) -> f64 {
    (rate * 100.0).round() / 100.0
}

/// A figure that moves repeats a hair off its true rate. The television rates are further off than this.
fn settled(hertz: f64) -> f64 {
    const HAIR: f64 = 5e-4;
    let whole = hertz.round();
    if (hertz / whole - 1.0).abs() < HAIR {
        whole
    } else {
        hertz
    }
}
