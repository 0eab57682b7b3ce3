//! Reads an X11 modeline, and refuses one that is impossible.

use super::LARGEST_FRAME_BUFFER;
use crate::error::{Error, Result};

/// Sync polarity and the like matter to a cable, not to the picture.
const FLAGS: [&str; 9] = [
    "Interlace",
    "DoubleScan",
    "+HSync",
    "-HSync",
    "+VSync",
    "-VSync",
    "Composite",
    "+CSync",
    "-CSync",
];
const SYNTAX: &str =
    "a modeline is: MHz hdisp hsyncstart hsyncend htotal vdisp vsyncstart vsyncend vtotal [flags]";

pub struct Modeline {
    pub megahertz: f64,
    /// In pixels.
    pub horizontal: AxisTiming,
    /// In rows.
    pub vertical: AxisTiming,
    pub is_interlaced: bool,
    pub is_double_scanned: bool,
}

/// Each is counted from the start of the picture.
pub struct AxisTiming {
    pub shown: f64,
    sync_start: f64,
    sync_end: f64,
    pub total: f64,
}

impl Modeline {
    /// With or without its keyword, its label and a comment.
    pub fn parse(text: &str) -> Result<Self> {
        let uncommented = text.split('#').next().unwrap_or(text);
        let unlabelled = uncommented.rsplit('"').next().unwrap_or(uncommented);
        let words: Vec<&str> = unlabelled
            .split_whitespace()
            .skip_while(|word| finite(word).is_none())
            .collect();
        let numbers: Vec<f64> = words.iter().map_while(|word| finite(word)).collect();
        if numbers.len() != 9 {
            return Err(impossible(format!(
                "it has {} numbers, not 9",
                numbers.len()
            )));
        }
        let flags = flags(&words[numbers.len()..])?;
        Ok(Self {
            megahertz: numbers[0],
            horizontal: AxisTiming::new('h', &numbers[1..5])?,
            vertical: AxisTiming::new('v', &numbers[5..9])?,
            is_interlaced: flags.contains(&"Interlace"),
            is_double_scanned: flags.contains(&"DoubleScan"),
        })
    }
}

impl AxisTiming {
    /// `axis` is the letter that starts the names of the four `numbers`.
    fn new(axis: char, numbers: &[f64]) -> Result<Self> {
        let timing = Self {
            shown: numbers[0],
            sync_start: numbers[1],
            sync_end: numbers[2],
            total: numbers[3],
        };
        timing.check(axis)?;
        Ok(timing)
    }

    fn check(&self, axis: char) -> Result<()> {
        let Self {
            shown,
            sync_start,
            sync_end,
            total,
        } = *self;
        if shown.fract() != 0.0 || !(1.0..=LARGEST_FRAME_BUFFER as f64).contains(&shown) {
            return Err(impossible(format!(
                "{axis}disp must be a whole number from 1 to {LARGEST_FRAME_BUFFER}"
            )));
        }
        let starts_in_blanking = shown <= sync_start && sync_start < total;
        // The Macintosh's sync pulse runs on into the next line, so the end may pass the total.
        let pulse_fits = sync_start < sync_end && sync_end - sync_start < total;
        if !(starts_in_blanking && pulse_fits) {
            return Err(impossible(format!(
                "{shown} {sync_start} {sync_end} {total} does not keep to \
                 {axis}disp <= {axis}syncstart < {axis}syncend and {axis}syncstart < {axis}total"
            )));
        }
        Ok(())
    }
}

pub fn impossible(why: String) -> Error {
    Error::new(format!("impossible modeline: {why}")).help(SYNTAX)
}

fn finite(word: &str) -> Option<f64> {
    word.parse::<f64>().ok().filter(|value| value.is_finite())
}

/// The flags among `words`, as [`FLAGS`] spells them.
fn flags(words: &[&str]) -> Result<Vec<&'static str>> {
    let mut flags = Vec::new();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if word.eq_ignore_ascii_case("HSkew") {
            // A skew moves the sync pulse, and takes a number.
            words.next();
            continue;
        }
        match FLAGS.iter().find(|flag| flag.eq_ignore_ascii_case(word)) {
            Some(flag) => flags.push(*flag),
            None => return Err(Error::unknown("modeline flag", word, FLAGS)),
        }
    }
    Ok(flags)
}
