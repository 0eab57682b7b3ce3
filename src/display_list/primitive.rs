//! The shapes that a display list can hold.

use super::{Ellipse, Image, Seed};
use crate::geometry::{Affine, BezPath, Chain, Point, Rect, flatten};
use std::sync::Arc;

/// The largest coordinate that the pipelines can multiply without overflow.
const LARGEST_COORDINATE: f64 = 1e100;

#[derive(Clone, Debug, PartialEq)]
pub enum Primitive {
    Point(Point),
    Line(Point, Point),
    /// Polylines, curves and stroke text.
    Path(BezPath),
    Ellipse(Ellipse),
    /// `placement` carries the unit square, with the picture upright in it, into the scene.
    Pixels {
        image: Arc<Image>,
        placement: Affine,
    },
    /// It reads the frame buffer, so a vector display cannot draw it.
    Seed(Seed),
}

impl Primitive {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Line(..) => "line",
            Self::Path(_) => "path",
            Self::Ellipse(ellipse) if !ellipse.is_whole() => "arc",
            Self::Ellipse(ellipse) if ellipse.radii.x == ellipse.radii.y => "circle",
            Self::Ellipse(_) => "ellipse",
            Self::Pixels { .. } => "pixel array",
            Self::Seed(_) => "seed fill",
        }
    }

    /// This primitive after `transform`. An ellipse that no longer lies along the axes becomes a path.
    pub fn transformed(self, transform: Affine) -> Self {
        if transform == Affine::IDENTITY {
            return self;
        }
        match self {
            Self::Point(at) => Self::Point(transform * at),
            Self::Line(from, to) => Self::Line(transform * from, transform * to),
            Self::Path(mut path) => {
                path.apply_affine(transform);
                Self::Path(path)
            }
            Self::Ellipse(ellipse) => match ellipse.transformed(transform) {
                Some(upright) => Self::Ellipse(upright),
                None => Self::Path(transform * ellipse.to_path()),
            },
            Self::Pixels { image, placement } => Self::Pixels {
                image,
                placement: transform * placement,
            },
            Self::Seed(seed) => Self::Seed(Seed {
                at: transform * seed.at,
                ..seed
            }),
        }
    }

    /// A line, path or ellipse after `transform`, as chains within `tolerance` of it inside `window`.
    pub fn chains(&self, transform: Affine, window: Rect, tolerance: f64) -> Vec<Chain> {
        match self {
            Self::Point(at) => vec![vec![transform * *at; 2]],
            Self::Line(from, to) => vec![vec![transform * *from, transform * *to]],
            Self::Path(path) => flatten(&(transform * path), window, tolerance),
            Self::Ellipse(ellipse) => flatten(&(transform * ellipse.to_path()), window, tolerance),
            Self::Pixels { .. } | Self::Seed(_) => Vec::new(),
        }
    }

    /// Whether every coordinate is small enough for the pipelines to multiply without overflow.
    pub fn is_finite(&self) -> bool {
        match self {
            Self::Point(at) | Self::Seed(Seed { at, .. }) => is_near(*at),
            Self::Line(from, to) => is_near(*from) && is_near(*to),
            Self::Path(path) => is_path_near(path),
            Self::Ellipse(ellipse) => {
                is_near(ellipse.center)
                    && is_near(ellipse.radii.to_point())
                    && is_small(ellipse.start)
                    && is_small(ellipse.sweep)
            }
            Self::Pixels { placement, .. } => placement.as_coeffs().into_iter().all(is_small),
        }
    }
}

fn is_small(value: f64) -> bool {
    value.abs() <= LARGEST_COORDINATE
}

fn is_near(point: Point) -> bool {
    is_small(point.x) && is_small(point.y)
}

fn is_path_near(path: &BezPath) -> bool {
    if !path.is_finite() {
        return false;
    }
    if path.elements().is_empty() {
        return true;
    }
    let Rect { x0, y0, x1, y1 } = path.control_box();
    [x0, y0, x1, y1].into_iter().all(is_small)
}
