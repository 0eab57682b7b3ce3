//! Breaking a line.

use super::{legible_part, width};

/// What stands between facts. A break there replaces it.
const SEPARATOR: &str = "·";
const CLAUSE_ENDS: [char; 6] = ['.', ';', ':', '?', '!', '·'];

/// A space at which a line could be broken.
struct Break {
    /// In bytes.
    at: usize,
    longer_line: f64,
    ends_a_clause: bool,
}

/// One line if it fits the `room`. Otherwise two, broken after a clause if both then fit, or else evenly.
/// A line feed is always a break.
pub fn in_two_lines(text: &str, room: f64) -> Vec<&str> {
    let text = legible_part(text).trim();
    let at = text.find('\n').or_else(|| best_break(text, room));
    let Some((first, second)) = at.map(|at| text.split_at(at)) else {
        return vec![text];
    };
    vec![first.trim_end_matches(SEPARATOR).trim(), second.trim()]
}

/// Lines that are each as full as `room` allows. The last of the `most` takes all that is left.
pub fn wrapped(text: &str, room: f64, most: usize) -> Vec<&str> {
    let mut rest = legible_part(text).trim();
    let mut lines = Vec::new();
    while lines.len() + 1 < most && width(rest) > room {
        let spaces = rest.match_indices(' ').map(|(at, _)| at);
        let Some(at) = spaces.take_while(|at| width(&rest[..*at]) <= room).last() else {
            break;
        };
        lines.push(&rest[..at]);
        rest = rest[at..].trim_start();
    }
    lines.push(rest);
    lines
}

fn best_break(text: &str, room: f64) -> Option<usize> {
    let whole = width(text);
    if whole <= room {
        return None;
    }
    let space = width(" ");
    let mut breaks = Vec::new();
    let mut start = 0;
    let mut before = 0.0;
    for (at, _) in text.match_indices(' ') {
        let word = &text[start..at];
        before += width(word);
        breaks.push(Break {
            at,
            longer_line: before.max(whole - before - space),
            ends_a_clause: word.ends_with(CLAUSE_ENDS),
        });
        before += space;
        start = at + 1;
    }
    breaks.sort_by(|a, b| a.longer_line.total_cmp(&b.longer_line));
    let natural = |place: &&Break| place.ends_a_clause && place.longer_line <= room;
    Some(breaks.iter().find(natural).or(breaks.first())?.at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_breaks_after_a_clause_if_it_can_and_otherwise_evenly() {
        // A digit is 0.89 wide, and a space 0.37.
        for (text, room, expected) in [
            ("00. 00 00 00", 10.0, &["00. 00 00 00"][..]),
            ("00. 00 00 00", 7.0, &["00.", "00 00 00"]),
            ("00. 00 00 00", 5.0, &["00. 00", "00 00"]),
            ("00 · 0000", 5.0, &["00", "0000"]),
            ("0\n0 0", 99.0, &["0", "0 0"]),
            ("000000", 1.0, &["000000"]),
        ] {
            assert_eq!(in_two_lines(text, room), expected, "{room}");
        }
    }
}
