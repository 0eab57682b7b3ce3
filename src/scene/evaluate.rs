//! Walks a scene at one moment: variables, inherited attributes and transforms, groups and repeats.

use super::check::{DEEPEST, too_deep};
use super::expression::{Environment, Name};
use super::number::{Mixture, Number, Paint, Placed, Scale, UpTo};
use super::syntax::{
    Attributes, Count, MOST_PRIMITIVES, Projection, SceneFile, SceneItem, Spatial, Xy, Xyz,
};
use crate::display_list::{self, ClipWindow, Color, Fill, Pen, Primitive};
use crate::error::Error;
use crate::geometry::space::{Affine3, Vec3, rotation};
use crate::geometry::{Affine, Point, Rect, Vec2};
use crate::notation::{Mark, Quoted};
use crate::units::Seconds;
use std::collections::HashMap;
use std::sync::Arc;

/// The most items visited and points made for one display list, so that no scene can hang.
const MOST_WORK: usize = 5_000_000;
/// Operations of an expression that count as one unit of work.
const OPS_PER_UNIT: usize = 16;

/// Why an item was not drawn.
#[derive(Clone, Debug)]
pub enum Stop {
    /// The item is dropped, and the rest goes on.
    NotFinite(Mark),
    /// Nothing more is drawn.
    OverLimit(Error, Mark),
}

pub type Outcome<T> = Result<T, Stop>;

/// What an item inherits.
#[derive(Clone)]
pub struct Inherited {
    pub pen: Pen,
    /// Whether a colour has been given, here or above.
    pub is_colored: bool,
    pub transform: Affine,
    pub clip: Option<Arc<ClipWindow>>,
    pub view: Viewing,
}

/// What a solid inherits as well.
#[derive(Clone, Copy)]
pub struct Viewing {
    pub model: Affine3,
    pub projection: Projection,
    pub distance: f64,
    pub near: Option<f64>,
    pub depth_cue: f64,
    pub hide_back: bool,
    pub grid: Option<[usize; 2]>,
}

pub struct Evaluator<'a> {
    pub scope: Environment,
    symbols: HashMap<&'a str, &'a [SceneItem]>,
    pub items: Vec<display_list::Item>,
    /// Items of the list that come before those.
    pub earlier: usize,
    /// The expressions that came to NaN or infinity.
    pub dropped: Vec<Mark>,
    work: usize,
    depth: usize,
    /// The innermost thing that multiplies, to blame if a limit is passed.
    multiplier: Mark,
    /// The latest expression, to blame if a primitive overflows.
    formula: Mark,
}

impl Inherited {
    /// The camera stands twice the scene's height away.
    pub fn root(scene_height: usize) -> Self {
        let view = Viewing {
            model: Affine3::IDENTITY,
            projection: Projection::Perspective,
            distance: 2.0 * scene_height as f64,
            near: None,
            depth_cue: 0.0,
            hide_back: false,
            grid: None,
        };
        Self {
            pen: Pen::default(),
            is_colored: false,
            transform: Affine::IDENTITY,
            clip: None,
            view,
        }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(scene: &'a SceneFile, time: Seconds) -> Self {
        let symbols = scene
            .symbols
            .0
            .iter()
            .map(|(name, items)| (&*name.text, &items[..]))
            .collect();
        let (multiplier, formula) = Default::default();
        let mut evaluator = Self {
            scope: Environment::default(),
            symbols,
            items: Vec::new(),
            earlier: 0,
            dropped: Vec::new(),
            work: 0,
            depth: 0,
            multiplier,
            formula,
        };
        evaluator.scope.variables.push((Name::TIME, time.0));
        evaluator.bind(&scene.bindings.0);
        evaluator
    }

    /// A binding may be NaN; only the items that use it are dropped.
    fn bind(&mut self, bindings: &[(Quoted, Number)]) {
        for (name, value) in bindings {
            let value = self.raw(value);
            self.scope.variables.push((Name::new(&name.text), value));
        }
    }

    pub fn raw(&mut self, number: &Number) -> f64 {
        match number {
            Number::Literal(value) => *value,
            Number::Formula(formula) => {
                self.work += formula.0.cost() * self.scope.variables.len().div_ceil(OPS_PER_UNIT)
                    / OPS_PER_UNIT;
                self.formula = formula.1;
                formula.0.evaluate(&mut self.scope)
            }
            Number::Broken(_) => f64::NAN,
        }
    }

    pub fn number(&mut self, number: &Number) -> Outcome<f64> {
        Some(self.raw(number))
            .filter(|value| value.is_finite())
            .ok_or(Stop::NotFinite(self.formula))
    }

    pub fn within<const MAX: u64>(&mut self, number: &UpTo<MAX>) -> Outcome<f64> {
        Ok(self.number(&number.0)?.clamp(
            0.0,
            if MAX == u64::MAX {
                f64::MAX
            } else {
                MAX as f64
            },
        ))
    }

    pub fn count(&mut self, Placed(count, mark): &Count) -> Outcome<usize> {
        self.multiplier = *mark;
        // The margin forgives a count that arithmetic left just short of a whole number.
        let count = (self.number(&count.0)? + 1e-9) as usize;
        if count > MOST_WORK {
            Err(self.over_limit())
        } else {
            Ok(count)
        }
    }

    pub fn point(&mut self, xy: &Xy) -> Outcome<Point> {
        Ok(Point::new(self.number(&xy.0[0])?, self.number(&xy.0[1])?))
    }

    pub fn points(&mut self, points: &[Xy]) -> Outcome<Vec<Point>> {
        points.iter().map(|xy| self.point(xy)).collect()
    }

    pub fn vector(&mut self, xyz: &Xyz) -> Outcome<Vec3> {
        Ok(Vec3::new(
            self.number(&xyz.0[0])?,
            self.number(&xyz.0[1])?,
            self.number(&xyz.0[2])?,
        ))
    }

    pub fn scale(&mut self, scale: &Scale) -> Outcome<Vec2> {
        match scale {
            Scale::Both(both) => self.number(both).map(Vec2::splat),
            Scale::Each(each) => self.point(each).map(Point::to_vec2),
        }
    }

    pub fn color(&mut self, paint: &Paint) -> Outcome<Color> {
        let mixture = match paint {
            Paint::Named(color) => return Ok(*color),
            Paint::Mixed(mixture) => &**mixture,
        };
        Ok(Color::from_unit(match mixture {
            Mixture::Rgb(red, green, blue) => {
                [self.within(red)?, self.within(green)?, self.within(blue)?]
            }
            Mixture::Hsv(hue, saturation, value) => {
                let (sixths, saturation, value) = (
                    self.number(hue)? / 60.0,
                    self.within(saturation)?,
                    self.within(value)?,
                );
                let apart = |own: f64| ((sixths - own + 3.0).rem_euclid(6.0) - 3.0).abs();
                [0.0, 2.0, 4.0]
                    .map(|own| value * (1.0 - saturation * (apart(own) - 1.0).clamp(0.0, 1.0)))
            }
        }))
    }

    /// Counts `units` of work against the limit.
    pub fn spend(&mut self, units: usize) -> Outcome<()> {
        self.work = self.work.saturating_add(units);
        if self.work > MOST_WORK || self.earlier + self.items.len() > MOST_PRIMITIVES {
            Err(self.over_limit())
        } else {
            Ok(())
        }
    }

    fn over_limit(&self) -> Stop {
        let message = format!(
            "the scene expands past the limit of {MOST_PRIMITIVES} primitives or {MOST_WORK} points and repeats"
        );
        Stop::OverLimit(Error::new(message), self.multiplier)
    }

    pub fn emit(
        &mut self,
        primitive: Primitive,
        fill: Option<Fill>,
        state: &Inherited,
    ) -> Outcome<()> {
        self.spend(if let Primitive::Path(path) = &primitive {
            path.elements().len()
        } else {
            1
        })?;
        let primitive = primitive.transformed(state.transform);
        if !primitive.is_finite() {
            return Err(Stop::NotFinite(self.formula));
        }
        self.items.push(display_list::Item {
            primitive,
            pen: state.pen,
            fill,
            clip: state.clip.clone(),
        });
        Ok(())
    }

    /// Only passing a limit is an error; an item that is not finite is left out.
    pub fn items(&mut self, items: &'a [SceneItem], state: &Inherited) -> Outcome<()> {
        items.iter().try_for_each(|item| match item {
            SceneItem::Repeat(repeat) => self.guarded(|this| {
                let name = Name::new(repeat.index());
                (0..this.count(&repeat.count)?).try_for_each(|index| {
                    this.multiplier = repeat.count.1;
                    this.guarded(|this| {
                        this.scope.variables.push((name, index as f64));
                        this.item(item, state)
                    })
                })
            }),
            _ => self.guarded(|this| this.item(item, state)),
        })
    }

    /// Runs `work` in a scope of its own, and undoes it if it meets a number that is not finite.
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let (variables, items, depth) = (self.scope.variables.len(), self.items.len(), self.depth);
        let outcome = self.spend(1).and_then(|()| work(self));
        self.scope.variables.truncate(variables);
        self.depth = depth;
        let Err(Stop::NotFinite(mark)) = outcome else {
            return outcome;
        };
        self.items.truncate(items);
        if self.dropped.len() < 16 && !self.dropped.contains(&mark) {
            self.dropped.push(mark);
        }
        Ok(())
    }

    fn item(&mut self, item: &'a SceneItem, outer: &Inherited) -> Outcome<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Stop::OverLimit(too_deep(), self.multiplier));
        }
        self.spend(item.bindings().len())?;
        self.bind(item.bindings());
        let attributes = item.attributes();
        if let Some(visible) = attributes.visible
            && self.number(visible)? == 0.0
        {
            return Ok(());
        }
        let (anchor, spatial) = item.placement();
        let mut state = self.inherit(outer, &attributes, anchor)?;
        if let Some(spatial) = &spatial {
            state.view = self.view(state.view, spatial)?;
        }
        match item {
            SceneItem::Group(group) => {
                if let Some(corners) = &group.clip {
                    let window =
                        Rect::from_points(self.point(&corners.0[0])?, self.point(&corners.0[1])?);
                    state.clip = Some(Arc::new(
                        state
                            .clip
                            .unwrap_or_default()
                            .narrowed(window, state.transform),
                    ));
                }
                self.items(&group.items.0, &state)
            }
            SceneItem::Repeat(repeat) => self.items(&repeat.items.0, &state),
            SceneItem::Use(symbol) => {
                self.multiplier = symbol.symbol.mark;
                self.items(
                    self.symbols
                        .get(&*symbol.symbol.text)
                        .copied()
                        .unwrap_or_default(),
                    &state,
                )
            }
            _ if spatial.is_some() => self.solid(item, &state),
            _ => self.shape(item, state),
        }
    }

    /// Scaling comes first, then rotation, both about the item's anchor, then translation.
    fn inherit(
        &mut self,
        outer: &Inherited,
        own: &Attributes<'_>,
        anchor: Option<&Xy>,
    ) -> Outcome<Inherited> {
        let mut state = outer.clone();
        let pen = &mut state.pen;
        if let Some(paint) = own.color {
            (pen.color, state.is_colored) = (self.color(paint)?, true);
        }
        if let Some(intensity) = own.intensity {
            pen.intensity = self.within(intensity)? as f32;
        }
        if let Some(width) = own.width {
            pen.width = self.within(width)? as f32;
        }
        pen.algorithm = own.algorithm.or(pen.algorithm);
        pen.style = own.style.unwrap_or(pen.style);
        pen.beam = own.beam.unwrap_or(pen.beam);
        for offset in [own.translate, anchor].into_iter().flatten() {
            state.transform *= Affine::translate(self.point(offset)?.to_vec2());
        }
        if let Some(degrees) = own.rotate {
            state.transform *= turn(self.number(degrees)?);
        }
        if let Some(scale) = own.scale {
            let scale = self.scale(scale)?;
            state.transform *= Affine::scale_non_uniform(scale.x, scale.y);
        }
        Ok(state)
    }

    fn view(&mut self, mut view: Viewing, own: &Spatial<'_>) -> Outcome<Viewing> {
        if let Some(shift) = own.shift {
            view.model *= Affine3::from_translation(self.vector(shift)?);
        }
        if let Some(turn) = own.turn {
            view.model *= rotation(self.vector(turn)?);
        }
        if let Some(distance) = own.distance {
            view.distance = self.within(distance)?.max(1e-6);
        }
        if let Some(near) = own.near {
            view.near = Some(self.within(near)?);
        }
        if let Some(depth_cue) = own.depth_cue {
            view.depth_cue = self.within(depth_cue)?;
        }
        if let Some(grid) = own.grid {
            view.grid = Some([self.count(&grid.0[0])?, self.count(&grid.0[1])?]);
        }
        view.projection = own.camera.unwrap_or(view.projection);
        view.hide_back = own.hide_back.unwrap_or(view.hide_back);
        Ok(view)
    }
}

/// A rotation that is exact at every right angle, so that a half still rounds up after one.
fn turn(degrees: f64) -> Affine {
    let (sine, cosine) = degrees.rem_euclid(360.0).to_radians().sin_cos();
    let [sine, cosine] = [sine, cosine].map(|value| {
        if degrees % 90.0 == 0.0 {
            value.round()
        } else {
            value
        }
    });
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0])
}
