//! Numbers as people type them: `20 10`, `20,10`, `(20, 10) to (30, 18)`, `A(−8, 3)`, `r=10`.

use crate::geometry::Point;

/// What may be pasted for a minus sign.
const MINUS_SIGNS: [char; 6] = ['−', '–', '—', '‒', '‐', '﹣'];
const ARROWS: [&str; 3] = ["->", "→", ".."];
/// Words that only make it read well.
const FILLERS: [&str; 7] = ["from", "to", "and", "at", "by", "window", "point"];
const AMBIGUOUS: &str = "a comma here could be a decimal comma, or could part two numbers; \
    write decimals with a point, no commas within a number, and a space between two points";

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(f64),
    Word(String),
    /// One with a digit close on each side.
    TightComma,
    Separator,
    Equals,
    Open,
    Close,
}

#[derive(Debug)]
struct Value {
    number: f64,
    name: Option<String>,
}

/// The numbers in some words, in their order.
#[derive(Debug, Default)]
pub struct Typed {
    values: Vec<Value>,
    /// The place of the number after each comma that may have been a decimal one.
    tight_commas: Vec<usize>,
}

fn tokens(text: &str) -> Result<Vec<Token>, String> {
    let mut text = text.replace(MINUS_SIGNS, "-").to_lowercase();
    for arrow in ARROWS {
        text = text.replace(arrow, " ");
    }
    // As in (2,3)-(9,7).
    let text = text.replace(")-(", ")(").replace(") - (", ")(");
    let mut tokens = Vec::new();
    let mut rest = text.as_str();
    let mut follows_digit = false;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        let is_before_digit = rest[length..].starts_with(|next: char| next.is_ascii_digit());
        match first {
            ',' if follows_digit && is_before_digit => tokens.push(Token::TightComma),
            'x' | '×' if follows_digit => tokens.push(Token::Separator),
            ',' | ';' | '×' => tokens.push(Token::Separator),
            '=' | ':' => tokens.push(Token::Equals),
            '(' | '[' | '{' => tokens.push(Token::Open),
            ')' | ']' | '}' => tokens.push(Token::Close),
            '0'..='9' | '-' | '+' | '.' => {
                length = number_length(rest);
                tokens.push(Token::Number(number(&rest[..length], tokens.last())?));
            }
            _ if first.is_alphabetic() => {
                length = rest
                    .find(|c: char| !c.is_alphanumeric() && c != '_')
                    .unwrap_or(rest.len());
                tokens.push(Token::Word(rest[..length].replace('_', "")));
            }
            _ if first.is_whitespace() => {}
            _ => {
                return Err(format!(
                    "`{}` is no part of a number or a point",
                    first.escape_debug()
                ));
            }
        }
        follows_digit = first.is_ascii_digit()
            || rest[..length].ends_with(|last: char| last.is_ascii_digit())
                && !first.is_alphabetic();
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// A sign belongs to it only at its start, or after the `e` of an exponent.
fn number_length(text: &str) -> usize {
    let mut last = ' ';
    let ends = |&(index, c): &(usize, char)| {
        let is_sign =
            matches!(c, '-' | '+') && (index == 0 || last == 'e' || last.is_ascii_digit());
        last = c;
        !(c.is_ascii_digit() || c == '.' || c == 'e' || is_sign)
    };
    text.char_indices()
        .find(ends)
        .map_or(text.len(), |(index, _)| index)
}

fn number(text: &str, before: Option<&Token>) -> Result<f64, String> {
    // As in 1,000 or 2,05.
    let has_leading_zero =
        text.starts_with('0') && text[1..].starts_with(|next: char| next.is_ascii_digit());
    if has_leading_zero && before == Some(&Token::TightComma) {
        return Err(AMBIGUOUS.into());
    }
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a finite number"))
}

impl Typed {
    pub fn read(words: &[impl AsRef<str>]) -> Result<Self, String> {
        let text = words
            .iter()
            .map(AsRef::as_ref)
            .collect::<Vec<_>>()
            .join(" ");
        let mut tokens = tokens(&text)?.into_iter().peekable();
        let mut typed = Self::default();
        let mut name = None;
        while let Some(token) = tokens.next() {
            match token {
                Token::Number(number) => typed.values.push(Value {
                    number,
                    name: name.take(),
                }),
                Token::TightComma => typed.tight_commas.push(typed.values.len()),
                Token::Word(word)
                    if FILLERS.contains(&&*word)
                        || word == "x" && tokens.peek() != Some(&Token::Equals) => {}
                Token::Word(word) => {
                    tokens.next_if_eq(&Token::Equals);
                    match tokens.peek() {
                        // The label of a point.
                        Some(Token::Open) => {}
                        Some(Token::Number(_)) if word.parse::<f64>().is_err() => name = Some(word),
                        _ => return Err(format!("`{word}` is not a finite number")),
                    }
                }
                Token::Open | Token::Close | Token::Separator | Token::Equals => {}
            }
        }
        Ok(typed)
    }

    pub fn has(&self, names: &[&str]) -> bool {
        let is_named = |value: &Value| {
            value
                .name
                .as_deref()
                .is_some_and(|name| names.contains(&name))
        };
        self.values.iter().any(is_named)
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// A number for each of `slots`, which are the names that it can have, the usual one first.
    ///
    /// Those that have no name fill the rest in order.
    pub fn fill<const N: usize>(&self, slots: [&[&str]; N]) -> Result<[f64; N], String> {
        let usual = slots.map(|names| names[0].to_uppercase()).join(" ");
        if self.count() != N {
            let fewest = self.count() - self.tight_commas.len();
            if (fewest..self.count()).contains(&N) {
                return Err(format!("expected {usual}, but {AMBIGUOUS}"));
            }
            return Err(format!(
                "expected {usual}, but found {} numbers",
                self.count()
            ));
        }
        let mut numbers = [None; N];
        for Value { number, name } in &self.values {
            let Some(name) = name else { continue };
            let Some(slot) = slots
                .iter()
                .position(|names| names.contains(&name.as_str()))
            else {
                return Err(format!("`{name}` is none of {usual}"));
            };
            if numbers[slot].replace(*number).is_some() {
                return Err(format!("`{name}` is given twice"));
            }
        }
        if !self.values.iter().any(|value| value.name.is_some()) && N.is_multiple_of(2) {
            self.check_pairs()?;
        }
        let mut unnamed = self.values.iter().filter(|value| value.name.is_none());
        Ok(numbers.map(|number| {
            number
                .or_else(|| unnamed.next().map(|value| value.number))
                .unwrap_or_default()
        }))
    }

    /// A comma that joins only the end of one point to the start of the next was hardly meant to part them.
    fn check_pairs(&self) -> Result<(), String> {
        let is_alone = |place: usize| {
            !self.tight_commas.contains(&(place - 1)) && !self.tight_commas.contains(&(place + 1))
        };
        if self
            .tight_commas
            .iter()
            .any(|&place| place.is_multiple_of(2) && is_alone(place))
        {
            return Err(AMBIGUOUS.into());
        }
        Ok(())
    }

    pub fn points(&self) -> Result<Vec<Point>, String> {
        if let Some(name) = self.values.iter().find_map(|value| value.name.as_ref()) {
            return Err(format!("expected points as X,Y, but found `{name}`"));
        }
        self.check_pairs()?;
        let (pairs, []) = self.values.as_chunks() else {
            return Err(format!(
                "each point is X,Y, but there are {} numbers",
                self.count()
            ));
        };
        Ok(pairs
            .iter()
            .map(|[x, y]| Point::new(x.number, y.number))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDS: [&[&str]; 4] = [&["x0"], &["y0"], &["x1"], &["y1"]];

    fn ends(line: &str) -> Result<[f64; 4], String> {
        Typed::read(&line.split('|').collect::<Vec<_>>())?.fill(ENDS)
    }

    #[test]
    fn a_line_is_read_however_it_is_typed() {
        for line in [
            "20|-10|30.5|18",
            "(20,-10)|(30.5,18)",
            "(20, −10) (30.5, 18)",
            "20,-10|30.5,18",
            "20,|–10,|30.5,|18",
            "20,-10,30.5,18",
            "from|20|-10|to|30.5|18",
            "A(20;-10)->B(30.5;18)",
            "P1 = (20, -10), P2 = (30.5, 18)",
            "[[2e1, -1e+1], [+30.5, 18.]]",
            "X0=20|x1 = 30.5|y_0=-10|18",
            "20\u{a0}-10\t30.5\n18",
        ] {
            assert_eq!(ends(line), Ok([20.0, -10.0, 30.5, 18.0]), "{line}");
        }
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for (line, why) in [
            ("1,5|2,5|3,5|4,5", "decimal comma"),
            ("10,5|20|30|18", "decimal comma"),
            ("1,000|2,000", "decimal comma"),
            ("1|2,5|3", "decimal comma"),
            ("(1,5; 2,5)|(3; 4)", "decimal comma"),
            ("1|2|3", "found 3 numbers"),
            ("1|2|3-4", "`3-4` is not"),
            ("1|2|3|nan", "`nan` is not"),
            ("1|2|3|1e999", "`1e999` is not"),
            ("1|2|3|1/2", "`/` is no part"),
            ("1|2|3|z=4", "`z` is none of"),
            ("x0=1|x0=2|3|4", "twice"),
        ] {
            let message = ends(line).unwrap_err();
            assert!(message.contains(why), "{line}: {message}");
        }
    }
}
