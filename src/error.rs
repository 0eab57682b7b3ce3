//! The one error type: a cause, the place in a file if there is one, and advice.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;

pub type Result<T> = std::result::Result<T, Error>;

/// Why an input could not be used. Its `Display` form is ready to show to a person.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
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

/// Characters of a long line shown on either side of the fault.
const CONTEXT: usize = 50;
/// Messages quote the input, which can be of any length.
const LONGEST_MESSAGE: usize = 900;

impl Error {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Self(Box::new(Report {
            message: shortened(message.as_ref()),
            place: None,
            help: None,
            is_closed_pipe: false,
        }))
    }

    pub(crate) fn cannot(action: &str, name: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action} {name}: {cause}"))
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

    /// Cause and advice on one line, without the excerpt.
    pub(crate) fn summary(&self) -> String {
        let Report {
            message,
            place,
            help,
            ..
        } = &*self.0;
        let place = place
            .as_ref()
            .map(|p| format!("{}:{}:{}: ", p.file, p.line, p.column));
        let help = help.as_ref().map(|help| format!("; {help}"));
        format!(
            "{}{message}{}",
            place.unwrap_or_default(),
            help.unwrap_or_default()
        )
    }
}

impl Place {
    fn new(file: &str, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..]
            .find(['\r', '\n'])
            .map_or(text.len(), |length| start + length);
        let end = text.floor_char_boundary(span.end.min(start + CONTEXT).clamp(start, line_end));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = text.floor_char_boundary((end + CONTEXT).min(line_end));
        let dots = |cut: bool| if cut { "..." } else { "" };
        let before = format!(
            "{}{}",
            dots(from > line_start),
            printable(&text[from..start])
        );
        let marked = printable(&text[start..end]);
        Self {
            file: printable(file),
            line: text[..start].matches('\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            excerpt: format!(
                "{before}{marked}{}{}",
                printable(&text[end..to]),
                dots(to < line_end)
            ),
            marked: before.len()..before.len() + marked.len(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report {
            message,
            place,
            help,
            ..
        } = &*self.0;
        let Some(place) = place else {
            f.write_str(message)?;
            return help
                .iter()
                .try_for_each(|help| write!(f, "\n  = help: {help}"));
        };
        // The renderer would count the column within the excerpt, which may be cut from a longer line.
        let title = format!("{}:{}:{}: {message}", place.file, place.line, place.column);
        let snippet = Snippet::source(&place.excerpt)
            .line_start(place.line)
            .annotation(AnnotationKind::Primary.span(place.marked.clone()));
        let group = Group::with_title(Level::ERROR.no_name().primary_title(title))
            .element(snippet)
            .elements(help.iter().map(|help| Level::HELP.message(help)));
        f.write_str(&Renderer::plain().term_width(4 * CONTEXT).render(&[group]))
    }
}

impl std::error::Error for Error {}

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
    let found: String = found
        .chars()
        .take(64)
        .flat_map(char::to_lowercase)
        .collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let edits = strsim::normalized_damerau_levenshtein(&found, &name);
        let is_part =
            found.len().min(name.len()) >= 3 && (name.contains(&found) || found.contains(&name));
        if is_part { edits.max(0.6) } else { edits }
    };
    let scored = names.into_iter().map(|name| (likeness(name), name));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|(score, _)| *score >= 0.5)
        .map(|(_, name)| name)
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
