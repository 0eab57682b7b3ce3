//! A RON text that can point back at its own parts.

use super::{Version, diagnosis};
use crate::error::{Error, Result};
use ron::extensions::Extensions;
use serde::Deserialize;
use std::ops::Range;

/// ron spends several levels of recursion on each level of groups; this allows about 60.
const RECURSION_LIMIT: usize = 384;

/// A named piece of RON.
#[derive(Debug)]
pub struct Document {
    name: String,
    text: String,
}

/// Where a borrowed string lay in memory while its [`Document`] was parsed.
///
/// serde gives values no position, but a string borrowed from the source has an address in it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mark {
    address: usize,
    length: usize,
}

impl Mark {
    pub fn of(text: &str) -> Self {
        Self {
            address: text.as_ptr().addr(),
            length: text.len(),
        }
    }

    /// The given bytes of the marked string.
    pub fn part(self, bytes: Range<usize>) -> Self {
        Self {
            address: self.address + bytes.start,
            length: bytes.len(),
        }
    }
}

impl Document {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        ron::Options::default()
            .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
            .with_recursion_limit(RECURSION_LIMIT)
            .from_str(&self.text)
            .map_err(|fault| {
                let (error, span) = self
                    .newer_version()
                    .unwrap_or_else(|| diagnosis::explain(&fault, &self.text));
                error.at(&self.name, &self.text, span)
            })
    }

    /// A newer format is the likeliest cause of any fault, even of one that comes before its `version` field.
    fn newer_version(&self) -> Option<(Error, Range<usize>)> {
        let field = self.offset(self.field("version"))?;
        let value = self.text[field..].split_once(':')?.1.trim_start();
        let (start, digits) = (
            self.text.len() - value.len(),
            value.split(|c: char| !c.is_ascii_digit()).next()?,
        );
        // An odd number of quotes before it puts it inside a text.
        let is_code = self.text[..field]
            .lines()
            .last()
            .is_none_or(|line| line.matches('"').count() % 2 == 0);
        Some((
            Error::new(Version::refusal(digits.parse().ok().filter(|_| is_code)?)?),
            start..start + digits.len(),
        ))
    }

    /// Gives `error` the place of `mark`, or at least this document's name.
    pub fn locate(&self, error: Error, mark: Mark) -> Error {
        match self.offset(mark) {
            Some(start) => error.at(&self.name, &self.text, start..start + mark.length),
            None => error.context(&self.name),
        }
    }

    /// The byte at which `mark` starts, if it is in this text.
    fn offset(&self, mark: Mark) -> Option<usize> {
        mark.address
            .checked_sub(self.text.as_ptr().addr())
            .filter(|start| *start <= self.text.len())
    }

    /// The first place where `field:` is written, for faults that lie between fields.
    pub fn field(&self, field: &str) -> Mark {
        let code = self
            .text
            .lines()
            .map(|line| line.split("//").next().unwrap_or(line));
        let mut uses = code.flat_map(|line| {
            line.match_indices(field)
                .map(move |(at, name)| (line, at, name))
        });
        let is_field = |(line, at, _): &(&str, usize, &str)| {
            !line[..*at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
                && line[at + field.len()..].trim_start().starts_with(':')
        };
        uses.find(is_field)
            .map(|(_, _, name)| Mark::of(name))
            .unwrap_or_default()
    }
}
