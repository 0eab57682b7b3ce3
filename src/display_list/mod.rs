//! Output primitives with their attributes: the one picture that both pipelines take.

mod color;
mod drawing;
pub mod font;
mod image;
mod items;
mod pen;
mod window;

pub use color::{Color, lighter, mix_packed};
pub use drawing::{Drawing, Still};
pub use image::Image;
pub use items::{Items, Part};
pub use pen::{Beam, LineAlgorithm, LineStyle, Pen, visible_pieces};
pub use window::ClipWindow;

use crate::geometry::{Affine, BezPath, Chain, FillRule, Point, Rect, Vec2, flatten};
use kurbo::Shape;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A picture as a sequence of things to draw, in order.
#[derive(Clone, Debug, Default)]
pub struct DisplayList {
    pub(crate) items: Items,
    /// A storage tube is erased whenever this changes.
    pub(crate) page: i64,
}

/// A primitive and how to draw it, in scene coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub primitive: Primitive,
    pub pen: Pen,
    /// For a path or an ellipse.
    pub fill: Option<Fill>,
    pub clip: Option<Arc<ClipWindow>>,
}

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
}

/// An ellipse with its axes along x and y, or an arc of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    pub center: Point,
    pub radii: Vec2,
    /// Radians of the parameter in (rx cos a, ry sin a).
    pub start: f64,
    /// Radians, counter-clockwise if positive; a full turn is the whole ellipse.
    pub sweep: f64,
}

/// The inside of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    pub rule: FillRule,
    pub color: Color,
    /// Whether the item's pen draws the boundary as well.
    pub outlined: bool,
    /// Whether a vector display hatches the inside, or draws the boundary alone.
    pub hatched: bool,
}

impl Ellipse {
    pub fn whole(center: Point, radii: Vec2) -> Self {
        Self {
            center,
            radii,
            start: 0.0,
            sweep: TAU,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.sweep.abs() >= TAU
    }

    pub fn to_path(self) -> BezPath {
        // The pieces grow with the sixth root of the ratio, so even this costs only a few dozen.
        let tolerance = (self.radii.x.max(self.radii.y) * 1e-11).max(1e-3);
        let arc = kurbo::Arc::new(
            self.center,
            self.radii,
            self.start,
            self.sweep.clamp(-TAU, TAU),
            0.0,
        );
        let mut path = arc.to_path(tolerance);
        if self.is_whole() {
            path.close_path();
        }
        path
    }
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
            Self::Ellipse(ellipse) => transform_ellipse(ellipse, transform),
            Self::Pixels { image, placement } => Self::Pixels {
                image,
                placement: transform * placement,
            },
        }
    }

    /// A line, path or ellipse after `transform`, as chains within `tolerance` of it inside `window`.
    pub fn chains(&self, transform: Affine, window: Rect, tolerance: f64) -> Vec<Chain> {
        match self {
            Self::Point(at) => vec![vec![transform * *at; 2]],
            Self::Line(from, to) => vec![vec![transform * *from, transform * *to]],
            Self::Path(path) => flatten(&(transform * path), window, tolerance),
            Self::Ellipse(ellipse) => flatten(&(transform * ellipse.to_path()), window, tolerance),
            Self::Pixels { .. } => Vec::new(),
        }
    }

    /// Whether every coordinate is small enough for the pipelines to multiply without overflow.
    pub fn is_finite(&self) -> bool {
        let small = |value: f64| value.abs() <= 1e100;
        let near = |point: Point| small(point.x) && small(point.y);
        let path_is_near = |path: &BezPath| {
            path.is_finite()
                && (path.elements().is_empty() || {
                    let bounds = path.control_box();
                    near(bounds.origin()) && near(Point::new(bounds.x1, bounds.y1))
                })
        };
        match self {
            Self::Point(at) => near(*at),
            Self::Line(from, to) => near(*from) && near(*to),
            Self::Path(path) => path_is_near(path),
            Self::Ellipse(e) => {
                near(e.center) && near(e.radii.to_point()) && small(e.start) && small(e.sweep)
            }
            Self::Pixels { placement, .. } => placement.as_coeffs().into_iter().all(small),
        }
    }
}

fn transform_ellipse(ellipse: Ellipse, transform: Affine) -> Primitive {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let Ellipse {
        center,
        radii,
        start,
        sweep,
    } = ellipse;
    // The images of the two semi-axes.
    let (first, second) = (Vec2::new(a, b) * radii.x, Vec2::new(c, d) * radii.y);
    let new_radii = Vec2::new(first.x.hypot(second.x), first.y.hypot(second.y));
    let tilt = first.x * first.y + second.x * second.y;
    let is_upright = tilt.abs() <= 1e-12 * new_radii.x * new_radii.y;
    if !is_upright && tilt.is_finite() {
        return Primitive::Path(transform * ellipse.to_path());
    }
    let begins = first * start.cos() + second * start.sin();
    let start = (begins.y * new_radii.x).atan2(begins.x * new_radii.y);
    let sweep = sweep * transform.determinant().signum();
    Primitive::Ellipse(Ellipse {
        center: transform * center,
        radii: new_radii,
        start,
        sweep,
    })
}

impl DisplayList {
    pub(crate) fn push(&mut self, primitive: Primitive, pen: Pen) {
        self.items.push(Item {
            primitive,
            pen,
            fill: None,
            clip: None,
        });
    }
}
