//! Walks usvg's tree, and makes display-list items of its paths.

use super::clip::Clip;
use super::ink::illuminate;
use super::text::{FIRST_MARK, Label};
use crate::display_list::font::{Font, missing, stroke_text};
use crate::display_list::{Color, DisplayList, Fill, Item, Pen, Primitive, Still};
use crate::error::{Error, Result};
use crate::geometry::{
    Affine, BezPath, Chain, FillRule, Point, Rect, fit, flatten, path_through, pixel_bounds,
};
use crate::units::Resolution;
use kurbo::Shape;
use std::collections::BTreeSet;
use std::sync::Arc;
use usvg::tiny_skia_path::PathSegment;
use usvg::{Group, Node, Paint};

/// The scene that the page is fitted into.
const LARGEST: Rect = Rect::new(0.0, 0.0, 640.0, 480.0);
/// In scene units: a tenth of a pixel at 1080 lines.
const TOLERANCE: f64 = 0.04;
/// Points made and clip sides tested.
const MOST_WORK: usize = 200_000_000;
const MOST_POINTS: usize = 4_000_000;
/// A capital's height in ems, and how much narrower than Hershey's the letters of ordinary fonts are.
const CAPITAL: f64 = 0.7;
const CONDENSED: f64 = 0.85;

struct Walker<'a> {
    labels: &'a [Label],
    hatched: bool,
    page: Rect,
    clips: Vec<Clip>,
    items: Vec<Item>,
    areas: Vec<f64>,
    left_out: &'a mut BTreeSet<&'static str>,
    work: usize,
    points: usize,
}

pub fn draw(
    tree: &usvg::Tree,
    labels: &[Label],
    hatched: bool,
    left_out: &mut BTreeSet<&'static str>,
) -> Result<Still> {
    let (width, height) = (
        f64::from(tree.size().width()),
        f64::from(tree.size().height()),
    );
    let fitted = fit(width / height, LARGEST);
    let size = Resolution::new(
        (fitted.width().round() as usize).max(8),
        (fitted.height().round() as usize).max(8),
    );
    // A hair inside the scene, so that a line on the page's very edge is still on a pixel.
    let page = fit(width / height, pixel_bounds(size).inflate(-0.6, -0.6));
    let scale = page.width() / width;
    let clips = vec![Clip::rectangle(page.inflate(0.01, 0.01))];
    let mut walker = Walker {
        labels,
        hatched,
        page,
        clips,
        items: Vec::new(),
        areas: Vec::new(),
        left_out,
        work: 0,
        points: 0,
    };
    walker.group(
        tree.root(),
        Affine::new([scale, 0.0, 0.0, -scale, page.x0, page.y1]),
        1.0,
    )?;
    illuminate(&mut walker.items, &walker.areas, page);
    Ok(Still {
        size,
        list: Arc::new(DisplayList {
            items: walker.items.into(),
            page: 0,
        }),
    })
}

fn affine(
    usvg::Transform {
        sx,
        ky,
        kx,
        sy,
        tx,
        ty,
    }: usvg::Transform,
) -> Affine {
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

fn outline(path: &usvg::Path) -> BezPath {
    let point = |point: usvg::tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => kurbo::PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => kurbo::PathEl::LineTo(point(to)),
        PathSegment::QuadTo(a, to) => kurbo::PathEl::QuadTo(point(a), point(to)),
        PathSegment::CubicTo(a, b, to) => kurbo::PathEl::CurveTo(point(a), point(b), point(to)),
        PathSegment::Close => kurbo::PathEl::ClosePath,
    };
    path.data().segments().map(element).collect()
}

impl Walker<'_> {
    fn group(&mut self, group: &Group, outer: Affine, opacity: f32) -> Result<()> {
        let (transform, opacity, clips) = (
            outer * affine(group.transform()),
            opacity * group.opacity().get(),
            self.clips.len(),
        );
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            let mut outlines = Vec::new();
            self.gather(
                clip.root(),
                transform * affine(clip.transform()),
                &mut outlines,
            );
            self.clips.push(Clip::new(outlines));
        }
        self.left_out.extend(group.mask().map(|_| "masks"));
        self.left_out
            .extend(group.filters().first().map(|_| "filters"));
        for child in group.children() {
            match child {
                Node::Group(child) => self.group(child, transform, opacity)?,
                Node::Path(path) if path.is_visible() => self.path(path, transform, opacity)?,
                _ => {}
            }
        }
        self.clips.truncate(clips);
        Ok(())
    }

    /// The outlines of a clip path.
    fn gather(&self, group: &Group, outer: Affine, outlines: &mut Vec<(Vec<Chain>, bool)>) {
        let transform = outer * affine(group.transform());
        for child in group.children() {
            match child {
                Node::Group(child) => self.gather(child, transform, outlines),
                Node::Path(path) => {
                    let is_even_odd = path
                        .fill()
                        .is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd);
                    outlines.push((self.chains(&(transform * outline(path))), is_even_odd));
                }
                _ => {}
            }
        }
    }

    fn chains(&self, path: &BezPath) -> Vec<Chain> {
        if path.is_finite() {
            flatten(path, self.page, TOLERANCE)
        } else {
            Vec::new()
        }
    }

    fn path(&mut self, path: &usvg::Path, transform: Affine, opacity: f32) -> Result<()> {
        let mark = path
            .stroke()
            .and_then(|stroke| (stroke.miterlimit().get() as usize).checked_sub(FIRST_MARK));
        if let Some(label) = mark.and_then(|index| self.labels.get(index)) {
            let square = outline(path).bounding_box();
            let (em, baseline) = (
                square.width(),
                square.y0 + label.drop.0 + label.drop.1 * square.width(),
            );
            let place = Affine::new([
                CAPITAL * CONDENSED * em,
                0.0,
                0.0,
                -CAPITAL * em,
                square.x0,
                baseline,
            ]);
            let pen = path.fill().map_or(
                Pen {
                    color: Color([0; 3]),
                    ..Pen::default()
                },
                |fill| self.pen(fill.paint(), opacity * fill.opacity().get()),
            );
            self.left_out.extend(
                missing(&label.text, Font::Stroke)
                    .next()
                    .map(|_| "letters that the stroke font lacks (drawn as boxes)"),
            );
            return self.lines(
                self.chains(&(transform * place * stroke_text(&label.text, label.align))),
                pen,
            );
        }
        let chains = self.chains(&(transform * outline(path)));
        if let Some(fill) = path.fill() {
            let pen = self.pen(fill.paint(), opacity * fill.opacity().get());
            let rule = if fill.rule() == usvg::FillRule::EvenOdd {
                FillRule::EvenOdd
            } else {
                FillRule::NonZero
            };
            let (hatched, outlined) = (self.hatched, self.hatched && path.stroke().is_none());
            self.area(
                chains.clone(),
                pen,
                Fill {
                    rule,
                    color: pen.color,
                    outlined,
                    hatched,
                },
            )?;
        }
        let Some(stroke) = path.stroke() else {
            return Ok(());
        };
        let scale = transform.determinant().abs().sqrt();
        let width = (f64::from(stroke.width().get()) * scale).min(1e4) as f32;
        let pen = Pen {
            width: if width < 1.5 { 1.0 } else { width },
            is_single_pass: true,
            ..self.pen(stroke.paint(), opacity * stroke.opacity().get())
        };
        let dashes: Vec<f64> = stroke
            .dasharray()
            .unwrap_or_default()
            .iter()
            .map(|length| (f64::from(*length) * scale).max(0.05))
            .collect();
        let length: f64 = chains
            .iter()
            .flat_map(|chain| chain.windows(2))
            .map(|ends| ends[0].distance(ends[1]))
            .sum();
        // Dashes too fine to see, or on a line that is nearly all off the page, are drawn solid.
        if dashes.iter().sum::<f64>() < 1.0
            || length * dashes.len() as f64 > 1e5 * dashes.iter().sum::<f64>()
        {
            return self.lines(chains, pen);
        }
        let solid = chains
            .into_iter()
            .flat_map(|chain| path_through(chain, false));
        self.lines(
            self.chains(
                &kurbo::dash(solid, f64::from(stroke.dashoffset()) * scale, &dashes).collect(),
            ),
            pen,
        )
    }

    /// A gradient is drawn in the mean of its colours.
    fn pen(&mut self, paint: &Paint, opacity: f32) -> Pen {
        let stops = |stops: &[usvg::Stop]| stops.iter().map(|stop| stop.color()).collect();
        let (colors, left_out): (Vec<usvg::Color>, _) = match paint {
            Paint::Color(color) => (vec![*color], None),
            Paint::LinearGradient(gradient) => (
                stops(gradient.stops()),
                Some("gradients (drawn in one colour)"),
            ),
            Paint::RadialGradient(gradient) => (
                stops(gradient.stops()),
                Some("gradients (drawn in one colour)"),
            ),
            Paint::Pattern(_) => (
                vec![usvg::Color::new_rgb(150, 150, 150)],
                Some("patterns (drawn grey)"),
            ),
        };
        self.left_out.extend(left_out);
        let mean = |channel: fn(&usvg::Color) -> u8| {
            (colors
                .iter()
                .map(|color| usize::from(channel(color)))
                .sum::<usize>()
                / colors.len().max(1)) as u8
        };
        Pen {
            color: Color([
                mean(|color| color.red),
                mean(|color| color.green),
                mean(|color| color.blue),
            ]),
            intensity: opacity,
            ..Pen::default()
        }
    }

    fn spend(&mut self, chains: &[Chain]) -> Result<()> {
        let points: usize = chains.iter().map(Vec::len).sum();
        self.points += points;
        self.work += points * self.clips.iter().map(Clip::cost).sum::<usize>();
        match self.points > MOST_POINTS || self.work > MOST_WORK {
            true => Err(Error::new(format!(
                "the drawing expands past the limit of {MOST_POINTS} points, or fewer under intricate clip paths"
            ))),
            false => Ok(()),
        }
    }

    fn lines(&mut self, chains: Vec<Chain>, pen: Pen) -> Result<()> {
        self.spend(&chains)?;
        let chains = self
            .clips
            .iter()
            .fold(chains, |chains, clip| clip.cut_lines(&chains));
        self.add(
            chains
                .into_iter()
                .flat_map(|chain| path_through(chain, false))
                .collect(),
            pen,
            None,
        );
        Ok(())
    }

    fn area(&mut self, rings: Vec<Chain>, pen: Pen, fill: Fill) -> Result<()> {
        self.spend(&rings)?;
        self.left_out.extend(
            self.clips
                .iter()
                .find(|clip| !clip.is_convex)
                .map(|_| "the hollows of clip paths round filled areas"),
        );
        let cut = rings.into_iter().map(|ring| {
            self.clips
                .iter()
                .fold(ring, |ring, clip| clip.cut_area(ring))
        });
        // A straight line is filled too, unless it says otherwise, but has no inside.
        let has_inside = |ring: &Chain| {
            ring.windows(2)
                .any(|side| (side[0] - ring[0]).cross(side[1] - ring[0]).abs() > 1e-6)
        };
        let path: BezPath = cut
            .filter(has_inside)
            .flat_map(|ring| path_through(ring, true))
            .collect();
        self.add(path, pen, Some(fill));
        Ok(())
    }

    fn add(&mut self, path: BezPath, pen: Pen, fill: Option<Fill>) {
        let (area, is_empty, primitive) = (
            path.area().abs(),
            path.elements().is_empty(),
            Primitive::Path(path),
        );
        if !is_empty && pen.intensity > 0.0 && primitive.is_finite() {
            self.areas.push(area);
            self.items.push(Item {
                primitive,
                pen,
                fill,
                clip: None,
            });
        }
    }
}
