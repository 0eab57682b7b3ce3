//! The cells into which an enlargement has turned the pixels, along one axis.

use super::area::Span;
use super::rhythm::{self, Rhythm};
use super::sampling;
use super::traces::Traces;

/// Cells that are any narrower cannot be told apart.
const FINEST_PITCH: f64 = 1.5;
/// Across the frame. Fewer are a chequerboard, a mosaic or a bar code.
const FEWEST_CELLS: usize = 96;
/// Across the frame: 640 columns, with bars beside them.
const MOST_CELLS: usize = 1000;
/// Edges this coherent were made by repeating pixels, and have hardly been blurred since.
const SHARP: f64 = 0.6;
/// A step bends twice, so bends are believed only where they are clearly more coherent than steps.
const TRUST_IN_BENDS: f64 = 0.8;
/// Edges on a grid are as coherent at its harmonics. Scores are scaled by pitch to this power, to break the tie.
const COARSENESS_BONUS: f64 = 0.05;
/// The best rhythms are tried, and the rest are their echoes.
const MOST_TRIED: usize = 8;
/// The part of the best score that keeps another grid in the running. A sharp one yields only to its alias:
/// pitches of 1.875 and 2.143 put their edges between the same pixels.
const RUNNER_UP: f64 = 0.6;
const TIE: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// In pixels, as are `origin` and `length`.
    pitch: f64,
    /// Where the first whole cell starts.
    origin: f64,
    /// The frame's.
    length: usize,
    /// How many whole ones there are.
    pub cells: usize,
    pub is_sharp: bool,
}

struct Scored {
    grid: Grid,
    score: f64,
}

impl Grid {
    /// That of an axis which has not been enlarged.
    pub fn of_pixels(length: usize) -> Self {
        Self {
            pitch: 1.0,
            origin: 0.0,
            length,
            cells: length,
            is_sharp: true,
        }
    }

    /// Those that lose nothing of the picture, with the likeliest first.
    pub fn candidates(traces: &Traces) -> Vec<Self> {
        let mut scored = score_grids(traces);
        scored.sort_by(|a, b| b.score.total_cmp(&a.score));
        scored.truncate(MOST_TRIED);
        scored.retain(|scored| sampling::is_faithful(traces, &scored.grid.centres()));
        let Some(best) = scored.first() else {
            return Vec::new();
        };
        let part = if best.grid.is_sharp { TIE } else { RUNNER_UP };
        let rivals = scored
            .iter()
            .filter(|scored| scored.score >= part * best.score);
        rivals.map(|scored| scored.grid).collect()
    }

    /// The grid with a line at `line`.
    fn through(line: f64, pitch: f64, length: usize, is_sharp: bool) -> Self {
        let slack = slack(pitch);
        let origin = (line + slack).rem_euclid(pitch) - slack;
        Self {
            pitch,
            origin,
            length,
            cells: ((length as f64 + slack - origin) / pitch) as usize,
            is_sharp,
        }
    }

    /// The pixels that `cells` cover.
    pub fn pixels(&self, cells: Span) -> Span {
        Span::between(self.pixel_at(cells.start), self.pixel_at(cells.end()))
    }

    fn centres(&self) -> Vec<usize> {
        let whole = self.pixels(Span::between(0, self.cells));
        whole.centres(self.cells).collect()
    }

    fn pixel_at(&self, line: usize) -> usize {
        let place = self.origin + line as f64 * self.pitch;
        if place < slack(self.pitch) {
            0
        } else if place > self.length as f64 - slack(self.pitch) {
            self.length
        } else {
            place.round() as usize
        }
    }
}

/// How far a line may be from the frame's edge and still be meant for it. Scalers differ by half a pixel.
fn slack(pitch: f64) -> f64 {
    const PIXELS: f64 = 0.7;
    const CELLS: f64 = 0.25;
    PIXELS.max(CELLS * pitch)
}

fn score_grids(traces: &Traces) -> Vec<Scored> {
    let length = traces.length;
    let finest = FINEST_PITCH.max(length as f64 / MOST_CELLS as f64);
    let pitches = finest..=length as f64 / FEWEST_CELLS as f64;
    let score = |rhythm: Rhythm| rhythm.coherence * rhythm.pitch.powf(COARSENESS_BONUS);
    let mut scored = Vec::new();
    for rhythm in rhythm::find(&traces.steps(), pitches.clone()) {
        // The first step is at the end of the first pixel.
        let line = rhythm.beat + 1.0;
        scored.push(Scored {
            grid: Grid::through(line, rhythm.pitch, length, rhythm.coherence >= SHARP),
            score: score(rhythm),
        });
    }
    let bends = [(1.0, traces.bends()), (2.0, traces.wide_bends())];
    for (reach, energy) in bends {
        for rhythm in rhythm::find(&energy, pitches.clone()) {
            let middle = rhythm.beat + reach + 0.5;
            let line = middle - rhythm.pitch / 2.0;
            scored.push(Scored {
                grid: Grid::through(line, rhythm.pitch, length, false),
                score: TRUST_IN_BENDS * score(rhythm),
            });
        }
    }
    scored
}
