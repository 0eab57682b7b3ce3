//! An XY track as an item.
//!
//! A display list has no timing, so each stretch is as bright as the time that the track's own beam spends on it.

use super::evaluate::{Evaluator, Outcome};
use super::inherited::Inherited;
use super::syntax;
use crate::display_list::Primitive;
use crate::geometry::{Point, path_through};
use crate::units::Seconds;
use crate::xy::Track;

/// The variable that follows the soundtrack.
pub const LOUDNESS: &str = "loudness";

/// How much of the track one list shows.
const SHOWN: Seconds = Seconds(1.0 / 60.0);
/// A chord is at least so long, where full deflection is 1.
const SHORTEST_CHORD: f64 = 0.008;
/// Brightness goes in steps of this many octaves, so that neighbouring chords can be one path.
const STEP: f64 = 0.5;
/// In octaves from the track's mean. What is dimmer is a move, and is left out.
const DIMMEST: f64 = -3.5;
const BRIGHTEST: f64 = 1.0;

/// A straight piece of the figure, from the end of the one before.
struct Chord {
    to: Point,
    length: f64,
    /// In frames of the track.
    duration: f64,
}

impl Evaluator<'_> {
    pub fn track(&mut self, item: &syntax::Track, state: &Inherited) -> Outcome<()> {
        let Some(track) = item.sound.get() else {
            return Ok(());
        };
        // The soundtrack goes on through the shots, so its figure does too.
        let time = match (&item.file, &item.time) {
            (None, None) => self.scene_time,
            _ => self.playing_time(item.time.as_ref())?,
        };
        let radius = self.within(&item.radius.value)?;
        self.spend((SHOWN.0 * track.rate()) as usize)?;
        let chords = chords(track, time);

        let length: f64 = chords.iter().map(|chord| chord.length).sum();
        let duration: f64 = chords.iter().map(|chord| chord.duration).sum();
        let octaves = |chord: &Chord| {
            let dwell = chord.duration / chord.length * length / duration;
            ((dwell.log2() / STEP).round() * STEP).min(BRIGHTEST)
        };
        let scaled = |chord: &Chord| (chord.to.to_vec2() * radius).to_point();
        let Some((first, rest)) = chords.split_first() else {
            return Ok(());
        };
        let mut from = scaled(first);
        let mut dimmed = state.clone();
        for run in rest.chunk_by(|a, b| octaves(a) == octaves(b)) {
            let points: Vec<Point> = std::iter::once(from)
                .chain(run.iter().map(scaled))
                .collect();
            from = points[run.len()];
            if octaves(&run[0]) >= DIMMEST {
                dimmed.pen.intensity = state.pen.intensity * octaves(&run[0]).exp2() as f32;
                self.emit(Primitive::Path(path_through(points, false)), None, &dimmed)?;
            }
        }
        Ok(())
    }
}

/// The first has no length, and is where the figure starts.
fn chords(track: &Track, start: Seconds) -> Vec<Chord> {
    let first = (start.0 * track.rate()).round() as u64;
    let count = (SHOWN.0 * track.rate()).ceil() as u64;
    let mut chords: Vec<Chord> = Vec::new();
    let mut since = 0.0;
    track.path(first..first + count, |time, [x, y], intensity| {
        let to = Point::new(x.into(), y.into());
        let length = chords.last().map_or(0.0, |last| last.to.distance(to));
        if chords.is_empty() || length >= SHORTEST_CHORD {
            let duration = (time - since) * f64::from(intensity);
            chords.push(Chord {
                to,
                length,
                duration,
            });
            since = time;
        }
    });
    chords
}
