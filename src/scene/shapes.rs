//! Flat items as primitives. An item's anchor is already in its transform, so each is built at the origin.

use super::evaluate::{Evaluator, Inherited, Outcome};
use super::syntax::{self, Area, Marker, SceneItem, Xy};
use crate::display_list::font::{Font, bitmap_text, stroke_text};
use crate::display_list::{Ellipse, Fill, Primitive};
use crate::geometry::{
    Affine, BezPath, Point, Rect, Vec2, map_rect, path_through, pixel_bounds, spline,
};
use crate::units::Resolution;
use kurbo::Shape;
use std::sync::Arc;

const TEXT_HEIGHT: f64 = 12.0;
const MARKER_SIZE: f64 = 6.0;

impl Evaluator<'_> {
    pub fn shape(&mut self, item: &SceneItem, state: Inherited) -> Outcome<()> {
        let path = Primitive::Path;
        let ellipse = |radii: Vec2| Ellipse::whole(Point::ZERO, radii);
        let (primitive, area) = match item {
            SceneItem::Point(point) => (self.marker(point)?, None),
            SceneItem::Line(line) => (
                Primitive::Line(self.point(&line.from)?, self.point(&line.to)?),
                None,
            ),
            SceneItem::Polyline(line) => (
                path(polyline(self.points(&line.points)?, line.closed)),
                None,
            ),
            SceneItem::Polygon(polygon) => (path(self.polygon(polygon)?), Some(polygon.area())),
            SceneItem::Rectangle(rectangle) => {
                (path(self.rectangle(rectangle)?), Some(rectangle.area()))
            }
            SceneItem::Circle(circle) => (
                Primitive::Ellipse(ellipse(Vec2::splat(self.within(&circle.radius)?))),
                Some(circle.area()),
            ),
            SceneItem::Ellipse(oval) => {
                let radii = Vec2::new(
                    self.within(&oval.radii.0[0])?,
                    self.within(&oval.radii.0[1])?,
                );
                (Primitive::Ellipse(ellipse(radii)), Some(oval.area()))
            }
            SceneItem::Arc(arc) => {
                let (radii, start, end) = (
                    self.scale(&arc.radius)?,
                    self.number(&arc.start)?,
                    self.number(&arc.end)?,
                );
                let sweep = if end >= start {
                    end - start
                } else {
                    (end - start).rem_euclid(360.0)
                };
                let whole = ellipse(Vec2::new(radii.x.abs(), radii.y.abs()));
                (
                    Primitive::Ellipse(Ellipse {
                        start: start.to_radians(),
                        sweep: sweep.to_radians(),
                        ..whole
                    }),
                    None,
                )
            }
            SceneItem::Parabola(parabola) => {
                // y = x² / 4f is exactly a quadratic Bézier curve.
                let half = self.within(&parabola.span)? / 2.0;
                let rise = half * half / (4.0 * self.number(&parabola.focus)?);
                (
                    path(spline::bezier(
                        &[(-half, rise), (0.0, -rise), (half, rise)].map(Point::from),
                    )),
                    None,
                )
            }
            SceneItem::Hyperbola(hyperbola) => (path(self.hyperbola(hyperbola)?), None),
            SceneItem::Bezier(curve) => {
                self.spend(curve.points.0.len().pow(3) / 4)?;
                (path(spline::bezier(&self.points(&curve.points.0)?)), None)
            }
            SceneItem::BSpline(curve) => (
                path(spline::b_spline(&self.points(&curve.points)?, curve.closed)),
                Some(curve.area()),
            ),
            SceneItem::CatmullRom(curve) => (
                path(spline::catmull_rom(
                    &self.points(&curve.points)?,
                    curve.closed,
                )),
                Some(curve.area()),
            ),
            SceneItem::Path(data) => (
                path(data.parsed.get().cloned().unwrap_or_default()),
                Some(data.area()),
            ),
            SceneItem::Text(text) => (self.text(text)?, None),
            SceneItem::Pixels(pixels) => {
                let Some(image) = pixels.image.get() else {
                    return Ok(());
                };
                let placement = map_rect(
                    Rect::new(0.0, 0.0, 1.0, 1.0),
                    self.frame(pixels.size.as_ref(), image.size())?,
                );
                (
                    Primitive::Pixels {
                        image: Arc::clone(image),
                        placement,
                    },
                    None,
                )
            }
            SceneItem::Picture(picture) => return self.picture(picture, &state),
            _ => return Ok(()),
        };
        self.outlined(primitive, area, state)
    }

    /// A filled shape is outlined in its own colour unless it is given another.
    fn outlined(
        &mut self,
        primitive: Primitive,
        area: Option<Area<'_>>,
        mut state: Inherited,
    ) -> Outcome<()> {
        let fill = match area {
            Some(Area {
                fill: Some(paint),
                rule,
                outline,
            }) => {
                let color = self.color(paint)?;
                state.pen.color = if state.is_colored {
                    state.pen.color
                } else {
                    color
                };
                Some(Fill {
                    rule: rule.unwrap_or_default(),
                    color,
                    outlined: outline.unwrap_or(true),
                    hatched: true,
                })
            }
            Some(Area {
                outline: Some(false),
                ..
            }) => return Ok(()),
            _ => None,
        };
        self.emit(primitive, fill, &state)
    }

    fn marker(&mut self, point: &syntax::Point) -> Outcome<Primitive> {
        let radius = point
            .size
            .as_ref()
            .map_or(Ok(MARKER_SIZE), |size| self.within(size))?
            / 2.0;
        let strokes = match point.marker.unwrap_or(Marker::Dot) {
            Marker::Dot => return Ok(Primitive::Point(Point::ZERO)),
            Marker::Circle => {
                return Ok(Primitive::Ellipse(Ellipse::whole(
                    Point::ZERO,
                    Vec2::splat(radius),
                )));
            }
            Marker::Plus => "M-1 0H1M0-1V1",
            Marker::Cross => "M-1-1L1 1M-1 1L1-1",
            Marker::Star => "M-1 0H1M0-1V1M-.7-.7L.7 .7M-.7 .7L.7-.7",
            Marker::Square => "M-1-1H1V1H-1Z",
            Marker::Diamond => "M-1 0L0-1L1 0L0 1Z",
            Marker::Triangle => "M-1-1H1L0 1Z",
        };
        Ok(Primitive::Path(
            Affine::scale(radius) * BezPath::from_svg(strokes).unwrap_or_default(),
        ))
    }

    fn polygon(&mut self, polygon: &syntax::Polygon) -> Outcome<BezPath> {
        let mut path = polyline(self.points(&polygon.points)?, true);
        for hole in &polygon.holes {
            path.extend(polyline(self.points(hole)?, true));
        }
        Ok(path)
    }

    fn rectangle(&mut self, rectangle: &syntax::Rectangle) -> Outcome<BezPath> {
        let area = Rect::from_points(Point::ZERO, self.point(&rectangle.size)?);
        Ok(match &rectangle.radius {
            Some(radius) => area
                .to_rounded_rect(self.within(radius)?)
                .to_path(area.size().max_side() * 1e-4 + 1e-9),
            None => area.to_path(0.0),
        })
    }

    /// Both branches of x²/a² − y²/b² = 1.
    fn hyperbola(&mut self, hyperbola: &syntax::Hyperbola) -> Outcome<BezPath> {
        let (a, b) = (
            self.within(&hyperbola.radii.0[0])?,
            self.within(&hyperbola.radii.0[1])?,
        );
        let reach = (self.within(&hyperbola.span)? / 2.0 / b).asinh();
        let branch = |side: f64| {
            spline::interpolate(16, |share| {
                let angle = reach * (2.0 * share - 1.0);
                Point::new(side * a * angle.cosh(), side * b * angle.sinh())
            })
        };
        Ok(branch(1.0).into_iter().chain(branch(-1.0)).collect())
    }

    fn text(&mut self, text: &syntax::Text) -> Outcome<Primitive> {
        let height = text
            .height
            .as_ref()
            .map_or(Ok(TEXT_HEIGHT), |height| self.within(height))?;
        let (align, decimals) = (
            text.align.unwrap_or_default(),
            text.decimals.map_or(0, |decimals| decimals.0),
        );
        let mut words = String::new();
        let mut parts = text.text.text.splitn(text.values.len() + 1, "{}");
        for (value, part) in text.values.iter().zip(&mut parts) {
            let digits = format!("{:.decimals$}", self.number(value)?.clamp(-1e15, 1e15));
            words += part;
            // A small negative number must not print as minus zero.
            words += if digits.bytes().all(|byte| b"-0.".contains(&byte)) {
                digits.trim_start_matches('-')
            } else {
                &digits
            };
        }
        words.extend(parts);
        Ok(match text.font.unwrap_or_default() {
            Font::Bitmap => {
                let longest = words.lines().map(str::len).max().unwrap_or(0);
                self.spend(20 * (longest + 1) * (words.lines().count() + 1))?;
                let (image, placement) = bitmap_text(&words, height, align);
                Primitive::Pixels {
                    image: Arc::new(image),
                    placement,
                }
            }
            Font::Stroke if text.values.is_empty() => Primitive::Path(
                Affine::scale(height) * text.strokes.get_or_init(|| stroke_text(&words, align)),
            ),
            Font::Stroke => Primitive::Path(Affine::scale(height) * stroke_text(&words, align)),
        })
    }

    /// The area of a picture whose lower left pixel is at the origin.
    fn frame(&mut self, size: Option<&Xy>, natural: Resolution) -> Outcome<Rect> {
        let Some(size) = size else {
            return Ok(pixel_bounds(natural));
        };
        let size = self.point(size)?;
        Ok(Rect::new(-0.5, -0.5, size.x - 0.5, size.y - 0.5))
    }

    fn picture(&mut self, picture: &syntax::Picture, outer: &Inherited) -> Outcome<()> {
        let Some((list, natural)) = picture.artwork.get() else {
            return Ok(());
        };
        let mut state = outer.clone();
        state.transform *= map_rect(
            pixel_bounds(*natural),
            self.frame(picture.size.as_ref(), *natural)?,
        );
        let scale = state.transform.determinant().abs().sqrt().min(1e3) as f32;
        for item in list.items.iter() {
            state.pen = if outer.pen.is_wide() || outer.pen.dashes().is_some() {
                outer.pen
            } else {
                item.pen
            };
            state.pen.width = if outer.pen.is_wide() {
                outer.pen.width
            } else if item.pen.is_wide() {
                item.pen.width * scale
            } else {
                1.0
            };
            (state.pen.algorithm, state.pen.beam) = (outer.pen.algorithm, outer.pen.beam);
            state.pen.color = item.pen.color.tinted(outer.pen.color);
            state.pen.intensity = item.pen.intensity * outer.pen.intensity;
            let fill = item.fill.map(|fill| Fill {
                color: fill.color.tinted(outer.pen.color),
                ..fill
            });
            self.emit(item.primitive.clone(), fill, &state)?;
        }
        Ok(())
    }
}

/// A lone point is drawn as a line of no length.
fn polyline(points: Vec<Point>, closed: bool) -> BezPath {
    let is_lone = points.len() == 1;
    path_through(points, closed || is_lone)
}
