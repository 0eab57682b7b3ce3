//! What a variable can hold.

use std::ops::BitOr;

/// A point has x, y and z, and a colour red, green and blue. A number counts for each of them.
pub const PARTS: usize = 3;

/// A set of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
    pub const NUMBER: Self = Self(1);
    pub const POINT: Self = Self(2);
    pub const COLOR: Self = Self(4);
    /// No variable at all.
    pub const NOTHING: Self = Self(8);
    pub const ANYTHING: Self = Self(Self::NUMBER.0 | Self::POINT.0 | Self::COLOR.0);

    pub fn has(self, kind: Self) -> bool {
        self.0 & kind.0 != 0
    }

    pub fn without(self, kind: Self) -> Self {
        Self(self.0 & !kind.0)
    }

    /// Of the richest among them.
    pub fn name(self) -> &'static str {
        if self.has(Self::COLOR) {
            "a colour"
        } else if self.has(Self::POINT) {
            "a point"
        } else {
            "a number"
        }
    }

    /// What has a part of this `name`, and its place there.
    pub(super) fn with_part(name: &str) -> Option<(Self, usize)> {
        [
            (Self::POINT, ["x", "y", "z"]),
            (Self::COLOR, ["r", "g", "b"]),
        ]
        .into_iter()
        .find_map(|(kind, names)| Some((kind, names.iter().position(|known| *known == name)?)))
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
