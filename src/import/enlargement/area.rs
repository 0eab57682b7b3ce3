//! Runs and rectangles of whole pixels.

use crate::units::Resolution;
use std::ops::Range;

/// Pixels or cells in a row, along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub length: usize,
}

/// A rectangle, counted from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub columns: Span,
    pub rows: Span,
}

impl Span {
    pub fn between(start: usize, end: usize) -> Self {
        let length = end - start;
        Self { start, length }
    }

    /// `length` in the middle of `room`, or all of that if it is less.
    pub fn centred(length: usize, room: usize) -> Self {
        let length = length.min(room);
        let start = (room - length) / 2;
        Self { start, length }
    }

    pub fn end(self) -> usize {
        self.start + self.length
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end() <= self.end()
    }

    /// The pixel in the middle of each of `parts` equal parts.
    pub fn centres(self, parts: usize) -> impl Iterator<Item = usize> {
        (0..parts).map(move |part| self.start + (2 * part + 1) * self.length / (2 * parts))
    }
}

impl Area {
    pub fn whole(size: Resolution) -> Self {
        Self {
            columns: Span::between(0, size.width),
            rows: Span::between(0, size.height),
        }
    }

    pub fn size(self) -> Resolution {
        Resolution::new(self.columns.length, self.rows.length)
    }

    pub fn contains(self, other: Self) -> bool {
        self.columns.contains(other.columns) && self.rows.contains(other.rows)
    }
}
