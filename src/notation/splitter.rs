//! Cuts a stream of RON into its scenes as the bytes arrive, by their brackets.
//!
//! `Scene(` never stands inside a scene, so one whose brackets or quotes do not match ends where the next begins.

use super::encoding::LARGEST_FILE;
use std::io::{self, BufRead, ErrorKind};

const OPENING: &[u8] = b"Scene(";

#[derive(Debug, PartialEq)]
pub enum Piece {
    /// What should be a scene, with the comments before it.
    Scene(Vec<u8>),
    /// One that has passed the limit on a file. The rest of it is passed over.
    TooLong,
    /// Text between scenes.
    Stray,
}

pub struct Splitter<R> {
    reader: R,
    scanner: Scanner,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Within {
    #[default]
    Code,
    Quotes,
    Escape,
    RawQuotes {
        hashes: usize,
    },
    LineComment,
    BlockComment {
        depth: usize,
    },
    /// The rest of a piece that is too long.
    Excess,
}

#[derive(Default)]
struct Scanner {
    text: Vec<u8>,
    within: Within,
    /// The last byte, unless it was the end of a token.
    previous: u8,
    depth: usize,
    /// Where in `text` the first byte is that is no space, comment or attribute.
    content: Option<usize>,
    openings: u64,
    has_given_any: bool,
}

impl<R: BufRead> Splitter<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            scanner: Scanner::default(),
        }
    }

    /// How many times a scene has begun with its name.
    pub fn openings(&self) -> u64 {
        self.scanner.openings
    }

    /// It waits for no byte after the piece's last. `None` is the end of the stream.
    pub fn next_piece(&mut self) -> io::Result<Option<Piece>> {
        loop {
            let bytes = match self.reader.fill_buf() {
                Ok([]) => return Ok(self.scanner.finish()),
                Ok(bytes) => bytes,
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                Err(cause) => return Err(cause),
            };
            let mut used = 0;
            let mut piece = None;
            while piece.is_none() && used < bytes.len() {
                piece = self.scanner.take(bytes[used]);
                used += 1;
            }
            self.reader.consume(used);
            if piece.is_some() {
                self.scanner.has_given_any = true;
                return Ok(piece);
            }
        }
    }
}

impl Scanner {
    fn take(&mut self, byte: u8) -> Option<Piece> {
        self.text.push(byte);
        if byte == b'(' && self.is_at_an_opening() {
            return self.open();
        }
        if self.text.len() as u64 > LARGEST_FILE {
            self.text.drain(..self.text.len() - OPENING.len());
            let is_new = std::mem::replace(&mut self.within, Within::Excess) != Within::Excess;
            return is_new.then_some(Piece::TooLong);
        }
        let previous = std::mem::replace(&mut self.previous, byte);
        self.within = match (self.within, previous, byte) {
            (Within::Code, b'/', b'/') => Within::LineComment,
            (Within::Code, b'/', b'*') => self.after_token(Within::BlockComment { depth: 1 }),
            (Within::Code, _, b'"') if self.depth > 0 => self.quotes(),
            (Within::Code, ..) => return self.take_code(byte),
            (Within::Quotes, _, b'\\') => Within::Escape,
            (Within::Escape, ..) => Within::Quotes,
            (Within::Quotes, _, b'"') | (Within::LineComment, _, b'\n' | b'\r') => Within::Code,
            (Within::RawQuotes { hashes }, ..) if self.ends_raw_quotes(hashes) => Within::Code,
            (Within::BlockComment { depth }, b'/', b'*') => {
                self.after_token(Within::BlockComment { depth: depth + 1 })
            }
            (Within::BlockComment { depth: 1 }, b'*', b'/') => self.after_token(Within::Code),
            (Within::BlockComment { depth }, b'*', b'/') => {
                self.after_token(Within::BlockComment { depth: depth - 1 })
            }
            (within, ..) => within,
        };
        None
    }

    fn after_token(&mut self, within: Within) -> Within {
        self.previous = 0;
        within
    }

    fn take_code(&mut self, byte: u8) -> Option<Piece> {
        // What is not ASCII here is a byte-order mark.
        if byte.is_ascii_graphic() && !b"/,;".contains(&byte) {
            self.content.get_or_insert(self.text.len() - 1);
        }
        match byte {
            b'(' | b'[' | b'{' => self.depth += 1,
            b')' if self.depth == 1 && self.is_like_a_scene() => {
                return Some(Piece::Scene(self.restart(self.text.len())));
            }
            b')' if self.depth == 1 => self.depth = 0,
            b']' if self.depth == 1 && self.content.is_some_and(|at| self.text[at] == b'#') => {
                self.depth = 0;
                self.content = None;
            }
            // A scene ends only with a round bracket.
            b')' | b']' | b'}' if self.depth > 1 => self.depth -= 1,
            _ => {}
        }
        None
    }

    /// Whether the content starts with a bracket, or with one word and a bracket.
    fn is_like_a_scene(&self) -> bool {
        let content = self.text[self.content.unwrap_or(0)..].iter();
        let mut after_name = content.skip_while(|byte| byte.is_ascii_alphabetic());
        after_name.find(|byte| !byte.is_ascii_whitespace()) == Some(&b'(')
    }

    /// What a quote that has just been taken begins.
    fn quotes(&self) -> Within {
        let mut before = self.text.iter().rev().skip(1);
        let hashes = before.clone().take_while(|byte| **byte == b'#').count();
        match before.nth(hashes) {
            Some(b'r') => Within::RawQuotes { hashes },
            _ => Within::Quotes,
        }
    }

    fn ends_raw_quotes(&self, hashes: usize) -> bool {
        let (before, last) = self.text.split_at(self.text.len() - hashes);
        before.ends_with(b"\"") && last.iter().all(|byte| *byte == b'#')
    }

    fn is_at_an_opening(&self) -> bool {
        let Some(before) = self.text.strip_suffix(OPENING) else {
            return false;
        };
        match self.within {
            Within::Code => !before.last().is_some_and(u8::is_ascii_alphabetic),
            Within::Excess => true,
            Within::LineComment => false,
            // The first scene may be a whole file, whose text and comments can say anything.
            _ => self.has_given_any && before.ends_with(b"\n"),
        }
    }

    fn open(&mut self) -> Option<Piece> {
        self.openings += 1;
        let start = self.text.len() - OPENING.len();
        let piece = if self.within == Within::Code && self.content == Some(start) {
            None
        } else {
            self.cut_short(start)
        };
        self.content = Some(self.text.len() - OPENING.len());
        self.previous = 0;
        self.depth = 1;
        piece
    }

    fn finish(&mut self) -> Option<Piece> {
        self.cut_short(self.text.len())
    }

    /// Ends a piece that has not ended itself.
    fn cut_short(&mut self, end: usize) -> Option<Piece> {
        let is_excess = self.within == Within::Excess;
        let is_open = self.depth > 0;
        let has_content = self.content.is_some();
        let text = self.restart(end);
        if is_excess {
            None
        } else if is_open {
            Some(Piece::Scene(text))
        } else {
            has_content.then_some(Piece::Stray)
        }
    }

    /// Gives the text before `end`, and goes on with the rest.
    fn restart(&mut self, end: usize) -> Vec<u8> {
        let rest = self.text.split_off(end);
        self.within = Within::Code;
        self.depth = 0;
        self.content = None;
        std::mem::replace(&mut self.text, rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::{BufReader, Read};

    fn pieces(reader: impl Read, capacity: usize) -> Vec<String> {
        let mut splitter = Splitter::new(BufReader::with_capacity(capacity, reader));
        let mut pieces = Vec::new();
        while let Some(piece) = splitter.next_piece().unwrap() {
            pieces.push(match piece {
                Piece::Scene(text) => String::from_utf8(text).unwrap().trim().into(),
                other => format!("{other:?}"),
            });
        }
        pieces
    }

    #[track_caller]
    fn assert_split(scenes: &[&str], between: &str) {
        for capacity in [1, 4096] {
            assert_eq!(pieces(scenes.join(between).as_bytes(), capacity), scenes);
        }
    }

    #[test]
    fn brackets_in_text_and_comments_do_not_count() {
        let scenes = [
            "Scene(title: \"a\nScene(\", /* \nScene( */ items: [])",
            r#"Scene(title: ") \" Scene(\\", items: [Point(at: (1, 2))])"#,
            r###"Scene(title: r##")"# \"##, caption: r"\")"###,
            "// Scene( \" )\nScene(/* ) /* ) */ ) */ items: [] /*/ ) */)",
            "#![enable(implicit_some)]\nScene(let: {\"a\": 1})",
            "(items: [])",
        ];
        for between in ["", "\n", "\r\n\r\n"] {
            assert_split(&scenes, between);
        }
    }

    #[test]
    fn a_scene_that_does_not_end_costs_only_itself() {
        for broken in [
            "Scene(items: [Point(at: (1, 2)])",
            "Scene(items: [",
            "Scene(title: \"open)",
            "Scene(/* open)",
            "Scene(items: ]]])",
        ] {
            assert_split(&["Scene(a)", broken, "Scene(b)", "Scene(c"], "\n");
        }
    }

    #[test]
    fn other_text_is_stray_but_separators_and_last_comments_are_not() {
        let text = "Scene(a),\npygame 2.5 (SDL 2) \"5\nScene(b));Scene(c) // end";
        let found = pieces(text.as_bytes(), 7);
        assert_eq!(
            found,
            ["Scene(a)", "Stray", "Scene(b)", "Stray", "Scene(c)"]
        );
    }

    #[test]
    fn a_scene_past_the_limit_is_not_kept() {
        let endless = io::repeat(b' ').take(2 * LARGEST_FILE + 99);
        let stream = b"Scene(".chain(endless).chain(&b")Scene(b)"[..]);
        assert_eq!(pieces(stream, 1 << 16), ["TooLong", "Scene(b)"]);
    }
}
