//! The stretch of time that the timeline shows, and the part of it that an export takes.

use crate::player::Status;
use crate::selection::Kind;
use crate::units::{Interval, Seconds};

/// Below this speed the playhead would seem to stand still, so the timeline shows only what is near it.
const CLOSE_UP_SPEED: f64 = 0.1;
/// Seconds of watching that such a timeline holds, roughly.
const CLOSE_UP: f64 = 30.0;
/// The timeline of an input with no end grows by this much at a time.
const PAGE: f64 = 60.0;
/// How long a clip lasts if neither the input nor the user says.
pub const USUAL_CLIP: Seconds = Seconds(10.0);
/// The room on each side of a marked clip, as a share of its length.
const ROOM_ROUND_CLIP: f64 = 0.5;

/// The input's length, unless it is a scene that is playing on beyond that.
fn length(status: &Status) -> Option<Seconds> {
    let plays_on = status.input.kind == Kind::Scene && status.loops != Some(true);
    status
        .input
        .length
        .filter(|length| !plays_on || status.time <= *length)
}

pub fn is_close_up(status: &Status) -> bool {
    status.speed < CLOSE_UP_SPEED
}

pub fn timeline_span(status: &Status) -> Interval {
    let length = length(status);
    let time = length.map_or(status.time, |length| status.time.min(length));
    if is_close_up(status) {
        // A power of ten, so that its ends are round numbers.
        let page = 10.0_f64.powf((CLOSE_UP * status.speed).log10().round());
        if length.is_none_or(|length| page < length.0) {
            let start = (time.0 / page).floor() * page;
            return Interval::new(Seconds(start), Seconds(start + page));
        }
    }
    let pages = (time.0 / PAGE).floor() + 1.0;
    Interval::new(Seconds::ZERO, length.unwrap_or(Seconds(pages * PAGE)))
}

/// The same while a clip is being marked: a close-up then stays with the marks, wherever the playhead goes.
pub fn marking_span(status: &Status) -> Interval {
    let near_playhead = timeline_span(status);
    let clip = clip_span(status);
    let is_in_sight = near_playhead.start <= clip.start && clip.end <= near_playhead.end;
    if is_in_sight || !is_close_up(status) {
        return near_playhead;
    }
    let room = clip.length() * ROOM_ROUND_CLIP;
    Interval::new((clip.start - room).max(Seconds::ZERO), clip.end + room)
}

/// Between the marks. Where one is missing: the whole input, or in slow motion a part near the playhead.
pub fn clip_span(status: &Status) -> Interval {
    let marks = status.marks;
    let usual = USUAL_CLIP * status.speed;
    let whole = length(status).filter(|_| !is_close_up(status));
    let start = match (marks.start, marks.end) {
        (Some(start), _) => start,
        _ if whole.is_some() => Seconds::ZERO,
        (None, Some(end)) => (end - usual).max(Seconds::ZERO),
        (None, None) => timeline_span(status).start,
    };
    let end = marks.end.or(whole.filter(|whole| *whole > start));
    Interval::new(start, end.unwrap_or(start + usual))
}
