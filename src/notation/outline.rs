//! The words, strings and brackets of a RON text, without its comments: enough to find a field's place.

/// A word, a string or one mark of punctuation.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// The byte at which it starts.
    pub start: usize,
    /// How many brackets it is inside. A bracket is not inside itself.
    pub depth: isize,
}

/// The tokens of `text` from the byte `start` on. The text need not be valid.
pub fn tokens(text: &str, mut start: usize) -> impl Iterator<Item = Token<'_>> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let rest = without_leading_comments(&text[start..]);
        let found = &rest[..token_length(rest)?];
        if matches!(found, ")" | "]" | "}") {
            depth -= 1;
        }
        let token = Token {
            text: found,
            start: text.len() - rest.len(),
            depth,
        };
        if matches!(found, "(" | "[" | "{") {
            depth += 1;
        }
        start = token.start + found.len();
        Some(token)
    })
}

/// Whether `text` would end a field's value early: it has a comma or a closing bracket of no value of its own.
pub fn overruns_a_value(text: &str) -> bool {
    tokens(text, 0).any(|token| token.depth < 0 || (token.depth == 0 && token.text == ","))
}

fn without_leading_comments(mut text: &str) -> &str {
    // Block comments nest.
    let mut open = 0;
    loop {
        text = text.trim_start();
        if let Some(rest) = text.strip_prefix("/*") {
            open += 1;
            text = rest;
        } else if open == 0 && text.starts_with("//") {
            text = text.trim_start_matches(|c| c != '\n');
        } else if open == 0 || text.is_empty() {
            return text;
        } else if let Some(rest) = text.strip_prefix("*/") {
            open -= 1;
            text = rest;
        } else {
            text = &text[text.ceil_char_boundary(1)..];
        }
    }
}

fn token_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let word = text.len() - text.trim_start_matches(is_in_word).len();
    Some(if first == '"' {
        string_length(text)
    } else {
        raw_string_length(text).unwrap_or(word.max(first.len_utf8()))
    })
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        if byte == b'"' && !is_escaped {
            return at + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    text.len()
}

/// If `text` starts with a string such as `r#"..."#`.
fn raw_string_length(text: &str) -> Option<usize> {
    let fenced = text.strip_prefix('r')?;
    let quoted = fenced.trim_start_matches('#');
    let inside = quoted.strip_prefix('"')?;
    let close = format!("\"{}", &fenced[..fenced.len() - quoted.len()]);
    let rest = inside.split_once(&close).map_or("", |(_, rest)| rest);
    Some(text.len() - rest.len())
}
