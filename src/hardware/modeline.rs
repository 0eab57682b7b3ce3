//! Reads an X11 modeline, and refuses one that is impossible.

use super::LARGEST_FRAME_BUFFER;
use crate::error::{Error, Result};

/// The clock, and four for each axis.
const NUMBERS: usize = 9;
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
/// Each is followed by a mode's label and its numbers.
const KEYWORDS: [&str; 2] = ["Modeline", "--newmode"];
/// With those that web pages put in their place.
const QUOTES: [char; 7] = ['"', '\'', '“', '”', '‘', '’', '″'];
/// A comment, the line rate that Xorg's log adds, or the shell's next command.
const AFTERWORDS: [char; 4] = ['#', '(', ';', '&'];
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
    /// The line that it was read from.
    pub statement: String,
}

/// Each is counted from the start of the picture.
pub struct AxisTiming {
    pub shown: f64,
    sync_start: f64,
    sync_end: f64,
    pub total: f64,
}

impl Modeline {
    /// Alone, or within the output of `cvt` or `gtf`, an `xrandr` command, Xorg's log or its configuration.
    pub fn parse(text: &str) -> Result<Self> {
        let statement = statement(text)?;
        let words = timing_words(&statement);
        let numbers: Vec<f64> = words.iter().map_while(|word| finite(word)).collect();
        if numbers.len() != NUMBERS {
            return Err(impossible(format!(
                "it has {} numbers, not {NUMBERS}",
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
            statement,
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

/// The one modeline in `text`, on one line. With no keyword anywhere, it is all that is not a comment.
fn statement(text: &str) -> Result<String> {
    let lines = text
        .lines()
        .map(|line| line.trim().trim_end_matches('\\').trim_end());
    let (comments, lines): (Vec<&str>, Vec<&str>) = lines
        .filter(|line| !line.is_empty())
        .partition(|line| line.starts_with('#'));
    if lines.is_empty() {
        // An unquoted `$(cvt ...)` puts the modeline on its comment's line.
        let found = comments.into_iter().find_map(from_keyword);
        return Ok(found.unwrap_or_default().into());
    }

    let starts: Vec<usize> = (0..lines.len())
        .filter(|&index| from_keyword(uncommented(lines[index])).is_some())
        .collect();
    let mut kept = match starts[..] {
        [] => lines,
        [start] => {
            let more = lines[start + 1..].iter().take_while(|line| runs_on(line));
            lines[start..=start + more.count()].to_vec()
        }
        _ => {
            let message = format!("there are {} modelines here", starts.len());
            return Err(Error::new(message).help("give one of them"));
        }
    };
    if let [earlier @ .., _] = &mut kept[..] {
        for line in earlier {
            *line = uncommented(line);
        }
    }
    Ok(kept.join(" "))
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or(line)
}

/// `line` from its keyword on, if it has one that is not part of a longer word.
fn from_keyword(line: &str) -> Option<&str> {
    let lower = line.to_ascii_lowercase();
    KEYWORDS.iter().find_map(|keyword| {
        let start = lower.find(&keyword.to_ascii_lowercase())?;
        let after = &line[start + keyword.len()..];
        (!after.starts_with(char::is_alphanumeric)).then_some(&line[start..])
    })
}

/// Whether `line` can only be more of the modeline before it.
fn runs_on(line: &str) -> bool {
    let ends_word = |letter: char| letter.is_whitespace() || AFTERWORDS.contains(&letter);
    let word = line.split(ends_word).next().unwrap_or(line);
    word.starts_with(QUOTES)
        || finite(word).is_some()
        || FLAGS.iter().any(|flag| flag.eq_ignore_ascii_case(word))
}

/// The numbers and the flags of `statement`.
fn timing_words(statement: &str) -> Vec<&str> {
    let keyed = from_keyword(uncommented(statement));
    let mut rest = keyed.unwrap_or(statement);
    // A label can hold spaces and numbers. Flags can be quoted too, but they come after the numbers.
    if let Some((before, quoted)) = rest.split_once(QUOTES)
        && before.split_whitespace().all(|word| finite(word).is_none())
        && let Some((_label, after)) = quoted.split_once(QUOTES)
    {
        rest = after;
    } else if keyed.is_some() {
        let words = rest.split_whitespace().skip(1);
        let numbers = words.map_while(finite).count();
        if numbers == NUMBERS + 1 {
            // The label is itself a number.
            return words_from_first_number(rest).split_off(1);
        }
    }
    words_from_first_number(rest)
}

fn words_from_first_number(text: &str) -> Vec<&str> {
    let words = uncommented(text).split_whitespace();
    let mut kept = Vec::new();
    for word in words.skip_while(|word| finite(word).is_none()) {
        let before_afterword = word.split(AFTERWORDS).next().unwrap_or(word);
        if !before_afterword.is_empty() {
            kept.push(before_afterword.trim_matches(QUOTES));
        }
        if before_afterword != word {
            break;
        }
    }
    kept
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
        if word.eq_ignore_ascii_case("VScan") {
            match words.next().copied() {
                Some("0" | "1") => {}
                Some("2") => flags.push("DoubleScan"),
                _ => return Err(impossible("VScan must be 1 or 2".into())),
            }
            continue;
        }
        match FLAGS.iter().find(|flag| flag.eq_ignore_ascii_case(word)) {
            Some(flag) => flags.push(*flag),
            None => return Err(Error::unknown("modeline flag", word, FLAGS)),
        }
    }
    Ok(flags)
}
