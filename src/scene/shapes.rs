//! Flat items as primitives. An item's anchor is already in its transform, so each is built at the origin.

use super::attributes::Area;
use super::evaluate::{Evaluator, Outcome};
use super::inherited::Inherited;
use super::syntax::{self, Marker, SceneItem};
use crate::display_list::{Ellipse, Fill, Primitive};
use crate::geometry::{Affine, BezPath, Point, Rect, Vec2, path_through, spline};
use kurbo::Shape;

const MARKER_SIZE: f64 = 6.0;
/// How far a rounded corner may stray from a circle, as a share of the rectangle's longer side.
const CORNER_TOLERANCE: f64 = 1e-4;
/// Keeps that tolerance above 0 for a rectangle of no size.
const LEAST_TOLERANCE: f64 = 1e-9;
const CURVES_PER_BRANCH: usize = 16;

impl Evaluator<'_> {
    pub fn shape(&mut self, item: &SceneItem, state: Inherited) -> Outcome<()> {
        let primitive = match item {
            SceneItem::Pixels(pixels) => return self.pixels(pixels, &state),
            SceneItem::Picture(picture) => return self.picture(picture, &state),
            SceneItem::Track(track) => return self.track(track, &state),
            SceneItem::Point(point) => self.marker(point)?,
            SceneItem::Line(line) => {
                Primitive::Line(self.point(&line.from)?, self.point(&line.to)?)
            }
            SceneItem::Circle(circle) => ellipse(Vec2::splat(self.within(&circle.radius)?)),
            SceneItem::Ellipse(oval) => ellipse(self.lengths(&oval.radii)?),
            SceneItem::Arc(arc) => self.arc(arc)?,
            SceneItem::SeedFill(fill) => self.seed(fill)?,
            SceneItem::Text(text) => self.text(text)?,
            _ => Primitive::Path(self.path(item)?),
        };
        match item.area() {
            Some(area) => self.enclosing(primitive, &area, state),
            None => self.emit(primitive, None, &state),
        }
    }

    /// The items that have no primitive of their own.
    fn path(&mut self, item: &SceneItem) -> Outcome<BezPath> {
        Ok(match item {
            SceneItem::Polyline(line) => {
                // A lone point is drawn as a line of no length.
                let is_closed = line.closed || line.points.len() == 1;
                path_through(self.points(&line.points)?, is_closed)
            }
            SceneItem::Polygon(polygon) => self.polygon(polygon)?,
            SceneItem::Rectangle(rectangle) => self.rectangle(rectangle)?,
            SceneItem::Parabola(parabola) => self.parabola(parabola)?,
            SceneItem::Hyperbola(hyperbola) => self.hyperbola(hyperbola)?,
            SceneItem::Bezier(curve) => {
                let points = &curve.points.value;
                // Each of its many samples takes the square of its points' count to find.
                let work = points.len().pow(3) / 4;
                self.spend(work)?;
                spline::bezier(&self.points(points)?)
            }
            SceneItem::BSpline(curve) => {
                spline::b_spline(&self.points(&curve.points)?, curve.closed)
            }
            SceneItem::CatmullRom(curve) => {
                spline::catmull_rom(&self.points(&curve.points)?, curve.closed)
            }
            SceneItem::Path(path) => path.parsed.get().cloned().unwrap_or_default(),
            SceneItem::Morph(morph) => {
                let share = self.within(&morph.share)?;
                morph
                    .paired
                    .get()
                    .map(|paired| paired.at(share))
                    .unwrap_or_default()
            }
            _ => BezPath::new(),
        })
    }

    /// A filled shape is outlined in its own colour unless it is given another.
    fn enclosing(
        &mut self,
        primitive: Primitive,
        area: &Area<'_>,
        mut state: Inherited,
    ) -> Outcome<()> {
        let outlined = area.outline.unwrap_or(true);
        let Some(paint) = area.fill else {
            if outlined {
                self.emit(primitive, None, &state)?;
            }
            return Ok(());
        };
        let shade = self.shade(paint)?;
        let fill = Fill {
            rule: area.rule.unwrap_or_default(),
            color: shade.color,
            entry: shade.entry,
            outlined,
            hatched: true,
            hides: false,
        };
        if !state.is_colored {
            state.pen.color = fill.color;
            state.pen.entry = fill.entry;
        }
        self.emit(primitive, Some(fill), &state)
    }

    fn marker(&mut self, point: &syntax::Point) -> Outcome<Primitive> {
        let size = match &point.size {
            Some(size) => self.within(size)?,
            None => MARKER_SIZE,
        };
        let radius = size / 2.0;
        let strokes = match point.marker.unwrap_or(Marker::Dot) {
            Marker::Dot => return Ok(Primitive::Point(Point::ZERO)),
            Marker::Circle => return Ok(ellipse(Vec2::splat(radius))),
            Marker::Plus => "M-1 0H1M0-1V1",
            Marker::Cross => "M-1-1L1 1M-1 1L1-1",
            Marker::Star => "M-1 0H1M0-1V1M-.7-.7L.7 .7M-.7 .7L.7-.7",
            Marker::Square => "M-1-1H1V1H-1Z",
            Marker::Diamond => "M-1 0L0-1L1 0L0 1Z",
            Marker::Triangle => "M-1-1H1L0 1Z",
        };
        let unit = BezPath::from_svg(strokes).unwrap_or_default();
        Ok(Primitive::Path(Affine::scale(radius) * unit))
    }

    /// An arc runs counter-clockwise, through 0° if it has to.
    fn arc(&mut self, arc: &syntax::Arc) -> Outcome<Primitive> {
        let radii = self.scale(&arc.radius)?;
        let start = self.number(&arc.start)?;
        let end = self.number(&arc.end)?;
        let sweep = if end >= start {
            end - start
        } else {
            (end - start).rem_euclid(360.0)
        };
        Ok(Primitive::Ellipse(Ellipse {
            start: start.to_radians(),
            sweep: sweep.to_radians(),
            ..Ellipse::whole(Point::ZERO, Vec2::new(radii.x.abs(), radii.y.abs()))
        }))
    }

    fn polygon(&mut self, polygon: &syntax::Polygon) -> Outcome<BezPath> {
        let mut path = ring(self.points(&polygon.points)?);
        for hole in &polygon.holes {
            path.extend(ring(self.points(hole)?));
        }
        Ok(path)
    }

    fn rectangle(&mut self, rectangle: &syntax::Rectangle) -> Outcome<BezPath> {
        let area = Rect::from_points(Point::ZERO, self.point(&rectangle.size)?);
        let Some(radius) = &rectangle.radius else {
            return Ok(area.to_path(0.0));
        };
        let tolerance = area.size().max_side() * CORNER_TOLERANCE + LEAST_TOLERANCE;
        Ok(area
            .to_rounded_rect(self.within(radius)?)
            .to_path(tolerance))
    }

    /// y = x² / 4f is exactly a quadratic Bézier curve.
    fn parabola(&mut self, parabola: &syntax::Parabola) -> Outcome<BezPath> {
        let half = self.within(&parabola.span)? / 2.0;
        let rise = half * half / (4.0 * self.number(&parabola.focus)?);
        Ok(spline::bezier(&[
            Point::new(-half, rise),
            Point::new(0.0, -rise),
            Point::new(half, rise),
        ]))
    }

    /// Both branches of x²/a² − y²/b² = 1.
    fn hyperbola(&mut self, hyperbola: &syntax::Hyperbola) -> Outcome<BezPath> {
        let Vec2 { x: a, y: b } = self.lengths(&hyperbola.radii)?;
        let reach = (self.within(&hyperbola.span)? / 2.0 / b).asinh();
        let branch = |side: f64| {
            spline::interpolate(CURVES_PER_BRANCH, |share| {
                let angle = reach * (2.0 * share - 1.0);
                Point::new(side * a * angle.cosh(), side * b * angle.sinh())
            })
        };
        Ok(branch(1.0).into_iter().chain(branch(-1.0)).collect())
    }
}

fn ellipse(radii: Vec2) -> Primitive {
    Primitive::Ellipse(Ellipse::whole(Point::ZERO, radii))
}

fn ring(corners: Vec<Point>) -> BezPath {
    let is_closed = true;
    path_through(corners, is_closed)
}
