//! A fill that spreads through the frame buffer from one pixel.

use super::Shade;
use crate::geometry::Point;
use crate::notation::Whole;
use serde::{Deserialize, Deserializer, de};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seed {
    pub at: Point,
    /// It stops at this colour. With none it is a flood fill, and stops at any but the seed's own.
    pub boundary: Option<Shade>,
    pub connectivity: Connectivity,
}

/// Which pixels are neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connectivity {
    /// Those that share a side.
    Four,
    /// Those that share a corner too.
    Eight,
}

impl Connectivity {
    pub const EXPECTED: &str = "a pixel has 4 neighbours or 8";

    pub fn of(neighbours: usize) -> Option<Self> {
        [Self::Four, Self::Eight]
            .into_iter()
            .find(|kind| kind.neighbours() == neighbours)
    }

    pub fn neighbours(self) -> usize {
        match self {
            Self::Four => 4,
            Self::Eight => 8,
        }
    }
}

impl<'de> Deserialize<'de> for Connectivity {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let whole = Whole::<0, 8>::deserialize(from).ok();
        whole
            .and_then(|Whole(neighbours)| Self::of(neighbours))
            .ok_or_else(|| de::Error::custom(Self::EXPECTED))
    }
}
