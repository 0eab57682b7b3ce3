//! A RON text that can point back at its own parts.

use super::outline::{Token, tokens};
use super::{Fault, Slip, Version, diagnosis};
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
pub struct Bookmark {
    address: usize,
    length: usize,
}

impl Bookmark {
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
            .map_err(|failure| {
                let Slip { error, bytes } = self
                    .newer_version()
                    .unwrap_or_else(|| diagnosis::explain(&failure, &self.text));
                error.at(&self.name, &self.text, bytes)
            })
    }

    /// A newer format is the likeliest cause of any fault, even of one that comes before its `version` field.
    fn newer_version(&self) -> Option<Slip> {
        let field = self.offset(self.field("version"))?;
        let (_, after_colon) = self.text[field..].split_once(':')?;
        let value = after_colon.trim_start();
        let digits = value.split(|c: char| !c.is_ascii_digit()).next()?;
        let refusal = Version::refusal(digits.parse().ok()?)?;
        let start = self.text.len() - value.len();
        Some(Slip::saying(refusal, start..start + digits.len()))
    }

    /// The fault's error, with its place.
    pub fn report(&self, fault: Fault) -> Error {
        self.locate(fault.error, fault.mark)
    }

    /// Gives `error` the place of `mark`, or at least this document's name.
    pub fn locate(&self, error: Error, mark: Bookmark) -> Error {
        match self.offset(mark) {
            Some(start) => error.at(&self.name, &self.text, start..start + mark.length),
            None => error.context(&self.name),
        }
    }

    /// The byte at which `mark` starts, if it is in this text.
    fn offset(&self, mark: Bookmark) -> Option<usize> {
        mark.address
            .checked_sub(self.text.as_ptr().addr())
            .filter(|start| *start <= self.text.len())
    }

    /// Whether there is nothing but space and comments.
    pub fn is_empty(&self) -> bool {
        tokens(&self.text, 0).next().is_none()
    }

    /// Where the outermost value's `field` is named, for faults that lie between fields.
    pub fn field(&self, field: &str) -> Bookmark {
        self.field_of(Bookmark::default(), field)
    }

    /// The same for the value that starts at `value`, if that is in this text.
    pub fn field_of(&self, value: Bookmark, field: &str) -> Bookmark {
        let is_the_end = |token: &Token<'_>| token.depth == 0 && token.text == ")";
        let start = self.offset(value).unwrap_or(0);
        let mut previous = "";
        for token in tokens(&self.text, start).take_while(|token| !is_the_end(token)) {
            if token.depth == 1 && token.text == ":" && previous == field {
                return Bookmark::of(previous);
            }
            previous = token.text;
        }
        Bookmark::default()
    }

    /// Where each element starts, of the list that is the outermost value's `field`.
    pub fn elements(&self, field: &str) -> Vec<Bookmark> {
        let Some(start) = self.offset(self.field(field)) else {
            return Vec::new();
        };
        let inside = tokens(&self.text, start).skip_while(|token| token.depth == 0);
        let mut elements = Vec::new();
        let mut starts_an_element = true;
        for token in inside.take_while(|token| token.depth > 0) {
            if starts_an_element {
                elements.push(Bookmark::of(token.text));
            }
            starts_an_element = token.depth == 1 && token.text == ",";
        }
        elements
    }
}
