//! Reads an expression by precedence climbing.

use super::functions::{CONSTANTS, FUNCTIONS, Function, MANY, modulo, power};
use super::{Expression, Name, Operation};
use crate::error::Error;
use std::ops::Range;

const DEEPEST: usize = 64;

const COMPARISON: u8 = 3;
const SIGN: u8 = 6;
const POWER: u8 = 7;
const AND: Operation = call(|a| f64::from(a[0] != 0.0 && a[1] != 0.0));

const fn call(function: Function) -> Operation {
    Operation::Call(function, 2)
}

/// Spelling, precedence and operation. A longer spelling comes before its prefix.
const OPERATORS: [(&str, u8, Operation); 15] = [
    ("||", 1, call(|a| f64::from(a[0] != 0.0 || a[1] != 0.0))),
    ("&&", 2, AND),
    ("==", COMPARISON, call(|a| f64::from(a[0] == a[1]))),
    ("!=", COMPARISON, call(|a| f64::from(a[0] != a[1]))),
    ("<=", COMPARISON, call(|a| f64::from(a[0] <= a[1]))),
    (">=", COMPARISON, call(|a| f64::from(a[0] >= a[1]))),
    ("<", COMPARISON, call(|a| f64::from(a[0] < a[1]))),
    (">", COMPARISON, call(|a| f64::from(a[0] > a[1]))),
    ("+", 4, Operation::Add),
    ("-", 4, Operation::Subtract),
    ("**", POWER, call(power)),
    ("*", 5, Operation::Multiply),
    ("/", 5, Operation::Divide),
    ("%", 5, call(modulo)),
    ("^", POWER, call(power)),
];

type Fault = (Error, Range<usize>);

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// Operations made by repeating the middle of a chain of comparisons.
    repeated: usize,
    out: Expression,
}

pub fn parse(text: &str) -> Result<Expression, Fault> {
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        repeated: 0,
        out: Expression::default(),
    };
    parser.expression(0)?;
    if parser.rest().is_empty() {
        Ok(parser.out)
    } else {
        Err(parser.unexpected())
    }
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn blame_next(&mut self, error: Error) -> Fault {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        (error, self.at..self.at + length)
    }

    fn unexpected(&mut self) -> Fault {
        let Some(next) = self.rest().chars().next() else {
            return self.blame_next(Error::new(
                "the expression ends where a number or a name should be",
            ));
        };
        let error = Error::new(format!("unexpected `{next}` in an expression"));
        self.blame_next(match next {
            ',' => error.help("write a decimal comma as a point: 1.5"),
            '=' => error.help("compare with `==`"),
            '&' | '|' => error.help("write `&&` for and, `||` for or"),
            '?' => error.help("write `if(test, a, b)`"),
            '−' | '–' => error.help("write a minus with the plain hyphen: -"),
            'a'..='z' | 'A'..='Z' | '0'..='9' | '(' | '×' | '·' => {
                error.help("write `*` to multiply")
            }
            _ => error,
        })
    }

    fn expression(&mut self, loosest: u8) -> Result<(), Fault> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.blame_next(Error::new(format!(
                "the expression nests deeper than the limit of {DEEPEST}"
            ))));
        }
        self.operand()?;
        let mut compared: Option<Range<usize>> = None;
        loop {
            let rest = self.rest();
            let operator = OPERATORS
                .iter()
                .find(|operator| rest.starts_with(operator.0));
            let Some(&(spelling, precedence, op)) =
                operator.filter(|operator| operator.1 >= loosest)
            else {
                break;
            };
            // `1 < t < 2` means `1 < t && t < 2`.
            let chained = compared.take().filter(|_| precedence == COMPARISON);
            if let Some(middle) = chained.clone() {
                self.repeated += middle.len();
                if self.repeated > 4 * self.text.len() {
                    return Err(self.blame_next(
                        Error::new("too many chained comparisons").help("join them with `&&`"),
                    ));
                }
                self.out.operations.extend_from_within(middle);
            }
            self.at += spelling.len();
            let start = self.out.operations.len();
            self.expression(if precedence == POWER {
                SIGN
            } else {
                precedence + 1
            })?;
            compared = (precedence == COMPARISON).then_some(start..self.out.operations.len());
            self.out.operations.push(op);
            self.out.operations.extend(chained.map(|_| AND));
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), Fault> {
        let (rest, start) = (self.rest(), self.at);
        let signs: [(&str, Function); 3] = [
            ("-", |a| -a[0]),
            ("+", |a| a[0]),
            ("!", |a| f64::from(a[0] == 0.0)),
        ];
        if let Some((_, function)) = signs.into_iter().find(|sign| self.take(sign.0)) {
            self.expression(SIGN)?;
            self.out.operations.push(Operation::Call(function, 1));
            Ok(())
        } else if self.take("(") {
            self.expression(0)?;
            self.close(start)
        } else if rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            self.number(rest)
        } else if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let name = &rest[..rest
                .find(|c: char| !c.is_alphanumeric() && c != '_')
                .unwrap_or(rest.len())];
            self.at += name.len();
            self.named(name, start..self.at)
        } else {
            Err(self.unexpected())
        }
    }

    fn close(&mut self, opened: usize) -> Result<(), Fault> {
        match self.take(")") {
            true => Ok(()),
            false if self.rest().is_empty() => Err((
                Error::new("this bracket is never closed"),
                opened..opened + 1,
            )),
            false => Err(self.unexpected()),
        }
    }

    fn number(&mut self, rest: &str) -> Result<(), Fault> {
        let digits = |from: usize| {
            from + rest[from..]
                .find(|c: char| !c.is_ascii_digit() && c != '.')
                .unwrap_or(rest.len() - from)
        };
        let length = match rest.as_bytes()[digits(0)..] {
            [b'e' | b'E', b'0'..=b'9', ..] => digits(digits(0) + 1),
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(digits(0) + 2),
            _ => digits(0),
        };
        let bytes = self.at..self.at + length;
        self.at += length;
        let value = rest[..length]
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite());
        let value = value.ok_or_else(|| {
            (
                Error::new(format!("`{}` is not a finite number", &rest[..length])),
                bytes,
            )
        })?;
        self.out.operations.push(Operation::Push(value));
        Ok(())
    }

    fn named(&mut self, name: &str, bytes: Range<usize>) -> Result<(), Fault> {
        if !self.take("(") {
            match CONSTANTS
                .iter()
                .find(|constant| constant.0.eq_ignore_ascii_case(name))
            {
                Some(constant) => self.out.operations.push(Operation::Push(constant.1)),
                None => {
                    self.out.operations.push(Operation::Load(Name::new(name)));
                    self.out.variables.push((name.into(), bytes));
                }
            }
            return Ok(());
        }
        let Some((name, takes, function)) = FUNCTIONS
            .iter()
            .find(|function| function.0.eq_ignore_ascii_case(name))
        else {
            return Err((
                Error::unknown(
                    "function",
                    name,
                    FUNCTIONS.iter().map(|function| function.0),
                ),
                bytes,
            ));
        };
        let (opened, mut count) = (self.at - 1, 0);
        while if count == 0 {
            !self.rest().starts_with(')')
        } else {
            self.take(",")
        } {
            self.expression(0)?;
            count += 1;
        }
        self.close(opened)?;
        let wanted = match (*takes.start(), *takes.end()) {
            _ if matches!(*name, "keys" | "glide") && count % 2 == 0 => {
                "a time and then pairs of".into()
            }
            _ if takes.contains(&count) => {
                self.out.operations.push(Operation::Call(*function, count));
                return Ok(());
            }
            (least, MANY) => format!("{least} or more"),
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} or {most}"),
        };
        Err((
            Error::new(format!("`{name}` takes {wanted} arguments, not {count}")),
            bytes,
        ))
    }
}
