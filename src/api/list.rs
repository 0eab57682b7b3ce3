//! Building a display list by hand.

use crate::display_list::font::{Align, stroke_text};
use crate::display_list::{self, Color, Ellipse, Fill, Item, Primitive};
use crate::geometry::{Affine, FillRule, Point, Vec2, path_through};
use crate::units::Resolution;
use std::sync::Arc;

const MOST_INTENSITY: f32 = 100.0;
const WIDEST_PEN: f32 = 1e4;
const LONGEST_SIDE: usize = 1_000_000;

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
        let intensity = limited(intensity, MOST_INTENSITY);
        Self(display_list::Pen {
            intensity,
            ..self.0
        })
    }

    /// In the list's units. Up to 1 is the thinnest line that the display can draw.
    pub fn width(self, width: f32) -> Self {
        let width = limited(width, WIDEST_PEN);
        Self(display_list::Pen { width, ..self.0 })
    }

    pub(super) fn thin(self) -> display_list::Pen {
        self.width(1.0).0
    }
}

/// From 0 to `most`, where NaN counts as 0.
fn limited(value: f32, most: f32) -> f32 {
    if value > 0.0 { value.min(most) } else { 0.0 }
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

pub(super) fn scene_size(width: usize, height: usize) -> Resolution {
    Resolution::new(width.clamp(1, LONGEST_SIDE), height.clamp(1, LONGEST_SIDE))
}

pub(super) fn point([x, y]: [f32; 2]) -> Point {
    Point::new(x.into(), y.into())
}

fn open_path(points: &[[f32; 2]]) -> Primitive {
    Primitive::Path(path_through(points.iter().copied().map(point), false))
}

fn closed_path(points: &[[f32; 2]]) -> Primitive {
    Primitive::Path(path_through(points.iter().copied().map(point), true))
}

impl DisplayList {
    /// An empty list whose picture is `width` by `height` units, each from 1 to a million.
    #[must_use]
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            size: scene_size(width, height),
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
        self.add(open_path(points), pen, None);
    }

    /// Lines through `points`, and back to the first.
    pub fn polygon(&mut self, points: &[[f32; 2]], pen: Pen) {
        self.add(closed_path(points), pen, None);
    }

    /// A polygon with its inside filled by the even-odd rule, or hatched on a vector tube.
    pub fn filled_polygon(&mut self, points: &[[f32; 2]], pen: Pen) {
        let fill = Fill {
            rule: FillRule::EvenOdd,
            color: pen.0.color,
            entry: None,
            outlined: true,
            hatched: true,
            hides: false,
        };
        self.add(closed_path(points), pen, Some(fill));
    }

    /// The outline of a circle.
    pub fn circle(&mut self, center: [f32; 2], radius: f32, pen: Pen) {
        let radii = Vec2::splat(radius.abs().into());
        let circle = Ellipse::whole(point(center), radii);
        self.add(Primitive::Ellipse(circle), pen, None);
    }

    /// Stroke text whose baseline starts at `at`, with capitals `height` high.
    pub fn text(&mut self, at: [f32; 2], height: f32, text: &str, pen: Pen) {
        let place = Affine::scale(height.into()).then_translate(point(at).to_vec2());
        let path = place * stroke_text(text, Align::Left);
        self.add(Primitive::Path(path), pen, None);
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
