//! Quarter turns.

use super::{Affine, Point, Vec2};
use crate::units::Resolution;

/// Clockwise where y is down, as in a frame, and so counter-clockwise where y is up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

impl Rotation {
    pub const ALL: [Self; 4] = [Self::None, Self::Quarter, Self::Half, Self::ThreeQuarters];

    pub fn degrees(self) -> u32 {
        90 * self as u32
    }

    pub fn reversed(self) -> Self {
        Self::ALL[(4 - self as usize) % 4]
    }

    pub fn is_sideways(self) -> bool {
        matches!(self, Self::Quarter | Self::ThreeQuarters)
    }

    #[inline]
    pub fn turn(self, Vec2 { x, y }: Vec2) -> Vec2 {
        match self {
            Self::None => Vec2::new(x, y),
            Self::Quarter => Vec2::new(-y, x),
            Self::Half => Vec2::new(-x, -y),
            Self::ThreeQuarters => Vec2::new(y, -x),
        }
    }

    pub fn turn_size(self, size: Resolution) -> Resolution {
        if self.is_sideways() {
            Resolution::new(size.height, size.width)
        } else {
            size
        }
    }

    /// Of anything's width over its height.
    pub fn turn_aspect(self, aspect: f64) -> f64 {
        if self.is_sideways() {
            aspect.recip()
        } else {
            aspect
        }
    }

    /// Turns about the point `from`, and moves that to `to`. It is exact.
    pub fn about(self, from: Point, to: Point) -> Affine {
        let x = self.turn(Vec2::new(1.0, 0.0));
        let y = self.turn(Vec2::new(0.0, 1.0));
        let shift = to.to_vec2() - self.turn(from.to_vec2());
        Affine::new([x.x, x.y, y.x, y.y, shift.x, shift.y])
    }
}
