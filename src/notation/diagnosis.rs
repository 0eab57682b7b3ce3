//! Turns ron's parse errors into messages that name the slip a person made.

use super::Slip;
use crate::error::Error;
use ron::error::{Error as Code, Position, SpannedError};
use std::ops::Range;

/// What went wrong in `text`, and the bytes to blame.
pub fn explain(failure: &SpannedError, text: &str) -> Slip {
    let site = Site::new(failure, text);
    match &failure.code {
        Code::NoSuchStructField {
            expected,
            found,
            outer,
        } => {
            let mut error = Error::unknown("field", found, expected.iter().copied());
            if let Some(outer) = outer {
                error = error.context(format!("in `{outer}`"));
            }
            Slip::new(error, site.word(found))
        }
        Code::NoSuchEnumVariant {
            expected,
            found,
            outer,
        } => {
            let kind = outer.as_deref().unwrap_or("name").to_lowercase();
            let error = Error::unknown(&kind, found, expected.iter().copied());
            Slip::new(error, site.word(found))
        }
        Code::MissingStructField { field, outer } => {
            let message = match outer {
                Some(outer) => format!("`{outer}` needs the field `{field}`"),
                None => format!("this needs the field `{field}`"),
            };
            Slip::saying(message, site.next_character())
        }
        Code::DuplicateStructField { field, .. } => {
            Slip::saying(format!("`{field}` is given twice"), site.word(field))
        }
        Code::ExpectedDifferentStructName { expected, found } => {
            let message = format!("expected `{expected}(...)`, found `{found}`");
            Slip::saying(message, site.word(found))
        }
        Code::Message(message) => Slip::saying(message, site.last_value()),
        Code::InvalidValueForType { expected, found } => wrong_type(expected, found, &site),
        Code::ExceededRecursionLimit => {
            let message = "nesting is deeper than the limit of 60 levels";
            Slip::saying(message, site.next_character())
        }
        code => {
            let error = punctuation(code, site.before(), site.after());
            Slip::new(error, site.next_character())
        }
    }
}

/// Where in a text the parser gave up.
struct Site<'a> {
    text: &'a str,
    /// The bytes that ron blames.
    span: Range<usize>,
}

impl<'a> Site<'a> {
    fn new(failure: &SpannedError, text: &'a str) -> Self {
        let end = offset(text, failure.span.end);
        let start = offset(text, failure.span.start).min(end);
        Self {
            text,
            span: start..end,
        }
    }

    /// What has been read.
    fn before(&self) -> &'a str {
        &self.text[..self.span.end]
    }

    /// What is left, from the first character that is not a space.
    fn after(&self) -> &'a str {
        self.text[self.span.end..].trim_start()
    }

    fn next_character(&self) -> Range<usize> {
        let start = self.text.len() - self.after().len();
        let length = self.after().chars().next().map_or(0, char::len_utf8);
        start..start + length
    }

    /// `word` if it is the last thing read, and otherwise what ron blames.
    fn word(&self, word: &str) -> Range<usize> {
        let before = self.before();
        match before.rfind(word) {
            Some(at) if before[at + word.len()..].trim().is_empty() => at..at + word.len(),
            _ => self.span.clone(),
        }
    }

    fn last_value(&self) -> Range<usize> {
        let read = self.before().trim_end();
        let start = if let Some(inside) = read.strip_suffix('"') {
            inside.rfind('"')
        } else if read.ends_with(')') {
            read.rfind('(')
        } else if read.ends_with(']') {
            read.rfind('[')
        } else {
            let is_in_bare_value = |c: char| c.is_alphanumeric() || "+-._".contains(c);
            Some(read.trim_end_matches(is_in_bare_value).len())
        };
        start.unwrap_or(read.len())..read.len()
    }
}

fn wrong_type(expected: &str, found: &str, site: &Site<'_>) -> Slip {
    let value = site.last_value();
    // ron takes a word without quotes for a unit value.
    if found.contains("unit") && !value.is_empty() {
        let word = &site.text[value.clone()];
        let error = Error::new(format!("expected {expected}, found `{word}`"));
        return Slip::new(
            error.help("text and expressions go in double quotes"),
            value,
        );
    }
    Slip::saying(format!("expected {expected}, found {found}"), value)
}

/// A fault in the punctuation between `before` and `after`.
fn punctuation(code: &Code, before: &str, after: &str) -> Error {
    let next = after.chars().next();
    if next.is_none() && before.lines().all(is_blank_or_comment) {
        return empty_file(before);
    }
    match (code, next) {
        (Code::ExpectedAttribute, _) => Error::new("comments start with //, not #"),
        (Code::ExpectedChar, _) => single_quotes(),
        (Code::ExpectedStringEnd, _) => Error::new("this string has no closing quote"),
        (_, None) => Error::new("the file ends too soon").help("a closing bracket may be missing"),
        (_, Some(next)) => {
            stray_character(before, next).unwrap_or_else(|| misplaced(code, before, next))
        }
    }
}

fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || line.starts_with("//")
}

fn empty_file(text: &str) -> Error {
    let message = if text.trim().is_empty() {
        "the file is empty"
    } else {
        "the file is empty but for comments"
    };
    Error::new(message).help("`glowtube new` writes a scene to start from")
}

fn single_quotes() -> Error {
    Error::new("single quotes cannot enclose text").help("use double quotes: \"")
}

/// What a word processor or another language's habits put in, whatever the parser expected.
fn stray_character(before: &str, next: char) -> Option<Error> {
    let is_invisible = next.is_whitespace() || matches!(next, '\u{200b}' | '\u{feff}' | '\0');
    if is_invisible {
        let error = Error::new(format!("invisible character U+{:04X}", u32::from(next)));
        return Some(error.help("replace it with a plain space"));
    }
    Some(match next {
        '“' | '”' | '„' | '‘' | '’' => {
            Error::new("curly quotes cannot enclose text").help("use straight double quotes: \"")
        }
        '\'' => single_quotes(),
        '−' | '–' | '—' => {
            Error::new("this dash is not a minus sign").help("use the plain hyphen: -")
        }
        '0'..='9' if ends_with_digit_and_comma(before) => {
            Error::new("a decimal comma cannot be told from a separator")
                .help("write decimals with a point: 1.5")
        }
        _ => return None,
    })
}

fn ends_with_digit_and_comma(text: &str) -> bool {
    text.trim_end()
        .strip_suffix(',')
        .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()))
}

/// What ron says, in the words of a scene's writer where its own are a programmer's.
pub fn plainly(code: &Code) -> String {
    match code {
        Code::Message(message) => message.clone(),
        Code::ExpectedFloat => "expected a plain number, with no quotes".into(),
        Code::ExpectedString => "expected text in double quotes".into(),
        Code::InvalidValueForType { expected, found } => {
            format!("expected {expected}, found {found}")
        }
        // Such as "tuple variant Mixture::Rgb with 3 elements".
        Code::ExpectedDifferentLength { expected, found } => {
            let wanted = expected.rsplit("::").next().unwrap_or(expected);
            format!("expected {wanted}, found {found}")
        }
        _ => {
            let message = code.to_string();
            message[..1].to_lowercase() + &message[1..]
        }
    }
}

/// An ordinary character in the wrong place. ron's own words serve, with advice where there is any.
fn misplaced(code: &Code, before: &str, next: char) -> Error {
    let error = Error::new(plainly(code));
    match (code, next) {
        (Code::ExpectedNamedStructLike("Scene"), _) => {
            error.help("a scene is written `Scene(items: [...])`")
        }
        (Code::ExpectedStructLike | Code::ExpectedNamedStructLike(_), '[') => {
            Error::new("square brackets make a list, not a point")
                .help("write a point in round brackets: (x, y)")
        }
        (_, '#') => error.help("colours go in double quotes, and comments start with //"),
        (Code::ExpectedComma, '+' | '-' | '*' | '/') => {
            error.help("expressions go in double quotes")
        }
        _ if before.ends_with(['\u{a0}', '\u{202f}']) => {
            Error::new("a no-break space").help("use a plain space")
        }
        _ => error,
    }
}

/// The byte at a line and column, both counted from 1.
fn offset(text: &str, position: Position) -> usize {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(position.line.saturating_sub(1))
        .map(str::len)
        .sum();
    let column = text[line_start..]
        .char_indices()
        .nth(position.col.saturating_sub(1));
    column.map_or(text.len(), |(at, _)| line_start + at)
}
