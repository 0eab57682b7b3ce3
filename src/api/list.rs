//! Building a display list by hand.

use crate::display_list::font::{Align, stroke_text};
use crate::display_list::{self, Color, Ellipse, Fill, Item, Primitive};
use crate::geometry::{Affine, FillRule, Point, Vec2, path_through};
use crate::units::Resolution;
use std::sync::Arc;

/// How a primitive is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Pen(display_list::Pen);

impl Pen {
    /// A thin line at normal intensity, in the colour `0xRRGGBB`.
    pub fn new(color: u32) -> Self {
        let [_, red, green, blue] = color.to_be_bytes();
        Self(display_list::Pen {
            color: Color([red, green, blue]),
            ..Default::default()
        })
    }

    /// Linear, from 0 to 100. Above 1 a vector tube is overdriven; a frame buffer cannot be.
    pub fn intensity(self, intensity: f32) -> Self {
        Self(display_list::Pen {
            intensity: if intensity > 0.0 {
                intensity.min(100.0)
            } else {
                0.0
            },
            ..self.0
        })
    }

    /// In the list's units. Up to 1 is the thinnest line that the display can draw.
    pub fn width(self, width: f32) -> Self {
        Self(display_list::Pen {
            width: if width > 0.0 { width.min(1e4) } else { 0.0 },
            ..self.0
        })
    }
}

/// A picture as a sequence of things to draw.
///
/// The origin is at the lower left and y points up. Pixel centres lie on whole numbers. Anything with a
/// coordinate that is not finite is left out.
#[derive(Clone, Debug)]
pub struct DisplayList {
    pub(super) size: Resolution,
    pub(super) list: Arc<display_list::DisplayList>,
}

fn point([x, y]: [f32; 2]) -> Point {
    Point::new(x.into(), y.into())
}

impl DisplayList {
    /// An empty list whose picture is `width` by `height` units, each from 1 to a million.
    #[must_use]
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            size: Resolution::new(width.clamp(1, 1_000_000), height.clamp(1, 1_000_000)),
            list: Arc::default(),
        }
    }

    /// Removes everything.
    pub fn clear(&mut self) {
        self.list = Arc::default();
    }

    /// One pixel, or one dwell of the beam. On a vector tube the same point twice is twice as bright.
    pub fn point(&mut self, at: [f32; 2], pen: Pen) {
        self.add(Primitive::Point(point(at)), pen, None);
    }

    /// A straight line.
    pub fn line(&mut self, from: [f32; 2], to: [f32; 2], pen: Pen) {
        self.add(Primitive::Line(point(from), point(to)), pen, None);
    }

    /// Lines through `points`.
    pub fn polyline(&mut self, points: &[[f32; 2]], pen: Pen) {
        self.add(
            Primitive::Path(path_through(points.iter().copied().map(point), false)),
            pen,
            None,
        );
    }

    /// Lines through `points`, and back to the first.
    pub fn polygon(&mut self, points: &[[f32; 2]], pen: Pen) {
        self.add(
            Primitive::Path(path_through(points.iter().copied().map(point), true)),
            pen,
            None,
        );
    }

    /// A polygon with its inside filled by the even-odd rule, or hatched on a vector tube.
    pub fn filled_polygon(&mut self, points: &[[f32; 2]], pen: Pen) {
        let fill = Fill {
            rule: FillRule::EvenOdd,
            color: pen.0.color,
            outlined: true,
            hatched: true,
        };
        self.add(
            Primitive::Path(path_through(points.iter().copied().map(point), true)),
            pen,
            Some(fill),
        );
    }

    /// The outline of a circle.
    pub fn circle(&mut self, center: [f32; 2], radius: f32, pen: Pen) {
        self.add(
            Primitive::Ellipse(Ellipse::whole(
                point(center),
                Vec2::splat(radius.abs().into()),
            )),
            pen,
            None,
        );
    }

    /// Stroke text whose baseline starts at `at`, with capitals `height` high.
    pub fn text(&mut self, at: [f32; 2], height: f32, text: &str, pen: Pen) {
        let place = Affine::scale(height.into()).then_translate(point(at).to_vec2());
        self.add(
            Primitive::Path(place * stroke_text(text, Align::Left)),
            pen,
            None,
        );
    }

    fn add(&mut self, primitive: Primitive, pen: Pen, fill: Option<Fill>) {
        if primitive.is_finite() {
            Arc::make_mut(&mut self.list).items.push(Item {
                primitive,
                pen: pen.0,
                fill,
                clip: None,
            });
        }
    }
}
