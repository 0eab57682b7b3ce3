//! A polygon as an exercise gives it, with letters for its corners.

use super::explanation::Mark;
use super::table::{check_coordinates, point_text};
use crate::display_list::Primitive;
use crate::error::{Error, Result};
use crate::geometry::clip::Segment;
use crate::geometry::{Point, Rect, path_through};
use std::ops::RangeInclusive;

const CORNERS: RangeInclusive<usize> = 3..=1000;
const LETTERS: usize = 26;

#[derive(Clone, Debug)]
pub struct Outline {
    pub corners: Vec<Point>,
}

impl Outline {
    /// The first corner may be given again at the end.
    pub fn new(mut corners: Vec<Point>) -> Result<Self> {
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if !CORNERS.contains(&corners.len()) {
            let (least, most) = CORNERS.into_inner();
            return Err(Error::new(format!(
                "a traced polygon has {least} to {most} corners, not {}",
                corners.len()
            )));
        }
        check_coordinates(corners.iter().copied())?;
        Ok(Self { corners })
    }

    /// A to Z, and then A2 and so on.
    fn corner_name(index: usize) -> String {
        let letter = char::from(b'A' + (index % LETTERS) as u8);
        match index / LETTERS {
            0 => letter.into(),
            round => format!("{letter}{}", round + 1),
        }
    }

    fn next(&self, index: usize) -> usize {
        (index + 1) % self.corners.len()
    }

    pub fn side_name(&self, side: usize) -> String {
        Self::corner_name(side) + &Self::corner_name(self.next(side))
    }

    pub fn side(&self, side: usize) -> Segment {
        (self.corners[side], self.corners[self.next(side)])
    }

    pub fn bounds(&self) -> Rect {
        let first = Rect::from_points(self.corners[0], self.corners[0]);
        self.corners
            .iter()
            .fold(first, |bounds, corner| bounds.union_pt(*corner))
    }

    pub fn figure(&self) -> Primitive {
        Primitive::Path(path_through(self.corners.iter().copied(), true))
    }

    pub fn marks(&self) -> Vec<Mark> {
        let spot = |(index, corner): (usize, &Point)| Mark::Spot(*corner, Self::corner_name(index));
        self.corners.iter().enumerate().map(spot).collect()
    }

    /// Such as `polygon A (0, 0), B (4, 0), C (2, 3)`.
    pub fn subject(&self) -> String {
        let corner = |(index, corner): (usize, &Point)| {
            format!("{} {}", Self::corner_name(index), point_text(*corner))
        };
        let corners: Vec<String> = self.corners.iter().enumerate().map(corner).collect();
        format!("polygon {}", corners.join(", "))
    }
}
