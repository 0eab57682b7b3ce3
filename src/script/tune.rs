//! The short way to write a melody: `100bpm C4 E G C5:2 | R G4 -`.

use super::{Note, PITCHES};
use crate::error::Error;
use crate::notation::Slip;
use crate::units::{Hertz, Seconds};
use std::ops::RangeInclusive;

/// ISO 16.
const CONCERT_A: Hertz = Hertz(440.0);
const CONCERT_A_SEMITONES: i32 = 4 * 12 + 9;
const FIRST_OCTAVE: i32 = 4;
const FIRST_TEMPO: f64 = 120.0;
const TEMPOS: RangeInclusive<f64> = 1.0..=10_000.0;
const BEATS: RangeInclusive<f64> = 0.001..=10_000.0;
/// A note that is repeated ends in a breath of this length and level, or the two would be heard as one.
const BREATH: Seconds = Seconds(0.02);
const BREATH_LEVEL: f32 = 0.3;

const WORDS: &str = "a tune has notes (`C4`, `F#`, `Bb3:0.5`), rests (`R`), ties (`-`), bar lines (`|`) and tempos (`90bpm`)";

/// One or more notes, which go round and round.
#[derive(Clone, Debug)]
pub struct Tune {
    notes: Vec<Written>,
}

#[derive(Clone, Copy, Debug)]
struct Written {
    end: Seconds,
    /// A rest keeps the pitch before it, to die away at.
    pitch: Hertz,
    is_rest: bool,
}

/// What has been read, and what of it holds for the words to come.
struct Reader {
    notes: Vec<Written>,
    octave: i32,
    /// Beats a minute.
    tempo: f64,
}

impl Tune {
    pub fn parse(text: &str) -> Result<Self, Slip> {
        let mut reader = Reader {
            notes: Vec::new(),
            octave: FIRST_OCTAVE,
            tempo: FIRST_TEMPO,
        };
        let is_gap = |character: char| character.is_whitespace() || character == '|';
        let mut start = 0;
        for piece in text.split_inclusive(is_gap) {
            let word = piece.trim_end_matches(is_gap);
            if !word.is_empty() {
                let bytes = start..start + word.len();
                reader.read(word).map_err(|error| Slip::new(error, bytes))?;
            }
            start += piece.len();
        }
        if reader.notes.is_empty() {
            let error = Error::new("this tune has no notes").help(WORDS);
            return Err(Slip::new(error, 0..text.len()));
        }
        Ok(Self {
            notes: reader.notes,
        })
    }

    pub fn length(&self) -> Seconds {
        self.notes[self.notes.len() - 1].end
    }

    pub fn at(&self, time: Seconds) -> Note {
        let time = time.within(Some(self.length()));
        let ended = self.notes.partition_point(|note| note.end <= time);
        let note = self.notes[ended % self.notes.len()];
        let next = self.notes[(ended + 1) % self.notes.len()];
        let is_repeated = !next.is_rest && next.pitch == note.pitch;
        let level = if note.is_rest {
            0.0
        } else if is_repeated && note.end - time < BREATH {
            BREATH_LEVEL
        } else {
            1.0
        };
        Note {
            pitch: note.pitch,
            level,
        }
    }
}

impl Reader {
    fn read(&mut self, word: &str) -> Result<(), Error> {
        if let Some(tempo) = word.to_ascii_lowercase().strip_suffix("bpm") {
            self.tempo = number("a tempo", tempo, &TEMPOS)?;
            return Ok(());
        }
        let (name, beats) = match word.split_once(':') {
            Some((name, beats)) => (name, number("a note's length in beats", beats, &BEATS)?),
            None => (word, 1.0),
        };
        let last = self.notes.last().copied();
        let end = last.map_or(Seconds::ZERO, |last| last.end) + Seconds(beats * 60.0 / self.tempo);
        match name {
            "-" => match self.notes.last_mut() {
                Some(last) => last.end = end,
                None => {
                    return Err(Error::new(
                        "`-` holds the note before it, and there is none",
                    ));
                }
            },
            "R" | "r" => self.notes.push(Written {
                end,
                pitch: last.map_or(CONCERT_A, |last| last.pitch),
                is_rest: true,
            }),
            _ => {
                let pitch = self.pitch(name)?;
                self.notes.push(Written {
                    end,
                    pitch,
                    is_rest: false,
                });
            }
        }
        Ok(())
    }

    /// Of a name in scientific pitch notation, with equal temperament.
    fn pitch(&mut self, name: &str) -> Result<Hertz, Error> {
        let no_note = || Error::new(format!("`{name}` is not a note")).help(WORDS);
        let mut characters = name.chars().peekable();
        let letter = characters.next().map(|letter| letter.to_ascii_uppercase());
        let mut semitones = match letter {
            Some('C') => 0,
            Some('D') => 2,
            Some('E') => 4,
            Some('F') => 5,
            Some('G') => 7,
            Some('A') => 9,
            Some('B') => 11,
            _ => return Err(no_note()),
        };
        if characters
            .next_if(|sign| matches!(sign, '#' | '♯'))
            .is_some()
        {
            semitones += 1;
        } else if characters
            .next_if(|sign| matches!(sign, 'b' | '♭'))
            .is_some()
        {
            semitones -= 1;
        }
        if let Some(digit) = characters.next() {
            self.octave = digit.to_digit(10).ok_or_else(no_note)? as i32;
        }
        if characters.next().is_some() {
            return Err(no_note());
        }
        let above_a = 12 * self.octave + semitones - CONCERT_A_SEMITONES;
        let pitch = CONCERT_A.0 * libm::exp2(f64::from(above_a) / 12.0);
        if !PITCHES.contains(&pitch) {
            return Err(Error::new(format!(
                "`{name}` is outside the notes from C0 to B8"
            )));
        }
        Ok(Hertz(pitch))
    }
}

/// A decimal or a fraction.
fn number(what: &str, text: &str, valid: &RangeInclusive<f64>) -> Result<f64, Error> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (above.parse::<f64>(), below.parse::<f64>()) {
        (Ok(above), Ok(below)) if valid.contains(&(above / below)) => Ok(above / below),
        _ => Err(Error::new(format!(
            "{what} is a number from {} to {}, not `{text}`",
            valid.start(),
            valid.end()
        ))),
    }
}
