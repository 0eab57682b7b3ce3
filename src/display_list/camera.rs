//! Where the camera looks.

use crate::geometry::Point;
use std::ops::RangeInclusive;

/// What is asked of the camera. Whatever is left open is as for the whole tube.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Camera {
    /// Within [`Self::ZOOMS`].
    pub zoom: Option<f64>,
    /// In scene units.
    pub center: Option<Point>,
}

impl Camera {
    pub const ZOOMS: RangeInclusive<f64> = 1.0..=64.0;

    /// The nearest zoom that there is.
    pub fn held_zoom(zoom: f64) -> f64 {
        zoom.max(*Self::ZOOMS.start()).min(*Self::ZOOMS.end())
    }

    /// With what this leaves open taken from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            zoom: self.zoom.or(other.zoom),
            center: self.center.or(other.center),
        }
    }
}
