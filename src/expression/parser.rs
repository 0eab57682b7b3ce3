//! Reads an expression by precedence climbing.

use super::functions::{Function, NamedNumber};
use super::operators::{AND, INFIX, Operator, PREFIX, Precedence};
use super::{Expression, Kinds, Mention, Name, Operation};
use crate::error::Error;
use crate::notation::Slip;
use std::ops::Range;

const DEEPEST: usize = 64;
/// Chains of comparisons inside one another double at each level, so their growth is limited.
const MOST_REPEATS_PER_BYTE: usize = 4;

struct Parser<'a> {
    text: &'a str,
    /// The next byte to read.
    at: usize,
    depth: usize,
    /// Operations made by repeating the middle of a chain of comparisons.
    repeated: usize,
    out: Expression,
}

pub fn parse(text: &str) -> Result<Expression, Slip> {
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        repeated: 0,
        out: Expression::default(),
    };
    parser.expression(Precedence::LOOSEST)?;
    if parser.rest().is_empty() {
        Ok(parser.out)
    } else {
        Err(parser.unexpected())
    }
}

impl<'a> Parser<'a> {
    /// Skips spaces, and gives what is left to read.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    fn blame_next(&mut self, error: Error) -> Slip {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        Slip::new(error, self.at..self.at + length)
    }

    fn unexpected(&mut self) -> Slip {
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

    fn emit(&mut self, operation: Operation) {
        self.out.operations.push(operation);
    }

    /// Reads operands and operators, up to an operator that is looser than `loosest`.
    fn expression(&mut self, loosest: Precedence) -> Result<(), Slip> {
        self.depth += 1;
        if self.depth > DEEPEST {
            let message = format!("the expression nests deeper than the limit of {DEEPEST}");
            return Err(self.blame_next(Error::new(message)));
        }
        self.operand()?;
        // The operations of the right operand, if the last operator was a comparison.
        let mut compared: Option<Range<usize>> = None;
        while let Some(operator) = self.next_of(&INFIX)
            && operator.precedence >= loosest
        {
            let compares = operator.precedence == Precedence::Comparison;
            let right = match compared {
                Some(middle) if compares => self.chained_comparison(operator, middle)?,
                _ => self.apply(operator)?,
            };
            compared = compares.then_some(right);
        }
        self.depth -= 1;
        Ok(())
    }

    fn next_of(&mut self, operators: &'static [Operator]) -> Option<&'static Operator> {
        let rest = self.rest();
        operators
            .iter()
            .find(|operator| rest.starts_with(operator.spelling))
    }

    /// Reads `operator`, which is next, and the operand to its right. Gives that operand's operations.
    fn apply(&mut self, operator: &Operator) -> Result<Range<usize>, Slip> {
        self.at += operator.spelling.len();
        let start = self.out.operations.len();
        self.expression(operator.precedence.of_right_operand())?;
        let right = start..self.out.operations.len();
        self.emit(operator.operation);
        Ok(right)
    }

    /// `1 < t < 2` means `1 < t && t < 2`, so the operations of the `middle` are repeated.
    fn chained_comparison(
        &mut self,
        operator: &Operator,
        middle: Range<usize>,
    ) -> Result<Range<usize>, Slip> {
        self.repeated += middle.len();
        if self.repeated > MOST_REPEATS_PER_BYTE * self.text.len() {
            let error = Error::new("too many chained comparisons").help("join them with `&&`");
            return Err(self.blame_next(error));
        }
        self.out.operations.extend_from_within(middle);
        let right = self.apply(operator)?;
        self.emit(AND);
        Ok(right)
    }

    fn operand(&mut self) -> Result<(), Slip> {
        let rest = self.rest();
        let start = self.at;
        if let Some(sign) = self.next_of(&PREFIX) {
            self.apply(sign)?;
            Ok(())
        } else if self.take("(") {
            self.expression(Precedence::LOOSEST)?;
            self.close(start)
        } else if rest.starts_with(is_in_decimal) {
            self.number()
        } else if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.named()
        } else {
            Err(self.unexpected())
        }
    }

    /// Closes the bracket at byte `opened`.
    fn close(&mut self, opened: usize) -> Result<(), Slip> {
        if self.take(")") {
            Ok(())
        } else if self.rest().is_empty() {
            Err(Slip::saying(
                "this bracket is never closed",
                opened..opened + 1,
            ))
        } else {
            Err(self.unexpected())
        }
    }

    fn skip_while(&mut self, is_wanted: fn(char) -> bool) {
        let rest = self.text[self.at..].trim_start_matches(is_wanted);
        self.at = self.text.len() - rest.len();
    }

    fn number(&mut self) -> Result<(), Slip> {
        let start = self.at;
        self.skip_while(is_in_decimal);
        // An `e` with no digit after it is not an exponent.
        self.at += match self.text.as_bytes()[self.at..] {
            [b'e' | b'E', b'0'..=b'9', ..] => 1,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            _ => 0,
        };
        self.skip_while(is_in_decimal);
        let written = &self.text[start..self.at];
        match written.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                self.emit(Operation::Push(value));
                Ok(())
            }
            _ => {
                let message = format!("`{written}` is not a finite number");
                Err(Slip::saying(message, start..self.at))
            }
        }
    }

    /// A call, a constant or a variable.
    fn named(&mut self) -> Result<(), Slip> {
        let start = self.at;
        self.skip_while(|c| c.is_alphanumeric() || c == '_');
        let bytes = start..self.at;
        let name = &self.text[bytes.clone()];
        if self.take("(") {
            return self.call(name, bytes);
        }
        if let Some(constant) = NamedNumber::named(name) {
            self.emit(Operation::Push(constant.value));
        } else {
            let part = self.part()?;
            self.emit(Operation::Load(
                Name::new(name),
                part.map(|(_, place)| place as u8),
            ));
            self.out.mentions.push(Mention {
                name: name.into(),
                part_of: part.map(|(kind, _)| kind),
                bytes,
            });
        }
        Ok(())
    }

    /// The `.x` after a variable, if there is one.
    fn part(&mut self) -> Result<Option<(Kinds, usize)>, Slip> {
        let start = self.at;
        if !self.text[start..].starts_with('.') {
            return Ok(None);
        }
        self.at += 1;
        self.skip_while(char::is_alphanumeric);
        let part = Kinds::with_part(&self.text[start + 1..self.at]);
        let message = "a point has the parts x, y and z, and a colour r, g and b";
        part.map(Some)
            .ok_or_else(|| Slip::saying(message, start..self.at))
    }

    /// The name, at `bytes`, and its opening bracket have been read.
    fn call(&mut self, name: &str, bytes: Range<usize>) -> Result<(), Slip> {
        let function = Function::named(name).map_err(|error| Slip::new(error, bytes.clone()))?;
        let opened = self.at - 1;
        let mut arguments = 0;
        let mut has_more = !self.rest().starts_with(')');
        while has_more {
            self.expression(Precedence::LOOSEST)?;
            arguments += 1;
            has_more = self.take(",");
        }
        self.close(opened)?;
        if let Some(wanted) = function.arity.objection(arguments) {
            let message = format!(
                "`{}` takes {wanted} arguments, not {arguments}",
                function.name
            );
            return Err(Slip::saying(message, bytes));
        }
        self.emit(Operation::Call {
            body: function.body,
            arguments,
        });
        Ok(())
    }
}

fn is_in_decimal(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}
