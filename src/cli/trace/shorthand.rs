//! Puts the words after `trace` into the form that the parser takes.

use crate::display_list::LineAlgorithm;
use crate::lesson::Clipper;
use crate::notation::{Keyword, same_name};
use std::ffi::OsString;

const FIGURES: [&str; 9] = [
    "point",
    "line",
    "circle",
    "ellipse",
    "polygon",
    "flood",
    "clip",
    "clip-polygon",
    "buffer",
];
/// The options that take no value.
const FLAGS: [&str; 2] = ["--view", "--reverse"];
const OUTPUT: [&str; 2] = ["-o", "--output"];
const ALGORITHM: [&str; 2] = ["-a", "--algorithm"];
/// Other names, and the words that they stand for.
const SYNONYMS: [(&str, &[&str]); 7] = [
    ("scan-line", &["polygon"]),
    ("fill", &["polygon"]),
    ("flood-fill", &["flood"]),
    ("seed-fill", &["flood"]),
    ("boundary", &["flood", "--algorithm", "boundary"]),
    ("boundary-fill", &["flood", "--algorithm", "boundary"]),
    ("sutherland-hodgman", &["clip-polygon"]),
];

pub fn expand(words: &mut Vec<OsString>) {
    protect_negative_numbers(words);
    // Before the figure is named, `-a dda` is just `dda`.
    if words.len() > 1 && ALGORITHM.iter().any(|option| words[0] == *option) {
        words.remove(0);
    }
    let is_value = |place: usize| {
        let before = place
            .checked_sub(1)
            .map(|before| words[before].to_string_lossy());
        before.is_some_and(|word| {
            word.starts_with('-') && !word.contains('=') && !FLAGS.contains(&&*word)
        })
    };
    let is_figure =
        |place: &usize| !words[*place].to_string_lossy().starts_with('-') && !is_value(*place);
    if let Some(place) = (0..words.len()).find(is_figure) {
        name_the_figure(words, place);
    }
}

/// With a true minus sign, `-5,3` cannot be taken for an option.
fn protect_negative_numbers(words: &mut [OsString]) {
    let mut is_file = false;
    for word in words {
        let text = word.to_string_lossy().into_owned();
        if let Some(rest) = text.strip_prefix('-')
            && rest
                .starts_with(|first: char| first.is_ascii_digit() || first == '.' || first == '>')
            && !is_file
        {
            *word = format!("−{rest}").into();
        }
        is_file = OUTPUT.contains(&&*text);
    }
}

/// `dda 0 0 5 3` is `line --algorithm dda 0 0 5 3`, and `bresenham circle 9` is `circle --algorithm bresenham 9`.
fn name_the_figure(words: &mut Vec<OsString>, place: usize) {
    let word = words[place].to_string_lossy().into_owned();
    let figure = |word: &str| FIGURES.into_iter().find(|figure| same_name(figure, word));
    if let Some(figure) = figure(&word) {
        words[place] = figure.into();
        return;
    }
    if let Some((_, meaning)) = SYNONYMS.iter().find(|(name, _)| same_name(name, &word)) {
        words.splice(place..=place, meaning.iter().map(OsString::from));
        return;
    }
    let usual = if word
        .split(',')
        .all(|name| LineAlgorithm::parse(name).is_ok())
    {
        let has_radius = words
            .iter()
            .any(|word| word.to_string_lossy().to_lowercase().starts_with("r="));
        if has_radius { "circle" } else { "line" }
    } else if word.split(',').all(|name| Clipper::parse(name).is_ok()) {
        "clip"
    } else {
        return;
    };
    let named = words
        .get(place + 1)
        .and_then(|next| figure(&next.to_string_lossy()));
    let replaced = place..=place + usize::from(named.is_some());
    words.splice(
        replaced,
        [named.unwrap_or(usual), "--algorithm", &word].map(OsString::from),
    );
}
