//! The one error type: a cause, the place in a file if there is one, and advice.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;

pub type Result<T> = std::result::Result<T, Error>;

/// Why an input could not be used. Its `Display` form is ready to show to a person.
#[derive(Clone, Debug)]
pub struct Error(Box<Explanation>);

/// What sort of [`Error`] it is.
///
/// ```
/// use glowtube::{ErrorKind, Scene};
///
/// assert_eq!(Scene::open("no-such.ron").unwrap_err().kind(), ErrorKind::Io);
/// assert_eq!(Scene::parse("Scene(").unwrap_err().kind(), ErrorKind::Invalid);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text, a file's content, a name or a value is wrong, or is past a limit.
    Invalid,
    /// A file could not be read.
    Io,
    /// The input may be sound, but takes something that this build lacks or that the caller has not allowed.
    Unsupported,
    /// The system will not grant the memory.
    OutOfMemory,
}

#[derive(Clone, Debug)]
struct Explanation {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    help: Option<String>,
    is_closed_pipe: bool,
}

#[derive(Clone, Debug)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    /// Bytes of `excerpt` to underline.
    marked: Range<usize>,
}

/// Lines and columns count from 1. Columns and the length are in characters.
#[cfg(feature = "web")]
pub(crate) struct Span<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
    pub length: usize,
}

/// Characters of a long line shown on either side of the fault.
const CONTEXT: usize = 50;
/// Messages quote the input, which can be of any length.
const LONGEST_MESSAGE: usize = 900;
/// Characters of a wrong name that are compared with the right ones.
const LONGEST_NAME: usize = 64;
/// Likeness runs from 0 to 1. A name of at least this likeness is suggested.
const LIKE_ENOUGH: f64 = 0.5;
/// A name that is part of another, and is at least this long, is at least this like it.
const SHORTEST_PART: usize = 3;
const LIKENESS_OF_A_PART: f64 = 0.6;

impl Error {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Self(Box::new(Explanation {
            kind: ErrorKind::Invalid,
            message: shortened(message.as_ref()),
            place: None,
            help: None,
            is_closed_pipe: false,
        }))
    }

    pub(crate) fn cannot(action: &str, name: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action} {name}: {cause}")).of_kind(ErrorKind::Io)
    }

    /// What sort of error it is, for a program to act on.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Marks a failure to write whose cause is that the reader has gone away.
    pub(crate) fn with_closed_pipe(mut self) -> Self {
        self.0.is_closed_pipe = true;
        self
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.0.is_closed_pipe
    }

    /// `found` is not one of the `valid` names for a `kind` of thing.
    pub(crate) fn unknown<'a>(
        kind: &str,
        found: &str,
        valid: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let valid: Vec<&str> = valid.into_iter().collect();
        let list = if valid.is_empty() {
            "there are none".into()
        } else {
            format!("valid: {}", valid.join(", "))
        };
        let help = match nearest(found, valid.iter().copied()) {
            Some(name) => format!("did you mean `{name}`? ({list})"),
            None => list,
        };
        Self::new(format!("unknown {kind} `{found}`")).help(help)
    }

    pub(crate) fn help(mut self, advice: impl AsRef<str>) -> Self {
        self.0.help = Some(shortened(advice.as_ref()));
        self
    }

    /// Says what was being done, ahead of the cause.
    pub(crate) fn context(mut self, doing: impl fmt::Display) -> Self {
        self.0.message = shortened(&format!("{doing}: {}", self.0.message));
        self
    }

    /// Points at the bytes `span` of `text`, unless the error already has a place.
    pub(crate) fn at(mut self, file: &str, text: &str, span: Range<usize>) -> Self {
        self.0
            .place
            .get_or_insert_with(|| Place::new(file, text, span));
        self
    }

    /// For text that the user never saw, so that a place in it would mislead.
    pub(crate) fn without_place(mut self) -> Self {
        self.0.place = None;
        self
    }

    /// Of two readings of one text, the one that got further is the likelier to have been meant.
    #[cfg(feature = "controls")]
    pub(crate) fn lies_beyond(&self, other: &Self) -> bool {
        match (&self.0.place, &other.0.place) {
            (Some(this), Some(that)) => (this.line, this.column) > (that.line, that.column),
            _ => false,
        }
    }

    /// Where it is, for an editor.
    #[cfg(feature = "web")]
    pub(crate) fn span(&self) -> Option<Span<'_>> {
        let place = self.0.place.as_ref()?;
        Some(Span {
            file: &place.file,
            line: place.line,
            column: place.column,
            length: place.excerpt[place.marked.clone()].chars().count(),
        })
    }

    /// Cause and advice on one line, without the excerpt.
    pub(crate) fn summary(&self) -> String {
        let report = &self.0;
        let mut line = match &report.place {
            Some(place) => format!("{place}: {}", report.message),
            None => report.message.clone(),
        };
        if let Some(help) = &report.help {
            line += &format!("; {help}");
        }
        line
    }
}

impl Place {
    fn new(file: &str, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line = line_around(text, start);
        let end = span.end.min(start + CONTEXT).clamp(start, line.end);
        let end = text.floor_char_boundary(end);
        let shown_from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line.start));
        let shown_to = text.floor_char_boundary((end + CONTEXT).min(line.end));

        let mut excerpt = String::new();
        if shown_from > line.start {
            excerpt += "...";
        }
        excerpt += &printable(&text[shown_from..start]);
        let marked_from = excerpt.len();
        excerpt += &printable(&text[start..end]);
        let marked = marked_from..excerpt.len();
        excerpt += &printable(&text[end..shown_to]);
        if shown_to < line.end {
            excerpt += "...";
        }
        Self {
            file: printable(file),
            line: text[..start].matches('\n').count() + 1,
            column: text[line.start..start].chars().count() + 1,
            excerpt,
            marked,
        }
    }
}

/// The bytes of the line that holds the byte `at`.
fn line_around(text: &str, at: usize) -> Range<usize> {
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let rest = text[at..].find(['\r', '\n']).unwrap_or(text.len() - at);
    start..at + rest
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = &self.0;
        let Some(place) = &report.place else {
            f.write_str(&report.message)?;
            if let Some(help) = &report.help {
                write!(f, "\n  = help: {help}")?;
            }
            return Ok(());
        };
        // The renderer would count the column within the excerpt, which may be cut from a longer line.
        let title = Level::ERROR
            .no_name()
            .primary_title(format!("{place}: {}", report.message));
        let snippet = Snippet::source(&place.excerpt)
            .line_start(place.line)
            .annotation(AnnotationKind::Primary.span(place.marked.clone()));
        let mut group = Group::with_title(title).element(snippet);
        if let Some(help) = &report.help {
            group = group.element(Level::HELP.message(help));
        }
        f.write_str(&Renderer::plain().term_width(4 * CONTEXT).render(&[group]))
    }
}

impl std::error::Error for Error {}

/// Such as "1 frame" and "2 frames".
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// `text` with everything that could steer a terminal replaced.
pub fn printable(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() || reorders(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(visible).collect()
}

fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_MESSAGE {
        return printable(text);
    }
    let head = text.floor_char_boundary(LONGEST_MESSAGE / 4);
    let tail = text.floor_char_boundary(text.len() - LONGEST_MESSAGE / 4);
    printable(&format!("{} ... {}", &text[..head], &text[tail..]))
}

/// The name that `found` is most likely a slip for.
pub fn nearest<'a>(found: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let found = found.chars().take(LONGEST_NAME);
    let found: String = found.flat_map(char::to_lowercase).collect();
    let mut best = None;
    let mut best_likeness = LIKE_ENOUGH.next_down();
    for name in names {
        let likeness = likeness(&found, &name.to_lowercase());
        if likeness > best_likeness {
            best = Some(name);
            best_likeness = likeness;
        }
    }
    best
}

fn likeness(one: &str, other: &str) -> f64 {
    let by_edits = strsim::normalized_damerau_levenshtein(one, other);
    let is_part = one.contains(other) || other.contains(one);
    if is_part && one.len().min(other.len()) >= SHORTEST_PART {
        by_edits.max(LIKENESS_OF_A_PART)
    } else {
        by_edits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_megabyte_line_gives_a_short_excerpt_and_the_true_column() {
        let text = format!("\n{}oops{}", "é".repeat(500_000), "y".repeat(500_000));
        let shown = Error::new("bad")
            .at("s.ron", &text, 1_000_001..1_000_005)
            .to_string();
        assert!(shown.starts_with("s.ron:2:500001: bad"), "{shown}");
        assert!(
            shown.contains("éoopsy") && shown.contains(" ^^^^") && shown.len() < 500,
            "{shown}"
        );
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        let error =
            Error::unknown("colour", "\x1b[2J", ["red"]).at("\x07.ron", "a \x1b[2J \u{9b}", 2..6);
        assert!(
            error
                .to_string()
                .chars()
                .all(|c| c == '\n' || !c.is_control())
        );
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(
            nearest("radious", ["radii", "center", "radius"]),
            Some("radius")
        );
        assert_eq!(nearest("zebra", ["radii", "center", "radius"]), None);
    }
}
