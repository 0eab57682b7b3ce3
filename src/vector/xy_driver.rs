//! Sound straight into the deflection amplifiers.

use super::amplifier::Amplifiers;
use crate::hardware::Tube;
use crate::tube::{Burst, Stroke, picture_bounds};
use crate::units::{Interval, Seconds};
use crate::xy::Track;

/// Frames turned into strokes at once, which bounds the memory of a long exposure.
const BATCH: u64 = 1 << 14;

pub struct XyDriver {
    pub track: Track,
    /// `None` if they are too quick to make any difference to this signal.
    amplifiers: Option<Amplifiers>,
    /// Picture heights at full deflection.
    reach: f32,
    /// The share of the beam for each gun.
    guns: [f32; 3],
    strokes: Vec<Stroke>,
}

impl XyDriver {
    /// Picture heights a second at which a figure is reference white: a circle that nearly fills the
    /// screen is two or three times that, and a busy figure somewhat less.
    pub const REFERENCE_SPEED: f64 = 6.0 * 60.0;

    pub fn new(track: Track, tube: &Tube) -> Self {
        let amplifiers =
            Some(Amplifiers::new(tube)).filter(|amplifiers| amplifiers.can_distort(track.rate()));
        let guns = if tube.phosphor.is_triad() {
            [1.0; 3]
        } else {
            [1.0, 0.0, 0.0]
        };
        Self {
            track,
            amplifiers,
            reach: picture_bounds(tube, 1.0).size().min_side() as f32 / 2.0,
            guns,
            strokes: Vec::new(),
        }
    }

    /// Calls `take` with the beam's path for at least `span`, a piece at a time.
    pub fn bursts(&mut self, span: Interval, mut take: impl FnMut(Burst<'_>)) {
        let rate = self.track.rate();
        // Amplifiers start from rest a little earlier, and have forgotten that by the time that matters.
        let warm_up = self.amplifiers.map_or(0, |amplifiers| {
            (amplifiers.memory().0 * rate).ceil() as u64 + 1
        });
        let (oldest, end) = (
            self.track.samples.earliest(),
            (span.end.0 * rate).ceil() as u64,
        );
        for first in (((span.start.0 * rate) as u64).max(oldest)..end).step_by(BATCH as usize) {
            let (earliest, last) = (
                first.saturating_sub(warm_up).max(oldest),
                end.min(first + BATCH),
            );
            let (strokes, mut previous) = (&mut self.strokes, (0.0, [0.0; 2]));
            strokes.clear();
            self.track.path(earliest..last, |frames, at, intensity| {
                let (time, to) = (frames / rate, at.map(|share| share * self.reach));
                let (start, from) = std::mem::replace(&mut previous, (time, to));
                if time > start {
                    let current = self.guns.map(|gun| gun * intensity);
                    strokes.push(Stroke {
                        start,
                        duration: (time - start) as f32,
                        from,
                        to,
                        current,
                        defocus: 1.0,
                        stores: intensity > 0.25,
                    });
                }
            });
            if let Some(amplifiers) = self.amplifiers {
                let [from, to] =
                    [first, last].map(|frame| (frame - earliest) as f64 / rate - 1e-12);
                *strokes = amplifiers
                    .follow(strokes)
                    .unwrap_or_else(|| std::mem::take(strokes));
                strokes.retain(|stroke| (from..to).contains(&stroke.start));
            }
            take(Burst {
                origin: Seconds(earliest as f64 / rate),
                strokes,
            });
        }
    }
}
