//! Walks usvg's tree, and draws its paths on a sheet.

use super::LeftOut;
use super::clip::{ClipPath, ClipShape};
use super::sheet::{Sheet, open_path};
use super::text::{FIRST_MARK, TextLabel};
use crate::display_list::font::{Font, missing};
use crate::display_list::{Cap, Color, Fill, Pen, Still};
use crate::error::{Error, Result};
use crate::geometry::{Affine, BezPath, Chain, FillRule, Point, Rect, fit, pixel_bounds};
use crate::notation::check_length;
use crate::units::Resolution;
use kurbo::{PathEl, Shape};
use std::ops::Range;
use std::sync::Arc;
use usvg::tiny_skia_path::PathSegment;
use usvg::{Group, Node, Paint};

/// The scene that the page is fitted into.
const LARGEST: Rect = Rect::new(0.0, 0.0, 640.0, 480.0);
/// The least width or height of the scene.
const SHORTEST_SIDE: usize = 8;
/// The page lies this far inside the scene, so that a line on its very edge is still on a pixel.
const MARGIN: f64 = 0.6;

/// A stroke narrower than this many scene units is drawn as the thinnest line.
const THIN_STROKE: f32 = 1.5;
const WIDEST_STROKE: f64 = 1e4;
/// The least length of a dash or a gap, in scene units.
const SHORTEST_DASH: f64 = 0.05;
/// What a dash of no length is given, so that its square caps lie along the line.
const ZERO_DASH: f64 = 1e-4;
/// A line that is shorter than this is nothing but its caps.
const NO_LENGTH: f64 = 2.0 * ZERO_DASH;
/// A filled shape of this size can fall between the centres of pixels. A smaller one cannot be seen.
const SPECK_SIZES: Range<f64> = 0.1..1.5;
/// A pattern that repeats in fewer scene units than this is too fine to see.
const SHORTEST_PERIOD: f64 = 1.0;
/// A line with more dashes and gaps than this must be nearly all off the page.
const MOST_DASHES: f64 = 1e5;

const BLACK: Color = Color([0; 3]);
const PATTERN_GREY: Color = Color([150; 3]);

pub fn draw(
    tree: &usvg::Tree,
    labels: &[TextLabel],
    hatched: bool,
    left_out: &mut LeftOut,
) -> Result<Still> {
    let width = f64::from(tree.size().width());
    let height = f64::from(tree.size().height());
    let aspect = width / height;
    let size = scene_size(aspect);
    let page = fit(aspect, pixel_bounds(size).inflate(-MARGIN, -MARGIN));
    let scale = page.width() / width;
    // SVG's y points down.
    let to_scene = Affine::new([scale, 0.0, 0.0, -scale, page.x0, page.y1]);

    let mut walker = TreeWalker {
        sheet: Sheet::new(page),
        labels,
        hatched,
        left_out,
    };
    walker.group(tree.root(), to_scene, Layering::PLAIN)?;
    let list = Arc::new(walker.sheet.into_list());
    Ok(Still { size, list })
}

fn scene_size(aspect: f64) -> Resolution {
    let fitted = fit(aspect, LARGEST);
    let side = |length: f64| (length.round() as usize).max(SHORTEST_SIDE);
    Resolution::new(side(fitted.width()), side(fitted.height()))
}

/// How the groups round a path lay it on the page.
#[derive(Clone, Copy)]
struct Layering {
    opacity: f32,
    /// Whether a mask, a filter or a blend may let what lies under it show.
    has_effects: bool,
}

impl Layering {
    const PLAIN: Self = Self {
        opacity: 1.0,
        has_effects: false,
    };

    fn within(self, group: &Group) -> Self {
        let has_effects = group.mask().is_some()
            || !group.filters().is_empty()
            || group.blend_mode() != usvg::BlendMode::Normal;
        Self {
            opacity: self.opacity * group.opacity().get(),
            has_effects: self.has_effects || has_effects,
        }
    }
}

struct TreeWalker<'a> {
    sheet: Sheet,
    labels: &'a [TextLabel],
    hatched: bool,
    left_out: &'a mut LeftOut,
}

impl<'a> TreeWalker<'a> {
    fn group(&mut self, group: &Group, outer: Affine, outer_layering: Layering) -> Result<()> {
        let transform = outer * affine(group.transform());
        let layering = outer_layering.within(group);
        if group.mask().is_some() {
            self.left_out.insert("masks");
        }
        if !group.filters().is_empty() {
            self.left_out.insert("filters");
        }

        let outer_clips = self.sheet.clips.len();
        // A clip path can itself be clipped.
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            let shapes = self.clip_shapes(clip.root(), transform * affine(clip.transform()));
            self.sheet.clips.push(ClipPath::new(shapes));
        }
        for child in group.children() {
            match child {
                Node::Group(child) => self.group(child, transform, layering)?,
                Node::Path(path) if path.is_visible() => self.path(path, transform, layering)?,
                _ => {}
            }
        }
        self.sheet.clips.truncate(outer_clips);
        Ok(())
    }

    fn clip_shapes(&self, group: &Group, outer: Affine) -> Vec<ClipShape> {
        let transform = outer * affine(group.transform());
        let mut shapes = Vec::new();
        for child in group.children() {
            match child {
                Node::Group(child) => shapes.extend(self.clip_shapes(child, transform)),
                Node::Path(path) => shapes.push(ClipShape {
                    rings: self.sheet.chains(&(transform * outline(path))),
                    rule: path.fill().map_or(FillRule::NonZero, fill_rule),
                }),
                _ => {}
            }
        }
        shapes
    }

    fn path(&mut self, path: &usvg::Path, transform: Affine, layering: Layering) -> Result<()> {
        let opacity = layering.opacity;
        if let Some(label) = self.label_of(path) {
            return self.text(label, path, transform, opacity);
        }
        let chains = self.sheet.chains(&(transform * outline(path)));
        if let Some(paint) = path.fill() {
            self.fill(chains.clone(), paint, path.stroke().is_some(), layering)?;
        }
        if let Some(stroke) = path.stroke() {
            let scale = transform.determinant().abs().sqrt();
            self.stroke(chains, stroke, scale, opacity)?;
        }
        Ok(())
    }

    fn fill(
        &mut self,
        rings: Vec<Chain>,
        paint: &usvg::Fill,
        is_stroked: bool,
        layering: Layering,
    ) -> Result<()> {
        let is_cut_exactly = self.sheet.clips.iter().all(|clip| clip.is_convex);
        if !is_cut_exactly {
            self.left_out
                .insert("the hollows of clip paths round filled areas");
        }
        // Specks are outlined, which lights a pixel at least, and makes dots of them for a beam.
        let are_specks = !is_stroked && rings.iter().all(|ring| is_speck(ring));
        let pen = Pen {
            cap: if are_specks { Cap::Round } else { Cap::Butt },
            ..self.pen(paint.paint(), layering.opacity * paint.opacity().get())
        };
        let is_opaque = pen.intensity >= 1.0 && is_opaque(paint.paint()) && !layering.has_effects;
        let fill = Fill {
            rule: fill_rule(paint),
            color: pen.color,
            entry: None,
            outlined: are_specks || (self.hatched && !is_stroked),
            hatched: self.hatched,
            hides: is_opaque && is_cut_exactly,
        };
        self.sheet.add_area(rings, pen, fill)
    }

    /// The text that `path` stands for, if it is one of the marked squares.
    fn label_of(&self, path: &usvg::Path) -> Option<&'a TextLabel> {
        let mark = path.stroke()?.miterlimit().get() as usize;
        self.labels.get(mark.checked_sub(FIRST_MARK)?)
    }

    fn text(
        &mut self,
        label: &TextLabel,
        square: &usvg::Path,
        transform: Affine,
        opacity: f32,
    ) -> Result<()> {
        let pen = match square.fill() {
            Some(fill) => self.pen(fill.paint(), opacity * fill.opacity().get()),
            None => Pen {
                color: BLACK,
                ..Pen::default()
            },
        };
        check_length(&label.text).map_err(Error::new)?;
        if missing(&label.text, Font::Stroke).next().is_some() {
            self.left_out
                .insert("letters that the stroke font lacks (drawn as boxes)");
        }
        let place = label.placement(outline(square).bounding_box());
        for strokes in label.strokes() {
            let chains = self.sheet.chains(&(transform * place * strokes));
            self.sheet.add_lines(chains, pen)?;
        }
        Ok(())
    }

    /// `scale` takes the stroke's own lengths to scene units.
    fn stroke(
        &mut self,
        mut chains: Vec<Chain>,
        stroke: &usvg::Stroke,
        scale: f64,
        opacity: f32,
    ) -> Result<()> {
        let to_scene = |length: f32| f64::from(length) * scale;
        let width = to_scene(stroke.width().get()).min(WIDEST_STROKE) as f32;
        let mut pen = Pen {
            cap: cap(stroke),
            width: if width < THIN_STROKE { 1.0 } else { width },
            is_single_pass: true,
            ..self.pen(stroke.paint(), opacity * stroke.opacity().get())
        };

        let dash_length = |&length: &f32| {
            if length == 0.0 {
                ZERO_DASH
            } else {
                to_scene(length).max(SHORTEST_DASH)
            }
        };
        let lengths = stroke.dasharray().unwrap_or_default();
        let pattern: Vec<f64> = lengths.iter().map(dash_length).collect();
        if !is_drawn_solid(&chains, &pattern) {
            let offset = to_scene(stroke.dashoffset());
            let dashed = kurbo::dash(open_path(chains).into_iter(), offset, &pattern).collect();
            chains = self.sheet.chains(&dashed);
        }
        if pen.cap == Cap::Butt {
            chains.retain(|chain| length(chain) >= NO_LENGTH);
            // A loop has no ends, and if it is tiny its joins make a dot of it, as caps would.
            if chains.iter().all(|chain| is_tiny_loop(chain)) {
                pen.cap = Cap::Round;
            }
        }
        self.sheet.add_lines(chains, pen)
    }

    fn pen(&mut self, paint: &Paint, opacity: f32) -> Pen {
        let color = match paint {
            Paint::Color(color) => Color(levels(*color)),
            Paint::LinearGradient(gradient) => self.gradient_color(gradient.stops()),
            Paint::RadialGradient(gradient) => self.gradient_color(gradient.stops()),
            Paint::Pattern(_) => {
                self.left_out.insert("patterns (drawn grey)");
                PATTERN_GREY
            }
        };
        Pen {
            color,
            intensity: opacity,
            ..Pen::default()
        }
    }

    /// A gradient is drawn in the mean of its colours.
    fn gradient_color(&mut self, stops: &[usvg::Stop]) -> Color {
        self.left_out.insert("gradients (drawn in one colour)");
        Color(std::array::from_fn(|channel| {
            let level = |stop: &usvg::Stop| usize::from(levels(stop.color())[channel]);
            let total: usize = stops.iter().map(level).sum();
            (total / stops.len().max(1)) as u8
        }))
    }
}

/// Whether the dashes of `pattern` are too fine or too many to be worth cutting `chains` into.
fn is_drawn_solid(chains: &[Chain], pattern: &[f64]) -> bool {
    let period: f64 = pattern.iter().sum();
    let length: f64 = chains.iter().map(|chain| length(chain)).sum();
    period < SHORTEST_PERIOD || length * pattern.len() as f64 > MOST_DASHES * period
}

fn length(chain: &[Point]) -> f64 {
    chain
        .array_windows()
        .map(|&[from, to]| from.distance(to))
        .sum()
}

/// The longer side of the box round `chain`.
fn extent(chain: &[Point]) -> f64 {
    let boxes = chain.iter().map(|&point| Rect::from_points(point, point));
    boxes
        .reduce(|all, next| all.union(next))
        .map_or(0.0, |all| all.size().max_side())
}

fn is_speck(ring: &[Point]) -> bool {
    SPECK_SIZES.contains(&extent(ring))
}

fn is_tiny_loop(chain: &[Point]) -> bool {
    chain.first() == chain.last() && extent(chain) < SPECK_SIZES.end
}

fn cap(stroke: &usvg::Stroke) -> Cap {
    match stroke.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    }
}

fn is_opaque(paint: &Paint) -> bool {
    let are_opaque = |stops: &[usvg::Stop]| stops.iter().all(|stop| stop.opacity().get() >= 1.0);
    match paint {
        Paint::Color(_) => true,
        Paint::LinearGradient(gradient) => are_opaque(gradient.stops()),
        Paint::RadialGradient(gradient) => are_opaque(gradient.stops()),
        Paint::Pattern(_) => false,
    }
}

fn levels(color: usvg::Color) -> [u8; 3] {
    [color.red, color.green, color.blue]
}

fn fill_rule(fill: &usvg::Fill) -> FillRule {
    match fill.rule() {
        usvg::FillRule::EvenOdd => FillRule::EvenOdd,
        usvg::FillRule::NonZero => FillRule::NonZero,
    }
}

fn affine(matrix: usvg::Transform) -> Affine {
    let coefficients = [
        matrix.sx, matrix.ky, matrix.kx, matrix.sy, matrix.tx, matrix.ty,
    ];
    Affine::new(coefficients.map(f64::from))
}

fn outline(path: &usvg::Path) -> BezPath {
    let point = |point: usvg::tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(point(to)),
        PathSegment::QuadTo(a, to) => PathEl::QuadTo(point(a), point(to)),
        PathSegment::CubicTo(a, b, to) => PathEl::CurveTo(point(a), point(b), point(to)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.data().segments().map(element).collect()
}
