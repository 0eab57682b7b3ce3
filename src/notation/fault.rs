//! Errors that know what to blame, but not yet the file, line and column that this comes to.

use super::Bookmark;
use crate::error::Error;
use std::ops::Range;

/// An error in a part of a [`Document`](super::Document).
#[derive(Clone, Debug)]
pub struct Fault {
    pub error: Error,
    pub mark: Bookmark,
}

impl Fault {
    pub fn new(error: Error, mark: Bookmark) -> Self {
        Self { error, mark }
    }

    /// For an error that is only a message.
    pub fn saying(message: impl AsRef<str>, mark: Bookmark) -> Self {
        Self::new(Error::new(message), mark)
    }
}

/// An error in some bytes of the text that was being parsed.
#[derive(Debug)]
pub struct Slip {
    pub error: Error,
    pub bytes: Range<usize>,
}

impl Slip {
    pub fn new(error: Error, bytes: Range<usize>) -> Self {
        Self { error, bytes }
    }

    /// For an error that is only a message.
    pub fn saying(message: impl AsRef<str>, bytes: Range<usize>) -> Self {
        Self::new(Error::new(message), bytes)
    }
}
