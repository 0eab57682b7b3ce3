//! How far round its figure the beam is, when a melody sets the pace.
//!
//! The phase is the integral of the pitch, so it never jumps and nothing clicks. It is summed in blocks that each hold
//! a whole number of cycles, so that any moment can be reached without all that came before it.

use crate::script::{Note, Script};
use crate::units::{Hertz, Seconds};
use std::sync::Arc;

/// The pitch is taken as even over a step.
const STEP: Seconds = Seconds(1.0 / 512.0);
/// Rounding so many steps to whole cycles is under a cent at the lowest pitch, and 0.03 at concert A.
const STEPS_IN_BLOCK: usize = 64 * 512;
/// A change of level is spread over so many steps, or 12 ms.
const GLIDE_STEPS: usize = 6;

pub struct Oscillator {
    script: Arc<Script>,
    /// After which the script starts again.
    period: Option<Seconds>,
    /// Where the script has no melody.
    usual_pitch: Hertz,
    /// The last two that were used, since one sample's filter can lie across both.
    blocks: [Block; 2],
}

/// One moment of a cycle.
pub struct Swing {
    /// When the cycle began.
    pub start: Seconds,
    /// From 0 to 1.
    pub phase: f64,
    pub level: f32,
}

#[derive(Default)]
struct Block {
    number: Option<i64>,
    /// Each of these is at the start of every step, and at the end of the last.
    cycles: Vec<f64>,
    levels: Vec<f32>,
}

impl Oscillator {
    pub fn new(script: Arc<Script>, period: Option<Seconds>, usual_pitch: Hertz) -> Self {
        Self {
            script,
            period,
            usual_pitch,
            blocks: Default::default(),
        }
    }

    pub fn note_at(&self, time: Seconds) -> Note {
        let time = time.max(Seconds::ZERO).within(self.period);
        self.script.note_at(time).unwrap_or(Note {
            pitch: self.usual_pitch,
            level: 1.0,
        })
    }

    pub fn at(&mut self, time: Seconds) -> Swing {
        let steps = time.max(Seconds::ZERO) / STEP;
        let number = (steps / STEPS_IN_BLOCK as f64) as i64;
        let first_step = number as f64 * STEPS_IN_BLOCK as f64;
        let slot = number as usize % self.blocks.len();
        if self.blocks[slot].number != Some(number) {
            self.blocks[slot] = self.block(number, first_step);
        }
        let Block { cycles, levels, .. } = &self.blocks[slot];

        let step = ((steps - first_step) as usize).min(STEPS_IN_BLOCK - 1);
        let share = steps - first_step - step as f64;
        let cycle = cycles[step] + (cycles[step + 1] - cycles[step]) * share;
        let whole = cycle.floor();
        let begun = cycles[..=step].partition_point(|&count| count <= whole) - 1;
        let into_step = (whole - cycles[begun]) / (cycles[begun + 1] - cycles[begun]);
        Swing {
            start: STEP * (first_step + begun as f64 + into_step),
            phase: cycle - whole,
            level: levels[step] + (levels[step + 1] - levels[step]) * share as f32,
        }
    }

    fn block(&self, number: i64, first_step: f64) -> Block {
        const MARGIN: usize = GLIDE_STEPS / 2;
        let first_middle = first_step - MARGIN as f64 + 0.5;
        let notes: Vec<Note> = (0..STEPS_IN_BLOCK + GLIDE_STEPS)
            .map(|step| self.note_at(STEP * (first_middle + step as f64)))
            .collect();

        let mut cycles = vec![0.0];
        let mut count = 0.0;
        for note in &notes[MARGIN..][..STEPS_IN_BLOCK] {
            count += note.pitch.0 * STEP.0;
            cycles.push(count);
        }
        let to_whole = count.round().max(1.0) / count;
        for count in &mut cycles {
            *count *= to_whole;
        }
        let mean_level =
            |notes: &[Note]| notes.iter().map(|note| note.level).sum::<f32>() / GLIDE_STEPS as f32;
        Block {
            number: Some(number),
            cycles,
            levels: notes.windows(GLIDE_STEPS).map(mean_level).collect(),
        }
    }
}
