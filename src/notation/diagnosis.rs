//! Turns ron's parse errors into messages that name the slip a person made.

use crate::error::Error;
use ron::error::{Error as Code, Position, SpannedError};
use std::ops::Range;

/// The error for `fault`, and the bytes of `text` to blame.
pub fn explain(fault: &SpannedError, text: &str) -> (Error, Range<usize>) {
    let end = offset(text, fault.span.end);
    let start = offset(text, fault.span.start).min(end);
    let next = end + (text[end..].len() - text[end..].trim_start().len());
    let next_char = next..next + text[next..].chars().next().map_or(0, char::len_utf8);
    let word = |name: &str| match text[..end].rfind(name) {
        Some(at) if text[at + name.len()..end].trim().is_empty() => at..at + name.len(),
        _ => start..end,
    };
    match &fault.code {
        Code::NoSuchStructField {
            expected,
            found,
            outer,
        } => {
            let error = Error::unknown("field", found, expected.iter().copied());
            (
                outer
                    .iter()
                    .fold(error, |error, outer| error.context(format!("in `{outer}`"))),
                word(found),
            )
        }
        Code::NoSuchEnumVariant {
            expected,
            found,
            outer,
        } => {
            let kind = outer.as_deref().unwrap_or("name").to_lowercase();
            (
                Error::unknown(&kind, found, expected.iter().copied()),
                word(found),
            )
        }
        Code::MissingStructField { field, outer } => {
            let owner = outer
                .as_deref()
                .map_or("this".into(), |outer| format!("`{outer}`"));
            (
                Error::new(format!("{owner} needs the field `{field}`")),
                next_char,
            )
        }
        Code::DuplicateStructField { field, .. } => {
            (Error::new(format!("`{field}` is given twice")), word(field))
        }
        Code::ExpectedDifferentStructName { expected, found } => (
            Error::new(format!("expected `{expected}(...)`, found `{found}`")),
            word(found),
        ),
        Code::Message(message) => (Error::new(message), value_before(text, end)),
        Code::InvalidValueForType { expected, found } => {
            let value = value_before(text, end);
            match found.contains("unit") && !value.is_empty() {
                true => {
                    let error = Error::new(format!(
                        "expected {expected}, found `{}`",
                        &text[value.clone()]
                    ));
                    (
                        error.help("text and expressions go in double quotes"),
                        value,
                    )
                }
                false => (
                    Error::new(format!("expected {expected}, found {found}")),
                    value,
                ),
            }
        }
        Code::ExceededRecursionLimit => (
            Error::new("nesting is deeper than the limit of 60 levels"),
            next_char,
        ),
        code => (syntax(code, &text[..end], &text[next..]), next_char),
    }
}

/// A fault in the punctuation between `before` and `after`.
fn syntax(code: &Code, before: &str, after: &str) -> Error {
    let message = code.to_string();
    let error = Error::new(message[..1].to_lowercase() + &message[1..]);
    let after_digit_and_comma = before
        .trim_end()
        .strip_suffix(',')
        .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()));
    let single_quotes =
        || Error::new("single quotes cannot enclose text").help("use double quotes: \"");
    match (after.chars().next(), code) {
        (None, _)
            if before
                .lines()
                .all(|line| line.trim().is_empty() || line.trim().starts_with("//")) =>
        {
            let error = Error::new(if before.trim().is_empty() {
                "the file is empty"
            } else {
                "the file is empty but for comments"
            });
            error.help("`glowtube new` writes a scene to start from")
        }
        (_, Code::ExpectedAttribute) => Error::new("comments start with //, not #"),
        (_, Code::ExpectedChar) => single_quotes(),
        (_, Code::ExpectedStringEnd) => Error::new("this string has no closing quote"),
        (None, _) => Error::new("the file ends too soon").help("a closing bracket may be missing"),
        (Some('“' | '”' | '„' | '‘' | '’'), _) => {
            Error::new("curly quotes cannot enclose text").help("use straight double quotes: \"")
        }
        (Some('\''), _) => single_quotes(),
        (Some('−' | '–' | '—'), _) => {
            Error::new("this dash is not a minus sign").help("use the plain hyphen: -")
        }
        (Some(c), _) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\0') => {
            Error::new(format!("invisible character U+{:04X}", u32::from(c)))
                .help("replace it with a plain space")
        }
        (Some('0'..='9'), _) if after_digit_and_comma => {
            Error::new("a decimal comma cannot be told from a separator")
                .help("write decimals with a point: 1.5")
        }
        (_, Code::ExpectedNamedStructLike("Scene")) => {
            error.help("a scene is written `Scene(items: [...])`")
        }
        (Some('['), Code::ExpectedStructLike | Code::ExpectedNamedStructLike(_)) => {
            Error::new("square brackets make a list, not a point")
                .help("write a point in round brackets: (x, y)")
        }
        (Some('#'), _) => error.help("colours go in double quotes, and comments start with //"),
        (Some('+' | '-' | '*' | '/'), Code::ExpectedComma) => {
            error.help("expressions go in double quotes")
        }
        _ if before.ends_with(['\u{a0}', '\u{202f}']) => {
            Error::new("a no-break space").help("use a plain space")
        }
        _ => error,
    }
}

/// The last value that ends at or before byte `end`.
fn value_before(text: &str, end: usize) -> Range<usize> {
    let read = text[..end].trim_end();
    let start = match read.strip_suffix('"') {
        Some(inside) => inside.rfind('"'),
        None if read.ends_with(')') => read.rfind('('),
        None if read.ends_with(']') => read.rfind('['),
        None => Some(
            read.trim_end_matches(|c: char| c.is_alphanumeric() || "+-._".contains(c))
                .len(),
        ),
    };
    start.unwrap_or(read.len())..read.len()
}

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
